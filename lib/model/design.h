/* One series as a likelihood sees it: numbers only, already standardised. */
#ifndef TVSEG_MODEL_DESIGN_H
#define TVSEG_MODEL_DESIGN_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* A view: it owns nothing.  Matrices are row-major.
 *
 * A missing response is NaN.  A row that lacks a regressor, its weight or its exposure, or whose
 * weight is 0, has every response NaN, and finite x.  So has a row that lacks any response, if
 * the family has a full covariance.  Constant responses are set aside before this is built. */
struct tvseg_design {
    size_t rows;       /* T */
    size_t responses;  /* p; 1 for classes */
    size_t regressors; /* n, the intercept included; may be 0 */
    size_t classes;    /* if not 0, y holds class indices below it */
    bool intercept;    /* regressor 0 is 1 in every row */

    const double *y;        /* T × p */
    const double *x;        /* T × n, or a single row for all if x_stride is 0 */
    size_t x_stride;        /* n, or 0 if there is no regressor but the intercept */
    const double *weight;   /* T, or NULL for 1 */
    const double *exposure; /* T, positive, or NULL for 1 */

    /* p, or NULL for none: the response is an angle in radians, neither centred nor scaled.  Only
     * an additive family has any; one for angles gets each as two responses, its cosine and sine.
     */
    const bool *circular;

    /* p each.  The floor is q²/12 for a response with ties at resolution q, and else 0; families
     * with a variance add it to y². */
    const double *variance_floor;
    const double *noise_scale; /* NULL unless the family has a measure_noise */
};

static inline const double *tvseg_design_y(const struct tvseg_design *design, size_t row)
{
    return design->y + row * design->responses;
}

static inline const double *tvseg_design_x(const struct tvseg_design *design, size_t row)
{
    return design->x + row * design->x_stride;
}

static inline double tvseg_design_weight(const struct tvseg_design *design, size_t row)
{
    return design->weight ? design->weight[row] : 1;
}

static inline double tvseg_design_exposure(const struct tvseg_design *design, size_t row)
{
    return design->exposure ? design->exposure[row] : 1;
}

/* Rows start … end − 1, as a design of their own. */
static inline struct tvseg_design tvseg_design_rows(const struct tvseg_design *design, size_t start,
                                                    size_t end)
{
    struct tvseg_design part = *design;
    part.rows = end - start;
    part.y = tvseg_design_y(design, start);
    part.x = design->x_stride ? tvseg_design_x(design, start) : design->x;
    part.weight = design->weight ? design->weight + start : NULL;
    part.exposure = design->exposure ? design->exposure + start : NULL;
    return part;
}

/* Whether the row has any response. */
static inline bool tvseg_design_has_row(const struct tvseg_design *design, size_t row)
{
    for (size_t j = 0; j < design->responses; j++)
        if (!isnan(tvseg_design_y(design, row)[j]))
            return true;
    return false;
}

/* Whether the intercept is the only regressor. */
static inline bool tvseg_design_is_level(const struct tvseg_design *design)
{
    return design->intercept && design->regressors == 1;
}

/* m, the columns of a coefficient matrix: one for each class, or else for each response. */
static inline size_t tvseg_design_outputs(const struct tvseg_design *design)
{
    return design->classes ? design->classes : design->responses;
}

/* Output j of a row: its response, or 1 for its class and 0 for the others.  NaN if it is missing.
 * Less the output's mean, that is its residual. */
static inline double tvseg_design_observed(const struct tvseg_design *design, size_t row, size_t j)
{
    if (design->classes == 0)
        return tvseg_design_y(design, row)[j];
    return isnan(design->y[row]) ? NAN : (double)(design->y[row] == (double)j);
}

#endif
