#include "solve/chain.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/vector.h"
#include "solve/solution.h"

/* Waking the other threads pays once a pass reads about this many numbers. */
enum { LEAST_SHARED_WORK = 1 << 17 };

/* Threads write to their scratch all the time, so a cache line keeps two apart. */
enum { LINE_DOUBLES = 8 };

static void reserve(struct tvseg_chain *chain, size_t count)
{
    if (chain->bounds && count <= chain->capacity)
        return;
    chain->capacity = count + count / 2;
    chain->bounds = tvseg_resize(chain->bounds, chain->capacity + 1, sizeof(size_t));
    chain->theta = tvseg_resize(chain->theta, chain->capacity, chain->dimension * sizeof(double));
    chain->states = tvseg_resize(chain->states, chain->capacity, sizeof *chain->states);
    chain->stats = tvseg_resize(chain->stats, chain->capacity, chain->stats_size * sizeof(double));
}

struct visit {
    const struct tvseg_chain *chain;
    void (*task)(void *context, const struct tvseg_block *block, size_t k);
    void *context;
};

static void visit_segment(void *context, size_t k, size_t worker)
{
    const struct visit *visit = context;
    struct tvseg_block block = tvseg_chain_block(visit->chain, k);
    block.scratch += worker * (visit->chain->scratch_size + LINE_DOUBLES);
    visit->task(visit->context, &block, k);
}

void tvseg_chain_for_each(const struct tvseg_chain *chain, bool reads_rows,
                          void (*task)(void *context, const struct tvseg_block *block, size_t k),
                          void *context)
{
    struct visit visit = {chain, task, context};
    size_t rows = chain->bounds[chain->count] - chain->bounds[0];
    size_t work = reads_rows ? rows * chain->dimension : chain->count * chain->scratch_size;
    tvseg_parallel_if(work >= LEAST_SHARED_WORK, chain->count, visit_segment, &visit);
}

/* Marks statistics that have yet to be summed. */
static void forget_stats(struct tvseg_chain *chain, size_t k)
{
    if (chain->stats_size > 0)
        chain->stats[k * chain->stats_size] = NAN;
}

static void sum_if_forgotten(void *context, const struct tvseg_block *block, size_t k)
{
    struct tvseg_chain *chain = context;
    double *stats = chain->stats + k * chain->stats_size;
    if (!isnan(stats[0]))
        return;
    memset(stats, 0, chain->stats_size * sizeof *stats);
    chain->problem->family->accumulate(block->design, block->start, block->end, stats);
}

static void sum_forgotten_stats(struct tvseg_chain *chain)
{
    if (chain->stats_size > 0)
        tvseg_chain_for_each(chain, true, sum_if_forgotten, chain);
}

static struct tvseg_chain_end create_end(size_t d)
{
    double *vectors = tvseg_alloc(3 * d, sizeof *vectors);
    return (struct tvseg_chain_end){.held = vectors, .anchor = vectors + d, .sum = vectors + 2 * d};
}

void tvseg_chain_update_ends(const struct tvseg_chain *chain)
{
    const struct tvseg_chain_end *entry = &chain->entry, *exit = &chain->exit;
    const double *first = chain->theta, *last = tvseg_chain_theta(chain, chain->count - 1);
    for (size_t i = 0; i < chain->dimension; i++) {
        entry->sum[i] = entry->held[i] + entry->stiffness * (first[i] - entry->anchor[i]);
        exit->sum[i] = exit->held[i] - exit->stiffness * (last[i] - exit->anchor[i]);
    }
}

struct tvseg_chain tvseg_chain_create(const struct tvseg_problem *problem,
                                      const struct tvseg_solution *solution, size_t first,
                                      size_t last)
{
    const struct tvseg_family *family = problem->family;
    size_t d = family->dimension(problem->design);
    struct tvseg_chain chain = {.problem = problem,
                                .dimension = d,
                                .stats_size = family->stats_size(problem->design),
                                .scratch_size = family->scratch_size(problem->design),
                                .count = last - first,
                                .entry = create_end(d),
                                .exit = create_end(d)};
    chain.scratch =
        tvseg_resize(NULL, tvseg_threads(), (chain.scratch_size + LINE_DOUBLES) * sizeof(double));
    reserve(&chain, chain.count);
    chain.bounds[0] = tvseg_partition_start(&solution->partition, first);
    memcpy(chain.bounds + 1, solution->partition.ends + first, chain.count * sizeof(size_t));
    memcpy(chain.theta, solution->theta + first * d, chain.count * d * sizeof(double));
    memset(chain.states, 0, chain.count * sizeof *chain.states);
    for (size_t k = 0; k < chain.count; k++)
        forget_stats(&chain, k);
    sum_forgotten_stats(&chain);
    return chain;
}

void tvseg_chain_export(const struct tvseg_chain *chain, struct tvseg_solution *solution)
{
    size_t count = chain->count, bytes = chain->dimension * sizeof(double);
    solution->partition.count = count;
    solution->partition.ends = tvseg_resize(solution->partition.ends, count, sizeof(size_t));
    memcpy(solution->partition.ends, chain->bounds + 1, count * sizeof(size_t));
    tvseg_solution_reserve(solution, chain->dimension, false);
    memcpy(solution->theta, chain->theta, count * bytes);
}

static void copy_segment(struct tvseg_chain *chain, size_t from, size_t to)
{
    size_t size = chain->stats_size;
    if (from == to)
        return;
    memcpy(tvseg_chain_theta(chain, to), tvseg_chain_theta(chain, from),
           chain->dimension * sizeof(double));
    memcpy(chain->stats + to * size, chain->stats + from * size, size * sizeof(double));
    chain->states[to] = chain->states[from];
}

/* Both parts are summed afresh: a difference of sums would lose a quiet part beside a loud one. */
void tvseg_chain_split(struct tvseg_chain *chain, const size_t *rows, size_t count)
{
    reserve(chain, chain->count + count);
    size_t k = chain->count;
    chain->count += count;
    chain->bounds[chain->count] = chain->bounds[k];
    while (count > 0) {
        k--;
        for (; count > 0 && rows[count - 1] > chain->bounds[k]; count--) {
            forget_stats(chain, k);
            chain->states[k].margin = 0;
            copy_segment(chain, k, k + count);
            chain->bounds[k + count] = rows[count - 1];
        }
        copy_segment(chain, k, k + count);
        chain->bounds[k + count] = chain->bounds[k];
    }
    sum_forgotten_stats(chain);
}

void tvseg_chain_merge(struct tvseg_chain *chain)
{
    size_t last = 0, size = chain->stats_size;
    for (size_t k = 1; k < chain->count; k++) {
        if (tvseg_equal(chain->dimension, tvseg_chain_theta(chain, last),
                        tvseg_chain_theta(chain, k))) {
            tvseg_add_scaled(size, 1, chain->stats + k * size, chain->stats + last * size);
            chain->states[last].margin = 0;
        } else {
            copy_segment(chain, k, ++last);
        }
        chain->bounds[last + 1] = chain->bounds[k + 1];
    }
    chain->count = last + 1;
}

double tvseg_chain_objective(const struct tvseg_chain *chain)
{
    double objective = 0;
    for (size_t k = 0; k < chain->count; k++) {
        struct tvseg_block block = tvseg_chain_block(chain, k);
        const double *theta = tvseg_chain_theta(chain, k);
        objective += chain->problem->family->loss(&block, theta);
        if (k > 0)
            objective += tvseg_chain_lambda(chain, k - 1) *
                         tvseg_distance(chain->dimension, theta - chain->dimension, theta);
    }
    return objective;
}

void tvseg_chain_free(struct tvseg_chain *chain)
{
    free(chain->bounds);
    free(chain->theta);
    free(chain->stats);
    free(chain->states);
    free(chain->entry.held);
    free(chain->exit.held);
    free(chain->scratch);
    *chain = (struct tvseg_chain){0};
}
