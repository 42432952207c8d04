/* How a row's responses are distributed, given the m predictors η = Wᵀx.  Families that differ only
 * in their loss or their parameters share one. */
#ifndef TVSEG_MODEL_DISTRIBUTION_H
#define TVSEG_MODEL_DISTRIBUTION_H

#include <stdbool.h>
#include <stddef.h>

struct tvseg_distribution {
    /* y = η + noise, whose variance owes nothing to η.  So responses may be centred and scaled, the
     * link is the identity, and the implied variance is 1. */
    bool additive;

    /* Turns a row's m predictors into the means of its outputs (tvseg_design_observed). */
    void (*inverse_link)(size_t outputs, double exposure, double *values);
    /* The variance of output j that a row's means imply.  It is also dμ/dη. */
    double (*variance)(const double *means, size_t j);
};

extern const struct tvseg_distribution tvseg_normal;

#endif
