/* How sure a tracker is of each coordinate.  Where it has lost a point it still writes a guess,
 * often far off, and only a low likelihood beside it says so. */
#ifndef TVSEG_TABLE_LIKELIHOOD_H
#define TVSEG_TABLE_LIKELIHOOD_H

#include "table/reader.h"

/* Its holder frees `of`. */
struct tvseg_likelihoods {
    size_t *of;   /* for each column: that of its likelihood, or TVSEG_NONE */
    size_t count; /* of the columns that have one */
    double least; /* under which a coordinate is missing; 0 keeps all */
};

/* nose_x, nose_y and nose_z have nose_likelihood, nose_score or nose_confidence.  A dot may stand
 * for the underscore, and x alone has likelihood alone.  Call it before any column is chosen, which
 * may rename it. */
struct tvseg_likelihoods tvseg_likelihoods_find(const struct tvseg_columns *columns, double least);

/* Whether a cell of the current row is a coordinate whose likelihood is under `least`, or missing.
 */
bool tvseg_likelihood_is_under(const struct tvseg_likelihoods *likelihoods,
                               struct tvseg_reader *reader, size_t column, double least,
                               bool *under);

/* As tvseg_reader_number and tvseg_reader_copy_cell, but such a coordinate is NaN. */
bool tvseg_likely_number(const struct tvseg_likelihoods *likelihoods, struct tvseg_reader *reader,
                         size_t column, double *value);
bool tvseg_likely_copy(const struct tvseg_likelihoods *likelihoods, struct tvseg_reader *reader,
                       size_t column, struct tvseg_writer *out);

#endif
