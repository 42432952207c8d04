/* Windows of a signal as vectors, such that windows that look alike are near each other. */
#ifndef TVSEG_SHAPE_WINDOWS_H
#define TVSEG_SHAPE_WINDOWS_H

#include "shape/scale.h"

enum tvseg_view {
    TVSEG_VIEW_OUTLINE,    /* the points less each column's mean, at length 1 */
    TVSEG_VIEW_OCTAVES,    /* the log of each octave's mean, and the level: blind to the phase */
    TVSEG_VIEW_INNOVATION, /* the points, without the swell and fading of a resonance */
    TVSEG_VIEWS,
};

/* A window has at most so many points.  A wider one is taken from a coarser scale. */
enum { TVSEG_MOST_POINTS = 16 };

/* All the windows of one width in one view.  Window i begins at point i. */
struct tvseg_windows {
    const struct tvseg_scale *scale;
    size_t points;
    enum tvseg_view view;
};

static inline size_t tvseg_windows_count(const struct tvseg_windows *windows)
{
    return windows->scale->points - windows->points + 1;
}

size_t tvseg_windows_dimension(const struct tvseg_windows *windows);

/* Writes windows first … first + count − 1 as the columns of `vectors`: dimension × count. */
void tvseg_windows_describe(const struct tvseg_windows *windows, size_t first, size_t count,
                            float *vectors);

#endif
