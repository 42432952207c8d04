#include "markov/serialise.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/size.h"
#include "markov/model_file.h"
#include "markov/serialise_windows.h"
#include "numeric/vector.h"
#include "table/format.h"

/* Shares typed by hand to a few digits still add up to 1. */
static const double SUM_TOLERANCE = 1e-3;

static const struct tvseg_range ANY = {-INFINITY, INFINITY};
static const struct tvseg_range DEVIATION = {0, INFINITY};
static const struct tvseg_range PROBABILITY = {0, 1};
static const struct tvseg_range STATES = {1, TVSEG_MARKOV_MOST_STATES};
static const struct tvseg_range STRAY = {1e-30, 1}; /* the chain needs some evidence for all */
static const struct tvseg_range EXPOSURE = {1e-300, INFINITY};
static const struct tvseg_range TAIL = {0, 1e6};
static const struct tvseg_range PHASES = {1, 256};
static const double LONGEST_MEAN_VISIT = 1e15;

static const char *const ROUTE_NAMES[TVSEG_ROUTES] = {"route1", "route2"};

/* The walk over one state's parameters. */
struct walk {
    struct tvseg_model_file *file;
    const struct tvseg_markov *model;
    struct tvseg_markov_state *state;
};

static void pass(const struct walk *walk, const char *parameter, const char *of, const char *with,
                 struct tvseg_range range, double *value)
{
    tvseg_model_file_number(
        walk->file, (struct tvseg_key){parameter, walk->state->number, of, with}, range, value);
}

static bool is_checking(const struct tvseg_model_file *file)
{
    return !file->out && !file->failed;
}

static void check_sum(struct tvseg_model_file *file, double sum, const char *what)
{
    if (is_checking(file) && fabs(sum - 1) > SUM_TOLERANCE)
        tvseg_model_file_fail(file, "%s add up to %g, not 1", what, sum);
}

static const char *term_name(const struct tvseg_schema *schema, size_t term)
{
    return schema->terms[term].name;
}

static void pass_correlations(const struct walk *walk, const char *parameter,
                              const char *(*name)(const struct tvseg_schema *, size_t), size_t size,
                              double *spread)
{
    const char **names = tvseg_alloc(size, sizeof *names);
    for (size_t i = 0; i < size; i++)
        names[i] = name(&walk->model->schema, i);
    tvseg_model_file_correlations(walk->file, parameter, walk->state->number, names, size, spread);
    free(names);
}

static void pass_noise(const struct walk *walk)
{
    const struct tvseg_schema *schema = &walk->model->schema;
    size_t p = schema->responses;
    double *noise = walk->state->noise;
    for (size_t j = 0; j < p; j++) {
        pass(walk, "sigma", schema->variables[j].name, NULL, DEVIATION, &noise[j * p + j]);
        bool constant = noise[j * p + j] == 0;
        if (is_checking(walk->file) && constant != (walk->model->states[0].noise[j * p + j] == 0))
            tvseg_model_file_fail(walk->file, "a sigma may be 0 only if it is 0 in every state");
    }
    if (schema->family->spread == TVSEG_SPREAD_FULL)
        pass_correlations(walk, "cor", tvseg_schema_output_name, p, noise);
}

static void pass_law(const struct walk *walk)
{
    const struct tvseg_schema *schema = &walk->model->schema;
    struct tvseg_markov_state *state = walk->state;
    size_t n = schema->term_count;
    for (size_t j = 0; j < tvseg_schema_outputs(schema); j++) {
        const char *output = tvseg_schema_output_name(schema, j);
        pass(walk, "mean", output, NULL, ANY, &state->means[j]);
        pass(walk, "intercept", output, NULL, ANY, &state->intercepts[j]);
        for (size_t i = 0; i < n; i++)
            pass(walk, "coef", output, term_name(schema, i), ANY, &state->coefficients[j * n + i]);
    }
    const struct tvseg_distribution *distribution = schema->family->distribution;
    if (distribution->additive)
        pass_noise(walk);
    if (distribution->additive || distribution->estimate_tail)
        pass(walk, "tail", NULL, NULL, TAIL, &state->tail);
    if (is_checking(walk->file) && state->tail > 0 && state->tail < TVSEG_LEAST_TAIL)
        tvseg_model_file_fail(walk->file, "a tail must be 0, or at least %g", TVSEG_LEAST_TAIL);
}

static void pass_regressors(const struct walk *walk)
{
    const struct tvseg_schema *schema = &walk->model->schema;
    struct tvseg_markov_state *state = walk->state;
    size_t n = schema->term_count;
    for (size_t i = 0; i < n; i++) {
        pass(walk, "regressor_mean", term_name(schema, i), NULL, ANY, &state->regressor_mean[i]);
        pass(walk, "regressor_sd", term_name(schema, i), NULL, DEVIATION,
             &state->regressor_spread[i * n + i]);
    }
    pass_correlations(walk, "regressor_cor", term_name, n, state->regressor_spread);
    if (schema->has_exposure)
        pass(walk, "exposure_mean", NULL, NULL, EXPOSURE, &state->exposure);
}

static void pass_visits(const struct walk *walk)
{
    struct tvseg_markov_state *state = walk->state;
    double sum = 0;
    for (size_t r = 0; r < TVSEG_ROUTES; r++) {
        struct tvseg_route *route = &state->routes[r];
        pass(walk, "duration_share", ROUTE_NAMES[r], NULL, PROBABILITY, &route->share);
        tvseg_model_file_count(
            walk->file, (struct tvseg_key){"duration_phases", state->number, ROUTE_NAMES[r], NULL},
            PHASES, &route->phases);
        pass(walk, "duration_mean", ROUTE_NAMES[r], NULL,
             (struct tvseg_range){(double)route->phases, LONGEST_MEAN_VISIT}, &route->mean);
        sum += route->share;
    }
    check_sum(walk->file, sum, "the state's duration shares");
}

/* Its position among the states, or TVSEG_NONE, if `text` is a state's number. */
static size_t state_named(const struct tvseg_markov *model, const char *text)
{
    char *end;
    size_t number = strtoull(text, &end, 10);
    return *end ? TVSEG_NONE : tvseg_markov_find_state(model, number);
}

static void pass_transition(const struct walk *walk, size_t to)
{
    char number[TVSEG_NUMBER_BYTES];
    number[tvseg_format_count(number, walk->model->states[to].number)] = '\0';
    pass(walk, "transition", NULL, number, PROBABILITY, &walk->state->next[to]);
}

/* Version 1 lists every transition.  Later ones may leave out those that have the unseen chance,
 * and a state's transition to itself if that is 0. */
static void pass_transitions(const struct walk *walk)
{
    const struct tvseg_markov *model = walk->model;
    struct tvseg_model_file *file = walk->file;
    size_t from = (size_t)(walk->state - model->states);
    double *next = walk->state->next, unseen = tvseg_markov_unseen_transition(model, from);
    if (file->version > 1)
        pass(walk, "unseen_transition", NULL, NULL, PROBABILITY, &unseen);
    for (size_t to = 0; to < model->state_count; to++) {
        double usual = to == from ? 0 : unseen;
        const struct tvseg_key *key = file->out ? NULL : tvseg_model_file_peek(file);
        bool listed = key ? file->version == 1 || (strcmp(key->parameter, "transition") == 0 &&
                                                   state_named(model, key->with) == to)
                          : unseen == 0 || next[to] != usual;
        if (listed)
            pass_transition(walk, to);
        else
            next[to] = usual;
    }
    check_sum(file, tvseg_sum(model->state_count, next), "the state's transitions");
}

/* Either every state has a name, or none. */
static void pass_names(struct tvseg_model_file *file, struct tvseg_markov *model)
{
    bool named = file->out ? model->states[0].name != NULL
                           : strcmp(tvseg_model_file_peek(file)->parameter, "name") == 0;
    for (size_t k = 0; named && k < model->state_count; k++) {
        struct tvseg_markov_state *state = &model->states[k];
        struct tvseg_key key = {"name", state->number, state->name, NULL};
        if (file->out) {
            tvseg_model_file_put(file, key, NAN);
            continue;
        }
        const struct tvseg_key *found = tvseg_model_file_peek(file);
        if (found->state == state->number && *found->of && tvseg_model_file_take(file, "name"))
            state->name = tvseg_pool_adopt(&model->pool, tvseg_string("%s", found->of));
        else
            tvseg_model_file_miss(file, key);
    }
}

/* The list of states comes first, with their shares: it gives the reader their numbers. */
static void pass_states(struct tvseg_model_file *file, struct tvseg_markov *model)
{
    double sum = 0;
    for (size_t k = 0; k < model->state_count && !file->failed; k++) {
        struct walk walk = {file, model, &model->states[k]};
        if (!file->out) {
            size_t least = k > 0 ? model->states[k - 1].number + 1 : 1;
            size_t found = tvseg_model_file_peek(file)->state;
            walk.state->number = tvseg_more(found, least);
        }
        pass(&walk, "share", NULL, NULL, PROBABILITY, &walk.state->share);
        sum += walk.state->share;
    }
    check_sum(file, sum, "the states' shares");
    if (file->version > 1)
        pass_names(file, model);
    for (size_t k = 0; k < model->state_count && !file->failed; k++) {
        struct walk walk = {file, model, &model->states[k]};
        pass_law(&walk);
        pass_regressors(&walk);
        pass_visits(&walk);
        pass_transitions(&walk);
    }
    if (file->version > 1)
        tvseg_markov_pass_windows(file, model);
}

static void declare(struct tvseg_model_file *file, const char *parameter, const char *of,
                    const char *with, double value)
{
    tvseg_model_file_put(file, (struct tvseg_key){parameter, 0, of, with}, value);
}

static void write_schema(struct tvseg_model_file *file, const struct tvseg_schema *schema)
{
    declare(file, "family", schema->family->name, NULL, NAN);
    for (size_t v = 0; v < schema->variable_count; v++) {
        const struct tvseg_schema_variable *variable = &schema->variables[v];
        const char *role = v < schema->responses ? "response" : "input";
        if (schema->has_exposure && v + 1 == schema->variable_count)
            role = "exposure";
        declare(file, role, variable->name, NULL, NAN);
        if (tvseg_is_angle(variable->circle))
            declare(file, "angle", variable->name, tvseg_circle_unit(variable->circle),
                    variable->circle.low);
        for (size_t level = 0; level < variable->classes.count; level++)
            declare(file, "class", variable->name, variable->classes.names[level], NAN);
    }
    for (size_t i = 0; i < schema->term_count; i++) {
        const struct tvseg_schema_term *term = &schema->terms[i];
        if (term->part == TVSEG_NONE || term->part == 1)
            declare(file, "lag", schema->variables[term->variable].name, NULL, (double)term->lag);
    }
}

void tvseg_markov_write(const struct tvseg_markov *model, struct tvseg_writer *out)
{
    struct tvseg_model_file file = tvseg_model_file_begin(out);
    write_schema(&file, &model->schema);
    declare(&file, "stray", NULL, NULL, model->stray);
    declare(&file, "fresh", NULL, NULL, model->fresh);
    declare(&file, "relative", NULL, NULL, model->relative);
    declare(&file, "states", NULL, NULL, (double)model->state_count);
    struct tvseg_markov copy = *model; /* the walk is the reader's too, so it takes no const */
    pass_states(&file, &copy);
    tvseg_model_file_end(&file);
}

/* Reads the unit and range of the last variable, if they are next. */
static void read_angle(struct tvseg_model_file *file, struct tvseg_schema *schema)
{
    size_t variable = schema->variable_count - 1;
    const char *name = schema->variables[variable].name;
    const struct tvseg_entry *entry = tvseg_model_file_take(file, "angle");
    if (!entry)
        return;
    struct tvseg_circle circle = tvseg_circle_named(entry->key.with);
    circle.low = entry->value;
    if (strcmp(entry->key.of, name) != 0 || !tvseg_is_angle(circle) ||
        !(fabs(circle.low) <= circle.period))
        tvseg_model_file_fail(file, "this is not the unit and range of \"%s\"", name);
    else
        tvseg_schema_set_circle(schema, variable, circle);
}

/* Reads a variable, if one in this role is next. */
static bool read_variable(struct tvseg_model_file *file, struct tvseg_schema *schema,
                          const char *role, bool may_have_classes)
{
    const struct tvseg_entry *entry = tvseg_model_file_take(file, role);
    if (!entry)
        return false;
    const char *name = entry->key.of;
    if (schema->variable_count > TVSEG_MARKOV_MOST_WIDTH)
        tvseg_model_file_fail(file, "it has more than %d columns", TVSEG_MARKOV_MOST_WIDTH);
    if (tvseg_schema_find(schema, name) != TVSEG_NONE)
        tvseg_model_file_fail(file, "column \"%s\" is named twice", name);
    size_t variable = tvseg_schema_add_variable(schema, name);
    struct tvseg_names *classes = &schema->variables[variable].classes;
    while (may_have_classes && (entry = tvseg_model_file_take(file, "class"))) {
        size_t known = classes->count;
        if (strcmp(entry->key.of, name) != 0 ||
            tvseg_names_add(classes, entry->key.with, strlen(entry->key.with)) < known)
            tvseg_model_file_fail(file, "this is not a further class of \"%s\"", name);
    }
    if (classes->count == 0)
        read_angle(file, schema);
    return true;
}

static void read_variables(struct tvseg_model_file *file, struct tvseg_schema *schema)
{
    bool categorical = tvseg_schema_has_classes(schema);
    while ((schema->responses == 0 || !categorical) &&
           read_variable(file, schema, "response", categorical)) {
        const struct tvseg_schema_variable *response = &schema->variables[schema->responses++];
        if (schema->family->distribution->circular && !tvseg_is_angle(response->circle))
            tvseg_model_file_miss(file, (struct tvseg_key){"angle", .of = response->name});
    }
    if (schema->responses == 0)
        tvseg_model_file_miss(file, (struct tvseg_key){.parameter = "response"});
    else if (tvseg_schema_outputs(schema) == 0)
        tvseg_model_file_miss(file, (struct tvseg_key){.parameter = "first class"});
    while (read_variable(file, schema, "input", true))
        continue;
    if (schema->family->distribution->exposed)
        schema->has_exposure = read_variable(file, schema, "exposure", false);
}

static void read_lags(struct tvseg_model_file *file, struct tvseg_schema *schema)
{
    struct tvseg_error cause;
    if (!file->failed && !tvseg_schema_has_room(schema, 0, &cause))
        tvseg_model_file_fail(file, "%s", cause.message);
    for (const struct tvseg_entry *entry; (entry = tvseg_model_file_take(file, "lag"));) {
        size_t variable = tvseg_schema_find(schema, entry->key.of);
        double lag = entry->value;
        if (variable == TVSEG_NONE)
            tvseg_model_file_fail(file, "\"%s\" is not one of its columns", entry->key.of);
        else if (!(lag >= 0 && lag <= TVSEG_MARKOV_MOST_LAG && lag == floor(lag)))
            tvseg_model_file_fail(file, "a lag is a whole number up to %d", TVSEG_MARKOV_MOST_LAG);
        else if (!tvseg_schema_add_regressor(schema, variable, (size_t)lag, &cause))
            tvseg_model_file_fail(file, "%s", cause.message);
    }
}

static void read_schema(struct tvseg_model_file *file, struct tvseg_schema *schema)
{
    const struct tvseg_entry *entry = tvseg_model_file_take(file, "family");
    schema->family = entry ? tvseg_family_find(entry->key.of) : NULL;
    if (!entry) {
        tvseg_model_file_miss(file, (struct tvseg_key){.parameter = "family"});
    } else if (!schema->family) {
        tvseg_model_file_fail(file, "this release has no family \"%s\"", entry->key.of);
    } else {
        read_variables(file, schema);
        read_lags(file, schema);
    }
}

static void read_model(struct tvseg_model_file *file, struct tvseg_markov *model)
{
    size_t states = 0, relative = 0;
    model->version = file->version;
    model->row_weight = 1;
    read_schema(file, &model->schema);
    tvseg_model_file_number(file, (struct tvseg_key){.parameter = "stray"}, STRAY, &model->stray);
    tvseg_model_file_number(file, (struct tvseg_key){.parameter = "fresh"}, PROBABILITY,
                            &model->fresh);
    if (file->version > 1)
        tvseg_model_file_count(file, (struct tvseg_key){.parameter = "relative"}, PROBABILITY,
                               &relative);
    model->relative = relative;
    tvseg_model_file_count(file, (struct tvseg_key){.parameter = "states"}, STATES, &states);
    if (file->failed)
        return;
    /* A short file must not claim much memory.  The margin leaves a few lost rows to be named. */
    size_t n = model->schema.term_count, m = tvseg_schema_outputs(&model->schema);
    size_t chain = file->version == 1 ? states : (size_t)3 * TVSEG_ROUTES;
    if (states * (m * (n + 1) + n * n / 2 + chain) > 2 * file->count) {
        tvseg_model_file_fail(file, "it has too few rows for %zu states", states);
        return;
    }
    tvseg_markov_add_states(model, states);
    pass_states(file, model);
    if (file->next + 1 != file->count)
        tvseg_model_file_miss(file, (struct tvseg_key){.parameter = "one and only checksum"});
}

bool tvseg_markov_read(const char *path, struct tvseg_markov *model, struct tvseg_error *error)
{
    *model = (struct tvseg_markov){0};
    struct tvseg_model_file file;
    bool loaded = tvseg_model_file_load(&file, path, error);
    if (loaded)
        read_model(&file, model);
    bool valid = loaded && !file.failed;
    tvseg_model_file_free(&file);
    return valid;
}
