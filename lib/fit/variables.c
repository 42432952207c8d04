#include "fit/variables.h"

#include <math.h>
#include <string.h>

#include "fit/angles.h"
#include "season/remove.h"

/* What taking out a season leaves of a series that is nothing else, relative to its spread. */
static const double SEASON_ROUNDING = 1e-12;

/* To mean 0 and variance 1, or without an intercept to mean square 1.  A scale of 0 marks a
 * variable that holds no information. */
static void standardise(const struct tvseg_sample *sample, struct tvseg_variable *variable)
{
    const struct tvseg_moments *moments = &variable->summary.moments;
    double sd = moments->count > 0 ? sqrt(moments->squares / moments->count) : 0;
    bool centred = !sample->request->no_intercept;
    variable->centre = centred ? moments->mean : 0;
    variable->scale = centred || moments->count == 0 ? sd : hypot(sd, moments->mean);
}

/* Regressors lose their season too, which is what fitting one profile beside them comes to. */
static void remove_season(struct tvseg_sample *sample, struct tvseg_variable *variable)
{
    size_t rows = sample->series->rows;
    double *values = tvseg_pool_doubles(&sample->pool, rows);
    memcpy(values, variable->values, rows * sizeof *values);
    tvseg_season_remove(&sample->season, values);
    struct tvseg_moments left = tvseg_moments_of(values, rows);
    if (sqrt(left.squares) < SEASON_ROUNDING * sqrt(variable->summary.moments.squares))
        left.squares = 0;
    variable->values = values;
    variable->summary.moments = left;
}

static bool measure(struct tvseg_sample *sample, size_t column, struct tvseg_variable *variable,
                    struct tvseg_error *error)
{
    variable->values = sample->series->values[column];
    variable->summary = tvseg_summarise_column(variable->values, sample->series->rows);
    if (!variable->summary.in_range)
        return TVSEG_FAIL(error, "column \"%s\" is too large or too small to square; rescale it",
                          sample->terms->frame->columns->at[column].name);
    if (sample->season.period > 0 && variable->summary.moments.squares > 0)
        remove_season(sample, variable);
    standardise(sample, variable);
    return true;
}

/* An indicator of a class, or a coordinate of an angle.  Either is left unscaled. */
static void measure_part(struct tvseg_sample *sample, size_t column, size_t part,
                         struct tvseg_variable *variable)
{
    size_t rows = sample->series->rows;
    struct tvseg_circle circle = sample->terms->circles[column];
    const double *whole = sample->series->values[column];
    double *values = tvseg_pool_doubles(&sample->pool, rows);
    for (size_t row = 0; row < rows; row++)
        values[row] = tvseg_part_of(circle, whole[row], part);
    variable->values = values;
    variable->summary.moments = tvseg_moments_of(values, rows);
    standardise(sample, variable);
    variable->centre = 0;
    variable->scale = variable->scale > 0;
}

static void set_aside(struct tvseg_sample *sample, size_t output, double predictor, double mean)
{
    sample->dependents[sample->dependent_count++] =
        (struct tvseg_dependent){.output = output, .constant = predictor, .mean = mean};
}

static double total_exposure(const struct tvseg_sample *sample, double rows)
{
    if (sample->terms->exposure == TVSEG_NONE)
        return rows;
    const double *exposure = sample->series->values[sample->terms->exposure];
    return rows * tvseg_moments_of(exposure, sample->series->rows).mean;
}

/* Takes it into the design, unless it is missing or constant and so has nothing to fit. */
static void add_output(struct tvseg_sample *sample, struct tvseg_variable output, bool constant)
{
    const struct tvseg_distribution *distribution = sample->family->distribution;
    const struct tvseg_moments *moments = &output.summary.moments;
    double predictor = constant ? distribution->constant_predictor(
                                      moments->mean, total_exposure(sample, moments->count))
                                : NAN;
    if (!distribution->additive) {
        output.centre = 0;
        output.scale = 1;
    }
    sample->has_gaps |= moments->count < (double)sample->series->rows;
    if (moments->count == 0 || !isnan(predictor))
        set_aside(sample, output.index, predictor, moments->mean);
    else
        sample->outputs[sample->output_count++] = output;
}

/* In radians, or as its two coordinates if the family is for angles. */
static void add_angle(struct tvseg_sample *sample, struct tvseg_variable angle)
{
    struct tvseg_circle circle = sample->terms->response_circles[angle.index];
    angle.summary.moments = tvseg_circle_moments(circle, angle.values, sample->series->rows);
    angle.centre = 0;
    angle.scale = tvseg_circle_radian(circle);
    bool constant = angle.summary.moments.squares == 0;
    if (!sample->family->distribution->circular) {
        add_output(sample, angle, constant);
        return;
    }
    for (size_t c = 0; c < TVSEG_COORDINATES; c++) {
        struct tvseg_variable coordinate = {.index = TVSEG_COORDINATES * angle.index + c,
                                            .summary.resolution =
                                                angle.summary.resolution / angle.scale};
        measure_part(sample, sample->terms->responses.at[angle.index], c, &coordinate);
        add_output(sample, coordinate, constant);
    }
}

static bool choose_responses(struct tvseg_sample *sample, struct tvseg_error *error)
{
    for (size_t j = 0; j < sample->terms->responses.count; j++) {
        struct tvseg_variable response = {.index = j};
        if (!measure(sample, sample->terms->responses.at[j], &response, error))
            return false;
        if (tvseg_is_angle(sample->terms->response_circles[j]))
            add_angle(sample, response);
        else
            add_output(sample, response, response.scale == 0);
    }
    return true;
}

/* A class that the series lacks has no finite logit; a class that is alone needs none. */
static void choose_classes(struct tvseg_sample *sample)
{
    size_t classes = sample->terms->output_count, seen_count = 0;
    bool *seen = tvseg_pool_alloc(&sample->pool, classes, sizeof *seen);
    for (size_t row = 0; row < sample->series->rows; row++) {
        double code = sample->responses[0][row];
        if (isnan(code)) {
            sample->has_gaps = true;
        } else if (!seen[(size_t)code]) {
            seen[(size_t)code] = true;
            seen_count++;
        }
    }
    for (size_t c = 0; c < classes; c++) {
        if (seen[c] && seen_count > 1)
            sample->outputs[sample->output_count++] =
                (struct tvseg_variable){.index = c, .scale = 1};
        else
            set_aside(sample, c, seen[c] ? 0 : NAN, seen[c]);
    }
}

static void measure_trend(const struct tvseg_sample *sample, struct tvseg_variable *variable)
{
    double rows = (double)sample->series->rows;
    variable->summary.moments =
        (struct tvseg_moments){rows, (rows + 1) / 2, rows * (rows * rows - 1) / 12};
    standardise(sample, variable);
}

/* A lag is in its source's units, so that its coefficient is a pure number. */
static void adopt_source_scale(const struct tvseg_sample *sample, size_t column,
                               struct tvseg_variable *variable)
{
    const struct tvseg_column *lag = &sample->terms->frame->columns->at[column];
    for (size_t j = 0; lag->role == TVSEG_ROLE_LAG && j < sample->output_count; j++) {
        struct tvseg_variable source = sample->outputs[j];
        if (sample->terms->responses.at[source.index] == lag->source && variable->scale > 0) {
            standardise(sample, &source);
            variable->centre = source.centre;
            variable->scale = source.scale;
        }
    }
}

static bool choose_regressors(struct tvseg_sample *sample, struct tvseg_error *error)
{
    for (size_t i = 0; i < sample->terms->regressor_count; i++) {
        const struct tvseg_regressor *term = &sample->terms->regressors[i];
        struct tvseg_variable regressor = {.index = i};
        if (term->column == TVSEG_NONE) {
            measure_trend(sample, &regressor);
        } else if (term->part != TVSEG_NONE) {
            measure_part(sample, term->column, term->part, &regressor);
        } else {
            if (!measure(sample, term->column, &regressor, error))
                return false;
            if (!sample->terms->has_classes && !sample->family->distribution->circular)
                adopt_source_scale(sample, term->column, &regressor);
        }
        if (regressor.scale == 0)
            continue;
        sample->has_gaps |= regressor.summary.moments.count < (double)sample->series->rows;
        sample->regressors[sample->regressor_count++] = regressor;
    }
    return true;
}

bool tvseg_variables_choose(struct tvseg_sample *sample, struct tvseg_error *error)
{
    const struct tvseg_terms *terms = sample->terms;
    struct tvseg_pool *pool = &sample->pool;
    sample->outputs = tvseg_pool_alloc(pool, terms->output_count, sizeof *sample->outputs);
    sample->dependents = tvseg_pool_alloc(pool, terms->output_count, sizeof *sample->dependents);
    sample->regressors = tvseg_pool_alloc(pool, terms->regressor_count, sizeof *sample->regressors);
    if (terms->has_classes)
        choose_classes(sample);
    else if (!choose_responses(sample, error))
        return false;
    return choose_regressors(sample, error);
}

/* An intercept absorbs any centring, so the centres matter only to the penalty.  If the spread is
 * fixed, centring a response only shifts θ, which the penalty doesn't see either.  Centres that
 * don't matter are kept, since they save digits. */
void tvseg_variables_keep_units(struct tvseg_sample *sample)
{
    bool penalised = tvseg_request_is_convex(sample->request);
    bool shifts =
        sample->family->spread == TVSEG_SPREAD_FIXED && sample->request->problem.trace_norm == 0;
    for (size_t j = 0; j < sample->output_count; j++) {
        if (!tvseg_is_angle(tvseg_sample_circle(sample, sample->outputs[j].index)))
            sample->outputs[j].scale = 1;
        if (penalised && !shifts)
            sample->outputs[j].centre = 0;
    }
    for (size_t i = 0; i < sample->regressor_count; i++) {
        sample->regressors[i].scale = 1;
        if (penalised)
            sample->regressors[i].centre = 0;
    }
}
