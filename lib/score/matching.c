/* The Hungarian method on a sparse graph.  The classes of the side with fewer are bidders, and
 * those of the other are lots.  Bidders join one by one, each by the shortest augmenting path,
 * which Dijkstra's algorithm finds on the slacks
 *     profit[bidder] + price[lot] − rows ≥ 0.
 * Each bidder has a lot of its own that is worth nothing, which stands for staying unmatched.
 * All numbers are whole, so the optimum is exact. */
#include "score/matching.h"

#include <stdlib.h>

#include "base/memory.h"

struct edge {
    size_t bidder, lot;
    int64_t rows;
    size_t cell; /* TVSEG_NONE for a bidder's own lot */
};

struct bidder {
    size_t first, count; /* its edges */
    int64_t profit;
    const struct edge *held;
};

struct lot {
    int64_t price;
    const struct edge *held;
    size_t search; /* the last one that reached it */
    int64_t distance;
    const struct edge *reached_by;
};

/* An entry of the heap.  Its rank is twice the distance, plus 1 if the lot is held, so that among
 * equals a free lot ends the search first. */
struct candidate {
    int64_t rank;
    const struct edge *edge;
};

struct auction {
    struct edge *edges;
    struct bidder *bidders;
    struct lot *lots;
    struct candidate *heap;
    size_t heap_count;
    size_t *reached;
    size_t reached_count, search;
};

static void push(struct auction *auction, struct candidate candidate)
{
    size_t at = auction->heap_count++;
    for (; at > 0 && auction->heap[(at - 1) / 2].rank > candidate.rank; at = (at - 1) / 2)
        auction->heap[at] = auction->heap[(at - 1) / 2];
    auction->heap[at] = candidate;
}

static struct candidate pop(struct auction *auction)
{
    struct candidate *heap = auction->heap;
    struct candidate nearest = heap[0];
    size_t count = --auction->heap_count;
    size_t at = 0;
    for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && heap[child + 1].rank < heap[child].rank;
        if (heap[child].rank >= heap[count].rank)
            break;
        heap[at] = heap[child];
    }
    heap[at] = heap[count];
    return nearest;
}

static void offer_edges(struct auction *auction, const struct bidder *bidder, int64_t distance)
{
    for (size_t i = bidder->first; i < bidder->first + bidder->count; i++) {
        const struct edge *edge = &auction->edges[i];
        const struct lot *lot = &auction->lots[edge->lot];
        int64_t slack = bidder->profit + lot->price - edge->rows;
        if (lot->search != auction->search)
            push(auction, (struct candidate){2 * (distance + slack) + (lot->held != NULL), edge});
    }
}

static const struct lot *nearest_free_lot(struct auction *auction, const struct bidder *newcomer)
{
    auction->search++;
    auction->heap_count = auction->reached_count = 0;
    offer_edges(auction, newcomer, 0);
    for (;;) {
        struct candidate nearest = pop(auction);
        struct lot *lot = &auction->lots[nearest.edge->lot];
        if (lot->search == auction->search)
            continue;
        lot->search = auction->search;
        lot->distance = (nearest.rank - (lot->held != NULL)) / 2;
        lot->reached_by = nearest.edge;
        if (!lot->held)
            return lot;
        auction->reached[auction->reached_count++] = nearest.edge->lot;
        offer_edges(auction, &auction->bidders[lot->held->bidder], lot->distance);
    }
}

static void admit(struct auction *auction, struct bidder *newcomer)
{
    const struct lot *last = nearest_free_lot(auction, newcomer);
    newcomer->profit = -last->distance;
    for (size_t i = 0; i < auction->reached_count; i++) {
        struct lot *lot = &auction->lots[auction->reached[i]];
        lot->price += last->distance - lot->distance;
        auction->bidders[lot->held->bidder].profit -= last->distance - lot->distance;
    }
    for (const struct edge *edge = last->reached_by; edge;) {
        const struct edge *given_up = auction->bidders[edge->bidder].held;
        auction->bidders[edge->bidder].held = auction->lots[edge->lot].held = edge;
        edge = given_up ? auction->lots[given_up->lot].reached_by : NULL;
    }
}

static struct auction open_auction(const struct tvseg_contingency *table, int side,
                                   struct tvseg_pool *pool)
{
    size_t bidders = table->classes[side];
    size_t lots = table->classes[!side];
    struct auction auction = {
        .edges = tvseg_pool_alloc(pool, table->count + bidders, sizeof *auction.edges),
        .bidders = tvseg_pool_alloc(pool, bidders, sizeof *auction.bidders),
        .lots = tvseg_pool_alloc(pool, lots + bidders, sizeof *auction.lots),
        .heap = tvseg_pool_alloc(pool, table->count + bidders, sizeof *auction.heap),
        .reached = tvseg_pool_alloc(pool, bidders, sizeof *auction.reached)};
    for (size_t i = 0; i < table->count; i++)
        auction.bidders[table->cells[i].index[side]].count++;
    for (size_t i = 0, first = 0; i < bidders; i++) {
        auction.edges[first] = (struct edge){.bidder = i, .lot = lots + i, .cell = TVSEG_NONE};
        size_t next = first + 1 + auction.bidders[i].count;
        auction.bidders[i] = (struct bidder){.first = first, .count = 1};
        first = next;
    }
    for (size_t i = 0; i < table->count; i++) {
        const struct tvseg_shared_rows *cell = &table->cells[i];
        struct bidder *bidder = &auction.bidders[cell->index[side]];
        bool known = cell->label[TVSEG_FOUND] != TVSEG_NONE; /* a row with no state is wrong */
        auction.edges[bidder->first + bidder->count++] =
            (struct edge){cell->index[side], cell->index[!side], known ? (int64_t)cell->rows : 0,
                          known ? i : TVSEG_NONE};
    }
    return auction;
}

size_t tvseg_best_matching(const struct tvseg_contingency *table, bool *matched)
{
    int side = table->classes[TVSEG_TRUE] <= table->classes[TVSEG_FOUND] ? TVSEG_TRUE : TVSEG_FOUND;
    size_t bidders = table->classes[side];
    struct tvseg_pool pool = {0};
    struct auction auction = open_auction(table, side, &pool);

    /* Segments overlap in a chain.  Admitted from left to right, each might search all that came
     * before; in this order (1, 3, 5 …; 2, 6, 10 …; 4, 12 …) short pieces join into longer ones. */
    for (size_t step = 1; step <= bidders; step *= 2) {
        for (size_t number = step; number <= bidders; number += 2 * step)
            admit(&auction, &auction.bidders[number - 1]);
    }

    for (size_t i = 0; matched && i < table->count; i++)
        matched[i] = false;
    size_t rows = 0;
    for (size_t i = 0; i < bidders; i++) {
        const struct edge *held = auction.bidders[i].held;
        rows += (size_t)held->rows;
        if (matched && held->cell != TVSEG_NONE)
            matched[held->cell] = true;
    }
    tvseg_pool_free(&pool);
    return rows;
}
