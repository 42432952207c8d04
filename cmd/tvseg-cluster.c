/* Gives each segment the state that it shares with those like it. */
#include "cli/tool.h"
#include "state/states.h"

struct settings {
    struct tvseg_state_settings states;
    int space;
};

static void write_table(const struct tvseg_segments *segments, struct tvseg_writer *out)
{
    size_t old = tvseg_columns_find(segments->columns, "state");
    for (size_t column = 0; column < segments->columns->count; column++)
        if (column != old)
            tvseg_write_text(out, segments->columns->at[column].name);
    tvseg_write_text(out, "state");
    tvseg_write_end_row(out);
    for (size_t i = 0; i < segments->count; i++) {
        for (size_t column = 0; column < segments->columns->count; column++)
            if (column != old)
                tvseg_write_text(out, tvseg_segments_text(segments, i, column));
        tvseg_write_count(out, segments->at[i].state);
        tvseg_write_end_row(out);
    }
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    settings->states.space = (enum tvseg_space)settings->space;
    struct tvseg_segments segments;
    bool done = tvseg_segments_read(&job->input, &segments, &job->notes, &job->error);
    if (done) {
        struct tvseg_cohorts cohorts = tvseg_cohorts_form(&segments, settings->states.each);
        done =
            tvseg_states_assign(&segments, &cohorts, &settings->states, &job->notes, &job->error);
        if (done)
            write_table(&segments, job->out);
        tvseg_cohorts_free(&cohorts);
    }
    tvseg_segments_free(&segments);
    return done;
}

int main(int argc, char **argv)
{
    struct settings settings = {0};
    const struct tvseg_option options[] = {
        {'k', "states", "K", "find K states (default: choose)", .count = &settings.states.states,
         .least = 1},
        {0, "bandwidth", "H", "take the density's modes at this bandwidth",
         .number = &settings.states.bandwidth, .positive = true},
        {0, "space", "NAME", "compare segments by moments (default) or theta",
         .choice = &settings.space, .choices = tvseg_space_names},
        {0, "each", NULL, "give each series states of its own", .flag = &settings.states.each},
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
