/* Which columns are angles: by the options, by a segment table, or by the look of them. */
#ifndef TVSEG_FIT_ANGLES_H
#define TVSEG_FIT_ANGLES_H

#include "numeric/circle.h"
#include "table/frame.h"
#include "table/segments.h"

/* The regressor that stands for one part of a value: a coordinate of an angle, or else 1 for the
 * class of that number and 0 for the others.  NaN stays NaN. */
static inline double tvseg_part_of(struct tvseg_circle circle, double value, size_t part)
{
    if (tvseg_is_angle(circle))
        return tvseg_circle_coordinate(circle, value, part);
    return isnan(value) ? NAN : (double)(value == (double)part);
}

/* Gives the circle of each column that a list names, if there is a list.  `option` is for messages.
 */
bool tvseg_angles_select(const struct tvseg_columns *columns, const char *list, const char *option,
                         struct tvseg_circle circle, struct tvseg_circle *circles,
                         struct tvseg_error *error);

/* The circle with a loaded column's range: it is about 0 if any value is negative. */
struct tvseg_circle tvseg_angles_range(struct tvseg_circle circle, const struct tvseg_frame *frame,
                                       size_t column);

/* The circle on which a loaded column seems to wrap, or the line. */
struct tvseg_circle tvseg_angles_guess(const struct tvseg_frame *frame, size_t column);

/* A segment table marks an angle Y by a column unit_Y.  Its range is that of mean_Y. */
void tvseg_angles_header(const char *name, struct tvseg_circle circle, struct tvseg_writer *out);
void tvseg_angles_write(struct tvseg_circle circle, struct tvseg_writer *out);
bool tvseg_angles_read(const struct tvseg_segments *segments, const char *name,
                       struct tvseg_circle *circle, struct tvseg_error *error);

#endif
