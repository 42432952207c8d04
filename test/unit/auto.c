/* The default on simulated series.  test/bench/alarms.c and power.c measure the same rates on many
 * more; the bounds here leave room for the chance in so few. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "select/auto.h"
#include "support/check.h"
#include "support/random.h"
#include "support/scene.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void check_share(const struct scene *scene, double share, double least)
{
    if (!CHECK(share >= least))
        printf("# %s, %zu rows: %.3f\n", scene->name, scene->rows, share);
}

static void false_alarms_are_rare(void)
{
    static const struct scene scenes[] = {
        {"white", .noise = SCENE_NORMAL},
        {"AR(1) 0.5", .serial = 0.5},
        {"AR(1) 0.9", .serial = 0.9},
        {"t4", .noise = SCENE_STUDENT},
        {"line", .rise = 3},
        {"rounded", .resolution = 2},
    };
    for (size_t i = 0; i < COUNT(scenes); i++) {
        struct scene scene = scenes[i];
        scene.rows = 100;
        check_share(&scene, scene_try(&scene, 400).right, 0.95);
        scene.rows = 10000;
        check_share(&scene, scene_try(&scene, 20).right, 0.95);
    }
}

static void faint_changes_are_found_once_even_beside_a_large_one(void)
{
    static const struct scene scenes[] = {
        {"step", 10000, .step = 0.2},
        {"spread", 400, .spread = 2},
        {"correlation", 400, 2, .correlation = 0.8, .flip = true},
        {"2 of 50", 400, 50, .changed = 2, .step = 1.5},
    };
    for (size_t i = 0; i < 2 * COUNT(scenes); i++) {
        struct scene scene = scenes[i / 2];
        scene.leap = i % 2 ? 1000 : 0;
        check_share(&scene, scene_try(&scene, 40).right, 0.875);
    }
}

static void dense_changes_are_not_taken_for_noise(void)
{
    static const struct scene scenes[] = {
        {"every 20", 2000, .every = 20, .step = 3},
        {"every 6", 600, .every = 6, .step = 6},
        {"in serial noise", 2000, .every = 100, .step = 4, .serial = 0.5},
        {"in a long series", 50000, .every = 20, .step = 3},
    };
    for (size_t i = 0; i < COUNT(scenes); i++)
        check_share(&scenes[i], scene_try(&scenes[i], 3).f1, 0.95);
    struct scene teeth = {"every 10, in a short series", 150, .every = 10, .step = 3};
    check_share(&teeth, scene_try(&teeth, 200).f1, 0.75);
}

static void shocks_in_serial_noise_are_no_steps(void)
{
    struct scene scene = {"AR(1) 0.9, t4", 3000, .serial = 0.9, .noise = SCENE_STUDENT};
    check_share(&scene, scene_try(&scene, 30).right, 0.8);
}

static struct tvseg_form form_of(struct scene scene)
{
    struct scene_series series = scene_draw(&scene);
    struct tvseg_partition found;
    struct tvseg_form form;
    tvseg_select_auto(&series.design, &(struct tvseg_auto_request){0}, &found, &form, NULL);
    free(found.ends);
    scene_series_free(&series);
    return form;
}

static void the_form_names_what_the_series_has(void)
{
    size_t plain = 0;
    for (size_t trial = 0; trial < 20; trial++) {
        struct tvseg_form form = form_of((struct scene){.rows = 1000, .columns = 2, .step = 3});
        plain += !form.trend && !form.spread && !form.correlation && !form.outline;
    }
    CHECK(plain >= 15);
    CHECK(form_of((struct scene){.rows = 1000, .rise = 3}).trend);
    CHECK(form_of((struct scene){.rows = 1000, .spread = 2}).spread);
    CHECK(form_of((struct scene){.rows = 1000, .serial = 0.5}).serial);
    CHECK(form_of((struct scene){.rows = 1000, .columns = 2, .correlation = 0.5}).correlation);
}

/* Frees `other`. */
static bool same(const struct tvseg_partition *one, struct tvseg_partition other)
{
    bool equal = one->count == other.count &&
                 memcmp(one->ends, other.ends, one->count * sizeof *one->ends) == 0;
    free(other.ends);
    return equal;
}

static struct scene random_scene(size_t columns)
{
    return (struct scene){.rows = 1 + random_below(700),
                          .columns = columns,
                          .noise = (enum scene_noise)random_below(4),
                          .serial = random_below(2) ? random_uniform() : 0,
                          .correlation = 0.7,
                          .flip = random_below(2),
                          .rise = random_below(2) ? 20 : 0,
                          .missing = random_below(2) ? 0.2 : 0,
                          .every = 5 + random_below(200),
                          .step = 5 * random_uniform(),
                          .spread = 1 + random_uniform()};
}

/* About one such series in 300 does get other changes. */
static void units_offsets_and_column_order_seldom_matter(void)
{
    size_t moved = 0;
    for (size_t trial = 0; trial < 60; trial++) {
        struct scene scene = random_scene(2);
        struct scene_series series = scene_draw(&scene);
        struct tvseg_partition found = scene_detect(&series.design, 0);
        for (double *y = series.y; y < series.y + 2 * scene.rows; y += 2) {
            double first = y[0];
            y[0] = 1e-9 * y[1];
            y[1] = 1e6 - 37 * first;
        }
        moved += !same(&found, scene_detect(&series.design, 0));
        free(found.ends);
        scene_series_free(&series);
    }
    CHECK(moved <= 2);
}

static void threads_change_nothing(void)
{
    struct scene scene = {.rows = 60000, .every = 50, .step = 2, .spread = 1.5, .missing = 0.01};
    struct scene_series series = scene_draw(&scene);
    struct tvseg_partition found = scene_detect(&series.design, 0);
    tvseg_threads_set(3);
    CHECK(found.count > 1000 && same(&found, scene_detect(&series.design, 0)));
    tvseg_threads_set(1);
    free(found.ends);
    scene_series_free(&series);
}

static void no_segment_is_shorter_than_asked(void)
{
    for (size_t trial = 0; trial < 300; trial++) {
        struct scene scene = random_scene(1 + trial % 2);
        struct scene_series series = scene_draw(&scene);
        size_t min_length = 1 + random_below(trial % 3 ? 10 : 100);
        struct tvseg_partition found = scene_detect(&series.design, min_length);
        CHECK(found.ends[found.count - 1] == scene.rows);
        for (size_t k = 0; found.count > 1 && k < found.count; k++)
            CHECK(found.ends[k] >= tvseg_partition_start(&found, k) + min_length);
        free(found.ends);
        scene_series_free(&series);
    }
}

int main(void)
{
    RUN(false_alarms_are_rare);
    RUN(faint_changes_are_found_once_even_beside_a_large_one);
    RUN(dense_changes_are_not_taken_for_noise);
    RUN(shocks_in_serial_noise_are_no_steps);
    RUN(the_form_names_what_the_series_has);
    RUN(units_offsets_and_column_order_seldom_matter);
    RUN(threads_change_nothing);
    RUN(no_segment_is_shorter_than_asked);
    return check_done();
}
