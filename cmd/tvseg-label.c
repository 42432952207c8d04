/* tvseg-label: add each row's segment and state to the data. */
#include "cli/tool.h"
#include "state/levels.h"
#include "table/labelling.h"

struct settings {
    struct tvseg_labelling_request request;
    bool fitted;
};

static bool read_lines(const struct tvseg_segments *segments,
                       struct tvseg_labelling_request *request, struct tvseg_pool *pool,
                       struct tvseg_error *error)
{
    struct tvseg_fitted_line *lines =
        tvseg_pool_alloc(pool, segments->columns->count, sizeof *lines);
    request->lines = lines;
    for (size_t i = 0; i < segments->columns->count; i++) {
        struct tvseg_cell name = tvseg_cell_of(segments->columns->at[i].name);
        struct tvseg_levels levels;
        if (!tvseg_cell_drop_prefix(&name, "mean_"))
            continue;
        if (!tvseg_levels_read(segments, name.text, &levels, pool, error))
            return false;
        if (levels.level)
            lines[request->line_count++] =
                (struct tvseg_fitted_line){name.text, levels.level, levels.slope};
    }
    return request->line_count > 0 ||
           TVSEG_MISUSE(error, "--fitted: %s has no column mean_Y", segments->file);
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    if (!settings->fitted)
        tvseg_job_unused(job, "digits", "on values that are copied");
    if (!settings->request.by_time)
        tvseg_job_unused(job, "rate", "without --by-time");
    struct tvseg_pool pool = {0};
    struct tvseg_segments segments = {0};
    struct tvseg_names left_out = {0};
    bool done =
        tvseg_segments_apart(&job->input, &job->segments, &job->error) &&
        tvseg_segments_read(&job->segments, &segments, &job->notes, &job->error) &&
        (!settings->fitted || read_lines(&segments, &settings->request, &pool, &job->error)) &&
        tvseg_label_rows(&job->input, &segments, &settings->request, job->out, &left_out,
                         &job->notes, &job->error);
    for (size_t i = 0; i < left_out.count; i++)
        tvseg_job_leave_out(job, "series \"%s\" has no segments", left_out.names[i]);
    tvseg_pool_free(&pool);
    tvseg_names_free(&left_out);
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    const struct tvseg_option options[] = {
        {0, "by-time", NULL, "match by time, as for segments of resampled rows",
         .flag = &settings.request.by_time},
        {0, "fitted", NULL, "add fit_Y, each row's fitted value", .flag = &settings.fitted},
        {0},
    };
    const struct tvseg_tool tool = {.name = "tvseg-label",
                                    .operands = "data ...",
                                    .summary = "Add each row's segment and state to the data.",
                                    .example =
                                        "tvseg-fit pump.tsv | tvseg-cluster | tvseg-label pump.tsv",
                                    .options = options,
                                    .reads_rows = true,
                                    .reads_segments = true,
                                    .takes_rate = true,
                                    .run = run};
    return tvseg_main(&tool, &settings, argc, argv);
}
