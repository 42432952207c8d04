#include "markov/discriminant.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/size.h"
#include "markov/descriptor.h"
#include "numeric/dense.h"

enum {
    WIDEST = 512,
    WIDTHS = 5,        /* their sum is as good as the best of them, so none has to be chosen */
    MOST_STATES = 100, /* more would not be told apart on so few axes */
    MOST_AXES = 24,
    SPREAD_AXES = 6,         /* beyond Fisher's */
    AMPLE_DESCRIPTORS = 160, /* past this, an octave gives only the size of its steps */
    MOST_DESCRIPTORS = 400,  /* learning takes their cube in time */
    MOST_SAMPLES = 6000,     /* of windows, shared equally among the states */
};

/* Swings are alike below this share of a channel's mean absolute deviation. */
static const double QUIET = 0.002;

/* The pooled correlations are shrunk at least this far toward 0, since many descriptors nearly
 * repeat each other. */
static const double LEAST_SHRINKAGE = 0.02;

/* A difference of means counts this many times one of spreads, so that Fisher's axes come first. */
static const double MEANS_FIRST = 100;

/* A state's covariance is so much its own, and for the rest the pooled one. */
static const double OWN_SHARE = 0.5;

/* A descriptor that never varies within a state keeps this share of its overall variance. */
static const double LEAST_VARIANCE = 1e-6;

static bool can_have_windows(const struct tvseg_markov *model)
{
    const struct tvseg_schema *schema = &model->schema;
    const struct tvseg_distribution *distribution = schema->family->distribution;
    return (distribution->additive || distribution->circular) &&
           schema->variable_count == schema->responses && model->state_count > 1 &&
           model->state_count <= MOST_STATES;
}

static double mean_length(const struct tvseg_visit *visits, size_t count)
{
    size_t rows = 0;
    for (size_t i = 0; i < count; i++)
        rows += visits[i].end - visits[i].start;
    return (double)rows / (double)count;
}

/* The mean of a channel's values less `centre`, or of their sizes. */
static double mean_about(const struct tvseg_schema *schema, const struct tvseg_channel *channel,
                         const struct tvseg_visit *visits, size_t count, double centre, bool sizes)
{
    double sum = 0, present = 0;
    for (const struct tvseg_visit *visit = visits; visit < visits + count; visit++) {
        for (size_t t = visit->start; t < visit->end; t++) {
            double deviation = tvseg_channel_value(schema, channel, &visit->history, t) - centre;
            if (isnan(deviation) || !tvseg_visit_weighs(visit, t))
                continue;
            sum += sizes ? fabs(deviation) : deviation;
            present++;
        }
    }
    return present > 0 ? sum / present : 0;
}

static void plan_window(struct tvseg_markov *model, size_t width, size_t swings)
{
    struct tvseg_window_law law = {.width = width, .swings = swings};
    law.descriptors = tvseg_descriptor_count(model, &law);
    law.axes =
        tvseg_fewer(law.descriptors, tvseg_fewer(model->state_count - 1 + SPREAD_AXES, MOST_AXES));
    if (law.descriptors <= MOST_DESCRIPTORS)
        tvseg_markov_add_window(model, law);
}

void tvseg_discriminant_plan(struct tvseg_markov *model, const struct tvseg_visit *visits,
                             size_t count)
{
    if (!can_have_windows(model))
        return;
    tvseg_descriptor_add_channels(model);
    for (size_t c = 0; c < model->channel_count; c++) {
        struct tvseg_channel *channel = &model->channels[c];
        double mean = mean_about(&model->schema, channel, visits, count, 0, false);
        channel->quiet = QUIET * mean_about(&model->schema, channel, visits, count, mean, true);
    }
    /* At half a visit's length, half of the windows lie within one visit. */
    size_t widest = WIDEST;
    for (double visit = mean_length(visits, count); 2 * (double)widest > visit;)
        widest /= 2;
    for (size_t width = tvseg_more(widest >> (WIDTHS - 1), TVSEG_NARROWEST_WINDOW); width <= widest;
         width *= 2) {
        plan_window(model, width, 0);
        struct tvseg_window_law law = {.width = width, .swings = TVSEG_ALL_SWINGS};
        bool few = tvseg_descriptor_count(model, &law) > AMPLE_DESCRIPTORS;
        plan_window(model, width, few ? TVSEG_FEW_SWINGS : TVSEG_ALL_SWINGS);
    }
}

/* The windows of one width, as they are worked on. */
struct sample {
    const struct tvseg_markov *model;
    struct tvseg_window_law *law;
    size_t size;        /* descriptors */
    size_t count;       /* windows */
    size_t *first;      /* state k has windows first[k] … first[k + 1] − 1 */
    double independent; /* how many independent ones they are worth */
    double *z;          /* count × size */
    double *means;      /* states × size */
    double *scale;      /* size */
    double *lower;      /* Cholesky's factor of the pooled correlations */
    struct tvseg_pool pool;
};

struct learning {
    struct tvseg_markov *model;
    const struct tvseg_visit *visits;
    size_t count;
};

/* Appends the windows about evenly spaced rows of a state. */
static void sample_state(struct sample *sample, const struct learning *learning, size_t k,
                         size_t *capacity)
{
    const struct tvseg_visit *visits = learning->visits, *end = visits + learning->count;
    size_t width = sample->law->width, rows = 0, passed = 0;
    for (const struct tvseg_visit *visit = visits; visit < end; visit++)
        rows += visit->state == k ? visit->end - visit->start : 0;
    size_t spacing = tvseg_more(tvseg_window_stride(width),
                                tvseg_parts(rows, MOST_SAMPLES / sample->model->state_count));
    double *sums = tvseg_alloc(width + 1, sizeof *sums);
    for (const struct tvseg_visit *visit = visits; visit < end; visit++) {
        for (size_t t = visit->start; visit->state == k && t < visit->end; t++) {
            if (passed++ % spacing != 0 || visit->rows < width || !tvseg_visit_weighs(visit, t))
                continue;
            sample->z = tvseg_grow(sample->z, capacity, (sample->count + 1) * sample->size,
                                   sizeof *sample->z);
            sample->count += tvseg_describe(sample->model, sample->law, &visit->history,
                                            tvseg_window_start(width, t, visit->rows), sums,
                                            sample->z + sample->count * sample->size);
        }
    }
    sample->first[k + 1] = sample->count;
    /* Windows that overlap by half are about as good as independent ones. */
    sample->independent +=
        (double)(sample->count - sample->first[k]) * fmin(2 * (double)spacing / (double)width, 1);
    free(sums);
}

/* Centres a descriptor, and leaves its residuals about the states' means in units of their pooled
 * deviation.  One that is constant, or overflows, gets a scale of 0 and counts for nothing. */
static void standardise(struct sample *sample, size_t i)
{
    size_t size = sample->size, states = sample->model->state_count;
    double *z = sample->z + i, *means = sample->means + i;
    double centre = 0, known = 0, within = 0, overall = 0;
    for (size_t n = 0; n < sample->count; n++)
        if (isfinite(z[n * size]))
            centre += (z[n * size] - centre) / ++known;
    for (size_t k = 0; k < states; k++) {
        size_t first = sample->first[k], end = sample->first[k + 1];
        for (size_t n = first; n < end; n++) {
            z[n * size] = isfinite(z[n * size]) ? z[n * size] - centre : 0;
            means[k * size] += z[n * size] / (double)(end - first);
            overall += z[n * size] * z[n * size];
        }
        for (size_t n = first; n < end; n++) {
            z[n * size] -= means[k * size];
            within += z[n * size] * z[n * size];
        }
    }
    double scale = sqrt((within + LEAST_VARIANCE * overall) / (double)sample->count);
    bool varies = isnormal(scale);
    for (size_t n = 0; n < sample->count; n++)
        z[n * size] = varies ? z[n * size] / scale : 0;
    for (size_t k = 0; k < states; k++)
        means[k * size] = varies ? means[k * size] / scale : 0;
    sample->law->centre[i] = varies ? centre : 0;
    sample->scale[i] = varies ? scale : 0;
}

/* products ← the mean of z zᵀ over `count` rows z of `size`. */
static void mean_products(size_t count, size_t size, const double *z, double *products)
{
    tvseg_multiply(TVSEG_AT_B, size, size, count, z, z, products);
    tvseg_scale(size * size, count > 0 ? 1 / (double)count : 0, products);
}

/* Replaces each of `count` rows z by L⁻¹z. */
static void whiten_rows(struct sample *sample, size_t count, double *z)
{
    double *columns = tvseg_alloc(count, sample->size * sizeof *columns);
    tvseg_transpose(count, sample->size, z, columns);
    tvseg_lower_solve(sample->size, sample->lower, count, columns);
    tvseg_transpose(sample->size, count, columns, z);
    free(columns);
}

/* The fewer the windows for their descriptors, the more their correlations are chance. */
static void whiten(struct sample *sample)
{
    size_t size = sample->size, states = sample->model->state_count;
    double shrinkage = fmax((double)size / ((double)size + sample->independent), LEAST_SHRINKAGE);
    mean_products(sample->count, size, sample->z, sample->lower);
    tvseg_scale(size * size, 1 - shrinkage, sample->lower);
    for (size_t i = 0; i < size; i++)
        sample->lower[i * size + i] = 1;
    if (!tvseg_cholesky(size, sample->lower))
        tvseg_identity(size, sample->lower);
    whiten_rows(sample, sample->count, sample->z);
    whiten_rows(sample, states, sample->means);
}

/* The leading eigenvectors of Σ_k {MEANS_FIRST m_k m_kᵀ + (C_k − C)²}, one to a row. */
static const double *find_axes(struct sample *sample)
{
    size_t size = sample->size, states = sample->model->state_count, area = size * size;
    double *contrast = tvseg_pool_doubles(&sample->pool, area);
    double *pooled = tvseg_pool_doubles(&sample->pool, area);
    double *own = tvseg_pool_doubles(&sample->pool, area);
    mean_products(sample->count, size, sample->z, pooled);
    tvseg_multiply_add(TVSEG_AT_B, size, size, states, MEANS_FIRST, sample->means, sample->means,
                       contrast);
    for (size_t k = 0; k < states; k++) {
        size_t first = sample->first[k];
        mean_products(sample->first[k + 1] - first, size, sample->z + first * size, own);
        tvseg_add_scaled(area, -1, pooled, own);
        tvseg_multiply_add(TVSEG_AT_B, size, size, size, 1, own, own, contrast);
    }
    if (!tvseg_symmetric_eigen(size, contrast, own))
        tvseg_identity(size, contrast);
    return contrast + (size - sample->law->axes) * size;
}

static void place_state(struct sample *sample, const double *axes, size_t k)
{
    struct tvseg_window_law *law = sample->law;
    size_t rank = law->axes, first = sample->first[k], count = sample->first[k + 1] - first;
    double *places = tvseg_alloc(count, rank * sizeof *places);
    double *spread = law->spreads + k * rank * rank;
    double own = count > 0 ? OWN_SHARE : 0;
    tvseg_multiply(TVSEG_A_BT, 1, rank, sample->size, sample->means + k * sample->size, axes,
                   law->means + k * rank);
    tvseg_multiply(TVSEG_A_BT, count, rank, sample->size, sample->z + first * sample->size, axes,
                   places);
    mean_products(count, rank, places, spread);
    tvseg_scale(rank * rank, own, spread);
    for (size_t a = 0; a < rank; a++)
        spread[a * rank + a] += 1 - own;
    tvseg_spread_from_covariance(rank, spread);
    free(places);
}

/* An axis v in whitened units is L⁻ᵀv, over the scales, in the descriptors' own. */
static void set_loadings(struct sample *sample, const double *axes)
{
    size_t size = sample->size;
    for (size_t a = 0; a < sample->law->axes; a++) {
        double *loadings =
            memcpy(sample->law->loadings + a * size, axes + a * size, size * sizeof *loadings);
        tvseg_upper_solve(size, sample->lower, 1, loadings);
        for (size_t i = 0; i < size; i++)
            loadings[i] = sample->scale[i] > 0 ? loadings[i] / sample->scale[i] : 0;
    }
}

static void learn_width(void *context, size_t w, size_t worker)
{
    (void)worker;
    const struct learning *learning = context;
    struct tvseg_window_law *law = &learning->model->windows[w];
    size_t states = learning->model->state_count, size = law->descriptors, capacity = size;
    struct sample sample = {.model = learning->model, .law = law, .size = size};
    sample.first = tvseg_pool_alloc(&sample.pool, states + 1, sizeof *sample.first);
    sample.means = tvseg_pool_doubles(&sample.pool, states * size);
    sample.scale = tvseg_pool_doubles(&sample.pool, size);
    sample.lower = tvseg_pool_doubles(&sample.pool, size * size);
    sample.z = tvseg_alloc(capacity, sizeof *sample.z);
    for (size_t k = 0; k < states; k++)
        sample_state(&sample, learning, k, &capacity);
    for (size_t i = 0; i < size; i++)
        standardise(&sample, i);
    whiten(&sample);
    const double *axes = find_axes(&sample);
    for (size_t k = 0; k < states; k++)
        place_state(&sample, axes, k);
    set_loadings(&sample, axes);
    free(sample.z);
    tvseg_pool_free(&sample.pool);
}

void tvseg_discriminant_learn(struct tvseg_markov *model, const struct tvseg_visit *visits,
                              size_t count)
{
    struct learning learning = {model, visits, count};
    tvseg_parallel_for(model->window_count, learn_width, &learning);
}
