#include "noise/redundancy.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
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

/* Steps that differ from their median by less than this share of it are equal to it. */
static const double ROUNDING = 1e-6;

/* Correlations that change sign would cancel over the whole series.  So they are measured in up to
 * MOST_PARTS parts, each with at least ROWS_PER_COLUMN rows for every column. */
enum { MOST_PARTS = 4, ROWS_PER_COLUMN = 50 };

/* Sets `steps` to the differences of the residuals, which removes levels, less their median, which
 * removes a trend.  They are clipped at a multiple of their geometric mean size, so that a change
 * that the columns share does not look like correlated noise, and then scaled to norm 1.  The
 * residuals are overwritten. */
static void sample_steps(double *residuals, size_t count, double *steps)
{
    double before = NAN, log_size = 0, moves = 0;
    size_t present = 0;
    for (size_t i = 0; i < count; i++) {
        steps[i] = residuals[i] - before;
        before = isnan(residuals[i]) ? before : residuals[i];
        if (!isnan(steps[i]))
            residuals[present++] = steps[i];
    }
    double median = gsl_stats_median(residuals, 1, present);
    for (size_t i = 0; i < count; i++) {
        steps[i] = fabs(steps[i] - median) > ROUNDING * fabs(median) ? steps[i] - median : 0;
        log_size += steps[i] != 0 ? log(fabs(steps[i])) : 0;
        moves += steps[i] != 0;
    }
    if (moves == 0)
        return;
    double size = exp(log_size / moves);
    for (size_t i = 0; i < count; i++)
        steps[i] = tvseg_clamp(steps[i] / size, -TVSEG_CLIP, TVSEG_CLIP);
    tvseg_scale(count, 1 / tvseg_norm(count, steps), steps);
}

static double largest_eigenvalue(const struct tvseg_hypothesis *hypothesis,
                                 const struct tvseg_segment_fit *fit, size_t start, size_t count)
{
    size_t p = hypothesis->signal->columns;
    double *steps = tvseg_alloc((p + 2) * count, sizeof *steps);
    double *direction = steps + p * count, *image = direction + count, eigenvalue = 1;
    for (size_t j = 0; j < p; j++) {
        tvseg_residuals(hypothesis->signal, fit, j, start, count, TVSEG_FILTERED, image);
        sample_steps(image, count, steps + j * count);
    }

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
    /* Sampling raises the eigenvalue by up to Marchenko and Pastur's bound.  The correction shrinks
     * to 0 as the eigenvalue nears p, since copies have no sampling error. */
    double sampling = pow(1 + sqrt((double)p / (double)count), 2) - 1;
    return tvseg_clamp(eigenvalue - sampling * (1 - eigenvalue / (double)p), 1, (double)p);
}

double tvseg_redundancy(const struct tvseg_hypothesis *hypothesis)
{
    size_t rows = hypothesis->signal->rows, p = hypothesis->signal->columns;
    size_t count = tvseg_fewer(rows, SAMPLE_ROWS);
    if (p == 1)
        return 1;
    size_t parts = tvseg_more(tvseg_fewer(count / ROWS_PER_COLUMN / p, MOST_PARTS), 1);
    struct tvseg_segment_fit fit = tvseg_segment_fit_create(hypothesis->signal);
    tvseg_segment_fit(hypothesis, 0, rows, &fit);
    double sum = 0;
    for (size_t i = 0; i < parts; i++) {
        size_t start = ((2 * i + 1) * rows - count) / (2 * parts);
        sum += largest_eigenvalue(hypothesis, &fit, start, count / parts);
    }
    tvseg_segment_fit_free(&fit);
    return sum / (double)parts;
}
