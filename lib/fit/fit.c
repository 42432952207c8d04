#include "fit/fit.h"

#include <math.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/size.h"
#include "fit/min_shift.h"
#include "fit/spacing.h"
#include "model/embed.h"
#include "model/kernel.h"
#include "select/cv.h"
#include "select/rhythm.h"
#include "select/shift.h"
#include "solve/solve.h"

struct tvseg_fit tvseg_fit_none(void)
{
    return (struct tvseg_fit){.report = {.objective = NAN, .kkt = NAN, .converged = true},
                              .lambda = NAN,
                              .lambda_max = NAN};
}

static struct tvseg_problem problem_of(const struct tvseg_sample *sample)
{
    struct tvseg_problem problem = sample->request->problem;
    problem.family = sample->family;
    problem.design = &sample->design;
    problem.ties = sample->ties;
    return problem;
}

/* With no response that varies, or no parameter, every cut is as good as any other. */
static bool has_nothing_to_fit(const struct tvseg_sample *sample)
{
    return sample->design.responses == 0 || sample->family->dimension(&sample->design) == 0;
}

double tvseg_fit_path_start(const struct tvseg_sample *sample)
{
    struct tvseg_problem problem = problem_of(sample);
    problem.trace_norm = 0;
    problem.tie_count = 0;
    return has_nothing_to_fit(sample) ? 0 : tvseg_lambda_max(&problem);
}

static size_t min_length(const struct tvseg_sample *sample)
{
    return tvseg_timespan_rows(sample->request->min_length, sample->series->step);
}

static bool check_room(const struct tvseg_sample *sample, struct tvseg_error *error)
{
    size_t count = sample->request->exact.segments;
    size_t most = sample->design.rows / tvseg_more(min_length(sample), 1);
    if (count > 1 && count > most)
        return TVSEG_FAIL(error, "the series has room for at most %zu segment%s, not %zu",
                          most ? most : 1, most > 1 ? "s" : "", count);
    return true;
}

static bool cut_evenly(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                       struct tvseg_error *error)
{
    size_t rows = sample->design.rows, count = tvseg_more(sample->request->exact.segments, 1);
    if (!check_room(sample, error))
        return false;
    struct tvseg_partition *partition = &fit->solution.partition;
    partition->ends = tvseg_resize(partition->ends, count, sizeof *partition->ends);
    partition->count = count;
    for (size_t k = 0; k < count; k++)
        partition->ends[k] = rows * (k + 1) / count;
    if (tvseg_request_is_convex(sample->request))
        fit->lambda_max = fit->report.objective = fit->report.kkt = 0;
    return true;
}

static bool solve_convex(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                         struct tvseg_error *error)
{
    const struct tvseg_request *request = sample->request;
    struct tvseg_problem problem = problem_of(sample);
    problem.observer = fit->observer;
    if (request->method == TVSEG_METHOD_CV &&
        !tvseg_select_cv(&problem, &request->solve, &fit->lambda, error))
        return false;
    if (request->reported && isnan(fit->lambda_max))
        fit->lambda_max = tvseg_lambda_max(&problem);
    problem.lambda = fit->lambda;
    if (!tvseg_solve(&problem, &request->solve, &fit->solution, &fit->report, error))
        return false;
    return fit->report.converged ||
           TVSEG_FAIL(error,
                      "did not converge at lambda %g in %zu iterations (kkt %.2g); raise "
                      "--max-iter or --tol%s",
                      fit->lambda, fit->report.iterations, fit->report.kkt,
                      request->no_standardize ? ", or leave out --no-standardize" : "");
}

/* Weights, a season and a least shift each show that the user is asking about levels. */
static bool may_go_by_shape(const struct tvseg_sample *sample)
{
    const struct tvseg_request *request = sample->request;
    return sample->terms->open_form && request->open_model == TVSEG_MODEL_AUTO &&
           !request->weight && sample->season.period == 0 && !request->min_shift_text;
}

/* A search is given no family if it is to choose the form. */
static struct tvseg_auto_request auto_request_of(const struct tvseg_sample *sample)
{
    const struct tvseg_request *request = sample->request;
    return (struct tvseg_auto_request){.family = sample->terms->open_form ? NULL : sample->family,
                                       .min_length = min_length(sample),
                                       .trend = request->trend,
                                       .kernel = request->open_model == TVSEG_MODEL_KERNEL,
                                       .rhythm = may_go_by_shape(sample)};
}

static bool cut_exactly(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                        struct tvseg_error *error)
{
    bool kernel = sample->request->open_model == TVSEG_MODEL_KERNEL;
    struct tvseg_pool pool = {0};
    struct tvseg_design design = tvseg_design_embed(&sample->design, &pool);
    struct tvseg_exact_request exact = sample->request->exact;
    exact.min_length = min_length(sample);
    if (kernel)
        design = tvseg_design_features(&design, &pool);
    bool found = tvseg_select_exact(kernel ? &tvseg_lsq : sample->family, &design, &exact,
                                    &fit->solution.partition, &fit->report.objective, error);
    tvseg_pool_free(&pool);
    return found;
}

static bool cut_by_shape(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                         struct tvseg_error *error)
{
    const struct tvseg_request *request = sample->request;
    const struct tvseg_shape_request shape = {
        request->exact.segments, min_length(sample),
        tvseg_timespan_rows(request->window, sample->series->step)};
    if (shape.window > sample->design.rows / TVSEG_FEWEST_WINDOWS)
        return TVSEG_FAIL(error, "the series has room for a --window of at most %zu rows, not %zu",
                          sample->design.rows / TVSEG_FEWEST_WINDOWS, shape.window);
    if (!check_room(sample, error))
        return false;
    tvseg_select_shape(&sample->design, &shape, &fit->solution.partition, &fit->form,
                       request->evidence ? &fit->evidence : NULL);
    return true;
}

/* The detector also gives the evidence for its changes, since that depends on the noise that it
 * estimated. */
static bool cut(const struct tvseg_sample *sample, struct tvseg_fit *fit, struct tvseg_error *error)
{
    const struct tvseg_request *request = sample->request;
    if (request->open_model == TVSEG_MODEL_SHAPE)
        return cut_by_shape(sample, fit, error);
    if (request->method == TVSEG_METHOD_EXACT)
        return cut_exactly(sample, fit, error);
    if (request->method != TVSEG_METHOD_AUTO)
        return solve_convex(sample, fit, error);
    struct tvseg_auto_request automatic = auto_request_of(sample);
    tvseg_select_auto(&sample->design, &automatic, &fit->solution.partition, &fit->form,
                      request->evidence ? &fit->evidence : NULL);
    return true;
}

static void weigh(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                  struct tvseg_notes *notes)
{
    struct tvseg_auto_request automatic = auto_request_of(sample);
    const struct tvseg_partition *partition = &fit->solution.partition;
    if (!fit->evidence.p_value)
        tvseg_select_evidence(&sample->design, &automatic, partition, &fit->evidence);
    tvseg_measure_shifts(&sample->design, automatic.family, fit->form.trend, partition,
                         &fit->evidence);
    if (fit->evidence.serial_correlation != 0)
        tvseg_note(notes,
                   "the residuals are correlated (%.2f at lag 1), which p-values and intervals "
                   "allow for only roughly; add lags with tvseg-ar-embed",
                   fit->evidence.serial_correlation);
}

static void finish(const struct tvseg_sample *sample, struct tvseg_fit *fit,
                   struct tvseg_notes *notes)
{
    tvseg_sample_unwrap(sample, &fit->solution.partition);
    if (tvseg_join_small_shifts(sample, &fit->solution.partition)) {
        tvseg_evidence_free(&fit->evidence);
        fit->report.objective = NAN;
    }
    tvseg_note_uneven_time(sample, &fit->form, notes);
    if (sample->request->evidence)
        weigh(sample, fit, notes);
}

/* A cycle that is left in passes for serial noise, drift or rhythm, or is cut at each rise and
 * fall. Other series are spared the search. */
static bool may_hide_cycle(const struct tvseg_fit *fit)
{
    const size_t three_cycles = 6;
    return fit->form.serial || fit->form.outline || fit->form.shape ||
           fit->solution.partition.count >= three_cycles;
}

bool tvseg_fit_run(struct tvseg_sample *sample, double lambda, struct tvseg_fit *fit,
                   struct tvseg_notes *notes, struct tvseg_error *error)
{
    double start = tvseg_seconds();
    fit->lambda = lambda;
    fit->report = tvseg_fit_none().report;
    tvseg_evidence_free(&fit->evidence);
    bool flat = has_nothing_to_fit(sample);
    bool succeeded = flat ? cut_evenly(sample, fit, error) : cut(sample, fit, error);
    if (succeeded && !flat && may_hide_cycle(fit) && tvseg_sample_take_season(sample)) {
        tvseg_fit_free(fit);
        *fit = tvseg_fit_none();
        flat = has_nothing_to_fit(sample);
        succeeded = flat ? cut_evenly(sample, fit, error) : cut(sample, fit, error);
    }
    if (succeeded && !tvseg_is_accurate(&fit->report))
        tvseg_note(
            notes,
            "at lambda %g, rounding keeps kkt at %.2g, above the tolerance of %g, so the fit "
            "may be inaccurate; use a larger lambda, standardised data, and no column that "
            "nearly copies another",
            fit->lambda, fit->report.kkt, fit->report.tolerance);
    if (succeeded && !flat)
        finish(sample, fit, notes);
    fit->seconds = tvseg_seconds() - start;
    return succeeded;
}

void tvseg_fit_free(struct tvseg_fit *fit)
{
    tvseg_solution_free(&fit->solution);
    tvseg_evidence_free(&fit->evidence);
}
