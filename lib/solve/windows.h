/* Solves a series of many segments in windows, which fit in cache and run in parallel.
 *
 * At a jump the certificate fixes g = λw δ/‖δ‖.  With g held there, the two sides are separate
 * problems, so windows are cut at jumps: this is block ascent on the dual.  Solving them may turn
 * the jump between two, and such an interface is repaired by a window across it, ever wider. */
#ifndef TVSEG_SOLVE_WINDOWS_H
#define TVSEG_SOLVE_WINDOWS_H

#include "solve/working_set.h"

/* Improves `solution` in place; only its certificate can tell how far.  Windows that are solved
 * side by side count as the slowest of them in `steps`.  It stops as converged unless a window
 * stalled or ran out of work. */
enum tvseg_stop tvseg_solve_in_windows(const struct tvseg_problem *problem,
                                       const struct tvseg_chain_limits *limits,
                                       struct tvseg_solution *solution, size_t *steps);

#endif
