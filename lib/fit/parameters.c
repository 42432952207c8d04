#include "fit/parameters.h"

#include <math.h>
#include <string.h>

#include "model/block.h"
#include "numeric/dense.h"

void tvseg_parameters_open(struct tvseg_parameters *parameters, const struct tvseg_sample *sample,
                           const struct tvseg_fit *fit)
{
    const struct tvseg_design *design = &sample->design;
    const struct tvseg_family *family = sample->family;
    size_t m = sample->terms->output_count, p = design->responses;
    *parameters = (struct tvseg_parameters){.sample = sample, .fit = fit};
    struct tvseg_pool *pool = &parameters->pool;
    parameters->intercept = tvseg_pool_doubles(pool, m);
    parameters->slope = tvseg_pool_doubles(pool, m);
    parameters->coefficients = tvseg_pool_doubles(pool, sample->terms->regressor_count * m);
    parameters->variance = tvseg_pool_doubles(pool, m);
    if (sample->request->problem.family->spread == TVSEG_SPREAD_FULL)
        parameters->covariance = tvseg_pool_doubles(pool, m * m);
    parameters->serial = tvseg_pool_doubles(pool, m);
    parameters->means = tvseg_pool_doubles(pool, m);
    parameters->row_means = tvseg_pool_doubles(pool, m);
    parameters->spread = tvseg_pool_doubles(pool, m);
    for (size_t j = 0; j < m; j++)
        parameters->spread[j] = family->distribution->additive ? 0 : INFINITY;
    for (size_t j = 0; family->distribution->additive && j < p; j++)
        parameters->spread[sample->outputs[j].index] =
            tvseg_moments_sd(sample->outputs[j].summary.moments);

    parameters->law.coefficients = tvseg_pool_doubles(pool, design->regressors * m);
    if (family->spread != TVSEG_SPREAD_FIXED)
        parameters->law.covariance = tvseg_pool_doubles(pool, p * p);
    parameters->refit = (struct tvseg_refit){.level = parameters->law.coefficients,
                                             .slope = tvseg_pool_doubles(pool, m),
                                             .covariance = parameters->law.covariance,
                                             .serial = tvseg_pool_doubles(pool, m)};
    if (sample->terms->open_form || p == 0)
        return;
    parameters->theta = tvseg_pool_doubles(pool, family->dimension(design));
    parameters->block = tvseg_block_create(family, design);
}

void tvseg_parameters_close(struct tvseg_parameters *parameters)
{
    tvseg_block_free(&parameters->block);
    tvseg_pool_free(&parameters->pool);
}

/* With y = c + s y′ and x = c_x + s_x x′, a coefficient b′ becomes s b′ / s_x, and takes that
 * times c_x off the intercept. */
static void restore_output(struct tvseg_parameters *parameters, size_t j)
{
    const struct tvseg_sample *sample = parameters->sample;
    const struct tvseg_variable *output = &sample->outputs[j];
    size_t m = sample->terms->output_count, kept = sample->output_count;
    const double *fitted = parameters->law.coefficients + j;
    double intercept = output->centre;
    if (sample->design.intercept) {
        intercept += output->scale * *fitted;
        fitted += kept;
    }
    double slope = output->scale * parameters->refit.slope[j];
    for (size_t i = 0; i < sample->regressor_count; i++, fitted += kept) {
        const struct tvseg_variable *regressor = &sample->regressors[i];
        double coefficient = output->scale * *fitted / regressor->scale;
        parameters->coefficients[regressor->index * m + output->index] = coefficient;
        if (regressor->values) {
            intercept -= coefficient * regressor->centre;
        } else {
            intercept += coefficient * ((double)(parameters->row + 1) - regressor->centre);
            slope += coefficient;
        }
    }
    parameters->intercept[output->index] = intercept;
    parameters->slope[output->index] = slope;
    parameters->serial[output->index] = parameters->refit.serial[j];
}

static void restore_covariance(struct tvseg_parameters *parameters, size_t j)
{
    const struct tvseg_sample *sample = parameters->sample;
    const struct tvseg_variable *output = &sample->outputs[j];
    size_t m = sample->terms->output_count, p = sample->output_count;
    const double *fitted = parameters->law.covariance + j * p;
    parameters->variance[output->index] = fitted[j] * output->scale * output->scale;
    for (size_t k = 0; parameters->covariance && k < p; k++)
        parameters->covariance[output->index * m + sample->outputs[k].index] =
            fitted[k] * output->scale * sample->outputs[k].scale;
}

/* Σ on_outputs[j] × values[j] over the fitted outputs. */
static double through_outputs(const struct tvseg_sample *sample,
                              const struct tvseg_dependent *dependent, const double *values)
{
    double sum = 0;
    for (size_t j = 0; dependent->on_outputs && j < sample->output_count; j++)
        sum += dependent->on_outputs[sample->outputs[j].index] * values[sample->outputs[j].index];
    return sum;
}

static void restore_dependent(struct tvseg_parameters *parameters,
                              const struct tvseg_dependent *dependent)
{
    const struct tvseg_sample *sample = parameters->sample;
    size_t m = sample->terms->output_count, r = sample->terms->regressor_count;
    size_t a = dependent->output;
    double trend =
        sample->request->trend && dependent->on_regressors ? dependent->on_regressors[r - 1] : 0;
    parameters->intercept[a] = dependent->constant + trend * (double)(parameters->row + 1) +
                               through_outputs(sample, dependent, parameters->intercept);
    parameters->slope[a] = trend + through_outputs(sample, dependent, parameters->slope);
    parameters->variance[a] = isnan(dependent->constant) ? NAN : 0;
    parameters->means[a] = dependent->mean;
    for (size_t i = 0; dependent->on_regressors && i < r; i++)
        parameters->coefficients[i * m + a] =
            dependent->on_regressors[i] +
            through_outputs(sample, dependent, parameters->coefficients + i * m);

    double *covariance = parameters->covariance;
    if (!covariance || !dependent->on_outputs)
        return;
    for (size_t j = 0; j < m; j++)
        covariance[a * m + j] = covariance[j * m + a] =
            through_outputs(sample, dependent, covariance + j * m);
    parameters->variance[a] = fmax(0, through_outputs(sample, dependent, covariance + a * m));
}

static void restore_units(struct tvseg_parameters *parameters, size_t row)
{
    const struct tvseg_sample *sample = parameters->sample;
    parameters->row = row;
    for (size_t j = 0; j < sample->output_count; j++) {
        restore_output(parameters, j);
        if (parameters->law.covariance)
            restore_covariance(parameters, j);
    }
    for (size_t i = 0; i < sample->dependent_count; i++)
        restore_dependent(parameters, &sample->dependents[i]);
}

static void load_law(struct tvseg_parameters *parameters, size_t index)
{
    const struct tvseg_family *family = parameters->sample->family;
    size_t d = family->dimension(parameters->block.design);
    family->to_law(&parameters->block, parameters->fit->solution.theta + index * d,
                   &parameters->law);
}

/* Adds `share` of what the fit expects of the row. */
static void add_means(struct tvseg_parameters *parameters, size_t row, double share)
{
    const struct tvseg_sample *sample = parameters->sample;
    size_t m = sample->output_count;
    double *means = parameters->row_means;
    if (parameters->fit->solution.per_row)
        load_law(parameters, row);
    tvseg_multiply(TVSEG_A_B, 1, m, sample->design.regressors, tvseg_design_x(&sample->design, row),
                   parameters->law.coefficients, means);
    sample->family->distribution->inverse_link(m, 1, means);
    for (size_t j = 0; j < m; j++)
        parameters->means[sample->outputs[j].index] += share * means[j];
}

static void average_means(struct tvseg_parameters *parameters, size_t start, size_t end)
{
    const struct tvseg_sample *sample = parameters->sample;
    if (!sample->family->distribution->parameters || sample->output_count == 0)
        return;
    for (size_t j = 0; j < sample->output_count; j++)
        parameters->means[sample->outputs[j].index] = 0;
    size_t present = tvseg_sample_present(sample, start, end);
    if (present == 0 || (sample->regressor_count == 0 && !parameters->fit->solution.per_row)) {
        add_means(parameters, start, 1);
        return;
    }
    for (size_t row = start; row < end; row++) {
        if (tvseg_sample_present(sample, row, row + 1))
            add_means(parameters, row, 1 / (double)present);
    }
}

static void estimate_law(struct tvseg_parameters *parameters, size_t start, size_t end)
{
    const struct tvseg_family *family = parameters->sample->family;
    tvseg_block_cover(family, &parameters->block, start, end);
    family->estimate(&parameters->block, parameters->theta);
    family->to_law(&parameters->block, parameters->theta, &parameters->law);
}

/* Where θ moves within a segment, its slope is that of the chord from its first row to its last.
 * A segment of one row borrows the row before. */
static void load_moving_law(struct tvseg_parameters *parameters, size_t start, size_t end)
{
    size_t m = parameters->sample->output_count;
    size_t first = end - start == 1 && start > 0 ? start - 1 : start, last = end - 1;
    double *slope = parameters->refit.slope;
    memset(slope, 0, m * sizeof *slope);
    if (parameters->sample->design.intercept && last > first) {
        load_law(parameters, last);
        tvseg_add_scaled(m, 1 / (double)(last - first), parameters->law.coefficients, slope);
        load_law(parameters, first);
        tvseg_add_scaled(m, -1 / (double)(last - first), parameters->law.coefficients, slope);
    }
    load_law(parameters, start);
}

void tvseg_parameters_of_segment(struct tvseg_parameters *parameters, size_t segment)
{
    const struct tvseg_sample *sample = parameters->sample;
    const struct tvseg_solution *solution = &parameters->fit->solution;
    size_t start = tvseg_partition_start(&solution->partition, segment);
    size_t end = solution->partition.ends[segment];
    if (sample->output_count == 0)
        ; /* every output is a dependent */
    else if (sample->terms->open_form)
        tvseg_refit_segment(&sample->design, &parameters->fit->form, start, end,
                            &parameters->refit);
    else if (!solution->theta || sample->request->refit)
        estimate_law(parameters, start, end);
    else if (solution->per_row)
        load_moving_law(parameters, start, end);
    else
        load_law(parameters, segment);
    restore_units(parameters, start);
    average_means(parameters, start, end);
}

void tvseg_parameters_of_row(struct tvseg_parameters *parameters, size_t row)
{
    const struct tvseg_sample *sample = parameters->sample;
    if (parameters->fit->solution.per_row) {
        load_moving_law(parameters, row, row + 1);
        restore_units(parameters, row);
    } else {
        tvseg_add_scaled(sample->terms->output_count, (double)row - (double)parameters->row,
                         parameters->slope, parameters->intercept);
        parameters->row = row;
    }
    average_means(parameters, row, row + 1);
}
