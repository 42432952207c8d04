#include "series.h"

#include <math.h>
#include <string.h>

#include "random.h"

enum { CLASSES = 3, SPIKE_HEIGHT = 30 };

/* One response's state as the rows go by. */
struct course {
    double level, spread, slope;
};

static void advance(const struct series_recipe *recipe, size_t row, struct course *course)
{
    if (recipe->shape == SERIES_STEPS && row % recipe->period == 0)
        *course = (struct course){random_normal(), exp(random_normal() / 2), random_normal()};
    else if (recipe->shape == SERIES_WALK)
        course->level += random_normal() / sqrt((double)recipe->period);
    else if (recipe->shape == SERIES_RAMP)
        course->level += 1 / (double)recipe->period;
    else if (recipe->shape == SERIES_SQUARE)
        course->level = row / recipe->period % 2 ? 1 : -1;
}

/* One response through the family's link.  Its predictors follow the mean in different ways. */
static void draw_linked(const struct tvseg_family *family, const struct tvseg_design *design,
                        double mean, double *y)
{
    double bounded = 3 * tanh(mean / 3), eta[CLASSES] = {bounded, 1 - fabs(bounded), -bounded};
    struct tvseg_row_law law = {.responses = tvseg_distribution_width(family->distribution),
                                .outputs = design->classes,
                                .predictor = eta,
                                .exposure = 1};
    family->distribution->draw(&law, random_source(), y);
}

static double draw_additive(const struct series_recipe *recipe, double mean, double spread)
{
    double value = mean + recipe->noise * spread * random_normal();
    if (recipe->spikes > 0 && random_uniform() < recipe->spikes)
        value += SPIKE_HEIGHT * random_normal();
    return recipe->rounded ? round(value) : value;
}

/* Returns the scale. */
static double standardise(size_t rows, size_t stride, double *y)
{
    double sum = 0, squares = 0;
    for (size_t row = 0; row < rows; row++)
        sum += y[row * stride];
    for (size_t row = 0; row < rows; row++) {
        y[row * stride] -= sum / (double)rows;
        squares += y[row * stride] * y[row * stride];
    }
    double scale = squares > 0 ? sqrt(squares / (double)rows) : 1;
    for (size_t row = 0; row < rows; row++)
        y[row * stride] /= scale;
    return scale;
}

static void knock_out(const struct tvseg_family *family, double share, size_t rows, size_t p,
                      double *y)
{
    for (size_t i = 0; share > 0 && i < rows * p; i++) {
        bool follows = i % (family->spread == TVSEG_SPREAD_FULL
                                ? p
                                : tvseg_distribution_width(family->distribution)) >
                       0;
        if (follows ? isnan(y[i - 1]) : random_uniform() < share)
            y[i] = NAN;
    }
}

static void draw_regressors(struct tvseg_pool *pool, const struct series_recipe *recipe,
                            struct tvseg_design *design)
{
    size_t n = recipe->regressors, count = n > 1 ? recipe->rows * n : n;
    double *x = tvseg_pool_doubles(pool, count);
    for (size_t i = 0; i < count; i++)
        x[i] = i % n == 0 ? 1 : random_normal();
    design->x = x;
    design->x_stride = n > 1 ? n : 0;
    if (!recipe->weighted)
        return;
    double *weight = tvseg_pool_doubles(pool, recipe->rows);
    for (size_t row = 0; row < recipe->rows; row++)
        weight[row] = exp(random_normal());
    design->weight = weight;
}

struct tvseg_design series_draw(struct tvseg_pool *pool, const struct tvseg_family *family,
                                const struct series_recipe *recipe)
{
    bool classes = family->distribution->load == TVSEG_LOAD_CLASSES;
    size_t width = tvseg_distribution_width(family->distribution);
    size_t rows = recipe->rows, p = classes ? 1 : width * recipe->responses, n = recipe->regressors;
    double *y = tvseg_pool_doubles(pool, rows * p);
    double *floors = tvseg_pool_doubles(pool, p), *noises = tvseg_pool_doubles(pool, p);
    struct tvseg_design design = {.rows = rows,
                                  .responses = p,
                                  .regressors = n,
                                  .classes = classes ? CLASSES : 0,
                                  .intercept = n > 0,
                                  .y = y,
                                  .variance_floor = floors,
                                  .noise_scale = family->heavy_tailed ? noises : NULL};
    draw_regressors(pool, recipe, &design);
    for (size_t j = 0; j < p; j += width) {
        struct course course = {0, 1, 1};
        for (size_t row = 0; row < rows; row++) {
            advance(recipe, row, &course);
            double effect =
                n > 1 ? course.slope * tvseg_design_x(&design, row)[1 + j % (n - 1)] : 0;
            if (family->distribution->additive)
                y[row * p + j] = draw_additive(recipe, course.level + effect, course.spread);
            else
                draw_linked(family, &design, course.level + effect, y + row * p + j);
        }
        double scale = family->distribution->additive ? standardise(rows, p, y + j) : 1;
        floors[j] = floors[j + width - 1] = recipe->rounded ? 1 / (12 * scale * scale) : 0;
        noises[j] = recipe->noise / scale;
    }
    knock_out(family, recipe->missing, rows, p, y);
    return design;
}

struct series_recipe series_random_recipe(size_t most_rows)
{
    enum { LEAST_ROWS = 20 };
    struct series_recipe recipe = {.rows = LEAST_ROWS + random_below(most_rows - LEAST_ROWS)};
    recipe.responses = 1 + random_below(3);
    recipe.regressors = random_below(2) ? 1 : 1 + random_below(3);
    recipe.shape = (enum series_shape)random_below(SERIES_SHAPES);
    recipe.period = 2 + random_below(recipe.rows / 2);
    recipe.noise = pow(10, -2 * random_uniform());
    recipe.missing = random_below(3) ? 0 : 0.2;
    recipe.spikes = random_below(4) ? 0 : 0.02;
    recipe.weighted = random_below(4) == 0;
    recipe.rounded = random_below(4) == 0;
    return recipe;
}

static const double *reversed(struct tvseg_pool *pool, const double *values, size_t rows,
                              size_t width)
{
    if (!values || width == 0)
        return values;
    double *copy = tvseg_pool_doubles(pool, rows * width);
    for (size_t row = 0; row < rows; row++)
        memcpy(copy + row * width, values + (rows - 1 - row) * width, width * sizeof *copy);
    return copy;
}

struct tvseg_design series_reverse(struct tvseg_pool *pool, const struct tvseg_design *design)
{
    struct tvseg_design mirror = *design;
    mirror.y = reversed(pool, design->y, design->rows, design->responses);
    mirror.x = reversed(pool, design->x, design->rows, design->x_stride);
    mirror.weight = reversed(pool, design->weight, design->rows, 1);
    return mirror;
}
