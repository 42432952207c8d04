/* One account of a series: its changes, its noise, and the prices that go with them. */
#ifndef TVSEG_NOISE_HYPOTHESIS_H
#define TVSEG_NOISE_HYPOTHESIS_H

#include "model/partition.h"
#include "noise/signal.h"
#include "search/stretch.h"

/* What is known of a column, apart from the noise that its cost uses. */
struct tvseg_column_state {
    struct tvseg_noise measured; /* before any allowance for drift */
    double leftover;             /* the mean square of its residuals */
    double alternation;    /* −φ, if that is positive: the cost then takes the noise as white */
    double typical;        /* the geometric mean of its segments' variances, by rows */
    double sloped, spread; /* the shares of segments with a slope, or a variance, of their own */

    /* The signs of drift; see drift.h.  `unjumped` is all the variance that clear jumps don't
     * explain: gradual + leftover, when drift was first measured. */
    double distrust, gradual, unjumped, excess;
};

struct tvseg_hypothesis {
    const struct tvseg_signal *signal;
    struct tvseg_noise *noise; /* for each column */
    struct tvseg_column_state *columns;
    struct tvseg_partition partition;
    double price;                   /* of a change */
    double typical_length, brevity; /* a shorter segment costs up to `brevity` more */
    double misfit;                  /* the weight of the excess, from 0 to 1; see drift.h */
    bool white;                     /* φ is fixed at 0 */
    bool drifts;                    /* its noise has been raised for drift */
};

/* A hypothesis with no change, and white noise estimated from the differences between rows.  Its
 * prices are not set yet. */
struct tvseg_hypothesis tvseg_hypothesis_create(const struct tvseg_signal *signal);
struct tvseg_hypothesis tvseg_hypothesis_copy(const struct tvseg_hypothesis *hypothesis);
void tvseg_hypothesis_free(struct tvseg_hypothesis *hypothesis);

/* The signal's sums, with losses under this hypothesis.  They point to it, so it must not move. */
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

/* Applies a move to the whole partition.  Returns by how much the number of segments changed. */
size_t tvseg_hypothesis_move(struct tvseg_hypothesis *hypothesis, tvseg_move *move);

/* Fits rows start … end − 1 under the hypothesis's noise. */
void tvseg_segment_fit(const struct tvseg_hypothesis *hypothesis, size_t start, size_t end,
                       struct tvseg_segment_fit *fit);

/* Fits the span of two adjacent fits, by joining their statistics. */
void tvseg_segment_fit_both(const struct tvseg_hypothesis *hypothesis, struct tvseg_span span,
                            const struct tvseg_segment_fit *a, const struct tvseg_segment_fit *b,
                            struct tvseg_segment_fit *fit);

/* Builds the signal's sums, or builds them again after its rows have changed. */
void tvseg_signal_summarise(struct tvseg_signal *signal);

#endif
