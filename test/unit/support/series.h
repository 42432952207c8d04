/* Seeded series for any family, as designs. */
#ifndef TVSEG_TEST_SERIES_H
#define TVSEG_TEST_SERIES_H

#include "base/memory.h"
#include "model/family.h"

enum series_shape {
    SERIES_STEPS, /* level and spread change every `period` rows */
    SERIES_WALK,  /* the level takes a random step in every row */
    SERIES_RAMP,
    SERIES_SQUARE, /* two levels in turn */
    SERIES_SHAPES
};

struct series_recipe {
    size_t rows, responses, regressors; /* the first regressor is the intercept */
    enum series_shape shape;
    size_t period;
    double noise;
    double missing; /* the share of values */
    double spikes;  /* the share of rows */
    bool weighted, rounded;
};

/* Real responses are standardised.  Classes are three, and take one response. */
struct tvseg_design series_draw(struct tvseg_pool *pool, const struct tvseg_family *family,
                                const struct series_recipe *recipe);

/* A recipe with every part drawn at random. */
struct series_recipe series_random_recipe(size_t most_rows);

/* The same rows, last first. */
struct tvseg_design series_reverse(struct tvseg_pool *pool, const struct tvseg_design *design);

#endif
