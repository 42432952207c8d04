/* Labels new rows with the states of a saved model. */
#include <string.h>

#include "base/size.h"
#include "cli/tool.h"
#include "markov/decode.h"
#include "markov/follow.h"
#include "markov/serialise.h"
#include "table/segments.h"

/* Each row costs time in proportion to the delay, and later rows stop mattering long before. */
enum { MOST_DELAY = 1000000 };

struct settings {
    bool rows, follow, likelihood;
    struct tvseg_timespan delay;
    struct tvseg_path_rules rules;
};

static bool is_duration(struct tvseg_timespan span)
{
    return span.seconds > 0;
}

static bool follow(struct tvseg_job *job, const struct settings *settings,
                   const struct tvseg_markov *model, struct tvseg_reader *reader)
{
    const struct tvseg_path_rules *rules = &settings->rules;
    double step = tvseg_reader_step(reader);
    if (isnan(step) && (is_duration(settings->delay) || is_duration(rules->min_length) ||
                        is_duration(rules->max_gap)))
        return TVSEG_FAIL(&job->error,
                          "%s: the first rows don't show how long a row takes: give --rate",
                          tvseg_reader_columns(reader)->file);
    size_t delay = settings->follow
                       ? tvseg_fewer(tvseg_timespan_rows(settings->delay, step), MOST_DELAY)
                       : TVSEG_NO_HURRY;
    return tvseg_markov_follow(model, rules, reader, delay, job->out, &job->notes, &job->error);
}

static bool decode(struct tvseg_job *job, const struct settings *settings,
                   const struct tvseg_markov *model, const struct tvseg_input *data)
{
    if (settings->rules.unknown && model->version == 1)
        return TVSEG_FAIL(&job->error,
                          "%s: a model of format 1 has no limits for --unknown: learn it again",
                          job->input.paths[0]);
    struct tvseg_reader *reader = tvseg_reader_open(data, &job->notes, &job->error);
    if (!reader)
        return false;
    bool decoded = settings->rows || settings->follow
                       ? follow(job, settings, model, reader)
                       : tvseg_markov_decode(model, &settings->rules,
                                             settings->likelihood || settings->rules.unknown,
                                             reader, job->out, &job->notes, &job->error);
    tvseg_reader_close(reader);
    return decoded;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    if (job->input.path_count == 0)
        return TVSEG_MISUSE(&job->error, "name a model file, as tvseg-model writes");
    if (tvseg_job_given(job, "delay") && !settings->follow)
        return TVSEG_MISUSE(&job->error, "--delay needs --follow");
    if (settings->rows || settings->follow)
        tvseg_job_unused(job, "loglik", "on rows");
    settings->rules.limits_gaps = tvseg_job_given(job, "max-gap");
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
    struct settings settings = {0};
    const struct tvseg_option options[] = {
        {0, "rows", NULL, "write the input's rows, with state and prob_K", .flag = &settings.rows},
        {0, "follow", NULL, "the same for a live stream, row by row", .flag = &settings.follow},
        {0, "delay", "SPAN", "with --follow, answer so late (default 0)", .span = &settings.delay,
         .most = MOST_DELAY},
        {0, "min-length", "SPAN", "no shorter visit", .span = &settings.rules.min_length,
         .least = 1},
        {0, "max-gap", "SPAN", "state NaN in longer runs of missing rows",
         .span = &settings.rules.max_gap},
        {0, "unknown", NULL, "state NaN where no state fits", .flag = &settings.rules.unknown},
        {0, "loglik", NULL, "add each segment's log-likelihood a row",
         .flag = &settings.likelihood},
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
