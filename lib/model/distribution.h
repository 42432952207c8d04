/* How a row's responses are distributed, given the m predictors η = Wᵀx: what the tools need of a
 * family besides its loss.  Families that differ only in their loss or their θ share one. */
#ifndef TVSEG_MODEL_DISTRIBUTION_H
#define TVSEG_MODEL_DISTRIBUTION_H

#include <gsl/gsl_rng.h>

#include "model/design.h"
#include "numeric/circle.h"
#include "table/frame.h"

/* A tail is 0 or at least this: below, log Γ(1/tail) has no digits to spare for a difference. */
#define TVSEG_LEAST_TAIL 1e-9

/* One row's distribution in a generative model.  Its p responses are laid out as a design's. */
struct tvseg_row_law {
    size_t responses, outputs;
    double *predictor; /* m; a density or a draw may spoil it */
    double exposure;
    double tail; /* how much wider it is than the family's own, if it can be */

    /* A density is of these responses alone. */
    const size_t *present;
    size_t present_count;

    /* Additive noise: of the present responses for a density, and of all for a draw. */
    const double *correlation; /* its Cholesky factor; for a density, NULL stands for none */
    const double *scales;      /* for a draw σ, and for a density 1/σ */
    double peak;               /* the log density of a perfect prediction */
    double *scratch;           /* p */
};

struct tvseg_distribution {
    /* What a response's column holds.  A number has one output.  Classes, of which there can be
     * only one column, have an output each. */
    enum tvseg_load load;
    bool circular; /* the numbers are angles, each with two outputs: its cosine and its sine */
    bool exposed;  /* means are in proportion to a row's exposure */
    /* y = η + noise, whose variance owes nothing to η.  So responses may be centred and scaled, the
     * link is the identity, and the implied variance is 1. */
    bool additive;

    /* Turns a row's m predictors into the means of its outputs (tvseg_design_observed). */
    void (*inverse_link)(size_t outputs, double exposure, double *values);
    /* The variance of output j that a row's means imply.  It is also dμ/dη. */
    double (*variance)(const double *means, size_t j);

    /* For numbers: the predictor of an output that has this one value over so much exposure, which
     * then takes no part in the fit.  NaN if it can be fitted like any other. */
    double (*constant_predictor)(double value, double exposure);

    /* Optional, where predictors tell a reader little: the prefixes of the columns that a table has
     * for them, ending with NULL.  Each class, number or angle gets one of each. */
    const char *const *parameters;
    /* Parameter i, from the means of one class, number or angle. */
    double (*parameter)(size_t i, const double *means, struct tvseg_circle circle);

    /* Optional: a mean on the scale where a row's noise is 1, on which segments are clustered. */
    double (*stabilise)(double mean);

    double (*log_density)(const struct tvseg_row_law *law, const double *y);
    void (*draw)(const struct tvseg_row_law *law, gsl_rng *random, double *y);

    /* Optional, unless the noise is additive: the tail, given each row's means. */
    double (*estimate_tail)(const struct tvseg_design *design, const double *means);
    /* Optional: a state learns from a faint copy of all rows too.  This is how many times fainter
     * than usual that must be, given the responses' means and their variances within states. */
    double (*prior_discount)(size_t responses, const double *means, const double *variances);
};

/* The design's responses for each column of the data. */
static inline size_t tvseg_distribution_width(const struct tvseg_distribution *distribution)
{
    return distribution->circular ? TVSEG_COORDINATES : 1;
}

extern const struct tvseg_distribution tvseg_normal;

#endif
