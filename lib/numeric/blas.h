/* The few OpenBLAS routines that lib/numeric calls, by their Fortran interface: matrices are
 * column-major, so each sees the transpose of ours. */
#ifndef TVSEG_NUMERIC_BLAS_H
#define TVSEG_NUMERIC_BLAS_H

#include <stddef.h>

/* The trailing sizes are the lengths of the strings, which Fortran passes unseen. */
struct tvseg_blas {
    void (*gemm)(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
                 const int *k, const double *alpha, const double *a, const int *lda,
                 const double *b, const int *ldb, const double *beta, double *c, const int *ldc,
                 size_t, size_t);
    void (*trsm)(const char *side, const char *triangle, const char *transpose,
                 const char *diagonal, const int *m, const int *n, const double *alpha,
                 const double *a, const int *lda, double *b, const int *ldb, size_t, size_t, size_t,
                 size_t);
    void (*potrf)(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
    void (*potri)(const char *triangle, const int *n, double *a, const int *lda, int *info, size_t);
    void (*syevd)(const char *job, const char *triangle, const int *n, double *a, const int *lda,
                  double *values, double *work, const int *work_size, int *integer_work,
                  const int *integer_work_size, int *info, size_t, size_t);
};

/* OpenBLAS, for a job on matrices with these three sides; NULL if plain loops should do it,
 * because it is small or the library is not usable here.  Only so many threads can be inside it, so
 * this may wait, and unless it returns NULL the caller must leave when the job is done. */
const struct tvseg_blas *tvseg_blas_enter(size_t rows, size_t columns, size_t inner);
void tvseg_blas_leave(void);

#endif
