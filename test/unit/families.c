/* Every family in the table keeps the promises of model/family.h, so a new one is tested by being
 * listed. */
#include <stdio.h>
#include <string.h>

#include "model/block.h"
#include "model/gaussian_prox.h"
#include "model/prox.h"
#include "numeric/dense.h"
#include "support/check.h"
#include "support/random.h"
#include "support/series.h"

enum { ROWS = 300 }; /* more than one batch of a linear family */

/* Central differences are then good to about 10⁻⁸. */
static const double NUDGE = 1e-6;

struct example {
    const struct tvseg_family *family;
    struct tvseg_design design;
    struct tvseg_block block; /* all the rows */
    size_t dimension;
    double *theta; /* inside the domain, and not the estimate */
    struct tvseg_pool pool;
};

static double *vector(struct example *example)
{
    return tvseg_pool_doubles(&example->pool, example->dimension);
}

static double *copy_of(struct example *example, const double *values)
{
    return memcpy(vector(example), values, example->dimension * sizeof *values);
}

static double *random_vector(struct example *example, double scale)
{
    double *values = vector(example);
    for (size_t i = 0; i < example->dimension; i++)
        values[i] = scale * random_normal();
    return values;
}

static void draw(struct example *example, size_t responses, size_t regressors, bool awkward)
{
    struct series_recipe recipe = {ROWS, responses, regressors, .period = 40, .noise = 1};
    recipe.missing = awkward ? 0.1 : 0;
    recipe.weighted = recipe.rounded = awkward;
    example->design = series_draw(&example->pool, example->family, &recipe);
    if (awkward && example->family->distribution->exposed) {
        double *exposure = tvseg_pool_doubles(&example->pool, ROWS);
        for (size_t row = 0; row < ROWS; row++)
            exposure[row] = exp(random_normal());
        example->design.exposure = exposure;
    }
    example->dimension = example->family->dimension(&example->design);
    example->block = tvseg_block_create(example->family, &example->design);
    tvseg_block_cover(example->family, &example->block, 0, ROWS);
    example->theta = vector(example);
    example->family->estimate(&example->block, example->theta);
    tvseg_add_scaled(example->dimension, 1, random_vector(example, 0.05), example->theta);
}

static void for_each_example(void (*check)(struct example *))
{
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++)
        for (size_t responses = 1; responses <= 3; responses += 2)
            for (size_t regressors = 1; regressors <= 3; regressors += 2)
                for (int awkward = 0; awkward <= 1; awkward++) {
                    struct example example = {.family = *family};
                    draw(&example, responses, regressors, awkward);
                    check(&example);
                    tvseg_block_free(&example.block);
                    tvseg_pool_free(&example.pool);
                }
}

static void check_small(const struct example *example, double error, double tolerance)
{
    if (!CHECK_NEAR(error, 0, tolerance))
        printf("# %s, p = %zu, n = %zu\n", example->family->name, example->design.responses,
               example->design.regressors);
}

static double *gradient_at(struct example *example, const double *theta)
{
    double *gradient = vector(example);
    example->family->gradient(&example->block, theta, gradient);
    return gradient;
}

static void check_derivatives(struct example *example)
{
    const struct tvseg_family *family = example->family;
    size_t d = example->dimension;
    double *gradient = gradient_at(example, example->theta);
    double *hessian = tvseg_pool_doubles(&example->pool, d * d);
    family->hessian(&example->block, example->theta, hessian);
    for (size_t i = 0; i < d; i++) {
        double *above = copy_of(example, example->theta), *below = copy_of(example, example->theta);
        above[i] += NUDGE;
        below[i] -= NUDGE;
        double rise = family->loss(&example->block, above) - family->loss(&example->block, below);
        check_small(example, rise / (2 * NUDGE) - gradient[i], 1e-7 * ROWS);
        double *bend = gradient_at(example, above);
        tvseg_add_scaled(d, -1, gradient_at(example, below), bend);
        tvseg_scale(d, 1 / (2 * NUDGE), bend);
        check_small(example, tvseg_distance(d, bend, hessian + i * d), 1e-7 * ROWS);
    }
}

static void derivatives_match_finite_differences(void)
{
    for_each_example(check_derivatives);
}

static void check_shortcuts(struct example *example)
{
    const struct tvseg_family *family = example->family;
    if (!family->hessian_product)
        return;
    size_t d = example->dimension;
    double *hessian = tvseg_pool_doubles(&example->pool, d * d), *diagonal = vector(example);
    double *direction = random_vector(example, 1), *product = vector(example);
    family->hessian(&example->block, example->theta, hessian);
    family->hessian_diagonal(&example->block, example->theta, diagonal);
    family->hessian_product(&example->block, example->theta, direction, product);
    for (size_t i = 0; i < d; i++) {
        check_small(example, diagonal[i] - hessian[i * d + i], 1e-9);
        check_small(example, product[i] - tvseg_dot(d, hessian + i * d, direction), 1e-9);
    }
}

static void the_diagonal_and_products_are_the_hessians(void)
{
    for_each_example(check_shortcuts);
}

static void check_rows(struct example *example)
{
    const struct tvseg_family *family = example->family;
    size_t d = example->dimension;
    double *rows = tvseg_pool_doubles(&example->pool, ROWS * d);
    double *total = gradient_at(example, example->theta);
    double loss = family->loss(&example->block, example->theta);
    family->row_gradients(&example->block, example->theta, rows);
    for (size_t row = 0; row < ROWS; row++) {
        tvseg_block_cover(family, &example->block, row, row + 1);
        double *own = gradient_at(example, example->theta);
        check_small(example, tvseg_distance(d, own, rows + row * d), 1e-10);
        tvseg_add_scaled(d, -1, own, total);
        loss -= family->loss(&example->block, example->theta);
    }
    check_small(example, tvseg_norm(d, total), 1e-9);
    check_small(example, loss, 1e-9);
}

static void a_block_is_the_sum_of_its_rows(void)
{
    for_each_example(check_rows);
}

static void check_estimate(struct example *example)
{
    double *theta = vector(example), least = example->family->estimate(&example->block, theta);
    check_small(example, least - example->family->loss(&example->block, theta), 1e-9);
    check_small(example, tvseg_norm(example->dimension, gradient_at(example, theta)), 1e-7 * ROWS);
}

static void the_estimate_is_the_minimum(void)
{
    for_each_example(check_estimate);
}

/* The predictors of a row, from the law. */
static double *predictors_at(struct example *example, size_t row)
{
    size_t n = example->design.regressors, m = tvseg_design_outputs(&example->design);
    struct tvseg_law law = {vector(example), tvseg_pool_doubles(&example->pool, m * m)};
    double *eta = vector(example);
    example->family->to_law(&example->block, example->theta, &law);
    tvseg_multiply(TVSEG_A_B, 1, m, n, tvseg_design_x(&example->design, row), law.coefficients,
                   eta);
    return eta;
}

static double *means_at(struct example *example, size_t row, const double *eta)
{
    double *means = copy_of(example, eta);
    example->family->distribution->inverse_link(tvseg_design_outputs(&example->design),
                                                tvseg_design_exposure(&example->design, row),
                                                means);
    return means;
}

static void check_variance(struct example *example)
{
    double *eta = predictors_at(example, 0), *means = means_at(example, 0, eta);
    for (size_t j = 0; j < tvseg_design_outputs(&example->design); j++) {
        double *above = copy_of(example, eta), *below = copy_of(example, eta);
        above[j] += NUDGE;
        below[j] -= NUDGE;
        double rise = means_at(example, 0, above)[j] - means_at(example, 0, below)[j];
        check_small(example, rise / (2 * NUDGE) - example->family->distribution->variance(means, j),
                    1e-7);
    }
}

static void the_variance_is_the_slope_of_the_inverse_link(void)
{
    for_each_example(check_variance);
}

/* Where the spread is fixed, the gradient by the intercepts is −g. */
static void check_working(struct example *example)
{
    const struct tvseg_design *design = &example->design;
    double *gradient = vector(example);
    for (size_t row = 0; example->family->spread == TVSEG_SPREAD_FIXED && row < 30; row++) {
        const double *means = means_at(example, row, predictors_at(example, row));
        tvseg_block_cover(example->family, &example->block, row, row + 1);
        example->family->row_gradients(&example->block, example->theta, gradient);
        for (size_t j = 0; j < tvseg_design_outputs(design); j++) {
            double g = tvseg_design_observed(design, row, j) - means[j];
            if (isnan(g))
                continue;
            CHECK(tvseg_working_weight(example->family, design, means, j, &g) > 0);
            check_small(example, gradient[j] + tvseg_design_weight(design, row) * g, 1e-7);
        }
    }
}

static void working_residuals_give_the_gradient(void)
{
    for_each_example(check_working);
}

/* Among these are blocks with no rows, no events, unseen classes and classes set apart by x. */
static void check_short_blocks(struct example *example)
{
    double *theta = vector(example);
    for (size_t start = 0; start < 20; start++)
        for (size_t length = 0; length <= 4; length++) {
            tvseg_block_cover(example->family, &example->block, start, start + length);
            CHECK(isfinite(example->family->estimate(&example->block, theta)));
            CHECK(isfinite(tvseg_norm(example->dimension, theta)));
        }
}

static void short_blocks_have_finite_estimates(void)
{
    for_each_example(check_short_blocks);
}

/* ∇f(θ) + ρ(θ − target) = 0, over the size of its second term. */
static void check_balance(struct example *example, double rho, const double *target,
                          const double *theta)
{
    size_t d = example->dimension;
    double *gradient = vector(example);
    example->family->row_gradients(&example->block, theta, gradient);
    tvseg_add_scaled(d, rho, theta, gradient);
    tvseg_add_scaled(d, -rho, target, gradient);
    check_small(example, tvseg_norm(d, gradient) / (1 + rho * tvseg_distance(d, theta, target)),
                1e-5);
}

/* The targets are often outside the domain.  They lie far off where ρ is small; a stiff pull far
 * beyond the domain's edge takes more steps than one call has (model/prox.h). */
static void check_prox(struct example *example)
{
    const struct tvseg_family *family = example->family;
    for (size_t row = 0; row < 30; row++) {
        double rho = pow(10, (double)(row % 5) - 2),
               *target = random_vector(example, 3 / sqrt(1 + rho));
        tvseg_block_cover(family, &example->block, row, row + 1);
        struct tvseg_block bare = example->block;
        bare.stats = NULL;
        double *theta = copy_of(example, example->theta);
        if (family->prox) {
            family->prox(&bare, rho, target, theta);
            check_balance(example, rho, target, theta);
        }
        if (tvseg_design_has_row(&example->design, row)) {
            theta = copy_of(example, example->theta);
            tvseg_newton_prox(family, NULL, &example->block, rho, target, theta);
            check_balance(example, rho, target, theta);
        }
    }
}

static void the_prox_meets_its_optimality_condition(void)
{
    for_each_example(check_prox);
}

static void check_direction(struct example *example)
{
    size_t d = example->dimension;
    double *hessian = tvseg_pool_doubles(&example->pool, d * d), *step = vector(example);
    for (size_t row = 0; example->family == &tvseg_gaussian && row < 10; row++) {
        if (!tvseg_design_has_row(&example->design, row))
            continue;
        double rho = exp(random_normal()), *gradient = random_vector(example, 1);
        tvseg_block_cover(example->family, &example->block, row, row + 1);
        CHECK(tvseg_gaussian_direction(&example->block, rho, example->theta, gradient, step));
        example->family->hessian(&example->block, example->theta, hessian);
        tvseg_multiply_add(TVSEG_A_B, d, 1, d, -1, hessian, step, gradient);
        tvseg_add_scaled(d, -rho, step, gradient);
        check_small(example, tvseg_norm(d, gradient), 1e-11);
    }
}

static void the_cubic_direction_solves_the_dense_system(void)
{
    for_each_example(check_direction);
}

int main(void)
{
    RUN(derivatives_match_finite_differences);
    RUN(the_diagonal_and_products_are_the_hessians);
    RUN(a_block_is_the_sum_of_its_rows);
    RUN(the_estimate_is_the_minimum);
    RUN(the_variance_is_the_slope_of_the_inverse_link);
    RUN(working_residuals_give_the_gradient);
    RUN(short_blocks_have_finite_estimates);
    RUN(the_prox_meets_its_optimality_condition);
    RUN(the_cubic_direction_solves_the_dense_system);
    return check_done();
}
