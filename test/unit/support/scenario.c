#include "scenario.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "random.h"
#include "select/auto.h"
#include "select/exact.h"
#include "select/shift.h"

static const double BASE_SLOPE = 0.3;

size_t scenario_change_row(const struct scenario *scenario, size_t change)
{
    return scenario->rows * change / (scenario->changes + 1);
}

/* `size` if this kind of change is in force at a row and response, and else `otherwise`. */
static double effect(const struct scenario *scenario, enum scenario_change kind, size_t row,
                     size_t response, double otherwise)
{
    size_t segment = ((row + 1) * (scenario->changes + 1) - 1) / scenario->rows;
    bool changed = scenario->changed == 0 || response < scenario->changed;
    return scenario->change == kind && segment % 2 && changed ? scenario->size : otherwise;
}

static double innovation(const struct scenario *scenario, size_t row)
{
    switch (scenario->noise) {
    case NOISE_STUDENT:
        return gsl_ran_tdist(random_source(), 4) / M_SQRT2;
    case NOISE_SKEWED:
        return gsl_ran_exponential(random_source(), 1) - 1;
    case NOISE_OUTLIERS:
        return random_normal() + (random_below(20) == 0 ? 20 : 0);
    case NOISE_UNEVEN:
        return random_normal() * (3 * row >= 2 * scenario->rows ? 3 : 1);
    default:
        return random_normal();
    }
}

static double blend(double correlation, double known, double fresh)
{
    return correlation * known + sqrt(1 - correlation * correlation) * fresh;
}

/* T × p, of unit variance. */
static double *draw_noise(struct tvseg_pool *pool, const struct scenario *scenario, size_t p)
{
    double *noise = tvseg_pool_doubles(pool, scenario->rows * p);
    bool rhythm = scenario->change == CHANGE_RHYTHM;
    size_t lag = rhythm ? scenario->lags : 1;
    for (size_t t = 0; t < scenario->rows; t++) {
        double common = scenario->shared > 0 ? random_normal() : 0;
        for (size_t j = 0; j < p; j++) {
            double value = blend(sqrt(scenario->shared), common, innovation(scenario, t));
            double serial =
                rhythm ? effect(scenario, CHANGE_RHYTHM, t, j, -scenario->size) : scenario->serial;
            if (scenario->change == CHANGE_CORRELATION && j == 1)
                value = blend(effect(scenario, CHANGE_CORRELATION, t, j, -scenario->size),
                              noise[t * p], value);
            noise[t * p + j] = t < lag ? value : blend(serial, noise[(t - lag) * p + j], value);
        }
    }
    return noise;
}

static double draw_count(const struct scenario *scenario, double mean)
{
    if (scenario->noise == NOISE_CLUMPED)
        mean *= gsl_ran_gamma(random_source(), 2, 0.5);
    return gsl_ran_poisson(random_source(), mean);
}

/* Serial correlation is the chance of keeping the last row's class. */
static double draw_class(const struct scenario *scenario, double logit, const double *last)
{
    if (last && random_uniform() < scenario->serial)
        return *last;
    double others = (double)scenario->classes - 1;
    return random_uniform() * (exp(logit) + others) < exp(logit)
               ? 0
               : 1 + (double)random_below(scenario->classes - 1);
}

static void draw_row(const struct scenario *scenario, size_t p, size_t t, double *x, double *y)
{
    double sum = 0;
    for (size_t i = 1; i <= scenario->predictors; i++)
        sum += x[i] = random_normal();
    for (size_t j = 0; j < p; j++) {
        double eta = effect(scenario, CHANGE_LEVEL, t, j, 0) +
                     (BASE_SLOPE + effect(scenario, CHANGE_SLOPE, t, j, 0)) * sum;
        if (scenario->family->distribution->exposed)
            y[j] = draw_count(scenario,
                              scenario->rate * exp(eta + (scenario->serial > 0 ? y[j] / 2 : 0)));
        else if (scenario->family->distribution->load == TVSEG_LOAD_CLASSES)
            y[j] = draw_class(scenario, eta, t > 0 ? y - 1 : NULL);
        else
            y[j] = eta + y[j] * effect(scenario, CHANGE_SPREAD, t, j, 1);
        if (scenario->noise == NOISE_ROUNDED)
            y[j] = round(y[j]);
    }
    for (size_t lag = 1; lag <= scenario->lags && lag <= t; lag++)
        x[scenario->predictors + lag] = *(y - lag);
}

/* The cosine and sine of each value, on a circle where σ is half a radian. */
static double *as_directions(struct tvseg_pool *pool, size_t count, const double *values)
{
    double *y = tvseg_pool_doubles(pool, TVSEG_COORDINATES * count);
    for (size_t i = 0; i < TVSEG_COORDINATES * count; i++)
        y[i] = tvseg_circle_coordinate(TVSEG_RADIANS, values[i / 2] / 2, i % 2);
    return y;
}

struct tvseg_design scenario_draw(struct tvseg_pool *pool, const struct scenario *scenario)
{
    size_t p = scenario->responses ? scenario->responses : 1;
    size_t n = 1 + scenario->predictors + scenario->lags, stride = n > 1 ? n : 0;
    double *y = draw_noise(pool, scenario, p),
           *x = tvseg_pool_doubles(pool, scenario->rows * stride + 1);
    double *floors = tvseg_pool_doubles(pool, p), *scales = tvseg_pool_doubles(pool, p);
    for (size_t t = 0; t < scenario->rows; t++) {
        x[t * stride] = 1;
        draw_row(scenario, p, t, x + t * stride, y + t * p);
    }
    for (size_t j = 0; j < p; j++) {
        floors[j] = scenario->noise == NOISE_ROUNDED ? 1.0 / 12 : 0;
        scales[j] = 1;
    }
    if (scenario->family->distribution->circular) {
        y = as_directions(pool, scenario->rows * p, y);
        p *= TVSEG_COORDINATES;
        floors = NULL;
    }
    return (struct tvseg_design){.rows = scenario->rows,
                                 .responses = p,
                                 .regressors = n,
                                 .classes = scenario->classes,
                                 .intercept = true,
                                 .y = y,
                                 .x = x,
                                 .x_stride = stride,
                                 .variance_floor = floors,
                                 .noise_scale = scales};
}

struct tvseg_partition scenario_detect(const struct tvseg_family *family,
                                       const struct tvseg_design *design, size_t min_length)
{
    struct tvseg_partition found;
    struct tvseg_form form;
    tvseg_select_auto(design,
                      &(struct tvseg_auto_request){.family = family, .min_length = min_length},
                      &found, &form, NULL);
    return found;
}

static bool is_truth(const struct scenario *scenario, const struct tvseg_partition *partition)
{
    double margin = (double)scenario_change_row(scenario, 1) / 10;
    for (size_t k = 0; k + 1 < partition->count; k++)
        if (fabs((double)partition->ends[k] - (double)scenario_change_row(scenario, k + 1)) >
            margin)
            return false;
    return partition->count == scenario->changes + 1;
}

double scenario_success(const struct scenario *scenario, size_t runs)
{
    double successes = 0;
    for (size_t run = 0; run < runs; run++) {
        struct tvseg_pool pool = {0};
        struct tvseg_design design = scenario_draw(&pool, scenario);
        struct tvseg_partition partition = scenario_detect(scenario->family, &design, 0);
        successes += is_truth(scenario, &partition);
        free(partition.ends);
        tvseg_pool_free(&pool);
    }
    return successes / (double)runs;
}

struct scenario_evidence scenario_weigh(const struct scenario *scenario, size_t segments,
                                        double shift, size_t runs)
{
    struct scenario_evidence shares = {0};
    double each = 1 / (double)(runs * (segments - 1)), objective;
    for (size_t run = 0; run < runs; run++) {
        struct tvseg_pool pool = {0};
        struct tvseg_design design = scenario_draw(&pool, scenario);
        struct tvseg_partition partition;
        struct tvseg_evidence evidence;
        tvseg_select_exact(scenario->family, &design,
                           &(struct tvseg_exact_request){.segments = segments}, &partition,
                           &objective, &(struct tvseg_error){0});
        tvseg_select_evidence(&design, &(struct tvseg_auto_request){.family = scenario->family},
                              &partition, &evidence);
        tvseg_measure_shifts(&design, scenario->family, false, &partition, &evidence);
        for (size_t k = 1; k < segments; k++) {
            size_t row = scenario_change_row(scenario, k), at = k * tvseg_design_outputs(&design);
            shares.below[0] += each * (evidence.p_value[k] < 0.05);
            shares.below[1] += each * (evidence.p_value[k] < 0.01);
            shares.row_covered +=
                each * (evidence.start_low[k] <= row && row <= evidence.start_high[k]);
            shares.shift_covered += each * (fabs(evidence.shift[at] - (k % 2 ? shift : -shift)) <=
                                            1.96 * evidence.shift_error[at]);
        }
        tvseg_evidence_free(&evidence);
        free(partition.ends);
        tvseg_pool_free(&pool);
    }
    return shares;
}
