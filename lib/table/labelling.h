/* A stream of data rows, each written with the segment that it lies in. */
#ifndef TVSEG_TABLE_LABELLING_H
#define TVSEG_TABLE_LABELLING_H

#include "table/segments.h"

/* What each segment of the table fits to a column: its first row's value, and the change a row. */
struct tvseg_fitted_line {
    const char *name;
    const double *level, *slope; /* the slope may be NULL */
};

struct tvseg_labelling_request {
    bool by_time; /* a row is in the segment that covers its time, or else in none */
    const struct tvseg_fitted_line *lines;
    size_t line_count;
};

/* Writes each row of the data with `segment`, and as far as the table has them `lambda` and
 * `state`, once for each λ.  A series that the table lacks is not written, and its name is added
 * to `left_out`.  That the segments don't fit may show only after rows have been written. */
bool tvseg_label_rows(const struct tvseg_input *data, const struct tvseg_segments *segments,
                      const struct tvseg_labelling_request *request, struct tvseg_writer *out,
                      struct tvseg_names *left_out, struct tvseg_notes *notes,
                      struct tvseg_error *error);

#endif
