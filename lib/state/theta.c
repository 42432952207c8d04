#include "state/theta.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numeric/dense.h"

/* These keep Λ finite.  The first is the least σ, as a share of the response's sd.  The second is
 * added to the diagonal of a correlation matrix, and is larger than its rounding. */
static const double LEAST_SIGMA = 1e-4, RIDGE = 1e-4;

/* Added to a probability, so that a class which a segment lacks has a finite logit. */
static const double LEAST_PROBABILITY = 1e-6;

/* One entry of B or Σ, for each member, with the responses in units of their sd. */
struct entry {
    size_t row, column;
    const double *values;
};

struct layout {
    size_t *column_of; /* for each subject, or TVSEG_NONE */
    size_t *subject_of;
    size_t responses;
    struct tvseg_names terms; /* B's rows */
    struct entry *coefficients, *correlations;
    size_t coefficient_count, correlation_count;
    const double **sigma; /* for each response, or NULL for 1 */
};

static double unit_of(const struct tvseg_axes *axes, size_t subject)
{
    return axes->scale[subject] > 0 ? axes->scale[subject] : 1;
}

static size_t column_for(struct layout *layout, size_t subject)
{
    if (layout->column_of[subject] == TVSEG_NONE) {
        layout->subject_of[layout->responses] = subject;
        layout->column_of[subject] = layout->responses++;
    }
    return layout->column_of[subject];
}

static void add_coefficient(const struct tvseg_axes *axes, struct layout *layout, size_t subject,
                            const char *term, double *values)
{
    tvseg_scale(axes->members.count, 1 / unit_of(axes, subject), values);
    layout->coefficients[layout->coefficient_count++] = (struct entry){
        tvseg_names_add(&layout->terms, term, strlen(term)), column_for(layout, subject), values};
}

/* An angle's intercept becomes the two coordinates of its direction. */
static void add_intercept(struct tvseg_axes *axes, struct layout *layout, size_t subject,
                          double *values)
{
    struct tvseg_circle circle = axes->statistics->subjects[subject].circle;
    for (size_t i = 0; i < axes->members.count; i++)
        values[i] -= axes->centre[subject];
    if (!tvseg_is_angle(circle))
        add_coefficient(axes, layout, subject, "1", values);
    for (size_t c = 0; tvseg_is_angle(circle) && c < TVSEG_COORDINATES; c++)
        add_coefficient(axes, layout, subject, c == TVSEG_COSINE ? "cos" : "sin",
                        tvseg_axes_coordinate(axes, circle, values, c));
}

static void add_statistic(struct tvseg_axes *axes, struct layout *layout,
                          const struct tvseg_statistic *statistic)
{
    size_t subject = statistic->subject, count = axes->members.count;
    bool fitted = tvseg_statistics_sibling(axes->statistics, statistic, TVSEG_STATISTIC_INTERCEPT);
    double *values = statistic->kind == TVSEG_STATISTIC_INTERCEPT
                         ? tvseg_axes_prediction(axes, subject)
                         : tvseg_axes_gather(axes, statistic);
    switch (statistic->kind) {
    case TVSEG_STATISTIC_PROB:
        for (size_t i = 0; i < count; i++)
            values[i] = log(values[i] + LEAST_PROBABILITY);
        if (!fitted)
            add_coefficient(axes, layout, subject, "1", values);
        break;
    case TVSEG_STATISTIC_INTERCEPT:
        add_intercept(axes, layout, subject, values);
        break;
    case TVSEG_STATISTIC_SLOPE:
        tvseg_scale(count, tvseg_axes_mean(axes, axes->rows), values);
        add_coefficient(axes, layout, subject, "row", values);
        break;
    case TVSEG_STATISTIC_COEF: {
        char *term = tvseg_string(
            "%s_lag%zu", axes->statistics->subject_names.names[statistic->other], statistic->lag);
        tvseg_scale(count, unit_of(axes, statistic->other), values);
        add_coefficient(axes, layout, subject, term, values);
        free(term);
        break;
    }
    case TVSEG_STATISTIC_SIGMA:
        for (size_t i = 0; i < count; i++)
            values[i] = hypot(values[i] / unit_of(axes, subject), LEAST_SIGMA);
        layout->sigma[column_for(layout, subject)] = values;
        break;
    case TVSEG_STATISTIC_COR:
        layout->correlations[layout->correlation_count++] = (struct entry){
            column_for(layout, subject), column_for(layout, statistic->other), values};
        break;
    default:
        break;
    }
}

static struct layout layout_of(struct tvseg_axes *axes)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    size_t subjects = statistics->subject_names.count;
    struct layout layout = {
        .column_of = tvseg_pool_alloc(&axes->pool, subjects, sizeof(size_t)),
        .subject_of = tvseg_pool_alloc(&axes->pool, subjects, sizeof(size_t)),
        /* An angle's intercept takes an entry for each coordinate. */
        .coefficients = tvseg_pool_alloc(&axes->pool, TVSEG_COORDINATES * statistics->count,
                                         sizeof(struct entry)),
        .correlations = tvseg_pool_alloc(&axes->pool, statistics->count, sizeof(struct entry)),
        .sigma = tvseg_pool_alloc(&axes->pool, subjects, sizeof(double *)),
    };
    for (size_t subject = 0; subject < subjects; subject++)
        layout.column_of[subject] = TVSEG_NONE;
    for (size_t i = 0; i < statistics->count; i++)
        add_statistic(axes, &layout, &statistics->at[i]);
    return layout;
}

static double sigma_of(const struct layout *layout, size_t response, size_t member)
{
    return layout->sigma[response] ? layout->sigma[response][member] : 1;
}

/* Λ of a member, in full; NaN if its correlations make no sense.  `scratch` is as large. */
static void full_precision(const struct layout *layout, size_t member, double *scratch,
                           double *precision)
{
    size_t p = layout->responses;
    tvseg_identity(p, scratch);
    tvseg_scale(p * p, 1 + RIDGE, scratch);
    for (size_t i = 0; i < layout->correlation_count; i++) {
        struct entry entry = layout->correlations[i];
        scratch[entry.row * p + entry.column] = entry.values[member];
        scratch[entry.column * p + entry.row] = entry.values[member];
    }
    bool definite = tvseg_cholesky(p, scratch);
    if (definite)
        tvseg_cholesky_inverse(p, scratch, precision);
    for (size_t i = 0; i < p * p; i++)
        precision[i] = definite ? precision[i] / sigma_of(layout, i / p, member) /
                                      sigma_of(layout, i % p, member)
                                : NAN;
}

static void add_scaled_axis(struct tvseg_axes *axes, const char *prefix, const char *name,
                            double *values)
{
    double variance = tvseg_axes_variance(axes, values);
    if (!(variance > 0 && isfinite(variance)))
        return;
    tvseg_scale(axes->members.count, 1 / sqrt(variance), values);
    /* In these units one row fixes a parameter to about ± 1. */
    tvseg_axes_add(axes, prefix, name, values, 1 / variance, 1);
}

static void add_pair_axis(struct tvseg_axes *axes, const char *prefix, size_t subject,
                          const char *other, double *values)
{
    char *name = tvseg_string("%s__%s", axes->statistics->subject_names.names[subject], other);
    add_scaled_axis(axes, prefix, name, values);
    free(name);
}

static void add_diagonal(struct tvseg_axes *axes, const struct layout *layout)
{
    size_t count = axes->members.count;
    double *values = tvseg_pool_doubles(&axes->pool, count);
    for (size_t j = 0; j < layout->responses; j++) {
        for (size_t i = 0; i < count; i++)
            values[i] = pow(sigma_of(layout, j, i), -2);
        add_scaled_axis(axes, "precision_",
                        axes->statistics->subject_names.names[layout->subject_of[j]], values);
    }
    for (size_t c = 0; c < layout->coefficient_count; c++) {
        struct entry entry = layout->coefficients[c];
        for (size_t i = 0; i < count; i++)
            values[i] = entry.values[i] * pow(sigma_of(layout, entry.column, i), -2);
        add_pair_axis(axes, "theta_", layout->subject_of[entry.column],
                      layout->terms.names[entry.row], values);
    }
}

static void add_full(struct tvseg_axes *axes, const struct layout *layout)
{
    size_t count = axes->members.count, p = layout->responses, n = layout->terms.count;
    double *b = tvseg_pool_doubles(&axes->pool, n * p);
    double *scratch = tvseg_pool_doubles(&axes->pool, p * p);
    double *theta = tvseg_pool_doubles(&axes->pool, (p + n) * p); /* Λ above BΛ */
    double *values = tvseg_pool_doubles(&axes->pool, (p + n) * p * count);
    for (size_t i = 0; i < count; i++) {
        for (size_t c = 0; c < layout->coefficient_count; c++) {
            struct entry entry = layout->coefficients[c];
            b[entry.row * p + entry.column] = entry.values[i];
        }
        full_precision(layout, i, scratch, theta);
        tvseg_multiply(TVSEG_A_B, n, p, p, b, theta, theta + p * p);
        for (size_t cell = 0; cell < (p + n) * p; cell++)
            values[cell * count + i] = theta[cell];
    }
    char *const *subjects = axes->statistics->subject_names.names;
    for (size_t row = 0; row < p + n; row++) {
        const char *other =
            row < p ? subjects[layout->subject_of[row]] : layout->terms.names[row - p];
        for (size_t j = row < p ? row : 0; j < p; j++)
            add_pair_axis(axes, row < p ? "precision_" : "theta_", layout->subject_of[j], other,
                          values + (row * p + j) * count);
    }
}

void tvseg_axes_of_theta(struct tvseg_axes *axes)
{
    struct layout layout = layout_of(axes);
    if (layout.correlation_count > 0)
        add_full(axes, &layout);
    else
        add_diagonal(axes, &layout);
    tvseg_names_free(&layout.terms);
}
