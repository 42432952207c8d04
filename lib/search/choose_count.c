/* With F(t, k) the least loss of the rows before t in k segments,
 *
 *     F(t, k) = min over s of F(s, k − 1) + loss(s, t).
 *
 * Each loss is found once and serves every k, in a loop that vectorises because it keeps no back
 * pointers: the way back is found by trying the starts again. */
#include "search/choose.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "numeric/order.h"

/* How far k may stray from the guide's.  Time grows as its square. */
enum { GUIDE_REACH = 16 };

/* F(t, k) for first ≤ k < last, at one candidate t.  Column 0 is the series' start. */
struct column {
    size_t row, first, last;
    size_t reach; /* the earliest column that a segment ending here may start at */
    double *least;
};

struct table {
    const struct tvseg_cost *cost;
    size_t min_length;
    struct column *columns;
    double *pieces; /* the statistics between each column and the next */
    double *stats, *scratch;
};

static size_t less_by(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

/* The counts that leave room for the segments on both sides of `row`. */
static struct column possible_counts(const struct tvseg_goal *goal, size_t rows, size_t row)
{
    size_t most = tvseg_fewer(row / goal->min_length, goal->segments - (row < rows));
    size_t fewest = less_by(goal->segments, (rows - row) / goal->min_length);
    return (struct column){.row = row, .first = tvseg_more(fewest, row > 0), .last = most + 1};
}

static void follow_guide(const struct tvseg_partition *guide, struct column *columns, size_t count)
{
    for (size_t at = 1, passed = 0, reach = 0; at <= count; at++) {
        while (passed < guide->count && guide->ends[passed] <= columns[at].row)
            passed++;
        size_t earliest = less_by(passed, GUIDE_REACH);
        while (columns[reach].row < tvseg_partition_start(guide, earliest))
            reach++;
        columns[at].reach = reach;
        columns[at].first = tvseg_more(columns[at].first, earliest);
        columns[at].last = tvseg_fewer(columns[at].last, passed + GUIDE_REACH + 1);
    }
}

static void allot_counts(struct column *columns, size_t count, struct tvseg_pool *pool)
{
    size_t cells = 0;
    for (size_t at = 0; at <= count; at++)
        cells += less_by(columns[at].last, columns[at].first);
    double *cell = tvseg_pool_doubles(pool, cells);
    for (size_t at = 0; at <= count; at++) {
        columns[at].least = cell;
        for (size_t k = columns[at].first; k < columns[at].last; k++)
            *cell++ = at > 0 ? INFINITY : 0;
    }
}

TVSEG_KERNEL static void relax(size_t count, const double *restrict before, double loss,
                               double *restrict least)
{
    for (size_t k = 0; k < count; k++)
        least[k] = before[k] + loss < least[k] ? before[k] + loss : least[k];
}

/* Lowers the values of `to`, which stands at column `at`, by every last segment.  Returns the
 * start that last lowered the first of them. */
static size_t try_starts(const struct table *table, size_t at, const struct column *to)
{
    const struct tvseg_cost *cost = table->cost;
    size_t size = cost->stats_size, best = 0;
    memset(table->stats, 0, size * sizeof(double));
    for (size_t start = at; start-- > to->reach;) {
        const struct column *from = &table->columns[start];
        tvseg_cost_join(cost, table->pieces + start * size, table->stats, table->stats);
        size_t first = tvseg_more(to->first, from->first + 1),
               last = tvseg_fewer(to->last, from->last + 1);
        if (first >= last || to->row - from->row < table->min_length)
            continue;
        double loss = tvseg_cost_loss(cost, from->row, to->row, table->stats, table->scratch);
        double was = to->least[0];
        relax(last - first, from->least + (first - 1 - from->first), loss,
              to->least + (first - to->first));
        if (to->least[0] < was)
            best = start;
    }
    return best;
}

static void trace_back(const struct table *table, size_t segments, struct tvseg_partition *chosen)
{
    for (size_t k = segments, at = chosen->count; k > 0; k--) {
        double least = INFINITY;
        const struct column *column = &table->columns[at];
        chosen->ends[k - 1] = column->row;
        at = try_starts(table, at, &(struct column){column->row, k, k + 1, column->reach, &least});
    }
    chosen->count = segments;
}

void tvseg_choose_by_count(const struct tvseg_sums *sums, const struct tvseg_goal *goal,
                           const struct tvseg_partition *guide, struct tvseg_partition *candidates)
{
    const struct tvseg_cost *cost = &sums->cost;
    size_t count = candidates->count, size = cost->stats_size;
    struct tvseg_pool pool = {0};
    struct column *columns = tvseg_pool_alloc(&pool, count + 1, sizeof *columns);
    struct table table = {.cost = cost,
                          .min_length = goal->min_length,
                          .columns = columns,
                          .pieces = tvseg_pool_doubles(&pool, count * size),
                          .stats = tvseg_pool_doubles(&pool, size),
                          .scratch = tvseg_pool_adopt(&pool, tvseg_sums_scratch(sums))};
    for (size_t at = 0; at <= count; at++)
        columns[at] = possible_counts(goal, cost->rows, tvseg_partition_start(candidates, at));
    if (guide)
        follow_guide(guide, columns, count);
    allot_counts(columns, count, &pool);
    for (size_t at = 1; at <= count; at++) {
        tvseg_sums_get(sums, columns[at - 1].row, columns[at].row, table.pieces + (at - 1) * size,
                       table.scratch);
        if (columns[at].first < columns[at].last)
            try_starts(&table, at, &columns[at]);
    }
    trace_back(&table, goal->segments, candidates);
    tvseg_pool_free(&pool);
}
