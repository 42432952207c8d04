/* A leap of k readings over a gap g must be rare in two ways, and gains the lesser of
 *
 *     −k log P(a step is beyond g),      as it would be for k spikes that chance put in a row;
 *     ν/2 log(1 + t²/ν),  t = g√k / s,   as it would be for one step of a random walk that moves
 *                                        by s in k readings.
 *
 * The chance and s are measured in the series' past. */
#include "watch/leap.h"

#include <math.h>

#include "numeric/order.h"

/* A longer leap is left to the ranks.  LEAST_PAST readings before one are needed to measure the
 * noise. */
enum { LONGEST_LEAP = 12, LEAST_PAST = 8 };

/* A leap is sought only at a step of this many times the usual one.  White Gaussian noise has one
 * in fifty. */
static const double LARGE_STEP = 3;

/* The usual step is a mean over about so many. */
static const double STEP_MEMORY = 64;

/* A side of so many readings may have one that strays into the gap.  That costs as much as
 * STRAY_READINGS of the k, and lets a walk take up to three steps to cross. */
enum { LENIENT_LENGTH = 8 };
static const double STRAY_READINGS = 2.5, STRAY_STEPS = 2.25;

/* The ratio of s to the mean absolute move.  It is 1.25 for Gaussian noise, but real series have
 * heavier tails. */
static const double DEVIATION = 2;

/* A move counts as at most this many gaps, so that a wild spike doesn't hide a leap. */
static const double LARGEST_MOVE = 2;

/* ν is the number of moves over this, since they overlap.  It can be small, as s errs on the high
 * side. */
static const double MOVES_PER_FREEDOM = 1.5;

/* The greatest of sign × y, but for one that strays. */
static double edge_of(const double *y, size_t count, double sign)
{
    double first = -INFINITY, second = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        second = tvseg_max(second, tvseg_min(first, sign * y[i]));
        first = tvseg_max(first, sign * y[i]);
    }
    return count >= LENIENT_LENGTH ? second : first;
}

/* How far the `after` readings from y[0] on lie beyond the `before` that precede them. */
static double gap_at(const double *y, size_t before, size_t after)
{
    double sign = y[0] > y[-1] ? 1 : -1;
    return -edge_of(y, after, -sign) - edge_of(y - before, before, sign);
}

/* So that the chance reaches beyond the steps seen so far, a smaller one counts as (step/gap)⁴:
 * a tail as heavy as Student's on four degrees of freedom. */
static double gain_over_spikes(const double *past, size_t count, size_t length, double gap)
{
    double beyond = 0;
    for (size_t t = 1; t < count; t++) {
        double ratio = tvseg_min(fabs(past[t] - past[t - 1]) / gap, 1);
        beyond += ratio * ratio * (ratio * ratio);
    }
    double readings = (double)length - (length >= LENIENT_LENGTH ? STRAY_READINGS : 0);
    return -readings * log(beyond / (2 * (double)(count - 1)));
}

static double gain_over_wandering(const double *past, size_t count, size_t length, double gap)
{
    size_t lag = tvseg_fewer(length, count / 2);
    double total = 0, moves = (double)(count - lag), freedom = moves / MOVES_PER_FREEDOM;
    for (size_t t = lag; t < count; t++)
        total += tvseg_min(fabs(past[t] - past[t - lag]), LARGEST_MOVE * gap);
    double ratio = gap / (DEVIATION * total / moves);
    double square = ratio * ratio * (double)lag / (length >= LENIENT_LENGTH ? STRAY_STEPS : 1);
    return freedom / 2 * log1p(square / freedom);
}

static void note_step(struct tvseg_leaps *leaps, double step)
{
    double large = LARGE_STEP * leaps->usual_step;
    leaps->large = (leaps->large << 1 | (step > large)) & ((1U << LONGEST_LEAP) - 1);
    leaps->steps = tvseg_min(leaps->steps + 1, STEP_MEMORY);
    leaps->usual_step +=
        ((large > 0 ? tvseg_min(step, large) : step) - leaps->usual_step) / leaps->steps;
}

struct tvseg_window tvseg_leaps_add(struct tvseg_leaps *leaps, const double *y, size_t count,
                                    size_t since, double threshold)
{
    struct tvseg_window best = {0};
    if (count > 1)
        note_step(leaps, fabs(y[count - 1] - y[count - 2]));
    for (size_t length = TVSEG_SHORTEST_WINDOW; leaps->large >> (length - 1); length++) {
        if (!(leaps->large >> (length - 1) & 1) || since < length + TVSEG_FEWEST_READINGS ||
            count < length + LEAST_PAST)
            continue;
        size_t past = count - length;
        double gap = gap_at(y + past, tvseg_fewer(length, since - length), length);
        double gain = gap > leaps->usual_step ? gain_over_wandering(y, past, length, gap) : 0;
        if (gain >= threshold)
            gain = tvseg_min(gain, gain_over_spikes(y, past, length, gap));
        if (gain >= threshold && gain > best.gain)
            best = (struct tvseg_window){length, gain, 1};
    }
    return best;
}
