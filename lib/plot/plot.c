#include "plot/plot.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static bool has_column(struct tvseg_reader *reader, const char *name)
{
    return tvseg_columns_find(tvseg_reader_columns(reader), name) != TVSEG_NONE;
}

static bool holds_segments(struct tvseg_reader *reader)
{
    return has_column(reader, "start") && has_column(reader, "end");
}

static bool holds_scores(const struct tvseg_plot *plot, struct tvseg_reader *reader)
{
    return plot->request->figure == TVSEG_FIGURE_PATH && !holds_segments(reader) &&
           has_column(reader, "lambda");
}

/* Only a figure of series needs data, so for the others the operands may be the table itself. */
static bool read_table(struct tvseg_plot *plot)
{
    const struct tvseg_plot_request *request = plot->request;
    struct tvseg_reader *table = NULL;
    if (request->figure == TVSEG_FIGURE_SERIES) {
        if (!request->table && holds_segments(plot->reader) && has_column(plot->reader, "segment"))
            return TVSEG_MISUSE(plot->error, "these are segments: name the data's file too");
        if (!request->table)
            return true;
    } else if (request->figure == TVSEG_FIGURE_ETHOGRAM && !request->table &&
               !holds_segments(plot->reader)) {
        return true; /* the data's labels are drawn alone */
    } else if (plot->reader && (!request->table || holds_segments(plot->reader) ||
                                holds_scores(plot, plot->reader))) {
        table = plot->reader;
        plot->reader = NULL;
    }
    if (!table)
        table = tvseg_reader_open(request->table, plot->notes, plot->error);
    if (table && holds_scores(plot, table)) {
        plot->scores = table;
        return true;
    }
    if (request->figure == TVSEG_FIGURE_ETHOGRAM)
        return tvseg_bouts_take(table, &plot->segments, plot->error);
    return tvseg_segments_take(table, &plot->segments, plot->error);
}

bool tvseg_plot_numbers(const struct tvseg_plot *plot, const char *prefix, const char *subject,
                        const double **values, struct tvseg_pool *pool)
{
    return tvseg_segments_statistic(&plot->segments, prefix, subject, values, pool, plot->error);
}

static bool choose_columns(struct tvseg_plot *plot)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(plot->reader);
    if (plot->request->columns)
        return tvseg_columns_select(columns, plot->request->columns, "-y", &plot->columns,
                                    plot->error);
    plot->columns = tvseg_segments_responses(&plot->segments, columns);
    if (plot->columns.count > 0)
        return true;
    free(plot->columns.at);
    plot->columns.at = NULL;
    return tvseg_columns_measured(columns, &plot->columns, plot->notes, plot->error);
}

/* Marks the columns that a figure of series draws. */
static bool load_for_series(struct tvseg_plot *plot, enum tvseg_load *load)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(plot->reader);
    if (!choose_columns(plot))
        return false;
    plot->column_count = plot->columns.count;
    if (plot->columns.count > TVSEG_MOST_PANELS)
        plot->columns.count = TVSEG_MOST_PANELS;
    for (size_t i = 0; i < plot->columns.count; i++) {
        size_t column = plot->columns.at[i];
        if (load[column] == TVSEG_LOAD_NOTHING)
            load[column] = columns->at[column].numeric ? TVSEG_LOAD_NUMBERS : TVSEG_LOAD_CLASSES;
    }
    return true;
}

static bool read_data(struct tvseg_plot *plot)
{
    const struct tvseg_plot_request *request = plot->request;
    const struct tvseg_columns *columns = tvseg_reader_columns(plot->reader);
    size_t label = request->truth ? TVSEG_NONE : tvseg_columns_find(columns, "label");
    if (request->label && !request->truth &&
        !tvseg_columns_select_one(columns, request->label, "--label", &label, plot->error))
        return false;
    enum tvseg_load *load = tvseg_alloc(columns->count, sizeof *load);
    if (label != TVSEG_NONE)
        load[label] = TVSEG_LOAD_CLASSES;
    bool read = request->figure != TVSEG_FIGURE_SERIES || load_for_series(plot, load);
    bool timed = request->figure == TVSEG_FIGURE_SERIES || request->figure == TVSEG_FIGURE_ETHOGRAM;
    if (timed && columns->time != TVSEG_NONE && load[columns->time] == TVSEG_LOAD_NOTHING)
        load[columns->time] = TVSEG_LOAD_TIMES;
    read = read && tvseg_frame_load(plot->reader, load, &plot->frame);
    free(load);
    if (read && label != TVSEG_NONE)
        plot->truth = tvseg_truth_of_frame(&plot->frame, label);
    return read;
}

static bool match_data(struct tvseg_plot *plot)
{
    size_t *series = tvseg_alloc(plot->view_count, sizeof *series);
    bool matched = tvseg_segments_match_frame(&plot->segments, &plot->frame, series, plot->error);
    for (size_t i = 0; matched && i < plot->view_count; i++) {
        const struct tvseg_series *data = plot->views[i].data = &plot->frame.series[series[i]];
        /* What was fitted on a pipe has no name, but its file has. */
        if (strcmp(data->name, "-") != 0)
            plot->views[i].name = data->name;
    }
    free(series);
    return matched;
}

/* A view for each track, or if there are none, for each series of the data. */
static bool make_views(struct tvseg_plot *plot)
{
    const struct tvseg_track *tracks = plot->segments.tracks;
    const struct tvseg_series *series = plot->frame.series;
    plot->view_count = tracks ? plot->segments.track_count : plot->frame.series_count;
    plot->views = tvseg_alloc(plot->view_count, sizeof *plot->views);
    for (size_t i = 0; i < plot->view_count; i++) {
        plot->views[i] = tracks ? (struct tvseg_view){.name = tracks[i].series, .track = &tracks[i]}
                                : (struct tvseg_view){.name = series[i].name, .data = &series[i]};
    }
    return !tracks || !series || match_data(plot);
}

bool tvseg_plot_wants(const struct tvseg_plot *plot, const char *series)
{
    for (size_t i = 0; i < plot->request->series_count; i++) {
        if (strcmp(plot->request->series[i], series) == 0)
            return true;
    }
    return plot->request->series_count == 0;
}

const char *tvseg_plot_title(const struct tvseg_plot *plot)
{
    return plot->view_count == 1 && strcmp(plot->views->name, "-") != 0 ? plot->views->name : NULL;
}

void tvseg_plot_keep_views(struct tvseg_plot *plot, size_t most)
{
    if (plot->view_count <= most)
        return;
    tvseg_note(plot->notes, "showing %zu of %zu %s", most, plot->view_count,
               plot->view_count > plot->segments.series_count && plot->segments.has_lambda
                   ? "fits; choose with --series and --lambda"
                   : "series; choose with --series");
    plot->view_count = most;
}

char *tvseg_view_title(const struct tvseg_view *view, const char *lambda)
{
    bool named = strcmp(view->name, "-") != 0;
    if (view->track && !isnan(view->track->lambda))
        return tvseg_string("%s%s%s = %.4g", named ? view->name : "", named ? ", " : "", lambda,
                            view->track->lambda);
    return named ? tvseg_string("%s", view->name) : NULL;
}

static bool check_series(struct tvseg_plot *plot)
{
    for (size_t i = 0; i < plot->request->series_count; i++) {
        const char *wanted = plot->request->series[i];
        size_t view = 0;
        while (view < plot->view_count && strcmp(plot->views[view].name, wanted) != 0)
            view++;
        if (view == plot->view_count)
            return TVSEG_MISUSE(plot->error, "--series: there is no \"%s\"; the first is \"%s\"",
                                wanted, plot->views->name);
    }
    return true;
}

static bool choose_views(struct tvseg_plot *plot)
{
    double wanted = plot->request->lambda;
    if (!isnan(wanted) && !plot->segments.has_lambda)
        return TVSEG_MISUSE(plot->error, "--lambda needs segments with a column \"lambda\"");
    if (!check_series(plot))
        return false;
    size_t kept = 0;
    size_t *place = tvseg_alloc(plot->segments.series_count, sizeof *place); /* in `kept`, plus 1 */
    for (size_t i = 0; i < plot->view_count; i++) {
        struct tvseg_view view = plot->views[i];
        size_t *rival = view.track && !isnan(wanted) ? &place[view.track->series_index] : NULL;
        if (!tvseg_plot_wants(plot, view.name))
            continue;
        if (!rival || *rival == 0) {
            plot->views[kept++] = view;
            if (rival)
                *rival = kept;
        } else if (fabs(log(view.track->lambda / wanted)) <
                   fabs(log(plot->views[*rival - 1].track->lambda / wanted))) {
            plot->views[*rival - 1] = view;
        }
    }
    plot->view_count = kept;
    free(place);
    return true;
}

/* The truth of a series that nobody has labelled. */
static const struct tvseg_true_series *no_labels(struct tvseg_plot *plot, size_t rows)
{
    struct tvseg_true_series *series = tvseg_pool_alloc(&plot->pool, 1, sizeof *series);
    series->labellings = tvseg_pool_alloc(&plot->pool, 1, sizeof *series->labellings);
    series->count = 1;
    tvseg_runs_extend(series->labellings, rows, TVSEG_NONE);
    tvseg_pool_adopt(&plot->pool, series->labellings->at);
    return series;
}

static bool attach_truth(struct tvseg_plot *plot)
{
    struct tvseg_truth *truth = &plot->truth;
    struct tvseg_names names = {0};
    for (size_t i = 0; i < truth->series_count; i++)
        tvseg_names_add(&names, truth->names[i], strlen(truth->names[i]));
    bool alone = truth->series_count == 1 && plot->frame.series_count <= 1 &&
                 plot->segments.series_count <= 1;
    bool attached = true;
    size_t labelled = 0;
    const char *absent = NULL;
    for (size_t i = 0; attached && truth->series_count > 0 && i < plot->view_count; i++) {
        struct tvseg_view *view = &plot->views[i];
        const char *name = plot->request->truth ? view->name : view->data->name;
        size_t series = alone ? 0 : tvseg_names_find(&names, name, strlen(name));
        size_t rows = view->data ? view->data->rows : view->track->rows;
        labelled += series != TVSEG_NONE;
        absent = !absent && series == TVSEG_NONE ? name : absent;
        attached = series == TVSEG_NONE || tvseg_truth_fit(truth, series, rows, plot->error);
        view->truth = series == TVSEG_NONE ? no_labels(plot, rows) : &truth->series[series];
    }
    tvseg_names_free(&names);
    if (!attached || truth->series_count == 0 || labelled == plot->view_count)
        return attached;
    if (labelled == 0 || plot->request->figure == TVSEG_FIGURE_PATH)
        return TVSEG_FAIL(plot->error, "%s: no series \"%s\"", plot->request->truth, absent);
    tvseg_note(plot->notes, "%s: no series \"%s\", so its truth is blank", plot->request->truth,
               absent);
    return true;
}

static bool read_truth(struct tvseg_plot *plot)
{
    const struct tvseg_plot_request *request = plot->request;
    const struct tvseg_input input = {.paths = &request->truth, .path_count = 1};
    return !request->truth ||
           tvseg_truth_read(&input, request->label, &plot->truth, plot->notes, plot->error);
}

bool tvseg_plot_read(struct tvseg_plot *plot)
{
    const struct tvseg_plot_request *request = plot->request;
    if (request->figure == TVSEG_FIGURE_SERIES || !request->table ||
        request->data->path_count > 0) {
        if (request->table && !tvseg_segments_apart(request->data, request->table, plot->error))
            return false;
        plot->reader = tvseg_reader_open(request->data, plot->notes, plot->error);
        if (!plot->reader)
            return false;
    }
    if (!read_table(plot))
        return false;
    return plot->scores || ((!plot->reader || read_data(plot)) && read_truth(plot) &&
                            make_views(plot) && choose_views(plot) && attach_truth(plot));
}

void tvseg_plot_free(struct tvseg_plot *plot)
{
    free(plot->views);
    tvseg_pool_free(&plot->pool);
    free(plot->columns.at);
    tvseg_truth_free(&plot->truth);
    tvseg_segments_free(&plot->segments);
    tvseg_frame_free(&plot->frame);
    if (plot->reader)
        tvseg_reader_close(plot->reader);
    if (plot->scores)
        tvseg_reader_close(plot->scores);
}
