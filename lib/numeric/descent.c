#include "numeric/descent.h"

#include <string.h>

#include "numeric/dense.h"

enum {
    MAX_STEPS = 200,   /* on the steep side of exp, a step gains one unit of the exponent */
    MAX_HALVINGS = 100 /* on its flat side, a step can be too long by as many powers of two */
};

/* Armijo's share of the predicted fall. */
static const double SUFFICIENT_FALL = 1e-4;
/* A step that promises this share of the value is the last: it squares the remaining error. */
static const double LAST_FALL = 1e-11;
/* The share of a sum over many rows that may be rounding. */
static const double ROUNDING = 1e-14;
/* Added to each pivot, as a share of it: well above the rounding that a singular matrix leaves. */
static const double PIVOT_MARGIN = 1e-11;

/* Returns the new value, or INFINITY with `point` as it was. */
static double backtrack(const struct tvseg_descent *descent, double value, double promised,
                        const double *step, double *point)
{
    double *trial = descent->scratch + descent->size, length = 1;
    for (int halvings = 0; halvings < MAX_HALVINGS; halvings++) {
        for (size_t i = 0; i < descent->size; i++)
            trial[i] = point[i] - length * step[i];
        double reached = descent->value(descent->context, trial);
        if (reached <= value - SUFFICIENT_FALL * length * promised + ROUNDING * fabs(value)) {
            memcpy(point, trial, descent->size * sizeof *point);
            return reached;
        }
        length /= 2;
    }
    return INFINITY;
}

double tvseg_descend(const struct tvseg_descent *descent, double *point)
{
    double *step = descent->scratch, value = descent->value(descent->context, point);
    for (int steps = 0; steps < MAX_STEPS; steps++) {
        double promised = descent->direction(descent->context, point, step);
        if (!(promised > 0))
            break;
        double reached = backtrack(descent, value, promised, step, point);
        if (reached == INFINITY)
            break;
        if (reached >= value || promised <= LAST_FALL * fabs(value))
            return reached;
        value = reached;
    }
    return value;
}

double tvseg_dense_direction(size_t size, double *hessian, const double *gradient, double *step)
{
    for (size_t i = 0; i < size; i++) {
        double *pivot = hessian + i * size + i;
        *pivot = *pivot > 0 ? *pivot * (1 + PIVOT_MARGIN) : 1;
    }
    if (!tvseg_cholesky(size, hessian))
        return NAN;
    memcpy(step, gradient, size * sizeof *step);
    tvseg_cholesky_solve(size, hessian, 1, step);
    return tvseg_dot(size, gradient, step);
}
