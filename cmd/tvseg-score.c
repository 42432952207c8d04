/* tvseg-score: compare segments with the truth. */
#include "cli/tool.h"
#include "score/report.h"

struct settings {
    const char *label, *keep;
    struct tvseg_timespan margin;
    int best; /* a metric, or TVSEG_METRICS */
    bool pooled, confusion;
};

static void name_unlabelled(struct tvseg_job *job, const struct tvseg_scoring *scoring)
{
    size_t seen = 0;
    for (size_t i = 0; i < scoring->segments->track_count; i++) {
        const struct tvseg_track *track = &scoring->segments->tracks[i];
        if (track->series_index < seen)
            continue;
        seen++;
        if (!tvseg_scoring_has_truth(scoring, i))
            tvseg_job_leave_out(job, "series \"%s\": no row has a label", track->series);
    }
}

static void note_unused(struct tvseg_job *job, const struct settings *settings,
                        const struct tvseg_segments *segments)
{
    bool chooses = segments->track_count > segments->series_count;
    bool by_margin = settings->best == TVSEG_F1 || settings->best == TVSEG_PRECISION ||
                     settings->best == TVSEG_RECALL;
    if (!chooses && !settings->keep)
        tvseg_job_unused(job, "best", "when no series has several values of lambda");
    if (settings->confusion && !(chooses && by_margin))
        tvseg_job_unused(job, "margin", "with --confusion");
    if (settings->confusion)
        tvseg_job_unused(job, "digits", "with --confusion");
}

static bool write_results(struct tvseg_job *job, const struct settings *settings,
                          struct tvseg_scoring *scoring)
{
    note_unused(job, settings, scoring->segments);
    name_unlabelled(job, scoring);
    if (settings->best != TVSEG_METRICS)
        tvseg_scoring_keep_best(scoring, (enum tvseg_metric)settings->best);
    if (settings->keep) {
        struct tvseg_writer *kept = tvseg_job_open(job, settings->keep);
        if (!kept)
            return false;
        tvseg_write_scored_segments(scoring, kept);
    }
    if (settings->confusion)
        tvseg_write_confusion(scoring, job->out);
    else
        tvseg_write_scores(scoring, job->out);
    return true;
}

static bool run(struct tvseg_job *job, void *context)
{
    const struct settings *settings = context;
    if (settings->keep && settings->best == TVSEG_METRICS)
        return TVSEG_MISUSE(&job->error, "--keep needs --best METRIC");
    struct tvseg_segments segments = {0};
    struct tvseg_truth truth = {0};
    struct tvseg_scoring scoring = {.segments = &segments,
                                    .truth = &truth,
                                    .margin = settings->margin,
                                    .rate = job->input.rate,
                                    .pooled = settings->pooled};
    /* A duration is measured on the segments, since a list of true changes has no rows. */
    const char *timed = job->input.timed;
    job->input.timed = NULL;
    bool done =
        tvseg_segments_apart(&job->input, &job->segments, &job->error) &&
        tvseg_truth_read(&job->input, settings->label, &truth, &job->notes, &job->error) &&
        tvseg_segments_read(&job->segments, &segments, &job->notes, &job->error) &&
        tvseg_segments_check_time(&segments, timed, job->input.rate, &job->notes, &job->error) &&
        tvseg_score(&scoring, &job->error) && write_results(job, settings, &scoring);
    tvseg_scoring_free(&scoring);
    tvseg_segments_free(&segments);
    tvseg_truth_free(&truth);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {.margin.rows = TVSEG_DEFAULT_MARGIN, .best = TVSEG_METRICS};
    const struct tvseg_option options[] = {
        {0, "label", "COL", "the column of true labels (default: label)", .text = &settings.label},
        {0, "margin", "SPAN", "a change may be so far off (default: 5 rows)",
         .span = &settings.margin},
        {0, "best", "METRIC", "only each series' best lambda by this metric",
         .choice = &settings.best, .choices = tvseg_metric_names},
        {0, "keep", "FILE", "with --best, write that lambda's segments", .text = &settings.keep},
        {0, "pooled", NULL, "one matching and one row for all series", .flag = &settings.pooled},
        {0, "confusion", NULL, "write the rows that labels and states share",
         .flag = &settings.confusion},
        {0}};
    const struct tvseg_tool tool = {.name = "tvseg-score",
                                    .operands = "truth ...",
                                    .summary = "Compare segments and states with the truth.",
                                    .example =
                                        "tvseg-fit pump.tsv | tvseg-cluster | tvseg-score pump.tsv",
                                    .options = options,
                                    .reads_rows = true,
                                    .reads_segments = true,
                                    .run = run};
    return tvseg_main(&tool, &settings, argc, argv);
}
