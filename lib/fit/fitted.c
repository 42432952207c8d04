#include "fit/fitted.h"

#include <math.h>

/* Which groups of columns there are.  It depends on the options and the columns alone. */
struct layout {
    size_t outputs, coefficients;
    bool intercept, slope, sigma, correlation, serial;
    const char *const *own; /* the distribution's parameters, or NULL */
};

static struct layout layout_of(const struct tvseg_request *request, const struct tvseg_terms *terms)
{
    const struct tvseg_family *family = request->problem.family;
    const char *const *own = family->distribution->parameters;
    bool predictors_matter = !own || terms->regressor_columns.count > 0 || request->trend;
    bool intercept = (!request->no_intercept || request->trend) && predictors_matter;
    return (struct layout){
        .outputs = terms->output_count,
        .coefficients = terms->regressor_count - request->trend,
        .intercept = intercept,
        .slope = intercept && (terms->open_form || request->trend || request->problem.order > 0),
        .sigma = family->spread != TVSEG_SPREAD_FIXED,
        .correlation = family->spread == TVSEG_SPREAD_FULL,
        .serial = terms->open_form,
        .own = own,
    };
}

/* The classes, or else the responses. */
static size_t subject_count(const struct tvseg_terms *terms)
{
    return terms->has_classes ? terms->output_count : terms->responses.count;
}

static const char *subject_name(const struct tvseg_terms *terms, size_t j)
{
    return terms->has_classes ? terms->outputs[j] : terms->response_names[j];
}

static void name_each(const struct tvseg_terms *terms, bool wanted, const char *prefix,
                      struct tvseg_writer *out)
{
    for (size_t j = 0; wanted && j < terms->output_count; j++)
        tvseg_write_printf(out, "%s_%s", prefix, terms->outputs[j]);
}

void tvseg_fitted_header(const struct tvseg_request *request, const struct tvseg_terms *terms,
                         struct tvseg_writer *out)
{
    struct layout layout = layout_of(request, terms);
    name_each(terms, layout.intercept, "intercept", out);
    for (size_t j = 0; j < layout.outputs; j++) {
        for (size_t i = 0; i < layout.coefficients; i++)
            tvseg_write_printf(out, "coef_%s__%s", terms->outputs[j], terms->regressors[i].name);
    }
    name_each(terms, layout.slope, "slope", out);
    name_each(terms, layout.sigma, "sigma", out);
    for (size_t j = 0; layout.correlation && j < layout.outputs; j++) {
        for (size_t k = j + 1; k < layout.outputs; k++)
            tvseg_write_printf(out, "cor_%s__%s", terms->outputs[j], terms->outputs[k]);
    }
    name_each(terms, layout.serial, "ar", out);
    for (size_t i = 0; layout.own && layout.own[i]; i++)
        for (size_t j = 0; j < subject_count(terms); j++)
            tvseg_write_printf(out, "%s_%s", layout.own[i], subject_name(terms, j));
}

static void write_each(const double *values, size_t count, struct tvseg_writer *out)
{
    for (size_t j = 0; j < count; j++)
        tvseg_write_number(out, values[j]);
}

static void write_correlations(const struct tvseg_parameters *parameters, size_t m,
                               struct tvseg_writer *out)
{
    for (size_t j = 0; j < m; j++) {
        for (size_t k = j + 1; k < m; k++) {
            double scale = sqrt(parameters->variance[j]) * sqrt(parameters->variance[k]);
            tvseg_write_number(out, scale > 0 ? parameters->covariance[j * m + k] / scale : 0);
        }
    }
}

static void write_own(const struct tvseg_parameters *parameters, size_t i, struct tvseg_writer *out)
{
    const struct tvseg_sample *sample = parameters->sample;
    for (size_t j = 0; j < subject_count(sample->terms); j++) {
        const double *means =
            parameters->means + j * tvseg_distribution_width(sample->family->distribution);
        struct tvseg_circle circle =
            sample->terms->response_circles[sample->terms->has_classes ? 0 : j];
        tvseg_write_number(
            out, isnan(*means) ? NAN : sample->family->distribution->parameter(i, means, circle));
    }
}

void tvseg_fitted_write(const struct tvseg_parameters *parameters, struct tvseg_writer *out)
{
    const struct tvseg_sample *sample = parameters->sample;
    struct layout layout = layout_of(sample->request, sample->terms);
    size_t m = layout.outputs;
    for (size_t j = 0; layout.intercept && j < m; j++)
        tvseg_write_level(
            out, tvseg_circle_reduce(tvseg_sample_circle(sample, j), parameters->intercept[j]),
            layout.sigma ? fmin(sqrt(parameters->variance[j]), parameters->spread[j])
                         : parameters->spread[j]);
    for (size_t j = 0; j < m; j++) {
        for (size_t i = 0; i < layout.coefficients; i++)
            tvseg_write_number(out, parameters->coefficients[i * m + j]);
    }
    write_each(parameters->slope, layout.slope ? m : 0, out);
    for (size_t j = 0; layout.sigma && j < m; j++)
        tvseg_write_number(out, sqrt(parameters->variance[j]));
    if (layout.correlation)
        write_correlations(parameters, m, out);
    write_each(parameters->serial, layout.serial ? m : 0, out);
    for (size_t i = 0; layout.own && layout.own[i]; i++)
        write_own(parameters, i, out);
}

void tvseg_fitted_evidence_header(const struct tvseg_terms *terms, struct tvseg_writer *out)
{
    tvseg_write_text(out, "p_value");
    tvseg_write_text(out, "start_low");
    tvseg_write_text(out, "start_high");
    for (size_t j = 0; j < subject_count(terms); j++) {
        tvseg_write_printf(out, "shift_%s", subject_name(terms, j));
        tvseg_write_printf(out, "se_shift_%s", subject_name(terms, j));
    }
}

/* How much of the fitted output `j` is in the terms' `output`. */
static double share_of(const struct tvseg_sample *sample, size_t j, size_t output)
{
    size_t index = sample->outputs[j].index;
    for (size_t i = 0; i < sample->dependent_count; i++) {
        const struct tvseg_dependent *dependent = &sample->dependents[i];
        if (dependent->output == output)
            return dependent->on_outputs ? dependent->on_outputs[index] : 0;
    }
    return index == output;
}

struct shift {
    double size, error;
};

/* A response that is a sum of others gets the sum of their errors, which is an upper bound. */
static struct shift shift_of(const struct tvseg_parameters *parameters, size_t segment,
                             size_t output)
{
    const struct tvseg_sample *sample = parameters->sample;
    const struct tvseg_evidence *evidence = &parameters->fit->evidence;
    struct shift shift = {0};
    for (size_t j = 0, kept = sample->output_count; j < kept; j++) {
        double factor = share_of(sample, j, output) * sample->outputs[j].scale;
        if (factor != 0) {
            shift.size += factor * evidence->shift[segment * kept + j];
            shift.error += fabs(factor) * evidence->shift_error[segment * kept + j];
        }
    }
    return shift;
}

/* The angle between the mean vectors before and after.  All their error is taken to lie at right
 * angles to them, which is right for concentrated angles and otherwise overstates it. */
static struct shift turn_of(const struct tvseg_parameters *parameters, size_t segment, size_t j)
{
    double radian = tvseg_circle_radian(parameters->sample->terms->response_circles[j]);
    struct shift x = shift_of(parameters, segment, 2 * j),
                 y = shift_of(parameters, segment, 2 * j + 1);
    const double *after = parameters->means + 2 * j,
                 before[] = {after[0] - x.size, after[1] - y.size};
    double cross = before[0] * after[1] - before[1] * after[0];
    double dot = before[0] * after[0] + before[1] * after[1];
    double shorter = fmin(hypot(before[0], before[1]), hypot(after[0], after[1]));
    return (struct shift){radian * atan2(cross, dot), radian * hypot(x.error, y.error) / shorter};
}

void tvseg_fitted_evidence(const struct tvseg_parameters *parameters, size_t segment,
                           struct tvseg_writer *out)
{
    const struct tvseg_sample *sample = parameters->sample;
    const struct tvseg_evidence *evidence = &parameters->fit->evidence;
    size_t count = subject_count(sample->terms);
    if (segment == 0 || !evidence->p_value) {
        for (size_t i = 0; i < 3 + 2 * count; i++)
            tvseg_write_number(out, NAN);
        return;
    }
    tvseg_write_number(out, evidence->p_value[segment]);
    tvseg_write_count(out, evidence->start_low[segment] + 1);
    tvseg_write_count(out, evidence->start_high[segment] + 1);
    for (size_t j = 0; j < count; j++) {
        struct shift shift = sample->family->distribution->circular
                                 ? turn_of(parameters, segment, j)
                                 : shift_of(parameters, segment, j);
        tvseg_write_number(out, shift.size);
        tvseg_write_number(out, shift.error);
    }
}
