#include "numeric/singular.h"

#include "base/memory.h"
#include "numeric/dense.h"

struct spectrum {
    size_t size;
    double *values;
    double *vectors; /* in rows: A's right singular vectors if it is tall, or else its left ones */
};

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
    struct spectrum spectrum = decompose(&pool, rows, columns, a);
    double sum = 0;
    for (size_t i = 0; i < spectrum.size; i++)
        sum += spectrum.values[i];
    tvseg_pool_free(&pool);
    return sum;
}

/* A is multiplied, on its shorter side, by Σ max(0, 1 − amount/σ) vvᵀ. */
void tvseg_shrink_singular_values(size_t rows, size_t columns, const double *a, double amount,
                                  double *shrunk)
{
    struct tvseg_pool pool = {0};
    struct spectrum spectrum = decompose(&pool, rows, columns, a);
    size_t size = spectrum.size;
    for (size_t i = 0; i < size; i++) {
        double value = spectrum.values[i];
        tvseg_scale(size, value > amount ? sqrt(1 - amount / value) : 0,
                    spectrum.vectors + i * size);
    }
    double *filter = tvseg_pool_doubles(&pool, size * size);
    tvseg_multiply(TVSEG_AT_B, size, size, size, spectrum.vectors, spectrum.vectors, filter);
    if (rows >= columns)
        tvseg_multiply(TVSEG_A_B, rows, columns, size, a, filter, shrunk);
    else
        tvseg_multiply(TVSEG_A_B, rows, columns, size, filter, a, shrunk);
    tvseg_pool_free(&pool);
}
