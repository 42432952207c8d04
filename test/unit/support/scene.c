#include "scene.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "random.h"
#include "select/auto.h"

enum { MARGIN = 5 };

static double draw_noise(enum scene_noise noise)
{
    switch (noise) {
    case SCENE_STUDENT:
        return gsl_ran_tdist(random_source(), 4);
    case SCENE_SKEWED:
        return gsl_ran_exponential(random_source(), 1);
    case SCENE_SPIKY:
        return random_normal() + (random_below(50) == 0 ? 20 : 0);
    default:
        return random_normal();
    }
}

static size_t segment_rows(const struct scene *scene)
{
    return scene->every ? scene->every : (scene->rows + 1) / 2;
}

static struct tvseg_partition true_changes(const struct scene *scene)
{
    bool turns = scene->step != 0 || scene->kink != 0 || scene->spread != 0 || scene->flip;
    size_t every = segment_rows(scene);
    struct tvseg_partition truth = {tvseg_alloc(scene->rows, sizeof(size_t)), 0};
    for (size_t end = 1; end <= scene->rows; end++)
        if (end == scene->rows || (turns && end % every == 0) ||
            (scene->leap != 0 && end == scene->rows / 5))
            truth.ends[truth.count++] = end;
    return truth;
}

/* Moves each column's noise on by a row. */
static void advance(const struct scene *scene, size_t row, size_t columns, double *noise)
{
    bool second = row / segment_rows(scene) % 2;
    double shared = scene->flip && second ? -scene->correlation : scene->correlation, first = 0;
    for (size_t i = 0; i < columns; i++) {
        double u = draw_noise(scene->noise);
        if (i == 0)
            first = u;
        else
            u = shared * first + sqrt(1 - shared * shared) * u;
        if (scene->spread != 0 && second && (!scene->changed || i < scene->changed))
            u *= scene->spread;
        if (row == 0 && scene->serial < 1)
            u /= sqrt(1 - scene->serial * scene->serial);
        noise[i] = scene->serial * noise[i] + u;
    }
}

static double reading(const struct scene *scene, size_t row, size_t column, double noise)
{
    size_t every = segment_rows(scene), whole_turns = row / every / 2;
    double y = noise + scene->rise * (double)row / (double)scene->rows;
    if (!scene->changed || column < scene->changed) {
        y += scene->kink * (double)whole_turns;
        if (row / every % 2)
            y += scene->step + scene->kink * (double)(row % every) / (double)every;
    }
    if (row >= scene->rows / 5)
        y += scene->leap;
    if (scene->missing > 0 && random_uniform() < scene->missing)
        return NAN;
    return scene->resolution > 0 ? scene->resolution * round(y / scene->resolution) : y;
}

struct scene_series scene_draw(const struct scene *scene)
{
    static const double intercept = 1;
    size_t columns = scene->columns ? scene->columns : 1;
    double *y = tvseg_alloc((scene->rows + 2) * columns, sizeof *y);
    double *floors = y + scene->rows * columns, *noise = floors + columns;
    for (size_t i = 0; i < columns; i++)
        floors[i] = scene->resolution * scene->resolution / 12;
    for (size_t row = 0; row < scene->rows; row++) {
        advance(scene, row, columns, noise);
        for (size_t i = 0; i < columns; i++)
            y[row * columns + i] = reading(scene, row, i, noise[i]);
    }
    return (struct scene_series){.design = {.rows = scene->rows,
                                            .responses = columns,
                                            .regressors = 1,
                                            .intercept = true,
                                            .y = y,
                                            .x = &intercept,
                                            .variance_floor = floors},
                                 .y = y,
                                 .truth = true_changes(scene)};
}

void scene_series_free(struct scene_series *series)
{
    free(series->y);
    free(series->truth.ends);
}

struct tvseg_partition scene_detect(const struct tvseg_design *design, size_t min_length)
{
    struct tvseg_auto_request request = {.min_length = min_length};
    struct tvseg_partition found;
    struct tvseg_form form;
    tvseg_select_auto(design, &request, &found, &form, NULL);
    return found;
}

/* True changes with a found one of their own within `margin` rows. */
static size_t hits(const struct tvseg_partition *truth, const struct tvseg_partition *found,
                   size_t margin)
{
    size_t count = 0;
    for (size_t t = 0, f = 0; t + 1 < truth->count && f + 1 < found->count;) {
        bool early = found->ends[f] + margin < truth->ends[t];
        bool late = found->ends[f] > truth->ends[t] + margin;
        count += !early && !late;
        t += !early;
        f += !late;
    }
    return count;
}

struct scene_outcome scene_try(const struct scene *scene, size_t series)
{
    struct scene_outcome sums = {0};
    for (size_t i = 0; i < series; i++) {
        struct scene_series drawn = scene_draw(scene);
        struct tvseg_partition found = scene_detect(&drawn.design, 0);
        size_t both = drawn.truth.count + found.count - 2;
        sums.right += 2 * hits(&drawn.truth, &found, segment_rows(scene) / 5) == both;
        sums.f1 += both ? 2 * (double)hits(&drawn.truth, &found, MARGIN) / (double)both : 1;
        free(found.ends);
        scene_series_free(&drawn);
    }
    return (struct scene_outcome){sums.right / (double)series, sums.f1 / (double)series};
}
