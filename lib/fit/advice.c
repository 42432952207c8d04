#include "fit/advice.h"

#include <math.h>

#include "base/size.h"
#include "fit/angles.h"

/* In a handful of rows, any honest column has a class for most of them. */
enum { MANY_CLASSES = 10 };

/* Only a penalty, or a loss with a fixed spread, depends on the units: `auto` estimates the noise.
 * Counts and classes have none, though their regressors do. */
static bool units_matter(const struct tvseg_request *request, const struct tvseg_terms *terms)
{
    const struct tvseg_family *family = request->problem.family;
    if (!family->distribution->additive)
        return terms->regressor_count > 0;
    if (request->method == TVSEG_METHOD_EXACT)
        return family->spread == TVSEG_SPREAD_FIXED || request->reported;
    return tvseg_request_is_convex(request);
}

static void note_unused(const struct tvseg_request *request, const struct tvseg_terms *terms,
                        struct tvseg_notes *notes)
{
    if (request->lambda_text && (request->method == TVSEG_METHOD_EXACT || request->path))
        tvseg_note(notes, "-l auto has no effect with -n, --penalty or --path");
    if (request->path == 1 && !isnan(request->path_ratio))
        tvseg_note(notes, "--path-ratio has no effect with --path 1");
    if (request->refit && !tvseg_request_is_convex(request))
        tvseg_note(notes, "--refit has no effect outside the convex problem, which alone shrinks");
    if (request->no_standardize && !units_matter(request, terms))
        tvseg_note(notes,
                   "--no-standardize has no effect on this fit, which is the same in any units");
}

static void note_long_tie(struct tvseg_timespan lag, const struct tvseg_frame *frame,
                          struct tvseg_notes *notes)
{
    size_t too_short = 0, shown = 0;
    for (size_t i = 0; i < frame->series_count; i++) {
        size_t rows = tvseg_timespan_rows(lag, frame->series[i].step);
        too_short += frame->series[i].rows <= rows;
        shown = frame->series[i].rows <= rows ? rows : shown;
    }
    if (too_short > 0)
        tvseg_note(notes, "--tie has no effect on %zu of %zu series, where no rows are %zu apart",
                   too_short, frame->series_count, shown);
}

static void note_classes(const struct tvseg_terms *terms, const struct tvseg_selection *columns,
                         const char *option, struct tvseg_notes *notes)
{
    const struct tvseg_frame *frame = terms->frame;
    size_t rows = 0;
    for (size_t i = 0; i < frame->series_count; i++)
        rows = tvseg_more(rows, frame->series[i].rows);
    for (size_t i = 0; i < columns->count; i++) {
        const struct tvseg_column *column = &frame->columns->at[columns->at[i]];
        size_t classes = frame->classes[columns->at[i]].count;
        if (classes >= MANY_CLASSES && 2 * classes > rows && column->role != TVSEG_ROLE_LAG)
            tvseg_note(notes,
                       "%s: column \"%s\" has %zu classes for %zu rows; each is a parameter, so "
                       "the fit will be slow and mean little: pool them, or leave it out of %s",
                       frame->columns->file, column->name, classes, rows, option);
    }
}

static bool passes_a_turn(const struct tvseg_frame *frame, size_t column)
{
    for (size_t i = 0; i < frame->series_count; i++)
        for (size_t row = 0; row < frame->series[i].rows; row++)
            if (fabs(frame->series[i].values[column][row]) > ceil(TVSEG_RADIANS.period))
                return true;
    return false;
}

static void note_angles(const struct tvseg_request *request, const struct tvseg_terms *terms,
                        struct tvseg_notes *notes)
{
    const struct tvseg_distribution *distribution = request->problem.family->distribution;
    const struct tvseg_frame *frame = terms->frame;
    for (size_t j = 0; j < terms->responses.count; j++) {
        const char *name = terms->response_names[j];
        size_t column = terms->responses.at[j];
        struct tvseg_circle circle = terms->circles[column];
        if (circle.period == TVSEG_RADIANS.period && !request->radians &&
            passes_a_turn(frame, column))
            tvseg_note(notes,
                       "%s: column \"%s\" is taken as radians, yet passes a whole turn; give "
                       "--degrees or --radians",
                       frame->columns->file, name);
        if (!distribution->additive || tvseg_is_angle(circle))
            continue;
        circle = tvseg_angles_guess(frame, column);
        if (tvseg_is_angle(circle))
            tvseg_note(notes,
                       "%s: column \"%s\" seems to be an angle that wraps, and each wrap will pass "
                       "for a change; if it is, give --%s %s",
                       frame->columns->file, name, tvseg_circle_unit(circle), name);
    }
}

void tvseg_fit_advise(const struct tvseg_request *request, const struct tvseg_terms *terms,
                      struct tvseg_notes *notes)
{
    note_unused(request, terms, notes);
    for (size_t i = 0; i < request->problem.tie_count; i++)
        note_long_tie(request->tie_lags[i], terms->frame, notes);
    for (size_t i = 0; i < terms->regressor_columns.count && !request->no_intercept; i++) {
        size_t column = terms->regressor_columns.at[i];
        if (request->regressors && terms->frame->classes[column].count == 1)
            tvseg_note(notes, "-x %s has no effect, since it has only one class",
                       terms->frame->columns->at[column].name);
    }
    note_angles(request, terms, notes);
    note_classes(terms, &terms->responses, "-y", notes);
    note_classes(terms, &terms->regressor_columns, "-x", notes);
}

/* The one change that would spare the most, and keep the problem convex. */
static const char *quicker_choice(const struct tvseg_sample *sample)
{
    const struct tvseg_request *request = sample->request;
    const struct tvseg_problem *problem = &request->problem;
    if (problem->trace_norm > 0)
        return "no --trace-norm";
    if (problem->tie_count > 0)
        return "--season in place of --tie";
    if (request->solve.solver == TVSEG_SOLVER_ADMM)
        return "--solver newton";
    if (problem->order > 0 && !sample->family->least_squares)
        return "--trend in place of --order";
    if (sample->family->spread == TVSEG_SPREAD_FULL && sample->design.responses > 1)
        return "-m diagonal";
    if (request->method == TVSEG_METHOD_CV)
        return "a number in place of cv";
    return request->path ? "a larger --path-ratio" : "a larger lambda";
}

void tvseg_fit_advise_quicker(const struct tvseg_sample *sample, struct tvseg_notes *notes)
{
    size_t d = sample->family->dimension(&sample->design);
    tvseg_note(notes,
               "still solving for %zu rows of %zu parameter%s; it would be quicker with %s, and "
               "quickest with -l auto",
               sample->design.rows, d, d == 1 ? "" : "s", quicker_choice(sample));
}
