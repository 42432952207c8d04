/* The columns of a segment table that say where a segment is. */
#ifndef TVSEG_FIT_PLACE_H
#define TVSEG_FIT_PLACE_H

#include "model/partition.h"
#include "table/frame.h"

/* series, and the --by columns. */
void tvseg_place_series_header(const struct tvseg_columns *columns, struct tvseg_writer *out);
void tvseg_place_series(const struct tvseg_columns *columns, const struct tvseg_series *series,
                        struct tvseg_writer *out);

/* segment, start, end, length; and start_time, end_time if the series' times were loaded. */
void tvseg_place_segment_header(bool timed, struct tvseg_writer *out);
void tvseg_place_segment(const struct tvseg_series *series, bool timed,
                         const struct tvseg_partition *partition, size_t segment,
                         struct tvseg_writer *out);

/* A row's time, under the column's own name unless the table has that. */
void tvseg_place_time_header(const struct tvseg_columns *columns, struct tvseg_writer *out);
void tvseg_place_time(const struct tvseg_series *series, size_t row, struct tvseg_writer *out);

#endif
