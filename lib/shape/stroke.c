#include "shape/stroke.h"

#include "base/size.h"
#include "numeric/order.h"
#include "shape/blocks.h"

/* The segment is taken as at most so many block means, and sought so many lengths either way. */
enum { MOST_BLOCKS = 64, REACH = 6 };

/* Matches that miss by less than this share of the segment's variance are all good. */
static const double CLOSE_ENOUGH = 0.05;

/* A segment is a stroke if its distance from the best match nearby is less than this share of its
 * distance from a shifted copy of itself.  That ratio is near 1 for regimes, and 0.1 for
 * strokes. */
static const double FAR_BETTER = 0.4;

/* The distance that even a good match has: twice the variance within blocks, and CLOSE_ENOUGH of
 * the whole variance. */
static double least_miss(const float *x, const float *means, size_t count, size_t size)
{
    float mean = tvseg_float_mean(count, means);
    double within = 0, whole = 0;
    for (size_t k = 0; k < count; k++) {
        for (const float *stop = x + size; x < stop; x++) {
            within += (*x - means[k]) * (*x - means[k]);
            whole += (*x - mean) * (*x - mean);
        }
    }
    return (2 * within + CLOSE_ENOUGH * whole) / (double)(count * size);
}

bool tvseg_is_stroke(const struct tvseg_waveform *signal, size_t start, size_t end)
{
    size_t size = tvseg_parts(end - start, MOST_BLOCKS), length = (end - start) / size;
    size_t before = tvseg_fewer(start / size, REACH * length);
    size_t count = before + tvseg_fewer((signal->rows - start) / size, (REACH + 1) * length);
    float means[(2 * REACH + 1) * MOST_BLOCKS], *own = means + before;
    double miss[2 * REACH * MOST_BLOCKS + 1] = {0}, own_miss[MOST_BLOCKS] = {0}, floor = 0;
    /* Any period that fits one and a half times has a multiple among these lags. */
    size_t least_lag = tvseg_parts(length, 4), most_lag = 2 * length / 3;
    for (size_t j = 0; j < signal->columns; j++) {
        const float *x = signal->values + j * signal->rows + start;
        tvseg_block_means(x - before * size, count, size, means);
        for (size_t i = 0; i + length <= count; i++)
            miss[i] += tvseg_float_distance(length, own, means + i) / (double)length;
        for (size_t lag = least_lag; lag <= most_lag; lag++)
            own_miss[lag] +=
                tvseg_float_distance(length - lag, own, own + lag) / (double)(length - lag);
        floor += least_miss(x, own, length, size);
    }
    double inside = INFINITY, outside = INFINITY;
    for (size_t lag = least_lag; lag <= most_lag; lag++)
        inside = tvseg_min(inside, own_miss[lag]);
    for (size_t i = 0; i + length <= count; i++)
        if (i + length <= before || i >= before + length)
            outside = tvseg_min(outside, miss[i]);
    return outside + floor < FAR_BETTER * (inside + floor);
}
