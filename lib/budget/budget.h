/* Time budgets: how often and how long each state is visited, and which follows which. */
#ifndef TVSEG_BUDGET_BUDGET_H
#define TVSEG_BUDGET_BUDGET_H

#include "base/memory.h"
#include "numeric/circle.h"
#include "table/grid.h"
#include "table/timetable.h"

struct tvseg_budget_request {
    /* The data is read only if it names files.  If the table names none, those may be segments. */
    const struct tvseg_input *data, *table;
    const char *columns; /* -y, or NULL */
    struct tvseg_timespan per, max_gap;
    bool pooled, transitions;
};

/* A column's sums over the rows that have a value, each weighted by its seconds, or else by 1. */
struct tvseg_weighted_sum {
    double weight;
    double sums[TVSEG_COORDINATES]; /* of the values, or of an angle's coordinates */
};

/* A visit, or the part of it that lies in one period.  Its missing rows are not counted. */
struct tvseg_visit {
    size_t track;
    size_t group;   /* its track, or if they are pooled, its track's clustering */
    int64_t period; /* its first row, or its step of the grid; 0 without periods */
    double zone;    /* of the visit's first row */
    size_t state;
    size_t from; /* the state that it follows, or 0 if that is unknown or its own */
    double rows, seconds;
    size_t sums; /* the index of its first in the budget's `sums` */
};

struct tvseg_budget {
    const struct tvseg_budget_request *request;
    struct tvseg_notes *notes;
    struct tvseg_error *error;

    struct tvseg_segments segments;
    size_t *clusterings; /* by track: those whose states mean the same have the same number */
    bool timed;          /* there is a rate, or a column of times */

    struct tvseg_reader *reader; /* of the data, or NULL; and then the rest of these is empty */
    struct tvseg_frame frame;
    size_t *series;                  /* in the frame, by track */
    struct tvseg_selection columns;  /* to sum */
    struct tvseg_circle *circles;    /* for each of those */
    struct tvseg_selection observed; /* a row with no value in any of these is missing */
    double *complete;                /* failing those, by segment: the table's `n`; or NULL */

    struct tvseg_visit *visits;
    size_t visit_count, visit_capacity;
    struct tvseg_weighted_sum *sums; /* one for each visit and column */
    size_t sum_capacity;
    struct tvseg_time_grid grid; /* if the periods are a duration */
    struct tvseg_pool pool;
};

/* Set the first three fields, and zero the rest.  Free the budget either way. */
bool tvseg_budget_read(struct tvseg_budget *budget);
void tvseg_budget_free(struct tvseg_budget *budget);

/* Lists the visits to known states. */
bool tvseg_budget_find_visits(struct tvseg_budget *budget);

/* A row for each group, period and state, or pair of states.  It reorders the visits. */
void tvseg_budget_write(struct tvseg_budget *budget, struct tvseg_writer *out);

#endif
