#include "fit/sample.h"

#include <math.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/simd.h"
#include "base/size.h"
#include "fit/collinear.h"
#include "fit/season.h"
#include "fit/variables.h"
#include "numeric/vector.h"

/* Rows for one thread at a time. */
enum { CHUNK = 1 << 14 };

/* The design's arrays, while they may be written. */
struct filling {
    const struct tvseg_sample *sample;
    double *y, *x, *weight, *exposure;
    double *class_of_code;
};

TVSEG_KERNEL static void fill_column(const struct tvseg_variable *variable, size_t start,
                                     size_t end, double *column, size_t stride)
{
    double centre = variable->centre, scale = variable->scale;
    const double *values = variable->values;
    for (size_t row = start; row < end; row++)
        column[row * stride] = ((values ? values[row] : (double)(row + 1)) - centre) / scale;
}

/* Copies a weight or an exposure; false, leaving 1, if it takes the row out of the fit. */
static bool fill_amount(const struct tvseg_sample *sample, size_t column, size_t row, double *to)
{
    if (!to)
        return true;
    double amount = sample->series->values[column][row];
    to[row] = amount > 0 ? amount : 1;
    return amount > 0;
}

static void drop_if_incomplete(const struct filling *filling, size_t row)
{
    const struct tvseg_sample *sample = filling->sample;
    size_t p = sample->design.responses, n = sample->design.x_stride;
    double *y = filling->y + row * p, *x = filling->x + row * n;
    bool usable = fill_amount(sample, sample->terms->weight, row, filling->weight);
    usable &= fill_amount(sample, sample->terms->exposure, row, filling->exposure);
    for (size_t i = 0; i < n; i++) {
        usable &= !isnan(x[i]);
        x[i] = isnan(x[i]) ? 0 : x[i];
    }
    if (sample->family->spread == TVSEG_SPREAD_FULL && !sample->terms->open_form)
        usable &= !isnan(tvseg_dot(p, y, y));
    for (size_t j = 0; j < p && !usable; j++)
        y[j] = NAN;
}

static void fill_chunk(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct filling *filling = context;
    const struct tvseg_sample *sample = filling->sample;
    const struct tvseg_design *design = &sample->design;
    size_t start = index * CHUNK, end = tvseg_fewer(start + CHUNK, design->rows);

    for (size_t row = start; design->classes && row < end; row++) {
        double code = sample->responses[0][row];
        filling->y[row] = isnan(code) ? NAN : filling->class_of_code[(size_t)code];
    }
    for (size_t j = 0; !design->classes && j < design->responses; j++)
        fill_column(&sample->outputs[j], start, end, filling->y + j, design->responses);
    for (size_t row = start; design->x_stride && design->intercept && row < end; row++)
        filling->x[row * design->x_stride] = 1;
    for (size_t i = 0; i < sample->regressor_count; i++)
        fill_column(&sample->regressors[i], start, end, filling->x + design->intercept + i,
                    design->x_stride);
    for (size_t row = start; sample->has_gaps && row < end; row++)
        drop_if_incomplete(filling, row);
}

/* Lays the design out for the sample's variables as they are now.  It can only have shrunk. */
static void fill(struct tvseg_sample *sample, struct filling *filling)
{
    struct tvseg_design *design = &sample->design;
    bool classes = sample->terms->has_classes && sample->output_count > 0;
    design->classes = classes ? sample->output_count : 0;
    design->responses = classes ? 1 : sample->output_count;
    tvseg_parallel_for(tvseg_parts(design->rows, CHUNK), fill_chunk, filling);
}

static struct filling allocate(struct tvseg_sample *sample)
{
    struct tvseg_pool *pool = &sample->pool;
    size_t rows = sample->series->rows;
    bool intercept = !sample->request->no_intercept;
    size_t n = sample->regressor_count + intercept, stride = sample->regressor_count ? n : 0;
    size_t p = sample->terms->has_classes ? 1 : sample->output_count;
    struct filling filling = {
        .sample = sample,
        .y = tvseg_pool_adopt(pool, tvseg_resize(NULL, rows * p, sizeof(double))),
        .x = tvseg_pool_doubles(pool, rows * stride + 1),
        .weight = sample->terms->weight != TVSEG_NONE ? tvseg_pool_doubles(pool, rows) : NULL,
        .exposure = sample->terms->exposure != TVSEG_NONE ? tvseg_pool_doubles(pool, rows) : NULL,
        .class_of_code = tvseg_pool_doubles(pool, sample->terms->output_count),
    };
    sample->y = filling.y;
    filling.x[0] = 1;
    for (size_t c = 0; c < sample->output_count; c++)
        filling.class_of_code[sample->outputs[c].index] = (double)c;
    sample->has_gaps |= filling.weight || filling.exposure;
    sample->design = (struct tvseg_design){.rows = rows,
                                           .regressors = n,
                                           .intercept = intercept,
                                           .y = filling.y,
                                           .x = filling.x,
                                           .x_stride = stride,
                                           .weight = filling.weight,
                                           .exposure = filling.exposure};
    return filling;
}

static void set_variance_floors(struct tvseg_sample *sample)
{
    double *floors = tvseg_pool_doubles(&sample->pool, sample->design.responses);
    for (size_t j = 0; j < sample->design.responses; j++) {
        double step = sample->outputs[j].summary.resolution / sample->outputs[j].scale;
        floors[j] = tvseg_rounding_variance(step);
    }
    sample->design.variance_floor = floors;
}

static void mark_angles(struct tvseg_sample *sample)
{
    bool *circular = tvseg_pool_alloc(&sample->pool, sample->design.responses, sizeof *circular);
    for (size_t j = 0; j < sample->design.responses; j++) {
        circular[j] = tvseg_is_angle(tvseg_sample_circle(sample, sample->outputs[j].index));
        if (circular[j])
            sample->design.circular = circular;
    }
}

/* A full covariance needs more complete rows than it has columns. */
static bool check_rows(struct tvseg_sample *sample, struct filling *filling,
                       struct tvseg_notes *notes, struct tvseg_error *error)
{
    const struct tvseg_design *design = &sample->design;
    size_t present = tvseg_sample_present(sample, 0, design->rows);
    const struct tvseg_family *simpler = sample->family->uncorrelated;
    if (simpler && !sample->terms->open_form && design->responses > 1 &&
        present < design->responses + design->regressors) {
        tvseg_error_set(error, TVSEG_BAD_DATA,
                        "%zu complete rows are too few for the correlations of %zu columns",
                        present, design->responses);
        if (sample->request->family_named && tvseg_request_is_convex(sample->request))
            return TVSEG_FAIL(error, "%s, so the problem is unbounded; use -m %s", error->message,
                              simpler->name);
        tvseg_note(notes, "%s; fitted with -m %s", error->message, simpler->name);
        sample->family = simpler;
        fill(sample, filling);
        present = tvseg_sample_present(sample, 0, design->rows);
    }
    return present > 0 || TVSEG_FAIL(error, "every row is missing");
}

static void measure_ties(struct tvseg_sample *sample)
{
    const struct tvseg_request *request = sample->request;
    sample->ties =
        tvseg_pool_alloc(&sample->pool, request->problem.tie_count, sizeof *sample->ties);
    for (size_t i = 0; i < request->problem.tie_count; i++) {
        sample->ties[i] = request->problem.ties[i];
        sample->ties[i].lag = tvseg_timespan_rows(request->tie_lags[i], sample->series->step);
    }
}

static bool build_design(struct tvseg_sample *sample, struct tvseg_notes *notes,
                         struct tvseg_error *error)
{
    const struct tvseg_request *request = sample->request;
    const struct tvseg_terms *terms = sample->terms;
    const struct tvseg_series *series = sample->series;
    sample->output_count = sample->regressor_count = sample->dependent_count = 0;
    if (!tvseg_variables_choose(sample, error))
        return false;
    struct filling filling = allocate(sample);
    fill(sample, &filling);
    if (!check_rows(sample, &filling, notes, error))
        return false;

    bool shrunk = sample->family->spread != TVSEG_SPREAD_FIXED && !terms->open_form &&
                  tvseg_collinear_set_aside(sample, tvseg_sample_present(sample, 0, series->rows));
    if (request->no_standardize)
        tvseg_variables_keep_units(sample);
    if (shrunk || request->no_standardize)
        fill(sample, &filling);
    set_variance_floors(sample);
    mark_angles(sample);
    if (sample->family->measure_noise && sample->design.responses > 0) {
        double *scales = tvseg_pool_doubles(&sample->pool, sample->design.responses);
        sample->family->measure_noise(&sample->design, scales);
        sample->design.noise_scale = scales;
    }
    return true;
}

bool tvseg_sample_prepare(const struct tvseg_request *request, const struct tvseg_terms *terms,
                          const struct tvseg_series *series, struct tvseg_sample *sample,
                          struct tvseg_notes *notes, struct tvseg_error *error)
{
    *sample = (struct tvseg_sample){
        .request = request, .terms = terms, .series = series, .family = request->problem.family};
    sample->responses = tvseg_pool_alloc(&sample->pool, terms->responses.count, sizeof(double *));
    for (size_t j = 0; j < terms->responses.count; j++)
        sample->responses[j] = series->values[terms->responses.at[j]];
    measure_ties(sample);
    return tvseg_season_asked(request, terms, series, &sample->season, &sample->pool, notes,
                              error) &&
           build_design(sample, notes, error);
}

bool tvseg_sample_take_season(struct tvseg_sample *sample)
{
    struct tvseg_error none; /* the same rows have passed before */
    return tvseg_season_suggested(sample->request, sample->terms, sample->series, &sample->season,
                                  &sample->pool) &&
           build_design(sample, NULL, &none);
}

void tvseg_sample_unwrap(const struct tvseg_sample *sample, const struct tvseg_partition *partition)
{
    size_t p = sample->design.responses;
    for (size_t j = 0; sample->design.circular && j < p; j++) {
        const struct tvseg_variable *angle = &sample->outputs[j];
        double centre = NAN;
        for (size_t k = 0; sample->design.circular[j] && k < partition->count; k++) {
            size_t start = tvseg_partition_start(partition, k), end = partition->ends[k];
            double mean = tvseg_circle_moments(tvseg_sample_circle(sample, angle->index),
                                               angle->values + start, end - start)
                              .mean;
            if (!isnan(mean))
                centre = tvseg_circle_near(TVSEG_RADIANS, mean / angle->scale, centre);
            for (size_t row = start; row < end; row++)
                sample->y[row * p + j] =
                    tvseg_circle_near(TVSEG_RADIANS, sample->y[row * p + j], centre);
        }
    }
}

static bool is_present(const struct tvseg_sample *sample, size_t row)
{
    const struct tvseg_design *design = &sample->design;
    if (design->responses > 0)
        return tvseg_design_has_row(design, row);
    for (size_t j = 0; j < sample->terms->responses.count; j++) {
        if (!isnan(sample->responses[j][row]))
            return true;
    }
    return false;
}

size_t tvseg_sample_present(const struct tvseg_sample *sample, size_t start, size_t end)
{
    size_t present = end - start;
    for (size_t row = start; sample->has_gaps && row < end; row++)
        present -= !is_present(sample, row);
    return present;
}
