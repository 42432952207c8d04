/* Solves the problem on one chain, by turns of Newton's steps and scans for new jumps. */
#ifndef TVSEG_SOLVE_SETTLE_H
#define TVSEG_SOLVE_SETTLE_H

#include "solve/chain.h"

/* A chain of up to this many segments stays in cache, and none of its steps takes long. */
enum { TVSEG_CROWD = 1024 };

struct tvseg_settle_limits {
    double violation; /* to get below, in the units of g */
    size_t steps, segments;
    double effort;  /* for each row, the segments of all the linear systems together */
    bool impatient; /* a long chain stalls rather than take quadratic time to close its jumps */
};

enum tvseg_ending {
    TVSEG_ENDING_SETTLED, /* within the limit on the violation, or within the rounding of g */
    TVSEG_ENDING_CROWDED, /* too many segments; their θ are near their best */
    TVSEG_ENDING_TIRED,   /* out of steps */
    TVSEG_ENDING_STALLED, /* steps no longer help */
    TVSEG_ENDING_COSTLY   /* past the limit on effort */
};

struct tvseg_settling {
    enum tvseg_ending ending;
    size_t steps;
    double violation; /* the certificate's worst, if settled */
};

struct tvseg_settling tvseg_settle(struct tvseg_chain *chain,
                                   const struct tvseg_settle_limits *limits);

#endif
