/* Replaces columns by their changes from row to row. */
#include <math.h>

#include "cli/tool.h"
#include "table/difference.h"

enum wrap { NO_WRAP = -1, RADIANS, DEGREES };

struct settings {
    struct tvseg_differencing request;
    int wrap;
};

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    struct tvseg_differencing *request = &settings->request;
    if (request->log && settings->wrap != NO_WRAP)
        return TVSEG_MISUSE(&job->error, "--log and --wrap exclude each other");
    if (request->counter && (request->log || settings->wrap != NO_WRAP))
        return TVSEG_MISUSE(&job->error, "--counter goes with neither --log nor --wrap");
    if (settings->wrap != NO_WRAP)
        request->turn = settings->wrap == DEGREES ? 360 : 2 * M_PI;
    static const char *const of_columns[] = {"log", "wrap", "counter"};
    for (size_t i = 0;
         request->track && !request->columns && i < sizeof of_columns / sizeof *of_columns; i++)
        tvseg_job_unused(job, of_columns[i], "on --track, without -c");
    struct tvseg_filter filter;
    bool done = tvseg_filter_open_bare(&filter, job->input, job->out, &job->notes, &job->error) &&
                tvseg_difference(&filter, request, &job->notes, &job->error);
    tvseg_filter_close(&filter);
    return done;
}

int main(int argc, char **argv)
{
    static const char *const ANGLES[] = {[RADIANS] = "rad", [DEGREES] = "deg", NULL};
    struct settings settings = {.request.lag.rows = 1, .wrap = NO_WRAP};
    const struct tvseg_option options[] = {
        {'c', "columns", "COLS", "columns to difference (default: the measured ones)",
         .text = &settings.request.columns},
        {0, "lag", "SPAN", "take the change since so long before (default: 1)",
         .span = &settings.request.lag, .least = 1, .most = TVSEG_LONGEST_LAG},
        {0, "per", "SPAN", "write a rate: the change for each SPAN, such as 1s",
         .span = &settings.request.per, .least = 1},
        {0, "counter", NULL, "a fall means that the count restarted from 0",
         .flag = &settings.request.counter},
        {0, "log", NULL, "write log ratios", .flag = &settings.request.log},
        {0, "wrap", "UNIT", "angles: take the shorter way round", .choice = &settings.wrap,
         .choices = ANGLES},
        {0, "track", "X,Y", "add step and turn from these positions",
         .text = &settings.request.track},
        {0, "min-likelihood", "P", "blank a pose's coordinates that are less likely",
         .number = &settings.request.least_likelihood, .positive = true},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-diff",
        .operands = "[file ...]",
        .summary = "Replace columns by their changes from row to row.",
        .example = "tvseg-diff -c angle --wrap rad track.tsv | tvseg-fit -y angle",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
