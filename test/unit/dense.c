/* Dense algebra against its definitions, at sizes on both sides of the switch to OpenBLAS. */
#include "numeric/dense.h"

#include <string.h>

#include "base/memory.h"
#include "support/check.h"
#include "support/random.h"

static const size_t SIZES[] = {0, 1, 2, 3, 5, 10, 15, 29, 70};
enum { SIZE_COUNT = sizeof SIZES / sizeof *SIZES };

static double *random_matrix(struct tvseg_pool *pool, size_t count)
{
    double *a = tvseg_pool_doubles(pool, count);
    for (size_t i = 0; i < count; i++)
        a[i] = random_normal();
    return a;
}

static double *copy_of(struct tvseg_pool *pool, size_t count, const double *a)
{
    return memcpy(tvseg_pool_doubles(pool, count), a, count * sizeof *a);
}

static double *definite_matrix(struct tvseg_pool *pool, size_t size)
{
    double *root = random_matrix(pool, size * size), *a = tvseg_pool_doubles(pool, size * size);
    tvseg_identity(size, a);
    tvseg_multiply_add(TVSEG_AT_B, size, size, size, 1, root, root, a);
    return a;
}

static void check_product(enum tvseg_product product, size_t rows, size_t columns, size_t inner)
{
    struct tvseg_pool pool = {0};
    double *a = random_matrix(&pool, rows * inner), *b = random_matrix(&pool, inner * columns);
    double *c = random_matrix(&pool, rows * columns), *expected = copy_of(&pool, rows * columns, c);
    for (size_t i = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++)
            for (size_t k = 0; k < inner; k++)
                expected[i * columns + j] -=
                    2 * a[product == TVSEG_AT_B ? k * rows + i : i * inner + k] *
                    b[product == TVSEG_A_BT ? j * inner + k : k * columns + j];
    tvseg_multiply_add(product, rows, columns, inner, -2, a, b, c);
    CHECK_NEAR(tvseg_distance(rows * columns, c, expected), 0, 1e-11);
    tvseg_pool_free(&pool);
}

static void products_match_the_triple_loop(void)
{
    for (enum tvseg_product product = TVSEG_A_B; product <= TVSEG_A_BT; product++)
        for (size_t i = 0; i < SIZE_COUNT; i++)
            for (size_t j = 0; j < SIZE_COUNT; j++)
                for (size_t k = 0; k < SIZE_COUNT; k++)
                    check_product(product, SIZES[i], SIZES[j], SIZES[k]);
}

static void check_solve(size_t size, size_t columns)
{
    struct tvseg_pool pool = {0};
    double *a = definite_matrix(&pool, size), *x = random_matrix(&pool, size * columns);
    double *b = tvseg_pool_doubles(&pool, size * columns);
    tvseg_multiply(TVSEG_A_B, size, columns, size, a, x, b);
    CHECK(tvseg_cholesky(size, a));
    tvseg_cholesky_solve(size, a, columns, b);
    CHECK_NEAR(tvseg_distance(size * columns, b, x), 0, 1e-10);
    tvseg_pool_free(&pool);
}

static void solves_undo_products(void)
{
    for (size_t i = 0; i < SIZE_COUNT; i++)
        for (size_t j = 0; j < SIZE_COUNT; j++)
            check_solve(SIZES[i], SIZES[j]);
}

static void check_spectrum(size_t size)
{
    struct tvseg_pool pool = {0};
    double *lower = definite_matrix(&pool, size), *vectors = copy_of(&pool, size * size, lower);
    double *values = tvseg_pool_doubles(&pool, size), log_det = 0;
    double *inverse = tvseg_pool_doubles(&pool, size * size);
    CHECK(tvseg_symmetric_eigen(size, vectors, values) && tvseg_cholesky(size, lower));
    tvseg_cholesky_inverse(size, lower, inverse);
    for (size_t k = 0; k < size; k++) {
        const double *vector = vectors + k * size;
        CHECK(k == 0 || values[k - 1] <= values[k]);
        tvseg_multiply_add(TVSEG_A_B, size, size, 1, -1 / values[k], vector, vector, inverse);
        log_det += log(values[k]);
    }
    CHECK_NEAR(tvseg_norm(size * size, inverse), 0, 1e-11);
    CHECK_NEAR(tvseg_cholesky_log_det(size, lower), log_det, 1e-10);
    tvseg_pool_free(&pool);
}

static void the_spectrum_gives_the_inverse_and_determinant(void)
{
    for (size_t i = 0; i < SIZE_COUNT; i++)
        check_spectrum(SIZES[i]);
}

static void check_inverse(size_t size)
{
    struct tvseg_pool pool = {0};
    double *a = definite_matrix(&pool, size), *inverse = copy_of(&pool, size * size, a);
    double *rest = tvseg_pool_doubles(&pool, size * size), log_det = tvseg_invert(size, inverse);
    tvseg_identity(size, rest);
    tvseg_multiply_add(TVSEG_A_B, size, size, size, -1, a, inverse, rest);
    CHECK_NEAR(tvseg_norm(size * size, rest), 0, 1e-10);
    CHECK(tvseg_cholesky(size, a));
    CHECK_NEAR(tvseg_cholesky_log_det(size, a), log_det, 1e-10);
    tvseg_pool_free(&pool);
}

static void inverses_undo_their_matrices(void)
{
    for (size_t i = 0; i < SIZE_COUNT; i++)
        check_inverse(SIZES[i]);
    check_inverse(100);
}

static void bad_matrices_are_refused(void)
{
    const double faults[] = {-1, NAN, INFINITY};
    for (size_t i = 1; i < SIZE_COUNT; i++)
        for (size_t j = 0; j < sizeof faults / sizeof *faults; j++) {
            struct tvseg_pool pool = {0};
            size_t size = SIZES[i];
            double *a = definite_matrix(&pool, size), *values = tvseg_pool_doubles(&pool, size);
            a[size * size - 1] = faults[j];
            CHECK(!tvseg_cholesky(size, copy_of(&pool, size * size, a)));
            CHECK(isnan(tvseg_invert(size, copy_of(&pool, size * size, a))));
            CHECK(tvseg_symmetric_eigen(size, a, values) == (faults[j] == -1));
            tvseg_pool_free(&pool);
        }
}

int main(void)
{
    RUN(products_match_the_triple_loop);
    RUN(solves_undo_products);
    RUN(the_spectrum_gives_the_inverse_and_determinant);
    RUN(inverses_undo_their_matrices);
    RUN(bad_matrices_are_refused);
    return check_done();
}
