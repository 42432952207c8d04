#include "markov/draw.h"

#include <gsl/gsl_randist.h>
#include <stdlib.h>

#include "numeric/vector.h"

/* A lag is held within this many deviations of its mean in some state.  A stable state with the
 * heaviest tails passes that about once in 10⁵ rows. */
static const double REACH = 30;

/* Counts with a larger mean overflow GSL's unsigned int, and are as good as normal. */
static const double LARGEST_POISSON_MEAN = 1e9;

struct artist {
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
    double *z, *predictor, *white, *chances;
    struct tvseg_pool pool;
};

static double *factor_of(struct artist *artist, size_t size, const double *spread, size_t count,
                         const size_t *chosen)
{
    double *factor = tvseg_pool_doubles(&artist->pool, count * count);
    /* It can't fail: this is part of a matrix that the reader has factored. */
    tvseg_spread_factor(size, spread, count, chosen, factor);
    return factor;
}

static void prepare_inputs(struct artist *artist)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    artist->first_term = tvseg_pool_alloc(&artist->pool, schema->variable_count, sizeof(size_t));
    artist->inputs = tvseg_pool_alloc(&artist->pool, schema->variable_count, sizeof(size_t));
    for (size_t v = 0; v < schema->variable_count; v++)
        artist->first_term[v] = TVSEG_NONE;
    for (size_t i = 0; i < schema->term_count; i++) {
        const struct tvseg_schema_term *term = &schema->terms[i];
        if (artist->first_term[term->variable] != TVSEG_NONE)
            continue;
        artist->first_term[term->variable] = i;
        if (term->variable >= schema->responses && term->level == TVSEG_NONE)
            artist->inputs[artist->input_count++] = i;
    }
}

static void prepare_states(struct artist *artist)
{
    const struct tvseg_markov *model = artist->model;
    size_t n = model->schema.term_count, p = model->schema.responses;
    artist->input_factors = tvseg_pool_alloc(&artist->pool, model->state_count, sizeof(double *));
    artist->noise_factors = tvseg_pool_alloc(&artist->pool, model->state_count, sizeof(double *));
    artist->term_factors = tvseg_pool_alloc(&artist->pool, model->state_count, sizeof(double *));
    artist->least = tvseg_pool_doubles(&artist->pool, n);
    artist->most = tvseg_pool_doubles(&artist->pool, n);
    for (size_t k = 0; k < model->state_count; k++) {
        const struct tvseg_markov_state *state = &model->states[k];
        artist->input_factors[k] =
            factor_of(artist, n, state->regressor_spread, artist->input_count, artist->inputs);
        artist->term_factors[k] = factor_of(artist, n, state->regressor_spread, n, NULL);
        artist->noise_factors[k] = factor_of(artist, p, state->noise, p, NULL);
        for (size_t i = 0; i < n; i++) {
            double mean = state->regressor_mean[i];
            double reach = REACH * state->regressor_spread[i * n + i];
            artist->least[i] = fmin(k > 0 ? artist->least[i] : INFINITY, mean - reach);
            artist->most[i] = fmax(k > 0 ? artist->most[i] : -INFINITY, mean + reach);
        }
    }
}

static double *value_of(const struct artist *artist, size_t variable)
{
    return &artist->history.values[variable][artist->row & artist->history.mask];
}

/* An index, with chances in proportion to these. */
static size_t pick(struct artist *artist, size_t count, const double *chances)
{
    double total = 0;
    for (size_t i = 0; i < count; i++)
        total += chances[i];
    double left = total * gsl_rng_uniform(artist->random);
    size_t picked = 0;
    while (picked + 1 < count && (left -= chances[picked]) >= 0)
        picked++;
    return picked;
}

static void draw_white(struct artist *artist, size_t count)
{
    for (size_t i = 0; i < count; i++)
        artist->white[i] = gsl_ran_gaussian_ziggurat(artist->random, 1);
}

/* An indicator's mean is its class's share, and the first class has the rest. */
static size_t draw_level(struct artist *artist, size_t classes, const double *shares)
{
    double rest = 1;
    for (size_t level = 1; level < classes; level++)
        rest -= artist->chances[level] = fmax(shares[level - 1], 0);
    artist->chances[0] = fmax(rest, 0);
    return pick(artist, classes, artist->chances);
}

static void draw_inputs(struct artist *artist, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    size_t count = artist->input_count, n = schema->term_count;
    draw_white(artist, count);
    for (size_t a = 0; a < count; a++) {
        size_t i = artist->inputs[a];
        const double *factor = artist->input_factors[artist->state] + a * count;
        *value_of(artist, schema->terms[i].variable) =
            state->regressor_mean[i] +
            state->regressor_spread[i * n + i] * tvseg_dot(a + 1, factor, artist->white);
    }
    for (size_t v = schema->responses; v < schema->variable_count; v++) {
        size_t classes = schema->variables[v].classes.count;
        if (classes > 0 && artist->first_term[v] != TVSEG_NONE)
            *value_of(artist, v) =
                (double)draw_level(artist, classes, state->regressor_mean + artist->first_term[v]);
    }
    if (schema->has_exposure)
        *value_of(artist, schema->variable_count - 1) = state->exposure;
}

/* Lags from before the first row are at the state's mean. */
static void find_regressors(struct artist *artist, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    bool held = false;
    tvseg_schema_row(schema, &artist->history, artist->row, artist->z);
    for (size_t i = 0; i < schema->term_count; i++) {
        double *x = &artist->z[i];
        if (isnan(*x)) {
            *x = state->regressor_mean[i];
        } else if (schema->terms[i].level == TVSEG_NONE &&
                   (*x < artist->least[i] || *x > artist->most[i])) {
            *x = fmin(fmax(*x, artist->least[i]), artist->most[i]);
            held = true;
        }
    }
    if (held && artist->held_rows++ == 0)
        artist->held_state = state->number;
}

/* Replaces the lags as a decoder does: by the state's law for them, or for counts and classes by
 * its mean. */
static void forget_the_past(struct artist *artist, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    size_t n = schema->term_count;
    bool real = schema->family->response == TVSEG_RESPONSE_REAL;
    draw_white(artist, n);
    for (size_t i = 0; i < n; i++) {
        double deviation =
            tvseg_dot(i + 1, artist->term_factors[artist->state] + i * n, artist->white);
        if (schema->terms[i].lag > 0)
            artist->z[i] = state->regressor_mean[i] +
                           (real ? state->regressor_spread[i * n + i] * deviation : 0);
    }
}

/* Student's t and the negative binomial are both mixtures over a gamma law with mean 1. */
static double draw_mixing(struct artist *artist, double tail)
{
    return tail > 0 ? gsl_ran_gamma(artist->random, 1 / tail, tail) : 1;
}

static void draw_real(struct artist *artist, const struct tvseg_markov_state *state)
{
    size_t p = artist->model->schema.responses;
    double stretch = 1 / sqrt(draw_mixing(artist, state->tail));
    draw_white(artist, p);
    for (size_t j = 0; j < p; j++) {
        double noise =
            tvseg_dot(j + 1, artist->noise_factors[artist->state] + j * p, artist->white);
        *value_of(artist, j) = artist->predictor[j] + stretch * state->noise[j * p + j] * noise;
    }
}

static void draw_counts(struct artist *artist, const struct tvseg_markov_state *state)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    for (size_t j = 0; j < schema->responses; j++) {
        double mean = (schema->has_exposure ? state->exposure : 1) * exp(artist->predictor[j]) *
                      draw_mixing(artist, state->tail);
        *value_of(artist, j) = mean <= LARGEST_POISSON_MEAN
                                   ? gsl_ran_poisson(artist->random, mean)
                                   : round(mean + gsl_ran_gaussian(artist->random, sqrt(mean)));
    }
}

static void draw_class(struct artist *artist)
{
    size_t classes = tvseg_schema_outputs(&artist->model->schema);
    tvseg_exponentiate(classes, artist->predictor);
    *value_of(artist, 0) = (double)pick(artist, classes, artist->predictor);
}

static void draw_row(struct artist *artist)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    const struct tvseg_markov_state *state = &artist->model->states[artist->state];
    draw_inputs(artist, state);
    find_regressors(artist, state);
    if (artist->afresh || artist->row == 0)
        forget_the_past(artist, state);
    artist->afresh = false;
    tvseg_markov_predict(schema, state, artist->z, artist->predictor);
    if (schema->family->response == TVSEG_RESPONSE_REAL)
        draw_real(artist, state);
    else if (schema->family->response == TVSEG_RESPONSE_COUNT)
        draw_counts(artist, state);
    else
        draw_class(artist);
}

static bool write_row(const struct artist *artist, struct tvseg_writer *out,
                      struct tvseg_error *error)
{
    const struct tvseg_schema *schema = &artist->model->schema;
    const struct tvseg_markov_state *state = &artist->model->states[artist->state];
    size_t n = schema->term_count, p = schema->responses;
    for (size_t v = 0; v < schema->variable_count; v++) {
        const struct tvseg_schema_variable *variable = &schema->variables[v];
        size_t term = artist->first_term[v];
        double value = *value_of(artist, v);
        if (!isfinite(value))
            return TVSEG_FAIL(error, "row %zu: \"%s\" overflows: state %zu is unstable",
                              artist->row + 1, variable->name, state->number);
        if (variable->classes.count > 0)
            tvseg_write_text(out, variable->classes.names[(size_t)value]);
        else if (v < p) /* a count has no sigma, so it gets all its digits */
            tvseg_write_level(out, value, state->noise[v * p + v]);
        else if (term != TVSEG_NONE)
            tvseg_write_level(out, value, state->regressor_spread[term * n + term]);
        else
            tvseg_write_number(out, value);
    }
    tvseg_write_count(out, state->number);
    tvseg_write_end_row(out);
    return true;
}

/* The row after the end of a visit that starts now, or `rows` if that is sooner.  Each phase is
 * geometric, drawn by inversion: GSL's own routine returns an unsigned int. */
static size_t draw_visit_end(struct artist *artist, size_t rows)
{
    const struct tvseg_route *routes = artist->model->states[artist->state].routes;
    for (size_t r = 0; r < TVSEG_ROUTES; r++)
        artist->chances[r] = routes[r].share;
    const struct tvseg_route *route = &routes[pick(artist, TVSEG_ROUTES, artist->chances)];
    double end = (double)artist->row, log_stay = log1p(-(double)route->phases / route->mean);
    for (size_t phase = 0; phase < route->phases; phase++)
        end += 1 + floor(log(gsl_rng_uniform_pos(artist->random)) / log_stay);
    return end < (double)rows ? (size_t)end : rows;
}

static bool draw_visits(struct artist *artist, size_t rows, struct tvseg_writer *out,
                        struct tvseg_error *error)
{
    const struct tvseg_markov *model = artist->model;
    for (size_t k = 0; k < model->state_count; k++)
        artist->chances[k] = model->states[k].share;
    artist->state = pick(artist, model->state_count, artist->chances);
    for (size_t end = draw_visit_end(artist, rows); artist->row < rows && !out->failure;) {
        draw_row(artist);
        if (!write_row(artist, out, error))
            return false;
        if (++artist->row == end) {
            artist->state = pick(artist, model->state_count, model->states[artist->state].next);
            artist->afresh = gsl_rng_uniform(artist->random) < model->fresh;
            end = draw_visit_end(artist, rows);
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
    struct artist artist = {.model = model, .history = tvseg_history_create(schema)};
    artist.random = create_random(seed, &artist.pool);
    artist.z = tvseg_pool_doubles(&artist.pool, most);
    artist.predictor = tvseg_pool_doubles(&artist.pool, most);
    artist.white = tvseg_pool_doubles(&artist.pool, most);
    artist.chances = tvseg_pool_doubles(&artist.pool, most + model->state_count + TVSEG_ROUTES);
    prepare_inputs(&artist);
    prepare_states(&artist);

    for (size_t v = 0; v < schema->variable_count; v++)
        tvseg_write_text(out, schema->variables[v].name);
    tvseg_write_text(out, tvseg_schema_find(schema, "label") == TVSEG_NONE ? "label" : "state");
    tvseg_write_end_row(out);
    bool drawn = draw_visits(&artist, rows, out, error);
    if (artist.held_rows > 0)
        tvseg_note(notes,
                   "state %zu may be unstable: the series ran away, and was held back in %zu rows",
                   artist.held_state, artist.held_rows);
    tvseg_history_free(&artist.history);
    tvseg_pool_free(&artist.pool);
    return drawn;
}
