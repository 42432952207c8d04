#include "markov/path.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "base/size.h"
#include "markov/evidence.h"
#include "markov/trellis.h"
#include "numeric/visits.h"

enum {
    CELLS_IN_TASK = 1 << 17, /* rows × states that one thread weighs at a time */
    FEWEST_IN_TASK = 1 << 12,
    SHORT_GAP = 10, /* no gap under this many rows is worth a warning */
};

struct weighing {
    const struct tvseg_markov *model;
    const struct tvseg_history *history;
    size_t rows, rows_in_task;
    double *evidence;
    unsigned char *fits; /* an enum tvseg_row_fit for each row */
};

static void weigh_rows(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct weighing *weighing = context;
    const struct tvseg_markov *model = weighing->model;
    struct tvseg_emission *emission = tvseg_emission_create(model);
    struct tvseg_window_scorer *scorer = tvseg_window_scorer_create(model);
    size_t first = task * weighing->rows_in_task;
    for (size_t t = first; t < first + weighing->rows_in_task && t < weighing->rows; t++) {
        double *evidence = weighing->evidence + t * tvseg_markov_evidence_size(model);
        enum tvseg_row_fit fit =
            tvseg_evidence_of_row(model, emission, weighing->history, t, evidence);
        weighing->fits[t] = (unsigned char)tvseg_evidence_of_windows(
            model, scorer, weighing->history, t, weighing->rows, fit, evidence);
    }
    tvseg_window_scorer_free(scorer);
    tvseg_emission_free(emission);
}

/* The end of the run of rows that have a state, or of those that have none. */
static size_t run_end(const size_t *states, size_t start, size_t rows)
{
    size_t end = start + 1;
    while (end < rows && (states[end] == TVSEG_NONE) == (states[start] == TVSEG_NONE))
        end++;
    return end;
}

static void fill(size_t *states, size_t start, size_t end, size_t state)
{
    for (size_t t = start; t < end; t++)
        states[t] = state;
}

static void mark_unknown(const struct weighing *weighing, size_t min_length, size_t *states)
{
    size_t rows = weighing->rows;
    double *leads = tvseg_alloc(rows, sizeof *leads), lead = -INFINITY;
    for (size_t t = 0; t < rows; t++)
        lead = leads[t] = tvseg_unknown_lead(weighing->model, lead, weighing->fits[t]);
    bool unknown = lead > 0;
    for (size_t t = rows; t-- > 0;) {
        unknown = tvseg_unknown_is_settled(leads[t]) ? leads[t] > 0 : unknown;
        states[t] = unknown ? TVSEG_NONE : 0;
    }
    for (size_t start = 0, end; start < rows; start = end) {
        end = run_end(states, start, rows);
        if (end - start < tvseg_fewer(min_length, rows))
            fill(states, start, end, 0);
    }
    free(leads);
}

static void mark_gaps(const struct weighing *weighing, size_t max_gap, size_t *states)
{
    for (size_t t = 0, start = 0; t <= weighing->rows; t++) {
        if (t < weighing->rows && weighing->fits[t] == TVSEG_ROW_BLANK)
            continue;
        if (t - start > max_gap)
            fill(states, start, t, TVSEG_NONE);
        start = t + 1;
    }
}

/* Chooses the states between the marks.  Rows that are too few for a visit get none. */
static void choose_states(struct tvseg_path *path, size_t count, size_t rows, size_t min_length)
{
    for (size_t start = 0, end; start < rows; start = end) {
        end = run_end(path->states, start, rows);
        if (path->states[start] == TVSEG_NONE || end - start < tvseg_fewer(min_length, rows))
            fill(path->states, start, end, TVSEG_NONE);
        else if (min_length > 1)
            tvseg_long_visits(end - start, count, NULL, path->probabilities + start * count,
                              min_length, path->states + start);
        else
            for (size_t t = start; t < end; t++)
                path->states[t] = tvseg_likeliest(count, path->probabilities + t * count);
    }
}

struct tvseg_path tvseg_path_find(const struct tvseg_markov *model,
                                  const struct tvseg_path_rules *rules, double step,
                                  const struct tvseg_history *history, size_t rows,
                                  struct tvseg_pool *pool)
{
    struct weighing weighing = {
        .model = model,
        .history = history,
        .rows = rows,
        .rows_in_task = tvseg_more(CELLS_IN_TASK / model->state_count, FEWEST_IN_TASK),
        .evidence = tvseg_pool_doubles(pool, rows * tvseg_markov_evidence_size(model)),
        .fits = tvseg_pool_alloc(pool, rows, sizeof *weighing.fits)};
    tvseg_parallel_for(tvseg_parts(rows, weighing.rows_in_task), weigh_rows, &weighing);
    tvseg_trellis_smooth_series(model, weighing.evidence, rows);

    struct tvseg_path path = {weighing.evidence, tvseg_pool_alloc(pool, rows, sizeof(size_t))};
    size_t min_length = tvseg_timespan_rows(rules->min_length, step);
    if (rules->unknown)
        mark_unknown(&weighing, min_length, path.states);
    if (rules->limits_gaps)
        mark_gaps(&weighing, tvseg_timespan_rows(rules->max_gap, step), path.states);
    choose_states(&path, model->state_count, rows, min_length);
    return path;
}

void tvseg_markov_write_state(const struct tvseg_markov *model, size_t k, struct tvseg_writer *out)
{
    if (k == TVSEG_NONE)
        tvseg_write_number(out, NAN);
    else
        tvseg_write_count(out, model->states[k].number);
}

void tvseg_markov_write_name(const struct tvseg_markov *model, size_t k, struct tvseg_writer *out)
{
    if (model->states[0].name)
        tvseg_write_text(out, k == TVSEG_NONE ? "NaN" : model->states[k].name);
}

static double shortest_mean_visit(const struct tvseg_markov *model)
{
    double shortest = INFINITY;
    for (size_t k = 0; k < model->state_count; k++)
        shortest = fmin(shortest, tvseg_duration_mean(model->states[k].routes));
    return shortest;
}

bool tvseg_gap_watch_note(struct tvseg_gap_watch *watch, const struct tvseg_markov *model,
                          const char *series, bool blank, struct tvseg_notes *notes)
{
    watch->row++;
    watch->blanks = blank ? watch->blanks + 1 : 0;
    if (watch->blanks < SHORT_GAP || 2 * (double)watch->blanks < shortest_mean_visit(model))
        return false;
    tvseg_note(notes,
               "series \"%s\": a gap from row %zu is long enough to hide a visit, so its states "
               "are a guess; --max-gap makes them NaN",
               series, watch->row - watch->blanks + 1);
    return true;
}
