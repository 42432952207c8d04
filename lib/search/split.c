#include "search/split.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"

enum {
    RADIUS = 8, /* cuts on either side of the best so far */
    ZOOM = 4,   /* so that a scan reaches two strides of the scan before */
    BATCH = 2 * RADIUS + 1,
    WIDE_RADIUS = 128, /* to weigh the rows around a faint change */
};

/* The share of the weight that an interval leaves out. */
static const double LEFT_OUT = 0.05;

/* The losses of cutting at first, first + stride, … */
struct profile {
    size_t first, stride, count;
    double losses[2 * WIDE_RADIUS + 1];
    bool contained; /* no better cut lies beyond them */
};

/* A log-likelihood that has fallen by m recovers further out with a chance of about e^−m.  A price
 * is about −log of the error rate allowed, so it serves as the margin. */
struct tvseg_splitter tvseg_splitter_create(const struct tvseg_sums *sums,
                                            const struct tvseg_goal *goal)
{
    return (struct tvseg_splitter){
        .sums = sums,
        .min_length = goal->min_length,
        .margin = goal->price,
        .sides = tvseg_resize(NULL, 2 * sums->cost.stats_size * BATCH, sizeof(double)),
        .scratch = tvseg_sums_scratch(sums)};
}

void tvseg_splitter_free(struct tvseg_splitter *splitter)
{
    free(splitter->sides);
    free(splitter->scratch);
}

/* The losses of at most BATCH cuts.  The rows between cuts are summarised once, then joined
 * forwards for the earlier sides and backwards for the later ones. */
static void cost_cuts(const struct tvseg_splitter *splitter, const struct tvseg_split *split,
                      size_t first, size_t stride, size_t count, double *losses)
{
    const struct tvseg_sums *sums = splitter->sums;
    const struct tvseg_cost *cost = &sums->cost;
    size_t size = cost->stats_size;
    double *earlier = splitter->sides, *later = earlier + count * size, sides[2 * BATCH];
    struct tvseg_span spans[2 * BATCH];
    size_t bounds[BATCH + 1];
    for (size_t i = 0; i < count; i++) {
        bounds[i] = first + i * stride;
        spans[i] = (struct tvseg_span){split->start, bounds[i]};
        spans[count + i] = (struct tvseg_span){bounds[i], split->end};
    }
    bounds[count] = split->end;
    tvseg_sums_get(sums, split->start, first, earlier, splitter->scratch);
    tvseg_sums_get_each(sums, count, bounds, later, splitter->scratch);
    tvseg_cost_join_each(cost, count - 1, 1, earlier, later, earlier + size);
    double *last = later + (count - 1) * size;
    tvseg_cost_join_each(cost, count - 1, -1, last - size, last, last - size);
    cost->losses(cost->context, 2 * count, spans, earlier, splitter->scratch, sides);
    for (size_t i = 0; i < count; i++)
        losses[i] = sides[i] + sides[count + i];
}

/* Moves `split` to the best of the cuts around it.  Ties go to the later row, so that missing rows
 * join the earlier segment. */
static void scan(const struct tvseg_splitter *splitter, size_t stride, size_t radius,
                 struct tvseg_split *split, struct profile *profile)
{
    size_t room_before = (split->row - split->start - splitter->min_length) / stride;
    size_t room_after = (split->end - splitter->min_length - split->row) / stride;
    size_t before = tvseg_fewer(room_before, radius), after = tvseg_fewer(room_after, radius);
    double *losses = profile->losses;
    profile->first = split->row - before * stride;
    profile->stride = stride;
    profile->count = before + 1 + after;
    for (size_t i = 0; i < profile->count; i += BATCH)
        cost_cuts(splitter, split, profile->first + i * stride, stride,
                  tvseg_fewer(profile->count - i, BATCH), losses + i);

    size_t best = 0;
    for (size_t i = 1; i < profile->count; i++)
        best = losses[i] <= losses[best] ? i : best;
    split->row = profile->first + best * stride;
    /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): there is always one cut */
    split->loss = losses[best];
    double decisive = split->loss + splitter->margin;
    profile->contained = (before == room_before || losses[0] > decisive) &&
                         (after == room_after || losses[before + after] > decisive);
}

static void zoom_in(const struct tvseg_splitter *splitter, struct tvseg_split *split,
                    struct profile *profile)
{
    while (profile->stride > 1)
        scan(splitter, tvseg_parts(profile->stride, ZOOM), RADIUS, split, profile);
}

struct tvseg_split tvseg_split_from(const struct tvseg_splitter *splitter, size_t start,
                                    size_t guess, size_t end)
{
    struct tvseg_split split = {start, guess, end, 0};
    struct profile profile;
    scan(splitter, 1, RADIUS, &split, &profile);
    while (!profile.contained)
        scan(splitter, profile.stride * ZOOM, RADIUS, &split, &profile);
    zoom_in(splitter, &split, &profile);
    return split;
}

struct tvseg_split tvseg_split_across(const struct tvseg_splitter *splitter, size_t start,
                                      size_t end, double worth_refining)
{
    struct tvseg_split split = {start, (start + end) / 2, end, 0};
    struct profile profile;
    scan(splitter, (end - start) / (2 * RADIUS + 2) + 1, RADIUS, &split, &profile);
    if (split.loss < worth_refining)
        zoom_in(splitter, &split, &profile);
    return split;
}

struct tvseg_location tvseg_split_locate(const struct tvseg_splitter *splitter, size_t start,
                                         size_t guess, size_t end)
{
    struct tvseg_split split = {start, guess, end, 0};
    struct profile profile;
    scan(splitter, 1, RADIUS, &split, &profile);
    for (size_t radius = RADIUS, stride = 1; !profile.contained;) {
        if (radius < WIDE_RADIUS)
            radius *= ZOOM;
        else
            stride *= ZOOM;
        split.row = guess;
        scan(splitter, stride, radius, &split, &profile);
    }
    double *weight = profile.losses, total = 0;
    for (size_t i = 0; i < profile.count; i++) {
        double excess = profile.losses[i] - split.loss;
        total += weight[i] = excess <= splitter->margin ? exp(-excess) : 0;
    }
    size_t median = 0, low = 0, high = profile.count - 1;
    for (double sum = weight[0]; median < high && sum <= total / 2;)
        sum += weight[++median];
    for (double spare = LEFT_OUT * total; low < high;) {
        bool lower = weight[low] < weight[high];
        spare -= weight[lower ? low : high];
        if (spare < 0)
            break;
        low += lower;
        high -= !lower;
    }
    size_t first = profile.first, stride = profile.stride;
    return (struct tvseg_location){first + median * stride, first + low * stride,
                                   first + high * stride};
}
