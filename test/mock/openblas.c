/* Stands before the real OpenBLAS as another build of it, and ends the process if that build would
 * have gone wrong.  MOCK_THREADING is its answer to openblas_get_parallel, and MOCK_CALLERS the
 * most threads that may be inside it.  On its first product it creates the file "used". */
#include <dlfcn.h>
#include <fcntl.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "numeric/blas.h"

enum { OPENMP = 2 };

int openblas_get_parallel(void);
void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc, size_t a_length,
            size_t b_length);

static struct tvseg_blas real;
static atomic_int inside, calls;

static int setting(const char *name)
{
    const char *value = getenv(name);
    return value ? (int)strtol(value, NULL, 10) : 0;
}

int openblas_get_parallel(void)
{
    return setting("MOCK_THREADING");
}

__attribute__((constructor)) static void load(void)
{
    if (openblas_get_parallel() == OPENMP && setting("OMP_NUM_THREADS") != 1)
        abort();
    void *address = dlsym(RTLD_NEXT, "dgemm_");
    memcpy(&real.gemm, &address, sizeof address);
}

void dgemm_(const char *transpose_a, const char *transpose_b, const int *m, const int *n,
            const int *k, const double *alpha, const double *a, const int *lda, const double *b,
            const int *ldb, const double *beta, double *c, const int *ldc, size_t a_length,
            size_t b_length)
{
    if (++inside > setting("MOCK_CALLERS"))
        abort();
    if (calls++ == 0)
        close(creat("used", S_IRUSR));
    sched_yield(); /* gives another thread its chance, even on one core */
    real.gemm(transpose_a, transpose_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, a_length,
              b_length);
    inside--;
}
