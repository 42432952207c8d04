#include "markov/serialise_windows.h"

#include <stdlib.h>

#include "markov/descriptor.h"

static const struct tvseg_range ANY = {-INFINITY, INFINITY};
static const struct tvseg_range SIZE = {0, INFINITY};
static const struct tvseg_range DEVIATION = {1e-300, INFINITY};
static const struct tvseg_range ROW_WEIGHT = {0, 1};
static const struct tvseg_range WINDOW_WEIGHT = {0, 1};
static const struct tvseg_range WINDOWS = {0, TVSEG_MARKOV_MOST_WINDOWS};
static const struct tvseg_range SWINGS = {0, TVSEG_ALL_SWINGS};
static const struct tvseg_range WIDTH = {TVSEG_NARROWEST_WINDOW, 1 << 16};

/* The walk over one width's parameters. */
struct walk {
    struct tvseg_model_file *file;
    const struct tvseg_markov *model;
    const struct tvseg_window_law *law;
    const char **axes; /* their names */
};

static struct tvseg_key key_of(const char *parameter)
{
    return (struct tvseg_key){.parameter = parameter};
}

static void pass_loadings(const struct walk *walk)
{
    const struct tvseg_window_law *law = walk->law;
    for (size_t i = 0; i < law->descriptors; i++) {
        char *name = tvseg_descriptor_name(walk->model, law, i);
        tvseg_model_file_number(walk->file, (struct tvseg_key){"centre", .of = name}, ANY,
                                &law->centre[i]);
        for (size_t a = 0; a < law->axes; a++)
            tvseg_model_file_number(walk->file,
                                    (struct tvseg_key){"loading", 0, name, walk->axes[a]}, ANY,
                                    &law->loadings[a * law->descriptors + i]);
        free(name);
    }
}

static void pass_place(const struct walk *walk, size_t k)
{
    size_t axes = walk->law->axes, number = walk->model->states[k].number;
    double *means = walk->law->means + k * axes, *spread = walk->law->spreads + k * axes * axes;
    for (size_t a = 0; a < axes; a++) {
        const char *axis = walk->axes[a];
        tvseg_model_file_number(walk->file, (struct tvseg_key){"axis_mean", number, axis, NULL},
                                ANY, &means[a]);
        tvseg_model_file_number(walk->file, (struct tvseg_key){"axis_sd", number, axis, NULL},
                                DEVIATION, &spread[a * axes + a]);
    }
    tvseg_model_file_correlations(walk->file, "axis_cor", number, walk->axes, axes, spread);
}

/* Passes the law's sizes and weight, and if it is being read adds it to the model. */
static void pass_sizes(struct tvseg_model_file *file, struct tvseg_markov *model, size_t w)
{
    struct tvseg_window_law law = model->windows[w];
    tvseg_model_file_count(file, key_of("window"), WIDTH, &law.width);
    tvseg_model_file_number(file, key_of("window_weight"), WINDOW_WEIGHT, &law.weight);
    tvseg_model_file_count(file, key_of("swings"), SWINGS, &law.swings);
    if (law.swings > TVSEG_FEW_SWINGS && law.swings != TVSEG_ALL_SWINGS)
        tvseg_model_file_fail(file, "swings must be 0, %d or %d", TVSEG_FEW_SWINGS,
                              TVSEG_ALL_SWINGS);
    law.descriptors = tvseg_descriptor_count(model, &law);
    tvseg_model_file_count(file, key_of("axes"), (struct tvseg_range){1, (double)law.descriptors},
                           &law.axes);
    /* A short file must not claim much memory. */
    if (!file->out &&
        law.axes * (law.descriptors + model->state_count * law.axes / 2) > file->count)
        tvseg_model_file_fail(file, "it has too few rows for %zu axes", law.axes);
    if (!file->out && !file->failed)
        tvseg_markov_add_window(model, law);
}

static void pass_window(struct tvseg_model_file *file, struct tvseg_markov *model, size_t w)
{
    pass_sizes(file, model, w);
    if (file->failed)
        return;
    struct tvseg_pool pool = {0};
    struct walk walk = {file, model, &model->windows[w],
                        tvseg_pool_alloc(&pool, model->windows[w].axes, sizeof *walk.axes)};
    for (size_t a = 0; a < walk.law->axes; a++)
        walk.axes[a] = tvseg_pool_adopt(&pool, tvseg_string("axis%zu", a + 1));
    pass_loadings(&walk);
    for (size_t k = 0; k < model->state_count; k++)
        pass_place(&walk, k);
    tvseg_pool_free(&pool);
}

void tvseg_markov_pass_windows(struct tvseg_model_file *file, struct tvseg_markov *model)
{
    size_t count = model->window_count;
    tvseg_model_file_number(file, key_of("row_weight"), ROW_WEIGHT, &model->row_weight);
    tvseg_model_file_number(file, key_of("row_limit"), ANY, &model->limits[TVSEG_FROM_ROWS]);
    tvseg_model_file_count(file, key_of("windows"), WINDOWS, &count);
    if (count == 0)
        return;
    tvseg_model_file_number(file, key_of("level_limit"), SIZE, &model->limits[TVSEG_FROM_LEVELS]);
    tvseg_model_file_number(file, key_of("swing_limit"), SIZE, &model->limits[TVSEG_FROM_SWINGS]);
    if (!file->out)
        tvseg_descriptor_add_channels(model);
    for (size_t c = 0; c < model->channel_count; c++) {
        const char *name = tvseg_channel_name(&model->schema, &model->channels[c]);
        tvseg_model_file_number(file, (struct tvseg_key){"quiet", .of = name}, SIZE,
                                &model->channels[c].quiet);
    }
    for (size_t w = 0; w < count && !file->failed; w++)
        pass_window(file, model, w);
}
