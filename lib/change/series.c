#include "change/series.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "change/pairs.h"
#include "change/rhythm.h"

/* What standardising, and undoing it, may leave in a level, as a share of the mean. */
static const double ROUNDING = 1e-12;

struct explanation {
    struct tvseg_sample *sample;
    const struct tvseg_partition *partition;
    const struct tvseg_inquiry *inquiry;
    struct tvseg_finding *findings; /* outputs × changes */
};

/* A class is a column of 0 and 1, whose level is its share. */
static void explain_output(void *context, size_t output, size_t worker)
{
    (void)worker;
    const struct explanation *explanation = context;
    const struct tvseg_design *whole = &explanation->sample->design;
    double *y = tvseg_resize(NULL, whole->rows, sizeof *y);
    for (size_t row = 0; row < whole->rows; row++)
        y[row] = tvseg_design_observed(whole, row, output);
    double floor = whole->classes ? tvseg_rounding_variance(1) : whole->variance_floor[output];
    const struct tvseg_design design = {.rows = whole->rows,
                                        .responses = 1,
                                        .regressors = 1,
                                        .intercept = true,
                                        .y = y,
                                        .x = whole->x,
                                        .variance_floor = &floor};
    struct tvseg_finding *findings =
        explanation->findings + output * (explanation->partition->count - 1);
    tvseg_column_explain(&design, explanation->partition, explanation->sample->output_count == 1,
                         findings);
    const struct tvseg_inquiry *inquiry = explanation->inquiry;
    if (inquiry->of_rhythm && inquiry->min_shift.size == 0 && !whole->classes)
        tvseg_rhythm_explain(&design, explanation->partition,
                             inquiry->max_p / (double)explanation->sample->output_count, findings);
    for (size_t k = 0; k + 1 < explanation->partition->count; k++)
        findings[k].change.p_value =
            tvseg_p_among(findings[k].change.p_value, explanation->sample->output_count);
    free(y);
}

static const char *name_of(struct tvseg_sample *sample, size_t output)
{
    const struct tvseg_terms *terms = sample->terms;
    const char *name = terms->outputs[sample->outputs[output].index];
    return terms->has_classes
               ? tvseg_pool_adopt(&sample->pool,
                                  tvseg_string("%s=%s", terms->response_names[0], name))
               : name;
}

static struct tvseg_change in_units(const struct tvseg_sample *sample, size_t output,
                                    struct tvseg_change change)
{
    const struct tvseg_variable *variable = &sample->outputs[output];
    if (change.kind == TVSEG_CHANGE_RHYTHM)
        return change;
    change.before *= variable->scale;
    change.after *= variable->scale;
    if (change.kind != TVSEG_CHANGE_LEVEL)
        return change;
    change.before += variable->centre;
    change.after += variable->centre;
    /* Standardising leaves its rounding in a level of 0, which would make a percentage of it. */
    double rounding = ROUNDING * fabs(variable->centre);
    change.before = fabs(change.before) < rounding ? 0 : change.before;
    change.after = fabs(change.after) < rounding ? 0 : change.after;
    if (sample->design.circular && sample->design.circular[output]) {
        struct tvseg_circle circle = tvseg_sample_circle(sample, variable->index);
        change.before = tvseg_circle_reduce(circle, change.before);
        change.after = tvseg_circle_near(circle, change.after, change.before);
        change.is_angle = true;
    }
    return change;
}

/* As in tvseg-fit, --min-shift is about levels, so a change of slope is judged by its segments'
 * means. Puts the finding in the data's units, and returns whether it is large enough. */
static bool measure(const struct explanation *explanation, size_t output,
                    struct tvseg_finding *finding)
{
    struct tvseg_shift least = explanation->inquiry->min_shift;
    struct tvseg_change *change = &finding->change;
    if (least.size > 0 && change->kind == TVSEG_CHANGE_SLOPE) {
        change->kind = TVSEG_CHANGE_LEVEL;
        change->before = finding->mean[0];
        change->after = finding->mean[1];
    }
    *change = in_units(explanation->sample, output, *change);
    return least.size == 0 || (change->kind == TVSEG_CHANGE_LEVEL &&
                               fabs(change->after - change->before) >=
                                   (1 - ROUNDING) * tvseg_shift_from(least, change->before));
}

/* The surest first; and where p-values have run out of range, the largest. */
static int compare(const void *left, const void *right)
{
    const struct tvseg_finding *a = left, *b = right;
    if (a->change.p_value != b->change.p_value)
        return a->change.p_value < b->change.p_value ? -1 : 1;
    return a->size != b->size ? (a->size > b->size ? -1 : 1)
                              : strcmp(a->change.column, b->change.column);
}

static bool find_pair(const struct explanation *explanation, size_t k, struct tvseg_change *change)
{
    struct tvseg_sample *sample = explanation->sample;
    size_t pair[2];
    if (!tvseg_pair_explain(&sample->design, explanation->partition, k, pair, change))
        return false;
    change->column = tvseg_pool_adopt(
        &sample->pool, tvseg_string("%s,%s", name_of(sample, pair[0]), name_of(sample, pair[1])));
    return change->p_value <= explanation->inquiry->max_p;
}

static void add_changes(const struct explanation *explanation, size_t k, const char *column,
                        struct tvseg_finding *sure, struct tvseg_changes *changes)
{
    struct tvseg_sample *sample = explanation->sample;
    size_t count = 0;
    bool explained = false;
    for (size_t j = 0; j < sample->output_count; j++) {
        const struct tvseg_finding *finding =
            &explanation->findings[j * (explanation->partition->count - 1) + k];
        if (!(finding->change.p_value <= explanation->inquiry->max_p))
            continue;
        explained = true;
        sure[count] = *finding;
        sure[count].change.column = column ? column : name_of(sample, j);
        count += measure(explanation, j, &sure[count]);
    }
    if (!explained && explanation->inquiry->min_shift.size == 0 &&
        find_pair(explanation, k, &sure[0].change))
        count = 1;
    changes->unexplained += !explained && count == 0;
    qsort(sure, count, sizeof *sure, compare);
    for (size_t i = 0; i < count; i++) {
        sure[i].change.series = sample->series->name;
        changes->at[changes->count++] = sure[i].change;
    }
}

struct tvseg_changes tvseg_series_explain(struct tvseg_sample *sample,
                                          const struct tvseg_partition *partition,
                                          const struct tvseg_inquiry *inquiry, const char *column)
{
    size_t outputs = sample->output_count, most = outputs * (partition->count - 1);
    struct explanation explanation = {
        sample, partition, inquiry, tvseg_alloc(most + outputs + 1, sizeof *explanation.findings)};
    struct tvseg_changes changes = {.at =
                                        tvseg_pool_alloc(&sample->pool, most, sizeof *changes.at)};
    tvseg_sample_unwrap(sample, partition);
    tvseg_parallel_for(outputs, explain_output, &explanation);
    for (size_t k = 0; k + 1 < partition->count; k++)
        add_changes(&explanation, k, column, explanation.findings + most, &changes);
    free(explanation.findings);
    return changes;
}
