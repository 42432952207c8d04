/* The matrix of distances between segments, bordered by their states and true labels. */
#include <gsl/gsl_sort_double.h>
#include <stdlib.h>

#include "base/size.h"
#include "plot/axis.h"
#include "plot/cloud.h"
#include "plot/figures.h"
#include "plot/legend.h"
#include "plot/strip.h"

/* The square of this, at some twenty bytes a cell, bounds the file's size. */
enum { MOST_SEGMENTS = 180 };

/* The scale ends at the distance that this share of pairs stay within, so that one stray segment
 * doesn't darken all the others. */
static const double SCALED_SHARE = 0.95;

/* In letters, right of the matrix: room for the scale, and where in it the bar starts and ends. */
static const double SCALE_ROOM = 10, BAR_LEFT = 7, BAR_RIGHT = 9;

/* The borders, from the matrix outwards. */
enum { STATE, LABEL, BORDERS };

struct entry {
    size_t member, length;
    size_t keys[BORDERS]; /* or TVSEG_NONE */
    const char *names[BORDERS];
};

struct matrix {
    struct entry *entries;
    size_t count;
    bool has[BORDERS];
    double *distances; /* count × count */
    double farthest;   /* on the scale */
    struct tvseg_box box;
};

/* The label of a segment's longest stretch of one label.  `*run` follows the segments along. */
static size_t label_of(const struct tvseg_segment *segment, const struct tvseg_runs *runs,
                       size_t *run)
{
    size_t label = TVSEG_NONE, longest = 0;
    for (size_t row = segment->start; row < segment->end;) {
        const struct tvseg_labelled_run *at = &runs->at[*run];
        size_t end = tvseg_fewer(at->end, segment->end);
        if (at->label != TVSEG_NONE && end - row > longest) {
            longest = end - row;
            label = at->label;
        }
        *run += end == at->end;
        row = end;
    }
    return label;
}

static void list_entries(const struct tvseg_colouring *colouring, const struct tvseg_cloud *cloud,
                         struct matrix *matrix)
{
    const struct tvseg_plot *plot = colouring->plot;
    const struct tvseg_segments *segments = &plot->segments;
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_view *view = &plot->views[i];
        for (size_t j = 0, run = 0; j < view->track->count; j++) {
            const struct tvseg_segment *segment = &segments->at[view->track->first + j];
            size_t label =
                matrix->has[LABEL] ? label_of(segment, view->truth->labellings, &run) : TVSEG_NONE;
            if (matrix->count == cloud->count ||
                cloud->members[matrix->count] != view->track->first + j)
                continue;
            struct tvseg_stripe state = tvseg_stripe_of_segment(colouring, view->track->first + j);
            matrix->entries[matrix->count] = (struct entry){
                .member = matrix->count,
                .length = segment->end - segment->start,
                .keys = {matrix->has[STATE] ? state.key : TVSEG_NONE,
                         label != TVSEG_NONE ? colouring->labels[label] : TVSEG_NONE},
                .names = {state.name,
                          label != TVSEG_NONE ? plot->truth.labels.names[label] : NULL}};
            matrix->count++;
        }
    }
}

static int compare_entries(const void *left, const void *right, void *major)
{
    const struct entry *a = left;
    const struct entry *b = right;
    for (int i = 0; i < BORDERS; i++) {
        int border = (*(const int *)major + i) % BORDERS;
        if (a->keys[border] != b->keys[border])
            return a->keys[border] < b->keys[border] ? -1 : 1;
    }
    /* Short segments stray most, and would stripe their group if they were not at its end. */
    if (a->length != b->length)
        return a->length > b->length ? -1 : 1;
    return (a->member > b->member) - (a->member < b->member);
}

/* Sorts the entries.  If there are more than `most`, keeps an even sample, so that each group keeps
 * its share. */
static void arrange(const struct tvseg_plot *plot, struct matrix *matrix, size_t most)
{
    int major = plot->request->order == TVSEG_ORDER_LABEL ? LABEL : STATE;
    if (plot->request->order != TVSEG_ORDER_TIME && (matrix->has[STATE] || matrix->has[LABEL]))
        qsort_r(matrix->entries, matrix->count, sizeof *matrix->entries, compare_entries, &major);
    if (matrix->count <= most)
        return;
    tvseg_note(plot->notes, "showing an even sample of %zu of the %zu segments", most,
               matrix->count);
    for (size_t i = 0; i < most; i++)
        matrix->entries[i] = matrix->entries[(2 * i + 1) * matrix->count / (2 * most)];
    matrix->count = most;
}

static void measure(const struct tvseg_points *points, struct matrix *matrix)
{
    size_t count = matrix->count, cells = count * count;
    matrix->distances = tvseg_alloc(cells, sizeof(double));
    for (size_t i = 0; i < cells; i++)
        matrix->distances[i] = sqrt(tvseg_squared_distance(
            points->dimensions, tvseg_point(points, matrix->entries[i / count].member),
            tvseg_point(points, matrix->entries[i % count].member)));
    double *sorted =
        memcpy(tvseg_alloc(cells, sizeof(double)), matrix->distances, cells * sizeof(double));
    gsl_sort(sorted, 1, cells);
    double usual = sorted[(size_t)(SCALED_SHARE * (double)cells)];
    matrix->farthest = usual > 0 ? usual : sorted[cells - 1] > 0 ? sorted[cells - 1] : 1;
    free(sorted);
}

static double edge(double from, double to, size_t index, size_t count)
{
    return from + (to - from) * (double)index / (double)count;
}

static void draw_cells(const struct matrix *matrix, struct tvseg_canvas *canvas)
{
    size_t count = matrix->count;
    struct tvseg_box box = matrix->box;
    struct tvseg_box *cells = tvseg_alloc(count * count, sizeof *cells);
    for (size_t shade = 0; shade < TVSEG_SHADES; shade++) {
        size_t used = 0;
        for (size_t i = 0; i < count * count; i++) {
            double share = matrix->distances[i] / matrix->farthest;
            if ((size_t)fmin(share * TVSEG_SHADES, TVSEG_SHADES - 1) != shade)
                continue;
            size_t row = i / count, column = i % count;
            cells[used++] = (struct tvseg_box){edge(box.left, box.right, column, count),
                                               edge(box.top, box.bottom, row, count),
                                               edge(box.left, box.right, column + 1, count),
                                               edge(box.top, box.bottom, row + 1, count)};
        }
        if (used > 0)
            canvas->medium->fill(canvas, TVSEG_PAINT_SHADE, shade, cells, used);
    }
    free(cells);
}

static void draw_border(const struct matrix *matrix, int border, struct tvseg_box lane,
                        bool upright, struct tvseg_canvas *canvas)
{
    double from = upright ? matrix->box.top : matrix->box.left;
    double to = upright ? matrix->box.bottom : matrix->box.right;
    struct tvseg_strip strip = {0};
    for (size_t i = 0; i < matrix->count; i++)
        tvseg_strip_add(&strip, (struct tvseg_stripe){edge(from, to, i, matrix->count),
                                                      edge(from, to, i + 1, matrix->count),
                                                      matrix->entries[i].keys[border],
                                                      matrix->entries[i].names[border]});
    tvseg_strip_paint(&strip, canvas, TVSEG_PAINT_SWATCH, lane, upright);
    free(strip.at);
}

static void draw_borders(const struct matrix *matrix, struct tvseg_canvas *canvas)
{
    const struct tvseg_medium *medium = canvas->medium;
    double gap = medium->coarse ? 0 : medium->line / 6;
    double across = 2 * medium->letter;
    struct tvseg_box lane = {matrix->box.left - across, matrix->box.top - medium->line,
                             matrix->box.left - fmax(gap, medium->coarse * medium->letter),
                             matrix->box.top - gap};
    for (int border = 0; border < BORDERS; border++) {
        if (!matrix->has[border])
            continue;
        draw_border(matrix, border, lane, false, canvas);
        draw_border(matrix, border, lane, true, canvas);
        struct tvseg_spot beside = {matrix->box.right + medium->letter, tvseg_box_middle(lane)};
        medium->write(canvas, TVSEG_TYPE_TICK, TVSEG_FROM_LEFT, beside,
                      border == STATE ? "state" : "truth");
        lane = (struct tvseg_box){lane.left - across, lane.top - medium->line, lane.right - across,
                                  lane.bottom - medium->line};
    }
}

static void draw_scale(const struct matrix *matrix, struct tvseg_canvas *canvas)
{
    double letter = canvas->medium->letter, line = canvas->medium->line;
    struct tvseg_box bar = {matrix->box.right + BAR_LEFT * letter, matrix->box.top + line,
                            matrix->box.right + BAR_RIGHT * letter, matrix->box.bottom};
    bar.top = fmax(bar.top, bar.bottom - TVSEG_SHADES / 2.0 * line);
    for (size_t shade = 0; shade < TVSEG_SHADES; shade++) {
        struct tvseg_box step = {bar.left, edge(bar.bottom, bar.top, shade + 1, TVSEG_SHADES),
                                 bar.right, edge(bar.bottom, bar.top, shade, TVSEG_SHADES)};
        canvas->medium->fill(canvas, TVSEG_PAINT_SHADE, shade, &step, 1);
    }
    struct tvseg_axis axis = {.last = matrix->farthest};
    tvseg_axis_choose_upright(&axis, canvas, bar.bottom - bar.top);
    tvseg_axis_stand(&axis, bar);
    tvseg_axis_draw_upright(&axis, canvas, bar);
    double above = canvas->medium->coarse ? line / 2 : line;
    canvas->medium->write(canvas, TVSEG_TYPE_PLAIN, TVSEG_FROM_RIGHT,
                          (struct tvseg_spot){bar.right, bar.top - above}, "distance");
}

static void draw_heading(const struct tvseg_colouring *colouring, const struct matrix *matrix,
                         struct tvseg_canvas *canvas)
{
    const struct tvseg_plot *plot = colouring->plot;
    struct tvseg_legend legend = {.canvas = canvas};
    tvseg_legend_add_colouring(&legend, colouring);
    tvseg_legend_end(&legend);
    enum tvseg_order order = plot->request->order;
    const char *by = order == TVSEG_ORDER_STATE && matrix->has[STATE]  ? "state"
                     : order != TVSEG_ORDER_TIME && matrix->has[LABEL] ? "true label"
                                                                       : "time";
    char *caption =
        tvseg_string("%zu segment%s by %s", matrix->count, matrix->count == 1 ? "" : "s", by);
    tvseg_canvas_caption(canvas, canvas->left, tvseg_plot_title(plot), caption);
    free(caption);
}

/* Lays out the largest square that fits, and returns how many segments it has room for. */
static size_t lay_out(struct matrix *matrix, struct tvseg_canvas *canvas)
{
    const struct tvseg_medium *medium = canvas->medium;
    double borders = matrix->has[STATE] + matrix->has[LABEL];
    tvseg_canvas_take(canvas, borders);
    double left = canvas->left + borders * 2 * medium->letter;
    double lines = floor((canvas->right - SCALE_ROOM * medium->letter - left) / medium->line);
    if (canvas->height > 0)
        lines = fmin(lines, tvseg_canvas_share(canvas, 1, 0));
    /* In text a segment takes a whole number of lines. */
    if (medium->coarse && lines > (double)matrix->count)
        lines -= fmod(lines, (double)matrix->count);
    matrix->box = tvseg_canvas_take(canvas, lines);
    matrix->box.left = left;
    matrix->box.right = left + lines * medium->line;
    return medium->coarse && lines < MOST_SEGMENTS ? (size_t)lines : MOST_SEGMENTS;
}

bool tvseg_draw_distances(struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    struct matrix matrix = {.has = {plot->segments.has_state, plot->truth.has_labels}};
    if (plot->request->order == TVSEG_ORDER_LABEL && !matrix.has[LABEL])
        return TVSEG_MISUSE(plot->error, "--order label needs data or a --truth that has labels");
    struct tvseg_cloud cloud;
    bool read = tvseg_cloud_read(plot, &cloud);
    if (read) {
        struct tvseg_pool pool = {0};
        struct tvseg_colouring colouring = tvseg_colouring_of(plot, &pool);
        matrix.entries = tvseg_alloc(cloud.count, sizeof *matrix.entries);
        list_entries(&colouring, &cloud, &matrix);
        draw_heading(&colouring, &matrix, canvas);
        arrange(plot, &matrix, lay_out(&matrix, canvas));
        measure(&cloud.features.points, &matrix);
        draw_cells(&matrix, canvas);
        draw_borders(&matrix, canvas);
        draw_scale(&matrix, canvas);
        tvseg_pool_free(&pool);
    }
    free(matrix.entries);
    free(matrix.distances);
    tvseg_cloud_free(&cloud);
    return read;
}
