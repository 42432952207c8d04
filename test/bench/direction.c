/* The Newton direction of ADMM's Gaussian row step, in O(p³) and by the dense system, for p
 * responses on an intercept and p regressors.  Times are of the processor, for one direction. */
#include <stdio.h>
#include <time.h>

#include "../unit/support/random.h"
#include "../unit/support/series.h"
#include "model/block.h"
#include "model/gaussian_prox.h"
#include "model/prox.h"
#include "numeric/dense.h"

static const double RHO = 0.5, LEAST_SECONDS = 0.3;

static bool dense_direction(const struct tvseg_block *block, double rho, const double *theta,
                            const double *gradient, double *step)
{
    struct tvseg_pool pool = {0};
    size_t d = tvseg_gaussian.dimension(block->design);
    double *hessian = tvseg_pool_doubles(&pool, d * d);
    tvseg_gaussian.hessian(block, theta, hessian);
    for (size_t i = 0; i < d; i++) {
        hessian[i * d + i] += rho;
        step[i] = gradient[i];
    }
    bool solved = tvseg_cholesky(d, hessian);
    tvseg_cholesky_solve(d, hessian, 1, step);
    tvseg_pool_free(&pool);
    return solved;
}

/* The rounds double until they take long enough to time. */
static double microseconds(tvseg_prox_direction *direction, const struct tvseg_block *block,
                           const double *theta, const double *gradient, double *step)
{
    for (size_t rounds = 1;; rounds *= 2) {
        clock_t start = clock();
        for (size_t round = 0; round < rounds; round++)
            direction(block, RHO, theta, gradient, step);
        double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
        if (seconds >= LEAST_SECONDS)
            return 1e6 * seconds / (double)rounds;
    }
}

static void compare(size_t p)
{
    struct tvseg_pool pool = {0};
    struct series_recipe recipe = {20 * p, p, p + 1, .period = 5, .noise = 1};
    struct tvseg_design design = series_draw(&pool, &tvseg_gaussian, &recipe);
    size_t d = tvseg_gaussian.dimension(&design);
    double *theta = tvseg_pool_doubles(&pool, 4 * d), *gradient = theta + d;
    double *cubic_step = theta + 2 * d, *dense_step = theta + 3 * d;
    struct tvseg_block block = tvseg_block_create(&tvseg_gaussian, &design);
    tvseg_block_cover(&tvseg_gaussian, &block, 0, design.rows);
    tvseg_gaussian.estimate(&block, theta);
    tvseg_block_cover(&tvseg_gaussian, &block, 0, 1);
    tvseg_gaussian.gradient(&block, theta, gradient);
    double cubic = microseconds(tvseg_gaussian_direction, &block, theta, gradient, cubic_step);
    double dense = microseconds(dense_direction, &block, theta, gradient, dense_step);
    printf("%zu\t%zu\t%.4g\t%.4g\t%.3g\t%.1g\n", p, d, cubic, dense, dense / cubic,
           tvseg_distance(d, cubic_step, dense_step) / tvseg_norm(d, dense_step));
    tvseg_block_free(&block);
    tvseg_pool_free(&pool);
}

int main(void)
{
    random_seed(1);
    puts("p\td\tcubic_us\tdense_us\tratio\tdifference");
    compare(2);
    compare(12);
    compare(48);
    return 0;
}
