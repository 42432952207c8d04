#include "plot/curves.h"

#include <math.h>
#include <stdlib.h>

#include "score/score.h"

/* A point that the request or the log axis has no place for is dropped. */
static void add_point(const struct tvseg_plot *plot, struct tvseg_curves *curves,
                      const char *series, struct tvseg_curve_point point)
{
    if (!(point.lambda > 0) || !tvseg_plot_wants(plot, series))
        return;
    point.series = tvseg_names_add(&curves->series, series, strlen(series));
    curves->at = tvseg_grow(curves->at, &curves->capacity, curves->count + 1, sizeof point);
    curves->at[curves->count++] = point;
}

/* Sets `chosen` to the columns that -y names, or else to those of the defaults that exist. */
static bool choose_quantities(const struct tvseg_plot *plot, const struct tvseg_columns *columns,
                              struct tvseg_curves *curves, size_t *chosen)
{
    bool accuracy = tvseg_columns_find(columns, "accuracy") != TVSEG_NONE;
    bool segments = tvseg_columns_find(columns, "segments") != TVSEG_NONE;
    const char *list = plot->request->columns;
    if (!list && !accuracy && !segments)
        return TVSEG_MISUSE(plot->error,
                            "%s: no column \"accuracy\" or \"segments\"; "
                            "say with -y what to draw",
                            columns->file);
    if (!list)
        list = !accuracy ? "segments" : segments ? "accuracy,segments" : "accuracy";
    struct tvseg_selection selection = {0};
    bool found = tvseg_columns_select(columns, list, "-y", &selection, plot->error);
    if (found && selection.count > TVSEG_MOST_QUANTITIES)
        found =
            TVSEG_MISUSE(plot->error, "-y: a path has at most %d panels", TVSEG_MOST_QUANTITIES);
    for (size_t i = 0; found && i < selection.count; i++) {
        const char *name = columns->at[selection.at[i]].name;
        chosen[tvseg_names_add(&curves->quantities, name, strlen(name))] = selection.at[i];
    }
    free(selection.at);
    return found;
}

static bool read_scores(struct tvseg_plot *plot, struct tvseg_curves *curves)
{
    struct tvseg_reader *reader = plot->scores;
    const struct tvseg_columns *columns = tvseg_reader_columns(reader);
    size_t chosen[TVSEG_MOST_QUANTITIES] = {0};
    if (!choose_quantities(plot, columns, curves, chosen))
        return false;
    size_t lambda = tvseg_columns_find(columns, "lambda");
    for (const struct tvseg_row *row; (row = tvseg_reader_next(reader));) {
        struct tvseg_curve_point point = {0};
        if (!tvseg_reader_number(reader, lambda, &point.lambda))
            return false;
        for (size_t i = 0; i < curves->quantities.count; i++) {
            if (!tvseg_reader_number(reader, chosen[i], &point.values[i]))
                return false;
        }
        add_point(plot, curves, tvseg_reader_series_name(reader, row->series), point);
    }
    return plot->error->status == TVSEG_OK;
}

/* A segment table offers its number of segments, and beside a truth each metric too. */
static bool choose_of_segments(const struct tvseg_plot *plot, struct tvseg_curves *curves,
                               size_t *chosen)
{
    struct tvseg_pool pool = {0};
    struct tvseg_column offered[1 + TVSEG_METRICS] = {0};
    struct tvseg_columns columns = {.at = offered,
                                    .count = plot->truth.series_count > 0 ? 1 + TVSEG_METRICS : 1,
                                    .file = plot->segments.file};
    for (size_t i = 0; i < columns.count; i++)
        offered[i].name = tvseg_pool_adopt(
            &pool, tvseg_string("%s", i == 0 ? "segments" : tvseg_metric_names[i - 1]));
    bool found = choose_quantities(plot, &columns, curves, chosen);
    tvseg_pool_free(&pool);
    return found;
}

static bool read_segments(struct tvseg_plot *plot, struct tvseg_curves *curves)
{
    const struct tvseg_segments *segments = &plot->segments;
    size_t chosen[TVSEG_MOST_QUANTITIES] = {0};
    if (!choose_of_segments(plot, curves, chosen))
        return false;
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_view *view = &plot->views[i];
        double offered[1 + TVSEG_METRICS] = {(double)view->track->count};
        if (view->truth)
            tvseg_score_track(segments, (size_t)(view->track - segments->tracks), view->truth,
                              offered + 1);
        struct tvseg_curve_point point = {.lambda = view->track->lambda};
        for (size_t j = 0; j < curves->quantities.count; j++)
            point.values[j] = offered[chosen[j]];
        add_point(plot, curves, view->name, point);
    }
    return true;
}

static int compare_points(const void *left, const void *right)
{
    const struct tvseg_curve_point *a = left;
    const struct tvseg_curve_point *b = right;
    if (a->series != b->series)
        return a->series < b->series ? -1 : 1;
    return (a->lambda > b->lambda) - (a->lambda < b->lambda);
}

bool tvseg_curves_read(struct tvseg_plot *plot, struct tvseg_curves *curves)
{
    if (!plot->scores && !plot->segments.has_lambda)
        return TVSEG_FAIL(plot->error, "%s: no column \"lambda\"; fit with --path N",
                          plot->segments.file);
    if (!(plot->scores ? read_scores(plot, curves) : read_segments(plot, curves)))
        return false;
    if (curves->count == 0)
        return TVSEG_FAIL(plot->error, "no row%s has a positive lambda",
                          plot->request->series_count > 0 ? " of these series" : "");
    for (size_t i = 0; i < plot->request->series_count; i++) {
        const char *name = plot->request->series[i];
        if (tvseg_names_find(&curves->series, name, strlen(name)) == TVSEG_NONE)
            tvseg_note(plot->notes, "--series %s has no effect: it has no curve", name);
    }
    qsort(curves->at, curves->count, sizeof *curves->at, compare_points);
    return true;
}

void tvseg_curves_free(struct tvseg_curves *curves)
{
    tvseg_names_free(&curves->series);
    tvseg_names_free(&curves->quantities);
    free(curves->at);
}
