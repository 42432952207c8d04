/* The output's columns for the fitted model, and for the evidence of a change. */
#ifndef TVSEG_FIT_FITTED_H
#define TVSEG_FIT_FITTED_H

#include "fit/parameters.h"

/* intercept_Y, coef_Y__X, slope_Y, sigma_Y, cor_Y__Z, ar_Y: those that the model has.  Then the
 * distribution's own parameters, such as prob_CLASS. */
void tvseg_fitted_header(const struct tvseg_request *request, const struct tvseg_terms *terms,
                         struct tvseg_writer *out);
void tvseg_fitted_write(const struct tvseg_parameters *parameters, struct tvseg_writer *out);

/* p_value, start_low, start_high, shift_Y, se_shift_Y. */
void tvseg_fitted_evidence_header(const struct tvseg_terms *terms, struct tvseg_writer *out);
void tvseg_fitted_evidence(const struct tvseg_parameters *parameters, size_t segment,
                           struct tvseg_writer *out);

#endif
