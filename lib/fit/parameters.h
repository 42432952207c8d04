/* The fitted model of a segment or a row, in the data's units. */
#ifndef TVSEG_FIT_PARAMETERS_H
#define TVSEG_FIT_PARAMETERS_H

#include "fit/fit.h"
#include "select/refit.h"

/* Indexed as the terms are: m outputs and r regressors.  For one thread. */
struct tvseg_parameters {
    size_t row;           /* where the intercept stands, if there is a slope */
    double *intercept;    /* m */
    double *slope;        /* m: the change of the intercept from one row to the next */
    double *coefficients; /* r × m, the trend's included */
    double *variance;     /* m */
    double *covariance;   /* m × m, or NULL if the family has none */
    double *serial;       /* m */
    double *spread;       /* m: of the whole series, which the digits of an intercept must show */
    double *means;        /* m, over the rows, if the distribution's parameters need them */

    /* Scratch. */
    const struct tvseg_sample *sample;
    const struct tvseg_fit *fit;
    struct tvseg_block block;
    struct tvseg_law law;
    struct tvseg_refit refit;
    double *theta, *row_means;
    struct tvseg_pool pool;
};

void tvseg_parameters_open(struct tvseg_parameters *parameters, const struct tvseg_sample *sample,
                           const struct tvseg_fit *fit);
void tvseg_parameters_close(struct tvseg_parameters *parameters);

void tvseg_parameters_of_segment(struct tvseg_parameters *parameters, size_t segment);

/* For a row of the segment that was asked for last. */
void tvseg_parameters_of_row(struct tvseg_parameters *parameters, size_t row);

#endif
