/* One sweep of block ascent, which solves some windows and leaves the rest alone. */
#ifndef TVSEG_SOLVE_ASCENT_H
#define TVSEG_SOLVE_ASCENT_H

#include "solve/working_set.h"

/* Segments first … last − 1. */
struct tvseg_window {
    size_t first, last;
    enum tvseg_stop stop;      /* set by the sweep */
    bool open_start, open_end; /* the same: the jump there no longer fits the g that was held */
};

/* Zeroed, it is empty. */
struct tvseg_windows {
    struct tvseg_window *items; /* in order, and disjoint */
    size_t count, capacity;
};

/* Renumbers the windows to suit the new solution, and returns the most steps that any took. */
size_t tvseg_block_ascent(const struct tvseg_problem *problem,
                          const struct tvseg_chain_limits *limits, struct tvseg_windows *windows,
                          struct tvseg_solution *solution);

#endif
