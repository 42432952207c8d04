#include "markov/stream.h"

#include <stdlib.h>

#include "base/size.h"
#include "markov/evidence.h"
#include "markov/queue.h"
#include "markov/relative.h"

/* What is known of a waiting row besides its evidence. */
struct mark {
    enum tvseg_row_fit fit;
    double lead; /* once its windows are in */
};

struct tvseg_stream {
    const struct tvseg_decoder *decoder;
    struct tvseg_history history;
    size_t rows, answered;
    bool ended;

    /* With a delay of TVSEG_NO_HURRY, the history is the whole series. */
    size_t capacity;
    struct tvseg_path path;
    struct tvseg_pool pool;

    /* Otherwise it is the last few rows, in the model's units. */
    struct tvseg_moments *moments; /* of each variable so far */
    struct tvseg_window_scorer *scorer;
    size_t windowed;                    /* the rows whose windows are in their evidence */
    double lead;                        /* of the last of them */
    double *belief;                     /* after the rows answered */
    struct tvseg_queue evidence, marks; /* of the rest */
    size_t state, held; /* the last answer, and for how many rows it has been given */
    size_t blanks;      /* the last rows answered that had no response */
};

static bool is_live(const struct tvseg_stream *stream)
{
    return stream->decoder->delay != TVSEG_NO_HURRY;
}

struct tvseg_stream *tvseg_stream_create(const struct tvseg_decoder *decoder)
{
    const struct tvseg_markov *model = decoder->model;
    size_t variables = model->schema.variable_count;
    struct tvseg_stream *stream = tvseg_alloc(1, sizeof *stream);
    *stream = (struct tvseg_stream){.decoder = decoder, .lead = -INFINITY, .state = TVSEG_NONE};
    if (!is_live(stream)) {
        stream->history = (struct tvseg_history){
            tvseg_pool_alloc(&stream->pool, variables, sizeof(double *)), SIZE_MAX};
        return stream;
    }
    /* A row's window ends up to its width before the newest row, and begins as much before that. */
    stream->history = tvseg_history_create(
        &model->schema, tvseg_more(model->schema.reach, 2 * tvseg_window_reach(model)));
    stream->moments = tvseg_pool_alloc(&stream->pool, variables, sizeof *stream->moments);
    stream->scorer = tvseg_window_scorer_create(model);
    stream->belief = tvseg_pool_adopt(&stream->pool, tvseg_trellis_prior(decoder->trellis));
    return stream;
}

void tvseg_stream_free(struct tvseg_stream *stream)
{
    if (is_live(stream)) {
        tvseg_history_free(&stream->history);
        tvseg_window_scorer_free(stream->scorer);
    } else {
        for (size_t v = 0; v < stream->decoder->model->schema.variable_count; v++)
            free(stream->history.values[v]);
    }
    free(stream->evidence.bytes);
    free(stream->marks.bytes);
    tvseg_pool_free(&stream->pool);
    free(stream);
}

size_t tvseg_stream_waiting(const struct tvseg_stream *stream)
{
    return stream->rows - stream->answered;
}

static void keep_row(struct tvseg_stream *stream, const double *values)
{
    size_t capacity = stream->capacity;
    for (size_t v = 0; v < stream->decoder->model->schema.variable_count; v++) {
        double **column = &stream->history.values[v];
        capacity = stream->capacity;
        *column = tvseg_grow(*column, &capacity, stream->rows + 1, sizeof **column);
        (*column)[stream->rows] = values[v];
    }
    stream->capacity = capacity;
}

/* A relative model has only the rows so far to measure the series by. */
static void weigh_row(struct tvseg_stream *stream, const double *values)
{
    const struct tvseg_markov *model = stream->decoder->model;
    for (size_t v = 0; v < model->schema.variable_count; v++) {
        if (model->relative)
            stream->moments[v] =
                tvseg_moments_join(stream->moments[v], tvseg_moments_of(&values[v], 1));
        stream->history.values[v][stream->rows & stream->history.mask] =
            tvseg_relative_value(model, v, stream->moments[v], values[v]);
    }
    double *evidence =
        tvseg_queue_push(&stream->evidence, tvseg_markov_evidence_size(model) * sizeof *evidence);
    struct mark *mark = tvseg_queue_push(&stream->marks, sizeof *mark);
    mark->fit = tvseg_evidence_of_row(model, stream->decoder->emission, &stream->history,
                                      stream->rows, evidence);
}

/* Gives the rows before `end` their windows, as nearly centred as the rows so far allow. */
static void weigh_windows(struct tvseg_stream *stream, size_t end)
{
    const struct tvseg_markov *model = stream->decoder->model;
    double *evidence = tvseg_queue_front(&stream->evidence);
    struct mark *marks = tvseg_queue_front(&stream->marks);
    for (; stream->windowed < end; stream->windowed++) {
        size_t place = stream->windowed - stream->answered;
        enum tvseg_row_fit fit = tvseg_evidence_of_windows(
            model, stream->scorer, &stream->history, stream->windowed, stream->rows,
            marks[place].fit, evidence + place * tvseg_markov_evidence_size(model));
        if (stream->decoder->rules->unknown)
            stream->lead = marks[place].lead = tvseg_unknown_lead(model, stream->lead, fit);
    }
}

bool tvseg_stream_take(struct tvseg_stream *stream, const double *values)
{
    const struct tvseg_markov *model = stream->decoder->model;
    (is_live(stream) ? weigh_row : keep_row)(stream, values);
    stream->rows++;
    size_t wait = tvseg_window_reach(model);
    if (is_live(stream) && stream->rows > wait)
        weigh_windows(stream, stream->rows - wait);
    return tvseg_schema_is_blank(&model->schema, &stream->history, stream->rows - 1);
}

void tvseg_stream_end(struct tvseg_stream *stream)
{
    const struct tvseg_decoder *decoder = stream->decoder;
    stream->ended = true;
    if (tvseg_stream_waiting(stream) == 0)
        return;
    if (is_live(stream)) {
        weigh_windows(stream, stream->rows);
        tvseg_trellis_smooth(decoder->trellis, stream->belief, tvseg_queue_front(&stream->evidence),
                             tvseg_stream_waiting(stream));
        return;
    }
    struct tvseg_history history =
        tvseg_relative_history(decoder->model, stream->history, stream->rows, &stream->pool);
    stream->path = tvseg_path_find(decoder->model, decoder->rules, decoder->step, &history,
                                   stream->rows, &stream->pool);
}

static bool is_unknown(const struct tvseg_stream *stream)
{
    const struct mark *marks = tvseg_queue_front(&stream->marks);
    size_t count = stream->windowed - stream->answered, decisive = 0;
    while (decisive + 1 < count && !tvseg_unknown_is_settled(marks[decisive].lead))
        decisive++;
    return marks[decisive].lead > 0;
}

static bool is_in_long_gap(const struct tvseg_stream *stream)
{
    const struct mark *marks = tvseg_queue_front(&stream->marks);
    size_t most = tvseg_timespan_rows(stream->decoder->rules->max_gap, stream->decoder->step);
    size_t ahead = 0;
    while (ahead < tvseg_stream_waiting(stream) && ahead <= most &&
           marks[ahead].fit == TVSEG_ROW_BLANK)
        ahead++;
    return ahead > 0 && stream->blanks + ahead > most;
}

/* An answer can't be taken back, so a visit is kept long by holding on to it. */
static size_t choose_state(const struct tvseg_stream *stream, const double *probabilities)
{
    const struct tvseg_decoder *decoder = stream->decoder;
    if ((decoder->rules->unknown && is_unknown(stream)) ||
        (decoder->rules->limits_gaps && is_in_long_gap(stream)))
        return TVSEG_NONE;
    size_t least = tvseg_timespan_rows(decoder->rules->min_length, decoder->step);
    bool too_soon = stream->held < least || (stream->ended && tvseg_stream_waiting(stream) < least);
    return too_soon && stream->state != TVSEG_NONE
               ? stream->state
               : tvseg_likeliest(decoder->model->state_count, probabilities);
}

size_t tvseg_stream_answer(struct tvseg_stream *stream, double *probabilities)
{
    const struct tvseg_markov *model = stream->decoder->model;
    size_t bytes = model->state_count * sizeof *probabilities;
    if (!is_live(stream)) {
        memcpy(probabilities, stream->path.probabilities + stream->answered * model->state_count,
               bytes);
        return stream->path.states[stream->answered++];
    }
    weigh_windows(stream, stream->answered + 1);
    const double *evidence = tvseg_queue_front(&stream->evidence);
    if (stream->ended)
        memcpy(probabilities, evidence, bytes);
    else
        tvseg_trellis_step(stream->decoder->trellis, stream->belief, evidence,
                           tvseg_stream_waiting(stream), probabilities);
    size_t state = choose_state(stream, probabilities);
    stream->held = state == stream->state ? stream->held + 1 : 1;
    stream->state = state;

    tvseg_queue_pop(&stream->evidence, tvseg_markov_evidence_size(model) * sizeof *evidence);
    const struct mark *mark = tvseg_queue_pop(&stream->marks, sizeof *mark);
    stream->blanks = mark->fit == TVSEG_ROW_BLANK ? stream->blanks + 1 : 0;
    stream->answered++;
    return state;
}
