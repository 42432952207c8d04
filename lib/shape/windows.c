#include "shape/windows.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "numeric/log.h"

/* Octaves that are quieter than this share of their mean over the series are alike. */
static const double QUIET = 0.02;

/* A step of two standard deviations is as far as a swing that grows by a factor e. */
static const double LEVEL_WEIGHT = 0.2;

/* A window must hold a few details of each octave, so the means that an octave compares span at
 * most a quarter of its width. */
static size_t octaves_of(const struct tvseg_windows *windows)
{
    size_t own = 1;
    while (own < TVSEG_OWN_OCTAVES && (size_t)4 << own <= windows->points)
        own++;
    return windows->scale->finer + own;
}

size_t tvseg_windows_dimension(const struct tvseg_windows *windows)
{
    size_t each = windows->view == TVSEG_VIEW_OCTAVES ? octaves_of(windows) + 1 : windows->points;
    return each * windows->scale->columns;
}

/* mean[i] ← the mean of x[i] … x[i + length − 1] */
TVSEG_KERNEL static void slide_mean(size_t count, const float *restrict x, size_t length,
                                    float *restrict mean)
{
    memcpy(mean, x, count * sizeof *mean);
    for (size_t k = 1; k < length; k++)
        for (size_t i = 0; i < count; i++)
            mean[i] += x[i + k];
    for (size_t i = 0; i < count; i++)
        mean[i] /= (float)length;
}

TVSEG_KERNEL static void describe_outlines(const struct tvseg_windows *windows, size_t first,
                                           size_t count, float *restrict vectors)
{
    const struct tvseg_scale *scale = windows->scale;
    float *mean = tvseg_alloc(2 * count, sizeof *mean), *length = mean + count, *row = vectors;
    for (size_t j = 0; j < scale->columns; j++) {
        const float *x = scale->mean + j * scale->points + first;
        slide_mean(count, x, windows->points, mean);
        for (size_t k = 0; k < windows->points; k++, row += count) {
            for (size_t i = 0; i < count; i++) {
                row[i] = x[i + k] - mean[i];
                length[i] += row[i] * row[i];
            }
        }
    }
    for (size_t i = 0; i < count; i++)
        length[i] = length[i] > 0 ? 1 / sqrtf(length[i]) : 0;
    for (; vectors < row; vectors += count)
        for (size_t i = 0; i < count; i++)
            vectors[i] *= length[i];
    free(mean);
}

TVSEG_KERNEL static void describe_octaves(const struct tvseg_windows *windows, size_t first,
                                          size_t count, float *vectors)
{
    const struct tvseg_scale *scale = windows->scale;
    for (size_t k = 0; k < octaves_of(windows); k++) {
        size_t span = k < scale->finer ? 1 : (size_t)2 << (k - scale->finer);
        for (size_t j = 0; j < scale->columns; j++, vectors += count) {
            slide_mean(count, scale->octave[k] + j * scale->points + first,
                       windows->points - span + 1, vectors);
            for (size_t i = 0; i < count; i++)
                vectors[i] = (float)tvseg_quick_log(vectors[i] + QUIET);
        }
    }
    for (size_t j = 0; j < scale->columns; j++, vectors += count) {
        slide_mean(count, scale->mean + j * scale->points + first, windows->points, vectors);
        for (size_t i = 0; i < count; i++)
            vectors[i] *= (float)LEVEL_WEIGHT;
    }
}

void tvseg_windows_describe(const struct tvseg_windows *windows, size_t first, size_t count,
                            float *vectors)
{
    const struct tvseg_scale *scale = windows->scale;
    if (windows->view == TVSEG_VIEW_OUTLINE) {
        describe_outlines(windows, first, count, vectors);
    } else if (windows->view == TVSEG_VIEW_OCTAVES) {
        describe_octaves(windows, first, count, vectors);
    } else {
        for (size_t j = 0; j < scale->columns; j++)
            for (size_t k = 0; k < windows->points; k++, vectors += count)
                memcpy(vectors, scale->innovation + j * scale->points + first + k,
                       count * sizeof *vectors);
    }
}
