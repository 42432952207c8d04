#include "select/edges.h"

#include <math.h>

#include "model/squares.h"
#include "numeric/order.h"

/* A step is measured against those of so many rows on each side. */
enum { REACH = 24 };

/* Steps are taken to be Student's t with this freedom, since real ones have heavy tails. */
static const double FREEDOM = 8;
/* The largest step in so many rows is about this many standard deviations.  In more rows it grows
 * as their fourth root, if the tails are as heavy as t with 4 degrees of freedom. */
static const double ORDINARY_ROWS = 200, ORDINARY = 3;

static double surprise(double z)
{
    return (FREEDOM + 1) / 2 * log1p(z * z / FREEDOM);
}

/* 0 at the first row, and next to a missing value. */
static double step_at(const struct tvseg_design *design, size_t response, size_t row)
{
    if (row == 0 || row >= design->rows)
        return 0;
    double step = tvseg_design_y(design, row)[response] - tvseg_design_y(design, row - 1)[response];
    return isnan(step) ? 0 : fabs(step);
}

void tvseg_credit_edges(const struct tvseg_design *design, size_t response, double length,
                        double factor, double *credits)
{
    double least = sqrt(2 * tvseg_variance_floor(design, response)), total = 0;
    double ordinary = ORDINARY * pow(fmax(length / ORDINARY_ROWS, 1), 0.25);
    for (size_t row = 0; row < REACH; row++)
        total += step_at(design, response, row);
    for (size_t row = 0; row < design->rows; row++) {
        total += step_at(design, response, row + REACH);
        total -= row > REACH ? step_at(design, response, row - REACH - 1) : 0;
        size_t others = tvseg_fewer(row, REACH) + tvseg_fewer(design->rows - 1 - row, REACH);
        double step = step_at(design, response, row);
        double deviation = tvseg_max(total - step, 0) / (double)others * sqrt(M_PI / 2) + least;
        if (step > ordinary * deviation && deviation > 0)
            credits[row] += factor * (surprise(step / deviation) - surprise(ordinary));
    }
}
