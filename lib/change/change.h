/* One thing that changed, as tvseg-explain and tvseg-watch tell it: a row of their table. */
#ifndef TVSEG_CHANGE_CHANGE_H
#define TVSEG_CHANGE_CHANGE_H

#include "base/shift.h"
#include "table/cell.h"
#include "table/columns.h"
#include "table/writer.h"

enum tvseg_change_kind {
    TVSEG_CHANGE_LEVEL,
    TVSEG_CHANGE_SPREAD,
    TVSEG_CHANGE_SLOPE,
    TVSEG_CHANGE_RHYTHM,
    TVSEG_CHANGE_CORRELATION,
};

/* Of a level and a spread that both moved, one outweighs the other at so many times as far. */
#define TVSEG_OUTWEIGHS 2.0

enum tvseg_direction { TVSEG_EITHER_WAY = -1, TVSEG_UP, TVSEG_DOWN };

/* The words for those two, each list ending with NULL. */
extern const char *const tvseg_change_kinds[], *const tvseg_directions[];

struct tvseg_change {
    const char *series, *column;
    size_t row, row_low, row_high; /* the first new row, from 0, and a 95 % interval for it */
    enum tvseg_change_kind kind;
    double before, after;
    bool is_angle; /* so that it has no percentage */
    double p_value;
};

static inline bool tvseg_change_goes(const struct tvseg_change *change, int direction)
{
    return direction == TVSEG_EITHER_WAY ||
           (direction == TVSEG_UP ? change->after > change->before
                                  : change->after < change->before);
}

/* These leave the row open, for a tool's own columns.  An empty time is NaN. */
void tvseg_change_write_header(struct tvseg_writer *out);
void tvseg_change_write(const struct tvseg_change *change, struct tvseg_cell time,
                        struct tvseg_writer *out);

/* A cell of the data as it was typed, or NaN if it is empty. */
void tvseg_change_write_cell(struct tvseg_cell cell, struct tvseg_writer *out);

/* Ends the header with the columns of --keep.  One that has the name of a column of either tool's
 * gets "kept_" before it. */
void tvseg_change_end_header(const struct tvseg_columns *columns,
                             const struct tvseg_selection *kept, struct tvseg_writer *out);

/* Reads the lists of -y and --keep, which may be NULL.  A kept column is not one of the default
 * responses.  The caller frees both selections either way. */
bool tvseg_change_choose_columns(struct tvseg_columns *columns, const char *response_list,
                                 const char *keep_list, struct tvseg_selection *responses,
                                 struct tvseg_selection *kept, struct tvseg_notes *notes,
                                 struct tvseg_error *error);

/* The key that has the real name of a column which --each-column has melted, or TVSEG_NONE. */
size_t tvseg_change_column_key(const struct tvseg_columns *columns);

#endif
