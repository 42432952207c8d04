/* Each row between the change's neighbours gets the weight e^−loss of a cut there, and the interval
 * leaves out the least likely rows at its ends, up to 5 % of the weight. */
#include "select/interval.h"

#include <stdlib.h>

#include "base/size.h"

enum {
    /* The cuts tried are 1 + distance/this rows apart, so a million rows take 700. */
    EVEN_STEPS = 64,
    MOST_TRIALS = 4096,
    /* Without statistics, a longer stretch is not fitted anew for every cut. */
    REFITTED_ROWS = 1000,
};

static const double LEFT_OUT = 0.05;
/* Cuts beyond one that loses this much more than the best have no weight to speak of. */
static const double HOPELESS = 20;

struct profile {
    const struct tvseg_judge *judge;
    const double *before, *after; /* the two segments' θ, if they are held fixed */
    size_t start, change, end;
    double discount, *work;
};

/* One side of the change, outward from it. */
struct trials {
    size_t count;
    size_t rows[MOST_TRIALS];
    double excess[MOST_TRIALS]; /* over the loss at the change */
};

static double cut_loss(const struct profile *profile, size_t row)
{
    const struct tvseg_sums *sums = &profile->judge->sums;
    return tvseg_sums_loss(sums, profile->start, row, profile->work) +
           tvseg_sums_loss(sums, row, profile->end, profile->work);
}

/* What the loss rises by as the cut moves from one row to another, with both fits held. */
static double held_rise(const struct profile *profile, size_t from, size_t to)
{
    const struct tvseg_family *family = profile->judge->likelihood.family;
    struct tvseg_block block = {&profile->judge->design, tvseg_fewer(from, to),
                                tvseg_more(from, to), NULL, profile->work};
    double rise = family->loss(&block, profile->before) - family->loss(&block, profile->after);
    return from < to ? rise : -rise;
}

/* Tries cuts up to `room` rows away.  `least` is the least excess so far. */
static void walk(const struct profile *profile, bool later, size_t room, double *least,
                 struct trials *trials)
{
    double base = profile->before ? 0 : cut_loss(profile, profile->change), rise = 0;
    trials->count = 0;
    for (size_t distance = 1, last = profile->change; distance <= room;
         distance += 1 + distance / EVEN_STEPS) {
        size_t row = later ? profile->change + distance : profile->change - distance;
        rise =
            profile->before ? rise + held_rise(profile, last, row) : cut_loss(profile, row) - base;
        double excess = rise / profile->discount;
        if (!(excess < *least + HOPELESS))
            return;
        *least = fmin(*least, excess);
        trials->rows[trials->count] = last = row;
        trials->excess[trials->count++] = excess;
    }
}

/* A cut stands for the rows between it and the one before. */
static double weight_of(const struct trials *trials, size_t i, size_t change, double least)
{
    double span = fabs((double)trials->rows[i] - (double)(i > 0 ? trials->rows[i - 1] : change));
    return span * exp(least - trials->excess[i]);
}

/* Drops the outermost cuts, the less likely one first, while they weigh no more than `weight`. */
static void trim(struct trials sides[2], size_t change, double least, double weight)
{
    while (sides[0].count + sides[1].count > 0) {
        double excess[2];
        for (size_t side = 0; side < 2; side++)
            excess[side] =
                sides[side].count ? sides[side].excess[sides[side].count - 1] : -INFINITY;
        struct trials *trials = &sides[excess[1] > excess[0]];
        weight -= weight_of(trials, trials->count - 1, change, least);
        if (weight < 0)
            return;
        trials->count--;
    }
}

static size_t outermost(const struct trials *trials, size_t change)
{
    return trials->count > 0 ? trials->rows[trials->count - 1] : change;
}

static size_t room_in(size_t length, size_t min_length)
{
    return length > min_length ? length - min_length : 0;
}

void tvseg_change_interval(const struct tvseg_judge *judge, const struct tvseg_fits *fits,
                           const struct tvseg_partition *partition, size_t k, size_t *low,
                           size_t *high)
{
    const struct tvseg_cost *cost = &judge->sums.cost;
    struct profile profile = {
        .judge = judge,
        .start = tvseg_partition_start(partition, k),
        .change = partition->ends[k],
        .end = partition->ends[k + 1],
        .discount = judge->discount * tvseg_judge_local_discount(judge, k),
        .work = tvseg_alloc(cost->stats_size + cost->scratch_size, sizeof(double))};
    if (cost->stats_size == 0 && profile.end - profile.start > REFITTED_ROWS) {
        profile.before = tvseg_fits_theta(fits, k);
        profile.after = tvseg_fits_theta(fits, k + 1);
    }
    struct trials *sides = tvseg_resize(NULL, 2, sizeof *sides);
    double least = 0;
    walk(&profile, false, room_in(profile.change - profile.start, judge->min_length), &least,
         &sides[0]);
    walk(&profile, true, room_in(profile.end - profile.change, judge->min_length), &least,
         &sides[1]);
    double total = exp(least);
    for (size_t side = 0; side < 2; side++)
        for (size_t i = 0; i < sides[side].count; i++)
            total += weight_of(&sides[side], i, profile.change, least);
    trim(sides, profile.change, least, LEFT_OUT * total);
    *low = outermost(&sides[0], profile.change);
    *high = outermost(&sides[1], profile.change);
    free(sides);
    free(profile.work);
}
