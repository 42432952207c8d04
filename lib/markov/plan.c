#include "markov/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fit/angles.h"

/* A regressor, whose terms have to wait until the data has shown its classes. */
struct pending_term {
    size_t variable, lag;
};

struct plan {
    const struct tvseg_plan_request *request;
    const struct tvseg_segments *segments;
    const struct tvseg_columns *data;
    struct tvseg_schema *schema;
    enum tvseg_load *load; /* for each of the data's columns */
    struct pending_term *pending;
    size_t pending_count, pending_capacity;
    struct tvseg_notes *notes;
    struct tvseg_error *error;
};

/* The rest of `name`, or NULL if it doesn't begin with `prefix`. */
static const char *after(const char *prefix, const char *name)
{
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

/* The one value of a column of the table, or NULL if there is no such column. */
static bool setting_of(const struct plan *plan, const char *name, const char **value)
{
    const struct tvseg_segments *segments = plan->segments;
    size_t column = tvseg_columns_find(segments->columns, name);
    *value = column == TVSEG_NONE ? NULL : tvseg_segments_text(segments, 0, column);
    for (size_t i = 1; *value && i < segments->count; i++) {
        const char *other = tvseg_segments_text(segments, i, column);
        if (strcmp(other, *value) != 0)
            return tvseg_segments_fail(
                segments, i, plan->error,
                "%s is \"%s\" here and \"%s\" elsewhere: fit all series alike", name, other,
                *value);
    }
    return true;
}

static bool choose_family(const struct plan *plan)
{
    const char *name = NULL;
    plan->schema->family = plan->request->family;
    if (plan->schema->family)
        return true;
    if (!setting_of(plan, "model", &name))
        return false;
    plan->schema->family = name ? tvseg_family_find(name) : tvseg_families[0];
    return plan->schema->family ||
           tvseg_segments_fail(plan->segments, 0, plan->error, "unknown model \"%s\"", name);
}

static bool add_variable(const struct plan *plan, const char *name, enum tvseg_load load)
{
    size_t column = tvseg_columns_find(plan->data, name);
    if (column == TVSEG_NONE)
        return TVSEG_FAIL(plan->error, "%s: no column \"%s\", which the segments were fitted to",
                          plan->data->file, name);
    if (plan->load[column] != TVSEG_LOAD_NOTHING)
        return TVSEG_FAIL(plan->error, "%s: column \"%s\" has two parts in the model",
                          plan->data->file, name);
    plan->load[column] = load;
    tvseg_schema_add_variable(plan->schema, plan->data->at[column].name);
    return true;
}

/* For a table that names no response, such as one written by hand. */
static bool add_measured(const struct plan *plan, enum tvseg_load load)
{
    struct tvseg_selection measured = {0};
    bool added = tvseg_columns_measured(plan->data, &measured, plan->notes, plan->error);
    for (size_t i = 0; added && i < measured.count; i++)
        added = add_variable(plan, plan->data->at[measured.at[i]].name, load);
    free(measured.at);
    return added;
}

static bool add_responses(const struct plan *plan)
{
    const struct tvseg_columns *table = plan->segments->columns;
    enum tvseg_load load = plan->schema->family->distribution->load;
    const char *name = NULL;
    if (load == TVSEG_LOAD_CLASSES) {
        if (!setting_of(plan, "response", &name))
            return false;
        if (!name)
            return TVSEG_FAIL(plan->error,
                              "%s: no column \"response\", to name the classes' column",
                              plan->segments->file);
        return add_variable(plan, name, load);
    }
    for (size_t column = 0; column < table->count; column++) {
        name = after("mean_", table->at[column].name);
        if (name && table->at[column].role != TVSEG_ROLE_KEY && !add_variable(plan, name, load))
            return false;
    }
    return plan->schema->variable_count > 0 || add_measured(plan, load);
}

static void add_pending(struct plan *plan, size_t variable, size_t lag)
{
    plan->pending = tvseg_grow(plan->pending, &plan->pending_capacity, plan->pending_count + 1,
                               sizeof(struct pending_term));
    plan->pending[plan->pending_count++] = (struct pending_term){variable, lag};
}

/* Takes the first `length` bytes of `name` as a regressor, if the data has that column or the one
 * that it lags. */
static bool try_regressor(struct plan *plan, const char *name, size_t length, enum tvseg_load load)
{
    char *source = tvseg_string("%.*s", (int)length, name);
    size_t source_length = 0, lag = tvseg_lag_of(source, &source_length);
    size_t column = tvseg_columns_find(plan->data, source);
    source[source_length] = '\0';
    size_t lagged = lag > 0 ? tvseg_columns_find(plan->data, source) : TVSEG_NONE;
    free(source);
    if (lagged != TVSEG_NONE)
        column = lagged;
    else
        lag = 0;
    if (column == TVSEG_NONE)
        return false;
    if (plan->load[column] == TVSEG_LOAD_NOTHING)
        plan->load[column] = load;
    size_t variable = tvseg_schema_add_variable(plan->schema, plan->data->at[column].name);
    if (variable >= plan->schema->responses || plan->request->order == TVSEG_NONE)
        add_pending(plan, variable, lag);
    return true;
}

/* X is a number, X=CLASS an indicator, and cos_X or sin_X a coordinate of an angle. */
static bool add_regressor(struct plan *plan, const char *name)
{
    if (try_regressor(plan, name, strlen(name), TVSEG_LOAD_NUMBERS))
        return true;
    for (size_t c = 0; c < TVSEG_COORDINATES; c++) {
        const char *angle = after(tvseg_coordinate_prefixes[c], name);
        if (angle && try_regressor(plan, angle, strlen(angle), TVSEG_LOAD_NUMBERS))
            return true;
    }
    for (const char *sign = strchr(name, '='); sign; sign = strchr(sign + 1, '='))
        if (try_regressor(plan, name, (size_t)(sign - name), TVSEG_LOAD_CLASSES))
            return true;
    return TVSEG_FAIL(plan->error, "%s: no column for \"%s\", a regressor of the segments",
                      plan->data->file, name);
}

/* Every output has the same regressors.  The longest name is read, since no other can begin with
 * it, whatever underscores they hold. */
static bool add_regressors(struct plan *plan)
{
    const struct tvseg_columns *table = plan->segments->columns;
    const char *marker = tvseg_schema_has_classes(plan->schema) ? "prob_" : "mean_";
    const char *longest = "";
    for (size_t column = 0; column < table->count; column++) {
        const char *output = after(marker, table->at[column].name);
        if (output && strlen(output) > strlen(longest))
            longest = output;
    }
    bool circular = plan->schema->family->distribution->circular;
    char *prefix =
        tvseg_string("coef_%s%s__", circular ? tvseg_coordinate_prefixes[0] : "", longest);
    bool added = true;
    for (size_t column = 0; added && column < table->count; column++) {
        const char *name = after(prefix, table->at[column].name);
        added = !name || add_regressor(plan, name);
    }
    free(prefix);
    return added;
}

/* Whether some segment has a trend or correlated noise.  To a state, which has no fixed start, both
 * are a dependence on the row before. */
static bool has_memory(const struct tvseg_segments *segments)
{
    double *values = tvseg_alloc(segments->count, sizeof *values);
    struct tvseg_error ignored;
    bool found = false;
    for (size_t column = 0; column < segments->columns->count; column++) {
        const char *name = segments->columns->at[column].name;
        if ((after("ar_", name) || after("slope_", name)) &&
            tvseg_segments_numbers(segments, column, values, &ignored))
            for (size_t i = 0; i < segments->count; i++)
                found |= fabs(values[i]) > 0;
    }
    free(values);
    return found;
}

static void add_own_lags(struct plan *plan)
{
    size_t order = plan->request->order;
    if (order == TVSEG_NONE)
        order = plan->schema->family->distribution->additive && has_memory(plan->segments);
    for (size_t j = 0; j < plan->schema->responses; j++)
        for (size_t lag = 1; lag <= order; lag++)
            add_pending(plan, j, lag);
}

static bool add_exposure(const struct plan *plan)
{
    const char *name = NULL;
    if (!plan->schema->family->distribution->exposed)
        return true;
    if (!setting_of(plan, "exposure", &name))
        return false;
    plan->schema->has_exposure = name != NULL;
    return !name || add_variable(plan, name, TVSEG_LOAD_COUNTS);
}

static bool choose_variables(struct plan *plan)
{
    if (!choose_family(plan) || !add_responses(plan))
        return false;
    plan->schema->responses = plan->schema->variable_count;
    if (!add_regressors(plan))
        return false;
    add_own_lags(plan);
    return add_exposure(plan);
}

/* A family for angles takes radians, unless the table says otherwise. */
static bool find_angles(const struct plan *plan, const struct tvseg_frame *frame)
{
    struct tvseg_schema *schema = plan->schema;
    for (size_t v = 0; v < schema->variable_count; v++) {
        const char *name = schema->variables[v].name;
        size_t column = tvseg_columns_find(plan->data, name);
        struct tvseg_circle circle;
        if (!tvseg_angles_read(plan->segments, name, &circle, plan->error))
            return false;
        if (!tvseg_is_angle(circle) && v < schema->responses &&
            schema->family->distribution->circular)
            circle = TVSEG_RADIANS;
        if (tvseg_is_angle(circle) && plan->load[column] == TVSEG_LOAD_NUMBERS)
            tvseg_schema_set_circle(schema, v, tvseg_angles_range(circle, frame, column));
    }
    return true;
}

static bool add_terms(const struct plan *plan, const struct tvseg_frame *frame)
{
    struct tvseg_schema *schema = plan->schema;
    for (size_t v = 0; v < schema->variable_count; v++) {
        size_t column = tvseg_columns_find(plan->data, schema->variables[v].name);
        const struct tvseg_names *classes = &frame->classes[column];
        for (size_t i = 0; plan->load[column] == TVSEG_LOAD_CLASSES && i < classes->count; i++)
            tvseg_names_add(&schema->variables[v].classes, classes->names[i],
                            strlen(classes->names[i]));
    }
    bool added = tvseg_schema_has_room(schema, 0, plan->error);
    for (size_t i = 0; added && i < plan->pending_count; i++)
        added = tvseg_schema_add_regressor(schema, plan->pending[i].variable, plan->pending[i].lag,
                                           plan->error);
    return added;
}

bool tvseg_plan_load(const struct tvseg_plan_request *request,
                     const struct tvseg_segments *segments, struct tvseg_reader *reader,
                     struct tvseg_schema *schema, struct tvseg_frame *frame, size_t *weight,
                     struct tvseg_notes *notes, struct tvseg_error *error)
{
    struct tvseg_columns *data = tvseg_reader_columns(reader);
    *frame = (struct tvseg_frame){0};
    *weight = TVSEG_NONE;
    if (request->weight) {
        if (!tvseg_columns_select_one(data, request->weight, "-w", weight, error))
            return false;
        data->at[*weight].role = TVSEG_ROLE_RESERVED;
    }
    struct plan plan = {.request = request,
                        .segments = segments,
                        .data = data,
                        .schema = schema,
                        .load = tvseg_alloc(data->count, sizeof *plan.load),
                        .notes = notes,
                        .error = error};
    bool loaded = choose_variables(&plan);
    if (*weight != TVSEG_NONE)
        plan.load[*weight] = TVSEG_LOAD_COUNTS;
    loaded = loaded && tvseg_frame_load(reader, plan.load, frame) && find_angles(&plan, frame) &&
             add_terms(&plan, frame);
    free(plan.load);
    free(plan.pending);
    return loaded;
}
