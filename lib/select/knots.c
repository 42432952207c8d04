/* A knot is a change where two lines meet.  The likelihood is flat around it, since nearby rows fit
 * either line, but the point where the lines cross is well determined.  So the change is moved to
 * that point, unless the likelihood shows a jump. */
#include "select/lines.h"

/* If the lines do meet, a cut at their crossing loses more log-likelihood than this about once in
 * twenty times. */
static const double KNOT_LOSS = 4;

/* The time at which the lines on the two sides of a change come closest, by least squares over the
 * columns; not finite if they are parallel. */
static double crossing(size_t columns, const struct tvseg_line *before,
                       const struct tvseg_line *after, double row)
{
    double products = 0, squares = 0;
    for (size_t j = 0; j < columns; j++) {
        if (before[j].readings == 0 || after[j].readings == 0)
            continue;
        double jump = tvseg_line_at(&after[j], row) - tvseg_line_at(&before[j], row);
        double bend = after[j].slope - before[j].slope;
        double variance = before[j].variance + after[j].variance;
        products += jump * bend / variance;
        squares += bend * bend / variance;
    }
    return row - products / squares;
}

static double loss_of_cut(const struct tvseg_sums *sums, size_t start, size_t row, size_t end,
                          double *scratch)
{
    return tvseg_sums_loss(sums, start, row, scratch) + tvseg_sums_loss(sums, row, end, scratch);
}

void tvseg_move_to_knots(struct tvseg_stretch *stretch)
{
    const struct tvseg_sums *sums = stretch->sums;
    const struct tvseg_hypothesis *hypothesis = sums->cost.context;
    const struct tvseg_signal *signal = hypothesis->signal;
    struct tvseg_segment_fit before = tvseg_segment_fit_create(signal);
    struct tvseg_segment_fit after = tvseg_segment_fit_create(signal);
    for (size_t k = 1; k < stretch->count; k++) {
        size_t start = stretch->bounds[k - 1], row = stretch->bounds[k],
               end = stretch->bounds[k + 1];
        tvseg_segment_fit(hypothesis, start, row, &before);
        tvseg_segment_fit(hypothesis, row, end, &after);
        /* The row nearest to the crossing is the last of the earlier segment. */
        double knot = round(crossing(signal->columns, before.lines, after.lines, (double)row)) + 1;
        if (knot >= (double)(start + signal->min_length) &&
            knot <= (double)(end - signal->min_length) &&
            loss_of_cut(sums, start, (size_t)knot, end, before.scratch) <
                loss_of_cut(sums, start, row, end, before.scratch) + KNOT_LOSS)
            stretch->bounds[k] = (size_t)knot;
    }
    tvseg_segment_fit_free(&before);
    tvseg_segment_fit_free(&after);
}
