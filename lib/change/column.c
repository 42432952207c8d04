#include "change/column.h"

#include <stdlib.h>

#include "noise/drift.h"
#include "noise/estimate.h"
#include "numeric/order.h"
#include "search/partitions.h"
#include "select/detect.h"
#include "select/evidence.h"
#include "select/lines.h"

/* A level has plainly moved if it gains this much, which is three standard errors. */
static const double PLAIN_GAIN = 4.5;

/* A segment's rows, less spikes, by least squares.  The detector's own line weighs them for serial
 * noise, and may lie far from the mean that a reader sees. */
struct side {
    double readings, mean, slope, deviation;
    double edge, edge_variance, slope_variance; /* at the change; variances are for unit noise */
};

static struct side side_of(const struct tvseg_hypothesis *hypothesis, size_t start, size_t end,
                           size_t change, struct tvseg_segment_fit *fit)
{
    struct tvseg_run run;
    tvseg_segment_fit(hypothesis, start, end, fit);
    tvseg_run_of_rows(hypothesis->signal->channels[0].y, NULL, start, end, &run);
    double t = run.t / run.n, y = run.y / run.n;
    double per_square = fit->lines[0].sloped ? 1 / (run.tt - t * run.t) : 0;
    double slope = (run.ty - t * run.y) * per_square;
    double squares = tvseg_run_residuals(&run, y - slope * t, slope).all;
    double reach = (double)change - 0.5 - run.first_t - t;
    return (struct side){
        .readings = run.n,
        .mean = run.first_y + y,
        .slope = slope,
        .deviation = sqrt(tvseg_max(squares, 0) / tvseg_max(run.n - (per_square > 0 ? 2 : 1), 1)),
        .edge = run.first_y + y + slope * reach,
        .edge_variance = 1 / run.n + reach * reach * per_square,
        .slope_variance = per_square};
}

static void set_kind(struct tvseg_finding *finding, enum tvseg_change_kind kind, double before,
                     double after, double size)
{
    finding->change.kind = kind;
    finding->change.before = before;
    finding->change.after = after;
    finding->size = size;
}

/* Chooses the kind that gains most likelihood by itself, in AR(1) noise.  But a plain move of the
 * level is preferred, unless it is small beside the move of the slope or spread. */
static void choose_kind(struct side a, struct side b, const struct tvseg_noise *noise,
                        struct tvseg_finding *finding)
{
    double va = tvseg_max(a.deviation * a.deviation, noise->floor);
    double vb = tvseg_max(b.deviation * b.deviation, noise->floor);
    double n = a.readings + b.readings, pooled = (a.readings * va + b.readings * vb) / n;
    double serial = tvseg_serial_factor(noise->serial), deviation = sqrt(pooled);
    double jump = fabs(b.edge - a.edge), turn = fabs(b.slope - a.slope);
    double level_gain = jump * jump / (2 * serial * (va * a.edge_variance + vb * b.edge_variance));
    double slope_gain =
        turn > 0 ? turn * turn / (2 * serial * (va * a.slope_variance + vb * b.slope_variance)) : 0;
    double spread_gain =
        ((a.readings - 1) * log(pooled / va) + (b.readings - 1) * log(pooled / vb)) /
        (2 * tvseg_serial_factor(noise->serial * noise->serial));

    /* A turn is as large as its mean effect on the shorter side. */
    bool turns = slope_gain > spread_gain;
    double other =
        turns ? turn * tvseg_min(a.readings, b.readings) / 2 : fabs(b.deviation - a.deviation);
    if (level_gain >= tvseg_max(slope_gain, spread_gain) ||
        (level_gain >= PLAIN_GAIN && jump * TVSEG_OUTWEIGHS >= other))
        set_kind(finding, TVSEG_CHANGE_LEVEL, a.edge, b.edge, jump / deviation);
    else if (turns)
        set_kind(finding, TVSEG_CHANGE_SLOPE, a.slope, b.slope, other / deviation);
    else
        set_kind(finding, TVSEG_CHANGE_SPREAD, a.deviation, b.deviation, other / deviation);
}

static void open_signal(struct tvseg_signal *signal, const struct tvseg_design *design)
{
    tvseg_lines_open(signal, design,
                     &(struct tvseg_lines_request){.slopes = TVSEG_IF_IT_PAYS,
                                                   .spreads = TVSEG_IF_IT_PAYS,
                                                   .min_length = TVSEG_SHORTEST_SEGMENT});
}

/* If the changes are the detector's own, they are weighed in the noise that it found them in.
 * For other changes the noise is measured around them, with the detector's allowance for drift. */
static struct tvseg_hypothesis hypothesis_of(struct tvseg_signal *signal,
                                             const struct tvseg_design *design,
                                             const struct tvseg_partition *partition, bool alone)
{
    open_signal(signal, design);
    if (alone) {
        struct tvseg_hypothesis found = tvseg_detect(signal);
        if (tvseg_partition_equal(&found.partition, partition))
            return found;
        tvseg_hypothesis_free(&found);
        tvseg_signal_close(signal);
        open_signal(signal, design);
    }
    struct tvseg_hypothesis given = tvseg_detect_given(signal, partition);
    if (tvseg_drift_find(&given)) {
        tvseg_noise_estimate(&given);
        tvseg_drift_allow(&given);
    }
    return given;
}

void tvseg_column_explain(const struct tvseg_design *design,
                          const struct tvseg_partition *partition, bool alone,
                          struct tvseg_finding *findings)
{
    struct tvseg_signal signal;
    struct tvseg_hypothesis hypothesis = hypothesis_of(&signal, design, partition, alone);
    struct tvseg_evidence evidence =
        tvseg_evidence_of(design, &hypothesis, &(struct tvseg_correlation){0});
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(&signal);
    for (size_t k = 0; k + 1 < partition->count; k++) {
        size_t row = partition->ends[k];
        struct side before =
            side_of(&hypothesis, tvseg_partition_start(partition, k), row, row, &fit);
        struct side after = side_of(&hypothesis, row, partition->ends[k + 1], row, &fit);
        bool has_both = before.readings > 0 && after.readings > 0;
        findings[k] =
            (struct tvseg_finding){.change = {.row = row,
                                              .row_low = evidence.start_low[k + 1],
                                              .row_high = evidence.start_high[k + 1],
                                              .p_value = has_both ? evidence.p_value[k + 1] : NAN},
                                   .mean = {before.mean, after.mean}};
        if (has_both)
            choose_kind(before, after, &hypothesis.noise[0], &findings[k]);
    }
    tvseg_segment_fit_free(&fit);
    tvseg_evidence_free(&evidence);
    tvseg_hypothesis_free(&hypothesis);
    tvseg_signal_close(&signal);
}
