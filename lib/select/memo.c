#include "select/memo.h"

#include <pthread.h>
#include <stdint.h>
#include <string.h>

/* With one slot for so many rows, collisions are common only among short spans, which are cheap to
 * fit again. */
enum { ROWS_PER_SLOT = 32 };

struct slot {
    size_t start, end;
    double loss;
};

struct tvseg_memo {
    pthread_mutex_t lock;
    size_t count, dimension;
    struct slot *slots;
    double *thetas;
};

struct tvseg_memo *tvseg_memo_create(const struct tvseg_family *family,
                                     const struct tvseg_design *design, struct tvseg_pool *pool)
{
    size_t count = design->rows / ROWS_PER_SLOT + 1, dimension = family->dimension(design);
    struct tvseg_memo *memo = tvseg_pool_alloc(pool, 1, sizeof *memo);
    *memo = (struct tvseg_memo){PTHREAD_MUTEX_INITIALIZER, count, dimension,
                                tvseg_pool_alloc(pool, count, sizeof *memo->slots),
                                tvseg_pool_doubles(pool, count * dimension)};
    return memo;
}

double tvseg_memo_estimate(struct tvseg_memo *memo, const struct tvseg_family *family,
                           const struct tvseg_block *block, double *theta)
{
    if (!memo || block->start == block->end)
        return family->estimate(block, theta);
    const uint64_t golden = 0x9E3779B97F4A7C15U; /* 2⁶⁴/φ: Fibonacci hashing */
    size_t index = ((block->start * golden + block->end) * golden >> 32) % memo->count;
    struct slot *slot = &memo->slots[index];
    double *kept = memo->thetas + index * memo->dimension;

    pthread_mutex_lock(&memo->lock);
    struct slot found = *slot;
    memcpy(theta, kept, memo->dimension * sizeof *theta);
    pthread_mutex_unlock(&memo->lock);
    if (found.start == block->start && found.end == block->end)
        return found.loss;

    double loss = family->estimate(block, theta);
    pthread_mutex_lock(&memo->lock);
    *slot = (struct slot){block->start, block->end, loss};
    memcpy(kept, theta, memo->dimension * sizeof *theta);
    pthread_mutex_unlock(&memo->lock);
    return loss;
}
