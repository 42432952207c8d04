/* How long a visit to a state lasts.
 *
 * A visit takes one of two routes.  A route is a row of phases, each of geometric length, so its
 * length d is negative binomial: with r phases and mean m, and a = r/m,
 *
 *     P(d) = C(d − 1, r − 1) aʳ (1 − a)ᵈ⁻ʳ,   with variance m(m/r − 1).
 *
 * Many phases give regular visits, and two routes with unlike means a mix of short and long ones.
 * Yet the phases are a Markov chain, so a decoder needs no memory of when a visit began. */
#ifndef TVSEG_MARKOV_DURATION_H
#define TVSEG_MARKOV_DURATION_H

#include <stdbool.h>
#include <stddef.h>

enum { TVSEG_ROUTES = 2 };

struct tvseg_route {
    double share; /* of the visits */
    double mean;  /* in rows; no less than `phases` */
    size_t phases;
};

static inline double tvseg_duration_mean(const struct tvseg_route routes[TVSEG_ROUTES])
{
    return routes[0].share * routes[0].mean + routes[1].share * routes[1].mean;
}

struct tvseg_duration {
    size_t rows;
    bool censored; /* by an end of its series or of its labels, so it lasted at least that long */
};

/* Fits the routes to one or more visits.  The second route is geometric and always keeps a share,
 * so that no length is impossible. */
void tvseg_duration_fit(const struct tvseg_duration *durations, size_t count,
                        struct tvseg_route routes[TVSEG_ROUTES]);

#endif
