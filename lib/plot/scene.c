#include "plot/scene.h"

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

static bool holds_scores(const struct tvseg_scene *scene, struct tvseg_reader *reader)
{
    return scene->request->figure == TVSEG_FIGURE_PATH && !holds_segments(reader) &&
           has_column(reader, "lambda");
}

/* Only a figure of series needs data, so for the others the operands may be the table itself. */
static bool read_table(struct tvseg_scene *scene)
{
    const struct tvseg_plot_request *request = scene->request;
    struct tvseg_reader *table = NULL;
    if (request->figure == TVSEG_FIGURE_SERIES) {
        if (!request->table && holds_segments(scene->reader) &&
            has_column(scene->reader, "segment"))
            return TVSEG_MISUSE(scene->error, "these are segments: name the data's file too");
        if (!request->table)
            return true;
    } else if (scene->reader && (!request->table || holds_segments(scene->reader) ||
                                 holds_scores(scene, scene->reader))) {
        table = scene->reader;
        scene->reader = NULL;
    }
    if (!table)
        table = tvseg_reader_open(request->table, scene->notes, scene->error);
    if (table && holds_scores(scene, table)) {
        scene->scores = table;
        return true;
    }
    return tvseg_segments_take(table, &scene->segments, scene->error);
}

size_t tvseg_scene_statistic(const struct tvseg_scene *scene, const char *prefix,
                             const char *subject)
{
    if (scene->segments.count == 0)
        return TVSEG_NONE;
    char *name = tvseg_string("%s%s", prefix, subject);
    size_t column = tvseg_columns_find(scene->segments.columns, name);
    free(name);
    return column;
}

bool tvseg_scene_numbers(const struct tvseg_scene *scene, const char *prefix, const char *subject,
                         const double **values, struct tvseg_pool *pool)
{
    size_t column = tvseg_scene_statistic(scene, prefix, subject);
    if (column == TVSEG_NONE)
        return true;
    double *read = tvseg_pool_doubles(pool, scene->segments.count);
    *values = read;
    return tvseg_segments_numbers(&scene->segments, column, read, scene->error);
}

/* The data's columns that the segments were fitted to. */
static struct tvseg_selection responses(const struct tvseg_scene *scene)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(scene->reader);
    struct tvseg_selection found = {.at = tvseg_alloc(columns->count, sizeof(size_t))};
    size_t response = tvseg_scene_statistic(scene, "response", "");
    for (size_t i = 0; i < columns->count && scene->segments.count > 0; i++) {
        const char *name = columns->at[i].name;
        if (tvseg_scene_statistic(scene, "mean_", name) != TVSEG_NONE ||
            (response != TVSEG_NONE &&
             strcmp(tvseg_segments_text(&scene->segments, 0, response), name) == 0))
            found.at[found.count++] = i;
    }
    return found;
}

static bool choose_columns(struct tvseg_scene *scene)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(scene->reader);
    if (scene->request->columns)
        return tvseg_columns_select(columns, scene->request->columns, "-y", &scene->columns,
                                    scene->error);
    scene->columns = responses(scene);
    if (scene->columns.count > 0)
        return true;
    free(scene->columns.at);
    scene->columns.at = NULL;
    return tvseg_columns_measured(columns, &scene->columns, scene->notes, scene->error);
}

/* Marks the columns that a figure of series draws. */
static bool load_for_series(struct tvseg_scene *scene, enum tvseg_load *load)
{
    const struct tvseg_columns *columns = tvseg_reader_columns(scene->reader);
    if (!choose_columns(scene))
        return false;
    scene->column_count = scene->columns.count;
    if (scene->columns.count > TVSEG_MOST_PANELS)
        scene->columns.count = TVSEG_MOST_PANELS;
    for (size_t i = 0; i < scene->columns.count; i++) {
        size_t column = scene->columns.at[i];
        if (load[column] == TVSEG_LOAD_NOTHING)
            load[column] = columns->at[column].numeric ? TVSEG_LOAD_NUMBERS : TVSEG_LOAD_CLASSES;
    }
    if (columns->time != TVSEG_NONE && load[columns->time] == TVSEG_LOAD_NOTHING)
        load[columns->time] = TVSEG_LOAD_TIMES;
    return true;
}

static bool read_data(struct tvseg_scene *scene)
{
    const struct tvseg_plot_request *request = scene->request;
    const struct tvseg_columns *columns = tvseg_reader_columns(scene->reader);
    size_t label = request->truth ? TVSEG_NONE : tvseg_columns_find(columns, "label");
    if (request->label && !request->truth &&
        !tvseg_columns_select_one(columns, request->label, "--label", &label, scene->error))
        return false;
    enum tvseg_load *load = tvseg_alloc(columns->count, sizeof *load);
    if (label != TVSEG_NONE)
        load[label] = TVSEG_LOAD_CLASSES;
    bool read = (request->figure != TVSEG_FIGURE_SERIES || load_for_series(scene, load)) &&
                tvseg_frame_load(scene->reader, load, &scene->frame);
    free(load);
    if (read && label != TVSEG_NONE)
        scene->truth = tvseg_truth_of_frame(&scene->frame, label);
    return read;
}

static bool match_data(struct tvseg_scene *scene)
{
    size_t count = scene->frame.series_count;
    struct tvseg_pool pool = {0};
    const char **names = tvseg_pool_alloc(&pool, count, sizeof *names);
    size_t *rows = tvseg_pool_alloc(&pool, count, sizeof *rows);
    size_t *series = tvseg_pool_alloc(&pool, scene->view_count, sizeof *series);
    for (size_t i = 0; i < count; i++) {
        names[i] = scene->frame.series[i].name;
        rows[i] = scene->frame.series[i].rows;
    }
    bool matched = tvseg_segments_match(&scene->segments, names, rows, count, series, scene->error);
    for (size_t i = 0; matched && i < scene->view_count; i++) {
        const struct tvseg_series *data = scene->views[i].data = &scene->frame.series[series[i]];
        /* What was fitted on a pipe has no name, but its file has. */
        if (strcmp(data->name, "-") != 0)
            scene->views[i].name = data->name;
    }
    tvseg_pool_free(&pool);
    return matched;
}

/* A view for each track, or if there are none, for each series of the data. */
static bool make_views(struct tvseg_scene *scene)
{
    const struct tvseg_track *tracks = scene->segments.tracks;
    const struct tvseg_series *series = scene->frame.series;
    scene->view_count = tracks ? scene->segments.track_count : scene->frame.series_count;
    scene->views = tvseg_alloc(scene->view_count, sizeof *scene->views);
    for (size_t i = 0; i < scene->view_count; i++) {
        scene->views[i] = tracks
                              ? (struct tvseg_view){.name = tracks[i].series, .track = &tracks[i]}
                              : (struct tvseg_view){.name = series[i].name, .data = &series[i]};
    }
    return !tracks || !series || match_data(scene);
}

bool tvseg_scene_wants(const struct tvseg_scene *scene, const char *series)
{
    for (size_t i = 0; i < scene->request->series_count; i++) {
        if (strcmp(scene->request->series[i], series) == 0)
            return true;
    }
    return scene->request->series_count == 0;
}

const char *tvseg_scene_title(const struct tvseg_scene *scene)
{
    return scene->view_count == 1 && strcmp(scene->views->name, "-") != 0 ? scene->views->name
                                                                          : NULL;
}

static bool check_series(struct tvseg_scene *scene)
{
    for (size_t i = 0; i < scene->request->series_count; i++) {
        const char *wanted = scene->request->series[i];
        size_t view = 0;
        while (view < scene->view_count && strcmp(scene->views[view].name, wanted) != 0)
            view++;
        if (view == scene->view_count)
            return TVSEG_MISUSE(scene->error, "--series: there is no \"%s\"; the first is \"%s\"",
                                wanted, scene->views->name);
    }
    return true;
}

static bool choose_views(struct tvseg_scene *scene)
{
    double wanted = scene->request->lambda;
    if (!isnan(wanted) && !scene->segments.has_lambda)
        return TVSEG_MISUSE(scene->error, "--lambda needs segments with a column \"lambda\"");
    if (!check_series(scene))
        return false;
    size_t kept = 0;
    size_t *place =
        tvseg_alloc(scene->segments.series_count, sizeof *place); /* in `kept`, plus 1 */
    for (size_t i = 0; i < scene->view_count; i++) {
        struct tvseg_view view = scene->views[i];
        size_t *rival = view.track && !isnan(wanted) ? &place[view.track->series_index] : NULL;
        if (!tvseg_scene_wants(scene, view.name))
            continue;
        if (!rival || *rival == 0) {
            scene->views[kept++] = view;
            if (rival)
                *rival = kept;
        } else if (fabs(log(view.track->lambda / wanted)) <
                   fabs(log(scene->views[*rival - 1].track->lambda / wanted))) {
            scene->views[*rival - 1] = view;
        }
    }
    scene->view_count = kept;
    free(place);
    return true;
}

static bool attach_truth(struct tvseg_scene *scene)
{
    struct tvseg_truth *truth = &scene->truth;
    struct tvseg_names names = {0};
    for (size_t i = 0; i < truth->series_count; i++)
        tvseg_names_add(&names, truth->names[i], strlen(truth->names[i]));
    bool alone = truth->series_count == 1 && scene->frame.series_count <= 1 &&
                 scene->segments.series_count <= 1;
    bool attached = true;
    for (size_t i = 0; attached && truth->series_count > 0 && i < scene->view_count; i++) {
        struct tvseg_view *view = &scene->views[i];
        const char *name = scene->request->truth ? view->name : view->data->name;
        size_t series = alone ? 0 : tvseg_names_find(&names, name, strlen(name));
        if (series == TVSEG_NONE)
            attached =
                TVSEG_FAIL(scene->error, "%s: no series \"%s\"", scene->request->truth, name);
        else
            attached = tvseg_truth_fit(
                truth, series, view->data ? view->data->rows : view->track->rows, scene->error);
        view->truth = attached ? &truth->series[series] : NULL;
    }
    tvseg_names_free(&names);
    return attached;
}

static bool read_truth(struct tvseg_scene *scene)
{
    const struct tvseg_plot_request *request = scene->request;
    const struct tvseg_input input = {.paths = &request->truth, .path_count = 1};
    return !request->truth ||
           tvseg_truth_read(&input, request->label, &scene->truth, scene->notes, scene->error);
}

bool tvseg_scene_read(struct tvseg_scene *scene)
{
    const struct tvseg_plot_request *request = scene->request;
    if (request->figure == TVSEG_FIGURE_SERIES || !request->table ||
        request->data->path_count > 0) {
        if (request->table && !tvseg_segments_apart(request->data, request->table, scene->error))
            return false;
        scene->reader = tvseg_reader_open(request->data, scene->notes, scene->error);
        if (!scene->reader)
            return false;
    }
    if (!read_table(scene))
        return false;
    return scene->scores || ((!scene->reader || read_data(scene)) && read_truth(scene) &&
                             make_views(scene) && choose_views(scene) && attach_truth(scene));
}

void tvseg_scene_free(struct tvseg_scene *scene)
{
    free(scene->views);
    free(scene->columns.at);
    tvseg_truth_free(&scene->truth);
    tvseg_segments_free(&scene->segments);
    tvseg_frame_free(&scene->frame);
    if (scene->reader)
        tvseg_reader_close(scene->reader);
    if (scene->scores)
        tvseg_reader_close(scene->scores);
}
