/* What the residuals of a partition say about the noise. */
#ifndef TVSEG_SELECT_RESIDUALS_H
#define TVSEG_SELECT_RESIDUALS_H

#include "select/fits.h"

/* Over one segment and output, of e = weight × (observed − expected). */
struct tvseg_residual_sums {
    double count, squares, fourths;
    double lagged[2]; /* products with the present values one and two before */
    double modelled;  /* Σ weight × the variance that the family implies; for reals, 1 */
};

struct tvseg_residuals {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    size_t segments;
    size_t columns; /* the responses: the outputs of classes are added up into one */
    struct tvseg_residual_sums *sums; /* segments × columns; the holder frees them */
    /* Σ of the squared correlations of a response with the others, on average; 0 unless the family
     * takes the responses to be independent. */
    double overlap;
};

struct tvseg_residuals tvseg_residuals_of(const struct tvseg_family *family,
                                          const struct tvseg_design *design,
                                          const struct tvseg_partition *partition);

/* One response's noise over all segments, against the variance that the family gives it. */
struct tvseg_noise_summary {
    double freedom;  /* rows, less what has been fitted */
    double variance; /* of one row */
    double serial;   /* lag-1 correlation, or 0 if it is within chance or negative */
    double long_run; /* how many times more a long sum varies than one of independent rows */
    double tails;    /* the variance of the squares, where a Gaussian's is 1 */
    double kurtosis; /* beyond a Gaussian's and beyond chance, or 0 */
};

struct tvseg_noise_summary tvseg_residuals_summary(const struct tvseg_residuals *residuals,
                                                   size_t column);

/* A segment's mean square in those units, or NaN if its rows can't tell. */
double tvseg_residuals_variance(const struct tvseg_residuals *residuals, size_t segment,
                                size_t column);

#endif
