/* Walks each track, joining neighbours of one state into visits and cutting those at periods. */
#include <stdlib.h>

#include "base/size.h"
#include "budget/budget.h"

/* A smaller share of the rows or time is not worth a warning: lags alone leave out a few rows. */
static const double NOTABLE_SHARE = 0.01;

struct walk {
    struct tvseg_budget *budget;
    size_t track;
    const struct tvseg_series *data; /* or NULL */
    struct tvseg_timetable timetable;
    size_t state; /* that of the last rows that counted; 0 after an unknown one */
};

static int64_t period_of(const struct walk *walk, size_t row)
{
    struct tvseg_timespan per = walk->budget->request->per;
    if (per.seconds == 0)
        return per.rows > 0 ? (int64_t)(row - row % per.rows + 1) : 0;
    struct tvseg_moment moment = tvseg_timetable_at(&walk->timetable, row);
    int64_t step = 0;
    tvseg_time_grid_step(&walk->budget->grid, moment.clock, moment.zone, &step); /* see lay_grid */
    return step;
}

/* The first row after `start`, up to `end`, that lies in another period. */
static size_t end_of_period(const struct walk *walk, size_t start, size_t end)
{
    if (tvseg_timespan_is_zero(walk->budget->request->per))
        return end;
    int64_t period = period_of(walk, start);
    /* The data's clock may be set back, so its rows are searched in turn.  Times between those of a
     * table only rise, so they are bisected. */
    while (start + 1 < end) {
        size_t probe = walk->data ? start + 1 : start + (end - start) / 2;
        *(period_of(walk, probe) == period ? &start : &end) = probe;
    }
    return end;
}

static double seconds_of(const struct walk *walk, size_t start, size_t end)
{
    return tvseg_timetable_at(&walk->timetable, end).elapsed -
           tvseg_timetable_at(&walk->timetable, start).elapsed;
}

static bool is_observed(const struct walk *walk, size_t row)
{
    const struct tvseg_selection *observed = &walk->budget->observed;
    for (size_t i = 0; i < observed->count; i++) {
        if (!isnan(walk->data->values[observed->at[i]][row]))
            return true;
    }
    return observed->count == 0;
}

static void add_values(const struct walk *walk, size_t row, double weight,
                       struct tvseg_weighted_sum *sums)
{
    const struct tvseg_budget *budget = walk->budget;
    for (size_t i = 0; i < budget->columns.count; i++) {
        double value = walk->data->values[budget->columns.at[i]][row];
        if (isnan(value))
            continue;
        sums[i].weight += weight;
        if (!tvseg_is_angle(budget->circles[i]))
            sums[i].sums[0] += weight * value;
        for (size_t j = 0; tvseg_is_angle(budget->circles[i]) && j < TVSEG_COORDINATES; j++)
            sums[i].sums[j] += weight * tvseg_circle_coordinate(budget->circles[i], value, j);
    }
}

/* Adds rows of one segment to a visit. */
static void add_rows(const struct walk *walk, size_t segment, size_t start, size_t end,
                     struct tvseg_visit *visit)
{
    const struct tvseg_budget *budget = walk->budget;
    double rows = walk->data ? 0 : (double)(end - start);
    double seconds = walk->data ? 0 : seconds_of(walk, start, end);
    for (size_t row = start; walk->data && row < end; row++) {
        if (!is_observed(walk, row))
            continue;
        double step = seconds_of(walk, row, row + 1);
        rows++;
        seconds += step;
        add_values(walk, row, isnan(step) ? 1 : step, budget->sums + visit->sums);
    }
    double length = (double)(budget->segments.at[segment].end - budget->segments.at[segment].start);
    double complete = budget->complete ? budget->complete[segment] : length;
    visit->rows += rows * complete / length;
    visit->seconds += seconds * complete / length;
}

static struct tvseg_visit *open_visit(struct walk *walk, size_t state, size_t start)
{
    struct tvseg_budget *budget = walk->budget;
    size_t count = budget->visit_count++, width = budget->columns.count;
    budget->visits =
        tvseg_grow(budget->visits, &budget->visit_capacity, count + 1, sizeof *budget->visits);
    budget->sums = tvseg_grow(budget->sums, &budget->sum_capacity, (count + 1) * width + 1,
                              sizeof *budget->sums);
    memset(budget->sums + count * width, 0, width * sizeof *budget->sums);
    budget->visits[count] = (struct tvseg_visit){
        .track = walk->track,
        .group = budget->request->pooled ? budget->clusterings[walk->track] : walk->track,
        .period = period_of(walk, start),
        .zone = tvseg_timetable_at(&walk->timetable, start).zone,
        .state = state,
        .from = walk->state == state ? 0 : walk->state,
        .sums = count * width};
    return &budget->visits[count];
}

static void walk_segment(struct walk *walk, size_t segment)
{
    struct tvseg_budget *budget = walk->budget;
    const struct tvseg_segment *at = &budget->segments.at[segment];
    if (at->state == 0 || (walk->state > 0 && at->start > at[-1].end))
        walk->state = 0;
    for (size_t start = at->start, end; at->state > 0 && start < at->end; start = end) {
        end = end_of_period(walk, start, at->end);
        int64_t period = period_of(walk, start);
        bool goes_on =
            walk->state == at->state && budget->visits[budget->visit_count - 1].period == period;
        struct tvseg_visit *visit =
            goes_on ? &budget->visits[budget->visit_count - 1] : open_visit(walk, at->state, start);
        add_rows(walk, segment, start, end, visit);
        /* A visit whose rows are all missing is dropped, and no transition is counted across it. */
        walk->state = visit->rows > 0 ? at->state : 0;
        budget->visit_count -= visit->rows > 0 ? 0 : 1;
    }
}

/* The first track sets the grid for all.  Fails if a time of this track has no step on it. */
static bool lay_grid(const struct walk *walk)
{
    struct tvseg_budget *budget = walk->budget;
    const struct tvseg_track *track = &budget->segments.tracks[walk->track];
    const struct tvseg_timetable *timetable = &walk->timetable;
    if (!timetable->at)
        return tvseg_segments_fail(
            &budget->segments, track->first, budget->error,
            "no time passes in series \"%s\", so give --per in rows, or --rate HZ", track->series);
    if (walk->track == 0)
        budget->grid = tvseg_time_grid_of(&timetable->stamps, budget->request->per.seconds,
                                          timetable->at->zone);
    for (const struct tvseg_moment *at = timetable->at; at < timetable->at + timetable->count;
         at++) {
        int64_t step = 0;
        if (!tvseg_time_grid_step(&budget->grid, at->clock, at->zone, &step))
            return TVSEG_MISUSE(budget->error, "--per is too short for the times of series \"%s\"",
                                track->series);
    }
    return true;
}

/* Each of these is said once. */
struct doubts {
    bool unit, pause;
};

static void note_doubts(const struct walk *walk, struct doubts *said)
{
    const struct tvseg_budget *budget = walk->budget;
    const struct tvseg_track *track = &budget->segments.tracks[walk->track];
    const struct tvseg_timetable *timetable = &walk->timetable;
    if (tvseg_timetable_lacks_unit(timetable) && !said->unit &&
        (!budget->request->transitions || budget->request->per.seconds > 0)) {
        tvseg_note(
            budget->notes,
            "the times name no unit, so they are taken as seconds; if they aren't, give --rate HZ");
        said->unit = true;
    }
    double share = timetable->paused / seconds_of(walk, 0, track->rows);
    if (share > NOTABLE_SHARE && !said->pause && !budget->request->transitions &&
        tvseg_timespan_is_zero(budget->request->max_gap)) {
        tvseg_note(budget->notes,
                   "series \"%s\": %.0f%% of the time lies in pauses, which count for the row "
                   "before them; --max-gap leaves them out",
                   track->series, 100 * share);
        said->pause = true;
    }
}

static void note_left_out(const struct tvseg_budget *budget)
{
    double all = 0, counted = 0;
    for (size_t i = 0; i < budget->segments.track_count; i++)
        all += (double)(budget->reader ? budget->frame.series[budget->series[i]].rows
                                       : budget->segments.tracks[i].rows);
    for (size_t i = 0; i < budget->visit_count; i++)
        counted += budget->visits[i].rows;
    if (all - counted > NOTABLE_SHARE * all)
        tvseg_note(budget->notes, "left out %.0f of %.0f rows, which are missing or have no state",
                   all - counted, all);
}

bool tvseg_budget_find_visits(struct tvseg_budget *budget)
{
    const struct tvseg_segments *segments = &budget->segments;
    struct doubts said = {0};
    bool found = true;
    for (size_t i = 0; found && i < segments->track_count; i++) {
        const struct tvseg_track *track = &segments->tracks[i];
        struct walk walk = {.budget = budget,
                            .track = i,
                            .data =
                                budget->reader ? &budget->frame.series[budget->series[i]] : NULL};
        if (budget->timed)
            walk.timetable = tvseg_timetable_of(
                (struct tvseg_time_sources){budget->request->data->rate, &budget->frame, walk.data,
                                            segments, track},
                budget->request->max_gap);
        found = budget->request->per.seconds == 0 || lay_grid(&walk);
        if (walk.timetable.at)
            note_doubts(&walk, &said);
        for (size_t j = track->first; found && j < track->first + track->count; j++)
            walk_segment(&walk, j);
        free(walk.timetable.at);
    }
    if (found)
        note_left_out(budget);
    return found;
}
