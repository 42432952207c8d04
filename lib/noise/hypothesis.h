/* One account of a series: its changes, its noise, and the prices that go with them. */
#ifndef TVSEG_NOISE_HYPOTHESIS_H
#define TVSEG_NOISE_HYPOTHESIS_H

#include "model/partition.h"
#include "noise/signal.h"
#include "search/stretch.h"

/* What is known of a column beyond the noise that its cost goes by. */
struct tvseg_column_state {
    struct tvseg_noise measured; /* before any allowance for drift */
    double leftover;             /* the mean square of its residuals */
    double alternation;    /* −φ, if that is positive: the cost then takes the noise as white */
    double typical;        /* the geometric mean of its segments' variances, by rows */
    double sloped, spread; /* the shares of segments with a slope, or a variance, of their own */

    /* See drift.h.  `unjumped` is the gradual variance and the leftover that it was found beside.
     */
    double distrust, gradual, unjumped, excess;
};

struct tvseg_hypothesis {
    const struct tvseg_signal *signal;
    struct tvseg_noise *noise; /* for each column */
    struct tvseg_column_state *columns;
    struct tvseg_partition partition;
    double price;                   /* of a change */
    double typical_length, brevity; /* a shorter segment costs up to so much more */
    double misfit;                  /* from 0 to 1: how far the excess is believed; see drift.h */
    bool white;                     /* it holds that φ is 0 */
    bool drifts;                    /* its noise has been raised for drift */
};

/* No change, and white noise as large as the steps from row to row suggest.  It has no prices. */
struct tvseg_hypothesis tvseg_hypothesis_create(const struct tvseg_signal *signal);
struct tvseg_hypothesis tvseg_hypothesis_copy(const struct tvseg_hypothesis *hypothesis);
void tvseg_hypothesis_free(struct tvseg_hypothesis *hypothesis);

/* The signal's sums, with the hypothesis's losses for as long as it stays where it is. */
static inline struct tvseg_sums tvseg_hypothesis_sums(const struct tvseg_hypothesis *hypothesis)
{
    struct tvseg_sums sums = hypothesis->signal->sums;
    sums.cost.context = hypothesis;
    return sums;
}

static inline struct tvseg_goal tvseg_hypothesis_goal(const struct tvseg_hypothesis *hypothesis)
{
    return (struct tvseg_goal){.price = hypothesis->price,
                               .min_length = hypothesis->signal->min_length};
}

/* Makes a move all along its partition, and returns by how many the segments rose or fell. */
size_t tvseg_hypothesis_move(struct tvseg_hypothesis *hypothesis, tvseg_move *move);

/* Fits rows start … end − 1 under the hypothesis's noise. */
void tvseg_segment_fit(const struct tvseg_hypothesis *hypothesis, size_t start, size_t end,
                       struct tvseg_segment_fit *fit);

/* The same for the span of two fits in a row, from their statistics. */
void tvseg_segment_fit_both(const struct tvseg_hypothesis *hypothesis, struct tvseg_span span,
                            const struct tvseg_segment_fit *a, const struct tvseg_segment_fit *b,
                            struct tvseg_segment_fit *fit);

/* Builds the signal's sums, or builds them again after its rows have changed. */
void tvseg_signal_summarise(struct tvseg_signal *signal);

#endif
