/* Minimises the quadratic model exactly, in O(d³) a segment. */
#ifndef TVSEG_SOLVE_ELIMINATE_H
#define TVSEG_SOLVE_ELIMINATE_H

#include "solve/quadratic.h"

/* The doubles of work that `count` segments need. */
size_t tvseg_eliminate_work_size(size_t dimension, size_t count);

/* `hessians` is d × d for each segment.  False if rounding leaves the model without a minimum. */
bool tvseg_eliminate(const struct tvseg_quadratic *model, const double *hessians, double *work);

#endif
