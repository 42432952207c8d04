/* A series made ready for the search: spikes clipped, and any run's moments at hand. */
#ifndef TVSEG_DETECT_READINGS_H
#define TVSEG_DETECT_READINGS_H

#include "detect/run.h"
#include "model/design.h"

struct tvseg_channel {
    double *y;                /* T, NaN where missing */
    struct tvseg_run *blocks; /* of whole blocks of rows, to shorten long sums */
    double floor;             /* positive: no variance counts as less */
    double jitter;            /* the variance of white noise with such steps from row to row */
};

struct tvseg_readings {
    size_t rows, count;
    struct tvseg_channel *columns;
    double *weight; /* T, or NULL for 1; scaled so that they sum to the effective number of rows */
    double redundancy; /* see redundancy.h */
};

void tvseg_readings_create(struct tvseg_readings *readings, const struct tvseg_design *design);
void tvseg_readings_free(struct tvseg_readings *readings);

/* The first row from `row` on that has a reading, but no later than `limit`. */
size_t tvseg_readings_next(const struct tvseg_readings *readings, size_t row, size_t limit);

/* The moments of rows start … end − 1: of one column, and of each. */
struct tvseg_run tvseg_readings_column_run(const struct tvseg_readings *readings, size_t column,
                                           size_t start, size_t end);
void tvseg_readings_run(const struct tvseg_readings *readings, size_t start, size_t end,
                        struct tvseg_run *runs);

/* The same of two runs in a row; `sum` may be either of them. */
static inline void tvseg_readings_join(const struct tvseg_readings *readings,
                                       const struct tvseg_run *a, const struct tvseg_run *b,
                                       struct tvseg_run *sum)
{
    for (size_t i = 0; i < readings->count; i++)
        tvseg_run_join(&a[i], &b[i], &sum[i]);
}

/* Room for the moments of so many runs, not zeroed.  The caller frees it. */
struct tvseg_run *tvseg_readings_room(const struct tvseg_readings *readings, size_t runs);

#endif
