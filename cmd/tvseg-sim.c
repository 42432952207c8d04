/* Draws a labelled series from a saved model. */
#include "cli/tool.h"
#include "markov/draw.h"
#include "markov/serialise.h"

enum { DEFAULT_ROWS = 1000 }; /* enough to see, and few enough to print by accident */

struct settings {
    struct tvseg_timespan length;
    size_t seed;
};

static bool run(struct tvseg_job *job, void *context)
{
    const struct settings *settings = context;
    if (job->input.path_count > 1)
        return TVSEG_MISUSE(&job->error, "name one model file");
    if (job->input.timed && job->input.rate == 0)
        return TVSEG_MISUSE(&job->error, "-n: a duration needs --rate HZ");
    size_t rows = tvseg_timespan_rows(settings->length, 1 / job->input.rate);
    const char *path = job->input.path_count > 0 ? job->input.paths[0] : "-";
    struct tvseg_markov model;
    bool done = tvseg_markov_read(path, &model, &job->error) &&
                tvseg_markov_draw(&model, rows, (uint32_t)settings->seed, job->out, &job->notes,
                                  &job->error);
    tvseg_markov_free(&model);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {.length.rows = DEFAULT_ROWS, .seed = 1};
    const struct tvseg_option options[] = {
        {'n', "rows", "SPAN", "draw this many rows (default 1000)", .span = &settings.length,
         .least = 1},
        {0, "seed", "S", "start the random numbers here (default 1)", .count = &settings.seed,
         .most = UINT32_MAX - 1},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-sim",
        .operands = "[model]",
        .summary = "Draw a series, with its true states, from a saved model.",
        .example = "tvseg-sim -n 5000 --seed 7 pump.model",
        .options = options,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
