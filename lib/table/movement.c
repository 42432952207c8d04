#include "table/movement.h"

#include <math.h>
#include <stdlib.h>

/* A position that its tracker thinks more likely wrong than right. */
static const double DOUBTFUL = 0.5;

bool tvseg_movement_open(struct tvseg_movement *movement, const char *list,
                         struct tvseg_error *error)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(movement->reader);
    struct tvseg_selection chosen = {0};
    bool found =
        tvseg_columns_select(columns, list, "--track", &chosen, error) &&
        (chosen.count == 2 ||
         TVSEG_MISUSE(error, "--track takes two columns, x and y of one point, but \"%s\" is %zu",
                      list, chosen.count));
    if (found) {
        movement->x = chosen.at[0];
        movement->y = chosen.at[1];
    }
    free(chosen.at);
    for (size_t i = 0; found && i < columns->count; i++) {
        if (tvseg_cell_among(tvseg_cell_of(columns->at[i].name), "step,turn"))
            return TVSEG_FAIL(error,
                              "%s: --track adds \"step\" and \"turn\", but there is a column "
                              "\"%s\" already; rename it",
                              columns->file, columns->at[i].name);
    }
    return found;
}

void tvseg_movement_write_header(struct tvseg_writer *out)
{
    tvseg_write_text(out, "step");
    tvseg_write_text(out, "turn");
}

static bool note_doubt(struct tvseg_movement *movement)
{
    const struct tvseg_likelihoods *likelihoods = movement->likelihoods;
    if (movement->doubted || likelihoods->least > 0)
        return true;
    if (!tvseg_likelihood_is_under(likelihoods, movement->reader, movement->x, DOUBTFUL,
                                   &movement->doubted))
        return false;
    if (movement->doubted)
        tvseg_note(movement->notes,
                   "column \"%s\" falls below %g, where positions are guesses; --min-likelihood "
                   "blanks them",
                   tvseg_reader_columns(movement->reader)->at[likelihoods->of[movement->x]].name,
                   DOUBTFUL);
    return true;
}

bool tvseg_movement_write(struct tvseg_movement *movement, const double *before, double *now,
                          double scale, struct tvseg_writer *out)
{
    static const double nowhere[TVSEG_FIX_NUMBERS] = {NAN, NAN, NAN};
    before = before ? before : nowhere;
    if (!tvseg_likely_number(movement->likelihoods, movement->reader, movement->x,
                             &now[TVSEG_FIX_X]) ||
        !tvseg_likely_number(movement->likelihoods, movement->reader, movement->y,
                             &now[TVSEG_FIX_Y]) ||
        (!isnan(now[TVSEG_FIX_X]) && !note_doubt(movement)))
        return false;
    double dx = now[TVSEG_FIX_X] - before[TVSEG_FIX_X], dy = now[TVSEG_FIX_Y] - before[TVSEG_FIX_Y];
    double step = hypot(dx, dy);
    if (isinf(step) || isinf(step * scale))
        return tvseg_reader_refuse(movement->reader,
                                   fabs(dy) > fabs(dx) ? movement->y : movement->x,
                                   "is so far from the earlier value that the step is infinite");
    /* Standing still is no turn.  As NaN, it would make a resting animal's rows missing ones. */
    double heading = now[TVSEG_FIX_HEADING] = step == 0 ? before[TVSEG_FIX_HEADING] : atan2(dy, dx);
    double turn = step == 0 ? 0 : tvseg_wrapped(heading - before[TVSEG_FIX_HEADING], 2 * M_PI);
    tvseg_write_number(out, step * scale);
    tvseg_write_number(out, turn * scale);
    return true;
}
