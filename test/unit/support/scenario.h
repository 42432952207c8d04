/* Seeded series with known changes, for measuring how well they are found. */
#ifndef TVSEG_TEST_SCENARIO_H
#define TVSEG_TEST_SCENARIO_H

#include "base/memory.h"
#include "model/family.h"
#include "model/partition.h"

enum scenario_noise {
    NOISE_OWN,      /* the family's */
    NOISE_STUDENT,  /* t with 4 degrees of freedom */
    NOISE_SKEWED,   /* exponential */
    NOISE_OUTLIERS, /* one row in 20 is 20 σ out */
    NOISE_ROUNDED,  /* to whole σ */
    NOISE_UNEVEN,   /* three times wider in the last third of the rows */
    NOISE_CLUMPED,  /* negative binomial counts, of shape 2 */
};

/* What differs in every other segment, by `size`. */
enum scenario_change {
    CHANGE_LEVEL,       /* in σ, or in the log rate, or in the first class's logit */
    CHANGE_SLOPE,       /* the same for the coefficient of each predictor */
    CHANGE_SPREAD,      /* σ is multiplied */
    CHANGE_CORRELATION, /* of the second response with the first: from −size to size */
    CHANGE_RHYTHM,      /* the correlation at the last lag: the same, at a constant spread */
};

/* Zeroed members mean one response of white noise, with an intercept and no change. */
struct scenario {
    const char *name;
    const struct tvseg_family *family;
    size_t rows, responses, classes;
    size_t predictors, lags; /* regressors: Gaussian ones, or the past of a single real response */
    enum scenario_noise noise;
    double serial, shared; /* correlation with the row before, and between responses */
    double rate;           /* of counts */
    size_t changes;        /* evenly spaced */
    size_t changed;        /* responses that change; 0 for all */
    enum scenario_change change;
    double size;
};

struct tvseg_design scenario_draw(struct tvseg_pool *pool, const struct scenario *scenario);

/* The first row after change number `change`, from 1. */
size_t scenario_change_row(const struct scenario *scenario, size_t change);

/* The segments of that stated model. */
struct tvseg_partition scenario_detect(const struct tvseg_family *family,
                                       const struct tvseg_design *design, size_t min_length);

/* The share of runs in which that finds just the scenario's changes, each within a
 * tenth of a segment. */
double scenario_success(const struct scenario *scenario, size_t runs);

/* Shares of the changes in the best cuts into so many segments, over several runs. */
struct scenario_evidence {
    double below[2];      /* p-values under 0.05 and 0.01 */
    double row_covered;   /* intervals that hold the true change */
    double shift_covered; /* first outputs' shifts within 1.96 standard errors of `shift` */
};

struct scenario_evidence scenario_weigh(const struct scenario *scenario, size_t segments,
                                        double shift, size_t runs);

#endif
