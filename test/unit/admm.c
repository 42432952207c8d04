/* The numerical parts of ADMM: singular values against GSL's, and Anderson's method. */
#include <gsl/gsl_linalg.h>

#include "numeric/anderson.h"
#include "numeric/dense.h"
#include "numeric/singular.h"
#include "support/check.h"
#include "support/random.h"

enum { TALL = 9, NARROW = 4, SIZE = TALL * NARROW };

static void singular_values_shrink_as_the_svd_says(void)
{
    const double amount = 2;
    double a[SIZE], left[SIZE], right[NARROW * NARROW], values[NARROW], work[NARROW];
    for (size_t i = 0; i < SIZE; i++)
        a[i] = left[i] =
            i / NARROW % 4 == 2 ? a[i - NARROW] : random_normal(); /* some rows repeat */
    gsl_matrix_view u = gsl_matrix_view_array(left, TALL, NARROW);
    gsl_matrix_view v = gsl_matrix_view_array(right, NARROW, NARROW);
    gsl_vector_view s = gsl_vector_view_array(values, NARROW);
    gsl_vector_view w = gsl_vector_view_array(work, NARROW);
    gsl_linalg_SV_decomp(&u.matrix, &v.matrix, &s.vector, &w.vector);
    CHECK(values[0] > amount && values[NARROW - 1] < amount);
    CHECK_NEAR(tvseg_trace_norm(TALL, NARROW, a), values[0] + values[1] + values[2] + values[3],
               1e-12);

    double expected[SIZE], wide[SIZE], shrunk[SIZE];
    for (size_t i = 0; i < SIZE; i++)
        left[i] *= fmax(values[i % NARROW] - amount, 0);
    tvseg_multiply(TVSEG_A_BT, TALL, NARROW, NARROW, left, right, expected);
    tvseg_shrink_singular_values(TALL, NARROW, a, amount, shrunk);
    CHECK_NEAR(tvseg_distance(SIZE, shrunk, expected), 0, 1e-12);

    tvseg_transpose(TALL, NARROW, a, wide);
    tvseg_shrink_singular_values(NARROW, TALL, wide, amount, shrunk);
    tvseg_transpose(NARROW, TALL, shrunk, wide);
    CHECK_NEAR(tvseg_distance(SIZE, wide, expected), 0, 1e-12);
}

/* Unaided, the slowest of these would take 2,000 steps to gain one digit. */
static void anderson_solves_a_linear_map_in_a_step_for_each_rate(void)
{
    const double rates[] = {0.999, 0.9, -0.5};
    struct tvseg_pool pool = {0};
    struct tvseg_anderson anderson = tvseg_anderson_create(&pool, 3, 3);
    double value[3] = {0}, residual[3];
    for (int step = 0; step < 7; step++) {
        for (size_t i = 0; i < 3; i++) {
            residual[i] = (1 - rates[i]) * (7 - value[i]);
            value[i] += residual[i];
        }
        tvseg_anderson_record(&anderson, value, residual);
        tvseg_anderson_leap(&anderson, value);
    }
    for (size_t i = 0; i < 3; i++)
        CHECK_NEAR(value[i], 7, 1e-4);
    tvseg_pool_free(&pool);
}

static void anderson_takes_back_a_bad_leap(void)
{
    struct tvseg_pool pool = {0};
    struct tvseg_anderson anderson = tvseg_anderson_create(&pool, 1, 2);
    double value = 1;
    tvseg_anderson_record(&anderson, &value, &(double){1});
    value = 1.5;
    tvseg_anderson_record(&anderson, &value, &(double){0.5});
    tvseg_anderson_leap(&anderson, &value);
    CHECK_NEAR(value, 2, 1e-6);
    value = 12;
    tvseg_anderson_record(&anderson, &value, &(double){10});
    CHECK(value == 1.5);
    tvseg_pool_free(&pool);
}

int main(void)
{
    RUN(singular_values_shrink_as_the_svd_says);
    RUN(anderson_solves_a_linear_map_in_a_step_for_each_rate);
    RUN(anderson_takes_back_a_bad_leap);
    return check_done();
}
