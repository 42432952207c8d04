/* How often the default finds each change once and no other, and its F1 at a margin of 5 rows.
 *
 *     power [VALUES]      simulated for each line, in as many series as that makes */
#include <stdio.h>
#include <stdlib.h>

#include "../unit/support/random.h"
#include "../unit/support/scene.h"

static const struct scene SCENES[] = {
    {"step 0.2 sd", 10000, .step = 0.2},
    {"step 0.2 sd, and one of 100", 10000, .step = 0.2, .leap = 100},
    {"sd doubles", 400, .spread = 2},
    {"sd doubles, and a step of 100", 400, .spread = 2, .leap = 100},
    {"correlation 0.8 to -0.8", 400, 2, .correlation = 0.8, .flip = true},
    {"the same, and a step of 100", 400, 2, .correlation = 0.8, .flip = true, .leap = 100},
    {"2 of 50 columns step 1.5 sd", 400, 50, .changed = 2, .step = 1.5},
    {"the same, and a step of 100", 400, 50, .changed = 2, .step = 1.5, .leap = 100},
    {"step 1 sd", 100, .step = 1},
    {"step 2 sd", 100, .step = 2},
    {"step 1 sd", 400, .step = 1},
    {"step 1 sd, t4", 400, .step = 1.4, .noise = SCENE_STUDENT},
    {"sd triples, t4", 400, .spread = 3, .noise = SCENE_STUDENT},
    {"step 2 sd, AR(1) 0.5", 400, .step = 2, .serial = 0.5},
    {"step 7 sd, AR(1) 0.9", 400, .step = 7, .serial = 0.9},
    {"step 2 sd on a line", 400, .step = 2, .rise = 10},
    {"a level turns into a line", 400, .kink = 10},
    {"steps of 1 sd every 100 rows", 2000, .every = 100, .step = 1},
    {"steps of 3 sd every 100, AR(1) 0.5", 2000, .every = 100, .step = 3, .serial = 0.5},
    {"sd triples every 100 rows", 2000, .every = 100, .spread = 3},
    {"steps of 2 sd every 20 rows", 2000, .every = 20, .step = 2},
    {"steps of 3 sd every 20 rows", 2000, .every = 20, .step = 3},
    {"steps of 3 sd every 10 rows", 150, .every = 10, .step = 3},
    {"steps of 6 sd every 6 rows", 600, .every = 6, .step = 6},
};

int main(int argc, char **argv)
{
    size_t values = argc > 1 ? strtoul(argv[1], NULL, 10) : 4000000;
    puts("change\trows\tseries\tpercent_right\tf1");
    for (size_t i = 0; i < sizeof SCENES / sizeof *SCENES; i++) {
        const struct scene *scene = &SCENES[i];
        size_t series = values / (scene->rows * (scene->columns ? scene->columns : 1)) + 1;
        random_seed(i + 1);
        struct scene_outcome outcome = scene_try(scene, series);
        printf("%s\t%zu\t%zu\t%.1f\t%.3f\n", scene->name, scene->rows, series, 100 * outcome.right,
               outcome.f1);
    }
    return 0;
}
