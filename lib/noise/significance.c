#include "noise/significance.h"

#include <gsl/gsl_cdf.h>
#include <stdint.h>
#include <stdlib.h>

#include "noise/logistic.h"
#include "numeric/order.h"
#include "search/partitions.h"
#include "search/thin.h"

/* What a slope or a variance gains by chance, in the far tail where these tests are made. */
static const double OPTION_GAIN = 2;

/* The test starts with the NEAREST rows on each side of a change, and widens by the factor WIDEN
 * until it has both whole segments.  A test on fewer rows counts at half its gain, because the
 * change was placed where those rows differ most. */
enum { NEAREST = 48, WIDEN = 8 };

/* Rows on either side of a jump that show how heavy the tails are. */
enum { TAIL_ROWS = 512 };

/* One thread's view of one change. */
struct trial {
    const struct tvseg_hypothesis *hypothesis;
    size_t start, row, end;
    struct tvseg_segment_fit before, after, both;
    double *room;
    size_t capacity;
};

/* The raw innovations of rows first … last − 1 under a fit, which start afresh at the change. */
static void innovations(const struct trial *trial, const struct tvseg_segment_fit *fit,
                        size_t column, size_t first, size_t last, double *u)
{
    double phi = trial->hypothesis->noise[column].serial;
    tvseg_residuals(trial->hypothesis->signal, fit, column, first, last - first, TVSEG_RAW, u);
    tvseg_whiten(phi, trial->row - first, u);
    tvseg_whiten(phi, last - trial->row, u + (trial->row - first));
}

static double *room_for(struct trial *trial, size_t count)
{
    return trial->room = tvseg_grow(trial->room, &trial->capacity, count, sizeof *trial->room);
}

/* Columns first … last − 1, whose scores are added up. */
struct group {
    size_t first, last;
};

/* A row's score is tanh(½ log((ν + u₁²) / (ν + u₂²))), for its innovations under the earlier and
 * the later fit.  It rises with Student's likelihood ratio, but is bounded. */
static inline double score_of(double earlier_square, double later_square)
{
    return (earlier_square - later_square) /
           (2 * TVSEG_TAIL_FREEDOM + earlier_square + later_square);
}

/* The gain of the logistic test on rows first … last − 1.
 *
 * With regressors, the gap between the two fits varies from row to row, and that alone could tell
 * the sides apart.  So each score is then centred on the score of a row that lies exactly on the
 * longer segment's fit. */
static double logistic_gain(struct trial *trial, struct group group, size_t first, size_t last,
                            double enough)
{
    size_t rows = last - first, count = 0, before = 0;
    double *scores = room_for(trial, 3 * rows), *a = scores + rows, *b = a + rows;
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    bool earlier_longer = trial->row - trial->start > trial->end - trial->row;
    for (size_t j = group.first; j < group.last; j++) {
        double earlier = 1 / trial->before.lines[j].variance,
               later = 1 / trial->after.lines[j].variance;
        bool centred = signal->theta_size > 0 && signal->channels[j].y;
        innovations(trial, &trial->before, j, first, last, a);
        innovations(trial, &trial->after, j, first, last, b);
        for (size_t i = 0; i < rows; i++) {
            double gap = (a[i] - b[i]) * (a[i] - b[i]);
            double score = score_of(a[i] * a[i] * earlier, b[i] * b[i] * later);
            if (centred)
                score -= earlier_longer ? score_of(0, gap * later) : score_of(gap * earlier, 0);
            scores[i] = j == group.first || isnan(scores[i])
                            ? score
                            : scores[i] + (isnan(score) ? 0 : score);
        }
    }
    for (size_t i = 0; i < rows; i++) {
        scores[count] = scores[i];
        count += isnan(scores[i]) ? 0 : 1;
        before = first + i < trial->row ? count : before;
    }
    return tvseg_logistic_gain(scores, before, count, enough);
}

/* Allows for the variance being an estimate.  With ν degrees of freedom in T rows, a gain g is as
 * rare as a gain of (ν/2) log(1 + 2g/T) under a known variance. */
static double studentised(const struct tvseg_hypothesis *hypothesis, double gain)
{
    double rows = (double)hypothesis->signal->rows;
    double freedom = tvseg_max(rows - (double)hypothesis->partition.count, rows / 2);
    return gain > 0 ? freedom / 2 * log1p(2 * gain / rows) : gain;
}

/* A group's likelihood gain, capped at `enough` and at what the logistic test confirms. */
static double credible_gain(struct trial *trial, struct group group, double enough)
{
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    bool sloped = false, spread = false;
    double gain = 0, best = 0, repeats = signal->joint ? signal->redundancy : 1;
    for (size_t j = group.first; j < group.last; j++) {
        const struct tvseg_line *before = &trial->before.lines[j], *after = &trial->after.lines[j];
        gain += trial->both.lines[j].cost - before->cost - after->cost;
        sloped |= before->sloped || after->sloped;
        spread |= before->own_variance || after->own_variance;
    }
    gain = tvseg_min(studentised(trial->hypothesis, gain), enough);
    if (signal->literal || gain <= 0)
        return gain;
    double chance = OPTION_GAIN * (sloped + spread), needed = gain / repeats + chance;
    for (size_t reach = NEAREST, whole = 0; !whole && best < needed; reach *= WIDEN) {
        size_t first = trial->row - tvseg_fewer(reach, trial->row - trial->start);
        size_t last = tvseg_fewer(trial->row + reach, trial->end);
        whole = first == trial->start && last == trial->end;
        double share = whole ? 1 : 0.5;
        best = tvseg_max(best, share * logistic_gain(trial, group, first, last, needed / share));
    }
    return best < needed ? repeats * tvseg_max(best - chance, 0) : gain;
}

/* Serially correlated noise moves in small steps, so in such noise one large step shows a change.
 * Returns the two-sided p-value of the innovation at the change, under Student's t.  The degrees of
 * freedom come from the kurtosis of the nearby innovations, plus one standard error. */
static double chance_of_jump(struct trial *trial, size_t column)
{
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    double phi = trial->hypothesis->noise[column].serial, n = 0, squares = 0, fourths = 0, edge[2];
    for (size_t side = 0; side < 2; side++) {
        size_t count =
            tvseg_fewer(side ? trial->end - trial->row : trial->row - trial->start, TAIL_ROWS);
        double *u = room_for(trial, count);
        tvseg_residuals(signal, side ? &trial->after : &trial->before, column,
                        side ? trial->row : trial->row - count, count, TVSEG_RAW, u);
        tvseg_whiten(phi, count, u);
        for (size_t i = 1; i < count; i++) {
            double square = isnan(u[i]) ? 0 : u[i] * u[i];
            n += square > 0;
            squares += square;
            fourths += square * square;
        }
    }
    tvseg_residuals(signal, &trial->before, column, trial->row - 1, 2, TVSEG_FILTERED, edge);
    double kurtosis = tvseg_max(n * fourths / (squares * squares) - 3, 0) + sqrt(24 / n);
    double freedom = 3 + 6 / kurtosis, scale = sqrt(squares / n * (freedom - 2) / freedom);
    double t = phi * fabs(edge[1] - phi * edge[0]) / scale;
    return n > 4 && isfinite(t) ? 2 * gsl_cdf_tdist_Q(t, freedom) : 1;
}

/* The share of the raw steps in rows first … row − 1 that are at least `size`.  `unseen` more large
 * steps are counted, as a prior. */
static double share_of_steps(struct trial *trial, size_t column, size_t first, double size,
                             double unseen)
{
    size_t count = trial->row - first;
    double *e = room_for(trial, count), steps = unseen, large = unseen, last = NAN;
    tvseg_residuals(trial->hypothesis->signal, &trial->both, column, first, count, TVSEG_RAW, e);
    for (size_t i = 0; i < count; i++) {
        steps += !isnan(e[i] - last);
        large += fabs(e[i] - last) >= size;
        last = isnan(e[i]) ? last : e[i];
    }
    return large / steps;
}

/* A change in the last few rows leaves too few of them for the logistic test, however far off they
 * lie.  So this takes half the least distance of those rows from the earlier fit, and counts how
 * often the series took so large a step before.  Returns the chance that white noise does so in
 * every one of the last rows. */
static double chance_of_ending(struct trial *trial, size_t column)
{
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    size_t row = trial->row, count = trial->end - row;
    if (trial->end < signal->rows || count >= 2 * signal->min_length || !signal->channels[column].y)
        return 1;
    double *e = room_for(trial, count), least = INFINITY, most = -INFINITY, readings = 0;
    tvseg_residuals(signal, &trial->before, column, row, count, TVSEG_RAW, e);
    for (size_t i = 0; i < count; i++) {
        least = tvseg_min(e[i], least);
        most = tvseg_max(e[i], most);
        readings += !isnan(e[i]);
    }
    size_t first = row - tvseg_fewer(row, TAIL_ROWS);
    double size = tvseg_max(least, -most) / 2;
    double lately = share_of_steps(trial, column, tvseg_more(trial->start, first), size, 0);
    return pow(tvseg_max(lately, share_of_steps(trial, column, first, size, 1)), readings);
}

static struct tvseg_rate rate_of_gain(const struct trial *trial, double gain)
{
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    return tvseg_rate_of_gain(gain / signal->redundancy, signal->parameters / signal->redundancy,
                              (double)(trial->row - trial->start),
                              (double)(trial->end - trial->row),
                              trial->hypothesis->partition.count > 2);
}

/* A gain that makes this change significant even if no other change is. */
static double sure_gain(const struct trial *trial)
{
    const struct tvseg_signal *signal = trial->hypothesis->signal;
    double rows = (double)signal->rows, repeats = signal->redundancy;
    double gain = repeats * tvseg_price_of_change(rows, signal->parameters / repeats);
    for (;;) {
        double lack = log(tvseg_rate_in(rate_of_gain(trial, gain), rows) / TVSEG_SIGNIFICANCE);
        if (!(lack > 0))
            return gain;
        gain += repeats * (lack + 1);
    }
}

/* The rate of the change's credible gain, or that of its jump alone if that is lower. */
static struct tvseg_rate rate_of(struct trial *trial, double enough)
{
    const struct tvseg_hypothesis *hypothesis = trial->hypothesis;
    const struct tvseg_signal *signal = hypothesis->signal;
    double gain = 0, jump = 1;
    size_t size = signal->joint ? signal->columns : 1;
    for (size_t j = 0; j < signal->columns && gain < enough; j += size)
        gain += credible_gain(trial, (struct group){j, j + size}, enough - gain);
    struct tvseg_rate rate = rate_of_gain(trial, gain);
    if (gain >= enough)
        return rate;
    for (size_t j = 0; j < signal->columns; j++) {
        double chance =
            hypothesis->noise[j].serial > 0 ? chance_of_jump(trial, j) : chance_of_ending(trial, j);
        jump = tvseg_min(chance * (double)signal->columns, jump);
    }
    double rows = hypothesis->typical_length;
    return jump * rows < tvseg_min(tvseg_rate_in(rate, rows), 1) ? (struct tvseg_rate){0, jump}
                                                                 : rate;
}

struct trials {
    const struct tvseg_hypothesis *hypothesis;
    bool precise;
    struct tvseg_rate *rates;
};

static void try_changes(void *context, size_t first, size_t last)
{
    const struct trials *trials = context;
    const struct tvseg_hypothesis *hypothesis = trials->hypothesis;
    const struct tvseg_partition *partition = &hypothesis->partition;
    struct trial trial = {hypothesis, .before = tvseg_segment_fit_create(hypothesis->signal),
                          .after = tvseg_segment_fit_create(hypothesis->signal),
                          .both = tvseg_segment_fit_create(hypothesis->signal)};
    for (size_t k = first; k < last && k + 1 < partition->count; k++) {
        if (!isnan(trials->rates[k].once))
            continue;
        bool next = trial.end == partition->ends[k];
        trial.start = tvseg_partition_start(partition, k);
        trial.row = partition->ends[k];
        trial.end = partition->ends[k + 1];
        if (!next)
            tvseg_segment_fit(hypothesis, trial.start, trial.row, &trial.after);
        struct tvseg_segment_fit spare = trial.before;
        trial.before = trial.after;
        trial.after = spare;
        tvseg_segment_fit(hypothesis, trial.row, trial.end, &trial.after);
        tvseg_segment_fit_both(hypothesis, (struct tvseg_span){trial.start, trial.end},
                               &trial.before, &trial.after, &trial.both);
        trials->rates[k] = rate_of(&trial, trials->precise ? INFINITY : sure_gain(&trial));
    }
    tvseg_segment_fit_free(&trial.before);
    tvseg_segment_fit_free(&trial.after);
    tvseg_segment_fit_free(&trial.both);
    free(trial.room);
}

struct tvseg_rate *tvseg_chance_rates(const struct tvseg_hypothesis *hypothesis, bool precise)
{
    struct trials trials = {hypothesis, precise,
                            tvseg_alloc(hypothesis->partition.count, sizeof *trials.rates)};
    for (size_t k = 0; k + 1 < hypothesis->partition.count; k++)
        trials.rates[k].once = NAN;
    tvseg_visit_segments(&hypothesis->partition, try_changes, &trials);
    return trials.rates;
}

void tvseg_chance_rates_update(const struct tvseg_hypothesis *hypothesis,
                               const struct tvseg_partition *before, struct tvseg_rate *rates)
{
    const struct tvseg_partition *now = &hypothesis->partition;
    for (size_t k = 0, old = 0; k + 1 < now->count; k++) {
        while (before->ends[old] < now->ends[k])
            old++;
        rates[k] = rates[old];
        if (tvseg_partition_start(before, old) != tvseg_partition_start(now, k) ||
            before->ends[old + 1] != now->ends[k + 1])
            rates[k].once = NAN;
    }
    tvseg_visit_segments(now, try_changes, &(struct trials){hypothesis, false, rates});
}

/* Iterates, since the number of significant changes and their p-values depend on each other.  One
 * false segment makes two changes, so the first two count as one. */
void tvseg_p_values(const struct tvseg_rate *rates, size_t count, size_t rows, double *p_values)
{
    for (size_t credible = count, before = count + 1; credible < before;) {
        double share = (double)rows / (double)(tvseg_more(credible, 2) - 1);
        before = credible;
        credible = 0;
        for (size_t k = 0; k < count; k++) {
            p_values[k] = tvseg_chance_of_any(tvseg_rate_in(rates[k], share));
            credible += p_values[k] <= TVSEG_SIGNIFICANCE;
        }
    }
}

size_t tvseg_keep_significant(const struct tvseg_rate *rates, struct tvseg_partition *partition)
{
    size_t changes = partition->count - 1;
    double *merits = tvseg_alloc(changes, sizeof *merits);
    tvseg_p_values(rates, changes, partition->ends[changes], merits);
    for (size_t k = 0; k < changes; k++)
        merits[k] = -merits[k];
    size_t dropped = tvseg_thin(merits, -TVSEG_SIGNIFICANCE, SIZE_MAX, partition);
    free(merits);
    return dropped;
}
