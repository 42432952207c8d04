#include "detect/redundancy.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "numeric/vector.h"

enum {
    /* Enough for a correlation to within 0.03. */
    SAMPLE_ROWS = 1024,
    /* The power method is slow only where the eigenvalues are close, and then any will do. */
    ITERATIONS = 12,
};

/* A change shared by the columns is one large step in each, and must not pass for correlated
 * noise.  So steps are clipped at this many times their geometric mean size: 3σ if Gaussian. */
static const double CLIP = 6;

/* Correlations that change sign would cancel over the whole series, so it is judged in up to so
 * many parts, each with at least so many rows for every column. */
enum { MOST_PARTS = 4, ROWS_PER_COLUMN = 50 };

/* Rows first, first + stride, … */
struct part {
    size_t first, stride, count;
};

/* Steps from the reading before, which are free of levels; scaled to norm 1. */
static void sample_steps(const double *y, struct part part, double *steps)
{
    size_t count = part.count;
    double log_size = 0, moves = 0;
    for (size_t i = 0; i < count; i++) {
        size_t row = part.first + i * part.stride, before = row - 1;
        while (!isnan(y[row]) && isnan(y[before]) && before > 0)
            before--;
        if (isnormal(y[row] - y[before])) {
            steps[i] = y[row] - y[before];
            log_size += log(fabs(steps[i]));
            moves++;
        }
    }
    if (moves == 0)
        return;
    double size = exp(log_size / moves);
    for (size_t i = 0; i < count; i++)
        steps[i] = tvseg_clamp(steps[i] / size, -CLIP, CLIP);
    tvseg_scale(count, 1 / tvseg_norm(count, steps), steps);
}

static double largest_eigenvalue(const struct tvseg_readings *readings, struct part part)
{
    size_t p = readings->count, count = part.count;
    double *steps = tvseg_alloc((p + 2) * count, sizeof *steps);
    double *direction = steps + p * count, *image = direction + count, eigenvalue = 1;
    for (size_t i = 0; i < p; i++)
        sample_steps(readings->columns[i].y, part, steps + i * count);

    /* Iterating in the space of rows makes the start the same for any order of the columns. */
    for (size_t i = 0; i < count; i++)
        image[i] = sin((double)(i * i + 1));
    for (size_t iteration = 0; iteration < ITERATIONS && eigenvalue > 0; iteration++) {
        for (size_t i = 0; i < count; i++) {
            direction[i] = image[i] / eigenvalue;
            image[i] = 0;
        }
        for (const double *column = steps; column < direction; column += count)
            tvseg_add_scaled(count, tvseg_dot(count, column, direction), column, image);
        eigenvalue = tvseg_norm(count, image);
    }
    free(steps);
    return tvseg_clamp(eigenvalue, 1, (double)p);
}

double tvseg_redundancy(const struct tvseg_readings *readings)
{
    size_t count = tvseg_fewer(readings->rows - 1, SAMPLE_ROWS);
    if (readings->count == 1 || count == 0)
        return 1;
    size_t parts =
        tvseg_more(tvseg_fewer(count / ROWS_PER_COLUMN / readings->count, MOST_PARTS), 1);
    struct part part = {1, (readings->rows - 1) / count, count / parts};
    double sum = 0;
    for (size_t i = 0; i < parts; i++, part.first += part.count * part.stride)
        sum += largest_eigenvalue(readings, part);
    return sum / (double)parts;
}
