/* The nearest c to a query q has the greatest likeness, q·c − ‖c‖²/2.  Each query has a lane of its
 * own, and keeps its best so far without a branch.  Now and then the lanes are noted down, and the
 * notes that differ are the records. */
#include "shape/neighbours.h"

#include <float.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/unroll.h"

/* Two vectors of queries against four candidates: eight sums, which stay in AVX2's registers. */
enum { LANES = 8, VECTORS = 2, GROUP = LANES * VECTORS, TILE = 4 };

/* Near the queries, a note is taken after each tile.  Further out, the gap between notes is the lag
 * divided by this. */
enum { NOTES_TO_A_LAG = 8 };

typedef float floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int32_t indices __attribute__((vector_size(4 * LANES), aligned(4), may_alias));

struct note {
    float likeness[GROUP];
    int32_t candidate[GROUP];
};

struct search {
    size_t dimension, count;
    int32_t points; /* of a window */
    int32_t horizon;
    float *vectors;    /* (dimension + 1) × count; the last row is −‖c‖²/2 */
    float *queries;    /* (dimension + 1) × GROUP; the last row is 1 */
    int32_t at[GROUP]; /* the queries among the candidates, rising */
    struct note *notes;
};

struct record {
    float likeness;
    int32_t lag;
};

/* Compares the queries with a tile of candidates c, c + way …, repeating `last` if they run out.  A
 * query skips a candidate that overlaps it or lies behind it; `clear` says that none does. */
TVSEG_UNROLLED void offer_tile(const struct search *search, int32_t c, int32_t way, int32_t last,
                               bool clear, floats *best, indices *which)
{
    int32_t candidate[TILE];
    for (int32_t k = 0; k < TILE; k++)
        candidate[k] = k < (last - c) * way ? c + k * way : last;
    floats sum[TILE][VECTORS];
    const floats *query = (const floats *)search->queries;
    const float *row = search->vectors;
    for (size_t k = 0; k < TILE; k++)
        for (size_t v = 0; v < VECTORS; v++)
            sum[k][v] = query[v] * row[candidate[k]];
    for (size_t d = 0; d < search->dimension; d++) {
        query += VECTORS;
        row += search->count;
        for (size_t k = 0; k < TILE; k++)
            for (size_t v = 0; v < VECTORS; v++)
                sum[k][v] += query[v] * row[candidate[k]];
    }
    for (size_t k = 0; k < TILE; k++) {
        for (size_t v = 0; v < VECTORS; v++) {
            indices at = ((const indices *)search->at)[v] * way;
            indices better = sum[k][v] > best[v];
            if (!clear)
                better &= at <= candidate[k] * way - search->points;
            best[v] = (floats)(((indices)sum[k][v] & better) | ((indices)best[v] & ~better));
            which[v] = (candidate[k] & better) | (which[v] & ~better);
        }
    }
}

/* Goes from the queries to their horizon, back if `way` is −1.  Returns the number of notes. */
TVSEG_KERNEL static size_t scan_one_way(const struct search *search, int32_t way)
{
    int32_t rear = search->at[way > 0 ? 0 : GROUP - 1], front = search->at[way > 0 ? GROUP - 1 : 0];
    int32_t last = (rear + front) / 2 + way * search->horizon, end = (int32_t)search->count - 1;
    last = last < 0 ? 0 : last > end ? end : last;
    floats best[VECTORS];
    indices which[VECTORS];
    for (size_t v = 0; v < VECTORS; v++) {
        best[v] = (floats){0} - FLT_MAX;
        which[v] = ((const indices *)search->at)[v];
    }
    struct note *note = search->notes;
    for (int32_t c = rear + way * search->points; (last - c) * way >= 0; note++) {
        int32_t ahead = (c - front) * way / NOTES_TO_A_LAG;
        do {
            if ((c - front) * way >= search->points)
                offer_tile(search, c, way, last, true, best, which);
            else
                offer_tile(search, c, way, last, false, best, which);
            c += way * TILE;
            ahead -= TILE;
        } while (ahead >= TILE && (last - c) * way >= 0);
        for (size_t v = 0; v < VECTORS; v++) {
            ((floats *)note->likeness)[v] = best[v];
            ((indices *)note->candidate)[v] = which[v];
        }
    }
    return (size_t)(note - search->notes);
}

/* Each query's records in one direction, best first.  A window that a better one mostly overlaps is
 * the same match, and is left out.  The notes that hold a record are marked in a bit mask, because
 * a branch on each would be mispredicted often enough to take longer than the search. */
TVSEG_KERNEL static void list_records(const struct search *search, size_t notes,
                                      struct record (*records)[TVSEG_MOST_RECORDS + 1])
{
    int32_t kept[GROUP];
    size_t count[GROUP] = {0};
    memcpy(kept, search->at, sizeof kept);
    for (size_t batch = 0; notes > 0; notes -= batch) {
        const struct note *last = search->notes + notes - 1;
        uint32_t marks[GROUP] = {0};
        batch = tvseg_fewer(notes, sizeof *marks * CHAR_BIT);
        for (size_t i = 0; i < batch; i++) {
            for (size_t v = 0; v < VECTORS; v++) {
                indices candidate = ((const indices *)(last - i)->candidate)[v];
                indices *old = (indices *)kept + v, twice = 2 * (candidate - *old);
                indices another = (twice > search->points) | (twice < -search->points);
                *old = (candidate & another) | (*old & ~another);
                ((indices *)marks)[v] |= another & (int32_t)(1U << i);
            }
        }
        for (size_t lane = 0; lane < GROUP; lane++) {
            for (uint32_t bits = marks[lane]; bits && count[lane] < TVSEG_MOST_RECORDS;
                 bits &= bits - 1) {
                const struct note *note = last - __builtin_ctz(bits);
                records[lane][count[lane]++] =
                    (struct record){note->likeness[lane], note->candidate[lane] - search->at[lane]};
            }
        }
    }
    for (size_t lane = 0; lane < GROUP; lane++)
        records[lane][count[lane]] = (struct record){-FLT_MAX, 0};
}

static void search_group(struct search *search, size_t count, struct tvseg_records *records)
{
    for (size_t d = 0; d < search->dimension; d++)
        for (size_t lane = 0; lane < GROUP; lane++)
            search->queries[d * GROUP + lane] =
                search->vectors[d * search->count + (size_t)search->at[lane]];
    struct record found[2][GROUP][TVSEG_MOST_RECORDS + 1];
    for (int32_t side = 0; side < 2; side++)
        list_records(search, scan_one_way(search, 2 * side - 1), found[side]);
    /* The lanes take turns, so that their chains of comparisons overlap. */
    size_t taken[2][GROUP] = {{0}};
    for (size_t k = 0; k < TVSEG_MOST_RECORDS; k++) {
        for (size_t lane = 0; lane < count; lane++) {
            size_t side =
                found[0][lane][taken[0][lane]].likeness <= found[1][lane][taken[1][lane]].likeness;
            int32_t lag = found[side][lane][taken[side][lane]].lag;
            records[lane].lag[k] = (int16_t)lag;
            taken[side][lane] += lag != 0;
        }
    }
}

void tvseg_neighbours_find(const struct tvseg_windows *windows, size_t horizon, size_t first,
                           size_t stride, size_t count, struct tvseg_records *records)
{
    size_t from = first - tvseg_fewer(first, horizon);
    size_t to = tvseg_fewer(first + count * stride + horizon, tvseg_windows_count(windows));
    size_t dimension = tvseg_windows_dimension(windows), candidates = to - from;
    struct search search = {
        .dimension = dimension,
        .count = candidates,
        .points = (int32_t)windows->points,
        .horizon = (int32_t)horizon,
        .vectors = tvseg_resize(NULL, (dimension + 1) * candidates, sizeof(float)),
        .queries = tvseg_alloc((dimension + 1) * GROUP, sizeof(float)),
        .notes = tvseg_resize(NULL, (horizon + GROUP * stride) / TILE, sizeof(struct note))};
    tvseg_windows_describe(windows, from, candidates, search.vectors);
    float *bias = memset(search.vectors + dimension * candidates, 0, candidates * sizeof(float));
    for (const float *row = search.vectors; row < bias; row += candidates)
        for (size_t c = 0; c < candidates; c++)
            bias[c] -= row[c] * row[c] / 2;
    for (size_t lane = 0; lane < GROUP; lane++)
        search.queries[dimension * GROUP + lane] = 1;

    for (size_t done = 0; done < count; done += GROUP) {
        for (size_t lane = 0; lane < GROUP; lane++)
            search.at[lane] =
                (int32_t)(first - from + tvseg_fewer(done + lane, count - 1) * stride);
        search_group(&search, tvseg_fewer(GROUP, count - done), records + done);
    }
    free(search.vectors);
    free(search.queries);
    free(search.notes);
}
