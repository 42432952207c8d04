#include "markov/schema.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fit/angles.h"
#include "table/format.h"

size_t tvseg_schema_find(const struct tvseg_schema *schema, const char *name)
{
    for (size_t v = 0; v < schema->variable_count; v++)
        if (strcmp(schema->variables[v].name, name) == 0)
            return v;
    return TVSEG_NONE;
}

size_t tvseg_schema_add_variable(struct tvseg_schema *schema, const char *name)
{
    size_t known = tvseg_schema_find(schema, name);
    if (known != TVSEG_NONE)
        return known;
    size_t added = schema->variable_count++;
    schema->variables = tvseg_resize(schema->variables, added + 1, sizeof *schema->variables);
    schema->variables[added] = (struct tvseg_schema_variable){.name = tvseg_string("%s", name)};
    return added;
}

void tvseg_schema_set_circle(struct tvseg_schema *schema, size_t variable,
                             struct tvseg_circle circle)
{
    struct tvseg_schema_variable *angle = &schema->variables[variable];
    angle->circle = circle;
    for (size_t c = 0; c < TVSEG_COORDINATES && !angle->coordinates[c]; c++)
        angle->coordinates[c] = tvseg_string("%s%s", tvseg_coordinate_prefixes[c], angle->name);
}

static void add_term(struct tvseg_schema *schema, size_t variable, size_t lag, size_t part)
{
    const struct tvseg_schema_variable *source = &schema->variables[variable];
    struct tvseg_text name = {0};
    tvseg_text_printf(&name, "%s",
                      tvseg_is_angle(source->circle) && part != TVSEG_NONE
                          ? source->coordinates[part]
                          : source->name);
    if (lag > 0)
        tvseg_text_printf(&name, "_lag%zu", lag);
    if (source->classes.count > 0)
        tvseg_text_printf(&name, "=%s", source->classes.names[part]);
    schema->terms = tvseg_resize(schema->terms, schema->term_count + 1, sizeof *schema->terms);
    schema->terms[schema->term_count++] =
        (struct tvseg_schema_term){name.bytes, variable, lag, part};
    if (lag > schema->reach)
        schema->reach = lag;
}

bool tvseg_schema_has_room(const struct tvseg_schema *schema, size_t more,
                           struct tvseg_error *error)
{
    if (schema->term_count + more + tvseg_schema_outputs(schema) <= TVSEG_MARKOV_MOST_WIDTH)
        return true;
    return TVSEG_FAIL(error,
                      "a model has at most %d responses, classes and regressors in all: use fewer "
                      "columns, classes or lags",
                      TVSEG_MARKOV_MOST_WIDTH);
}

bool tvseg_schema_add_regressor(struct tvseg_schema *schema, size_t variable, size_t lag,
                                struct tvseg_error *error)
{
    const struct tvseg_schema_variable *source = &schema->variables[variable];
    bool angle = tvseg_is_angle(source->circle);
    size_t parts = angle ? TVSEG_COORDINATES : source->classes.count, first = angle ? 0 : 1;
    for (size_t i = 0; i < schema->term_count; i++)
        if (schema->terms[i].variable == variable && schema->terms[i].lag == lag)
            return true;
    if (lag == 0 && variable < schema->responses)
        return TVSEG_FAIL(error, "\"%s\" is both a response and a regressor", source->name);
    if (lag > TVSEG_MARKOV_MOST_LAG)
        return TVSEG_FAIL(error, "a model's lags reach at most %d rows", TVSEG_MARKOV_MOST_LAG);
    if (!tvseg_schema_has_room(schema, parts > 0 ? parts - first : 1, error))
        return false;
    if (parts == 0)
        add_term(schema, variable, lag, TVSEG_NONE);
    for (size_t part = first; part < parts; part++)
        add_term(schema, variable, lag, part);
    return true;
}

size_t tvseg_schema_outputs(const struct tvseg_schema *schema)
{
    return tvseg_schema_has_classes(schema) ? schema->variables[0].classes.count
                                            : tvseg_schema_width(schema);
}

const char *tvseg_schema_output_name(const struct tvseg_schema *schema, size_t output)
{
    if (schema->family->distribution->circular)
        return schema->variables[output / TVSEG_COORDINATES]
            .coordinates[output % TVSEG_COORDINATES];
    return tvseg_schema_has_classes(schema) ? schema->variables[0].classes.names[output]
                                            : schema->variables[output].name;
}

bool tvseg_schema_locate(const struct tvseg_schema *schema, const struct tvseg_columns *columns,
                         size_t *column_of, struct tvseg_error *error)
{
    for (size_t v = 0; v < schema->variable_count; v++) {
        const char *name = schema->variables[v].name;
        column_of[v] = tvseg_columns_find(columns, name);
        if (column_of[v] == TVSEG_NONE)
            return TVSEG_FAIL(error, "%s: no column \"%s\", which the model needs", columns->file,
                              name);
        for (size_t earlier = 0; earlier < v; earlier++)
            if (column_of[earlier] == column_of[v])
                return TVSEG_FAIL(error, "%s: the model needs both \"%s\" and \"%s\"",
                                  columns->file, schema->variables[earlier].name, name);
    }
    return true;
}

enum tvseg_load tvseg_schema_load(const struct tvseg_schema *schema, size_t variable)
{
    if (schema->variables[variable].classes.count > 0)
        return TVSEG_LOAD_CLASSES;
    if (variable < schema->responses)
        return schema->family->distribution->load;
    bool exposure = schema->has_exposure && variable + 1 == schema->variable_count;
    return exposure ? TVSEG_LOAD_COUNTS : TVSEG_LOAD_NUMBERS;
}

double tvseg_schema_row(const struct tvseg_schema *schema, const struct tvseg_history *history,
                        size_t row, double *z)
{
    for (size_t i = 0; i < schema->term_count; i++) {
        const struct tvseg_schema_term *term = &schema->terms[i];
        const double *values = history->values[term->variable];
        z[i] = row < term->lag ? NAN : values[(row - term->lag) & history->mask];
        if (term->part != TVSEG_NONE)
            z[i] = tvseg_part_of(schema->variables[term->variable].circle, z[i], term->part);
    }
    double *y = z + schema->term_count;
    for (size_t j = 0; j < schema->responses; j++) {
        double value = history->values[j][row & history->mask];
        if (!schema->family->distribution->circular)
            *y++ = value;
        else
            for (size_t c = 0; c < TVSEG_COORDINATES; c++)
                *y++ = tvseg_circle_coordinate(schema->variables[j].circle, value, c);
    }
    if (!schema->has_exposure)
        return 1;
    double exposure = history->values[schema->variable_count - 1][row & history->mask];
    return exposure > 0 ? exposure : NAN;
}

bool tvseg_schema_is_blank(const struct tvseg_schema *schema, const struct tvseg_history *history,
                           size_t row)
{
    for (size_t j = 0; j < schema->responses; j++)
        if (!isnan(history->values[j][row & history->mask]))
            return false;
    return true;
}

void tvseg_schema_free(struct tvseg_schema *schema)
{
    for (size_t v = 0; v < schema->variable_count; v++) {
        free(schema->variables[v].name);
        for (size_t c = 0; c < TVSEG_COORDINATES; c++)
            free(schema->variables[v].coordinates[c]);
        tvseg_names_free(&schema->variables[v].classes);
    }
    for (size_t i = 0; i < schema->term_count; i++)
        free(schema->terms[i].name);
    free(schema->variables);
    free(schema->terms);
    *schema = (struct tvseg_schema){0};
}

double tvseg_schema_level(const struct tvseg_schema_variable *variable, const char *name,
                          size_t length)
{
    size_t level = tvseg_names_find(&variable->classes, name, length);
    if (level == TVSEG_NONE) {
        /* A model file holds control characters as their escapes. */
        struct tvseg_text visible = {0};
        tvseg_format_visible(&visible, name, length);
        level = tvseg_names_find(&variable->classes, visible.bytes, visible.length);
        tvseg_text_free(&visible);
    }
    return level == TVSEG_NONE ? NAN : (double)level;
}

void tvseg_schema_note_unseen(const struct tvseg_schema_variable *variable, size_t rows,
                              struct tvseg_notes *notes)
{
    if (rows > 0)
        tvseg_note(notes,
                   "column \"%s\": %zu %s a class that the model never saw, taken as missing",
                   variable->name, rows, rows == 1 ? "row has" : "rows have");
}

struct tvseg_history tvseg_history_of(const struct tvseg_schema *schema,
                                      const struct tvseg_series *series, const size_t *column_of,
                                      struct tvseg_pool *pool)
{
    double **values = tvseg_pool_alloc(pool, schema->variable_count, sizeof *values);
    for (size_t v = 0; v < schema->variable_count; v++)
        values[v] = series->values[column_of[v]];
    return (struct tvseg_history){values, SIZE_MAX};
}

struct tvseg_history tvseg_history_create(const struct tvseg_schema *schema, size_t reach)
{
    size_t rows = 1;
    while (rows <= reach)
        rows *= 2;
    double **values = tvseg_alloc(schema->variable_count, sizeof *values);
    values[0] = tvseg_alloc(schema->variable_count * rows, sizeof **values);
    for (size_t v = 1; v < schema->variable_count; v++)
        values[v] = values[v - 1] + rows;
    return (struct tvseg_history){values, rows - 1};
}

void tvseg_history_free(struct tvseg_history *history)
{
    free(history->values[0]);
    free(history->values);
}
