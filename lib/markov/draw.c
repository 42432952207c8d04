#include "markov/draw.h"

#include <stdlib.h>

#include "numeric/random.h"
#include "numeric/vector.h"

/* A lag is held within this many deviations of its mean in some state.  A stable state with the
 * heaviest tails passes that about once in 10⁵ rows. */
static const double REACH = 30;

struct sampler {
    const struct tvseg_markov *model;
    gsl_rng *random;
    struct tvseg_history history;
    size_t row, state;
    bool afresh;        /* this row */
    size_t *first_term; /* for each variable, or TVSEG_NONE */
    size_t *inputs;     /* the first terms of the numeric inputs */
    size_t input_count;
    double **input_factors, **term_factors, **noise_factors; /* for each state */
    double *least, *most;                                    /* for each term */
    size_t held_rows, held_state;
    double *z, *predictor, *white, *sigmas, *chances;
    struct tvseg_pool pool;
};

static double *factor_of(struct sampler *sampler, size_t size, const double *spread, size_t count,
                         const size_t *chosen)
{
    double *factor = tvseg_pool_doubles(&sampler->pool, count * count);
    /* It can't fail: this is part of a matrix that the reader has factored. */
    tvseg_spread_factor(size, spread, count, chosen, factor);
    return factor;
}

static void prepare_inputs(struct sampler *sampler)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    sampler->first_term = tvseg_pool_alloc(&sampler->pool, schema->variable_count, sizeof(size_t));
    sampler->inputs = tvseg_pool_alloc(&sampler->pool, schema->variable_count, sizeof(size_t));
    for (size_t v = 0; v < schema->variable_count; v++)
        sampler->first_term[v] = TVSEG_NONE;
    for (size_t i = 0; i < schema->term_count; i++) {
        const struct tvseg_schema_term *term = &schema->terms[i];
        if (sampler->first_term[term->variable] != TVSEG_NONE)
            continue;
        sampler->first_term[term->variable] = i;
        if (term->variable >= schema->responses && term->part == TVSEG_NONE)
            sampler->inputs[sampler->input_count++] = i;
    }
}

static void prepare_states(struct sampler *sampler)
{
    const struct tvseg_markov *model = sampler->model;
    size_t n = model->schema.term_count, p = tvseg_schema_width(&model->schema);
    sampler->input_factors = tvseg_pool_alloc(&sampler->pool, model->state_count, sizeof(double *));
    sampler->noise_factors = tvseg_pool_alloc(&sampler->pool, model->state_count, sizeof(double *));
    sampler->term_factors = tvseg_pool_alloc(&sampler->pool, model->state_count, sizeof(double *));
    sampler->least = tvseg_pool_doubles(&sampler->pool, n);
    sampler->most = tvseg_pool_doubles(&sampler->pool, n);
    for (size_t k = 0; k < model->state_count; k++) {
        const struct tvseg_markov_state *state = &model->states[k];
        sampler->input_factors[k] =
            factor_of(sampler, n, state->regressor_spread, sampler->input_count, sampler->inputs);
        sampler->term_factors[k] = factor_of(sampler, n, state->regressor_spread, n, NULL);
        sampler->noise_factors[k] = factor_of(sampler, p, state->noise, p, NULL);
        for (size_t i = 0; i < n; i++) {
            double mean = state->regressor_mean[i];
            double reach = REACH * state->regressor_spread[i * n + i];
            sampler->least[i] = fmin(k > 0 ? sampler->least[i] : INFINITY, mean - reach);
            sampler->most[i] = fmax(k > 0 ? sampler->most[i] : -INFINITY, mean + reach);
        }
    }
}

static double *value_of(const struct sampler *sampler, size_t variable)
{
    return &sampler->history.values[variable][sampler->row & sampler->history.mask];
}

static void draw_white(struct sampler *sampler, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sampler->white[i] = gsl_ran_gaussian_ziggurat(sampler->random, 1);
}

/* An indicator's mean is its class's share, and the first class has the rest. */
static size_t draw_level(struct sampler *sampler, size_t classes, const double *shares)
{
    double rest = 1;
    for (size_t level = 1; level < classes; level++)
        rest -= sampler->chances[level] = fmax(shares[level - 1], 0);
    sampler->chances[0] = fmax(rest, 0);
    return tvseg_random_index(sampler->random, classes, sampler->chances);
}

/* A wrapped normal angle whose coordinates have these means. */
static double draw_angle(struct sampler *sampler, struct tvseg_circle circle, const double *means)
{
    double sd = tvseg_circle_sd(circle, hypot(means[0], means[1]));
    return tvseg_circle_reduce(circle, tvseg_circle_direction(circle, means[0], means[1]) +
                                           gsl_ran_gaussian_ziggurat(sampler->random, sd));
}

static void draw_inputs(struct sampler *sampler, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    size_t count = sampler->input_count, n = schema->term_count;
    draw_white(sampler, count);
    for (size_t a = 0; a < count; a++) {
        size_t i = sampler->inputs[a];
        const double *factor = sampler->input_factors[sampler->state] + a * count;
        *value_of(sampler, schema->terms[i].variable) =
            state->regressor_mean[i] +
            state->regressor_spread[i * n + i] * tvseg_dot(a + 1, factor, sampler->white);
    }
    for (size_t v = schema->responses; v < schema->variable_count; v++) {
        const struct tvseg_schema_variable *input = &schema->variables[v];
        if (sampler->first_term[v] == TVSEG_NONE)
            continue;
        const double *means = state->regressor_mean + sampler->first_term[v];
        if (input->classes.count > 0)
            *value_of(sampler, v) = (double)draw_level(sampler, input->classes.count, means);
        else if (tvseg_is_angle(input->circle))
            *value_of(sampler, v) = draw_angle(sampler, input->circle, means);
    }
    if (schema->has_exposure)
        *value_of(sampler, schema->variable_count - 1) = state->exposure;
}

/* Lags from before the first row are at the state's mean. */
static void find_regressors(struct sampler *sampler, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    bool held = false;
    tvseg_schema_row(schema, &sampler->history, sampler->row, sampler->z);
    for (size_t i = 0; i < schema->term_count; i++) {
        double *x = &sampler->z[i];
        if (isnan(*x)) {
            *x = state->regressor_mean[i];
        } else if (schema->terms[i].part == TVSEG_NONE &&
                   (*x < sampler->least[i] || *x > sampler->most[i])) {
            *x = fmin(fmax(*x, sampler->least[i]), sampler->most[i]);
            held = true;
        }
    }
    if (held && sampler->held_rows++ == 0)
        sampler->held_state = state->number;
}

/* Replaces the lags as a decoder does: by the state's law for them, or unless the noise is
 * additive by its mean. */
static void forget_the_past(struct sampler *sampler, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    size_t n = schema->term_count;
    bool additive = schema->family->distribution->additive;
    draw_white(sampler, n);
    for (size_t i = 0; i < n; i++) {
        double deviation =
            tvseg_dot(i + 1, sampler->term_factors[sampler->state] + i * n, sampler->white);
        if (schema->terms[i].lag > 0)
            sampler->z[i] = state->regressor_mean[i] +
                            (additive ? state->regressor_spread[i * n + i] * deviation : 0);
    }
}

static void draw_responses(struct sampler *sampler, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    size_t p = tvseg_schema_width(schema);
    double *y = sampler->z + schema->term_count;
    for (size_t j = 0; j < p; j++)
        sampler->sigmas[j] = state->noise[j * p + j];
    const struct tvseg_row_law law = {.responses = p,
                                      .outputs = tvseg_schema_outputs(schema),
                                      .predictor = sampler->predictor,
                                      .exposure = schema->has_exposure ? state->exposure : 1,
                                      .tail = state->tail,
                                      .correlation = sampler->noise_factors[sampler->state],
                                      .scales = sampler->sigmas,
                                      .scratch = sampler->white};
    tvseg_markov_predict(schema, state, sampler->z, sampler->predictor);
    schema->family->distribution->draw(&law, sampler->random, y);
    for (size_t j = 0; j < schema->responses; j++) {
        struct tvseg_circle circle = schema->variables[j].circle;
        *value_of(sampler, j) = schema->family->distribution->circular
                                    ? tvseg_circle_direction(circle, y[2 * j], y[2 * j + 1])
                                    : tvseg_circle_reduce(circle, y[j]);
    }
}

static void draw_row(struct sampler *sampler)
{
    const struct tvseg_markov_state *state = &sampler->model->states[sampler->state];
    draw_inputs(sampler, state);
    find_regressors(sampler, state);
    if (sampler->afresh || sampler->row == 0)
        forget_the_past(sampler, state);
    sampler->afresh = false;
    draw_responses(sampler, state);
}

static bool write_row(const struct sampler *sampler, struct tvseg_writer *out,
                      struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &sampler->model->schema;
    const struct tvseg_markov_state *state = &sampler->model->states[sampler->state];
    size_t n = schema->term_count, p = schema->responses;
    for (size_t v = 0; v < schema->variable_count; v++) {
        const struct tvseg_schema_variable *variable = &schema->variables[v];
        size_t term = sampler->first_term[v];
        double value = *value_of(sampler, v);
        bool angle = tvseg_is_angle(variable->circle);
        if (!isfinite(value))
            return TVSEG_FAIL(error, "row %zu: \"%s\" overflows: state %zu is unstable",
                              sampler->row + 1, variable->name, state->number);
        if (variable->classes.count > 0)
            tvseg_write_text(out, variable->classes.names[(size_t)value]);
        else if (v < p && !angle) /* a count has no sigma, so it gets all its digits */
            tvseg_write_level(out, value, state->noise[v * p + v]);
        else if (term != TVSEG_NONE && !angle)
            tvseg_write_level(out, value, state->regressor_spread[term * n + term]);
        else
            tvseg_write_number(out, value);
    }
    tvseg_write_count(out, state->number);
    if (state->name)
        tvseg_write_text(out, state->name);
    tvseg_write_end_row(out);
    return true;
}

/* The row after the end of a visit that starts now, or `rows` if that is sooner.  Each phase is
 * geometric, drawn by inversion: GSL's own routine returns an unsigned int. */
static size_t draw_visit_end(struct sampler *sampler, size_t rows)
{
    const struct tvseg_route *routes = sampler->model->states[sampler->state].routes;
    for (size_t r = 0; r < TVSEG_ROUTES; r++)
        sampler->chances[r] = routes[r].share;
    const struct tvseg_route *route =
        &routes[tvseg_random_index(sampler->random, TVSEG_ROUTES, sampler->chances)];
    double end = (double)sampler->row, log_stay = log1p(-(double)route->phases / route->mean);
    for (size_t phase = 0; phase < route->phases; phase++)
        end += 1 + floor(log(gsl_rng_uniform_pos(sampler->random)) / log_stay);
    return end < (double)rows ? (size_t)end : rows;
}

static bool draw_visits(struct sampler *sampler, size_t rows, struct tvseg_writer *out,
                        struct tvseg_error *error)
{
    const struct tvseg_markov *model = sampler->model;
    for (size_t k = 0; k < model->state_count; k++)
        sampler->chances[k] = model->states[k].share;
    sampler->state = tvseg_random_index(sampler->random, model->state_count, sampler->chances);
    for (size_t end = draw_visit_end(sampler, rows); sampler->row < rows && !out->failure;) {
        draw_row(sampler);
        if (!write_row(sampler, out, error))
            return false;
        if (++sampler->row == end) {
            sampler->state = tvseg_random_index(sampler->random, model->state_count,
                                                model->states[sampler->state].next);
            sampler->afresh = gsl_rng_uniform(sampler->random) < model->fresh;
            end = draw_visit_end(sampler, rows);
        }
    }
    return true;
}

/* GSL's own allocator aborts when memory runs out. */
static gsl_rng *create_random(uint32_t seed, struct tvseg_pool *pool)
{
    gsl_rng *random = tvseg_pool_alloc(pool, 1, sizeof *random);
    *random = (gsl_rng){gsl_rng_mt19937, tvseg_pool_alloc(pool, 1, gsl_rng_mt19937->size)};
    gsl_rng_set(random, seed + 1UL); /* it takes 0 for another seed */
    return random;
}

bool tvseg_markov_draw(const struct tvseg_markov *model, size_t rows, uint32_t seed,
                       struct tvseg_writer *out, struct tvseg_notes *notes,
                       struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &model->schema;
    size_t most = schema->term_count + tvseg_schema_outputs(schema);
    struct sampler sampler = {.model = model,
                              .history = tvseg_history_create(schema, schema->reach)};
    sampler.random = create_random(seed, &sampler.pool);
    sampler.z = tvseg_pool_doubles(&sampler.pool, most);
    sampler.predictor = tvseg_pool_doubles(&sampler.pool, most);
    sampler.sigmas = tvseg_pool_doubles(&sampler.pool, most);
    sampler.white = tvseg_pool_doubles(&sampler.pool, most);
    sampler.chances = tvseg_pool_doubles(&sampler.pool, most + model->state_count + TVSEG_ROUTES);
    prepare_inputs(&sampler);
    prepare_states(&sampler);

    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_write_text(out, schema->variables[v].name);
    tvseg_write_text(out, tvseg_schema_find(schema, "label") == TVSEG_NONE ? "label" : "state");
    if (model->states[0].name)
        tvseg_write_text(out,
                         tvseg_schema_find(schema, "name") == TVSEG_NONE ? "name" : "state_name");
    tvseg_write_end_row(out);
    bool drawn = draw_visits(&sampler, rows, out, error);
    if (sampler.held_rows > 0)
        tvseg_note(notes,
                   "state %zu may be unstable: the series ran away, and was held back in %zu rows",
                   sampler.held_state, sampler.held_rows);
    tvseg_history_free(&sampler.history);
    tvseg_pool_free(&sampler.pool);
    return drawn;
}
