#include "numeric/singular.h"

#include <string.h>

#include "base/memory.h"
#include "numeric/dense.h"

/* A run of n equal rows has the singular values and right vectors of one such row times √n. */
struct runs {
    size_t count, *ends;
    double *rows;
};

struct spectrum {
    size_t size;
    double *values;
    double *vectors; /* in rows: A's right singular vectors if it is tall, or else its left ones */
};

static double root_of_length(const struct runs *runs, size_t k)
{
    return sqrt((double)(runs->ends[k] - (k > 0 ? runs->ends[k - 1] : 0)));
}

static struct runs find_runs(struct tvseg_pool *pool, size_t rows, size_t columns, const double *a)
{
    struct runs runs = {.ends = tvseg_pool_alloc(pool, rows, sizeof(size_t))};
    for (size_t row = 1; row <= rows; row++)
        if (row == rows || !tvseg_equal(columns, a + (row - 1) * columns, a + row * columns))
            runs.ends[runs.count++] = row;
    runs.rows = tvseg_pool_doubles(pool, runs.count * columns);
    for (size_t k = 0; k < runs.count; k++)
        tvseg_add_scaled(columns, root_of_length(&runs, k), a + (runs.ends[k] - 1) * columns,
                         runs.rows + k * columns);
    return runs;
}

static struct spectrum decompose(struct tvseg_pool *pool, size_t rows, size_t columns,
                                 const double *a)
{
    bool tall = rows >= columns;
    size_t size = tall ? columns : rows;
    struct spectrum found = {size, tvseg_pool_doubles(pool, size),
                             tvseg_pool_doubles(pool, size * size)};
    tvseg_multiply(tall ? TVSEG_AT_B : TVSEG_A_BT, size, size, tall ? rows : columns, a, a,
                   found.vectors);
    bool finite = tvseg_symmetric_eigen(size, found.vectors, found.values);
    for (size_t i = 0; i < size; i++)
        found.values[i] = finite ? sqrt(fmax(found.values[i], 0)) : NAN;
    return found;
}

double tvseg_trace_norm(size_t rows, size_t columns, const double *a)
{
    struct tvseg_pool pool = {0};
    struct runs runs = find_runs(&pool, rows, columns, a);
    struct spectrum spectrum = decompose(&pool, runs.count, columns, runs.rows);
    double sum = tvseg_sum(spectrum.size, spectrum.values);
    tvseg_pool_free(&pool);
    return sum;
}

/* A is multiplied, on its shorter side, by Σ max(0, 1 − amount/σ) vvᵀ. */
static void shrink(struct tvseg_pool *pool, size_t rows, size_t columns, const double *a,
                   double amount, double *shrunk)
{
    struct spectrum spectrum = decompose(pool, rows, columns, a);
    size_t size = spectrum.size, rank = 0;
    for (; rank < size && spectrum.values[size - 1 - rank] > amount; rank++)
        tvseg_scale(size, sqrt(1 - amount / spectrum.values[size - 1 - rank]),
                    spectrum.vectors + (size - 1 - rank) * size);
    double *filter = tvseg_pool_doubles(pool, size * size),
           *kept = spectrum.vectors + (size - rank) * size;
    tvseg_multiply(TVSEG_AT_B, size, size, rank, kept, kept, filter);
    if (rows >= columns)
        tvseg_multiply(TVSEG_A_B, rows, columns, size, a, filter, shrunk);
    else
        tvseg_multiply(TVSEG_A_B, rows, columns, size, filter, a, shrunk);
}

void tvseg_shrink_singular_values(size_t rows, size_t columns, const double *a, double amount,
                                  double *shrunk)
{
    struct tvseg_pool pool = {0};
    struct runs runs = find_runs(&pool, rows, columns, a);
    shrink(&pool, runs.count, columns, runs.rows, amount, shrunk);
    for (size_t k = runs.count, row = rows; k-- > 0;) {
        double *own = shrunk + k * columns;
        tvseg_scale(columns, 1 / root_of_length(&runs, k), own);
        while (row > (k > 0 ? runs.ends[k - 1] : 0))
            memmove(shrunk + --row * columns, own, columns * sizeof *own);
    }
    tvseg_pool_free(&pool);
}
