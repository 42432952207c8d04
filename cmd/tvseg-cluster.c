/* Gives each segment the state that it shares with those like it. */
#include <stdlib.h>

#include "cli/tool.h"
#include "state/lengthen.h"
#include "state/signatures.h"
#include "state/states.h"
#include "state/table.h"

/* Each takes a cell, and the work grows as the square of the cells. */
enum { MOST_STATES = 10000 };

struct settings {
    struct tvseg_state_settings states;
    int space;
    bool each, merge;
    struct tvseg_timespan min_length;
    const char *modes;
};

static bool cluster(struct tvseg_job *job, const struct settings *settings,
                    struct tvseg_segments *segments, struct tvseg_writer *modes)
{
    if (settings->states.relative &&
        tvseg_segments_column(segments, "relative", "") != tvseg_segments_relative_column(segments))
        return TVSEG_FAIL(&job->error,
                          "%s: --relative adds a column \"relative\", which is the name of a --by "
                          "column; rename that",
                          segments->file);
    struct tvseg_statistics statistics;
    struct tvseg_state_settings states = settings->states;
    size_t *min_lengths = NULL;
    bool read = tvseg_statistics_read(segments, &statistics, &job->error) &&
                tvseg_min_lengths(segments, settings->min_length, job->input.rate, &min_lengths,
                                  &job->notes, &job->error);
    states.min_lengths = min_lengths;
    if (read) {
        if (settings->space == TVSEG_SPACE_USUAL || settings->space == TVSEG_SPACE_SHAPE)
            tvseg_signatures_note_missing(&statistics, &job->notes);
        if (settings->space != TVSEG_SPACE_SHAPE)
            tvseg_signatures_withhold(&statistics);
        struct tvseg_cohorts cohorts = tvseg_cohorts_form(segments, settings->each);
        tvseg_states_assign(&statistics, &cohorts, &states, segments->at, &job->notes);
        tvseg_state_table_write(&statistics, settings->merge, states.relative, job->out);
        if (modes)
            tvseg_state_modes_write(&statistics, &cohorts, modes);
        tvseg_cohorts_free(&cohorts);
    }
    free(min_lengths);
    tvseg_statistics_free(&statistics);
    return read;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    settings->states.space = (enum tvseg_space)settings->space;
    if (settings->states.states > 0 && settings->states.bandwidth > 0)
        return TVSEG_MISUSE(&job->error, "-k and --bandwidth each settle the states: give one");
    if (settings->states.plain && settings->states.states == 0)
        return TVSEG_MISUSE(&job->error, "--plain is a way to reach K states: give -k too");
    if (settings->each && settings->states.relative)
        return TVSEG_MISUSE(&job->error,
                            "--relative shares the states and --each doesn't: give one");
    if (!settings->merge && !settings->modes)
        tvseg_job_unused(job, "digits", "without --merge or --modes");
    struct tvseg_writer *modes = settings->modes ? tvseg_job_open(job, settings->modes) : NULL;
    if (settings->modes && !modes)
        return false;

    struct tvseg_segments segments;
    bool done = tvseg_segments_read(&job->input, &segments, &job->notes, &job->error) &&
                cluster(job, settings, &segments, modes);
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {.space = TVSEG_SPACE_USUAL};
    const struct tvseg_option options[] = {
        {'k', "states", "K", "find K states (default: choose)", .count = &settings.states.states,
         .least = 1, .most = MOST_STATES},
        {0, "bandwidth", "H", "take the density's modes at this bandwidth",
         .number = &settings.states.bandwidth, .positive = true},
        {0, "space", "NAME", "compare segments by moments, shape or theta",
         .choice = &settings.space, .choices = tvseg_space_names},
        {0, "plain", NULL, "reach K by the bandwidth alone, as in the paper",
         .flag = &settings.states.plain},
        {0, "each", NULL, "give each series states of its own", .flag = &settings.each},
        {0, "relative", NULL, "share states among series of unlike scale",
         .flag = &settings.states.relative},
        {0, "min-length", "SPAN", "allow no shorter visit", .span = &settings.min_length,
         .least = 1},
        {0, "merge", NULL, "join neighbours that are in one state", .flag = &settings.merge},
        {0, "modes", "FILE", "write a row for each state to FILE", .text = &settings.modes},
        {0},
    };
    const struct tvseg_tool tool = {
        .name = "tvseg-cluster",
        .operands = "[segments ...]",
        .summary = "Group segments into states that recur.",
        .example = "tvseg-fit pump.tsv | tvseg-cluster -k 3",
        .options = options,
        .run = run,
    };
    return tvseg_main(&tool, &settings, argc, argv);
}
