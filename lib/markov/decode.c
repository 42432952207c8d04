#include "markov/decode.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fit/angles.h"
#include "fit/place.h"
#include "fit/summary.h"
#include "markov/emission.h"
#include "markov/relative.h"
#include "table/ordered.h"

enum { SERIES_HELD = 64 }; /* decoded and waiting to be written */

struct batch {
    const struct tvseg_markov *model;
    const struct tvseg_path_rules *rules;
    struct tvseg_frame frame;
    size_t *column_of;
    bool timed, categorical, likelihood;
    const char **names;           /* of the responses */
    struct tvseg_circle *circles; /* the same, with the ranges of this data */
};

/* One series of it. */
struct decoding {
    const struct batch *batch;
    const struct tvseg_series *series;
    struct tvseg_history history, standard; /* in the data's units, and in the model's */
    struct tvseg_emission *emission;
    const size_t *states; /* for each row */
    struct tvseg_partition partition;
    size_t *tally; /* for each class */
};

static void find_runs(struct decoding *decoding)
{
    struct tvseg_partition *runs = &decoding->partition;
    for (size_t t = 0, capacity = 0; t < decoding->series->rows; t++) {
        if (t == 0 || decoding->states[t] != decoding->states[t - 1])
            runs->ends = tvseg_grow(runs->ends, &capacity, ++runs->count, sizeof *runs->ends);
        runs->ends[runs->count - 1] = t + 1;
    }
}

static struct tvseg_summary summary_of(const struct batch *batch, double *const *values)
{
    return (struct tvseg_summary){.names = batch->names,
                                  .circles = batch->circles,
                                  .values = (const double *const *)values,
                                  .count = batch->categorical ? 0 : batch->model->schema.responses};
}

/* Of the data's columns, only its keys are in the table. */
static const char *name_header(const struct tvseg_columns *columns)
{
    size_t column = tvseg_columns_find(columns, "name");
    return column != TVSEG_NONE && columns->at[column].role == TVSEG_ROLE_KEY ? "state_name"
                                                                              : "name";
}

static void write_header(const struct batch *batch, struct tvseg_writer *out)
{
    const struct tvseg_schema *schema = &batch->model->schema;
    struct tvseg_summary summary = summary_of(batch, NULL);
    size_t outputs = tvseg_schema_outputs(schema);
    tvseg_place_series_header(batch->frame.columns, out);
    tvseg_place_segment_header(batch->timed, out);
    tvseg_summary_moments_header(&summary, out);
    for (size_t j = 0; j < outputs && schema->term_count > 0; j++) {
        const char *output = tvseg_schema_output_name(schema, j);
        tvseg_write_printf(out, "intercept_%s", output);
        for (size_t i = 0; i < schema->term_count; i++)
            tvseg_write_printf(out, "coef_%s__%s", output, schema->terms[i].name);
    }
    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_angles_header(schema->variables[v].name, schema->variables[v].circle, out);
    for (size_t j = 0; j < outputs && batch->categorical; j++)
        tvseg_write_printf(out, "prob_%s", tvseg_schema_output_name(schema, j));
    if (batch->categorical)
        tvseg_write_text(out, "response");
    if (schema->has_exposure)
        tvseg_write_text(out, "exposure");
    tvseg_write_text(out, "n");
    tvseg_write_text(out, "model");
    if (batch->model->relative)
        tvseg_write_text(out, "relative");
    tvseg_write_text(out, "state");
    if (batch->model->states[0].name)
        tvseg_write_text(out, name_header(batch->frame.columns));
    if (batch->likelihood)
        tvseg_write_text(out, "loglik");
    tvseg_write_end_row(out);
}

static void write_predictor(const struct tvseg_schema *schema,
                            const struct tvseg_markov_state *state, struct tvseg_writer *out)
{
    size_t n = schema->term_count;
    for (size_t j = 0; j < tvseg_schema_outputs(schema) && n > 0; j++) {
        tvseg_write_number(out, state ? state->intercepts[j] : NAN);
        for (size_t i = 0; i < n; i++)
            tvseg_write_number(out, state ? state->coefficients[j * n + i] : NAN);
    }
}

/* The rows that have a response. */
static size_t count_present(const struct decoding *decoding, size_t start, size_t end)
{
    size_t present = 0;
    for (size_t t = start; t < end; t++)
        present += !tvseg_schema_is_blank(&decoding->batch->model->schema, &decoding->history, t);
    return present;
}

/* Of rows start … end − 1 in state k; or if they have none, in the one that suits them best. */
static double log_likelihood(const struct decoding *decoding, size_t start, size_t end, size_t k)
{
    size_t last = k == TVSEG_NONE ? decoding->batch->model->state_count - 1 : k;
    double best = -INFINITY;
    for (k = k == TVSEG_NONE ? 0 : k; k <= last; k++) {
        double sum = 0;
        for (size_t t = start; t < end; t++)
            sum += tvseg_emission_log_density_in(decoding->emission, &decoding->standard, t, k);
        best = fmax(best, sum);
    }
    return best;
}

static void write_state(const struct decoding *decoding, size_t start, size_t end, size_t present,
                        struct tvseg_writer *out)
{
    const struct tvseg_markov *model = decoding->batch->model;
    size_t k = decoding->states[start];
    if (model->relative)
        tvseg_write_count(out, 1);
    tvseg_markov_write_state(model, k, out);
    tvseg_markov_write_name(model, k, out);
    if (decoding->batch->likelihood) {
        double mean = present > 0 ? log_likelihood(decoding, start, end, k) / (double)present : NAN;
        tvseg_write_number(out, isinf(mean) ? -DBL_MAX : mean);
    }
}

static void write_shares(const struct decoding *decoding, size_t start, size_t end, size_t present,
                         struct tvseg_writer *out)
{
    const struct tvseg_schema_variable *response = &decoding->batch->model->schema.variables[0];
    memset(decoding->tally, 0, response->classes.count * sizeof *decoding->tally);
    for (size_t t = start; t < end; t++)
        if (!isnan(decoding->history.values[0][t]))
            decoding->tally[(size_t)decoding->history.values[0][t]]++;
    for (size_t level = 0; level < response->classes.count; level++)
        tvseg_write_number(out,
                           present > 0 ? (double)decoding->tally[level] / (double)present : NAN);
    tvseg_write_text(out, response->name);
}

static void write_segment(const struct decoding *decoding, size_t segment, struct tvseg_writer *out)
{
    const struct batch *batch = decoding->batch;
    const struct tvseg_schema *schema = &batch->model->schema;
    size_t start = tvseg_partition_start(&decoding->partition, segment);
    size_t end = decoding->partition.ends[segment], present = count_present(decoding, start, end);
    size_t k = decoding->states[start];
    struct tvseg_summary summary = summary_of(batch, decoding->history.values);
    tvseg_place_series(batch->frame.columns, decoding->series, out);
    tvseg_place_segment(decoding->series, batch->timed, &decoding->partition, segment, out);
    tvseg_summary_moments(&summary, start, end, out);
    write_predictor(schema, k != TVSEG_NONE ? &batch->model->states[k] : NULL, out);
    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_angles_write(schema->variables[v].circle, out);
    if (batch->categorical)
        write_shares(decoding, start, end, present, out);
    if (schema->has_exposure)
        tvseg_write_text(out, schema->variables[schema->variable_count - 1].name);
    tvseg_write_count(out, present);
    tvseg_write_text(out, schema->family->name);
    write_state(decoding, start, end, present, out);
    tvseg_write_end_row(out);
}

static void decode_series(void *context, size_t index, struct tvseg_writer *out)
{
    const struct batch *batch = context;
    const struct tvseg_schema *schema = &batch->model->schema;
    const struct tvseg_series *series = &batch->frame.series[index];
    struct tvseg_pool pool = {0};
    struct decoding decoding = {
        .batch = batch,
        .series = series,
        .history = tvseg_history_of(schema, series, batch->column_of, &pool),
        .emission = tvseg_emission_create(batch->model),
        .tally = tvseg_pool_alloc(&pool, schema->variables[0].classes.count, sizeof(size_t)),
    };
    decoding.standard = tvseg_relative_history(batch->model, decoding.history, series->rows, &pool);
    decoding.states = tvseg_path_find(batch->model, batch->rules, series->step, &decoding.standard,
                                      series->rows, &pool)
                          .states;
    find_runs(&decoding);
    for (size_t segment = 0; segment < decoding.partition.count; segment++)
        write_segment(&decoding, segment, out);
    free(decoding.partition.ends);
    tvseg_emission_free(decoding.emission);
    tvseg_pool_free(&pool);
}

/* The data numbers its classes as they come; this gives them the model's numbers. */
static void renumber_classes(const struct tvseg_schema_variable *variable,
                             const struct tvseg_frame *frame, size_t column,
                             struct tvseg_notes *notes)
{
    const struct tvseg_names *classes = &frame->classes[column];
    double *levels = tvseg_alloc(classes->count, sizeof *levels);
    size_t unseen = 0;
    for (size_t i = 0; i < classes->count; i++)
        levels[i] = tvseg_schema_level(variable, classes->names[i], strlen(classes->names[i]));
    for (size_t index = 0; index < frame->series_count; index++) {
        double *values = frame->series[index].values[column];
        for (size_t t = 0; t < frame->series[index].rows; t++) {
            if (isnan(values[t]))
                continue;
            values[t] = levels[(size_t)values[t]];
            unseen += isnan(values[t]) ? 1 : 0;
        }
    }
    tvseg_schema_note_unseen(variable, unseen, notes);
    free(levels);
}

static bool load_frame(struct batch *batch, struct tvseg_reader *reader, struct tvseg_notes *notes)
{
    const struct tvseg_schema *schema = &batch->model->schema;
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    enum tvseg_load *load = tvseg_alloc(columns->count, sizeof *load);
    for (size_t v = 0; v < schema->variable_count; v++)
        load[batch->column_of[v]] = tvseg_schema_load(schema, v);
    batch->timed = columns->time != TVSEG_NONE && load[columns->time] == TVSEG_LOAD_NOTHING;
    if (batch->timed)
        load[columns->time] = TVSEG_LOAD_TIMES;
    bool loaded = tvseg_frame_load(reader, load, &batch->frame);
    for (size_t v = 0; loaded && v < schema->variable_count; v++)
        if (load[batch->column_of[v]] == TVSEG_LOAD_CLASSES)
            renumber_classes(&schema->variables[v], &batch->frame, batch->column_of[v], notes);
    for (size_t j = 0; loaded && j < schema->responses; j++)
        batch->circles[j] =
            tvseg_angles_range((struct tvseg_circle){.period = schema->variables[j].circle.period},
                               &batch->frame, batch->column_of[j]);
    free(load);
    return loaded;
}

/* Warns of the first long gap, if there is one. */
static void watch_gaps(const struct batch *batch, struct tvseg_notes *notes)
{
    const struct tvseg_schema *schema = &batch->model->schema;
    struct tvseg_pool pool = {0};
    bool told = false;
    for (size_t i = 0; !told && i < batch->frame.series_count; i++) {
        const struct tvseg_series *series = &batch->frame.series[i];
        struct tvseg_history history = tvseg_history_of(schema, series, batch->column_of, &pool);
        struct tvseg_gap_watch watch = {0};
        for (size_t t = 0; !told && t < series->rows; t++)
            told = tvseg_gap_watch_note(&watch, batch->model, series->name,
                                        tvseg_schema_is_blank(schema, &history, t), notes);
    }
    tvseg_pool_free(&pool);
}

bool tvseg_markov_decode(const struct tvseg_markov *model, const struct tvseg_path_rules *rules,
                         bool likelihood, struct tvseg_reader *reader, struct tvseg_writer *out,
                         struct tvseg_notes *notes, struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    struct batch batch = {.model = model,
                          .rules = rules,
                          .likelihood = likelihood,
                          .column_of = tvseg_alloc(schema->variable_count, sizeof(size_t)),
                          .categorical = tvseg_schema_has_classes(schema),
                          .names = tvseg_alloc(schema->responses, sizeof(char *)),
                          .circles = tvseg_alloc(schema->responses, sizeof(struct tvseg_circle))};
    for (size_t j = 0; j < schema->responses; j++)
        batch.names[j] = schema->variables[j].name;
    bool loaded =
        tvseg_schema_locate(schema, tvseg_reader_columns(reader), batch.column_of, error) &&
        load_frame(&batch, reader, notes);
    if (loaded && !rules->limits_gaps)
        watch_gaps(&batch, notes);
    if (loaded) {
        write_header(&batch, out);
        tvseg_write_ordered(out, batch.frame.series_count, SERIES_HELD, decode_series, &batch);
    }
    tvseg_frame_free(&batch.frame);
    free(batch.names);
    free(batch.circles);
    free(batch.column_of);
    return loaded;
}
