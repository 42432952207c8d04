#include "table/clocks.h"

#include <math.h>
#include <stdlib.h>

#include "table/vocabulary.h"

/* Noise runs in order by chance in a few rows, but not in this many. */
enum { CONVINCING_ROWS = 20 };

/* Two clocks agree to this share of the time that has passed, and a counter's steps to this share
 * of one, whatever their rounding. */
static const double AGREEMENT = 0.01;

static const char TIMELIKE[] = "taken for time; -t none keeps it";

/* A column that may hold times. */
struct candidate {
    const struct tvseg_column *column;
    const struct tvseg_census *census;
    const struct tvseg_rows *rows;
    size_t index;
    struct tvseg_stamps stamps; /* judged only if it may be stamps */
};

static struct candidate candidate_at(const struct tvseg_columns *columns,
                                     const struct tvseg_layout *layout, size_t index)
{
    struct candidate candidate = {&columns->at[index],
                                  &layout->censuses[index],
                                  &layout->sample,
                                  index,
                                  {.notation = layout->censuses[index].notation}};
    const double least_stamp = 180001;
    if (index == columns->time ||
        (fabs(candidate.census->first) >= least_stamp && tvseg_census_is_ordered(candidate.census)))
        candidate.stamps = tvseg_layout_stamps(layout, index, candidate.column->name);
    return candidate;
}

static double time_at(const struct candidate *clock, size_t row, double before)
{
    return tvseg_stamp_seconds(&clock->stamps, clock->rows->at[row].cells[clock->index], before);
}

/* Whether nine in ten steps that are not 0 are like the one before, to within that share. */
static bool is_steady(const struct candidate *clock, double share)
{
    size_t steps = 0, alike = 0;
    double before = NAN, last_step = NAN;
    for (size_t row = 0; row < clock->rows->count; row++) {
        double now = time_at(clock, row, before);
        double step = now - before;
        before = now;
        if (!(fabs(step) > 0))
            continue;
        steps += isnan(last_step) == 0;
        alike += fabs(step - last_step) <= share * fabs(step);
        last_step = step;
    }
    return steps >= TVSEG_LEAST_PATTERN && 10 * alike >= 9 * steps;
}

/* Whether a ratio is one between units of time: a power of ten, by itself or in a minute, an hour
 * or a day. */
static bool is_ratio_of_units(double ratio)
{
    static const double UNITS[] = {1, 60, 3600, TVSEG_DAY};
    for (size_t i = 0; i < sizeof UNITS / sizeof *UNITS; i++) {
        for (int sign = -1; sign <= 1; sign += 2) {
            double power = log10(ratio) + sign * log10(UNITS[i]);
            if (fabs(power - round(power)) < log10(1 + AGREEMENT))
                return true;
        }
    }
    return false;
}

/* Whether a column tells the same time as the table's, from another origin or in another unit. */
static bool keeps_step(const struct candidate *clock, const struct candidate *time)
{
    size_t last = clock->rows->count - 1;
    double start = time_at(time, 0, NAN), own_start = time_at(clock, 0, NAN);
    double span = time_at(time, last, start) - start;
    double ratio = span / (time_at(clock, last, NAN) - own_start);
    bool keeps = is_ratio_of_units(ratio);
    for (size_t row = 1; row < last && keeps; row++) {
        double lead =
            ratio * (time_at(clock, row, NAN) - own_start) - (time_at(time, row, start) - start);
        keeps = !(fabs(lead) > AGREEMENT * fabs(span));
    }
    return keeps;
}

static bool never_turns(const struct tvseg_census *census)
{
    return census->numbers >= CONVINCING_ROWS &&
           (census->rises + 1 == census->numbers || census->falls + 1 == census->numbers);
}

/* Values that only a clock has: compact stamps, or epochs in equal steps.  A count of bytes may be
 * as large, and nearly as steady. */
static bool is_stamps(const struct candidate *clock)
{
    const double rounding = 1e-4;
    const struct tvseg_census *census = clock->census;
    if (clock->stamps.form == TVSEG_STAMP_COMPACT)
        return census->rises + census->falls + 1 >= TVSEG_LEAST_PATTERN;
    return clock->stamps.form == TVSEG_STAMP_EPOCH && census->numbers >= CONVINCING_ROWS &&
           is_steady(clock, rounding);
}

/* Whether the values alone show a clock.  In the first column it is enough that they never turn and
 * are epochs, in any steps, or, without a header, whole numbers in even steps such as years. */
static bool counts_time(const struct candidate *clock)
{
    const struct tvseg_census *census = clock->census;
    bool is_years =
        census->is_whole && census->has_even_steps && !strcmp(clock->column->name, "V1");
    return is_stamps(clock) || (clock->index == 0 && never_turns(census) &&
                                (clock->stamps.form == TVSEG_STAMP_EPOCH || is_years));
}

/* R reads its own row labels back as a column X, and then writes them as one. */
static bool is_reread_index(const struct candidate *clock)
{
    const struct tvseg_census *census = clock->census;
    return strcmp(clock->column->name, "X") == 0 && never_turns(census) && census->first == 1 &&
           census->is_whole && census->has_even_steps && census->rises > 0;
}

/* Whether the name is a clock's or a counter's, and the values bear it out.  The fraction of a
 * second starts again often, but still rises far more often than noise does. */
static bool is_named_counter(const struct candidate *clock)
{
    const struct tvseg_census *census = clock->census;
    enum tvseg_clock_words words = tvseg_clock_words_in(tvseg_cell_of(clock->column->name));
    if (words == TVSEG_SUB_FRAME)
        return census->is_whole;
    bool runs =
        tvseg_census_is_ordered(census) || (census->is_whole && census->rises > 3 * census->falls);
    return words != TVSEG_NO_CLOCK_WORD && runs &&
           ((words == TVSEG_ALL_CLOCK_WORDS &&
             census->rises + census->falls + 1 >= CONVINCING_ROWS) ||
            is_steady(clock, AGREEMENT));
}

/* How strong a column's claim is to be the time. */
enum claim {
    NO_CLAIM,
    BY_COUNTING,
    BY_VALUES,
    BY_LOOSE_NAME,
    BY_NAME_ALONE,
    BY_CALENDAR,
    BY_NAME,
    BY_DATES
};

/* How much the name suggests a time, with two exceptions: vmstat's `id` is the idle time, and the
 * `step` that tvseg-diff writes before `turn` is a length. */
static enum tvseg_time_name name_of(const struct candidate *clock)
{
    const struct tvseg_column *column = clock->column;
    bool is_idle =
        clock->index > 0 && !strcmp(column->name, "id") && !strcmp(column[-1].name, "sy");
    bool is_length = clock->index + 1 < clock->rows->width && !strcmp(column->name, "step") &&
                     !strcmp(column[1].name, "turn");
    return is_idle || is_length ? TVSEG_NAME_OTHER
                                : tvseg_time_name_of(tvseg_cell_of(column->name));
}

static enum claim claim_of(const struct candidate *clock, size_t measured)
{
    const struct tvseg_column *column = clock->column;
    const struct tvseg_census *census = clock->census;
    bool is_free = column->role == TVSEG_ROLE_MEASURED || column->role == TVSEG_ROLE_TEXT;
    if (tvseg_census_is_dates(census) &&
        (is_free || (clock->index == 0 && column->role == TVSEG_ROLE_RESERVED)))
        return BY_DATES;
    if (!is_free)
        return NO_CLAIM;
    enum tvseg_time_name name = name_of(clock);
    bool is_alone = clock->rows->width == 1;
    bool is_ordered = tvseg_census_is_ordered(census);
    if (!column->numeric)
        return name >= TVSEG_NAME_CALENDAR && !is_alone ? BY_NAME_ALONE : NO_CLAIM;
    /* The only numbers in a table are what it measures, such as the `time` of a benchmark. */
    if (measured == 1)
        return name == TVSEG_NAME_TIME && !is_alone && is_ordered ? BY_NAME : NO_CLAIM;
    if (name == TVSEG_NAME_TIME)
        return is_ordered ? BY_NAME : BY_NAME_ALONE;
    if (name == TVSEG_NAME_CALENDAR && (census->is_whole || is_ordered))
        return BY_CALENDAR;
    if ((name == TVSEG_NAME_LOOSE && is_ordered) || is_reread_index(clock))
        return BY_LOOSE_NAME;
    if (counts_time(clock))
        return BY_VALUES;
    return is_ordered && is_named_counter(clock) ? BY_COUNTING : NO_CLAIM;
}

/* Whether a column is a second clock.  A measurement may also rise in step with the time, so the
 * name or the form of the values must suggest a clock too. */
static bool is_further_clock(const struct candidate *clock, enum claim claim,
                             const struct tvseg_columns *columns, const struct tvseg_layout *layout)
{
    const struct tvseg_census *census = clock->census;
    if (claim >= BY_CALENDAR || !clock->column->numeric)
        return claim >= BY_CALENDAR;
    if (claim == BY_NAME_ALONE && census->is_whole && census->rises + census->falls == 0)
        return true; /* the year of hourly rows */
    if (claim == BY_LOOSE_NAME && census->numbers > 2 && census->has_even_steps)
        return true;
    if (is_stamps(clock) || is_named_counter(clock))
        return true;
    if (census->numbers < CONVINCING_ROWS || !tvseg_census_is_ordered(census))
        return false;
    bool is_hinted =
        claim != NO_CLAIM || clock->stamps.form == TVSEG_STAMP_EPOCH ||
        tvseg_seconds_named(tvseg_cell_of(clock->column->name)) > 0 ||
        tvseg_clock_words_in(tvseg_cell_of(clock->column->name)) != TVSEG_NO_CLOCK_WORD;
    if (!is_hinted)
        return false;
    struct candidate time = candidate_at(columns, layout, columns->time);
    return keeps_step(clock, &time);
}

/* Takes further clocks out of the measured columns, but never the last measured column. */
static void set_aside_clocks(struct tvseg_columns *columns, const struct candidate *clocks,
                             const enum claim *claims, const struct tvseg_layout *layout)
{
    size_t measured = tvseg_columns_count_measured(columns);
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        bool is_measured = column->role == TVSEG_ROLE_MEASURED;
        if (i == columns->time || (is_measured ? measured == 1 : claims[i] == NO_CLAIM) ||
            !is_further_clock(&clocks[i], claims[i], columns, layout))
            continue;
        measured -= is_measured;
        column->role = TVSEG_ROLE_RESERVED;
        column->aside = column->numeric ? TIMELIKE : NULL;
    }
}

void tvseg_clocks_find(struct tvseg_columns *columns, const struct tvseg_layout *layout)
{
    size_t measured = tvseg_columns_count_measured(columns);
    struct candidate *clocks = tvseg_alloc(columns->count, sizeof *clocks);
    enum claim *claims = tvseg_alloc(columns->count, sizeof *claims);
    size_t best = 0;
    for (size_t i = 0; i < columns->count; i++) {
        clocks[i] = candidate_at(columns, layout, i);
        claims[i] = claim_of(&clocks[i], measured);
        best = claims[i] > claims[best] ? i : best;
    }
    if (columns->time == TVSEG_NONE && claims[best] != NO_CLAIM) {
        columns->time = best;
        columns->at[best].role = TVSEG_ROLE_TIME;
        columns->at[best].aside = claims[best] <= BY_VALUES ? TIMELIKE : NULL;
    }
    if (columns->time != TVSEG_NONE)
        set_aside_clocks(columns, clocks, claims, layout);
    free(claims);
    free(clocks);
}
