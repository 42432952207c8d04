/* The linear families against the densities that they stand for. */
#include "model/block.h"

#include "base/memory.h"
#include "numeric/dense.h"
#include "support/check.h"
#include "support/random.h"

static const struct tvseg_family *const FAMILIES[] = {&tvseg_gaussian, &tvseg_diagonal, &tvseg_lsq};
enum { ROWS = 41, MOST_RESPONSES = 3, MOST_REGRESSORS = 3 };

struct example {
    struct tvseg_pool pool;
    const struct tvseg_family *family;
    struct tvseg_design design;
    struct tvseg_block block;
    size_t d;
    double *y, *theta;
};

static void fill(struct example *example, size_t p, size_t n, bool weighted)
{
    double *y = example->y = tvseg_pool_doubles(&example->pool, ROWS * p);
    double *x = tvseg_pool_doubles(&example->pool, ROWS * n);
    double *weight = tvseg_pool_doubles(&example->pool, ROWS);
    for (size_t row = 0; row < ROWS; row++) {
        weight[row] = 0.5 + random_uniform();
        for (size_t i = 0; i < n; i++)
            x[row * n + i] = i == 0 ? 1 : random_normal();
        for (size_t j = 0; j < p; j++)
            y[row * p + j] = row % 7 == 3 ? NAN : 1 + random_normal();
    }
    if (example->family->spread != TVSEG_SPREAD_FULL)
        y[0] = NAN;
    example->design = (struct tvseg_design){.rows = ROWS,
                                            .responses = p,
                                            .regressors = n,
                                            .intercept = n > 0,
                                            .y = y,
                                            .x = x,
                                            .x_stride = n > 1 ? n : 0,
                                            .weight = weighted ? weight : NULL};
    example->d = example->family->dimension(&example->design);
    example->theta = tvseg_pool_doubles(&example->pool, example->d);
    example->block = tvseg_block_create(example->family, &example->design);
    tvseg_block_cover(example->family, &example->block, 0, ROWS / 2);
    example->family->estimate(&example->block, example->theta);
    tvseg_block_extend(example->family, &example->block, ROWS);
}

static void for_each_example(void (*check)(struct example *))
{
    for (size_t f = 0; f < sizeof FAMILIES / sizeof FAMILIES[0]; f++)
        for (size_t p = 1; p <= MOST_RESPONSES; p++)
            for (size_t n = 0; n <= MOST_REGRESSORS; n++)
                for (int weighted = 0; weighted < 2; weighted++) {
                    struct example example = {.family = FAMILIES[f]};
                    fill(&example, p, n, weighted);
                    check(&example);
                    tvseg_block_free(&example.block);
                    tvseg_pool_free(&example.pool);
                }
}

/* −log N(y; Bᵀx, Σ) without its constant.  Where a response is missing, Σ is diagonal. */
static double row_loss(const struct tvseg_design *design, size_t row, const double *coefficients,
                       const double *lower)
{
    size_t p = design->responses;
    const double *y = tvseg_design_y(design, row), *x = tvseg_design_x(design, row);
    double residual[MOST_RESPONSES] = {0}, loss = 0;
    for (size_t j = 0; j < p; j++)
        if (!isnan(y[j])) {
            residual[j] = y[j] - tvseg_dot_strided(design->regressors, x, coefficients + j, p);
            loss += log(lower[j * p + j]);
        }
    tvseg_lower_solve(p, lower, 1, residual);
    return tvseg_design_weight(design, row) * (loss + tvseg_dot(p, residual, residual) / 2);
}

static void check_density(struct example *example)
{
    double coefficients[MOST_REGRESSORS * MOST_RESPONSES];
    double covariance[MOST_RESPONSES * MOST_RESPONSES], expected = 0;
    tvseg_identity(example->design.responses, covariance);
    example->family->to_law(&example->block, example->theta,
                            &(struct tvseg_law){coefficients, covariance});
    CHECK(tvseg_cholesky(example->design.responses, covariance));
    for (size_t row = 0; row < ROWS; row++)
        expected += row_loss(&example->design, row, coefficients, covariance);
    CHECK_NEAR(example->family->loss(&example->block, example->theta), expected, 1e-10);
}

static void the_loss_is_the_negative_log_density(void)
{
    for_each_example(check_density);
}

static void check_product(struct example *example)
{
    size_t d = example->d;
    double *hessian = tvseg_pool_doubles(&example->pool, d * d);
    double *direction = tvseg_pool_doubles(&example->pool, 2 * d), *product = direction + d;
    for (size_t i = 0; i < d; i++)
        direction[i] = random_normal();
    example->family->hessian(&example->block, example->theta, hessian);
    example->family->hessian_product(&example->block, example->theta, direction, product);
    tvseg_multiply_add(TVSEG_A_B, d, 1, d, -1, hessian, direction, product);
    CHECK_NEAR(tvseg_norm(d, product), 0, 1e-10);
    example->family->hessian_diagonal(&example->block, example->theta, product);
    for (size_t i = 0; i < d; i++)
        CHECK_NEAR(product[i], hessian[i * d + i], 1e-10);
}

static void hessian_products_match_the_hessian(void)
{
    for_each_example(check_product);
}

static void check_stationary(struct example *example)
{
    static const double floors[MOST_RESPONSES] = {0.1, 0, 0.3};
    size_t d = example->d;
    double *sum = tvseg_pool_doubles(&example->pool, (ROWS + 1) * d), *rows = sum + d;
    example->design.variance_floor = floors;
    example->family->estimate(&example->block, example->theta);
    example->family->gradient(&example->block, example->theta, sum);
    CHECK_NEAR(tvseg_norm(d, sum), 0, 1e-8);
    example->family->row_gradients(&example->block, example->theta, rows);
    for (size_t row = 0; row < ROWS; row++)
        tvseg_add_scaled(d, -1, rows + row * d, sum);
    CHECK_NEAR(tvseg_norm(d, sum), 0, 1e-11);
}

static void the_estimate_is_stationary(void)
{
    for_each_example(check_stationary);
}

static void check_degenerate(struct example *example)
{
    for (int constant = -1; constant <= 1; constant++) {
        for (size_t i = 0; constant >= 0 && i < ROWS * example->design.responses; i++)
            example->y[i] = constant * 1e9;
        for (size_t start = 0; start < 5; start++)
            for (size_t end = start; end < 10; end++) {
                tvseg_block_cover(example->family, &example->block, start, end);
                CHECK(isfinite(example->family->estimate(&example->block, example->theta)));
                CHECK(isfinite(tvseg_norm(example->d, example->theta)));
            }
    }
}

static void short_and_constant_blocks_have_finite_estimates(void)
{
    for_each_example(check_degenerate);
}

int main(void)
{
    RUN(the_loss_is_the_negative_log_density);
    RUN(hessian_products_match_the_hessian);
    RUN(the_estimate_is_stationary);
    RUN(short_and_constant_blocks_have_finite_estimates);
    return check_done();
}
