#include "markov/plan.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "fit/angles.h"

/* Where no table says which lags matter, two catch a rhythm.  Too many responses would need more
 * rows than a few labels give. */
enum { USUAL_ORDER = 2, MOST_LAGGED = 16 };

/* A regressor, whose terms have to wait until the data has shown its classes. */
struct pending_term {
    size_t variable, lag;
};

struct plan {
    const struct tvseg_plan_request *request;
    const struct tvseg_segments *segments; /* or NULL */
    const struct tvseg_columns *table;     /* its columns, or none */
    const struct tvseg_columns *data;
    struct tvseg_schema *schema;
    enum tvseg_load *load;        /* for each of the data's columns */
    struct tvseg_circle *circles; /* the same, as the user gave them */
    struct pending_term *pending;
    size_t pending_count, pending_capacity;
    struct tvseg_notes *notes;
    struct tvseg_error *error;
};

/* The one value of a column of the table, or NULL if there is no such column. */
static bool setting_of(const struct plan *plan, const char *name, const char **value)
{
    const struct tvseg_segments *segments = plan->segments;
    size_t column = tvseg_columns_find(plan->table, name);
    *value = NULL;
    if (!segments || column == TVSEG_NONE)
        return true;
    *value = tvseg_segments_text(segments, 0, column);
    for (size_t i = 1; i < segments->count; i++) {
        const char *other = tvseg_segments_text(segments, i, column);
        if (strcmp(other, *value) != 0)
            return tvseg_segments_fail(
                segments, i, plan->error,
                "%s is \"%s\" here and \"%s\" elsewhere: fit all series alike", name, other,
                *value);
    }
    return true;
}

/* Whether a series was cut by its shape, and described as a Gaussian one. */
static bool has_shapes(const struct plan *plan)
{
    for (size_t i = 0; plan->segments && i < plan->segments->count; i++)
        if (tvseg_segment_is_by_shape(plan->segments, i))
            return true;
    return false;
}

static bool choose_family(const struct plan *plan)
{
    const char *name = NULL;
    plan->schema->family = plan->request->family;
    if (plan->schema->family)
        return true;
    if (!has_shapes(plan) && !setting_of(plan, "model", &name))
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
    const char *list = plan->request->responses;
    bool added = list ? tvseg_columns_select(plan->data, list, "-y", &measured, plan->error)
                      : tvseg_columns_measured(plan->data, &measured, plan->notes, plan->error);
    if (added && load == TVSEG_LOAD_CLASSES && (!list || measured.count != 1))
        added = TVSEG_MISUSE(plan->error, "name the one column of classes with -y");
    for (size_t i = 0; added && i < measured.count; i++)
        added = add_variable(plan, plan->data->at[measured.at[i]].name, load);
    free(measured.at);
    return added;
}

static bool add_responses(const struct plan *plan)
{
    const struct tvseg_columns *table = plan->table;
    enum tvseg_load load = plan->schema->family->distribution->load;
    const char *name = NULL;
    if (plan->request->responses || !plan->segments)
        return add_measured(plan, load);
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
        name = tvseg_after_prefix("mean_", table->at[column].name);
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
        const char *angle = tvseg_after_prefix(tvseg_coordinate_prefixes[c], name);
        if (angle && try_regressor(plan, angle, strlen(angle), TVSEG_LOAD_NUMBERS))
            return true;
    }
    for (const char *sign = strchr(name, '='); sign; sign = strchr(sign + 1, '='))
        if (try_regressor(plan, name, (size_t)(sign - name), TVSEG_LOAD_CLASSES))
            return true;
    return TVSEG_FAIL(plan->error, "%s: no column for \"%s\", a regressor of the segments",
                      plan->data->file, name);
}

/* Every output Y has the same regressors X, so they are read from the columns coef_Y__X of one. The
 * Y with the longest name is used, since no other output's columns can begin as its do. */
static bool add_regressors(struct plan *plan)
{
    const struct tvseg_columns *table = plan->table;
    const char *marker = tvseg_schema_has_classes(plan->schema) ? "prob_" : "mean_";
    const char *longest = "";
    for (size_t column = 0; column < table->count; column++) {
        const char *output = tvseg_after_prefix(marker, table->at[column].name);
        if (output && strlen(output) > strlen(longest))
            longest = output;
    }
    bool circular = plan->schema->family->distribution->circular;
    char *prefix =
        tvseg_string("coef_%s%s__", circular ? tvseg_coordinate_prefixes[0] : "", longest);
    bool added = true;
    for (size_t column = 0; added && column < table->count; column++) {
        const char *name = tvseg_after_prefix(prefix, table->at[column].name);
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
        if ((tvseg_after_prefix("ar_", name) || tvseg_after_prefix("slope_", name)) &&
            tvseg_segments_numbers(segments, column, values, &ignored))
            for (size_t i = 0; i < segments->count; i++)
                found |= fabs(values[i]) > 0;
    }
    free(values);
    return found;
}

static size_t usual_order(const struct plan *plan)
{
    if (!plan->schema->family->distribution->additive)
        return 0;
    if (plan->segments && !has_shapes(plan))
        return has_memory(plan->segments);
    return plan->schema->responses <= MOST_LAGGED ? USUAL_ORDER : 0;
}

static void add_own_lags(struct plan *plan)
{
    size_t order = plan->request->order;
    if (order == TVSEG_NONE)
        order = usual_order(plan);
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

/* A family for angles takes radians, unless the user or the table says otherwise. */
static bool find_angles(const struct plan *plan, const struct tvseg_frame *frame)
{
    struct tvseg_schema *schema = plan->schema;
    for (size_t v = 0; v < schema->variable_count; v++) {
        const char *name = schema->variables[v].name;
        size_t column = tvseg_columns_find(plan->data, name);
        struct tvseg_circle circle = plan->circles[column];
        if (!tvseg_is_angle(circle) && plan->segments &&
            !tvseg_angles_read(plan->segments, name, &circle, plan->error))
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

/* Sets aside the column that an option names, if it names one. */
static bool reserve(struct tvseg_columns *data, const char *name, const char *option,
                    size_t *column, struct tvseg_error *error)
{
    *column = TVSEG_NONE;
    if (!name)
        return true;
    if (!tvseg_columns_select_one(data, name, option, column, error))
        return false;
    data->at[*column].role = TVSEG_ROLE_RESERVED;
    data->at[*column].aside = NULL;
    return true;
}

static bool choose_columns(struct plan *plan, const struct tvseg_plan_data *data, bool *relative)
{
    const struct tvseg_plan_request *request = plan->request;
    const char *setting = NULL;
    if (!tvseg_angles_select(plan->data, request->degrees, "--degrees", TVSEG_DEGREES,
                             plan->circles, plan->error) ||
        !tvseg_angles_select(plan->data, request->radians, "--radians", TVSEG_RADIANS,
                             plan->circles, plan->error) ||
        (plan->segments && tvseg_segments_relative_column(plan->segments) != TVSEG_NONE &&
         !setting_of(plan, "relative", &setting)))
        return false;
    *relative = request->relative || (setting && strcmp(setting, "1") == 0);
    if (data->label != TVSEG_NONE) {
        plan->load[data->label] = TVSEG_LOAD_CLASSES;
        plan->data->at[data->label].is_sparse = true;
    }
    if (!choose_variables(plan))
        return false;
    if (data->weight != TVSEG_NONE && data->weight == data->label)
        return TVSEG_MISUSE(plan->error, "-w and --label name the same column");
    if (data->weight != TVSEG_NONE)
        plan->load[data->weight] = TVSEG_LOAD_COUNTS;
    return true;
}

bool tvseg_plan_load(const struct tvseg_plan_request *request,
                     const struct tvseg_segments *segments, struct tvseg_reader *reader,
                     struct tvseg_markov *model, struct tvseg_plan_data *data,
                     struct tvseg_notes *notes, struct tvseg_error *error)
{
    static const struct tvseg_columns none = {.time = TVSEG_NONE};
    struct tvseg_columns *columns = tvseg_reader_columns(reader);
    data->frame = (struct tvseg_frame){0};
    if (!reserve(columns, request->weight, "-w", &data->weight, error) ||
        !reserve(columns, request->label, "--label", &data->label, error))
        return false;
    struct plan plan = {.request = request,
                        .segments = segments,
                        .table = segments ? segments->columns : &none,
                        .data = columns,
                        .schema = &model->schema,
                        .load = tvseg_alloc(columns->count, sizeof *plan.load),
                        .circles = tvseg_alloc(columns->count, sizeof *plan.circles),
                        .notes = notes,
                        .error = error};
    bool loaded = choose_columns(&plan, data, &model->relative) &&
                  tvseg_frame_load(reader, plan.load, &data->frame) &&
                  find_angles(&plan, &data->frame) && add_terms(&plan, &data->frame);
    free(plan.load);
    free(plan.circles);
    free(plan.pending);
    return loaded;
}
