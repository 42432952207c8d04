#include "solve/bounded.h"

#include <stdlib.h>

#include "base/memory.h"
#include "model/block.h"
#include "model/squares.h"
#include "numeric/dense.h"
#include "solve/solution.h"

/* A fitted variance within this factor of the estimate's own ridge is 0 for all that sums of
 * squares can tell. */
static const double VANISHING_VARIANCE = 10;

struct response_moments {
    double mean, mean_square;
};

static struct response_moments moments_of(const struct tvseg_design *design, size_t response)
{
    double count = 0, sum = 0, squares = 0;
    for (size_t row = 0; row < design->rows; row++) {
        double y = tvseg_design_y(design, row)[response], weight = tvseg_design_weight(design, row);
        if (!isnan(y)) {
            count += weight;
            sum += weight * y;
            squares += weight * y * y;
        }
    }
    return count > 0 ? (struct response_moments){sum / count, squares / count}
                     : (struct response_moments){0};
}

/* `variance` is what is left of this response's variance, given the regressors and the earlier
 * responses.  A short segment's variance falls to about λ, so λ too must be above the rounding of
 * the sums of squares. */
static bool check_variance(const struct tvseg_problem *problem, size_t response, double variance,
                           struct tvseg_error *error)
{
    struct response_moments moments = moments_of(problem->design, response);
    double narrowest = problem->lambda + tvseg_variance_floor(problem->design, response);
    double least = VANISHING_VARIANCE * tvseg_variance_ridge(moments.mean_square);
    if (!isfinite(moments.mean_square))
        return TVSEG_FAIL(error, "the squares of response %zu overflow; leave out --no-standardize",
                          response + 1);
    if (variance > least && problem->lambda > 0 && narrowest <= least)
        return TVSEG_FAIL(error,
                          "lambda is too small beside the square of response %zu; use a larger "
                          "one, and standardised data",
                          response + 1);
    if (variance > least)
        return true;
    if (moments.mean_square - moments.mean * moments.mean <= least)
        return TVSEG_FAIL(error,
                          "response %zu varies too little beside its level for its variance to be "
                          "fitted; leave out --no-standardize",
                          response + 1);
    return TVSEG_FAIL(error,
                      "response %zu is an exact linear function of the %s, so the problem is "
                      "unbounded; use -m lsq, or fewer columns",
                      response + 1, response > 0 ? "other columns" : "regressors");
}

static bool check_variances(const struct tvseg_problem *problem, struct tvseg_error *error)
{
    const struct tvseg_design *design = problem->design;
    size_t p = design->responses;
    struct tvseg_solution whole = {0};
    struct tvseg_block block = tvseg_block_create(problem->family, design);
    struct tvseg_law law = {tvseg_alloc(design->regressors * p, sizeof(double)),
                            tvseg_alloc(p * p, sizeof(double))};
    tvseg_solution_start(problem, &whole);
    problem->family->to_law(&block, whole.theta, &law);
    bool factored =
        problem->family->spread == TVSEG_SPREAD_FULL && tvseg_cholesky(p, law.covariance);
    bool bounded = true;
    for (size_t j = 0; j < p && bounded; j++) {
        double entry = law.covariance[j * p + j];
        bounded = check_variance(problem, j, factored ? entry * entry : entry, error);
    }
    free(law.coefficients);
    free(law.covariance);
    tvseg_block_free(&block);
    tvseg_solution_free(&whole);
    return bounded;
}

static bool fits_rows_alone(const struct tvseg_problem *problem)
{
    return problem->lambda == 0 && problem->trace_norm == 0 && problem->tie_count == 0;
}

bool tvseg_check_bounded(const struct tvseg_problem *problem, struct tvseg_error *error)
{
    const struct tvseg_design *design = problem->design;
    if (problem->family->spread == TVSEG_SPREAD_FIXED)
        return true;
    for (size_t j = 0; j < design->responses && design->regressors > 0 && fits_rows_alone(problem);
         j++)
        if (tvseg_variance_floor(design, j) == 0)
            return TVSEG_FAIL(error,
                              "at lambda 0 every row is fitted alone and has no variance, so the "
                              "problem is unbounded; use a positive lambda, or -m lsq");
    return check_variances(problem, error);
}
