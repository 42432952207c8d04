/* The visits, sorted and summed into rows.  A block is the visits of one group in one period. */
#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "budget/budget.h"

struct visits {
    const struct tvseg_visit *at;
    size_t count;
};

/* A state that some track has. */
struct known_state {
    size_t clustering, state;
};

struct table {
    const struct tvseg_budget *budget;
    struct tvseg_writer *out;
    size_t key_count; /* the columns of --by, which follow `series` in the segment table */
    struct known_state *states; /* in order */
    size_t state_count;
    double *scratch; /* a number for each visit */
};

static int compare(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

/* The order of the rows: a transition's is that of the state it leaves, and then of its own. */
static int compare_visits(const void *left, const void *right, void *by_origin)
{
    const struct tvseg_visit *a = left;
    const struct tvseg_visit *b = right;
    if (a->group != b->group)
        return compare(a->group, b->group);
    if (a->period != b->period)
        return a->period < b->period ? -1 : 1;
    if (*(const bool *)by_origin && a->from != b->from)
        return compare(a->from, b->from);
    return a->state != b->state ? compare(a->state, b->state) : compare(a->sums, b->sums);
}

static int compare_states(const void *left, const void *right)
{
    const struct known_state *a = left;
    const struct known_state *b = right;
    return a->clustering != b->clustering ? compare(a->clustering, b->clustering)
                                          : compare(a->state, b->state);
}

static void list_states(struct table *table)
{
    const struct tvseg_budget *budget = table->budget;
    struct known_state *states = table->states = tvseg_alloc(budget->visit_count, sizeof *states);
    for (size_t i = 0; i < budget->visit_count; i++)
        states[i] = (struct known_state){budget->clusterings[budget->visits[i].track],
                                         budget->visits[i].state};
    qsort(states, budget->visit_count, sizeof *states, compare_states);
    for (size_t i = 0; i < budget->visit_count; i++) {
        if (i == 0 || compare_states(&states[i], &states[table->state_count - 1]) != 0)
            states[table->state_count++] = states[i];
    }
}

static size_t count_keys(const struct tvseg_budget *budget)
{
    const struct tvseg_segments *segments = &budget->segments;
    size_t next = tvseg_segments_column(segments, segments->has_lambda ? "lambda" : "segment", "");
    bool ours = tvseg_segments_column(segments, "series", "") == 0 &&
                next < tvseg_segments_column(segments, "start", "");
    return ours && !budget->request->pooled ? next - 1 : 0;
}

static void write_words(struct tvseg_writer *out, const char *const *words)
{
    while (*words)
        tvseg_write_text(out, *words++);
}

static void write_header(const struct table *table)
{
    const struct tvseg_budget *budget = table->budget;
    const struct tvseg_segments *segments = &budget->segments;
    struct tvseg_writer *out = table->out;
    tvseg_write_text(out, "series");
    const char *name = "name";
    for (size_t i = 1; i <= table->key_count; i++) {
        tvseg_write_text(out, segments->columns->at[i].name);
        name = strcmp(segments->columns->at[i].name, "name") == 0 ? "state_name" : name;
    }
    if (segments->has_lambda)
        tvseg_write_text(out, "lambda");
    if (!tvseg_timespan_is_zero(budget->request->per))
        tvseg_write_text(out, "period");
    if (budget->request->transitions) {
        write_words(out, segments->has_names
                             ? (const char *[]){"from", "from_name", "to", "to_name", NULL}
                             : (const char *[]){"from", "to", NULL});
        write_words(out, (const char *[]){"count", "probability", NULL});
    } else {
        write_words(out, (const char *[]){"state", segments->has_names ? name : NULL, NULL});
        write_words(out, (const char *[]){"visits", "share", "length", "mean_length",
                                          "median_length", NULL});
        if (budget->timed)
            write_words(out, (const char *[]){"seconds", "mean_seconds", "median_seconds", NULL});
    }
    for (size_t i = 0; i < budget->columns.count; i++) {
        const char *column = budget->frame.columns->at[budget->columns.at[i]].name;
        /* A column named length must not take the visits' mean_length. */
        const char *mark = tvseg_cell_among(tvseg_cell_of(column), "length,seconds") ? "data_" : "";
        tvseg_write_printf(out, "mean_%s%s", mark, column);
        if (budget->timed)
            tvseg_write_printf(out, "integral_%s%s", mark, column);
    }
    tvseg_write_end_row(out);
}

/* The cells that say which block a row is of. */
static void write_block(const struct table *table, const struct tvseg_visit *visit)
{
    const struct tvseg_budget *budget = table->budget;
    const struct tvseg_segments *segments = &budget->segments;
    const struct tvseg_track *track = &segments->tracks[visit->track];
    bool pooled = budget->request->pooled;
    tvseg_write_text(table->out, pooled ? "all" : track->series);
    for (size_t i = 1; i <= table->key_count; i++)
        tvseg_write_text(table->out, tvseg_segments_text(segments, track->first, i));
    if (segments->has_lambda && pooled && segments->track_count == segments->series_count)
        tvseg_write_number(table->out, NAN);
    else if (segments->has_lambda)
        tvseg_write_text(table->out,
                         tvseg_segments_text(segments, track->first,
                                             tvseg_segments_column(segments, "lambda", "")));
    if (budget->request->per.seconds > 0)
        tvseg_time_grid_write(&budget->grid, visit->period, visit->zone, table->out);
    else if (budget->request->per.rows > 0)
        tvseg_write_count(table->out, (size_t)visit->period);
}

static void write_state(const struct table *table, size_t state)
{
    tvseg_write_count(table->out, state);
    if (table->budget->segments.has_names)
        tvseg_write_text(table->out, table->budget->segments.state_names[state]);
}

static double length_of(const struct tvseg_visit *visit, bool in_seconds)
{
    return in_seconds ? visit->seconds : visit->rows;
}

static double total_of(struct visits visits, bool in_seconds)
{
    double total = 0;
    for (size_t i = 0; i < visits.count; i++)
        total += length_of(&visits.at[i], in_seconds);
    return total;
}

/* Their total, mean and median. */
static void write_lengths(const struct table *table, struct visits visits, bool in_seconds)
{
    for (size_t i = 0; i < visits.count; i++)
        table->scratch[i] = length_of(&visits.at[i], in_seconds);
    double total = total_of(visits, in_seconds);
    bool known = visits.count > 0 && !isnan(total);
    if (total == floor(total))
        tvseg_write_exact(table->out, total);
    else
        tvseg_write_number(table->out, total);
    tvseg_write_number(table->out, known ? total / (double)visits.count : NAN);
    tvseg_write_number(table->out, known ? gsl_stats_median(table->scratch, 1, visits.count) : NAN);
}

static void write_column(const struct table *table, struct visits visits, size_t column)
{
    const struct tvseg_budget *budget = table->budget;
    struct tvseg_weighted_sum total = {0};
    for (size_t i = 0; i < visits.count; i++) {
        const struct tvseg_weighted_sum *part = &budget->sums[visits.at[i].sums + column];
        total.weight += part->weight;
        for (size_t j = 0; j < TVSEG_COORDINATES; j++)
            total.sums[j] += part->sums[j];
    }
    struct tvseg_circle circle = budget->circles[column];
    bool angle = tvseg_is_angle(circle);
    tvseg_write_number(table->out, total.weight == 0 ? NAN
                                   : angle
                                       ? tvseg_circle_direction(circle, total.sums[TVSEG_COSINE],
                                                                total.sums[TVSEG_SINE])
                                       : total.sums[0] / total.weight);
    if (budget->timed)
        tvseg_write_number(table->out,
                           angle || isnan(total_of(visits, true)) ? NAN : total.sums[0]);
}

/* Removes from the front the visits to a state, and returns them. */
static struct visits take_state(struct visits *visits, size_t state)
{
    struct visits taken = {visits->at, 0};
    for (; visits->count > 0 && visits->at->state == state; visits->at++, visits->count--)
        taken.count++;
    return taken;
}

/* A state that the block never visits gets a row of zeros.  Without it, a mean over blocks would be
 * too high. */
static void write_budget(const struct table *table, struct visits block)
{
    const struct tvseg_budget *budget = table->budget;
    const struct tvseg_visit *first = block.at;
    bool by_time = total_of(block, true) > 0;
    double whole = total_of(block, by_time);
    for (const struct known_state *known = table->states;
         known < table->states + table->state_count; known++) {
        if (known->clustering != budget->clusterings[first->track])
            continue;
        struct visits own = take_state(&block, known->state);
        write_block(table, first);
        write_state(table, known->state);
        tvseg_write_count(table->out, own.count);
        tvseg_write_number(table->out, total_of(own, by_time) / whole);
        write_lengths(table, own, false);
        if (budget->timed)
            write_lengths(table, own, true);
        for (size_t i = 0; i < budget->columns.count; i++)
            write_column(table, own, i);
        tvseg_write_end_row(table->out);
    }
}

static void write_transitions(const struct table *table, struct visits block)
{
    for (const struct tvseg_visit *end = block.at + block.count; block.at < end;) {
        struct visits leaving = {block.at, 0};
        for (; block.at < end && block.at->from == leaving.at->from; block.at++)
            leaving.count++;
        for (size_t all = leaving.count; leaving.count > 0 && leaving.at->from > 0;) {
            struct visits pair = take_state(&leaving, leaving.at->state);
            write_block(table, pair.at);
            write_state(table, pair.at->from);
            write_state(table, pair.at->state);
            tvseg_write_count(table->out, pair.count);
            tvseg_write_number(table->out, (double)pair.count / (double)all);
            tvseg_write_end_row(table->out);
        }
    }
}

void tvseg_budget_write(struct tvseg_budget *budget, struct tvseg_writer *out)
{
    bool transitions = budget->request->transitions;
    struct table table = {.budget = budget,
                          .out = out,
                          .key_count = count_keys(budget),
                          .scratch = tvseg_alloc(budget->visit_count, sizeof(double))};
    if (budget->visit_count > 0)
        qsort_r(budget->visits, budget->visit_count, sizeof *budget->visits, compare_visits,
                &transitions);
    list_states(&table);
    write_header(&table);
    for (size_t start = 0, end = 0; start < budget->visit_count && !out->failure; start = end) {
        const struct tvseg_visit *first = &budget->visits[start];
        while (end < budget->visit_count && budget->visits[end].group == first->group &&
               budget->visits[end].period == first->period)
            end++;
        (transitions ? write_transitions : write_budget)(&table,
                                                         (struct visits){first, end - start});
    }
    free(table.states);
    free(table.scratch);
}
