#include "search/partitions.h"

#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"

/* Less is not worth waking a thread for. */
enum { ROWS_PER_BATCH = 4096 };

struct tvseg_partition tvseg_partition_grid(size_t rows, size_t grain)
{
    size_t count = rows > grain ? rows / grain : 1;
    struct tvseg_partition grid = {tvseg_alloc(count, sizeof *grid.ends), count};
    for (size_t i = 0; i < count; i++)
        grid.ends[i] = i + 1 < count ? (i + 1) * grain : rows;
    return grid;
}

struct tvseg_partition tvseg_partition_union(const struct tvseg_partition *a,
                                             const struct tvseg_partition *b)
{
    struct tvseg_partition both = {tvseg_alloc(a->count + b->count, sizeof *both.ends), 0};
    for (size_t i = 0, j = 0; i < a->count || j < b->count;) {
        size_t end =
            j == b->count || (i < a->count && a->ends[i] < b->ends[j]) ? a->ends[i] : b->ends[j];
        i += i < a->count && a->ends[i] == end;
        j += j < b->count && b->ends[j] == end;
        both.ends[both.count++] = end;
    }
    return both;
}

struct tvseg_partition tvseg_partition_copy(const struct tvseg_partition *partition)
{
    return tvseg_partition_union(partition, &(struct tvseg_partition){0});
}

bool tvseg_partition_equal(const struct tvseg_partition *a, const struct tvseg_partition *b)
{
    return a->count == b->count && memcmp(a->ends, b->ends, a->count * sizeof *a->ends) == 0;
}

size_t tvseg_partition_find(const struct tvseg_partition *partition, size_t row)
{
    size_t low = 0, high = partition->count - 1;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (partition->ends[middle] > row)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

struct visit {
    size_t segments, batches;
    void (*visit)(void *context, size_t first, size_t last);
    void *context;
};

static void visit_batch(void *context, size_t batch, size_t worker)
{
    (void)worker;
    const struct visit *visit = context;
    visit->visit(visit->context, visit->segments * batch / visit->batches,
                 visit->segments * (batch + 1) / visit->batches);
}

void tvseg_visit_segments(const struct tvseg_partition *partition,
                          void (*visit)(void *context, size_t first, size_t last), void *context)
{
    size_t rows = partition->ends[partition->count - 1];
    size_t batches = tvseg_fewer(rows / ROWS_PER_BATCH + 1, partition->count);
    tvseg_parallel_for(batches, visit_batch,
                       &(struct visit){partition->count, batches, visit, context});
}
