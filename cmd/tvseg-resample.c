/* Writes a row for each step of time. */
#include "cli/tool.h"
#include "table/resample.h"

struct settings {
    struct tvseg_resampling request;
    int take;
};

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    if (tvseg_timespan_is_zero(settings->request.every))
        return TVSEG_MISUSE(&job->error, "give the length of a step, as in --every 15min");
    settings->request.take = (enum tvseg_take)settings->take;
    return tvseg_resample(job->input, &settings->request, job->out, &job->notes, &job->error);
}

int main(int argc, char **argv)
{
    struct settings settings = {.take = TVSEG_TAKE_MEAN};
    const struct tvseg_option options[] = {
        {0, "every", "SPAN", "the length of a step: 15min, or 10 rows",
         .span = &settings.request.every, .least = 1},
        {0, "take", "WHAT", "mean, median, sum, min, max, first, last or count",
         .choice = &settings.take, .choices = tvseg_take_names},
        {'c', "columns", "COLS", "columns to keep (default: the measured ones)",
         .text = &settings.request.columns},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-resample",
        .operands = "[file ...]",
        .summary = "Write a row for each step of time.",
        .example = "tvseg-resample --every 1min --take count log.tsv | tvseg-fit",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
