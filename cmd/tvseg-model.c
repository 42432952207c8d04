/* Learns a model that can label new data from segments or rows whose states are known. */
#include "cli/tool.h"
#include "markov/serialise.h"
#include "markov/train.h"

struct settings {
    struct tvseg_plan_request request;
    const char *family;
};

static bool learn(struct tvseg_job *job, const struct tvseg_plan_request *request,
                  const struct tvseg_segments *segments)
{
    struct tvseg_reader *reader = tvseg_reader_open(&job->input, &job->notes, &job->error);
    if (!reader)
        return false;
    struct tvseg_markov model;
    bool trained = tvseg_markov_train(request, segments, reader, &model, &job->notes, &job->error);
    if (trained)
        tvseg_markov_write(&model, job->out);
    tvseg_markov_free(&model);
    tvseg_reader_close(reader);
    return trained;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    if (settings->family && !(settings->request.family = tvseg_family_find(settings->family)))
        return TVSEG_MISUSE(&job->error, "-m: unknown model \"%s\"", settings->family);
    tvseg_job_unused(job, "digits", "on a model, which keeps them all");
    if (settings->request.label && job->segments.path_count > 0)
        return TVSEG_MISUSE(&job->error, "give the states with --label or with -s, not both");
    if (settings->request.label)
        return learn(job, &settings->request, NULL);
    if (!tvseg_segments_apart(&job->input, &job->segments, &job->error))
        return false;
    struct tvseg_segments segments;
    bool done = tvseg_bouts_read(&job->segments, &segments, &job->notes, &job->error) &&
                learn(job, &settings->request, &segments);
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {.request.order = TVSEG_NONE};
    const struct tvseg_option options[] = {
        {0, "label", "COL", "learn from the rows with a label in this column",
         .text = &settings.request.label},
        {'y', "responses", "COLS", "the columns to model (default: the segments')",
         .text = &settings.request.responses},
        {0, "degrees", "COLS", "these columns are angles, in degrees",
         .text = &settings.request.degrees},
        {0, "radians", "COLS", "these columns are angles, in radians",
         .text = &settings.request.radians},
        {0, "relative", NULL, "see each series in its own standard units",
         .flag = &settings.request.relative},
        {'m', "model", "NAME", "the family (default: the segments')", .text = &settings.family,
         .choices = tvseg_family_names()},
        {'p', "order", "P", "use lags 1 to P (default: the segments')",
         .count = &settings.request.order, .most = TVSEG_MARKOV_MOST_WIDTH},
        {'w', "weights", "COL", "weigh the rows by this column", .text = &settings.request.weight},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-model",
        .operands = "data ...",
        .summary = "Learn a model of the states, to label new data with.",
        .example = "tvseg-fit pump.tsv | tvseg-cluster | tvseg-model pump.tsv > pump.model",
        .options = options,
        .reads_rows = true,
        .reads_segments = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
