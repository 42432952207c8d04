#include "numeric/kronecker.h"

#include "numeric/dense.h"

void tvseg_kronecker_unpack(size_t m, size_t p, const double *vector, double *columns)
{
    for (size_t i = 0; i < p; i++) {
        columns[i * m + i] = *vector++;
        for (size_t j = i + 1; j < p; j++)
            columns[i * m + j] = columns[j * m + i] = M_SQRT1_2 * *vector++;
    }
    for (size_t i = p; i < m; i++)
        for (size_t j = 0; j < p; j++)
            columns[j * m + i] = *vector++;
}

void tvseg_kronecker_pack(size_t m, size_t p, const double *columns, double *vector)
{
    for (size_t i = 0; i < p; i++) {
        *vector++ = columns[i * m + i];
        for (size_t j = i + 1; j < p; j++)
            *vector++ = M_SQRT1_2 * (columns[i * m + j] + columns[j * m + i]);
    }
    for (size_t i = p; i < m; i++)
        for (size_t j = 0; j < p; j++)
            *vector++ = columns[j * m + i];
}

void tvseg_kronecker_diagonal(const struct tvseg_kronecker *form, double *diagonal)
{
    size_t m = form->m, p = form->p;
    const double *moments = form->moments, *sigma = form->covariance;
    for (size_t i = 0; i < p; i++) {
        *diagonal++ = moments[i * m + i] * sigma[i * p + i];
        for (size_t j = i + 1; j < p; j++)
            *diagonal++ = moments[i * m + i] * sigma[j * p + j] / 2 +
                          moments[j * m + j] * sigma[i * p + i] / 2 +
                          moments[i * m + j] * sigma[i * p + j];
    }
    for (size_t i = p; i < m; i++)
        for (size_t j = 0; j < p; j++)
            *diagonal++ = moments[i * m + i] * sigma[j * p + j];
}

void tvseg_kronecker_multiply(const struct tvseg_kronecker *form, const double *vector,
                              double *product, double *scratch)
{
    size_t m = form->m, p = form->p;
    double *columns = scratch, *half = scratch + m * p;
    tvseg_kronecker_unpack(m, p, vector, columns);
    tvseg_multiply(TVSEG_A_B, p, m, m, columns, form->moments, half);
    tvseg_multiply(TVSEG_A_B, p, m, p, form->covariance, half, columns);
    tvseg_kronecker_pack(m, p, columns, product);
}
