/* Which key each segment and each true label is drawn in, so that a right answer looks the same as
 * the truth.
 *
 * State s has key s − 1.  A label takes the key of the state with the same name, or, if no names
 * agree, of the state that it matches best.  Where each series has states of its own, it is the
 * other way round: each label has one key throughout, and a state takes that of its label.  A state
 * or label with no match gets a key of its own. */
#ifndef TVSEG_PLOT_COLOURING_H
#define TVSEG_PLOT_COLOURING_H

#include "plot/plot.h"
#include "plot/strip.h"

/* Of the plot's views.  TVSEG_NONE is for an unknown state, and for a label that no view has. */
struct tvseg_colouring {
    const struct tvseg_plot *plot;
    size_t *segments; /* without states, greys in turn */
    size_t *labels;
    bool by_series; /* a state's key differs from series to series */
};

/* The arrays are the pool's. */
struct tvseg_colouring tvseg_colouring_of(const struct tvseg_plot *plot, struct tvseg_pool *pool);

/* The key and name of a segment, and of a run of the truth.  The caller places them. */
struct tvseg_stripe tvseg_stripe_of_segment(const struct tvseg_colouring *colouring,
                                            size_t segment);
struct tvseg_stripe tvseg_stripe_of_run(const struct tvseg_colouring *colouring,
                                        const struct tvseg_runs *runs, size_t run);

#endif
