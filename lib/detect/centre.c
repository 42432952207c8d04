/* The last word on where each change is. */
#include "detect/stretch.h"

#include <stdlib.h>

#include "detect/split.h"

/* Lines that truly meet lose more than this by being cut there about once in twenty times. */
static const double KNOT_LOSS = 4;

/* The time at which the lines on the two sides of a change come closest, by least squares over the
 * columns; not finite if they are parallel. */
static double crossing(const struct tvseg_hypothesis *hypothesis, const struct tvseg_run *runs,
                       double row)
{
    size_t p = hypothesis->readings->count;
    double products = 0, squares = 0;
    for (size_t i = 0; i < p; i++) {
        struct tvseg_line before = tvseg_line_fit(&runs[i], &hypothesis->noise[i]);
        struct tvseg_line after = tvseg_line_fit(&runs[p + i], &hypothesis->noise[i]);
        if (runs[i].n == 0 || runs[p + i].n == 0)
            continue;
        double jump =
            tvseg_line_at(&after, &runs[p + i], row) - tvseg_line_at(&before, &runs[i], row);
        double bend = after.slope - before.slope, variance = before.variance + after.variance;
        products += jump * bend / variance;
        squares += bend * bend / variance;
    }
    return row - products / squares;
}

/* Around a knot the likelihood is flat, since a row there fits either line.  Where the lines cross
 * is far better determined, so the change goes there unless the likelihood shows a jump. */
static size_t to_knot(const struct tvseg_hypothesis *hypothesis, const size_t bounds[3],
                      struct tvseg_run *runs)
{
    size_t start = bounds[0], row = bounds[1], end = bounds[2];
    double gain = tvseg_hypothesis_gain(hypothesis, start, row, end, runs);
    /* The row nearest to the crossing is the last of the earlier segment. */
    double knot = round(crossing(hypothesis, runs, (double)row)) + 1;
    if (!(knot >= (double)(start + hypothesis->min_length) &&
          knot <= (double)(end - hypothesis->min_length)))
        return row;
    double loss = gain - tvseg_hypothesis_gain(hypothesis, start, (size_t)knot, end, runs);
    return loss < KNOT_LOSS ? (size_t)knot : row;
}

/* Missing rows join the earlier segment. */
static void move(struct tvseg_stretch *stretch, size_t change, size_t row)
{
    const struct tvseg_hypothesis *hypothesis = stretch->hypothesis;
    size_t latest = stretch->bounds[change + 1] - hypothesis->min_length;
    stretch->bounds[change] = tvseg_readings_next(hypothesis->readings, row, latest);
}

void tvseg_stretch_centre(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->hypothesis);
    const size_t *bounds = stretch->bounds;
    for (size_t k = 1; k < stretch->count; k++)
        move(stretch, k, tvseg_split_median(&splitter, bounds[k - 1], bounds[k], bounds[k + 1]));
    tvseg_splitter_free(&splitter);
}

void tvseg_stretch_knot(struct tvseg_stretch *stretch)
{
    struct tvseg_run *runs = tvseg_readings_room(stretch->hypothesis->readings, 3);
    for (size_t k = 1; k < stretch->count; k++)
        move(stretch, k, to_knot(stretch->hypothesis, stretch->bounds + k - 1, runs));
    free(runs);
}
