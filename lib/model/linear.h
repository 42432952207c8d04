/* What the families share whose θ is an n × m matrix W, and whose loss sees it only through the
 * predictors η = Wᵀx.  Such a family states its loss in η, and the chain rule is done here. */
#ifndef TVSEG_MODEL_LINEAR_H
#define TVSEG_MODEL_LINEAR_H

#include "model/family.h"

/* Some rows' predictors, and room for the derivatives of their weighted losses. */
struct tvseg_predictors {
    size_t start, end;
    const double *eta; /* m for each row, `stride` apart */
    size_t stride;     /* 0 if the rows share one η */
    double *slope;     /* ∂f/∂η, m for each row; 0 where the response is missing */
    double *curvature; /* c, the same */
    double *coupling;  /* s, the same; only if outputs are coupled */
};

struct tvseg_link {
    /* The rows' loss; fills in their derivatives. */
    double (*rows)(const struct tvseg_design *design, const struct tvseg_predictors *at);
    /* The same for a block's sufficient statistics, as one row.  NULL if there never are any. */
    double (*pooled)(const struct tvseg_design *design, const double *stats,
                     const struct tvseg_predictors *at);
    /* ∂²f/∂η² is diag(c), less ssᵀ/Σc within each group of so many outputs: 0 for no groups, and
     * SIZE_MAX for one of them all. */
    size_t coupled;
    bool coercive; /* every block's loss has a finite minimum, so an estimate needs no ridge */
};

/* These can be members of struct tvseg_family as they stand. */
size_t tvseg_linear_dimension(const struct tvseg_design *design);
size_t tvseg_linear_scratch_size(const struct tvseg_design *design);
size_t tvseg_linear_min_length(const struct tvseg_design *design);
void tvseg_linear_to_law(const struct tvseg_block *block, const double *theta,
                         struct tvseg_law *law);

/* These need a link first: see TVSEG_LINEAR_FUNCTIONS. */
double tvseg_linear_loss(const struct tvseg_link *link, const struct tvseg_block *block,
                         const double *theta);
void tvseg_linear_gradient(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient);
void tvseg_linear_hessian(const struct tvseg_link *link, const struct tvseg_block *block,
                          const double *theta, double *hessian);
void tvseg_linear_hessian_diagonal(const struct tvseg_link *link, const struct tvseg_block *block,
                                   const double *theta, double *diagonal);
void tvseg_linear_hessian_product(const struct tvseg_link *link, const struct tvseg_block *block,
                                  const double *theta, const double *direction, double *product);
void tvseg_linear_row_gradients(const struct tvseg_link *link, const struct tvseg_block *block,
                                const double *theta, double *gradients);
void tvseg_linear_prox(const struct tvseg_link *link, const struct tvseg_block *block, double rho,
                       const double *target, double *theta);

/* The loss, the Hessian's lower triangle and, unless it is NULL, the gradient, in one walk. */
double tvseg_linear_expand(const struct tvseg_link *link, const struct tvseg_block *block,
                           const double *theta, double *gradient, double *hessian);

/* The family's estimate, given `level`, which sets the m intercepts that are best with no other
 * regressor from the statistics that family->accumulate gathers, `stats_size` of them. */
double tvseg_linear_estimate(const struct tvseg_family *family, const struct tvseg_link *link,
                             const struct tvseg_block *block, size_t stats_size,
                             void (*level)(size_t outputs, const double *stats, double *eta),
                             double *theta);

/* A family's file calls this with the members of its link, and lists TVSEG_LINEAR_MEMBERS in its
 * record. */
#define TVSEG_LINEAR_FUNCTIONS(...)                                                                \
    static const struct tvseg_link LINK = {__VA_ARGS__};                                           \
    static double loss(const struct tvseg_block *block, const double *theta)                       \
    {                                                                                              \
        return tvseg_linear_loss(&LINK, block, theta);                                             \
    }                                                                                              \
    static void gradient(const struct tvseg_block *block, const double *theta, double *out)        \
    {                                                                                              \
        tvseg_linear_gradient(&LINK, block, theta, out);                                           \
    }                                                                                              \
    static void hessian(const struct tvseg_block *block, const double *theta, double *out)         \
    {                                                                                              \
        tvseg_linear_hessian(&LINK, block, theta, out);                                            \
    }                                                                                              \
    static void hessian_diagonal(const struct tvseg_block *block, const double *theta,             \
                                 double *out)                                                      \
    {                                                                                              \
        tvseg_linear_hessian_diagonal(&LINK, block, theta, out);                                   \
    }                                                                                              \
    static void hessian_product(const struct tvseg_block *block, const double *theta,              \
                                const double *direction, double *out)                              \
    {                                                                                              \
        tvseg_linear_hessian_product(&LINK, block, theta, direction, out);                         \
    }                                                                                              \
    static void row_gradients(const struct tvseg_block *block, const double *theta, double *out)   \
    {                                                                                              \
        tvseg_linear_row_gradients(&LINK, block, theta, out);                                      \
    }                                                                                              \
    static void prox(const struct tvseg_block *block, double rho, const double *target,            \
                     double *theta)                                                                \
    {                                                                                              \
        tvseg_linear_prox(&LINK, block, rho, target, theta);                                       \
    }

#define TVSEG_LINEAR_MEMBERS                                                                       \
    .dimension = tvseg_linear_dimension, .scratch_size = tvseg_linear_scratch_size, .loss = loss,  \
    .gradient = gradient, .hessian = hessian, .hessian_diagonal = hessian_diagonal,                \
    .hessian_product = hessian_product, .row_gradients = row_gradients,                            \
    .to_law = tvseg_linear_to_law, .prox = prox

#endif
