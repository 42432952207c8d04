#include "markov/train.h"

#include <stdlib.h>

#include "base/size.h"
#include "base/text.h"
#include "fit/verify.h"
#include "markov/calibrate.h"
#include "markov/labels.h"
#include "markov/learn.h"
#include "markov/relative.h"
#include "markov/unlabelled.h"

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

/* The data, as it is loaded. */
struct source {
    const struct tvseg_segments *segments; /* or NULL */
    struct tvseg_plan_data data;
    size_t count;               /* of the series that are learned from */
    struct tvseg_visit *series; /* for each of them, in the model's units */
    struct tvseg_pool pool;
};

/* A table that a tool wrote covers its data, unless it has been thinned to some bouts. */
static bool must_cover(const struct tvseg_segments *segments)
{
    for (size_t track = 0; track < segments->track_count; track++) {
        const struct tvseg_segment *at = &segments->at[segments->tracks[track].first];
        for (size_t i = 0; i < segments->tracks[track].count; i++)
            if (at[i].start != (i > 0 ? at[i - 1].end : 0))
                return false;
    }
    return tvseg_columns_find(segments->columns, "model") != TVSEG_NONE;
}

/* Fills in the frame's series for each track. */
static bool match_series(struct source *source, size_t *series_of, struct tvseg_error *error)
{
    const struct tvseg_segments *segments = source->segments;
    const struct tvseg_frame *frame = &source->data.frame;
    const char **names = tvseg_pool_alloc(&source->pool, frame->series_count, sizeof *names);
    size_t *rows = tvseg_pool_alloc(&source->pool, frame->series_count, sizeof *rows);
    for (size_t i = 0; i < frame->series_count; i++) {
        names[i] = frame->series[i].name;
        rows[i] = frame->series[i].rows;
    }
    if (!tvseg_segments_match(segments, names, NULL, frame->series_count, series_of, error))
        return false;
    bool bouts = !must_cover(segments);
    for (size_t track = 0; bouts && track < segments->track_count; track++)
        rows[series_of[track]] = tvseg_fewer(rows[series_of[track]], segments->tracks[track].rows);
    return tvseg_segments_match(segments, names, rows, frame->series_count, series_of, error);
}

/* The fitted probabilities are shrunk, so only the classes' names can be checked. */
static bool verify_classes(const struct tvseg_schema_variable *response,
                           const struct tvseg_segments *segments, struct tvseg_error *error)
{
    bool listed = false;
    for (size_t column = 0; column < segments->columns->count; column++)
        listed |= tvseg_after_prefix("prob_", segments->columns->at[column].name) != NULL;
    for (size_t level = 0; listed && level < response->classes.count; level++)
        if (tvseg_segments_column(segments, "prob_", response->classes.names[level]) != TVSEG_NONE)
            return true;
    return !listed || TVSEG_FAIL(error,
                                 "%s: the table has no prob_CLASS for any class of the data's "
                                 "\"%s\": pass the data that was fitted",
                                 segments->file, response->name);
}

static bool verify(const struct source *source, const struct tvseg_schema *schema,
                   const size_t *series_of, const size_t *column_of, struct tvseg_error *error)
{
    if (tvseg_schema_has_classes(schema))
        return verify_classes(&schema->variables[0], source->segments, error);
    for (size_t j = 0; j < schema->responses; j++)
        if (!tvseg_verify_means(source->segments, &source->data.frame, series_of, column_of[j],
                                error))
            return false;
    return true;
}

static bool view_series(struct source *source, const struct tvseg_markov *model,
                        struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    const struct tvseg_frame *frame = &source->data.frame;
    struct tvseg_pool *pool = &source->pool;
    source->count = source->segments ? source->segments->track_count : frame->series_count;
    source->series = tvseg_pool_alloc(pool, source->count, sizeof *source->series);
    size_t *column_of = tvseg_pool_alloc(pool, schema->variable_count, sizeof *column_of);
    size_t *series_of = tvseg_pool_alloc(pool, source->count, sizeof *series_of);
    if ((source->segments && !match_series(source, series_of, error)) ||
        !tvseg_schema_locate(schema, frame->columns, column_of, error) ||
        (source->segments && !verify(source, schema, series_of, column_of, error)))
        return false;
    for (size_t i = 0; i < source->count; i++) {
        const struct tvseg_series *series = &frame->series[source->segments ? series_of[i] : i];
        size_t weight = source->data.weight;
        struct tvseg_history raw = tvseg_history_of(schema, series, column_of, pool);
        source->series[i] =
            (struct tvseg_visit){.history = tvseg_relative_history(model, raw, series->rows, pool),
                                 .weight = weight != TVSEG_NONE ? series->values[weight] : NULL,
                                 .rows = series->rows};
    }
    return true;
}

static bool find_visits(const struct source *source, struct tvseg_markov *model,
                        struct tvseg_visits *visits, struct tvseg_error *error)
{
    if (!source->segments)
        return tvseg_labels_of_column(&source->data.frame, source->data.label, source->series,
                                      model, visits, error);
    return tvseg_labels_of_table(source->segments, source->series, model, visits, error);
}

bool tvseg_markov_train(const struct tvseg_plan_request *request,
                        const struct tvseg_segments *segments, struct tvseg_reader *reader,
                        struct tvseg_markov *model, struct tvseg_notes *notes,
                        struct tvseg_error *error)
{
    *model = (struct tvseg_markov){0};
    if (segments && !check_table(segments, error))
        return false;
    struct source source = {.segments = segments};
    struct tvseg_visits visits = {0};
    bool trained = tvseg_plan_load(request, segments, reader, model, &source.data, notes, error) &&
                   view_series(&source, model, error) &&
                   find_visits(&source, model, &visits, error) &&
                   tvseg_markov_learn(model, visits.at, visits.count, error);
    if (trained) {
        double loss = tvseg_markov_calibrate(model, visits.at, visits.count);
        tvseg_markov_use_unlabelled(model, source.series, source.count, visits.at, visits.count,
                                    loss);
    }
    free(visits.at);
    tvseg_pool_free(&source.pool);
    tvseg_frame_free(&source.data.frame);
    return trained;
}
