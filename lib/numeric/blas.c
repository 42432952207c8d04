/* OpenBLAS is loaded when a large matrix first turns up, and not linked: loading it takes about as
 * long as a whole run on a short series, and most runs never need it. */
#include "numeric/blas.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/limits.h"
#include "base/parallel.h"
#include "base/size.h"

/* Below 32³ multiplications a run seldom wins back the loading; and where a side is thin the job
 * waits on memory, which plain loops read as fast. */
enum { LEAST_MULTIPLICATIONS = 32 * 32 * 32, LEAST_SIDE = 4 };

enum {
    /* OpenBLAS maps this for each thread that is inside it, and retries for ever if refused. */
    BUFFER_BYTES = 129 << 20,
    /* Its table of buffers holds at least 50, and past that it complains or exits. */
    MOST_CALLERS = 48,
    /* Of a limit on address space, the buffers may take one part in so many. */
    LIMIT_PARTS = 8,
};

/* Under a lower limit, the data has more need of the space. */
static const uint64_t LEAST_MAPPING_LIMIT = (uint64_t)4 << 30;

/* Fedora keeps the last name for its serial build, and gives the first two to the threaded ones. */
static const char *const LIBRARIES[] = {"libopenblasp.so.0", "libopenblaso.so.0",
                                        "libopenblas.so.0"};

static pthread_once_t load_once = PTHREAD_ONCE_INIT;
static struct tvseg_blas routines;
static bool loaded;

/* How many more threads may enter.  The rest wait and don't turn to plain loops, whose last digits
 * differ: output must not depend on the number of threads. */
static sem_t places;

/* Our threads run above OpenBLAS, whose own would spin idle; its OpenMP build obeys only OpenMP's
 * variables, and would bind our threads to one core if told to bind.  They are read as it loads,
 * and setenv is safe only while there is one thread: hence before main. */
__attribute__((constructor)) static void forbid_blas_threads(void)
{
    setenv("OPENBLAS_NUM_THREADS", "1", 1);
    setenv("OMP_NUM_THREADS", "1", 1);
    setenv("OMP_PROC_BIND", "false", 1);
}

/* ISO C has no cast from dlsym's pointer to a function's. */
static bool find(void *library, const char *name, void *routine)
{
    void *address = dlsym(library, name);
    memcpy(routine, &address, sizeof address);
    return address != NULL;
}

static bool find_routines(void *library)
{
    return find(library, "dgemm_", &routines.gemm) && find(library, "dtrsm_", &routines.trsm) &&
           find(library, "dpotrf_", &routines.potrf) && find(library, "dpotri_", &routines.potri) &&
           find(library, "dsyevd_", &routines.syevd);
}

/* The serial build gives wrong results when several threads call it. */
static bool is_thread_safe(void *library)
{
    int (*threading)(void) = NULL;
    return find(library, "openblas_get_parallel", &threading) && threading() != 0;
}

static bool has_room(size_t bytes)
{
    void *space = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return space != MAP_FAILED && munmap(space, bytes) == 0;
}

/* Has OpenBLAS map up to `wanted` buffers now, while there is room for them, and counts them.  It
 * keeps them for later calls.  The room of a second buffer is left for other threads meanwhile. */
static size_t reserve_buffers(void *library, size_t wanted)
{
    void *(*take)(int) = NULL, *buffers[MOST_CALLERS];
    void (*give_back)(void *) = NULL;
    if (!find(library, "blas_memory_alloc", &take) ||
        !find(library, "blas_memory_free", &give_back))
        return 0;
    size_t count = 0;
    while (count < wanted && has_room(2 * (size_t)BUFFER_BYTES))
        buffers[count++] = take(0);
    for (size_t i = 0; i < count; i++)
        give_back(buffers[i]);
    return count;
}

static void load(void)
{
    /* The OpenMP build maps a buffer as it loads. */
    size_t limit = tvseg_mapping_limit();
    if (limit < LEAST_MAPPING_LIMIT || !has_room(2 * (size_t)BUFFER_BYTES))
        return;
    void *library = NULL;
    for (size_t i = 0; !library && i < sizeof LIBRARIES / sizeof *LIBRARIES; i++)
        library = dlopen(LIBRARIES[i], RTLD_LAZY | RTLD_LOCAL);
    if (!library || !find_routines(library))
        return;
    size_t callers = is_thread_safe(library) ? tvseg_fewer(tvseg_threads(), MOST_CALLERS) : 1;
    if (limit < SIZE_MAX)
        callers =
            reserve_buffers(library, tvseg_fewer(callers, limit / LIMIT_PARTS / BUFFER_BYTES));
    loaded = callers > 0 && sem_init(&places, 0, (unsigned)callers) == 0;
}

static bool suits(size_t side)
{
    return side >= LEAST_SIDE && side <= INT_MAX;
}

const struct tvseg_blas *tvseg_blas_enter(size_t rows, size_t columns, size_t inner)
{
    if (rows * columns * inner < LEAST_MULTIPLICATIONS || !suits(rows) || !suits(columns) ||
        !suits(inner))
        return NULL;
    pthread_once(&load_once, load);
    if (!loaded)
        return NULL;
    while (sem_wait(&places) != 0)
        continue; /* a signal woke it */
    return &routines;
}

void tvseg_blas_leave(void)
{
    sem_post(&places);
}
