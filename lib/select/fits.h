/* Each segment's own estimate, for the families whose θ is the n × m coefficients: those of fixed
 * spread. */
#ifndef TVSEG_SELECT_FITS_H
#define TVSEG_SELECT_FITS_H

#include "model/family.h"
#include "model/partition.h"
#include "numeric/vector.h"
#include "select/memo.h"

struct tvseg_fits {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    size_t dimension;
    double *theta; /* for each segment in turn; the holder frees it */
    double loss;   /* of them all */
};

/* A family that fits a spread too has the coefficients of lsq, which stands in for it.  `memo` may
 * be NULL. */
struct tvseg_fits tvseg_fits_of(const struct tvseg_family *family,
                                const struct tvseg_design *design,
                                const struct tvseg_partition *partition, struct tvseg_memo *memo);

static inline const double *tvseg_fits_theta(const struct tvseg_fits *fits, size_t segment)
{
    return fits->theta + segment * fits->dimension;
}

/* The m predictors Wᵀx. */
static inline void tvseg_fits_predict(const struct tvseg_fits *fits, size_t segment,
                                      const double *x, double *eta)
{
    size_t n = fits->design->regressors, m = tvseg_design_outputs(fits->design);
    for (size_t j = 0; j < m; j++)
        eta[j] = tvseg_dot_strided(n, x, tvseg_fits_theta(fits, segment) + j, m);
}

/* Turns predictors into what they predict: levels, counts at this exposure, or classes' shares. */
void tvseg_fits_link(const struct tvseg_fits *fits, double exposure, double *values);

/* What a segment's fit expects of rows start … end − 1, which may lie outside it: m for each. */
void tvseg_fits_expect(const struct tvseg_fits *fits, size_t segment, size_t start, size_t end,
                       double *means);

#endif
