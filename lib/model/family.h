/* A likelihood family: all that solvers, searches and tools know of one.
 *
 * θ is a vector of d numbers whose Euclidean norm is the penalty's.  f is the weighted negative
 * log-likelihood of a block, which is a run of rows that share one θ. */
#ifndef TVSEG_MODEL_FAMILY_H
#define TVSEG_MODEL_FAMILY_H

#include "model/design.h"
#include "model/distribution.h"

struct tvseg_block {
    const struct tvseg_design *design;
    size_t start, end;   /* rows start … end − 1 */
    const double *stats; /* their sufficient statistics, required if stats_size is not 0 */
    double *scratch;     /* scratch_size doubles, for this thread alone */
};

/* θ in a user's terms, but in the design's units.  The caller provides both arrays. */
struct tvseg_law {
    double *coefficients; /* n × m: xᵀ times it is the mean, the log rate or the logits */
    double *covariance;   /* p × p; untouched if the family's spread is fixed */
};

/* How much of the noise's covariance is part of θ. */
enum tvseg_spread { TVSEG_SPREAD_FIXED, TVSEG_SPREAD_DIAGONAL, TVSEG_SPREAD_FULL };

/* Where a heavy-tailed loss bends, in noise scales: Huber's choice, 95 % as efficient as least
 * squares on Gaussian noise. */
#define TVSEG_HUBER_BEND 1.345

struct tvseg_family {
    const char *name;
    const struct tvseg_distribution *distribution;
    enum tvseg_spread spread;
    const struct tvseg_family *uncorrelated; /* what stands in for a full spread, on few rows */
    bool heavy_tailed;                       /* spikes are noise, and say nothing of a segment */
    bool least_squares;                      /* f is ½‖y − Bᵀx‖², and θ is B */
    /* Optional: finds the p numbers that the loss needs as the design's noise_scale. */
    void (*measure_noise)(const struct tvseg_design *design, double *scales);

    size_t (*dimension)(const struct tvseg_design *design);
    size_t (*scratch_size)(const struct tvseg_design *design);
    /* The fewest rows that determine θ. */
    size_t (*min_length)(const struct tvseg_design *design);

    /* Sufficient statistics are sums over rows, so blocks merge by adding them.  The size is 0
     * if this design has none; the functions below then read the rows. */
    size_t (*stats_size)(const struct tvseg_design *design);
    /* Adds rows start … end − 1 to `stats`. */
    void (*accumulate)(const struct tvseg_design *design, size_t start, size_t end, double *stats);

    /* f(θ); INFINITY outside the domain. */
    double (*loss)(const struct tvseg_block *block, const double *theta);
    void (*gradient)(const struct tvseg_block *block, const double *theta, double *gradient);
    /* d × d, both triangles. */
    void (*hessian)(const struct tvseg_block *block, const double *theta, double *hessian);
    /* Optional, both or neither: the Hessian's diagonal, and its product with a direction, where
     * they take far fewer than d² steps.  With them a large d needs no d × d matrix. */
    void (*hessian_diagonal)(const struct tvseg_block *block, const double *theta,
                             double *diagonal);
    void (*hessian_product)(const struct tvseg_block *block, const double *theta,
                            const double *direction, double *product);
    /* Optional, where the Hessian is the form of numeric/kronecker.h: its factors M and Σ. */
    void (*hessian_factors)(const struct tvseg_block *block, const double *theta, double *moments,
                            double *covariance);
    /* ∇f_t(θ) of each row, (end − start) × d.  It doesn't read block->stats. */
    void (*row_gradients)(const struct tvseg_block *block, const double *theta, double *gradients);

    /* The block's own estimate, and f there.  Both are finite for any block, however short,
     * constant or empty: where the minimum is at infinity, half a pseudo-count or a tiny ridge
     * holds θ back. */
    double (*estimate)(const struct tvseg_block *block, double *theta);
    /* Required where there are statistics: the infimum of f, with no pseudo-count, from them alone.
     * A search calls it millions of times. */
    double (*least_loss)(const struct tvseg_block *block);

    /* Uses only the block's design and scratch. */
    void (*to_law)(const struct tvseg_block *block, const double *theta, struct tvseg_law *law);

    /* Optional: see tvseg_working_weight, which is the implied variance where this is NULL. */
    double (*working_weight)(const struct tvseg_design *design, const double *means, size_t j,
                             double *residual);

    /* Optional: θ ← argmin f(θ) + (ρ/2)‖θ − target‖² for a block of one row, without its stats,
     * starting from `theta`.  Where it is NULL, ADMM runs Newton's method on the above. */
    void (*prox)(const struct tvseg_block *block, double rho, const double *target, double *theta);
};

/* For iteratively reweighted least squares.  About the predictor η₀ that gave a row its `means`,
 * the loss of output j is taken to be ½w(η − η₀)² − g(η − η₀), before the row's own weight.
 * Returns w, and turns `*residual` from observed − mean into g.  The working residual is g/w. */
static inline double tvseg_working_weight(const struct tvseg_family *family,
                                          const struct tvseg_design *design, const double *means,
                                          size_t j, double *residual)
{
    return family->working_weight ? family->working_weight(design, means, j, residual)
                                  : family->distribution->variance(means, j);
}

/* A row for each family. */
#define TVSEG_EACH_FAMILY(ROW)                                                                     \
    ROW(tvseg_gaussian)                                                                            \
    ROW(tvseg_diagonal)                                                                            \
    ROW(tvseg_lsq)                                                                                 \
    ROW(tvseg_softmax)                                                                             \
    ROW(tvseg_poisson)                                                                             \
    ROW(tvseg_robust)                                                                              \
    ROW(tvseg_vonmises)

#define TVSEG_DECLARE_FAMILY(record) extern const struct tvseg_family record;
TVSEG_EACH_FAMILY(TVSEG_DECLARE_FAMILY)

/* Every family, the default first; ends with NULL. */
extern const struct tvseg_family *const tvseg_families[];

/* Their names, likewise. */
const char *const *tvseg_family_names(void);

/* NULL if there is none of that name. */
const struct tvseg_family *tvseg_family_find(const char *name);

#endif
