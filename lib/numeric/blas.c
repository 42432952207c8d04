/* OpenBLAS is loaded when a large matrix first turns up, and not linked: loading it takes about as
 * long as a whole run on a short series, and most runs never need it. */
#include "numeric/blas.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

/* Below 32³ multiplications a run seldom wins back the loading; and where a side is thin the job
 * waits on memory, which plain loops read as fast. */
enum { LEAST_MULTIPLICATIONS = 32 * 32 * 32, LEAST_SIDE = 4 };

/* OpenBLAS maps 128 MB for each calling thread, and retries for ever if that is refused. */
static const rlim_t LEAST_MEMORY_LIMIT = (rlim_t)4 << 30;

static pthread_once_t load_once = PTHREAD_ONCE_INIT;
static struct tvseg_blas routines;
static bool loaded;

/* Our threads run above OpenBLAS, whose own would spin idle.  It reads this variable as it loads,
 * and setenv is safe only while there is one thread: hence before main. */
__attribute__((constructor)) static void forbid_blas_threads(void)
{
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
}

static bool memory_is_roomy(void)
{
    struct rlimit mapped, data;
    return getrlimit(RLIMIT_AS, &mapped) == 0 && getrlimit(RLIMIT_DATA, &data) == 0 &&
           mapped.rlim_cur >= LEAST_MEMORY_LIMIT && data.rlim_cur >= LEAST_MEMORY_LIMIT;
}

/* ISO C has no cast from dlsym's pointer to a function's. */
static bool find(void *library, const char *name, void *routine)
{
    void *address = dlsym(library, name);
    memcpy(routine, &address, sizeof address);
    return address != NULL;
}

/* The serial build gives wrong results when several threads call it. */
static bool is_thread_safe(void *library)
{
    int (*threading)(void) = NULL;
    return find(library, "openblas_get_parallel", &threading) && threading() != 0;
}

static void load(void)
{
    if (!memory_is_roomy())
        return;
    void *library = dlopen("libopenblas.so.0", RTLD_LAZY | RTLD_LOCAL);
    loaded = library && is_thread_safe(library) && find(library, "dgemm_", &routines.gemm) &&
             find(library, "dtrsm_", &routines.trsm) && find(library, "dpotrf_", &routines.potrf) &&
             find(library, "dpotri_", &routines.potri) && find(library, "dsyevd_", &routines.syevd);
}

static bool suits(size_t side)
{
    return side >= LEAST_SIDE && side <= INT_MAX;
}

const struct tvseg_blas *tvseg_blas_for(size_t rows, size_t columns, size_t inner)
{
    if (rows * columns * inner < LEAST_MULTIPLICATIONS || !suits(rows) || !suits(columns) ||
        !suits(inner))
        return NULL;
    pthread_once(&load_once, load);
    return loaded ? &routines : NULL;
}
