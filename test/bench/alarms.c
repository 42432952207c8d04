/* How often the default reports a change in a series that has none.
 *
 *     alarms [SERIES]      of 100 rows, and a fifth as many of each greater length */
#include <stdio.h>
#include <stdlib.h>

#include "../unit/support/random.h"
#include "../unit/support/scene.h"

static const struct scene SCENES[] = {
    {"white", .noise = SCENE_NORMAL},
    {"AR(1) 0.5", .serial = 0.5},
    {"AR(1) 0.9", .serial = 0.9},
    {"Student t4", .noise = SCENE_STUDENT},
    {"line, 1 sd", .rise = 1},
    {"line, 3 sd", .rise = 3},
    {"line, 100 sd", .rise = 100},
    {"rounded to 1 sd", .resolution = 1},
    {"rounded to 3 sd", .resolution = 3},
    {"AR(1) 0.25", .serial = 0.25},
    {"AR(1) -0.7", .serial = -0.7},
    {"random walk", .serial = 1},
    {"AR(1) 0.9, t4", .serial = 0.9, .noise = SCENE_STUDENT},
    {"exponential", .noise = SCENE_SKEWED},
    {"spikes", .noise = SCENE_SPIKY},
    {"AR(1) 0.5, gaps", .serial = 0.5, .missing = 0.3},
    {"2 columns", .columns = 2},
    {"3 correlated, t4", .columns = 3, .correlation = 0.9, .noise = SCENE_STUDENT},
    {"4 columns, AR(1) 0.7", .columns = 4, .serial = 0.7},
};

int main(int argc, char **argv)
{
    size_t series = argc > 1 ? strtoul(argv[1], NULL, 10) : 5000;
    puts("noise\tpercent_100\tpercent_1000\tpercent_10000");
    for (size_t i = 0; i < sizeof SCENES / sizeof *SCENES; i++) {
        struct scene scene = SCENES[i];
        size_t count = series;
        random_seed(i + 1);
        printf("%s", scene.name);
        for (scene.rows = 100; scene.rows <= 10000; scene.rows *= 10, count = (count + 4) / 5)
            printf("\t%.1f", 100 * (1 - scene_try(&scene, count).right));
        putchar('\n');
    }
    return 0;
}
