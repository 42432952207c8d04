#include "markov/follow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "markov/queue.h"
#include "table/segments.h"

/* A row waits at most this many times as long as it would if the series took turns. */
enum { PATIENCE = 4 };

/* A row that is not yet written. */
struct waiting {
    size_t series, text_length;
};

struct series {
    struct tvseg_stream *stream;
    struct tvseg_gap_watch gaps;
};

struct follower {
    const struct tvseg_markov *model;
    struct tvseg_decoder decoder;
    struct tvseg_reader *reader;
    struct tvseg_writer *out;
    struct tvseg_notes *notes;
    size_t *column_of;
    size_t *unseen; /* for each variable, the rows with a class that the model lacks */
    bool *omit;     /* for each column: whether we replace it */
    bool adds_series, watches_gaps;
    struct series *series;
    size_t series_count, series_capacity;
    struct tvseg_queue rows, texts;
    struct tvseg_writer text; /* of the row being read */
    double *values, *probabilities;
    struct tvseg_pool pool;
};

static size_t rows_waiting(const struct follower *follower)
{
    return (follower->rows.tail - follower->rows.head) / sizeof(struct waiting);
}

/* Our columns replace any of the same kind, so that our own output can be decoded again. */
static bool is_ours(const char *name)
{
    const char *number = tvseg_after_prefix("prob_", name);
    if (!number)
        return strcmp(name, "state") == 0;
    return *number && strspn(number, "0123456789") == strlen(number);
}

static void write_header(struct follower *follower)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(follower->reader);
    size_t names = follower->model->states[0].name ? tvseg_state_name_column(columns) : TVSEG_NONE;
    follower->omit = tvseg_pool_alloc(&follower->pool, columns->count, sizeof(bool));
    for (size_t column = 0; column < columns->count; column++)
        follower->omit[column] = is_ours(columns->at[column].name) || column == names;
    tvseg_reader_copy_header(follower->reader, follower->omit, follower->out);
    tvseg_write_text(follower->out, "state");
    for (size_t k = 0; k < follower->model->state_count; k++)
        tvseg_write_printf(follower->out, "prob_%zu", follower->model->states[k].number);
    if (follower->adds_series)
        tvseg_write_text(follower->out, "series");
    if (follower->model->states[0].name)
        tvseg_write_text(follower->out, tvseg_state_name_header(columns));
    tvseg_write_end_row(follower->out);
}

static struct series *series_of(struct follower *follower, size_t index)
{
    follower->series =
        tvseg_grow(follower->series, &follower->series_capacity, index + 1, sizeof(struct series));
    while (follower->series_count <= index)
        follower->series[follower->series_count++] =
            (struct series){.stream = tvseg_stream_create(&follower->decoder)};
    return &follower->series[index];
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
    for (size_t v = 0; v < follower->model->schema.variable_count; v++)
        if (!read_value(follower, row, v, &follower->values[v]))
            return false;
    struct series *series = series_of(follower, row->series);
    bool blank = tvseg_stream_take(series->stream, follower->values);
    if (follower->watches_gaps)
        follower->watches_gaps = !tvseg_gap_watch_note(
            &series->gaps, follower->model, tvseg_reader_series_name(follower->reader, row->series),
            blank, follower->notes);

    struct tvseg_text *text = &follower->text.buffer;
    text->length = 0;
    follower->text.in_row = false;
    tvseg_reader_copy_row(follower->reader, follower->omit, &follower->text);
    memcpy(tvseg_queue_push(&follower->texts, text->length), text->bytes, text->length);
    *(struct waiting *)tvseg_queue_push(&follower->rows, sizeof(struct waiting)) =
        (struct waiting){row->series, text->length};
    return true;
}

/* Writes the row that has waited longest. */
static void write_row(struct follower *follower)
{
    const struct tvseg_markov *model = follower->model;
    struct tvseg_writer *out = follower->out;
    const struct waiting *row = tvseg_queue_pop(&follower->rows, sizeof *row);
    size_t state =
        tvseg_stream_answer(follower->series[row->series].stream, follower->probabilities);
    tvseg_write_bytes(out, tvseg_queue_pop(&follower->texts, row->text_length), row->text_length);
    out->in_row = true;
    tvseg_markov_write_state(model, state, out);
    for (size_t k = 0; k < model->state_count; k++)
        tvseg_write_number(out, state != TVSEG_NONE ? follower->probabilities[k] : NAN);
    if (follower->adds_series)
        tvseg_write_text(out, tvseg_reader_series_name(follower->reader, row->series));
    tvseg_markov_write_name(model, state, out);
    tvseg_write_end_row(out);
}

static bool is_due(const struct follower *follower)
{
    size_t waiting = rows_waiting(follower), delay = follower->decoder.delay;
    if (waiting <= delay)
        return false;
    const struct waiting *row = tvseg_queue_front(&follower->rows);
    return tvseg_stream_waiting(follower->series[row->series].stream) > delay ||
           waiting > PATIENCE * delay * follower->series_count;
}

static void write_the_rest(struct follower *follower)
{
    for (size_t i = 0; i < follower->series_count; i++)
        tvseg_stream_end(follower->series[i].stream);
    while (rows_waiting(follower) > 0 && !follower->out->failure)
        write_row(follower);
}

static bool follow(struct follower *follower, struct tvseg_error *error)
{
    write_header(follower);
    while (!follower->out->failure) {
        const struct tvseg_row *row = tvseg_reader_next(follower->reader);
        if (!row || !take_row(follower, row))
            break;
        while (is_due(follower))
            write_row(follower);
    }
    bool sound = error->status == TVSEG_OK;
    /* A live stream's good rows are owed their answers, even if a bad one follows. */
    if (sound || follower->decoder.delay != TVSEG_NO_HURRY) {
        write_the_rest(follower);
        tvseg_writer_flush(follower->out);
    }
    return sound;
}

static void free_follower(struct follower *follower)
{
    for (size_t i = 0; i < follower->series_count; i++)
        tvseg_stream_free(follower->series[i].stream);
    free(follower->series);
    free(follower->rows.bytes);
    free(follower->texts.bytes);
    tvseg_writer_free(&follower->text);
    tvseg_trellis_free(follower->decoder.trellis);
    tvseg_emission_free(follower->decoder.emission);
    tvseg_pool_free(&follower->pool);
}

bool tvseg_markov_follow(const struct tvseg_markov *model, const struct tvseg_path_rules *rules,
                         struct tvseg_reader *reader, size_t delay, struct tvseg_writer *out,
                         struct tvseg_notes *notes, struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    struct follower follower = {.model = model,
                                .decoder = {.model = model,
                                            .rules = rules,
                                            .delay = delay,
                                            .step = tvseg_reader_step(reader),
                                            .emission = tvseg_emission_create(model),
                                            .trellis = tvseg_trellis_create(model)},
                                .reader = reader,
                                .out = out,
                                .notes = notes,
                                .adds_series = tvseg_reader_adds_series(reader),
                                .watches_gaps = !rules->limits_gaps,
                                .text = {.digits = out->digits}};
    follower.column_of = tvseg_pool_alloc(&follower.pool, schema->variable_count, sizeof(size_t));
    follower.unseen = tvseg_pool_alloc(&follower.pool, schema->variable_count, sizeof(size_t));
    follower.values = tvseg_pool_doubles(&follower.pool, schema->variable_count);
    follower.probabilities = tvseg_pool_doubles(&follower.pool, model->state_count);
    tvseg_reader_flush_on_pause(reader, out);
    bool followed =
        tvseg_schema_locate(schema, tvseg_reader_columns(reader), follower.column_of, error) &&
        follow(&follower, error);
    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_schema_note_unseen(&schema->variables[v], follower.unseen[v], notes);
    free_follower(&follower);
    return followed;
}
