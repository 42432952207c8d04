#include "shape/blocks.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/simd.h"

enum { LANES = 8 };

/* With fewer blocks, a single step between two levels could be mistaken for a stroke. */
enum { FEWEST_BLOCKS = 16 };

static inline float sum_lanes(const float *lanes)
{
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
}

TVSEG_KERNEL static void take_block_means(const float *x, size_t count, size_t size, float *mean)
{
    for (size_t k = 0; k < count; k++, x += size) {
        float lanes[LANES] = {0}, rest = 0;
        size_t i = 0;
        for (; i + LANES <= size; i += LANES)
            for (size_t lane = 0; lane < LANES; lane++)
                lanes[lane] += x[i + lane];
        for (; i < size; i++)
            rest += x[i];
        mean[k] = (size < LANES ? rest : rest + sum_lanes(lanes)) / (float)size;
    }
}

void tvseg_block_means(const float *x, size_t count, size_t size, float *mean)
{
    take_block_means(x, count, size, mean);
}

TVSEG_KERNEL static float sum_float_products(size_t count, const float *a, const float *b)
{
    float lanes[LANES] = {0}, rest = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += a[i + lane] * b[i + lane];
    for (; i < count; i++)
        rest += a[i] * b[i];
    return rest + sum_lanes(lanes);
}

float tvseg_float_dot(size_t count, const float *a, const float *b)
{
    return sum_float_products(count, a, b);
}

TVSEG_KERNEL static float sum_squared_differences(size_t count, const float *a, const float *b)
{
    float lanes[LANES] = {0}, rest = 0;
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
        for (size_t lane = 0; lane < LANES; lane++)
            lanes[lane] += (a[i + lane] - b[i + lane]) * (a[i + lane] - b[i + lane]);
    for (; i < count; i++)
        rest += (a[i] - b[i]) * (a[i] - b[i]);
    return rest + sum_lanes(lanes);
}

float tvseg_float_distance(size_t count, const float *a, const float *b)
{
    return sum_squared_differences(count, a, b);
}

size_t tvseg_stroke_length(const struct tvseg_waveform *signal, size_t start, size_t end)
{
    size_t rows = end - start, best = 0;
    double swing[sizeof(size_t) * 8] = {0};
    float *means = tvseg_resize(NULL, rows / 2, sizeof *means);
    for (size_t j = 0; j < signal->columns; j++) {
        const float *x = signal->values + j * signal->rows + start;
        for (size_t octave = 0, count = rows; count >= FEWEST_BLOCKS; octave++, x = means) {
            swing[octave] += tvseg_float_distance(count - 1, x, x + 1) / (double)(count - 1);
            count /= 2;
            for (size_t k = 0; k < count; k++)
                means[k] = (x[2 * k] + x[2 * k + 1]) / 2;
        }
    }
    free(means);
    for (size_t octave = 1; rows >> octave > 0; octave++)
        best = swing[octave] > swing[best] ? octave : best;
    return (size_t)1 << best;
}
