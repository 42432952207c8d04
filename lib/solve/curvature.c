#include "solve/curvature.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "numeric/dense.h"
#include "solve/conjugate.h"
#include "solve/eliminate.h"

/* Up to about these dimensions elimination is the faster, by measurement.  The second is for
 * diagonal Hessians, where the preconditioner is exact. */
enum { LARGEST_ELIMINATED = 64, LARGEST_ELIMINATED_DIAGONAL = 16 };

/* The vectors that conjugate gradients keep for each segment, with their preconditioner's. */
enum { ITERATIVE_VECTORS = 18 };

/* Segments can differ too much for any one basis, as short ones do after reweighting.  Elimination
 * costs about this many products and this many more for each dimension, and takes over from a
 * solve that needs more, if its matrices fit in a gigabyte. */
static const double ELIMINATION_PRODUCTS = 20, ELIMINATION_PRODUCTS_PER_DIMENSION = 0.15;
enum { MOST_ELIMINATION_DOUBLES = 1 << 27 };

static double *room(struct tvseg_doubles *array, size_t count)
{
    array->values = tvseg_grow(array->values, &array->capacity, count, sizeof(double));
    return array->values;
}

static bool is_large(const struct tvseg_problem *problem, size_t dimension)
{
    bool diagonal = problem->family->spread == TVSEG_SPREAD_FIXED &&
                    problem->design->regressors == 1 && problem->design->classes == 0;
    return dimension > (diagonal ? LARGEST_ELIMINATED_DIAGONAL : LARGEST_ELIMINATED);
}

/* For each segment the preconditioner takes K²/6 + Kd multiplications, and elimination 2d³. */
static bool iteration_is_cheaper(const struct tvseg_chain *chain)
{
    double d = (double)chain->dimension, segments = (double)chain->count;
    return is_large(chain->problem, chain->dimension) &&
           segments * (segments / 6 + d) < 2 * d * d * d;
}

/* Bands take about 5m³ multiplications to factor, and spare some 30 products of 3m²p² each. */
static bool suits_bands(const struct tvseg_problem *problem)
{
    size_t p = problem->design->responses, m = p + problem->design->regressors;
    return problem->family->hessian_factors && m < 18 * p * p;
}

static bool is_affordable(const struct tvseg_chain *chain)
{
    return 2 * chain->count * chain->dimension * chain->dimension <= MOST_ELIMINATION_DOUBLES;
}

size_t tvseg_curvature_footprint(const struct tvseg_problem *problem)
{
    size_t d = problem->family->dimension(problem->design);
    if (!is_large(problem, d))
        return d * (d + 2) + tvseg_eliminate_work_size(d, 1);
    if (suits_bands(problem))
        return d * ITERATIVE_VECTORS + tvseg_bands_footprint(problem->design);
    return d * (ITERATIVE_VECTORS + (problem->family->hessian_product ? 0 : d));
}

static double ridge_of(const struct tvseg_chain *chain, size_t k, double diagonal)
{
    double ends =
        (k == 0 ? chain->entry.stiffness : 0) + (k + 1 == chain->count ? chain->exit.stiffness : 0);
    return ends + (TVSEG_LEAST_DAMPING + chain->states[k].damping) * (diagonal > 0 ? diagonal : 1);
}

static void store_hessian(void *context, const struct tvseg_block *block, size_t k)
{
    const struct tvseg_curvature *curvature = context;
    const struct tvseg_chain *chain = curvature->chain;
    size_t d = chain->dimension;
    double *hessian = curvature->hessians.values + k * d * d;
    chain->problem->family->hessian(block, tvseg_chain_theta(chain, k), hessian);
    for (size_t i = 0; i < d; i++) {
        double diagonal = curvature->diagonal.values[k * d + i] = hessian[i * d + i];
        hessian[i * d + i] += ridge_of(chain, k, diagonal);
    }
}

static void take_diagonal(void *context, const struct tvseg_block *block, size_t k)
{
    const struct tvseg_curvature *curvature = context;
    const struct tvseg_chain *chain = curvature->chain;
    chain->problem->family->hessian_diagonal(block, tvseg_chain_theta(chain, k),
                                             curvature->diagonal.values + k * chain->dimension);
}

void tvseg_curvature_update(struct tvseg_curvature *curvature, const struct tvseg_chain *chain)
{
    size_t d = chain->dimension, count = chain->count;
    curvature->chain = chain;
    curvature->iterative =
        iteration_is_cheaper(chain) && !(curvature->uneven && is_affordable(chain));
    bool banded = curvature->iterative && suits_bands(chain->problem);
    curvature->stored = !curvature->iterative || !chain->problem->family->hessian_product;
    double *diagonal = room(&curvature->diagonal, count * d);
    if (curvature->stored)
        room(&curvature->hessians, count * d * d);
    if (banded)
        tvseg_bands_update(&curvature->bands, chain, diagonal);
    else
        tvseg_chain_for_each(chain, chain->stats_size == 0,
                             curvature->stored ? store_hessian : take_diagonal, curvature);
    if (!curvature->iterative)
        return;
    if (!banded)
        tvseg_basis_renew_if_due(&curvature->basis, chain);
    double *ridge = room(&curvature->ridge, count * d);
    for (size_t k = 0; k < count; k++)
        for (size_t i = k * d; i < (k + 1) * d; i++)
            ridge[i] = ridge_of(chain, k, diagonal[i]);
}

static void apply_hessians(void *context, const double *directions, double *products)
{
    const struct tvseg_curvature *curvature = context;
    const struct tvseg_chain *chain = curvature->chain;
    size_t d = chain->dimension;
    for (size_t k = 0; k < chain->count; k++, directions += d, products += d) {
        if (curvature->stored) {
            tvseg_multiply(TVSEG_A_B, d, 1, d, curvature->hessians.values + k * d * d, directions,
                           products);
            continue;
        }
        struct tvseg_block block = tvseg_chain_block(chain, k);
        chain->problem->family->hessian_product(&block, tvseg_chain_theta(chain, k), directions,
                                                products);
        for (size_t i = 0; i < d; i++)
            products[i] += curvature->ridge.values[k * d + i] * directions[i];
    }
}

static bool factor_separable(void *context, const double *axis, const double *compliance)
{
    struct tvseg_curvature *curvature = context;
    const struct tvseg_chain *chain = curvature->chain;
    tvseg_pool_free(&curvature->pool);
    double *guess = tvseg_pool_doubles(&curvature->pool, chain->count * chain->dimension);
    tvseg_basis_guess(&curvature->basis, chain, curvature->diagonal.values, curvature->ridge.values,
                      guess);
    return tvseg_separable_factor(&curvature->separable, chain->dimension, chain->count, guess,
                                  axis, compliance, &curvature->pool);
}

static void solve_separable(void *context, const double *slope, const double *offset, double *step,
                            double *forces)
{
    const struct tvseg_separable *system = &((struct tvseg_curvature *)context)->separable;
    tvseg_separable_solve(system, slope, offset, step);
    memcpy(forces, system->multipliers, (system->count - 1) * system->dimension * sizeof *forces);
}

/* In products.  One in a basis takes 3m²p² multiplications, and one in bands about 12m²p. */
static double cost_of_elimination(const struct tvseg_problem *problem, size_t dimension)
{
    double p = (double)problem->design->responses;
    return ELIMINATION_PRODUCTS + ELIMINATION_PRODUCTS_PER_DIMENSION * (double)dimension *
                                      (suits_bands(problem) ? fmax(p / 4, 1) : 1);
}

static bool iterate(struct tvseg_curvature *curvature, const struct tvseg_quadratic *model)
{
    const struct tvseg_chain *chain = curvature->chain;
    bool banded = suits_bands(chain->problem);
    struct tvseg_hessian_operator hessians = {apply_hessians, factor_separable, solve_separable,
                                              curvature, curvature->basis.vectors};
    if (banded)
        hessians = tvseg_bands_operator(&curvature->bands, curvature->ridge.values);
    size_t work_size = TVSEG_CONJUGATE_VECTORS * (model->count + 1) * model->dimension;
    size_t products =
        tvseg_conjugate_gradients(model, &hessians, room(&curvature->work, work_size));
    curvature->uneven |= (banded || curvature->basis.vectors) &&
                         (double)products > cost_of_elimination(chain->problem, model->dimension);
    tvseg_basis_charge(&curvature->basis, chain, products);
    return products > 0;
}

bool tvseg_curvature_minimise(struct tvseg_curvature *curvature,
                              const struct tvseg_quadratic *model)
{
    if (curvature->iterative)
        return iterate(curvature, model);
    size_t work_size = tvseg_eliminate_work_size(model->dimension, model->count);
    return tvseg_eliminate(model, curvature->hessians.values, room(&curvature->work, work_size));
}

void tvseg_curvature_free(struct tvseg_curvature *curvature)
{
    free(curvature->diagonal.values);
    free(curvature->ridge.values);
    free(curvature->hessians.values);
    free(curvature->work.values);
    tvseg_bands_free(&curvature->bands);
    tvseg_basis_free(&curvature->basis);
    tvseg_pool_free(&curvature->pool);
    *curvature = (struct tvseg_curvature){0};
}
