/* A moving point's step lengths and turning angles. */
#ifndef TVSEG_TABLE_MOVEMENT_H
#define TVSEG_TABLE_MOVEMENT_H

#include <math.h>

#include "table/likelihood.h"

/* A change of angle, brought into [−turn/2, turn/2). */
static inline double tvseg_wrapped(double change, double turn)
{
    change = remainder(change, turn);
    return change == turn / 2 ? -change : change;
}

/* What is remembered of a row.  The heading is that of the last step that had a length. */
enum { TVSEG_FIX_X, TVSEG_FIX_Y, TVSEG_FIX_HEADING, TVSEG_FIX_NUMBERS };

/* Set the first three fields, and zero the rest. */
struct tvseg_movement {
    struct tvseg_reader *reader;
    const struct tvseg_likelihoods *likelihoods;
    struct tvseg_notes *notes;

    size_t x, y;  /* columns */
    bool doubted; /* a note has said that positions are unlikely */
};

/* `list` names the two columns. */
bool tvseg_movement_open(struct tvseg_movement *movement, const char *list,
                         struct tvseg_error *error);

void tvseg_movement_write_header(struct tvseg_writer *out);

/* Reads the current row's fix into `now`, and writes the step from the fix `before`, which may be
 * NULL, and the turn, in radians from x towards y, both times `scale`. */
bool tvseg_movement_write(struct tvseg_movement *movement, const double *before, double *now,
                          double scale, struct tvseg_writer *out);

#endif
