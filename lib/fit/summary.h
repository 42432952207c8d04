/* The columns of a segment table that come from its rows alone, whatever was fitted to them. */
#ifndef TVSEG_FIT_SUMMARY_H
#define TVSEG_FIT_SUMMARY_H

#include "numeric/circle.h"
#include "table/writer.h"

/* Numeric columns in the data's units, NaN where missing. */
struct tvseg_summary {
    const char *const *names;
    const struct tvseg_circle *circles;
    const double *const *values; /* the headers don't need them */
    size_t count;
};

/* mean_Y and sd_Y of rows start … end − 1. */
void tvseg_summary_moments_header(const struct tvseg_summary *summary, struct tvseg_writer *out);
void tvseg_summary_moments(const struct tvseg_summary *summary, size_t start, size_t end,
                           struct tvseg_writer *out);

/* rmssd_Y, the root mean square of the differences between successive rows.  Clustering needs it to
 * tell apart segments of one level and spread. */
void tvseg_summary_rmssd_header(const struct tvseg_summary *summary, struct tvseg_writer *out);
void tvseg_summary_rmssd(const struct tvseg_summary *summary, size_t start, size_t end,
                         struct tvseg_writer *out);

/* shape_Y, the signature of shape/signature.h.  It is NaN for no rows. */
void tvseg_summary_shape_header(const struct tvseg_summary *summary, struct tvseg_writer *out);
void tvseg_summary_shape(const struct tvseg_summary *summary, size_t start, size_t end,
                         struct tvseg_writer *out);

/* xmean_X and xsd_X, the same moments of a regressor.  They say what its coefficients amount to. */
void tvseg_summary_regressor_header(const char *name, struct tvseg_writer *out);
void tvseg_summary_regressor(const double *values, size_t start, size_t end,
                             struct tvseg_writer *out);

#endif
