/* The autocorrelation suggests a lag.  A period is then judged by how well a profile fitted to
 * every other period predicts the rest, all along the series. */
#include "season/period.h"

#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/order.h"
#include "season/lag.h"
#include "season/profile.h"

static const double CLOCK_PERIODS[] = {3600, TVSEG_DAY, 7.0 * TVSEG_DAY, TVSEG_YEAR};
enum { CLOCK_PERIOD_COUNT = sizeof CLOCK_PERIODS / sizeof *CLOCK_PERIODS };

/* A lag is taken for one of those, or for a simple fraction of one, if it is this near. */
static const double NEAR_CLOCK = 0.01;

/* The lag may span up to this many periods.  A period may in turn be 2, 3, 4 or 7 times a shorter,
 * stronger one. */
enum { MOST_HARMONICS = 4, DAYS_IN_WEEK = 7 };

/* The series is judged in up to so many stretches of whole periods. */
enum { STRETCHES = 12 };

/* A gain is the share of the absolute deviations that the profile explains.  A sine as high as the
 * noise's σ gains 0.18, one twice as high 0.45, and one thrice 0.6.  Chance adds to the gain of few
 * periods. */
static const double LEAST_GAIN = 0.03, CHANCE_GAIN = 0.5;

/* A strict search asks more.  A period of the clock needs only PLAIN_GAIN, since the clock gives
 * reason to expect that it goes on.  Any other must explain most of the series, and so have a high
 * autocorrelation.  It must also leave white noise, or else its waves differ in shape. */
static const double PLAIN_GAIN = 0.25, MOST_GAIN = 0.5, MOST_CORRELATION = 0.45;
static const double FAINT_SERIAL = 0.05, STANDARD_ERRORS = 3;

/* Over a sixteenth of its period, a sine usually moves by 0.43 of its mean size, and a staircase of
 * up to seven levels only by its noise, which the steps among those lags raise by up to a half. */
enum { STAIR_PARTS = 16 };
static const double STAIR_MOVE = 0.1, STAIR_NOISE = 1.5;

/* Anything below this share of a period, or of a profile's size, is rounding error. */
static const double ROUNDING = 1e-9;

/* A moving average loses half a period at each end, and what remains must reach into two
 * periods. */
static const double FEWEST_PERIODS = 2.5;

/* Rounds of the search around a period that is not the clock's, each of half the reach. */
enum { REFINEMENTS = 4 };

/* A shorter or a rounder period is taken if it keeps this share of the gain. */
static const double NEARLY_ALL = 0.9;

struct search {
    struct tvseg_cycle cycle;
    const double *y;
    double *left; /* the series, less the profiles that have been accepted */
    double *deviations;
    double rounding; /* a stretch whose deviations sum to no more has nothing left to explain */
};

/* The lower quartile of the stretches' gains, so that a few steps don't count, and a cycle that
 * holds for only half the series gains nothing; less what chance would give. */
static double gain_of(const struct tvseg_profile *profile, const double *deviations,
                      double rounding)
{
    const struct tvseg_cycle *cycle = profile->cycle;
    double periods = floor(tvseg_cycle_length(cycle) / cycle->period - 0.5);
    size_t count = (size_t)tvseg_clamp(periods, 1, STRETCHES), judged = 0;
    double per_stretch = (double)count / (tvseg_cycle_length(cycle) - cycle->period);
    double before[STRETCHES] = {0}, after[STRETCHES] = {0}, gains[STRETCHES];
    for (size_t row = 0; row < cycle->rows; row++) {
        if (isnan(deviations[row]))
            continue;
        double place = (tvseg_cycle_time(cycle, row) - cycle->period / 2) * per_stretch;
        size_t stretch = (size_t)tvseg_clamp(place, 0, (double)(count - 1));
        before[stretch] += fabs(deviations[row]);
        after[stretch] += fabs(deviations[row] - profile->held_out[profile->slots[row]]);
    }
    for (size_t i = 0; i < count; i++)
        if (before[i] > rounding)
            gains[judged++] = 1 - after[i] / before[i];
    if (judged < TVSEG_FOLDS)
        return 0;
    gsl_sort(gains, 1, judged);
    return gains[judged / 4] - CHANCE_GAIN / periods;
}

/* The gain of a period on what is left.  If that passes `wanted`, its profile is taken out too. */
static double try_period(struct search *search, double period, double wanted)
{
    struct tvseg_cycle cycle = search->cycle;
    cycle.period = period;
    if (period < 2 * cycle.tick || tvseg_cycle_length(&cycle) < FEWEST_PERIODS * period)
        return 0;
    struct tvseg_profile profile;
    tvseg_profile_open(&profile, &cycle);
    tvseg_cycle_deviations(&cycle, search->left, search->deviations);
    tvseg_profile_fit(&profile, search->deviations);
    double gain = gain_of(&profile, search->deviations, search->rounding);
    for (size_t row = 0; gain > wanted && row < cycle.rows; row++)
        search->left[row] -= tvseg_profile_at(&profile, row);
    tvseg_pool_free(&profile.pool);
    return gain;
}

static bool divides(double part, double whole)
{
    return fabs(remainder(whole, part)) < ROUNDING * whole;
}

/* The clock's period, or simple fraction of one, that lies within the error; or 0. */
static double by_clock(const struct tvseg_cycle *cycle, double period, double error)
{
    for (size_t parts = 1; cycle->unit > 0 && parts <= MOST_HARMONICS; parts++) {
        for (size_t i = 0; i < CLOCK_PERIOD_COUNT; i++) {
            double near = CLOCK_PERIODS[i] / (double)parts / cycle->unit;
            if (fabs(period - near) <= tvseg_max(error, NEAR_CLOCK * period))
                return near;
        }
    }
    return 0;
}

static double in_ticks(const struct tvseg_cycle *cycle, double period, double error)
{
    double whole = rint(period / cycle->tick) * cycle->tick;
    return fabs(period - whole) <= error ? whole : period;
}

struct candidate {
    double period, error, gain;
    bool is_clocks;
};

static bool nearly_gains(double gain, double best)
{
    return gain > LEAST_GAIN && gain >= NEARLY_ALL * best - LEAST_GAIN;
}

static void refine(struct search *search, struct candidate *best)
{
    for (int round = 0; round < REFINEMENTS; round++) {
        double centre = best->period;
        best->error /= 2;
        for (int side = -1; side <= 1; side += 2) {
            double period = in_ticks(&search->cycle, centre + side * best->error, best->error);
            double gain = period != centre ? try_period(search, period, INFINITY) : 0;
            if (gain > best->gain) {
                best->period = period;
                best->gain = gain;
            }
        }
    }
}

/* A round period is taken unless the exact one does clearly better. */
static struct candidate try_fraction(struct search *search, struct tvseg_lag lag, double parts,
                                     bool clock_only)
{
    double period = lag.time / parts, error = lag.error / parts;
    double clocks = by_clock(&search->cycle, period, error);
    if (clocks > 0 || clock_only)
        return (struct candidate){clocks, error, try_period(search, clocks, INFINITY), true};
    double whole = in_ticks(&search->cycle, period, error);
    double gain = try_period(search, whole, INFINITY);
    double exact = whole != period ? try_period(search, period, INFINITY) : gain;
    return nearly_gains(gain, exact) ? (struct candidate){whole, error, gain, false}
                                     : (struct candidate){period, error, exact, false};
}

/* The longest of the clock's periods that is shorter than the lag, or 0. */
static double clock_period_within(const struct tvseg_cycle *cycle, double lag)
{
    double period = 0;
    for (size_t i = 0; cycle->unit > 0 && i < CLOCK_PERIOD_COUNT; i++)
        if (CLOCK_PERIODS[i] / cycle->unit < lag)
            period = CLOCK_PERIODS[i] / cycle->unit;
    return period;
}

/* The shortest fraction of the lag that does nearly as well as any.  The lag may also be many
 * periods, or an alias of one, so the clock's own is tried too. */
static struct candidate first_period(struct search *search, struct tvseg_lag lag, bool clock_only)
{
    struct candidate candidates[MOST_HARMONICS];
    size_t count = 0;
    double best = 0;
    for (; count < MOST_HARMONICS; count++) {
        candidates[count] = try_fraction(search, lag, (double)(count + 1), clock_only);
        best = tvseg_max(candidates[count].gain, best);
    }
    while (count > 1 && !nearly_gains(candidates[count - 1].gain, best))
        count--;
    struct candidate first = candidates[count - 1];
    double clocks = clock_period_within(&search->cycle, lag.time);
    if (first.gain > LEAST_GAIN ? first.is_clocks : lag.time < MOST_HARMONICS * clocks)
        return first;
    double gain = try_period(search, clocks, INFINITY);
    return nearly_gains(gain, best) ? (struct candidate){clocks, 0, gain, true} : first;
}

/* A multiple of the period that explains some of what it leaves, as a week does of days; or 0. */
static double longer_period(struct search *search, double period, bool is_clocks)
{
    const double multiples[] = {2, 3, MOST_HARMONICS, DAYS_IN_WEEK};
    size_t count = is_clocks ? CLOCK_PERIOD_COUNT : sizeof multiples / sizeof *multiples;
    for (size_t i = 0; i < count; i++) {
        double longer = is_clocks ? CLOCK_PERIODS[i] / search->cycle.unit : multiples[i] * period;
        if (longer > period && divides(period, longer) &&
            try_period(search, longer, LEAST_GAIN) > LEAST_GAIN)
            return longer;
    }
    return 0;
}

/* The median of |v[t + lag] + sign · v[t]|. */
static double median_pair(const double *values, size_t rows, size_t lag, double sign)
{
    double *sizes = tvseg_resize(NULL, rows, sizeof *sizes);
    size_t count = 0;
    for (size_t row = 0; row + lag < rows; row++)
        if (!isnan(sizes[count] = fabs(values[row + lag] + sign * values[row])))
            count++;
    double median = gsl_stats_median(sizes, 1, count);
    free(sizes);
    return median;
}

static double mean_profile(const struct search *search)
{
    double size = 0, seen = 0;
    for (size_t row = 0; row < search->cycle.rows; row++) {
        size += isnan(search->y[row]) ? 0 : fabs(search->y[row] - search->left[row]);
        seen += isnan(search->y[row]) ? 0 : 1;
    }
    return size / seen;
}

/* Whether what is left is white noise about a level that usually moves little in a period, unlike a
 * second, longer wave.  Medians leave the few steps out.  Neighbours with a correlation of ρ have
 * sums and differences whose variances are as 1 + ρ to 1 − ρ. */
static bool leaves_only_noise(struct search *search, const struct tvseg_cycle *cycle)
{
    size_t rows = cycle->rows;
    double *values = search->deviations, size = mean_profile(search);
    tvseg_cycle_deviations(cycle, search->left, values);
    double sums = median_pair(values, rows, 1, 1), ratio = sums / median_pair(values, rows, 1, -1);
    double serial = 1 - 2 / (ratio * ratio + 1);
    if (sums > ROUNDING * size && (serial > FAINT_SERIAL + STANDARD_ERRORS / sqrt((double)rows) ||
                                   tvseg_find_lag(cycle, search->left).correlation >= PLAIN_GAIN))
        return false;
    for (size_t row = 0; row < rows; row++)
        values[row] = search->left[row] - values[row];
    return median_pair(values, rows, tvseg_cycle_rows(cycle), -1) <= MOST_GAIN * size;
}

/* Whether the profile is a few levels: regimes that happen to last equally long, whose changes the
 * user is looking for.  It then stays where it is over most short lags, but for its own noise. */
static bool is_staircase(struct search *search, const struct tvseg_cycle *cycle)
{
    size_t rows = cycle->rows, lag = tvseg_more(tvseg_cycle_rows(cycle) / STAIR_PARTS, 1);
    double *profile = search->deviations, periods = tvseg_cycle_length(cycle) / cycle->period;
    for (size_t row = 0; row < rows; row++)
        profile[row] = search->y[row] - search->left[row];
    double noise = median_pair(search->left, rows, lag, -1) / sqrt(periods);
    return median_pair(profile, rows, lag, -1) <=
           STAIR_MOVE * mean_profile(search) + STAIR_NOISE * noise;
}

static void choose_period(struct search *search, struct tvseg_lag lag, bool strict,
                          struct tvseg_cycle *cycle)
{
    struct candidate first =
        first_period(search, lag, strict && lag.correlation < MOST_CORRELATION);
    if (!first.is_clocks && first.gain > (strict ? PLAIN_GAIN : 0))
        refine(search, &first);
    if (first.gain <= (!strict ? LEAST_GAIN : first.is_clocks ? PLAIN_GAIN : MOST_GAIN))
        return;
    try_period(search, first.period, 0);
    search->rounding = ROUNDING * mean_profile(search);
    for (double period = first.period; period > 0;) {
        cycle->period = period;
        period = longer_period(search, period, first.is_clocks);
    }
    if (strict && !first.is_clocks &&
        (is_staircase(search, cycle) || !leaves_only_noise(search, cycle)))
        cycle->period = 0;
}

void tvseg_season_find(struct tvseg_cycle *cycle, const double *y, bool strict)
{
    cycle->period = 0;
    struct tvseg_lag lag = tvseg_find_lag(cycle, y);
    if (lag.time == 0)
        return;
    size_t size = cycle->rows * sizeof *y;
    struct search search = {*cycle, y, memcpy(tvseg_resize(NULL, size, 1), y, size),
                            tvseg_resize(NULL, size, 1), 0};
    choose_period(&search, lag, strict, cycle);
    free(search.left);
    free(search.deviations);
}
