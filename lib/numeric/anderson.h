/* Anderson's acceleration of a fixed-point iteration v ← G(v): it goes to the affine combination
 * of the latest values of G whose residuals, G(v) − v, combine to the shortest vector. */
#ifndef TVSEG_NUMERIC_ANDERSON_H
#define TVSEG_NUMERIC_ANDERSON_H

#include <stdbool.h>
#include <stddef.h>

#include "base/memory.h"

struct tvseg_anderson {
    size_t size, depth;
    size_t seen;                              /* values since it last forgot */
    double *value, *residual;                 /* the latest */
    double *value_changes, *residual_changes; /* a ring of `depth` each */
    double *gram, *system;                    /* of the residuals' changes, and room to solve it */
    double *overlaps;                         /* of those changes with the latest residual */
    double *dots;                             /* each task's part of both */
    double length;                            /* of the latest residual */
    bool leapt;                               /* v was a combination */
};

/* It holds 2 (depth + 1) vectors. */
struct tvseg_anderson tvseg_anderson_create(struct tvseg_pool *pool, size_t size, size_t depth);

/* For when G changes. */
void tvseg_anderson_forget(struct tvseg_anderson *anderson);

/* Takes G(v) and its residual.  If v was a leap that made the residual grow, `value` goes back to
 * the G(v) before it. */
void tvseg_anderson_record(struct tvseg_anderson *anderson, double *value, const double *residual);

/* Replaces the value just recorded with the combination. */
void tvseg_anderson_leap(struct tvseg_anderson *anderson, double *value);

#endif
