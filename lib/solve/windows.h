/* Solves a series of many segments in windows, which fit in cache and run in parallel.
 *
 * At a jump the certificate fixes g = λw δ/‖δ‖.  With g held there, the two sides are separate
 * problems, so windows are cut at jumps: this is block ascent on the dual.  Solving them may turn
 * the jump between two, and such a seam is mended by a window across it, wider each time. */
#ifndef TVSEG_SOLVE_WINDOWS_H
#define TVSEG_SOLVE_WINDOWS_H

#include "solve/settle.h"

/* Improves `solution` in place; only its certificate can tell how far.  Windows that are solved
 * side by side count as the slowest of them in `steps`.  The ending is that of a window that was
 * stalled or costly, or else settled. */
enum tvseg_ending tvseg_settle_in_windows(const struct tvseg_problem *problem,
                                          const struct tvseg_settle_limits *limits,
                                          struct tvseg_solution *solution, size_t *steps);

#endif
