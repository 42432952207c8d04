#include "detect/stretch.h"

#include <string.h>

#include "detect/split.h"

/* The share of its price that a change must gain to be put on trial, since it may yet pay together
 * with another or in place of one; and the share at which its exact row is worth finding. */
static const double PROMISING = 0.3, CLOSE = 0.5;

/* Little is left to gain after so many. */
enum { ROUNDS = 3 };

/* Whether one change does better than the two of a segment, from bounds[1] to bounds[2], that is
 * too short for either of them to move into it. */
static bool one_will_do(const struct tvseg_splitter *splitter, const size_t bounds[4],
                        struct tvseg_split *one)
{
    if (bounds[2] - bounds[1] >= 2 * splitter->hypothesis->min_length)
        return false;
    double two = splitter->hypothesis->price;
    for (size_t k = 0; k < 3; k++)
        two += tvseg_unsplit_cost(splitter, bounds[k], bounds[k + 1]);
    *one = tvseg_split_from(splitter, bounds[0], (bounds[1] + bounds[2]) / 2, bounds[3]);
    return one->cost <= two;
}

/* The segments as they were last placed.  One that is still there needs no second look. */
struct settled {
    size_t count;
    size_t bounds[TVSEG_STRETCH_ROOM / 2 + 1];
};

/* `cursor` starts at 0, and `start` must not fall from call to call. */
static bool is_settled(const struct settled *settled, size_t *cursor, size_t start, size_t end)
{
    while (*cursor < settled->count && settled->bounds[*cursor] < start)
        ++*cursor;
    return *cursor < settled->count && settled->bounds[*cursor] == start &&
           settled->bounds[*cursor + 1] == end;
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
        if (count > 0 &&
            one_will_do(splitter, (size_t[]){bounds[count - 1], start, row, end}, &one))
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
    double price = stretch->hypothesis->price;
    stretch->count = 0;
    for (size_t k = 0, cursor = 0; k < placed->count; k++) {
        size_t start = placed->bounds[k], end = placed->bounds[k + 1];
        if (end - start >= 2 * stretch->hypothesis->min_length &&
            !is_settled(settled, &cursor, start, end)) {
            double whole = tvseg_unsplit_cost(splitter, start, end);
            struct tvseg_split split =
                tvseg_split_across(splitter, start, end, whole - CLOSE * price);
            if (split.cost < whole - PROMISING * price)
                stretch->bounds[++stretch->count] = split.row;
        }
        stretch->bounds[++stretch->count] = end;
    }
}

void tvseg_stretch_polish(struct tvseg_stretch *stretch)
{
    struct tvseg_splitter splitter = tvseg_splitter_create(stretch->hypothesis);
    struct settled rounds[2];
    rounds[1].count = 0;
    for (int round = 0; round < ROUNDS && stretch->count <= TVSEG_STRETCH_ROOM / 2; round++) {
        struct settled *placed = &rounds[round % 2], *settled = &rounds[1 - round % 2];
        place(&splitter, settled, stretch);
        size_t bytes = (stretch->count + 1) * sizeof *stretch->bounds;
        placed->count = stretch->count;
        memcpy(placed->bounds, stretch->bounds, bytes);
        propose(&splitter, settled, placed, stretch);
        tvseg_stretch_merge(stretch);
        if (stretch->count == placed->count && memcmp(placed->bounds, stretch->bounds, bytes) == 0)
            break;
    }
    tvseg_splitter_free(&splitter);
}
