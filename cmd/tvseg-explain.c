/* tvseg-explain: segments in, and a row out for each thing that changed. */
#include "change/explain.h"
#include "cli/tool.h"

/* Above the detector's own level, since the noise is measured afresh here. */
static const double MAX_P = 0.05;

struct settings {
    struct tvseg_explain_request request;
    const char *min_shift, *known;
    bool check;
};

static bool explain(struct tvseg_job *job, struct settings *settings,
                    const struct tvseg_segments *segments)
{
    struct tvseg_explained explained = {0};
    struct tvseg_reader *data = tvseg_reader_open(&job->input, &job->notes, &job->error);
    bool done = data && tvseg_explain(&settings->request, data, segments, job->out, &explained,
                                      &job->notes, &job->error);
    for (size_t i = 0; i < explained.left_out.count; i++)
        tvseg_job_leave_out(job, "series \"%s\" has no segments", explained.left_out.names[i]);
    job->check_failed = settings->check && explained.written > 0;
    tvseg_names_free(&explained.left_out);
    tvseg_reader_close(data);
    return done;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    struct tvseg_explain_request *request = &settings->request;
    struct tvseg_segments segments = {0};
    bool done =
        (!settings->min_shift || tvseg_shift_parse("--min-shift", settings->min_shift,
                                                   &request->inquiry.min_shift, &job->error)) &&
        tvseg_segments_apart(&job->input, &job->segments, &job->error) &&
        tvseg_segments_read(&job->segments, &segments, &job->notes, &job->error) &&
        (!settings->known ||
         tvseg_known_read(settings->known, &request->known, &job->notes, &job->error)) &&
        explain(job, settings, &segments);
    tvseg_known_free(&request->known);
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {
        .request = {
            .fit = {.path_ratio = NAN, .exact.penalty = NAN, .solve.solver = TVSEG_SOLVER_FASTEST},
            .inquiry.max_p = MAX_P,
            .direction = TVSEG_EITHER_WAY}};
    struct tvseg_explain_request *ask = &settings.request;
    const struct tvseg_option options[] = {
        {'y', "responses", "COLS", "what to explain (default: what was segmented)",
         .text = &ask->responses},
        {0, "min-shift", "SHIFT", "only changes of level this large: 0.5 or 5%",
         .text = &settings.min_shift},
        {0, "max-p", "P", "only p-values up to P (default: 0.05)", .number = &ask->inquiry.max_p,
         .most = 1},
        {0, "direction", "WAY", "only changes up, or down", .choice = &ask->direction,
         .choices = tvseg_directions},
        {0, "since", "SPAN", "only changes in the last SPAN", .span = &ask->since, .least = 1},
        {0, "known", "FILE", "leave out those of this earlier output", .text = &settings.known},
        {0, "season", "SPAN", "take out a cycle, as tvseg-fit did", .span = &ask->fit.season,
         .choice = &ask->fit.season_word, .choices = tvseg_season_words, .least = 2},
        {0, "keep", "COLS", "copy these from the change's row", .text = &ask->keep},
        {0, "check", NULL, "exit with 3 if any change is written", .flag = &settings.check},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-explain",
        .operands = "data ...",
        .summary = "Say which columns changed at each change, how, and by how much.",
        .example = "tvseg-fit --by host metrics.tsv | tvseg-explain --by host metrics.tsv",
        .options = options,
        .reads_rows = true,
        .reads_segments = true,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
