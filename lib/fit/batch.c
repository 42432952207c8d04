#include "fit/batch.h"

#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/parallel.h"
#include "fit/advice.h"
#include "fit/report.h"
#include "fit/table.h"
#include "table/ordered.h"

/* Enough series at a time that threads seldom wait for the last of them. */
enum { SERIES_HELD = 512 };

/* After SLOW seconds on one series the solver's steps are shown, and after WORTH_ADVICE a note says
 * what would be quicker. */
static const double SLOW = 0.5, WORTH_ADVICE = 3;

/* What a series leaves besides its rows. */
struct outcome {
    struct tvseg_writer report;
    struct tvseg_notes notes, failures;
    double path_start;
};

struct run {
    const struct tvseg_fit_batch *batch;
    struct outcome *outcomes;
    double lambda_unit; /* what the request's values of λ are multiples of */
    size_t fits_in_series;
    atomic_size_t ended, written;
    struct tvseg_notes *notes;
    atomic_bool advised;
};

/* A series that is being solved. */
struct solving {
    struct run *run;
    const struct tvseg_sample *sample;
    double start;
    atomic_size_t steps;
};

static void show_progress(const struct run *run, size_t ended, const char *detail)
{
    const struct tvseg_fit_batch *batch = run->batch;
    batch->progress(batch->context, ended, batch->terms->frame->series_count * run->fits_in_series,
                    detail);
}

static void follow_step(void *context, double lambda, double kkt)
{
    struct solving *solving = context;
    struct run *run = solving->run;
    size_t steps = ++solving->steps;
    double seconds = tvseg_seconds() - solving->start;
    if (seconds < SLOW)
        return;
    if (seconds > WORTH_ADVICE && !atomic_exchange(&run->advised, true))
        tvseg_fit_advise_quicker(solving->sample, run->notes);
    char detail[80];
    int length = snprintf(detail, sizeof detail, "lambda %.4g, step %zu", lambda, steps);
    if (isfinite(kkt))
        snprintf(detail + length, sizeof detail - (size_t)length, ", kkt %.1g", kkt);
    show_progress(run, run->ended, detail);
}

static void find_path_start(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct run *run = context;
    const struct tvseg_terms *terms = run->batch->terms;
    struct tvseg_sample sample;
    struct tvseg_error error; /* the fit will meet it again, and tell */
    if (tvseg_sample_prepare(run->batch->request, terms, &terms->frame->series[index], &sample,
                             NULL, &error))
        run->outcomes[index].path_start = tvseg_fit_path_start(&sample);
    tvseg_pool_free(&sample.pool);
}

/* The largest λ_max; if no series varies, any grid will do. */
static double path_start(struct run *run, size_t series_count)
{
    tvseg_parallel_for(series_count, find_path_start, run);
    double largest = 0;
    for (size_t i = 0; i < series_count; i++)
        largest = fmax(largest, run->outcomes[i].path_start);
    return largest > 0 ? largest : 1;
}

static void fit_series(void *context, size_t index, struct tvseg_writer *out)
{
    struct run *run = context;
    const struct tvseg_fit_batch *batch = run->batch;
    const struct tvseg_frame *frame = batch->terms->frame;
    const double *lambdas = batch->request->lambdas;
    struct outcome *outcome = &run->outcomes[index];
    struct tvseg_sample sample;
    struct tvseg_error error;
    struct solving solving = {run, &sample, .start = tvseg_seconds()};
    struct tvseg_fit fit = tvseg_fit_none();
    fit.observer = &(struct tvseg_observer){follow_step, &solving};
    bool usable = tvseg_sample_prepare(batch->request, batch->terms, &frame->series[index], &sample,
                                       &outcome->notes, &error);
    for (size_t i = 0; i < (usable ? run->fits_in_series : 1); i++) {
        double lambda = lambdas ? lambdas[i] * run->lambda_unit : NAN;
        bool succeeded = usable && tvseg_fit_run(&sample, lambda, &fit, &outcome->notes, &error);
        if (succeeded)
            tvseg_fit_table_write(&sample, &fit, out);
        else
            tvseg_note(&outcome->failures, "%s", error.message);
        if (batch->report)
            tvseg_report_write(&sample, &fit, succeeded, &outcome->report);
        run->written += succeeded;
        show_progress(run, ++run->ended, NULL);
    }
    tvseg_fit_free(&fit);
    tvseg_pool_free(&sample.pool);
}

/* Passes a series' messages on under its name, once each, and frees them. */
static void pass_on(const struct tvseg_frame *frame, size_t index, struct tvseg_notes *from,
                    struct tvseg_notes *to)
{
    const struct tvseg_series *series = &frame->series[index];
    const char *last = "";
    for (const char *line = NULL; (line = tvseg_notes_next(from, line)); last = line) {
        if (strcmp(line, last) == 0)
            continue;
        if (frame->series_count > 1)
            tvseg_note(to, "%s: series \"%s\": %s", series->file, series->name, line);
        else
            tvseg_note(to, "%s: %s", series->file, line);
    }
    tvseg_notes_free(from);
}

size_t tvseg_fit_batch_run(const struct tvseg_fit_batch *batch, struct tvseg_notes *notes,
                           struct tvseg_notes *failures)
{
    const struct tvseg_request *request = batch->request;
    const struct tvseg_frame *frame = batch->terms->frame;
    struct run run = {.batch = batch,
                      .notes = notes,
                      .outcomes = tvseg_alloc(frame->series_count, sizeof *run.outcomes),
                      .fits_in_series = request->lambdas ? request->lambda_count : 1};
    run.lambda_unit = request->path ? path_start(&run, frame->series_count) : 1;
    for (size_t i = 0; batch->report && i < frame->series_count; i++)
        run.outcomes[i].report.digits = batch->report->digits;

    tvseg_fit_table_header(request, batch->terms, batch->out);
    tvseg_write_ordered(batch->out, frame->series_count, SERIES_HELD, fit_series, &run);

    if (batch->report)
        tvseg_report_header(batch->report);
    for (size_t i = 0; i < frame->series_count; i++) {
        struct outcome *outcome = &run.outcomes[i];
        if (batch->report)
            tvseg_write_bytes(batch->report, outcome->report.buffer.bytes,
                              outcome->report.buffer.length);
        tvseg_writer_free(&outcome->report);
        pass_on(frame, i, &outcome->notes, notes);
        pass_on(frame, i, &outcome->failures, failures);
    }
    free(run.outcomes);
    return run.written;
}
