#include "fit/advice.h"

#include <math.h>

#include "base/size.h"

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

static void note_long_tie(size_t lag, const struct tvseg_frame *frame, struct tvseg_notes *notes)
{
    size_t too_short = 0;
    for (size_t i = 0; i < frame->series_count; i++)
        too_short += frame->series[i].rows <= lag;
    if (too_short > 0)
        tvseg_note(notes, "--tie has no effect on %zu of %zu series, where no rows are %zu apart",
                   too_short, frame->series_count, lag);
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

void tvseg_fit_advise(const struct tvseg_request *request, const struct tvseg_terms *terms,
                      struct tvseg_notes *notes)
{
    note_unused(request, terms, notes);
    for (size_t i = 0; i < request->problem.tie_count; i++)
        note_long_tie(request->problem.ties[i].lag, terms->frame, notes);
    for (size_t i = 0; i < terms->regressor_columns.count && !request->no_intercept; i++) {
        size_t column = terms->regressor_columns.at[i];
        if (request->regressors && terms->frame->classes[column].count == 1)
            tvseg_note(notes, "-x %s has no effect, since it has only one class",
                       terms->frame->columns->at[column].name);
    }
    note_classes(terms, &terms->responses, "-y", notes);
    note_classes(terms, &terms->regressor_columns, "-x", notes);
}
