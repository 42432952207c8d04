/* A family's likelihood, made fit to judge changes by on noise that is not quite the family's.
 *
 * Spikes are taken out.  Least squares gets a variance for each response.  Gains are discounted by
 * as much as the residuals are wider, heavier-tailed or more correlated than the family says. */
#ifndef TVSEG_SELECT_JUDGE_H
#define TVSEG_SELECT_JUDGE_H

#include "base/memory.h"
#include "select/likelihood.h"
#include "select/residuals.h"

/* It refers to its own members, so it must stay where it was opened. */
struct tvseg_judge {
    struct tvseg_design design; /* cleaned, with weights of mean 1 */
    struct tvseg_likelihood likelihood;
    struct tvseg_sums sums;
    size_t min_length;
    double parameters; /* that a change frees */
    double rarity;     /* what rare classes add to any cut's gain, beyond half of those */

    struct tvseg_residuals residuals; /* of the last partition heard */
    double *variances;                /* for lsq: of long sums, for each row */
    double *least_variances;          /* for reals: the design's floors */
    double *credits;                  /* for sharp steps in correlated noise, or NULL */
    double discount;                  /* a gain counts for this many times less */
    double freedom;                   /* of the variances; infinite if there are none */
    double serial;         /* the largest lag-1 correlation that is beyond chance, or 0 */
    double spike_kurtosis; /* as in select/spikes.h */
    double persistence;    /* the largest lag-1 correlation of a regressor */
    struct tvseg_pool pool;
};

/* The design has rows, and no empty ones.  `min_length` is 0 for the least that can be judged; with
 * 1, spikes stay.  The first estimate of the noise is a low one, from short runs. */
void tvseg_judge_open(struct tvseg_judge *judge, const struct tvseg_family *family,
                      const struct tvseg_design *design, size_t min_length);
void tvseg_judge_close(struct tvseg_judge *judge);

/* Estimates the noise from the partition's residuals.  This changes the losses in `sums`. */
void tvseg_judge_hear(struct tvseg_judge *judge, const struct tvseg_partition *partition);

/* The price at which a search of so many segments finds a false change in 1 % of series. */
double tvseg_judge_price(const struct tvseg_judge *judge, size_t segments);

/* The rest are for the change that ends segment k of the partition last heard. */

/* How many times wider than the series' the noise on its two sides is, if it plainly is; or 1. */
double tvseg_judge_local_discount(const struct tvseg_judge *judge, size_t k);

/* `gain` is by the losses in `sums`. */
double tvseg_judge_p_value(const struct tvseg_judge *judge, const struct tvseg_partition *partition,
                           size_t k, double gain);

#endif
