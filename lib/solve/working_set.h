/* Solves the problem on one chain, by turns of Newton's steps and scans for new jumps. */
#ifndef TVSEG_SOLVE_WORKING_SET_H
#define TVSEG_SOLVE_WORKING_SET_H

#include "solve/chain.h"

/* A chain of up to this many segments stays in cache, and none of its steps takes long. */
enum { TVSEG_SHORT_CHAIN = 1024 };

struct tvseg_chain_limits {
    double violation; /* to get below, in the units of g */
    size_t steps, segments;
    double work; /* for each row, the segments of all the linear systems together */
    /* A long chain stalls rather than take quadratic time to close its jumps. */
    bool avoids_cascades;
};

enum tvseg_stop {
    TVSEG_STOP_CONVERGED,     /* within the limit on the violation, or within the rounding of g */
    TVSEG_STOP_SEGMENT_LIMIT, /* too many segments; their θ are near their best */
    TVSEG_STOP_STEP_LIMIT,    /* out of steps */
    TVSEG_STOP_STALLED,       /* steps no longer help */
    TVSEG_STOP_WORK_LIMIT     /* past the limit on work */
};

struct tvseg_chain_result {
    enum tvseg_stop stop;
    size_t steps;
    double violation; /* the certificate's worst, if converged */
};

struct tvseg_chain_result tvseg_working_set_solve(struct tvseg_chain *chain,
                                                  const struct tvseg_chain_limits *limits);

#endif
