/* With m_b the winsorised mean of the n_b deviations in bin b, the profile p minimises
 *
 *     Σ n_b (m_b − p_b)² + λ Σ (p_b − p_{b−1})²
 *
 * round the circle, at the λ for which odd periods best predict even ones, and even odd.  So a job
 * that runs for one row an hour keeps its edge, a day of a thousand noisy rows is smoothed, and an
 * empty bin lies between its neighbours. */
#include "season/profile.h"

#include <gsl/gsl_linalg.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "base/size.h"
#include "numeric/order.h"

/* For rows that fall between ticks.  A bin of this share of a period blurs a sine by 0.5 %. */
enum { FINE_BINS = 256 };

/* A row that is this share of a tick from one is on it. */
static const double JITTER = 0.02;

/* Three standard deviations of normal noise, in median absolute deviations. */
static const double REACH = 3 * 1.4826;

/* λ is tried from where it only fills the empty bins, in such steps, until the profile is flat. */
static const double LEAST_SMOOTHING = 1e-9, FIRST_SMOOTHING = 0.1, SMOOTHING_STEP = 4;

static bool is_whole(double ticks)
{
    return fabs(ticks - rint(ticks)) <= JITTER;
}

static bool is_on_ticks(const struct tvseg_cycle *cycle)
{
    size_t strays = 0;
    for (size_t row = 0; cycle->times && row < cycle->rows; row++)
        strays += is_whole(cycle->times[row] / cycle->tick) ? 0 : 1;
    return 2 * strays < cycle->rows && is_whole(cycle->period / cycle->tick) &&
           fabs(remainder(cycle->period, cycle->tick)) * tvseg_cycle_length(cycle) <
               JITTER * cycle->tick * cycle->period;
}

static void place_rows(struct tvseg_profile *profile)
{
    const struct tvseg_cycle *cycle = profile->cycle;
    size_t bins = profile->phases * profile->parts;
    size_t *phase_of = tvseg_pool_alloc(&profile->pool, cycle->rows, sizeof *phase_of);
    /* A tick lies in the middle of its phase. */
    double lead = 0.5 / (double)profile->phases, per_pair = 1 / (TVSEG_FOLDS * cycle->period);
    for (size_t row = 0; row < cycle->rows; row++) {
        double pairs = tvseg_cycle_time(cycle, row) * per_pair + lead / TVSEG_FOLDS;
        size_t slot = (size_t)((pairs - floor(pairs)) * (double)(TVSEG_FOLDS * bins));
        profile->slots[row] = slot = slot < TVSEG_FOLDS * bins ? slot : 0;
        phase_of[row] = (slot < bins ? slot : slot - bins) / profile->parts;
        profile->ends[phase_of[row] + 1]++;
    }
    for (size_t phase = 0; phase < profile->phases; phase++)
        profile->ends[phase + 1] += profile->ends[phase];
    for (size_t row = 0; row < cycle->rows; row++)
        profile->order[profile->ends[phase_of[row]]++] = row;
}

void tvseg_profile_open(struct tvseg_profile *profile, const struct tvseg_cycle *cycle)
{
    size_t rows = cycle->rows;
    *profile = (struct tvseg_profile){
        .cycle = cycle,
        .phases = (size_t)tvseg_clamp(rint(cycle->period / cycle->tick), 1, (double)rows)};
    profile->parts = is_on_ticks(cycle) ? 1 : tvseg_parts(FINE_BINS, profile->phases) | 1;
    size_t bins = profile->phases * profile->parts;
    struct tvseg_pool *pool = &profile->pool;
    profile->slots = tvseg_pool_alloc(pool, rows, sizeof(size_t));
    profile->order = tvseg_pool_alloc(pool, rows, sizeof(size_t));
    profile->ends = tvseg_pool_alloc(pool, profile->phases + 1, sizeof(size_t));
    profile->values = tvseg_pool_doubles(pool, bins);
    profile->held_out = tvseg_pool_doubles(pool, TVSEG_FOLDS * bins);
    profile->sums = tvseg_pool_doubles(pool, TVSEG_FOLDS * bins);
    profile->counts = tvseg_pool_doubles(pool, TVSEG_FOLDS * bins);
    profile->scratch = tvseg_pool_doubles(pool, tvseg_more(rows, 2 * bins));
    place_rows(profile);
}

/* Leaves each phase's median in `values`, and returns the median distance from those. */
static double find_centres(struct tvseg_profile *profile, const double *deviations)
{
    size_t kept = 0;
    for (size_t phase = 0, i = 0; phase < profile->phases; phase++) {
        double *own = profile->scratch + kept;
        size_t count = 0;
        for (; i < profile->ends[phase]; i++)
            if (!isnan(deviations[profile->order[i]]))
                own[count++] = deviations[profile->order[i]];
        double centre = profile->values[phase] = gsl_stats_median(own, 1, count);
        /* With an odd count, one value is the median itself.  Its distance of 0 says nothing of the
         * spread, and is left out. */
        bool drops_middle = count % 2 == 1;
        for (size_t j = 0; j < count; j++) {
            if (drops_middle && own[j] == centre)
                drops_middle = false;
            else
                profile->scratch[kept++] = fabs(own[j] - centre);
        }
    }
    return gsl_stats_median(profile->scratch, 1, kept);
}

static void sum_slots(struct tvseg_profile *profile, const double *deviations)
{
    size_t slots = TVSEG_FOLDS * profile->phases * profile->parts;
    double reach = REACH * find_centres(profile, deviations);
    memset(profile->sums, 0, slots * sizeof(double));
    memset(profile->counts, 0, slots * sizeof(double));
    for (size_t phase = 0, i = 0; phase < profile->phases; phase++) {
        double centre = profile->values[phase];
        for (; i < profile->ends[phase]; i++) {
            size_t row = profile->order[i];
            if (isnan(deviations[row]))
                continue;
            profile->sums[profile->slots[row]] +=
                tvseg_clamp(deviations[row], centre - reach, centre + reach);
            profile->counts[profile->slots[row]]++;
        }
    }
}

/* Solves (N + λ DᵀD) p = s.  A circle of fewer than three bins is not smoothed. */
static void smooth(const struct tvseg_profile *profile, const double *sums, const double *counts,
                   double lambda, double *values)
{
    size_t bins = profile->phases * profile->parts;
    double *diagonal = profile->scratch, *beside = diagonal + bins, total = 0;
    for (size_t b = 0; b < bins; b++) {
        diagonal[b] = counts[b] + 2 * lambda;
        beside[b] = -lambda;
        values[b] = counts[b] > 0 ? sums[b] / counts[b] : 0;
        total += counts[b];
    }
    if (bins < 3 || total == 0)
        return;
    gsl_vector_view d = gsl_vector_view_array(diagonal, bins),
                    e = gsl_vector_view_array(beside, bins),
                    p = gsl_vector_view_array(values, bins);
    gsl_vector_const_view s = gsl_vector_const_view_array(sums, bins);
    gsl_linalg_solve_symm_cyc_tridiag(&d.vector, &e.vector, &s.vector, &p.vector);
}

/* Fills in `held_out`, and returns its squared error, less a term that λ doesn't move. */
static double cross_validate(const struct tvseg_profile *profile, double lambda)
{
    size_t bins = profile->phases * profile->parts;
    smooth(profile, profile->sums, profile->counts, lambda, profile->held_out + bins);
    smooth(profile, profile->sums + bins, profile->counts + bins, lambda, profile->held_out);
    double error = 0;
    for (size_t slot = 0; slot < TVSEG_FOLDS * bins; slot++) {
        double count = profile->counts[slot];
        double miss = count > 0 ? profile->sums[slot] / count - profile->held_out[slot] : 0;
        error += count * miss * miss;
    }
    return error;
}

/* The smoother reaches about √(λ / rows in a bin) bins, so from λ = rows × bins on, the profile is
 * flat. */
static double choose_smoothing(const struct tvseg_profile *profile)
{
    double flat = (double)profile->cycle->rows * (double)(profile->phases * profile->parts);
    double best = LEAST_SMOOTHING, least = cross_validate(profile, best);
    for (double lambda = FIRST_SMOOTHING; lambda < flat;) {
        double error = cross_validate(profile, lambda);
        best = error < least ? lambda : best;
        least = tvseg_min(error, least);
        lambda *= SMOOTHING_STEP;
    }
    cross_validate(profile, best);
    return best;
}

void tvseg_profile_fit(struct tvseg_profile *profile, const double *deviations)
{
    size_t bins = profile->phases * profile->parts;
    sum_slots(profile, deviations);
    double lambda = choose_smoothing(profile);
    double *sums = profile->sums, *counts = profile->counts;
    for (size_t b = 0; b < bins; b++) {
        sums[b] += sums[bins + b];
        counts[b] += counts[bins + b];
    }
    smooth(profile, sums, counts, lambda, profile->values);
    double sum = 0, seen = 0;
    for (size_t b = 0; b < bins; b++) {
        /* Undo the least smoothing, so that a noiseless cycle is removed exactly. */
        if (lambda == LEAST_SMOOTHING && counts[b] > 0)
            profile->values[b] = sums[b] / counts[b];
        sum += counts[b] * profile->values[b];
        seen += counts[b];
    }
    for (size_t b = 0; seen > 0 && b < bins; b++)
        profile->values[b] -= sum / seen;
}

void tvseg_cycle_deviations(const struct tvseg_cycle *cycle, const double *y, double *deviations)
{
    /* The window's edges fall between ticks, so that rounding can't move a row across one. */
    double before = cycle->period / 2 + cycle->tick / 4, after = cycle->period - before;
    double end = tvseg_cycle_length(cycle), sum = 0, count = 0;
    for (size_t row = 0, first = 0, next = 0; row < cycle->rows; row++) {
        double now = tvseg_cycle_time(cycle, row);
        for (; next < cycle->rows && tvseg_cycle_time(cycle, next) < now + after; next++) {
            sum += isnan(y[next]) ? 0 : y[next];
            count += isnan(y[next]) ? 0 : 1;
        }
        for (; first < next && tvseg_cycle_time(cycle, first) < now - before; first++) {
            sum -= isnan(y[first]) ? 0 : y[first];
            count -= isnan(y[first]) ? 0 : 1;
        }
        bool is_inside = now - before > -cycle->tick && now + after < end;
        deviations[row] = is_inside && count > 0 ? y[row] - sum / count : NAN;
    }
}
