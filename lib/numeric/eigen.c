#include "numeric/dense.h"

#include <gsl/gsl_eigen.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/blas.h"

/* LAPACK counts its 2 size² doubles of work in an int. */
enum { LARGEST_LAPACK_SIZE = 30000 };

static bool decompose_by_lapack(const struct tvseg_blas *blas, int size, double *a, double *values)
{
    int work_size = 1 + 6 * size + 2 * size * size, integer_work_size = 3 + 5 * size, info = 0;
    double *work = tvseg_alloc((size_t)work_size, sizeof *work);
    int *integer_work = tvseg_alloc((size_t)integer_work_size, sizeof *integer_work);
    blas->syevd("V", "L", &size, a, &size, values, work, &work_size, integer_work,
                &integer_work_size, &info, 1, 1);
    free(work);
    free(integer_work);
    return info == 0;
}

/* With square views of one size and our own workspace, GSL has no error to raise. */
static void decompose_by_gsl(size_t size, double *a, double *values)
{
    double *work = tvseg_alloc(size * (size + 4), sizeof *work), *columns = work + 4 * size;
    gsl_eigen_symmv_workspace workspace = {
        .size = size, .d = work, .sd = work + size, .gc = work + 2 * size, .gs = work + 3 * size};
    gsl_matrix_view matrix = gsl_matrix_view_array(a, size, size);
    gsl_matrix_view vectors = gsl_matrix_view_array(columns, size, size);
    gsl_vector_view spectrum = gsl_vector_view_array(values, size);
    gsl_eigen_symmv(&matrix.matrix, &spectrum.vector, &vectors.matrix, &workspace);
    gsl_eigen_symmv_sort(&spectrum.vector, &vectors.matrix, GSL_EIGEN_SORT_VAL_ASC);
    tvseg_transpose(size, size, columns, a);
    free(work);
}

bool tvseg_symmetric_eigen(size_t size, double *a, double *values)
{
    /* The QR iteration would never end on NaN. */
    for (size_t i = 0; i < size * size; i++)
        if (!isfinite(a[i]))
            return false;
    const struct tvseg_blas *blas =
        size <= LARGEST_LAPACK_SIZE ? tvseg_blas_enter(size, size, size) : NULL;
    if (blas) {
        bool converged = decompose_by_lapack(blas, (int)size, a, values);
        tvseg_blas_leave();
        return converged;
    }
    if (size > 0)
        decompose_by_gsl(size, a, values);
    return true;
}
