/* tvseg-fit: rows in, segments out. */
#include <math.h>

#include "cli/tool.h"
#include "fit/advice.h"
#include "fit/batch.h"
#include "shape/shape.h"

/* Far more than a plot or a search has use for. */
enum { MOST_PATH = 10000, MOST_REWEIGHT = 100 };

struct settings {
    struct tvseg_request request;
    struct tvseg_words ties;
    const char *report;
    int model, solver;
};

static void show_progress(void *job, size_t done, size_t total, const char *detail)
{
    tvseg_job_progress(job, done, total, detail);
}

static void fit_all(struct tvseg_job *job, const struct tvseg_request *request,
                    const struct tvseg_terms *terms, struct tvseg_writer *report)
{
    const struct tvseg_fit_batch batch = {request, terms, job->out, report, show_progress, job};
    struct tvseg_notes failures = {0};
    tvseg_fit_advise(request, terms, &job->notes);
    if (tvseg_fit_batch_run(&batch, &job->notes, &failures) == 0 && !job->out->failure)
        tvseg_job_withhold(job);
    for (const char *line = NULL; (line = tvseg_notes_next(&failures, line));)
        tvseg_job_leave_out(job, "%s", line);
    tvseg_notes_free(&failures);
}

static bool read_and_fit(struct tvseg_job *job, const struct settings *settings)
{
    for (size_t i = 0; i < settings->ties.count; i++)
        if (settings->request.tie_lags[i].seconds > 0)
            job->input.timed = "tie";
    struct tvseg_writer *report = settings->report ? tvseg_job_open(job, settings->report) : NULL;
    if (settings->report && !report)
        return false;
    struct tvseg_reader *reader = tvseg_reader_open(&job->input, &job->notes, &job->error);
    if (!reader)
        return false;
    struct tvseg_frame frame = {0};
    struct tvseg_terms terms;
    bool loaded =
        tvseg_terms_load(&settings->request, reader, &frame, &terms, &job->notes, &job->error);
    if (loaded)
        fit_all(job, &settings->request, &terms, report);
    tvseg_pool_free(&terms.pool);
    tvseg_frame_free(&frame);
    tvseg_reader_close(reader);
    return loaded;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    struct tvseg_request *request = &settings->request;
    tvseg_request_choose_model(request, (size_t)settings->model);
    request->solve.solver = (enum tvseg_solver)settings->solver;
    request->tie_texts = settings->ties.words;
    request->problem.tie_count = settings->ties.count;
    request->reported = settings->report != NULL;
    bool succeeded = tvseg_request_settle(request, &job->error) && read_and_fit(job, settings);
    tvseg_pool_free(&request->pool);
    return succeeded;
}

int main(int argc, char **argv)
{
    static const char *const solvers[] = {[TVSEG_SOLVER_NEWTON] = "newton", "admm", NULL};
    struct settings settings = {.request = {.path_ratio = NAN, .exact.penalty = NAN},
                                .solver = TVSEG_SOLVER_FASTEST};
    struct tvseg_request *ask = &settings.request;
    const struct tvseg_option options[] = {
        {'y', "responses", "COLS", "what to segment (default: the measured columns)",
         .text = &ask->responses},
        {'x', "regressors", "COLS", "regressors, or none (default: the responses' lags)",
         .text = &ask->regressors},
        {'m', "model", "NAME", "auto, shape, lsq, ...: see tvseg-models(7)",
         .choice = &settings.model, .choices = tvseg_model_names()},
        {0, "no-intercept", NULL, "fit no intercept", .flag = &ask->no_intercept},
        {0, "trend", NULL, "give each segment a slope", .flag = &ask->trend},
        {0, "season", "SPAN", "take out a cycle: 24 rows, 1d, auto or none", .span = &ask->season,
         .least = 2, .choice = &ask->season_word, .choices = tvseg_season_words},
        {'w', "weights", "COL", "row weights", .text = &ask->weight},
        {0, "exposure", "COL", "what each count was counted over", .text = &ask->exposure},
        {0, "degrees", "COLS", "these columns are angles, in degrees", .text = &ask->degrees},
        {0, "radians", "COLS", "these columns are angles, in radians", .text = &ask->radians},
        {0, "no-standardize", NULL, "fit in the data's own units", .flag = &ask->no_standardize},
        {'l', "lambda", "L", "auto (default), cv, or numbers for the convex fit",
         .text = &ask->lambda_text},
        {0, "path", "N", "N values of lambda, from the largest down", .count = &ask->path,
         .least = 1, .most = MOST_PATH},
        {0, "path-ratio", "R", "the path's last over its first (default 0.01)",
         .number = &ask->path_ratio, .positive = true},
        {'n', "segments", "K", "exactly K segments", .count = &ask->exact.segments, .least = 1},
        {0, "penalty", "P", "minimise the loss plus P for each change",
         .number = &ask->exact.penalty},
        {0, "min-length", "SPAN", "no shorter segment: 20 rows, or 15min", .span = &ask->min_length,
         .least = 1},
        {0, "window", "SPAN", "-m shape: one width, in place of all", .span = &ask->window,
         .least = TVSEG_NARROWEST_WINDOW},
        {0, "min-shift", "SHIFT", "no smaller change of level, such as 0.5 or 5%",
         .text = &ask->min_shift_text},
        {0, "reweight", "N", "N rounds of iterative reweighting", .count = &ask->solve.reweight,
         .most = MOST_REWEIGHT},
        {0, "order", "K", "0: piecewise constant, 1: linear, 2: quadratic",
         .count = &ask->problem.order, .most = 2},
        {0, "trace-norm", "G", "add G times the parameters' trace norm",
         .number = &ask->problem.trace_norm},
        {0, "tie", "LAG:G", "pull rows LAG apart together; may be repeated",
         .list = &settings.ties},
        {0, "solver", "NAME", "newton or admm (default: the faster)", .choice = &settings.solver,
         .choices = solvers},
        {0, "tol", "T", "the solver's tolerance", .number = &ask->solve.tolerance,
         .positive = true},
        {0, "max-iter", "N", "the solver's most iterations", .count = &ask->solve.max_iterations,
         .least = 1},
        {0, "refit", NULL, "report each segment's own, unshrunk estimate", .flag = &ask->refit},
        {0, "evidence", NULL, "add each change's p-value, interval and size",
         .flag = &ask->evidence},
        {0, "rows", NULL, "write the parameters of every row", .flag = &ask->rows},
        {0, "report", "FILE", "write a line on each fit to FILE", .text = &settings.report},
        {0},
    };
    const struct tvseg_tool tool = {.name = "tvseg-fit",
                                    .operands = "[file ...]",
                                    .summary = "Cut time series into segments.",
                                    .example = "tvseg-fit --evidence nile.tsv",
                                    .options = options,
                                    .reads_rows = true,
                                    .run = run};
    return tvseg_main(&tool, &settings, argc, argv);
}
