/* Labels new rows with the states of a saved model. */
#include <string.h>

#include "cli/tool.h"
#include "markov/decode.h"
#include "markov/follow.h"
#include "markov/serialise.h"
#include "table/segments.h"

/* Each row costs time in proportion to the delay, and later rows stop mattering long before. */
enum { MOST_DELAY = 1000000 };

struct settings {
    bool rows, follow;
    size_t delay;
};

static bool decode(struct tvseg_job *job, const struct settings *settings,
                   const struct tvseg_markov *model, const struct tvseg_input *data)
{
    struct tvseg_reader *reader = tvseg_reader_open(data, &job->notes, &job->error);
    if (!reader)
        return false;
    bool decoded = settings->rows || settings->follow
                       ? tvseg_markov_follow(model, reader, settings->delay, job->out, &job->notes,
                                             &job->error)
                       : tvseg_markov_decode(model, reader, job->out, &job->notes, &job->error);
    tvseg_reader_close(reader);
    return decoded;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    if (job->input.path_count == 0)
        return TVSEG_MISUSE(&job->error, "name a model file, as tvseg-model writes");
    if (settings->delay != TVSEG_NO_HURRY && !settings->follow)
        return TVSEG_MISUSE(&job->error, "--delay needs --follow");
    if (settings->delay == TVSEG_NO_HURRY && settings->follow)
        settings->delay = 0;
    const char *path = job->input.paths[0];
    struct tvseg_input data = job->input;
    data.paths++;
    data.path_count--;
    data.live = settings->follow;
    if (strcmp(path, "-") == 0 && tvseg_input_is_stdin(&data))
        return TVSEG_MISUSE(&job->error, "the model and the data can't both come on stdin");

    struct tvseg_markov model;
    bool done =
        tvseg_markov_read(path, &model, &job->error) && decode(job, settings, &model, &data);
    tvseg_markov_free(&model);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {.delay = TVSEG_NO_HURRY};
    const struct tvseg_option options[] = {
        {0, "rows", NULL, "write the input's rows, with state and prob_K", .flag = &settings.rows},
        {0, "follow", NULL, "the same for a live stream, row by row", .flag = &settings.follow},
        {0, "delay", "N", "with --follow, answer N rows late (default 0)", .count = &settings.delay,
         .most = MOST_DELAY},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-decode",
        .operands = "model [file ...]",
        .summary = "Label new data with the states of a saved model.",
        .example = "tail -n +1 -f meter.tsv | tvseg-decode --follow fridge.model",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
