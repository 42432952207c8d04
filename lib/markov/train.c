#include "markov/train.h"

#include <stdlib.h>

#include "base/size.h"
#include "markov/learn.h"
#include "markov/verify.h"

static bool check_table(const struct tvseg_segments *segments, struct tvseg_error *error)
{
    if (!segments->has_state)
        return TVSEG_FAIL(error, "%s: no column \"state\": pass the segments through tvseg-cluster",
                          segments->file);
    for (size_t track = 1; segments->has_lambda && track < segments->track_count; track++)
        if (segments->tracks[track].series_index < track)
            return TVSEG_FAIL(error,
                              "%s: series \"%s\" has segments for several values of lambda: fit "
                              "with one, or choose one with tvseg-score --best --keep",
                              segments->file, segments->tracks[track].series);
    return true;
}

/* Gives the model the table's states, and returns their numbers in order. */
static size_t *add_states(const struct tvseg_segments *segments, struct tvseg_markov *model,
                          struct tvseg_pool *pool, struct tvseg_error *error)
{
    size_t *numbers = tvseg_pool_alloc(pool, segments->count, sizeof *numbers), count = 0;
    for (size_t i = 0; i < segments->count; i++)
        numbers[i] = segments->at[i].state;
    qsort(numbers, segments->count, sizeof *numbers, tvseg_compare_sizes);
    for (size_t i = 0; i < segments->count; i++)
        if (count == 0 || numbers[i] != numbers[count - 1])
            numbers[count++] = numbers[i];
    if (count > TVSEG_MARKOV_MOST_STATES) {
        tvseg_error_set(error, TVSEG_BAD_DATA,
                        "%s: %zu states, and a model has at most %d: use tvseg-cluster -k",
                        segments->file, count, TVSEG_MARKOV_MOST_STATES);
        return NULL;
    }
    tvseg_markov_add_states(model, count);
    for (size_t k = 0; k < count; k++)
        model->states[k].number = numbers[k];
    return numbers;
}

/* The frame's series for each track. */
static size_t *match_series(const struct tvseg_segments *segments, const struct tvseg_frame *frame,
                            struct tvseg_pool *pool, struct tvseg_error *error)
{
    const char **names = tvseg_pool_alloc(pool, frame->series_count, sizeof *names);
    size_t *rows = tvseg_pool_alloc(pool, frame->series_count, sizeof *rows);
    size_t *series_of = tvseg_pool_alloc(pool, segments->track_count, sizeof *series_of);
    for (size_t i = 0; i < frame->series_count; i++) {
        names[i] = frame->series[i].name;
        rows[i] = frame->series[i].rows;
    }
    bool matched =
        tvseg_segments_match(segments, names, rows, frame->series_count, series_of, error);
    return matched ? series_of : NULL;
}

/* Appends a track's visits, in which neighbours in one state are joined.  `visit` has the fields
 * that they share. */
static size_t append_visits(const struct tvseg_segments *segments, const struct tvseg_track *track,
                            const size_t *numbers, size_t states, struct tvseg_visit visit,
                            struct tvseg_visit *visits)
{
    size_t count = 0;
    for (size_t i = track->first, last = track->first + track->count - 1; i <= last; i++) {
        const struct tvseg_segment *segment = &segments->at[i];
        if (i < last && segment[1].state == segment->state)
            continue;
        const size_t *found =
            bsearch(&segment->state, numbers, states, sizeof *numbers, tvseg_compare_sizes);
        visit.start = visit.end;
        visit.end = segment->end;
        visit.state = (size_t)(found - numbers);
        visit.last = i == last;
        visits[count++] = visit;
    }
    return count;
}

static bool learn_from(const struct tvseg_segments *segments, const struct tvseg_frame *frame,
                       size_t weight, struct tvseg_markov *model, struct tvseg_pool *pool,
                       struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t *column_of = tvseg_pool_alloc(pool, schema->variable_count, sizeof *column_of);
    const size_t *series_of = match_series(segments, frame, pool, error);
    const size_t *numbers = series_of ? add_states(segments, model, pool, error) : NULL;
    if (!numbers || !tvseg_schema_locate(schema, frame->columns, column_of, error))
        return false;
    struct tvseg_history *histories =
        tvseg_pool_alloc(pool, segments->track_count, sizeof *histories);
    struct tvseg_visit *visits = tvseg_pool_alloc(pool, segments->count, sizeof *visits);
    size_t count = 0;
    for (size_t track = 0; track < segments->track_count; track++) {
        const struct tvseg_series *series = &frame->series[series_of[track]];
        histories[track] = tvseg_history_of(schema, series, column_of, pool);
        struct tvseg_visit shared = {.history = histories[track],
                                     .weight =
                                         weight != TVSEG_NONE ? series->values[weight] : NULL};
        count += append_visits(segments, &segments->tracks[track], numbers, model->state_count,
                               shared, visits + count);
    }
    return tvseg_markov_verify(schema, segments, histories, error) &&
           tvseg_markov_learn(model, visits, count, error);
}

bool tvseg_markov_train(const struct tvseg_plan_request *request,
                        const struct tvseg_segments *segments, struct tvseg_reader *reader,
                        struct tvseg_markov *model, struct tvseg_notes *notes,
                        struct tvseg_error *error)
{
    *model = (struct tvseg_markov){0};
    if (!check_table(segments, error))
        return false;
    struct tvseg_frame frame;
    struct tvseg_pool pool = {0};
    size_t weight;
    bool trained =
        tvseg_plan_load(request, segments, reader, &model->schema, &frame, &weight, notes, error) &&
        learn_from(segments, &frame, weight, model, &pool, error);
    tvseg_pool_free(&pool);
    tvseg_frame_free(&frame);
    return trained;
}
