/* tvseg-summary: time budgets, bouts and transitions of states. */
#include "budget/budget.h"
#include "cli/tool.h"

static void note_unused(struct tvseg_job *job, const struct tvseg_budget *budget)
{
    if (!budget->reader)
        tvseg_job_unused(job, "columns", "without data");
    else if (budget->request->transitions)
        tvseg_job_unused(job, "columns", "with --transitions");
    if (budget->request->transitions)
        tvseg_job_unused(job, "max-gap", "with --transitions");
    else if (!budget->timed || job->input.rate > 0)
        tvseg_job_unused(job, "max-gap", "on evenly spaced rows");
}

static bool run(struct tvseg_job *job, void *context)
{
    struct tvseg_budget_request *request = context;
    request->data = &job->input;
    request->table = &job->segments;
    struct tvseg_budget budget = {.request = request, .notes = &job->notes, .error = &job->error};
    bool done = tvseg_budget_read(&budget) && tvseg_budget_find_visits(&budget);
    if (done) {
        note_unused(job, &budget);
        tvseg_budget_write(&budget, job->out);
    }
    tvseg_budget_free(&budget);
    return done;
}

int main(int argc, char **argv)
{
    struct tvseg_budget_request request = {0};
    const struct tvseg_option options[] = {
        {0, "transitions", NULL, "count which state follows which, instead",
         .flag = &request.transitions},
        {0, "per", "SPAN", "a summary for each period of this length", .span = &request.per,
         .least = 1},
        {0, "pooled", NULL, "one summary of all series", .flag = &request.pooled},
        {'y', "columns", "COLS", "the data's columns (default: the measured ones)",
         .text = &request.columns},
        {0, "max-gap", "SPAN", "leave out longer pauses between rows", .span = &request.max_gap,
         .least = 1},
        {0}};
    const struct tvseg_tool tool = {
        .name = "tvseg-summary",
        .operands = "[data ...]",
        .summary = "Say how often and how long each state is visited, or which follows which.",
        .example = "tvseg-fit pump.tsv | tvseg-cluster | tvseg-summary pump.tsv",
        .options = options,
        .reads_rows = true,
        .reads_segments = true,
        .run = run};
    return tvseg_main(&tool, &request, argc, argv);
}
