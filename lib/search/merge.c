#include "search/merge.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/order.h"

/* Each task leaves one seam, which costs the later steps as much as a few dozen runs.  So
 * tasks are small only where there would be too few to share. */
enum { RUNS_PER_TASK = 4096, FEW_RUNS_PER_TASK = 256, FEW_TASKS = 4 };

struct run {
    size_t start, end;
    double loss;
    double joined, gain; /* the loss of it and the run before as one, and the rise that is */
};

/* The runs so far.  Those gains that are under the threshold fall toward the top, so the first
 * that fails to fall has a local minimum before it: the nearest-neighbour chain, in one pass. */
struct stack {
    const struct tvseg_cost *cost;
    struct run *runs;
    double *stats, *work;
    size_t count, capacity;
};

static double *stats_of(const struct stack *stack, size_t run)
{
    return stack->stats + run * stack->cost->stats_size;
}

static void weigh(struct stack *stack, size_t at)
{
    const struct tvseg_cost *cost = stack->cost;
    struct run *run = &stack->runs[at];
    if (at == 0) {
        run->gain = INFINITY;
        return;
    }
    tvseg_stats_add(cost->stats_size, stats_of(stack, at - 1), stats_of(stack, at), stack->work);
    run->joined = cost->loss(cost->context, run[-1].start, run->end, stack->work,
                             stack->work + cost->stats_size);
    run->gain = run->joined - run[-1].loss - run->loss;
}

static void push(struct stack *stack, size_t start, size_t end)
{
    const struct tvseg_cost *cost = stack->cost;
    size_t size = cost->stats_size, at = stack->count++;
    if (at == stack->capacity) {
        stack->runs = tvseg_grow(stack->runs, &stack->capacity, at + 1, sizeof *stack->runs);
        stack->stats = tvseg_resize(stack->stats, stack->capacity * size, sizeof *stack->stats);
    }
    double *stats = memset(stats_of(stack, at), 0, size * sizeof *stats);
    if (size > 0)
        cost->accumulate(cost->context, start, end, stats);
    stack->runs[at] =
        (struct run){.start = start,
                     .end = end,
                     .loss = cost->loss(cost->context, start, end, stats, stack->work)};
    weigh(stack, at);
}

/* Joins run `at` to the one before. */
static void join(struct stack *stack, size_t at)
{
    size_t size = stack->cost->stats_size;
    struct run *run = &stack->runs[at];
    tvseg_stats_add(size, stats_of(stack, at - 1), stats_of(stack, at), stats_of(stack, at - 1));
    run[-1].end = run->end;
    run[-1].loss = run->joined;
    size_t above = --stack->count - at;
    memmove(run, run + 1, above * sizeof *run);
    memmove(stats_of(stack, at), stats_of(stack, at + 1), above * size * sizeof(double));
    weigh(stack, at - 1);
    if (above > 0)
        weigh(stack, at);
}

/* Joins at local minima of the gain, from run `at` up.  The top run waits for its neighbour,
 * unless it is the last. */
static void settle(struct stack *stack, size_t at, double threshold, bool last)
{
    while (at + !last < stack->count) {
        const struct run *run = &stack->runs[at];
        if (at > 0 && run->gain <= threshold &&
            (at + 1 == stack->count || run->gain <= run[1].gain)) {
            join(stack, at);
            at = at > 2 ? at - 2 : 0;
        } else {
            at++;
        }
    }
}

struct merging {
    const struct tvseg_cost *cost;
    size_t grain, runs, tasks;
    double threshold;
    struct tvseg_partition *pieces; /* one for each task */
};

static void merge_piece(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct merging *merging = context;
    const struct tvseg_cost *cost = merging->cost;
    struct stack stack = {
        cost, .work = tvseg_alloc(cost->stats_size + cost->scratch_size, sizeof(double))};
    size_t first = merging->runs * task / merging->tasks;
    size_t last = merging->runs * (task + 1) / merging->tasks;
    for (size_t run = first; run < last; run++) {
        size_t top = stack.count > 0 ? stack.count - 1 : 0;
        push(&stack, run * merging->grain,
             run + 1 < merging->runs ? (run + 1) * merging->grain : cost->rows);
        settle(&stack, top, merging->threshold, run + 1 == last);
    }
    struct tvseg_partition piece = {tvseg_alloc(stack.count, sizeof *piece.ends), stack.count};
    for (size_t i = 0; i < stack.count; i++)
        piece.ends[i] = stack.runs[i].end;
    merging->pieces[task] = piece;
    free(stack.runs);
    free(stack.stats);
    free(stack.work);
}

struct tvseg_partition tvseg_merge_below(const struct tvseg_sums *sums, size_t grain,
                                         double threshold)
{
    size_t runs = sums->cost.rows > grain ? sums->cost.rows / grain : 1;
    size_t tasks = tvseg_more(runs / RUNS_PER_TASK + 1,
                              tvseg_fewer(runs / FEW_RUNS_PER_TASK, FEW_TASKS)),
           total = 0;
    struct tvseg_partition *pieces = tvseg_alloc(tasks, sizeof *pieces);
    tvseg_parallel_for(tasks, merge_piece,
                       &(struct merging){&sums->cost, grain, runs, tasks, threshold, pieces});
    for (size_t task = 0; task < tasks; task++)
        total += pieces[task].count;
    struct tvseg_partition merged = {tvseg_alloc(total, sizeof *merged.ends), 0};
    for (size_t task = 0; task < tasks; task++) {
        memcpy(merged.ends + merged.count, pieces[task].ends, pieces[task].count * sizeof(size_t));
        merged.count += pieces[task].count;
        free(pieces[task].ends);
    }
    free(pieces);
    return merged;
}

double *tvseg_change_gains(const struct tvseg_sums *sums, const struct tvseg_partition *partition)
{
    double *gains = tvseg_alloc(partition->count - 1, sizeof *gains);
    double *work = tvseg_alloc(sums->cost.stats_size + sums->cost.scratch_size, sizeof *work);
    double left = tvseg_sums_loss(sums, 0, partition->ends[0], work);
    for (size_t i = 0; i + 1 < partition->count; i++) {
        size_t start = tvseg_partition_start(partition, i), end = partition->ends[i + 1];
        double right = tvseg_sums_loss(sums, partition->ends[i], end, work);
        gains[i] = tvseg_sums_loss(sums, start, end, work) - left - right;
        left = right;
    }
    free(work);
    return gains;
}

/* The value that `rank` others are below. */
static double order_statistic(const double *values, size_t count, size_t rank)
{
    double *copy = memcpy(tvseg_alloc(count, sizeof *copy), values, count * sizeof *copy);
    double value = gsl_stats_select(copy, 1, count, rank);
    free(copy);
    return value;
}

/* Each pass looks at the weaker half of the surplus, and never drops two neighbours: a step that
 * is climbed in two stairs gives each a small gain only while the other stands. */
void tvseg_merge_down_to(const struct tvseg_sums *sums, size_t segments,
                         struct tvseg_partition *partition)
{
    while (partition->count > segments) {
        size_t changes = partition->count - 1, surplus = partition->count - segments, kept = 0;
        double *gains = tvseg_change_gains(sums, partition);
        double threshold = order_statistic(gains, changes, surplus / 2);
        bool dropped = false;
        for (size_t i = 0; i < changes; i++) {
            bool yields =
                i + 1 < changes && gains[i + 1] < gains[i] &&
                (i + 2 == changes || gains[i + 1] <= gains[i + 2]); /* to a local minimum */
            dropped = !dropped && !yields && gains[i] <= threshold && i - kept < surplus;
            if (!dropped)
                partition->ends[kept++] = partition->ends[i];
        }
        partition->ends[kept] = partition->ends[changes];
        partition->count = kept + 1;
        free(gains);
    }
}
