#include "plot/colouring.h"

#include <stdlib.h>

#include "score/matching.h"

static size_t grey_of(size_t index)
{
    return index % 2 ? TVSEG_KEY_ODD : TVSEG_KEY_EVEN;
}

static size_t *no_keys(struct tvseg_pool *pool, size_t count)
{
    size_t *keys = tvseg_pool_alloc(pool, count, sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] = TVSEG_NONE;
    return keys;
}

/* Adds the rows of a view that have both a state and a label. */
static void count_rows(struct tvseg_contingency *table, const struct tvseg_plot *plot,
                       const struct tvseg_view *view)
{
    struct tvseg_runs states =
        tvseg_runs_of_track(&plot->segments, (size_t)(view->track - plot->segments.tracks));
    tvseg_runs_extend(&states, tvseg_runs_rows(view->truth->labellings), TVSEG_NONE);
    struct tvseg_runs labels = tvseg_runs_where_labelled(view->truth->labellings, &states);
    struct tvseg_runs known = tvseg_runs_where_labelled(&states, &states);
    tvseg_contingency_add(table, &labels, &known);
    free(states.at);
    free(labels.at);
    free(known.at);
}

/* Closes the table, and keeps only the cells of its best matching.  Returns their rows. */
static size_t keep_matches(struct tvseg_contingency *table)
{
    tvseg_contingency_close(table);
    bool *matched = tvseg_alloc(table->count, sizeof *matched);
    size_t rows = table->count > 0 ? tvseg_best_matching(table, matched) : 0, kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        if (matched[i])
            table->cells[kept++] = table->cells[i];
    }
    table->count = kept;
    free(matched);
    return rows;
}

/* False if no state is named for a label. */
static bool match_by_name(const struct tvseg_plot *plot, size_t *label_keys)
{
    const struct tvseg_segments *segments = &plot->segments;
    bool any = false;
    for (size_t state = 1; segments->has_names && state <= segments->state_count; state++) {
        const char *name = segments->state_names[state];
        size_t label =
            name ? tvseg_names_find(&plot->truth.labels, name, strlen(name)) : TVSEG_NONE;
        if (label != TVSEG_NONE)
            label_keys[label] = state - 1;
        any |= label != TVSEG_NONE;
    }
    return any;
}

/* Whether the track's states first appear in the order 1, 2, 3 …  They always do after
 * tvseg-cluster --each, and only by chance if the series share their states. */
static bool counts_states_from_one(const struct tvseg_segments *segments,
                                   const struct tvseg_track *track)
{
    size_t highest = 0;
    for (size_t i = track->first; i < track->first + track->count; i++) {
        if (segments->at[i].state > highest + 1)
            return false;
        highest += segments->at[i].state > highest;
    }
    return true;
}

/* States at different λ have nothing to do with each other, so only each series' first counts. */
static void match_together(const struct tvseg_plot *plot, size_t *label_keys)
{
    struct tvseg_contingency together = {0};
    bool *seen = tvseg_alloc(plot->segments.series_count, sizeof *seen);
    bool seem_apart = plot->segments.state_count > 1;
    size_t rows_apart = 0;
    for (const struct tvseg_view *view = plot->views; view < plot->views + plot->view_count;
         view++) {
        if (seen[view->track->series_index])
            continue;
        seen[view->track->series_index] = true;
        count_rows(&together, plot, view);
        struct tvseg_contingency own = {0};
        count_rows(&own, plot, view);
        rows_apart += keep_matches(&own);
        tvseg_contingency_free(&own);
        seem_apart &= counts_states_from_one(&plot->segments, view->track);
    }
    if (keep_matches(&together) < rows_apart && seem_apart)
        tvseg_note(plot->notes, "if each series has states of its own, give --each to match their "
                                "colours with the truth's");
    for (size_t i = 0; i < together.count; i++)
        label_keys[together.cells[i].label[TVSEG_TRUE]] = together.cells[i].label[TVSEG_FOUND] - 1;
    free(seen);
    tvseg_contingency_free(&together);
}

/* Gives the views' other labels the keys from `unused` on, and returns the next. */
static size_t key_other_labels(const struct tvseg_plot *plot, size_t *label_keys, size_t unused)
{
    for (size_t i = 0; plot->truth.has_labels && i < plot->view_count; i++) {
        const struct tvseg_runs *runs = plot->views[i].truth->labellings;
        for (const struct tvseg_labelled_run *run = runs->at; run < runs->at + runs->count; run++) {
            if (run->label != TVSEG_NONE && label_keys[run->label] == TVSEG_NONE)
                label_keys[run->label] = unused++;
        }
    }
    return unused;
}

/* `state_keys` is scratch, and is TVSEG_NONE throughout before and after. */
static void match_alone(const struct tvseg_colouring *colouring, const struct tvseg_view *view,
                        size_t *state_keys, size_t unused)
{
    struct tvseg_contingency table = {0};
    count_rows(&table, colouring->plot, view);
    keep_matches(&table);
    for (size_t i = 0; i < table.count; i++)
        state_keys[table.cells[i].label[TVSEG_FOUND]] =
            colouring->labels[table.cells[i].label[TVSEG_TRUE]];
    tvseg_contingency_free(&table);
    const struct tvseg_segment *at = colouring->plot->segments.at;
    size_t first = view->track->first, end = first + view->track->count;
    for (size_t i = first; i < end; i++) {
        if (at[i].state > 0 && state_keys[at[i].state] == TVSEG_NONE)
            state_keys[at[i].state] = unused++;
        colouring->segments[i] = state_keys[at[i].state];
    }
    for (size_t i = first; i < end; i++)
        state_keys[at[i].state] = TVSEG_NONE;
}

struct tvseg_colouring tvseg_colouring_of(const struct tvseg_plot *plot, struct tvseg_pool *pool)
{
    const struct tvseg_segments *segments = &plot->segments;
    bool compared = segments->has_state && plot->truth.has_labels;
    struct tvseg_colouring colouring = {.plot = plot,
                                        .segments = no_keys(pool, segments->count),
                                        .labels = no_keys(pool, plot->truth.labels.count),
                                        .by_series = compared && plot->request->each};
    for (const struct tvseg_track *track = segments->tracks;
         track && track < segments->tracks + segments->track_count; track++) {
        for (size_t i = track->first; i < track->first + track->count; i++)
            colouring.segments[i] = segments->has_state ? tvseg_key_of_state(segments->at[i].state)
                                                        : grey_of(i - track->first);
    }
    if (compared && !colouring.by_series && !match_by_name(plot, colouring.labels))
        match_together(plot, colouring.labels);
    size_t unused =
        key_other_labels(plot, colouring.labels, colouring.by_series ? 0 : segments->state_count);
    if (colouring.by_series) {
        size_t *state_keys = no_keys(pool, segments->state_count + 1);
        for (size_t i = 0; i < plot->view_count; i++)
            match_alone(&colouring, &plot->views[i], state_keys, unused);
    }
    return colouring;
}

struct tvseg_stripe tvseg_stripe_of_segment(const struct tvseg_colouring *colouring, size_t segment)
{
    const struct tvseg_segments *segments = &colouring->plot->segments;
    size_t state = segments->at[segment].state;
    return (struct tvseg_stripe){.key = colouring->segments[segment],
                                 .name = state > 0 ? segments->state_names[state] : NULL};
}

struct tvseg_stripe tvseg_stripe_of_run(const struct tvseg_colouring *colouring,
                                        const struct tvseg_runs *runs, size_t run)
{
    const struct tvseg_truth *truth = &colouring->plot->truth;
    size_t label = runs->at[run].label;
    if (label == TVSEG_NONE)
        return (struct tvseg_stripe){.key = TVSEG_NONE};
    if (!truth->has_labels)
        return (struct tvseg_stripe){.key = grey_of(run)};
    return (struct tvseg_stripe){.key = colouring->labels[label],
                                 .name = truth->labels.names[label]};
}
