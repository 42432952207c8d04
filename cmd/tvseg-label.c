/* tvseg-label: add each row's segment and state to the data. */
#include "cli/tool.h"
#include "table/labelling.h"

static bool run(struct tvseg_job *job, void *settings)
{
    (void)settings;
    tvseg_job_unused(job, "digits", "on values that are copied");
    struct tvseg_segments segments = {0};
    struct tvseg_names left_out = {0};
    bool done =
        tvseg_segments_apart(&job->input, &job->segments, &job->error) &&
        tvseg_segments_read(&job->segments, &segments, &job->notes, &job->error) &&
        tvseg_label_rows(&job->input, &segments, job->out, &left_out, &job->notes, &job->error);
    for (size_t i = 0; i < left_out.count; i++)
        tvseg_job_leave_out(job, "series \"%s\" has no segments", left_out.names[i]);
    tvseg_names_free(&left_out);
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    const struct tvseg_option options[] = {{0}};
    const struct tvseg_tool tool = {.name = "tvseg-label",
                                    .operands = "data ...",
                                    .summary = "Add each row's segment and state to the data.",
                                    .example =
                                        "tvseg-fit pump.tsv | tvseg-cluster | tvseg-label pump.tsv",
                                    .options = options,
                                    .reads_rows = true,
                                    .reads_segments = true,
                                    .run = run};
    return tvseg_main(&tool, NULL, argc, argv);
}
