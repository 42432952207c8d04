#ifndef TVSEG_BASE_CLOCK_H
#define TVSEG_BASE_CLOCK_H

#include <time.h>

/* Seconds since some fixed moment, for measuring how long things take. */
static inline double tvseg_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
