#include "detect/split.h"

#include <stdlib.h>

#include "numeric/order.h"

enum {
    RADIUS = 8, /* cuts on either side of the best so far */
    ZOOM = 4,   /* so that a scan reaches two strides of the scan before */
    WIDE_RADIUS = ZOOM * RADIUS,
    MOST_CUTS = 2 * WIDE_RADIUS + 1,
};

/* A rise in cost that is made good farther out only once in e⁸ times. */
static const double DECISIVE = 8;

/* The costs of cutting at first, first + stride, … */
struct profile {
    size_t first, stride, count;
    double costs[MOST_CUTS];
    bool contained; /* no better cut lies beyond them */
};

struct tvseg_splitter tvseg_splitter_create(const struct tvseg_hypothesis *hypothesis)
{
    return (struct tvseg_splitter){
        hypothesis, tvseg_readings_room(hypothesis->readings, (size_t)2 * MOST_CUTS)};
}

void tvseg_splitter_free(struct tvseg_splitter *splitter)
{
    free(splitter->scratch);
}

double tvseg_unsplit_cost(const struct tvseg_splitter *splitter, size_t start, size_t end)
{
    tvseg_readings_run(splitter->hypothesis->readings, start, end, splitter->scratch);
    return tvseg_hypothesis_cost(splitter->hypothesis, splitter->scratch);
}

/* The earlier side grows by one part after another, and then the later side does. */
static void cost_cuts(const struct tvseg_splitter *splitter, const struct tvseg_split *split,
                      struct profile *profile)
{
    const struct tvseg_readings *readings = splitter->hypothesis->readings;
    size_t p = readings->count, count = profile->count, row = profile->first;
    struct tvseg_run *earlier = splitter->scratch, *later = earlier + count * p;
    tvseg_readings_run(readings, split->start, row, earlier);
    for (size_t i = 0; i + 1 < count; i++, row += profile->stride) {
        tvseg_readings_run(readings, row, row + profile->stride, later + i * p);
        tvseg_readings_join(readings, earlier + i * p, later + i * p, earlier + (i + 1) * p);
    }
    tvseg_readings_run(readings, row, split->end, later + (count - 1) * p);
    for (size_t i = count - 1; i-- > 0;)
        tvseg_readings_join(readings, later + i * p, later + (i + 1) * p, later + i * p);

    double sides[2 * MOST_CUTS];
    tvseg_hypothesis_costs(splitter->hypothesis, earlier, 2 * count, sides);
    for (size_t i = 0; i < count; i++)
        profile->costs[i] = sides[i] + sides[count + i];
}

/* Moves `split` to the best of the cuts around it.  Ties go to the later row. */
static void scan(const struct tvseg_splitter *splitter, size_t stride, size_t radius,
                 struct tvseg_split *split, struct profile *profile)
{
    size_t min_length = splitter->hypothesis->min_length, best = 0;
    size_t room_before = (split->row - split->start - min_length) / stride;
    size_t room_after = (split->end - min_length - split->row) / stride;
    size_t before = tvseg_fewer(room_before, radius), after = tvseg_fewer(room_after, radius);
    profile->first = split->row - before * stride;
    profile->stride = stride;
    profile->count = before + 1 + after;
    cost_cuts(splitter, split, profile);

    const double *costs = profile->costs;
    for (size_t i = 1; i < profile->count; i++)
        best = costs[i] <= costs[best] ? i : best;
    split->row = profile->first + best * stride;
    split->cost = costs[best];
    profile->contained = (before == room_before || costs[0] > split->cost + DECISIVE) &&
                         (after == room_after || costs[before + after] > split->cost + DECISIVE);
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
    if (split.cost < worth_refining)
        zoom_in(splitter, &split, &profile);
    return split;
}

size_t tvseg_split_median(const struct tvseg_splitter *splitter, size_t start, size_t guess,
                          size_t end)
{
    struct tvseg_split split = {start, guess, end, 0};
    struct profile profile;
    scan(splitter, 1, RADIUS, &split, &profile);
    if (!profile.contained)
        scan(splitter, 1, WIDE_RADIUS, &split, &profile);

    double mass[MOST_CUTS], total = 0;
    for (size_t i = 0; i < profile.count; i++) {
        double excess = profile.costs[i] - split.cost;
        total += excess < DECISIVE ? exp(-excess) : 0;
        mass[i] = total;
    }
    size_t median = 0;
    while (median + 1 < profile.count && mass[median] <= total / 2)
        median++;
    return profile.first + median;
}
