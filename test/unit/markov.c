/* The state model's parts, against sums over every path and GSL's densities. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "markov/emission.h"
#include "markov/learn.h"
#include "markov/serialise.h"
#include "markov/trellis.h"
#include "numeric/vector.h"
#include "support/check.h"
#include "support/random.h"

/* With responses y0, y1, …, each lagged 1 to `order`, and states numbered 1, 3, … */
static struct tvseg_markov blank_model(const struct tvseg_family *family, size_t responses,
                                       size_t order, size_t states)
{
    struct tvseg_markov model = {.schema = {.family = family, .responses = responses}};
    struct tvseg_error error;
    for (size_t j = 0; j < responses; j++)
        tvseg_schema_add_variable(&model.schema, (char[]){'y', (char)('0' + j), '\0'});
    for (size_t level = 0; level < 3 && family->distribution->load == TVSEG_LOAD_CLASSES; level++)
        tvseg_names_add(&model.schema.variables[0].classes, &"abc"[level], 1);
    for (size_t j = 0; j < responses && family->distribution->circular; j++)
        tvseg_schema_set_circle(&model.schema, j, TVSEG_RADIANS);
    for (size_t j = 0; j < responses; j++)
        for (size_t lag = 1; lag <= order; lag++)
            CHECK(tvseg_schema_add_regressor(&model.schema, j, lag, &error));
    tvseg_markov_add_states(&model, states);
    for (size_t k = 0; k < states; k++)
        model.states[k].number = 2 * k + 1;
    return model;
}

enum { STATES = 3, SHORT = 7 };

static struct tvseg_markov random_chain(void)
{
    struct tvseg_markov model = blank_model(&tvseg_gaussian, 1, 0, STATES);
    for (size_t k = 0; k < STATES; k++) {
        struct tvseg_markov_state *state = &model.states[k];
        double share = random_uniform(), onward = random_uniform();
        state->share = (double)(k + 1) / 6;
        state->routes[0] = (struct tvseg_route){share, (double)k + 1 + 2 * random_uniform(), k + 1};
        state->routes[1] = (struct tvseg_route){1 - share, 1 + 4 * random_uniform(), 1};
        state->next[(k + 1) % STATES] = onward;
        state->next[(k + 2) % STATES] = 1 - onward;
    }
    return model;
}

static double duration_chance(const struct tvseg_markov_state *state, size_t rows)
{
    double sum = 0;
    for (const struct tvseg_route *route = state->routes; route < state->routes + 2; route++)
        if (rows >= route->phases)
            sum += route->share * gsl_ran_pascal_pdf((unsigned)(rows - route->phases),
                                                     (double)route->phases / route->mean,
                                                     (unsigned)route->phases);
    return sum;
}

/* The chance of a visit of which `rows` are seen, with any number more beyond each open end. */
static double visit_chance(const struct tvseg_markov_state *state, size_t rows, int open_ends)
{
    double sum = duration_chance(state, rows);
    for (size_t more = 1; more < 200 && open_ends > 0; more++)
        sum += duration_chance(state, rows + more) * (open_ends == 2 ? (double)more + 1 : 1);
    return sum;
}

/* The chain starts a row early, so `path` has one more row than there is evidence. */
static double path_chance(const struct tvseg_markov *model, const size_t *path,
                          double (*visits)[SHORT + 2][3])
{
    const struct tvseg_route *routes = model->states[path[0]].routes;
    double chance = model->states[path[0]].share /
                    (routes[0].share * routes[0].mean + routes[1].share * routes[1].mean);
    for (size_t t = 0, start = 0; t <= SHORT; t++) {
        if (t < SHORT && path[t + 1] == path[t])
            continue;
        chance *= visits[path[t]][t + 1 - start][(start == 0) + (t == SHORT)];
        chance *= t < SHORT ? model->states[path[t]].next[path[t + 1]] : 1;
        start = t + 1;
    }
    return chance;
}

static void smoothing_equals_a_sum_over_all_paths(void)
{
    struct tvseg_markov model = random_chain();
    model.fresh = 0.5; /* so each row has evidence of its own for opening a visit */
    double evidence[SHORT][2 * STATES], sums[SHORT * STATES] = {0}, total = 0;
    double visits[STATES][SHORT + 2][3];
    for (size_t k = 0; k < STATES; k++)
        for (size_t rows = 1; rows < SHORT + 2; rows++)
            for (int open_ends = 0; open_ends < 3; open_ends++)
                visits[k][rows][open_ends] = visit_chance(&model.states[k], rows, open_ends);
    for (size_t i = 0; i < (size_t)SHORT * 2 * STATES; i++)
        evidence[i % SHORT][i / SHORT] = random_uniform();
    for (size_t code = 0; code < (size_t)pow(STATES, SHORT + 1); code++) {
        size_t path[SHORT + 1];
        for (size_t t = 0, rest = code; t <= SHORT; t++, rest /= STATES)
            path[t] = rest % STATES;
        double chance = path_chance(&model, path, visits);
        for (size_t t = 0; t < SHORT; t++)
            chance *= evidence[t][path[t + 1] + (path[t + 1] != path[t] ? STATES : 0)];
        for (size_t t = 0; t < SHORT; t++)
            sums[t * STATES + path[t + 1]] += chance;
        total += chance;
    }
    struct tvseg_trellis *trellis = tvseg_trellis_create(&model);
    double *belief = tvseg_trellis_prior(trellis);
    tvseg_trellis_smooth(trellis, belief, evidence[0], SHORT);
    for (size_t i = 0; i < (size_t)SHORT * STATES; i++)
        CHECK_NEAR(evidence[i / STATES][i % STATES], sums[i] / total, 1e-10);
    free(belief);
    tvseg_trellis_free(trellis);
    tvseg_markov_free(&model);
}

static void steps_that_see_every_row_equal_smoothing(void)
{
    enum { ROWS = 600 }; /* several blocks */
    static double evidence[ROWS * STATES], stepped[ROWS * STATES];
    struct tvseg_markov model = random_chain();
    struct tvseg_trellis *trellis = tvseg_trellis_create(&model);
    double *belief = tvseg_trellis_prior(trellis), *again = tvseg_trellis_prior(trellis), worst = 0;
    for (size_t i = 0; i < (size_t)ROWS * STATES; i++)
        evidence[i] = exp(-20 * random_uniform());
    for (size_t t = 0; t < ROWS; t++)
        tvseg_trellis_step(trellis, belief, evidence + t * STATES, ROWS - t, stepped + t * STATES);
    tvseg_trellis_smooth(trellis, again, evidence, ROWS);
    for (size_t i = 0; i < (size_t)ROWS * STATES; i++)
        worst += fabs(evidence[i] - stepped[i]);
    CHECK_NEAR(worst, 0, 1e-10);
    free(belief);
    free(again);
    tvseg_trellis_free(trellis);
    tvseg_markov_free(&model);
}

enum { VISITS = 2000 };

static void durations_find_regular_visits(void)
{
    static struct tvseg_duration visits[VISITS];
    struct tvseg_route routes[TVSEG_ROUTES];
    for (size_t i = 0; i < VISITS; i++)
        visits[i].rows = 8 + gsl_ran_pascal(random_source(), 8.0 / 100, 8);
    tvseg_duration_fit(visits, VISITS, routes);
    CHECK(routes[0].share > 0.95 && routes[1].share > 0);
    CHECK_NEAR(routes[0].mean, 100, 3);
    CHECK_NEAR((double)routes[0].phases, 8, 1);
}

static void durations_find_short_visits_among_long_ones(void)
{
    static struct tvseg_duration visits[VISITS];
    struct tvseg_route routes[TVSEG_ROUTES];
    for (size_t i = 0; i < VISITS; i++)
        visits[i].rows = gsl_ran_geometric(random_source(), i % 4 ? 1.0 / 3 : 1.0 / 500);
    tvseg_duration_fit(visits, VISITS, routes);
    const struct tvseg_route *brief = &routes[routes[1].mean < routes[0].mean];
    CHECK_NEAR(brief->share, 0.75, 0.03);
    CHECK_NEAR(brief->mean, 3, 0.3);
}

static void durations_promise_little_after_one_visit(void)
{
    struct tvseg_route routes[TVSEG_ROUTES];
    tvseg_duration_fit((struct tvseg_duration[]){{3, true}, {400, false}}, 2, routes);
    CHECK(routes[0].phases <= 2 && routes[1].share >= 0.5);
    CHECK_NEAR(routes[0].mean, 400, 1e-9);
    tvseg_duration_fit((struct tvseg_duration[]){{1, false}}, 1, routes);
    CHECK(routes[0].mean == 1 && routes[0].phases == 1 && routes[1].mean == 1);
}

/* The score of the last of three rows, in a model of one state. */
static double score_of(const struct tvseg_markov *model, double *y0, double *y1)
{
    struct tvseg_emission *emission = tvseg_emission_create(model);
    double score;
    tvseg_emission_log_density(emission, &(struct tvseg_history){(double *[]){y0, y1}, SIZE_MAX}, 2,
                               &score);
    tvseg_emission_free(emission);
    return score;
}

static void scores_are_the_normal_and_student_densities(void)
{
    struct tvseg_markov model = blank_model(&tvseg_gaussian, 2, 0, 1);
    memcpy(model.states[0].intercepts, (double[]){1, -2}, 2 * sizeof(double));
    memcpy(model.states[0].noise, (double[]){2, 0.6, 0.6, 3}, 4 * sizeof(double));
    double first[] = {0, 0, 4}, second[] = {0, 0, -1}, gap[] = {0, 0, NAN};
    CHECK_NEAR(score_of(&model, first, second),
               log(gsl_ran_bivariate_gaussian_pdf(3, 1, 2, 3, 0.6)), 1e-12);
    CHECK_NEAR(score_of(&model, gap, second), log(gsl_ran_gaussian_pdf(1, 3)), 1e-12);
    CHECK(score_of(&model, gap, gap) == 0);
    model.states[0].tail = 1.0 / 5;
    CHECK_NEAR(score_of(&model, first, gap), log(gsl_ran_tdist_pdf(1.5, 5) / 2), 1e-12);
    tvseg_markov_free(&model);
}

/* Given y₋₂ alone, a stationary AR(2) has mean ρ₂ y₋₂ and variance γ(1 − ρ₂²). */
static void a_missing_lag_is_integrated_out(void)
{
    const double a = 1.4, b = -0.8, first = a / (1 - b), second = a * first + b;
    const double sd = 1 / sqrt(1 - a * first - b * second);
    const struct tvseg_family *families[] = {&tvseg_gaussian, &tvseg_diagonal};
    for (size_t f = 0; f < 2; f++) {
        struct tvseg_markov model = blank_model(families[f], 1, 2, 1);
        struct tvseg_markov_state *state = &model.states[0];
        memcpy(state->coefficients, (double[]){a, b}, 2 * sizeof(double));
        memcpy(state->regressor_spread, (double[]){sd, first, first, sd}, 4 * sizeof(double));
        state->noise[0] = 1;
        CHECK_NEAR(score_of(&model, (double[]){2, 1, 0.5}, NULL),
                   log(gsl_ran_gaussian_pdf(0.5 - a - 2 * b, 1)), 1e-12);
        CHECK_NEAR(score_of(&model, (double[]){2, NAN, 0.5}, NULL),
                   log(gsl_ran_gaussian_pdf(0.5 - 2 * second, sd * sqrt(1 - second * second))),
                   1e-12);
        CHECK_NEAR(score_of(&model, (double[]){NAN, NAN, 0.5}, NULL),
                   log(gsl_ran_gaussian_pdf(0.5, sd)), 1e-12);
        tvseg_markov_free(&model);
    }
}

static void scores_are_the_probabilities_of_counts_and_classes(void)
{
    struct tvseg_markov counts = blank_model(&tvseg_poisson, 1, 0, 1);
    counts.states[0].intercepts[0] = log(6);
    CHECK_NEAR(score_of(&counts, (double[]){0, 0, 4}, NULL), log(gsl_ran_poisson_pdf(4, 6)), 1e-12);
    counts.states[0].tail = 0.5;
    CHECK_NEAR(score_of(&counts, (double[]){0, 0, 4}, NULL),
               log(gsl_ran_negative_binomial_pdf(4, 2.0 / (2 + 6), 2)), 1e-12);
    tvseg_markov_free(&counts);

    struct tvseg_markov classes = blank_model(&tvseg_softmax, 1, 1, 1);
    classes.states[0].coefficients[2 * 2 + 0] = log(8); /* c after b */
    CHECK_NEAR(score_of(&classes, (double[]){0, 1, 2}, NULL), log(0.8), 1e-12);
    CHECK_NEAR(score_of(&classes, (double[]){0, 0, 2}, NULL), log(1.0 / 3), 1e-12);
    tvseg_markov_free(&classes);
}

/* The density adds up to 1 round the circle, and its draws have its mean vector. */
static void angles_are_drawn_as_their_density_says(void)
{
    enum { POINTS = 2000, DRAWS = 20000 };
    const double kappas[] = {0, 1e-6, 0.3, 4, 2000};
    struct tvseg_markov model = blank_model(&tvseg_vonmises, 1, 0, 1);
    double *eta = model.states[0].intercepts;
    for (size_t k = 0; k < sizeof kappas / sizeof *kappas; k++) {
        eta[0] = kappas[k] * cos(3);
        eta[1] = kappas[k] * sin(3);
        double mass = 0, expected = 0, drawn = 0, across = 0, y[2];
        for (size_t i = 0; i < POINTS; i++) {
            double angle = 2 * M_PI * (double)i / POINTS;
            double share = exp(score_of(&model, (double[]){0, 0, angle}, NULL)) * 2 * M_PI / POINTS;
            mass += share;
            expected += share * (1 - cos(angle - 3));
        }
        for (size_t i = 0; i < DRAWS; i++) {
            tvseg_vonmises.distribution->draw(
                &(struct tvseg_row_law){.responses = 2, .predictor = eta}, random_source(), y);
            drawn += (1 - y[0] * cos(3) - y[1] * sin(3)) / DRAWS;
            across += (y[1] * cos(3) - y[0] * sin(3)) / DRAWS;
        }
        CHECK_NEAR(mass, 1, 1e-10);
        CHECK_NEAR(drawn / expected, 1, 0.04);
        CHECK_NEAR(across / sqrt(expected), 0, 0.04);
    }
    tvseg_markov_free(&model);
}

enum { ROWS = 3000, TRAINING_VISITS = 6 };

/* Learns two states that take turns over one series. */
static void learn(struct tvseg_markov *model, double **values)
{
    struct tvseg_visit visits[TRAINING_VISITS];
    struct tvseg_error error;
    for (size_t i = 0; i < TRAINING_VISITS; i++)
        visits[i] = (struct tvseg_visit){.history = {values, SIZE_MAX},
                                         .start = i * ROWS / TRAINING_VISITS,
                                         .end = (i + 1) * ROWS / TRAINING_VISITS,
                                         .state = i % 2,
                                         .rows = ROWS};
    CHECK(tvseg_markov_learn(model, visits, TRAINING_VISITS, &error));
}

static size_t turn_at(size_t row)
{
    return row * TRAINING_VISITS / ROWS % 2;
}

static void a_quiet_state_is_not_swamped_by_a_loud_one(void)
{
    static double y[ROWS], other[ROWS];
    for (size_t t = 0; t < ROWS; t++) {
        y[t] = 1e9 + (turn_at(t) ? 100 : 0.01) * random_normal();
        other[t] = random_normal();
    }
    struct tvseg_markov model = blank_model(&tvseg_gaussian, 2, 1, 2);
    learn(&model, (double *[]){y, other});
    CHECK_NEAR(model.states[0].noise[0], 0.01, 0.001);
    CHECK_NEAR(model.states[1].noise[0], 100, 10);
    CHECK(model.states[0].tail == 0 && model.states[1].tail == 0);
    tvseg_markov_free(&model);
}

static void spikes_leave_a_normal_law_as_it_is(void)
{
    static double y[ROWS];
    for (size_t t = 0; t < ROWS; t++)
        y[t] = t % 50 == 7 ? 200 : 5 + 2 * random_normal();
    struct tvseg_markov model = blank_model(&tvseg_gaussian, 1, 0, 2);
    learn(&model, (double *[]){y});
    CHECK(model.states[0].tail == 0);
    CHECK_NEAR(model.states[0].noise[0], 2, 0.15);
    CHECK_NEAR(model.states[0].intercepts[0], 5, 0.15);
    tvseg_markov_free(&model);
}

static void heavy_tails_are_found(void)
{
    static double y[ROWS];
    for (size_t t = 0; t < ROWS; t++)
        y[t] = 5 + 2 * (turn_at(t) ? gsl_ran_tdist(random_source(), 4) : random_normal());
    struct tvseg_markov model = blank_model(&tvseg_robust, 1, 0, 2);
    learn(&model, (double *[]){y});
    CHECK(model.states[0].tail == 0);
    CHECK_NEAR(model.states[1].tail, 0.25, 0.09);
    CHECK_NEAR(model.states[1].noise[0], 2, 0.2);
    CHECK_NEAR(model.states[1].intercepts[0], 5, 0.2);
    tvseg_markov_free(&model);
}

static bool same_numbers(size_t count, const double *a, const double *b)
{
    size_t i = 0;
    while (i < count && a[i] == b[i])
        i++;
    return i == count;
}

static void check_same_state(const struct tvseg_schema *schema, const struct tvseg_markov_state *a,
                             const struct tvseg_markov_state *b)
{
    size_t n = schema->term_count, p = schema->responses, m = tvseg_schema_outputs(schema);
    CHECK(a->number == b->number && a->share == b->share && a->tail == b->tail);
    CHECK(same_numbers(m, a->means, b->means));
    CHECK(same_numbers(m, a->intercepts, b->intercepts));
    CHECK(same_numbers(m * n, a->coefficients, b->coefficients));
    CHECK(same_numbers(p * p, a->noise, b->noise));
    CHECK(same_numbers(n, a->regressor_mean, b->regressor_mean));
    CHECK(same_numbers(n * n, a->regressor_spread, b->regressor_spread));
    CHECK(same_numbers(2, a->next, b->next));
    for (size_t r = 0; r < TVSEG_ROUTES; r++)
        CHECK(a->routes[r].share == b->routes[r].share && a->routes[r].mean == b->routes[r].mean &&
              a->routes[r].phases == b->routes[r].phases);
}

static void every_family_reads_back_to_the_bit(void)
{
    static double y[2][ROWS];
    for (size_t t = 0; t < 2 * (size_t)ROWS; t++)
        y[t / ROWS][t % ROWS] = (double)random_below(2 + turn_at(t));
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++) {
        size_t responses = (*family)->distribution->load == TVSEG_LOAD_CLASSES ? 1 : 2;
        struct tvseg_markov model = blank_model(*family, responses, 2, 2), copy;
        learn(&model, (double *[]){y[0], y[1]});
        FILE *file = tmpfile();
        struct tvseg_writer out = {.has_file = true, .file = fileno(file)};
        tvseg_markov_write(&model, &out);
        tvseg_writer_flush(&out);
        lseek(out.file, 0, SEEK_SET);
        char *path = tvseg_string("/dev/fd/%d", out.file);
        struct tvseg_error error;
        if (CHECK(tvseg_markov_read(path, &copy, &error) && copy.stray == model.stray &&
                  copy.fresh == model.fresh))
            for (size_t k = 0; k < 2; k++)
                check_same_state(&model.schema, &model.states[k], &copy.states[k]);
        free(path);
        fclose(file);
        tvseg_writer_free(&out);
        tvseg_markov_free(&model);
        tvseg_markov_free(&copy);
    }
}

enum { MANY_STATES = 12, SPARSE_ROWS = 30 };

/* With visits of one row the chain is a plain matrix, and the textbook's filter applies. */
static void unseen_transitions_equal_the_whole_matrix(void)
{
    struct tvseg_markov model = blank_model(&tvseg_gaussian, 1, 0, MANY_STATES);
    double evidence[SPARSE_ROWS][MANY_STATES], before[SPARSE_ROWS + 1][MANY_STATES] = {{0}};
    for (size_t k = 0; k < MANY_STATES; k++) {
        struct tvseg_markov_state *state = &model.states[k];
        before[0][k] = state->share = 1.0 / MANY_STATES;
        state->routes[0] = state->routes[1] = (struct tvseg_route){0.5, 1, 1};
        for (size_t j = 0; j < MANY_STATES; j++)
            state->next[j] = (j != k ? 0.01 : 0) + (random_below(4) == 0 ? random_uniform() : 0);
        tvseg_scale(MANY_STATES, 1 / tvseg_sum(MANY_STATES, state->next), state->next);
    }
    for (size_t t = 0; t < SPARSE_ROWS; t++) {
        for (size_t j = 0; j < MANY_STATES; j++) {
            evidence[t][j] = exp(2 * random_normal());
            for (size_t k = 0; k < MANY_STATES; k++)
                before[t + 1][j] += before[t][k] * model.states[k].next[j] * evidence[t][j];
        }
    }
    double found[SPARSE_ROWS][MANY_STATES], after[MANY_STATES], weighed[MANY_STATES];
    memcpy(found, evidence, sizeof found);
    tvseg_trellis_smooth_series(&model, (double *)found, SPARSE_ROWS);
    for (size_t k = 0; k < MANY_STATES; k++)
        after[k] = 1 / tvseg_sum(MANY_STATES, before[SPARSE_ROWS]);
    for (size_t t = SPARSE_ROWS; t-- > 0;) {
        for (size_t k = 0; k < MANY_STATES; k++) {
            CHECK_NEAR(found[t][k], before[t + 1][k] * after[k], 1e-12);
            weighed[k] = after[k] * evidence[t][k];
        }
        for (size_t k = 0; k < MANY_STATES; k++)
            after[k] = tvseg_dot(MANY_STATES, model.states[k].next, weighed);
    }
    tvseg_markov_free(&model);
}

int main(void)
{
    RUN(smoothing_equals_a_sum_over_all_paths);
    RUN(steps_that_see_every_row_equal_smoothing);
    RUN(unseen_transitions_equal_the_whole_matrix);
    RUN(durations_find_regular_visits);
    RUN(durations_find_short_visits_among_long_ones);
    RUN(durations_promise_little_after_one_visit);
    RUN(scores_are_the_normal_and_student_densities);
    RUN(a_missing_lag_is_integrated_out);
    RUN(scores_are_the_probabilities_of_counts_and_classes);
    RUN(angles_are_drawn_as_their_density_says);
    RUN(a_quiet_state_is_not_swamped_by_a_loud_one);
    RUN(spikes_leave_a_normal_law_as_it_is);
    RUN(heavy_tails_are_found);
    RUN(every_family_reads_back_to_the_bit);
    return check_done();
}
