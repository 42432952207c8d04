/* Hampel's filter, on the residuals of local fits.  A fit is made again without the spikes found so
 * far, since a large one would hide its lesser neighbours. */
#include "select/spikes.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/block.h"
#include "model/squares.h"
#include "search/partitions.h"
#include "select/fits.h"

enum { REACH = 4, WINDOW = 2 * REACH + 1, MOST_FITS = 6, JUMP_REACH = 16 };

/* In local standard deviations: a Gaussian row is that far out once in 2,000. */
static const double FAR = 3.5;
/* Local deviations are rough, so up to this share of Gaussian rows pass for spikes. */
static const double GAUSSIAN_SPIKES = 0.003;
/* In standard deviations of the rows on its two sides.  A shock that decays by a tenth in each row
 * can't reach it. */
static const double JUMP = 4;
/* A spike is this many times as far out as the rows that could keep it company. */
static const double ALONE = 2;
/* The mean and the median of |a − b|, for independent Gaussians of unit variance. */
static const double MEAN_GAP = 1.128, MEDIAN_GAP = 0.954;

/* Enough that no single row can pull a fit far. */
static size_t local_rows(const struct tvseg_design *design)
{
    return 28 + 4 * design->regressors;
}

struct filter {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    const struct tvseg_partition *grid;
    size_t company;
    struct tvseg_cleaned cleaned;
};

/* One run of the grid, and REACH rows on each side of it. */
struct patch {
    const struct filter *filter;
    struct tvseg_design design; /* of those rows; its y is `y` */
    size_t first;               /* the first one's number in the series */
    size_t start, end;          /* the run, among them */
    double *y;                  /* NaN at the spikes */
    double *means;              /* of the fit */
    double *variances;          /* the run's */
    bool *settled;              /* for each response: its last fit showed no spike */
    double *residuals, *gaps;   /* of one response, where it is present; their differences */
    size_t *rows, count;        /* and the rows that those are */
};

static double local_deviation(const struct patch *patch)
{
    size_t gaps = patch->count - 1;
    double sum = 0;
    for (size_t i = 0; i < gaps; i++)
        sum += patch->gaps[i] = fabs(patch->residuals[i + 1] - patch->residuals[i]);
    if (patch->filter->family->heavy_tailed)
        return gsl_stats_median(patch->gaps, 1, gaps) / MEDIAN_GAP;
    return sum / (double)gaps / MEAN_GAP;
}

/* Whether residual i is over `far` from the median around it, and alone in that. */
static bool is_spike(const struct patch *patch, size_t i, double far)
{
    size_t first = i < REACH ? 0 : i + REACH < patch->count ? i - REACH : patch->count - WINDOW;
    const double *around = patch->residuals + first, value = patch->residuals[i];
    size_t distant = 0, as_far = 0;
    for (size_t k = 0; k < WINDOW; k++)
        distant += fabs(around[k] - value) > far;
    if (distant <= REACH)
        return false;
    double window[WINDOW];
    double median = gsl_stats_median(memcpy(window, around, sizeof window), 1, WINDOW);
    for (size_t k = 0; k < WINDOW; k++)
        as_far += ALONE * fabs(around[k] - median) >= fabs(value - median);
    return fabs(value - median) > far && as_far < patch->filter->company;
}

/* Whether a response moves to a new level at this row.  With its own past as regressors, the jump
 * leaves one large residual, which must stay: without it the series passes for a random walk. */
static bool is_jump(const struct tvseg_design *whole, size_t row, size_t response)
{
    if (whole->x_stride == 0 || row < JUMP_REACH || row + JUMP_REACH > whole->rows)
        return false;
    size_t p = whole->responses;
    const double *after = tvseg_design_y(whole, row) + response, *before = after - JUMP_REACH * p;
    double step = gsl_stats_mean(after, p, JUMP_REACH) - gsl_stats_mean(before, p, JUMP_REACH);
    double variance = gsl_stats_pvariance(before, p, JUMP_REACH, after, p, JUMP_REACH);
    return fabs(step) > JUMP * sqrt(variance);
}

/* Returns the mean of what the fit expects. */
static double gather_residuals(struct patch *patch, size_t response)
{
    size_t p = patch->design.responses, count = 0;
    double expected = 0;
    for (size_t row = 0, at = response; row < patch->design.rows; row++, at += p) {
        patch->rows[count] = row;
        patch->residuals[count] = patch->y[at] - patch->means[at];
        count += isnan(patch->y[at]) ? 0 : 1;
        expected += patch->means[at];
    }
    patch->count = count;
    return expected / (double)patch->design.rows;
}

/* Returns whether there were any. */
static bool remove_spikes(struct patch *patch, size_t response)
{
    bool counts = patch->filter->family->response == TVSEG_RESPONSE_COUNT, found = false;
    double expected = gather_residuals(patch, response);
    if (patch->count < 2)
        return false;
    double deviation = local_deviation(patch);
    patch->variances[response] = deviation * deviation / (counts ? expected + 1 : 1);
    double far = FAR * (deviation + sqrt(tvseg_variance_floor(&patch->design, response)));
    const double *residuals = patch->residuals;
    for (size_t i = 0, last = patch->count - 1; i <= last && patch->count >= WINDOW; i++) {
        if (fabs(residuals[i] - residuals[i - (i > 0)]) <= far &&
            fabs(residuals[i] - residuals[i + (i < last)]) <= far)
            continue;
        size_t at = patch->rows[i] * patch->design.responses + response;
        if (is_spike(patch, i, counts ? fmax(far, FAR * sqrt(patch->means[at] + 1)) : far) &&
            !is_jump(patch->filter->design, patch->first + patch->rows[i], response)) {
            patch->y[at] = NAN;
            found = true;
        }
    }
    return found;
}

/* Returns whether there were spikes. */
static bool fit_without_spikes(struct patch *patch, const struct tvseg_fits *fit,
                               struct tvseg_block *block)
{
    memset(patch->settled, 0, patch->design.responses * sizeof *patch->settled);
    for (size_t fits = 0;; fits++) {
        bool found = false;
        tvseg_block_cover(fit->family, block, patch->start, patch->end);
        fit->family->estimate(block, fit->theta);
        tvseg_fits_expect(fit, 0, 0, patch->design.rows, patch->means);
        for (size_t j = 0; j < patch->design.responses && fits < MOST_FITS; j++) {
            patch->settled[j] = patch->settled[j] || !remove_spikes(patch, j);
            found |= !patch->settled[j];
        }
        if (!found)
            return fits > 0;
    }
}

/* The median of the residuals nearest to a spike. */
static double offset_at(const struct patch *patch, size_t row, size_t response)
{
    size_t p = patch->design.responses, count = 0;
    double window[WINDOW];
    for (size_t t = row < REACH ? 0 : row - REACH; t <= row + REACH && t < patch->design.rows; t++)
        if (!isnan(patch->y[t * p + response]))
            window[count++] = patch->y[t * p + response] - patch->means[t * p + response];
    return gsl_stats_median(window, 1, count);
}

static void fill_in(const struct patch *patch, double *cleaned)
{
    size_t p = patch->design.responses;
    bool counts = patch->filter->family->response == TVSEG_RESPONSE_COUNT;
    for (size_t at = patch->start * p; at < patch->end * p; at++)
        if (isnan(patch->y[at]) && !isnan(cleaned[at])) {
            double value = patch->means[at] + offset_at(patch, at / p, at % p);
            cleaned[at] = counts ? fmax(round(value), 0) : value;
        }
}

static void filter_run(struct patch *patch, size_t run, const struct tvseg_fits *fit,
                       struct tvseg_block *block)
{
    const struct filter *filter = patch->filter;
    const struct tvseg_design *whole = filter->design;
    size_t start = tvseg_partition_start(filter->grid, run), end = filter->grid->ends[run];
    size_t first = start > 0 ? start - REACH : 0, p = whole->responses;
    patch->design = tvseg_design_rows(whole, first, end < whole->rows ? end + REACH : end);
    patch->design.y = memcpy(patch->y, patch->design.y, patch->design.rows * p * sizeof(double));
    patch->variances = filter->cleaned.variances + run * p;
    patch->first = first;
    patch->start = start - first;
    patch->end = end - first;
    memcpy(filter->cleaned.y + start * p, whole->y + start * p, (end - start) * p * sizeof(double));
    if (fit_without_spikes(patch, fit, block))
        fill_in(patch, filter->cleaned.y + first * p);
}

static void filter_runs(void *context, size_t first, size_t last)
{
    const struct filter *filter = context;
    const struct tvseg_design *whole = filter->design;
    size_t rows = 2 * (local_rows(whole) + REACH), values = rows * whole->responses;
    struct tvseg_pool pool = {0};
    struct patch patch = {.filter = filter,
                          .design = *whole,
                          .y = tvseg_pool_doubles(&pool, values),
                          .means = tvseg_pool_doubles(&pool, values),
                          .settled = tvseg_pool_alloc(&pool, whole->responses, sizeof(bool)),
                          .residuals = tvseg_pool_doubles(&pool, rows),
                          .gaps = tvseg_pool_doubles(&pool, rows),
                          .rows = tvseg_pool_alloc(&pool, rows, sizeof(size_t))};
    const struct tvseg_family *family =
        filter->family->response == TVSEG_RESPONSE_REAL ? &tvseg_lsq : filter->family;
    size_t d = family->dimension(whole);
    struct tvseg_fits fit = {family, &patch.design, d, tvseg_pool_doubles(&pool, d), 0};
    struct tvseg_block block = tvseg_block_create(family, &patch.design);
    for (size_t run = first; run < last; run++)
        filter_run(&patch, run, &fit, &block);
    tvseg_block_free(&block);
    tvseg_pool_free(&pool);
}

static double kurtosis_removed(const struct tvseg_design *design, const double *cleaned)
{
    size_t values = design->rows * design->responses, spikes = 0;
    for (size_t i = 0; i < values; i++)
        spikes += islessgreater(cleaned[i], design->y[i]) ? 1 : 0;
    double surplus = (double)spikes - sqrt((double)spikes) - GAUSSIAN_SPIKES * (double)values;
    return fmax(surplus, 0) / (double)values * FAR * FAR * FAR * FAR;
}

struct tvseg_cleaned tvseg_without_spikes(const struct tvseg_family *family,
                                          const struct tvseg_design *design, size_t company)
{
    struct tvseg_partition grid = tvseg_partition_grid(design->rows, local_rows(design));
    struct tvseg_cleaned cleaned = {
        tvseg_resize(NULL, design->rows * design->responses, sizeof(double)),
        tvseg_alloc(grid.count * design->responses, sizeof(double)), grid.count, 0};
    tvseg_visit_segments(&grid, filter_runs,
                         &(struct filter){family, design, &grid, company, cleaned});
    cleaned.kurtosis = kurtosis_removed(design, cleaned.y);
    free(grid.ends);
    return cleaned;
}
