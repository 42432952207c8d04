/* Weighted sums of squares and products: the sufficient statistics of the linear families.
 * With one response the two layouts are the same. */
#ifndef TVSEG_MODEL_SQUARES_H
#define TVSEG_MODEL_SQUARES_H

#include "model/design.h"

/* Where each sum starts in a block's statistics.  The sum of the weights, N, is at 0. */
struct tvseg_squares_layout {
    size_t yy, xy, xx, size;
};

/* Over the rows that have every response: N, S_yy (p × p), S_xy (n × p), S_xx (n × n). */
static inline struct tvseg_squares_layout tvseg_joint_layout(const struct tvseg_design *design)
{
    size_t p = design->responses, n = design->regressors, xy = 1 + p * p, xx = xy + n * p;
    return (struct tvseg_squares_layout){.yy = 1, .xy = xy, .xx = xx, .size = xx + n * n};
}

/* For each response in turn, over the rows that have it: N, S_yy, S_xy (n), S_xx (n × n).
 * The offsets and the size are those of one response. */
static inline struct tvseg_squares_layout tvseg_marginal_layout(const struct tvseg_design *design)
{
    size_t n = design->regressors;
    return (struct tvseg_squares_layout){.yy = 1, .xy = 2, .xx = 2 + n, .size = 2 + n + n * n};
}

size_t tvseg_marginal_stats_size(const struct tvseg_design *design);

/* Both add rows start … end − 1 to `stats`.  S_yy holds no variance floor. */
void tvseg_accumulate_joint(const struct tvseg_design *design, size_t start, size_t end,
                            double *stats);
void tvseg_accumulate_marginal(const struct tvseg_design *design, size_t start, size_t end,
                               double *stats);

/* B ← S_xx⁻¹S_xy, n × columns, with a ridge just large enough to settle collinear regressors.
 * `scratch` holds n². */
void tvseg_regress(size_t n, size_t columns, const double *xx, const double *xy, double *b,
                   double *scratch);

/* S_yy ← S_yy − S_xyᵀS_xx⁻¹S_xy, p × p, leaving out any regressor that those before it determine.
 * `scratch` holds n(n + p). */
void tvseg_subtract_explained(size_t n, size_t p, const double *xx, const double *xy, double *yy,
                              double *scratch);

/* The same for one response's marginal sums.  `scratch` holds n(n + 1). */
static inline double tvseg_residual_squares(const struct tvseg_design *design, const double *sums,
                                            double *scratch)
{
    struct tvseg_squares_layout at = tvseg_marginal_layout(design);
    double squares = sums[at.yy];
    if (design->regressors == 1)
        return sums[at.xx] > 0 ? squares - sums[at.xy] * sums[at.xy] / sums[at.xx] : squares;
    tvseg_subtract_explained(design->regressors, 1, sums + at.xx, sums + at.xy, &squares, scratch);
    return squares;
}

/* What to add to a fitted variance so that it stays positive when the fit is exact, given the
 * response's mean square. */
double tvseg_variance_ridge(double mean_square);

static inline double tvseg_variance_floor(const struct tvseg_design *design, size_t response)
{
    return design->variance_floor ? design->variance_floor[response] : 0;
}

/* The commonest design, which has kernels of its own. */
static inline bool tvseg_is_unweighted_level(const struct tvseg_design *design)
{
    return tvseg_design_is_level(design) && !design->weight;
}

#endif
