#include "markov/labels.h"

#include <stdlib.h>
#include <string.h>

#include "base/size.h"

/* A segment table takes numbers of so many digits as states. */
enum { MOST_DIGITS = 7 };

/* Sorts the numbers, drops 0 and repeats, and returns how many are left. */
static size_t sort_distinct(size_t *numbers, size_t count)
{
    size_t kept = 0;
    qsort(numbers, count, sizeof *numbers, tvseg_compare_sizes);
    for (size_t i = 0; i < count; i++)
        if (numbers[i] > (kept > 0 ? numbers[kept - 1] : 0))
            numbers[kept++] = numbers[i];
    return kept;
}

static void add_states(struct tvseg_markov *model, const size_t *numbers, size_t count)
{
    tvseg_markov_add_states(model, count);
    for (size_t k = 0; k < count; k++)
        model->states[k].number = numbers[k];
}

static void name_state(struct tvseg_markov *model, size_t k, const char *name)
{
    model->states[k].name = tvseg_pool_adopt(&model->pool, tvseg_string("%s", name));
}

static void append(struct tvseg_visits *visits, struct tvseg_visit series, size_t start, size_t end,
                   size_t state)
{
    series.start = start;
    series.end = end;
    series.state = state;
    tvseg_visits_add(visits, series);
}

bool tvseg_labels_of_table(const struct tvseg_segments *segments, const struct tvseg_visit *series,
                           struct tvseg_markov *model, struct tvseg_visits *visits,
                           struct tvseg_error *error)
{
    size_t *numbers = tvseg_alloc(segments->count, sizeof *numbers);
    for (size_t i = 0; i < segments->count; i++)
        numbers[i] = segments->at[i].state;
    size_t count = sort_distinct(numbers, segments->count);
    if (count > 0 && count <= TVSEG_MARKOV_MOST_STATES)
        add_states(model, numbers, count);
    free(numbers);
    if (count == 0)
        return TVSEG_FAIL(error, "%s: no segment has a state", segments->file);
    if (count > TVSEG_MARKOV_MOST_STATES)
        return TVSEG_FAIL(error, "%s: %zu states, and a model has at most %d: use tvseg-cluster -k",
                          segments->file, count, TVSEG_MARKOV_MOST_STATES);

    for (size_t k = 0; segments->has_names && k < count; k++)
        name_state(model, k, segments->state_names[model->states[k].number]);
    for (size_t track = 0; track < segments->track_count; track++) {
        const struct tvseg_segment *first = &segments->at[segments->tracks[track].first];
        for (const struct tvseg_segment *at = first; at < first + segments->tracks[track].count;
             at++)
            append(visits, series[track], at->start, at->end,
                   tvseg_markov_find_state(model, at->state));
    }
    return true;
}

/* 0 unless the label is a whole number, written plainly. */
static size_t number_in(const char *label)
{
    size_t digits = strspn(label, "0123456789");
    return label[digits] || digits > MOST_DIGITS || *label == '0' ? 0 : strtoul(label, NULL, 10);
}

bool tvseg_labels_of_column(const struct tvseg_frame *frame, size_t column,
                            const struct tvseg_visit *series, struct tvseg_markov *model,
                            struct tvseg_visits *visits, struct tvseg_error *error)
{
    const struct tvseg_names *labels = &frame->classes[column];
    const char *file = frame->columns->file, *name = frame->columns->at[column].name;
    if (labels->count == 0)
        return TVSEG_FAIL(error, "%s: no row has a label in column \"%s\"", file, name);
    if (labels->count > TVSEG_MARKOV_MOST_STATES)
        return TVSEG_FAIL(error, "%s: column \"%s\" has %zu labels, and a model has at most %d",
                          file, name, labels->count, TVSEG_MARKOV_MOST_STATES);

    size_t numbers[TVSEG_MARKOV_MOST_STATES], state_of[TVSEG_MARKOV_MOST_STATES];
    for (size_t i = 0; i < labels->count; i++)
        numbers[i] = number_in(labels->names[i]);
    bool numbered = sort_distinct(numbers, labels->count) == labels->count;
    for (size_t i = 0; !numbered && i < labels->count; i++)
        numbers[i] = i + 1;
    add_states(model, numbers, labels->count);
    for (size_t i = 0; i < labels->count; i++) {
        state_of[i] = numbered ? tvseg_markov_find_state(model, number_in(labels->names[i])) : i;
        name_state(model, state_of[i], labels->names[i]);
    }
    for (size_t i = 0; i < frame->series_count; i++) {
        const double *classes = frame->series[i].values[column];
        for (size_t t = 0; t < series[i].rows; t++)
            if (!isnan(classes[t]))
                append(visits, series[i], t, t + 1, state_of[(size_t)classes[t]]);
    }
    return true;
}
