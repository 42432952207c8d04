/* Each row near the change is predicted twice by the method of analogues: from the rows before it,
 * by what followed their best match in the old segment; and from the rows after it, by what
 * preceded their best match in the new one.  The first prediction is good up to the change, and the
 * second from there on.  Their errors give the likelihood of each place. */
#include "shape/place.h"

#include <float.h>
#include <gsl/gsl_statistics_float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "numeric/order.h"
#include "shape/blocks.h"
#include "shape/contrast.h"

/* The change may move by so many strokes, within these bounds in rows, and by no more than this
 * share of a segment, whose rest must supply the analogues. */
enum { REACH_STROKES = 4, LEAST_REACH = 16, MOST_REACH = 128, PARTS_OF_SEGMENT = 5 };

/* Analogues are sought up to MOST_LAG rows back.  They are matched over about one stroke, but over
 * at least LEAST_MEMORY rows. */
enum { MOST_LAG = 640, LEAST_MEMORY = 3 };

/* Errors are Student's t with 4 degrees of freedom, whose scale is 1.35 median absolute errors.
 * Successive errors are correlated, so several rows count as one observation. */
static const double FREEDOM = 4, MEDIANS = 1.35;
static const double ROWS_AS_ONE = 3;

/* The graph's place is a normal prior, with the reach at so many standard deviations. */
static const double REACH_IN_DEVIATIONS = 2;

/* One side of the change, in the order in which it is predicted. */
struct side {
    size_t rows, columns;
    float *values; /* columns × rows */
    size_t known;  /* the rows before the first that is in doubt */
};

static struct side side_of(const struct tvseg_waveform *signal, size_t first, size_t rows,
                           size_t known, bool backwards)
{
    struct side side = {rows, signal->columns, tvseg_alloc(rows * signal->columns, sizeof(float)),
                        known};
    for (size_t j = 0; j < side.columns; j++)
        for (size_t t = 0; t < rows; t++)
            side.values[j * rows + t] =
                signal->values[j * signal->rows + first + (backwards ? rows - 1 - t : t)];
    return side;
}

/* miss[c] is a fading sum of the squared differences of the rows before c and those before t.
 * Takes those two rows in, for every c below `count`. */
TVSEG_KERNEL static void remember(const struct side *side, size_t t, size_t count, float fading,
                                  float *restrict miss)
{
    for (size_t c = 0; c < count; c++)
        miss[c] *= fading;
    for (size_t j = 0; j < side->columns; j++) {
        const float *x = side->values + j * side->rows;
        for (size_t c = 0; c < count; c++)
            miss[c] += (x[t] - x[c]) * (x[t] - x[c]);
    }
}

/* Floats that are not negative sort as their bits do, and the compiler can vectorise a minimum of
 * integers. */
TVSEG_KERNEL static size_t least_miss_at(size_t count, const float *miss)
{
    uint32_t least = UINT32_MAX, first = UINT32_MAX, bits;
    for (size_t c = 0; c < count; c++) {
        memcpy(&bits, miss + c, sizeof bits);
        least = bits < least ? bits : least;
    }
    for (uint32_t c = 0; c < (uint32_t)count; c++) {
        memcpy(&bits, miss + c, sizeof bits);
        uint32_t index = bits == least ? c : UINT32_MAX;
        first = index < first ? index : first;
    }
    return count > 0 ? first : 0;
}

/* The absolute errors of the rows from `first` on: columns × those rows. */
static float *prediction_errors(const struct side *side, size_t first, size_t memory)
{
    size_t rows = side->rows, count = rows - first;
    float *errors = tvseg_alloc(count * side->columns, sizeof *errors);
    /* Each lag starts with the miss that unrelated rows would have. */
    float *by_lag = tvseg_alloc(rows, sizeof *by_lag), fading = 1 - 1 / (float)memory;
    for (size_t i = 0; i < rows; i++)
        by_lag[i] = (float)(2 * side->columns * memory);
    for (size_t t = first - tvseg_fewer(3 * memory, first); t < rows; t++) {
        float *miss = by_lag + rows - t;
        size_t analogues = tvseg_fewer(t, side->known);
        if (t >= first) {
            size_t best = least_miss_at(analogues, miss);
            for (size_t j = 0; j < side->columns; j++) {
                const float *x = side->values + j * rows;
                errors[j * count + t - first] = fabsf(x[t] - x[best]);
            }
        }
        remember(side, t, analogues, fading, miss);
    }
    free(by_lag);
    return errors;
}

/* Writes −log of the likelihood of each row in doubt, and frees the side.  The errors' scale comes
 * from some known rows and the nearer half of the others. */
static void weigh_side(struct side side, size_t memory, double *loss)
{
    size_t doubtful = side.rows - side.known, trial = tvseg_fewer(side.known / 3, MOST_REACH / 2);
    size_t count = trial + doubtful;
    float *errors = prediction_errors(&side, side.known - trial, memory);
    float *scratch = tvseg_alloc(count, sizeof *scratch);
    for (const float *error = errors; error < errors + side.columns * count; error += count) {
        memcpy(scratch, error, count * sizeof *scratch);
        double scale =
            MEDIANS * gsl_stats_float_median(scratch, 1, trial + doubtful / 2) + FLT_EPSILON;
        for (size_t t = 0; t < doubtful; t++) {
            double z = error[trial + t] / scale;
            loss[t] += log(scale) + (FREEDOM + 1) / 2 * log1p(z * z / FREEDOM);
        }
    }
    free(scratch);
    free(errors);
    free(side.values);
}

/* The median and the central 95 % of places first … first + count − 1, given their losses. */
static struct tvseg_placing quantiles(double *loss, size_t first, size_t count)
{
    double least = INFINITY, total = 0;
    for (size_t i = 0; i < count; i++)
        least = tvseg_min(least, loss[i]);
    for (size_t i = 0; i < count; i++)
        loss[i] = total += exp((least - loss[i]) / ROWS_AS_ONE);
    struct tvseg_placing placing = {first, first, first};
    for (size_t i = 0; i < count; i++) {
        placing.low += loss[i] < 0.025 * total;
        placing.row += loss[i] < 0.5 * total;
        placing.high += loss[i] < 0.975 * total;
    }
    return placing;
}

/* The cut tried only evenly spaced places.  This tries those within one spacing of its choice, by
 * the same contrast. */
static size_t zoom(const struct tvseg_graph *graph, size_t start, size_t row, size_t end,
                   size_t slack)
{
    size_t reach = tvseg_fewer(tvseg_parts(end - start, TVSEG_MOST_PLACES), slack);
    size_t spacing = tvseg_parts(2 * reach + 1, TVSEG_MOST_PLACES);
    const struct tvseg_places places = {row - reach, spacing, tvseg_parts(2 * reach + 1, spacing)};
    return tvseg_contrast_find(graph, start, end, places).row;
}

struct tvseg_placing tvseg_shape_place(const struct tvseg_waveform *signal,
                                       const struct tvseg_graph *graph, size_t start, size_t row,
                                       size_t end, size_t min_length)
{
    row = zoom(graph, start, row, end, tvseg_fewer(row - start, end - row) - min_length);
    size_t stroke = tvseg_stroke_length(signal, start, end),
           shorter = tvseg_fewer(row - start, end - row);
    size_t reach = tvseg_fewer(tvseg_more(REACH_STROKES * stroke, LEAST_REACH), MOST_REACH);
    reach = tvseg_fewer(reach, tvseg_fewer(shorter / PARTS_OF_SEGMENT, shorter - min_length));
    if (reach == 0)
        return (struct tvseg_placing){row, row, row};

    size_t first = row - reach, doubtful = 2 * reach;
    size_t before = tvseg_fewer(first - start, MOST_LAG),
           after = tvseg_fewer(end - row - reach, MOST_LAG);
    size_t memory = tvseg_fewer(tvseg_more(stroke, LEAST_MEMORY), MOST_REACH);
    double old[2 * MOST_REACH] = {0}, new[2 * MOST_REACH] = {0}, loss[2 * MOST_REACH + 1] = {0};
    weigh_side(side_of(signal, first - before, before + doubtful, before, false), memory, old);
    weigh_side(side_of(signal, first, doubtful + after, after, true), memory, new);
    for (size_t t = 0; t < doubtful; t++)
        loss[t + 1] = loss[t] + old[t] - new[doubtful - 1 - t];
    for (size_t t = 0; t <= doubtful; t++)
        loss[t] += ROWS_AS_ONE * pow(REACH_IN_DEVIATIONS * ((double)t / (double)reach - 1), 2) / 2;
    return quantiles(loss, first, doubtful + 1);
}
