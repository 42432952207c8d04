/* Elimination a column at a time, against that of the same model with its Hessians in full. */
#include "solve/columnwise.h"

#include <string.h>

#include "numeric/dense.h"
#include "solve/eliminate.h"
#include "support/check.h"
#include "support/random.h"

static void draw(size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = random_normal();
}

/* Each H is singular, as a short segment's is.  One jump in four is a ray, with no compliance. */
static void pose(struct tvseg_columnwise *system, double *compliance, double *hessians)
{
    size_t m = system->m, d = m * system->p, count = system->count;
    draw(count * d, system->slope);
    draw(count * d, system->offset);
    draw(count * d, system->axis);
    for (size_t k = 0; k < count; k++) {
        double *matrix = system->matrices + k * m * m, *root = system->gains;
        size_t rank = count > 1 ? m - 1 : 2 * m;
        for (size_t i = 0; i < rank; i++) {
            draw(m, root);
            tvseg_multiply_add(TVSEG_AT_B, m, m, 1, 1, root, root, matrix);
        }
        for (size_t i = 0; i < d; i++)
            memcpy(hessians + (k * d + i) * d + i / m * m, matrix + i % m * m, m * sizeof *matrix);
        tvseg_scale(d, 1 / tvseg_norm(d, system->axis + k * d), system->axis + k * d);
        compliance[k] = k % 4 == 2 ? 0 : exp(2 * random_normal());
    }
    system->compliance = compliance;
}

static void solve(const struct tvseg_columnwise *system, struct tvseg_pool *pool)
{
    size_t d = system->m * system->p, jumps = system->count - 1;
    double *capacitance = tvseg_pool_doubles(pool, jumps * jumps);
    double *shift = tvseg_pool_doubles(pool, jumps);
    CHECK(tvseg_columnwise_factor(system));
    tvseg_columnwise_add_capacitance(system, capacitance);
    CHECK(tvseg_cholesky(jumps, capacitance));
    tvseg_columnwise_solve(system, true, NULL);
    for (size_t k = 0; k < jumps; k++)
        shift[k] = tvseg_dot(d, system->axis + k * d, system->forces + k * d);
    tvseg_cholesky_solve(jumps, capacitance, 1, shift);
    tvseg_columnwise_solve(system, true, shift);
}

static void check_chain(size_t m, size_t p, size_t count)
{
    struct tvseg_pool pool = {0};
    size_t d = m * p, size = count * d;
    struct tvseg_columnwise system = tvseg_columnwise_create(m, p, count, &pool);
    struct tvseg_quadratic model = {d,
                                    count,
                                    system.slope,
                                    system.axis,
                                    system.offset,
                                    .compliance = tvseg_pool_doubles(&pool, count),
                                    .step = tvseg_pool_doubles(&pool, size),
                                    .change = tvseg_pool_doubles(&pool, size)};
    double *hessians = tvseg_pool_doubles(&pool, size * d), *force = tvseg_pool_doubles(&pool, d);
    pose(&system, model.compliance, hessians);
    solve(&system, &pool);
    CHECK(tvseg_eliminate(&model, hessians,
                          tvseg_pool_doubles(&pool, tvseg_eliminate_work_size(d, count))));
    double tolerance = 1e-8 * tvseg_norm(size, model.step);
    CHECK_NEAR(tvseg_distance(size, system.step, model.step), 0, tolerance);
    for (size_t at = 0; at + d < size; at += d) {
        tvseg_add_scaled(d, 1, model.slope + at, force);
        tvseg_add_scaled(d, 1, model.change + at, force);
        CHECK_NEAR(tvseg_distance(d, system.forces + at, force), 0, tolerance);
    }
    tvseg_pool_free(&pool);
}

static void steps_and_forces_are_those_of_full_elimination(void)
{
    for (size_t count = 1; count < 30; count += 1 + count / 4) {
        check_chain(5, 3, count);
        check_chain(9, 1, count);
    }
    check_chain(18, 17, 3);
}

int main(void)
{
    RUN(steps_and_forces_are_those_of_full_elimination);
    return check_done();
}
