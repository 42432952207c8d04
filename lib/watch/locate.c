#include "watch/locate.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "numeric/moments.h"
#include "numeric/order.h"
#include "numeric/student.h"
#include "watch/ranks.h"

enum { PULLED_PARTS = 20 };

/* Readings are weighed by Student's t on 4 degrees of freedom, so that spikes don't place it. */
static const double TAIL = 0.25;

/* No spread counts as less than this share of the change, so that exact readings have a density. */
static const double FINEST_SPREAD = 0.01;

static const double OUTSIDE_INTERVAL = 0.05;

/* The sides are measured at the window's start, and again at the place that this gives. */
enum { PASSES = 2 };

struct tvseg_side tvseg_side_of(const double *y, size_t count)
{
    double pulled[TVSEG_RANKED + 1];
    size_t outer = count < TVSEG_FEWEST_READINGS ? 0 : tvseg_parts(count, PULLED_PARTS);
    memcpy(pulled, y, count * sizeof *y);
    double low = gsl_stats_select(pulled, 1, count, outer);
    double high = gsl_stats_select(pulled, 1, count, count - 1 - outer);
    for (size_t i = 0; i < count; i++)
        pulled[i] = tvseg_clamp(y[i], low, high);
    struct tvseg_moments moments = tvseg_moments_of(pulled, count);
    return (struct tvseg_side){moments.mean, sqrt(moments.squares / (double)count), count};
}

static double loss_of(double y, struct tvseg_side side)
{
    double z = tvseg_min(fabs(y - side.level) / side.spread, 1 / (FINEST_SPREAD * FINEST_SPREAD));
    return tvseg_student_fall(TAIL, 1, z * z);
}

/* gains[k] is the log-likelihood ratio for a change k readings ago.  Returns the best k. */
static size_t profile(const double *y, size_t count, size_t guess, bool of_spread, size_t reach,
                      double *gains)
{
    struct tvseg_side before = tvseg_side_of(y, count - guess);
    struct tvseg_side after = tvseg_side_of(y + count - guess, guess);
    double size = tvseg_max(fabs(after.level - before.level), fabs(after.spread - before.spread));
    if (!(size > 0 && isfinite(size)))
        size = 1;
    if (of_spread)
        after.level = before.level;
    else
        after.spread = tvseg_max(after.spread, before.spread);
    before.spread = tvseg_max(before.spread, FINEST_SPREAD * size);
    after.spread = tvseg_max(after.spread, FINEST_SPREAD * size);
    double narrowing = log(before.spread / after.spread);
    gains[0] = 0;
    for (size_t k = 1; k <= reach; k++)
        gains[k] =
            gains[k - 1] + narrowing + loss_of(y[count - k], before) - loss_of(y[count - k], after);
    for (size_t k = TVSEG_FEWEST_READINGS; k <= reach; k++)
        guess = gains[k] > gains[guess] ? k : guess;
    return guess;
}

struct tvseg_place tvseg_locate(const double *y, size_t count, struct tvseg_window window,
                                bool of_spread)
{
    double weights[TVSEG_LONGEST_WINDOW + 1], total = 0;
    size_t reach = tvseg_fewer(count - TVSEG_FEWEST_READINGS, TVSEG_LONGEST_WINDOW);
    size_t ago = tvseg_fewer(window.length, reach);
    for (int pass = 0; pass < PASSES; pass++)
        ago = profile(y, count, ago, of_spread, reach, weights);
    double best = weights[ago];
    for (size_t k = 1; k <= reach; k++)
        total += weights[k] = exp(tvseg_min(weights[k] - best, 0) / window.inflation);
    struct tvseg_place place = {ago, reach, 1};
    double tail = total * OUTSIDE_INTERVAL / 2;
    for (double left = tail; place.earliest > ago && (left -= weights[place.earliest]) > 0;)
        place.earliest--;
    for (double left = tail; place.latest < ago && (left -= weights[place.latest]) > 0;)
        place.latest++;
    return place;
}
