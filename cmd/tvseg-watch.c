/* tvseg-watch: a stream of rows in, and a row out for each change as soon as it is sure. */
#include "cli/tool.h"
#include "watch/stream.h"

/* With a row a minute, about ten weeks. */
enum { FALSE_ALARM_ROWS = 100000 };

/* Ranks need no model of the noise, so -m only says whether the spread is watched.  It is for the
 * first MODELS_WITH_SPREAD of these. */
enum { MODELS_WITH_SPREAD = 5 };
static const char *const MODELS[] = {"auto", "level",  "kernel",  "gaussian", "diagonal",
                                     "lsq",  "robust", "poisson", NULL};

struct settings {
    struct tvseg_watch_request request;
    const char *min_shift;
    int model;
};

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    struct tvseg_watch_request *request = &settings->request;
    if (settings->min_shift &&
        !tvseg_shift_parse("--min-shift", settings->min_shift, &request->min_shift, &job->error))
        return false;
    request->of_spread = settings->model < MODELS_WITH_SPREAD && request->min_shift.size == 0;
    return tvseg_watch(request, job->input, job->out, &job->notes, &job->error);
}

int main(int argc, char **argv)
{
    struct settings settings = {
        .request = {.false_alarms = {.rows = FALSE_ALARM_ROWS}, .direction = TVSEG_EITHER_WAY}};
    struct tvseg_watch_request *ask = &settings.request;
    const struct tvseg_option options[] = {
        {'y', "responses", "COLS", "what to watch (default: the measured columns)",
         .text = &ask->responses},
        {'m', "model", "NAME", "lsq, robust or poisson: watch the level alone",
         .choice = &settings.model, .choices = MODELS},
        {0, "false-alarms", "SPAN", "the mean span between them (default: 100000)",
         .span = &ask->false_alarms, .least = 10},
        {0, "min-shift", "SHIFT", "only changes of level this large: 0.5 or 5%",
         .text = &settings.min_shift},
        {0, "direction", "WAY", "only changes up, or down", .choice = &ask->direction,
         .choices = tvseg_directions},
        {0, "season", "SPAN", "take out a cycle, such as 1d", .span = &ask->season, .least = 2},
        {0, "keep", "COLS", "copy these from the change's row", .text = &ask->keep},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-watch",
        .operands = "[file ...]",
        .summary = "Report each change in a live stream, as soon as it is sure.",
        .example = "tail -n +1 -f metrics.csv | tvseg-watch --by host",
        .options = options,
        .reads_rows = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
