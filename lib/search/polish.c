/* The moves that look for the best row of a change. */
#include "search/stretch.h"

#include <stdbool.h>
#include <string.h>

#include "search/split.h"

/* The share of its price that a change must gain to be put on trial, since it may yet pay together
 * with another or in place of one; and the share at which its exact row is worth finding. */
static const double PROMISING = 0.3, CLOSE = 0.5;

/* Little is left to gain after so many. */
enum { ROUNDS = 3 };

/* The segments as they were last placed.  One that is still there needs no second look. */
struct settled {
    size_t count;
    size_t bounds[TVSEG_STRETCH_ROOM / 2 + 1];
};

static const struct settled NONE = {0};

static void note(const struct tvseg_stretch *stretch, struct settled *settled)
{
    settled->count = stretch->count;
    memcpy(settled->bounds, stretch->bounds, (stretch->count + 1) * sizeof *stretch->bounds);
}

/* `cursor` starts at 0, and `start` must not fall from call to call. */
static bool is_settled(const struct settled *settled, size_t *cursor, size_t start, size_t end)
{
    while (*cursor < settled->count && settled->bounds[*cursor] < start)
        ++*cursor;
    return *cursor < settled->count && settled->bounds[*cursor] == start &&
           settled->bounds[*cursor + 1] == end;
}

/* Whether one change does better than the two at bounds[1] and bounds[2].  It is tried only where
 * they are less than twice the least length apart, and so block each other's moves. */
static bool one_will_do(const struct tvseg_splitter *splitter, const struct tvseg_goal *goal,
                        const size_t bounds[4], struct tvseg_split *one)
{
    if (goal->segments > 0 || bounds[2] - bounds[1] >= 2 * goal->min_length)
        return false;
    double two = goal->price;
    for (size_t k = 0; k < 3; k++)
        two += tvseg_sums_loss(splitter->sums, bounds[k], bounds[k + 1], splitter->scratch);
    *one = tvseg_split_from(splitter, bounds[0], (bounds[1] + bounds[2]) / 2, bounds[3]);
    return one->loss <= two;
}

static void place(const struct tvseg_splitter *splitter, const struct settled *settled,
                  struct tvseg_stretch *stretch)
{
    size_t *bounds = stretch->bounds, count = 0, cursor = 0;
    for (size_t k = 1; k < stretch->count; k++) {
        size_t start = bounds[count], row = bounds[k], end = bounds[k + 1];
        if (is_settled(settled, &cursor, start, row) && is_settled(settled, &cursor, row, end)) {
            bounds[++count] = row;
            continue;
        }
        row = tvseg_split_from(splitter, start, row, end).row;
        struct tvseg_split one;
        if (count > 0 && one_will_do(splitter, stretch->goal,
                                     (size_t[]){bounds[count - 1], start, row, end}, &one))
            bounds[count] = one.row;
        else
            bounds[++count] = row;
    }
    bounds[++count] = bounds[stretch->count];
    stretch->count = count;
}

/* Rewrites the stretch as the segments of `placed`, some of them split in two. */
static void propose(const struct tvseg_splitter *splitter, const struct settled *settled,
                    const struct settled *placed, struct tvseg_stretch *stretch)
{
    double price = stretch->goal->price;
    stretch->count = 0;
    for (size_t k = 0, cursor = 0; k < placed->count; k++) {
        size_t start = placed->bounds[k], end = placed->bounds[k + 1];
        if (end - start >= 2 * splitter->min_length && !is_settled(settled, &cursor, start, end)) {
            double whole = tvseg_sums_loss(splitter->sums, start, end, splitter->scratch);
            struct tvseg_split split =
                tvseg_split_across(splitter, start, end, whole - CLOSE * price);
            if (split.loss < whole - PROMISING * price)
                stretch->bounds[++stretch->count] = split.row;
        }
        stretch->bounds[++stretch->count] = end;
    }
}

void tvseg_move_place(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->sums, stretch->goal);
    place(&splitter, &NONE, stretch);
    tvseg_splitter_free(&splitter);
}

void tvseg_move_propose(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->sums, stretch->goal);
    struct settled placed;
    note(stretch, &placed);
    propose(&splitter, &NONE, &placed, stretch);
    tvseg_splitter_free(&splitter);
}

void tvseg_move_polish(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->sums, stretch->goal);
    struct settled rounds[2];
    rounds[1].count = 0;
    for (int round = 0; round < ROUNDS && stretch->count <= TVSEG_STRETCH_ROOM / 2; round++) {
        struct settled *placed = &rounds[round % 2], *settled = &rounds[1 - round % 2];
        place(&splitter, settled, stretch);
        note(stretch, placed);
        propose(&splitter, settled, placed, stretch);
        tvseg_move_merge(stretch);
        if (stretch->count == placed->count &&
            memcmp(placed->bounds, stretch->bounds, (placed->count + 1) * sizeof(size_t)) == 0)
            break;
    }
    tvseg_splitter_free(&splitter);
}

void tvseg_move_centre(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->sums, stretch->goal);
    size_t *bounds = stretch->bounds;
    for (size_t k = 1; k < stretch->count; k++)
        bounds[k] = tvseg_split_locate(&splitter, bounds[k - 1], bounds[k], bounds[k + 1]).median;
    tvseg_splitter_free(&splitter);
}
