/* One series made ready for a likelihood, with all that it takes to get back to the data's units.
 */
#ifndef TVSEG_FIT_SAMPLE_H
#define TVSEG_FIT_SAMPLE_H

#include "fit/terms.h"
#include "model/partition.h"
#include "numeric/column_summary.h"
#include "season/cycle.h"

/* One column of the design's y or x, which holds (value − centre) / scale. */
struct tvseg_variable {
    size_t index;         /* among the terms' outputs, or their regressors */
    const double *values; /* in the data's units, less any season; NULL for the trend */
    struct tvseg_column_summary summary;
    double centre, scale;
};

/* An output that is set aside because it follows exactly from the rest.  In the data's units,
 *     value = constant + Σ on_regressors[i] x_i + Σ on_outputs[j] y_j
 * A column that is all missing, or a class that the series lacks, has a NaN constant. */
struct tvseg_dependent {
    size_t output;
    double constant;
    double mean;                        /* of the output, if it depends on nothing */
    double *on_regressors, *on_outputs; /* indexed as the terms are; NULL if all 0 */
};

struct tvseg_sample {
    const struct tvseg_request *request;
    const struct tvseg_terms *terms;
    const struct tvseg_series *series;
    const struct tvseg_family *family; /* the request's, unless the rows are too few for it */

    struct tvseg_design design;        /* it has no responses if nothing varies */
    double *y;                         /* the design's */
    struct tvseg_variable *outputs;    /* one for each of the design's */
    struct tvseg_variable *regressors; /* the same, but for the intercept */
    struct tvseg_dependent *dependents;
    size_t output_count, regressor_count, dependent_count;
    const double **responses; /* each of the terms', as it was read */
    struct tvseg_tie *ties;
    struct tvseg_cycle season;
    bool has_gaps;
    struct tvseg_pool pool;
};

/* Messages don't name the series.  Free the pool either way. */
bool tvseg_sample_prepare(const struct tvseg_request *request, const struct tvseg_terms *terms,
                          const struct tvseg_series *series, struct tvseg_sample *sample,
                          struct tvseg_notes *notes, struct tvseg_error *error);

/* If the options leave it open, and a season is the better account of the series: prepares the
 * sample again with that taken out, and returns true. */
bool tvseg_sample_take_season(struct tvseg_sample *sample);

/* The circle of one of the terms' outputs, if that is an angle as it stands. */
static inline struct tvseg_circle tvseg_sample_circle(const struct tvseg_sample *sample,
                                                      size_t output)
{
    return sample->family->distribution->additive ? sample->terms->response_circles[output]
                                                  : (struct tvseg_circle){0};
}

/* Moves each angle of the design by whole turns, to lie nearest to its segment's mean, and that to
 * the mean before.  A segment's estimate can then take them for ordinary numbers. */
void tvseg_sample_unwrap(const struct tvseg_sample *sample,
                         const struct tvseg_partition *partition);

/* How many of rows start … end − 1 count in the fit. */
size_t tvseg_sample_present(const struct tvseg_sample *sample, size_t start, size_t end);

#endif
