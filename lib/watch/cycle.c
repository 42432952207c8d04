#include "watch/cycle.h"

#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"
#include "numeric/vector.h"

/* A median over this many cycles adds a fifth to the noise's variance, and two odd days, such as a
 * weekend, don't move it. */
enum { CYCLES = 7 };

/* A week of five-minute readings.  In a longer period, neighbours share a phase. */
enum { MOST_PHASES = 2016 };

/* Fewer rises from cycle to cycle can't tell a trend from a step. */
enum { FEWEST_RISES = 3 };

struct phase {
    double profile;
    double sum, count;   /* of this cycle's readings */
    double past[CYCLES]; /* NaN where there was none */
};

struct tvseg_cycle {
    size_t phase_count, ended;
    double turn; /* the number of this cycle */
    double level, rises[CYCLES];
    struct phase phases[];
};

struct tvseg_cycle *tvseg_cycle_create(size_t readings)
{
    size_t count = tvseg_fewer(readings, MOST_PHASES);
    struct tvseg_cycle *cycle = tvseg_alloc(1, sizeof *cycle + count * sizeof(struct phase));
    cycle->phase_count = count;
    cycle->turn = cycle->level = NAN;
    for (size_t i = 0; i < count; i++)
        cycle->phases[i].profile = NAN;
    return cycle;
}

/* Of the numbers that are not NaN, if there are at least `fewest`; else NaN. */
static double median_of(const double *values, size_t count, size_t fewest)
{
    double present[MOST_PHASES];
    memcpy(present, values, count * sizeof *values);
    size_t found = tvseg_drop_missing(count, present);
    return found >= fewest ? gsl_stats_median(present, 1, found) : NAN;
}

/* The first cycle has no profile to be measured from, and its mean gives the profile a mean of 0.
 */
static double level_of(const struct tvseg_cycle *cycle)
{
    double levels[MOST_PHASES], total = 0, present = 0;
    for (size_t i = 0; i < cycle->phase_count; i++) {
        const struct phase *phase = &cycle->phases[i];
        double mean = phase->count > 0 ? phase->sum / phase->count : NAN;
        levels[i] = mean - phase->profile;
        total += phase->count > 0 ? mean : 0;
        present += phase->count > 0;
    }
    double level = median_of(levels, cycle->phase_count, 1);
    return !isnan(level) ? level : cycle->ended > 0 ? cycle->level : total / present;
}

/* A trend is kept out of the profile, which would turn it into a step at each cycle's end. */
static void end_cycle(struct tvseg_cycle *cycle)
{
    double level = level_of(cycle);
    size_t slot = cycle->ended++ % CYCLES, known = tvseg_fewer(cycle->ended, CYCLES);
    cycle->rises[slot] = level - cycle->level;
    cycle->level = level;
    double rise = median_of(cycle->rises, known, FEWEST_RISES);
    for (size_t i = 0; i < cycle->phase_count; i++) {
        struct phase *phase = &cycle->phases[i];
        double from_middle = ((double)i + 0.5) / (double)cycle->phase_count - 0.5;
        phase->past[slot] = phase->count > 0 ? phase->sum / phase->count - level : NAN;
        phase->profile = median_of(phase->past, known, 1) - (isnan(rise) ? 0 : rise * from_middle);
        phase->sum = phase->count = 0;
    }
}

double tvseg_cycle_adjust(struct tvseg_cycle *cycle, double turns, double value)
{
    double count = (double)cycle->phase_count, place = round(turns * count);
    double turn = floor(place / count), index = place - turn * count;
    if (!(index >= 0 && index < count))
        return NAN;
    if (turn != cycle->turn && !isnan(cycle->turn))
        end_cycle(cycle);
    cycle->turn = turn;
    struct phase *phase = &cycle->phases[(size_t)index];
    phase->sum += value;
    phase->count++;
    return value - phase->profile;
}
