#include "select/evidence.h"

#include <stdlib.h>

#include "search/merge.h"
#include "search/partitions.h"
#include "select/interval.h"
#include "select/present.h"
#include "select/shift.h"

/* This correlation doubles the variance of a mean.  It is allowed for, but only as AR(1) noise. */
static const double TROUBLING_SERIAL = 1.0 / 3;

/* Shorter segments than this are spikes that the caller has asked to keep. */
enum { LEAST_ORDINARY_LENGTH = 3 };

static bool has_partial_rows(const struct tvseg_design *design)
{
    for (size_t at = 0, p = design->responses; at < design->rows * p; at++)
        if (isnan(design->y[at]) != isnan(design->y[at - at % p]))
            return true;
    return false;
}

/* The family and the regressors that say what a form says. */
static const struct tvseg_family *spell_out(const struct tvseg_form *form,
                                            struct tvseg_design *design, struct tvseg_pool *pool)
{
    if (form->trend) {
        double *x = tvseg_pool_doubles(pool, 2 * design->rows);
        for (size_t t = 0; t < design->rows; t++) {
            x[2 * t] = 1;
            x[2 * t + 1] = (double)t / (double)design->rows - 0.5;
        }
        design->x = x;
        design->regressors = design->x_stride = 2;
    }
    if (form->correlation && !has_partial_rows(design))
        return &tvseg_gaussian;
    return form->spread || form->correlation ? &tvseg_diagonal : &tvseg_lsq;
}

/* Everything here counts present rows only, and segments that have some. */
struct weighing {
    struct tvseg_partition partition;
    size_t *opened; /* for each change, the caller's number for the segment that it opens */
    struct tvseg_judge judge;
    double *gains;
    struct tvseg_design sized; /* what shifts are measured on: the spikes are still in it */
    struct tvseg_fits fits;
    struct tvseg_residuals residuals;
    struct tvseg_noise_summary *noise;
    struct tvseg_evidence *evidence;
};

static void keep_present_segments(const struct tvseg_design *whole, struct weighing *weighing)
{
    struct tvseg_partition *partition = &weighing->partition;
    size_t kept = 0;
    tvseg_present_from_whole(whole, partition->ends, partition->count);
    for (size_t k = 0; k < partition->count; k++) {
        if (partition->ends[k] == tvseg_partition_start(partition, kept))
            continue;
        if (kept > 0)
            weighing->opened[kept - 1] = k;
        partition->ends[kept++] = partition->ends[k];
    }
    partition->count = kept;
}

static size_t min_length_for(const struct tvseg_family *family,
                             const struct tvseg_partition *partition)
{
    for (size_t k = 0; k < partition->count && !family->heavy_tailed; k++)
        if (partition->ends[k] - tvseg_partition_start(partition, k) < LEAST_ORDINARY_LENGTH)
            return 1;
    return 0;
}

static void weigh_changes(void *context, size_t first, size_t last)
{
    const struct weighing *weighing = context;
    const struct tvseg_partition *partition = &weighing->partition;
    struct tvseg_evidence *evidence = weighing->evidence;
    size_t m = tvseg_design_outputs(&weighing->sized);
    for (size_t k = first; k < last && k + 1 < partition->count; k++) {
        size_t at = weighing->opened[k];
        evidence->p_value[at] =
            tvseg_judge_p_value(&weighing->judge, partition, k, weighing->gains[k]);
        tvseg_change_interval(&weighing->judge, &weighing->fits, partition, k,
                              &evidence->start_low[at], &evidence->start_high[at]);
        tvseg_change_shift(&weighing->fits, &weighing->residuals, weighing->noise, partition, k,
                           evidence->shift + at * m, evidence->shift_error + at * m);
    }
}

static void weigh(const struct tvseg_family *family, const struct tvseg_design *present,
                  struct weighing *weighing)
{
    const struct tvseg_partition *partition = &weighing->partition;
    struct tvseg_judge *judge = &weighing->judge;
    tvseg_judge_open(judge, family, present, min_length_for(family, partition));
    tvseg_judge_hear(judge, partition);
    weighing->gains = tvseg_change_gains(&judge->sums, partition);
    weighing->sized = *present;
    weighing->sized.weight = judge->design.weight;
    weighing->fits = tvseg_fits_of(family, &weighing->sized, partition);
    weighing->residuals =
        tvseg_residuals_of(family->response == TVSEG_RESPONSE_REAL ? &tvseg_lsq : family,
                           family->heavy_tailed ? &judge->design : &weighing->sized, partition);
    weighing->noise = tvseg_alloc(present->responses, sizeof *weighing->noise);
    for (size_t j = 0; j < present->responses; j++)
        weighing->noise[j] = tvseg_residuals_summary(&weighing->residuals, j);
    tvseg_visit_segments(partition, weigh_changes, weighing);
    if (judge->serial > TROUBLING_SERIAL)
        weighing->evidence->serial_correlation = judge->serial;
    free(weighing->noise);
    free(weighing->residuals.sums);
    free(weighing->fits.theta);
    free(weighing->gains);
    tvseg_judge_close(judge);
}

static double *filled(size_t count, double value)
{
    double *values = tvseg_alloc(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = value;
    return values;
}

/* What stands for a change that has no data on one side. */
static struct tvseg_evidence no_evidence(const struct tvseg_partition *partition, size_t outputs)
{
    size_t count = partition->count;
    struct tvseg_evidence evidence = {.p_value = filled(count, 1),
                                      .start_low = tvseg_alloc(count, sizeof(size_t)),
                                      .start_high = tvseg_alloc(count, sizeof(size_t)),
                                      .shift = filled(count * outputs, NAN),
                                      .shift_error = filled(count * outputs, NAN)};
    evidence.p_value[0] = NAN;
    for (size_t k = 1; k < count; k++)
        evidence.start_low[k] = evidence.start_high[k] = partition->ends[k - 1];
    return evidence;
}

/* A change before present row i may be anywhere in the gap after present row i − 1. */
static void restore_intervals(const struct tvseg_design *whole, const struct weighing *weighing)
{
    size_t *rows = tvseg_alloc(whole->rows, sizeof *rows);
    struct tvseg_evidence *evidence = weighing->evidence;
    for (size_t i = 0; i < whole->rows; i++)
        rows[i] = i;
    tvseg_present_to_whole(whole, rows, whole->rows);
    for (size_t k = 0; k + 1 < weighing->partition.count; k++) {
        size_t at = weighing->opened[k];
        evidence->start_low[at] = rows[evidence->start_low[at] - 1] + 1;
        evidence->start_high[at] = rows[evidence->start_high[at]];
    }
    free(rows);
}

void tvseg_evidence_weigh(const struct tvseg_family *family, const struct tvseg_form *form,
                          const struct tvseg_design *design,
                          const struct tvseg_partition *partition, struct tvseg_evidence *evidence)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design whole = *design;
    struct weighing weighing = {.partition = tvseg_partition_copy(partition),
                                .opened = tvseg_pool_alloc(&pool, partition->count, sizeof(size_t)),
                                .evidence = evidence};
    *evidence = no_evidence(partition, tvseg_design_outputs(design));
    keep_present_segments(design, &weighing);
    if (weighing.partition.count > 1) {
        if (!family)
            family = spell_out(form, &whole, &pool);
        struct tvseg_design present = tvseg_present_rows(&whole, &pool);
        weigh(family, &present, &weighing);
        if (present.rows < design->rows)
            restore_intervals(design, &weighing);
    }
    free(weighing.partition.ends);
    tvseg_pool_free(&pool);
}

void tvseg_evidence_free(struct tvseg_evidence *evidence)
{
    free(evidence->p_value);
    free(evidence->start_low);
    free(evidence->start_high);
    free(evidence->shift);
    free(evidence->shift_error);
}
