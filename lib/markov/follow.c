#include "markov/follow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "markov/emission.h"
#include "markov/trellis.h"

/* A row waits at most this many times as long as it would if the series took turns. */
enum { PATIENCE = 4 };

/* First in, first out, and always in one piece. */
struct queue {
    char *bytes;
    size_t head, tail, capacity;
};

/* A row that is not yet written. */
struct waiting {
    size_t series, text_length;
};

struct stream {
    struct tvseg_history history;
    size_t rows, written;
    double *belief;        /* after the rows written */
    struct queue evidence; /* of the rest */
};

struct follower {
    const struct tvseg_markov *model;
    struct tvseg_reader *reader;
    struct tvseg_writer *out;
    struct tvseg_emission *emission;
    struct tvseg_trellis *trellis;
    size_t *column_of;
    size_t *unseen; /* for each variable, the rows with a class that the model lacks */
    bool *omit;     /* for each column: whether we replace it */
    bool adds_series;
    struct stream *streams; /* for each series */
    size_t stream_count, stream_capacity;
    struct queue rows, texts;
    struct tvseg_writer text; /* of the row being read */
    double *probabilities;
    struct tvseg_pool pool;
};

static void *push(struct queue *queue, size_t size)
{
    if (queue->head > queue->tail / 2) {
        memmove(queue->bytes, queue->bytes + queue->head, queue->tail - queue->head);
        queue->tail -= queue->head;
        queue->head = 0;
    }
    queue->bytes = tvseg_grow(queue->bytes, &queue->capacity, queue->tail + size + 1, 1);
    queue->tail += size;
    return queue->bytes + queue->tail - size;
}

static void *front(const struct queue *queue)
{
    return queue->bytes + queue->head;
}

/* What it returns lasts until the next push. */
static void *pop(struct queue *queue, size_t size)
{
    queue->head += size;
    return queue->bytes + queue->head - size;
}

static size_t rows_waiting(const struct follower *follower)
{
    return (follower->rows.tail - follower->rows.head) / sizeof(struct waiting);
}

/* Our columns replace any of the same kind, so that our own output can be decoded again. */
static bool is_ours(const char *name)
{
    const char prefix[] = "prob_";
    if (strncmp(name, prefix, strlen(prefix)) != 0)
        return strcmp(name, "state") == 0;
    const char *number = name + strlen(prefix);
    return *number && strspn(number, "0123456789") == strlen(number);
}

static void write_header(struct follower *follower)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(follower->reader);
    follower->omit = tvseg_pool_alloc(&follower->pool, columns->count, sizeof(bool));
    for (size_t column = 0; column < columns->count; column++)
        follower->omit[column] = is_ours(columns->at[column].name);
    tvseg_reader_copy_header(follower->reader, follower->omit, follower->out);
    tvseg_write_text(follower->out, "state");
    for (size_t k = 0; k < follower->model->state_count; k++)
        tvseg_write_printf(follower->out, "prob_%zu", follower->model->states[k].number);
    if (follower->adds_series)
        tvseg_write_text(follower->out, "series");
    tvseg_write_end_row(follower->out);
}

static struct stream *stream_of(struct follower *follower, size_t series)
{
    follower->streams = tvseg_grow(follower->streams, &follower->stream_capacity, series + 1,
                                   sizeof(struct stream));
    while (follower->stream_count <= series)
        follower->streams[follower->stream_count++] =
            (struct stream){.history = tvseg_history_create(&follower->model->schema),
                            .belief = tvseg_trellis_prior(follower->trellis)};
    return &follower->streams[series];
}

static bool read_value(struct follower *follower, const struct tvseg_row *row, size_t v,
                       double *value)
{
    const struct tvseg_schema *schema = &follower->model->schema;
    const struct tvseg_schema_variable *variable = &schema->variables[v];
    size_t column = follower->column_of[v];
    enum tvseg_load load = tvseg_schema_load(schema, v);
    if (load != TVSEG_LOAD_CLASSES) {
        if (!tvseg_reader_number(follower->reader, column, value))
            return false;
        if (load == TVSEG_LOAD_COUNTS && *value < 0)
            return tvseg_reader_refuse(follower->reader, column, "is negative");
    } else if (tvseg_reader_is_missing(follower->reader, column)) {
        *value = NAN;
    } else {
        *value = tvseg_schema_level(variable, row->cells[column].text, row->cells[column].length);
        follower->unseen[v] += isnan(*value) ? 1 : 0;
    }
    return true;
}

static bool take_row(struct follower *follower, const struct tvseg_row *row)
{
    struct stream *stream = stream_of(follower, row->series);
    const struct tvseg_history *history = &stream->history;
    for (size_t v = 0; v < follower->model->schema.variable_count; v++)
        if (!read_value(follower, row, v, &history->values[v][stream->rows & history->mask]))
            return false;
    double *evidence =
        push(&stream->evidence, tvseg_markov_evidence_size(follower->model) * sizeof(double));
    tvseg_emission_evidence(follower->emission, history, stream->rows++, evidence);

    struct tvseg_text *text = &follower->text.buffer;
    text->length = 0;
    follower->text.in_row = false;
    tvseg_reader_copy_row(follower->reader, follower->omit, &follower->text);
    memcpy(push(&follower->texts, text->length), text->bytes, text->length);
    *(struct waiting *)push(&follower->rows, sizeof(struct waiting)) =
        (struct waiting){row->series, text->length};
    return true;
}

/* Writes the row that has waited longest.  If `smoothed`, its evidence is its probabilities. */
static void write_row(struct follower *follower, bool smoothed)
{
    const struct tvseg_markov *model = follower->model;
    struct tvseg_writer *out = follower->out;
    const struct waiting *row = pop(&follower->rows, sizeof *row);
    struct stream *stream = &follower->streams[row->series];
    const double *probabilities =
        pop(&stream->evidence, tvseg_markov_evidence_size(model) * sizeof(double));
    if (!smoothed) {
        tvseg_trellis_step(follower->trellis, stream->belief, probabilities,
                           stream->rows - stream->written, follower->probabilities);
        probabilities = follower->probabilities;
    }
    stream->written++;
    tvseg_write_bytes(out, pop(&follower->texts, row->text_length), row->text_length);
    out->in_row = true;
    tvseg_write_count(out,
                      model->states[tvseg_likeliest(model->state_count, probabilities)].number);
    for (size_t k = 0; k < model->state_count; k++)
        tvseg_write_number(out, probabilities[k]);
    if (follower->adds_series)
        tvseg_write_text(out, tvseg_reader_series_name(follower->reader, row->series));
    tvseg_write_end_row(out);
}

static bool is_due(const struct follower *follower, size_t delay)
{
    size_t waiting = rows_waiting(follower);
    if (waiting <= delay)
        return false;
    const struct waiting *row = front(&follower->rows);
    const struct stream *stream = &follower->streams[row->series];
    return stream->rows - stream->written > delay ||
           waiting > PATIENCE * delay * follower->stream_count;
}

static void write_the_rest(struct follower *follower)
{
    for (size_t series = 0; series < follower->stream_count; series++) {
        struct stream *stream = &follower->streams[series];
        if (stream->written < stream->rows)
            tvseg_trellis_smooth(follower->trellis, stream->belief, front(&stream->evidence),
                                 stream->rows - stream->written);
    }
    while (rows_waiting(follower) > 0 && !follower->out->failure)
        write_row(follower, true);
}

static bool follow(struct follower *follower, size_t delay, struct tvseg_error *error)
{
    write_header(follower);
    while (!follower->out->failure) {
        const struct tvseg_row *row = tvseg_reader_next(follower->reader);
        if (!row || !take_row(follower, row))
            break;
        while (is_due(follower, delay))
            write_row(follower, false);
    }
    bool sound = error->status == TVSEG_OK;
    /* A live stream's good rows are owed their answers, even if a bad one follows. */
    if (sound || delay != TVSEG_NO_HURRY) {
        write_the_rest(follower);
        tvseg_writer_flush(follower->out);
    }
    return sound;
}

static void free_follower(struct follower *follower)
{
    for (size_t series = 0; series < follower->stream_count; series++) {
        tvseg_history_free(&follower->streams[series].history);
        free(follower->streams[series].belief);
        free(follower->streams[series].evidence.bytes);
    }
    free(follower->streams);
    free(follower->rows.bytes);
    free(follower->texts.bytes);
    tvseg_writer_free(&follower->text);
    tvseg_trellis_free(follower->trellis);
    tvseg_emission_free(follower->emission);
    tvseg_pool_free(&follower->pool);
}

bool tvseg_markov_follow(const struct tvseg_markov *model, struct tvseg_reader *reader,
                         size_t delay, struct tvseg_writer *out, struct tvseg_notes *notes,
                         struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    struct follower follower = {.model = model,
                                .reader = reader,
                                .out = out,
                                .emission = tvseg_emission_create(model),
                                .trellis = tvseg_trellis_create(model),
                                .adds_series = tvseg_reader_adds_series(reader),
                                .text = {.digits = out->digits}};
    follower.column_of = tvseg_pool_alloc(&follower.pool, schema->variable_count, sizeof(size_t));
    follower.unseen = tvseg_pool_alloc(&follower.pool, schema->variable_count, sizeof(size_t));
    follower.probabilities = tvseg_pool_doubles(&follower.pool, model->state_count);
    tvseg_reader_flush_on_pause(reader, out);
    bool followed =
        tvseg_schema_locate(schema, tvseg_reader_columns(reader), follower.column_of, error) &&
        follow(&follower, delay, error);
    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_schema_note_unseen(&schema->variables[v], follower.unseen[v], notes);
    free_follower(&follower);
    return followed;
}
