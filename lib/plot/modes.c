/* Segments as discs on a plane, with areas by length and colours by state. */
#include <stdlib.h>

#include "plot/axis.h"
#include "plot/cloud.h"
#include "plot/figures.h"
#include "plot/legend.h"

/* Radii, in letters. */
static const double LARGEST_DISC = 2.2, SMALLEST_DISC = 0.27, MODE_RADIUS = 0.85;

/* All the discs together cover at most this share of the panel, overlaps aside. */
static const double MOST_COVER = 0.12;

/* Beyond so many discs, one is left out if a larger one has its centre in the same square, of this
 * side in letters.  That bounds the file's size and keeps every outlier. */
enum { MOST_FREE_DISCS = 2000 };
static const double SQUARE = 0.7;

/* With more states, their marks would hide the segments. */
enum { MOST_MODES = 4 * TVSEG_COLOURS };

/* The panel's height over its width, if the canvas leaves that open. */
static const double SHAPE = 0.7;

struct plane {
    struct tvseg_points points; /* in two dimensions, weighing their segments' lengths */
    char *titles[2];
    struct tvseg_axis axes[2];
};

static double length_of(const struct tvseg_plot *plot, size_t segment)
{
    return (double)(plot->segments.at[segment].end - plot->segments.at[segment].start);
}

/* With -y, the plane is two of the table's columns, in their own units. */
static bool plane_of_columns(const struct tvseg_plot *plot, const struct tvseg_cloud *cloud,
                             struct plane *plane)
{
    const struct tvseg_segments *segments = &plot->segments;
    struct tvseg_selection chosen = {0};
    bool read =
        tvseg_columns_select(segments->columns, plot->request->columns, "-y", &chosen, plot->error);
    if (read && chosen.count != 2)
        read = TVSEG_MISUSE(plot->error, "-y: modes take two columns of the segment table");
    plane->points = tvseg_points_create(cloud->count, 2);
    double *values = tvseg_alloc(segments->count, sizeof *values);
    for (size_t k = 0; read && k < 2; k++) {
        read = tvseg_segments_numbers(segments, chosen.at[k], values, plot->error);
        plane->titles[k] = tvseg_string("%s", segments->columns->at[chosen.at[k]].name);
        for (size_t i = 0; i < cloud->count; i++)
            tvseg_point(&plane->points, i)[k] = values[cloud->members[i]];
    }
    free(values);
    free(chosen.at);
    return read;
}

/* Where the space has fewer than two dimensions, a segment's length and number fill in. */
static void plane_of_features(const struct tvseg_plot *plot, const struct tvseg_cloud *cloud,
                              struct plane *plane)
{
    const struct tvseg_features *features = &cloud->features;
    size_t d = features->points.dimensions;
    if (d > 2) {
        double shares[2];
        plane->points = tvseg_principal_plane(&features->points, shares);
        for (int k = 0; k < 2; k++)
            plane->titles[k] =
                tvseg_string("principal axis %d (%.0f %% of the variance)", k + 1, 100 * shares[k]);
        return;
    }
    plane->points = tvseg_points_create(cloud->count, 2);
    for (size_t k = 0; k < 2; k++) {
        plane->titles[k] = k < d ? tvseg_string("%s, scaled", features->axes.names[k])
                                 : tvseg_string("%s", k == 0 ? "segment" : "length");
        plane->axes[k].finest = k < d ? 0 : 1;
        for (size_t i = 0; i < cloud->count; i++)
            tvseg_point(&plane->points, i)[k] = k < d    ? tvseg_point(&features->points, i)[k]
                                                : k == 0 ? (double)i + 1
                                                         : length_of(plot, cloud->members[i]);
    }
}

/* A segment that lacks a coordinate weighs nothing, and is not drawn. */
static void weigh_and_span(const struct tvseg_plot *plot, const struct tvseg_cloud *cloud,
                           struct plane *plane)
{
    struct tvseg_extent ranges[2] = {TVSEG_NO_EXTENT, TVSEG_NO_EXTENT};
    for (size_t i = 0; i < cloud->count; i++) {
        double *point = tvseg_point(&plane->points, i);
        bool whole = !isnan(point[0]) && !isnan(point[1]);
        plane->points.weight[i] = whole ? length_of(plot, cloud->members[i]) : 0;
        for (int k = 0; k < 2; k++) {
            tvseg_extent_include(&ranges[k], whole ? point[k] : NAN);
            point[k] = whole ? point[k] : 0;
        }
    }
    for (int k = 0; k < 2; k++) {
        struct tvseg_extent range = tvseg_extent_padded(tvseg_extent_padded(ranges[k]));
        plane->axes[k].first = range.low;
        plane->axes[k].last = range.high;
    }
}

static struct tvseg_spot spot_of(const struct plane *plane, const double *point)
{
    return (struct tvseg_spot){tvseg_axis_place(&plane->axes[0], point[0]),
                               tvseg_axis_place(&plane->axes[1], point[1])};
}

static int compare_weights(const void *left, const void *right, void *weights)
{
    size_t a = *(const size_t *)left;
    size_t b = *(const size_t *)right;
    const double *weight = weights;
    return weight[a] != weight[b] ? (weight[a] > weight[b] ? -1 : 1) : (a > b) - (a < b);
}

/* The largest come first, so that small ones stay in sight. */
static void draw_discs(const struct plane *plane, const size_t *keys, struct tvseg_canvas *canvas,
                       struct tvseg_box box)
{
    const struct tvseg_points *points = &plane->points;
    size_t *order = tvseg_alloc(points->count, sizeof *order);
    double total = 0;
    for (size_t i = 0; i < points->count; i++) {
        order[i] = i;
        total += points->weight[i];
    }
    qsort_r(order, points->count, sizeof *order, compare_weights, points->weight);

    double letter = canvas->medium->letter, side = SQUARE * letter;
    double width = box.right - box.left, height = box.bottom - box.top;
    double per_root = fmin(LARGEST_DISC * letter / sqrt(points->weight[*order]),
                           sqrt(MOST_COVER * width * height / (M_PI * total)));
    size_t across = (size_t)(width / side) + 1;
    bool *taken = tvseg_alloc(across * ((size_t)(height / side) + 1), sizeof *taken);
    for (size_t i = 0; i < points->count && points->weight[order[i]] > 0; i++) {
        struct tvseg_spot spot = spot_of(plane, tvseg_point(points, order[i]));
        bool *square = &taken[(size_t)fdim(spot.y / side, box.top / side) * across +
                              (size_t)fdim(spot.x / side, box.left / side)];
        if (i < MOST_FREE_DISCS || !*square)
            canvas->medium->mark(
                canvas, TVSEG_MARKER_DISC, keys[order[i]], spot,
                fmax(SMALLEST_DISC * letter, per_root * sqrt(points->weight[order[i]])));
        *square = true;
    }
    free(taken);
    free(order);
}

static void draw_centres(const struct plane *plane, const struct tvseg_cloud *cloud,
                         const struct tvseg_segments *segments, struct tvseg_canvas *canvas)
{
    size_t *states = tvseg_alloc(cloud->count, sizeof *states);
    for (size_t i = 0; i < cloud->count; i++)
        states[i] = segments->at[cloud->members[i]].state;
    struct tvseg_points centres =
        tvseg_points_centres(&plane->points, states, segments->state_count + 1);
    free(states);
    double letter = canvas->medium->letter, radius = MODE_RADIUS * letter;
    for (size_t state = 1; state < centres.count; state++) {
        if (centres.weight[state] == 0)
            continue;
        struct tvseg_spot spot = spot_of(plane, tvseg_point(&centres, state));
        canvas->medium->mark(canvas, TVSEG_MARKER_MODE, tvseg_key_of_state(state), spot, radius);
        /* Its name goes just to the right: in text, in the next cell. */
        spot.x = canvas->medium->coarse ? (floor(spot.x / letter) + 1) * letter
                                        : spot.x + radius + letter / 4;
        tvseg_canvas_write(canvas, TVSEG_TYPE_TITLE, TVSEG_FROM_LEFT, spot, canvas->right - spot.x,
                           segments->state_names[state]);
    }
    tvseg_points_free(&centres);
}

static bool shows_modes(const struct tvseg_segments *segments)
{
    return segments->has_state && segments->state_count <= MOST_MODES;
}

static void explain_marker(struct tvseg_legend *legend, enum tvseg_marker marker, const char *name)
{
    struct tvseg_box box = tvseg_legend_add(legend, name);
    struct tvseg_spot centre = {(box.left + box.right) / 2, tvseg_box_middle(box)};
    legend->canvas->medium->mark(legend->canvas, marker, TVSEG_KEY_ODD, centre, centre.y - box.top);
}

static void draw_legend(const struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    struct tvseg_legend legend = {.canvas = canvas};
    if (!canvas->medium->coarse)
        explain_marker(&legend, TVSEG_MARKER_DISC, "area: length");
    if (shows_modes(&plot->segments))
        explain_marker(&legend, TVSEG_MARKER_MODE, "state's centre");
    tvseg_legend_add_states(&legend, plot);
    tvseg_legend_end(&legend);
}

static void draw_plane(const struct tvseg_plot *plot, const struct tvseg_cloud *cloud,
                       struct plane *plane, struct tvseg_canvas *canvas)
{
    const struct tvseg_segments *segments = &plot->segments;
    draw_legend(plot, canvas);
    double line = canvas->medium->line;
    double lines = canvas->height > 0
                       ? tvseg_canvas_share(canvas, 1, 1 + tvseg_axis_level_lines(canvas))
                       : SHAPE * (canvas->right - canvas->left) / line;
    tvseg_axis_choose_upright(&plane->axes[1], canvas, lines * line);
    double left = canvas->left + tvseg_axis_gutter(&plane->axes[1], canvas);
    tvseg_canvas_caption(canvas, left, tvseg_plot_title(plot), plane->titles[1]);
    struct tvseg_box box = tvseg_canvas_take(canvas, lines);
    box.left = left;
    tvseg_axis_lay(&plane->axes[0], box);
    tvseg_axis_stand(&plane->axes[1], box);

    size_t *keys = tvseg_alloc(cloud->count, sizeof *keys);
    for (size_t i = 0; i < cloud->count; i++)
        keys[i] = tvseg_key_of_state(segments->at[cloud->members[i]].state);
    draw_discs(plane, keys, canvas, box);
    if (shows_modes(segments))
        draw_centres(plane, cloud, segments, canvas);
    free(keys);
    tvseg_axis_draw_upright(&plane->axes[1], canvas, box);
    tvseg_axis_draw_level(&plane->axes[0], canvas, plane->titles[0]);
}

bool tvseg_draw_modes(struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    struct tvseg_cloud cloud;
    struct plane plane = {0};
    bool read = tvseg_cloud_read(plot, &cloud);
    if (read && plot->request->columns)
        read = plane_of_columns(plot, &cloud, &plane);
    else if (read)
        plane_of_features(plot, &cloud, &plane);
    if (read) {
        weigh_and_span(plot, &cloud, &plane);
        draw_plane(plot, &cloud, &plane, canvas);
    }
    tvseg_points_free(&plane.points);
    free(plane.titles[0]);
    free(plane.titles[1]);
    tvseg_cloud_free(&cloud);
    return read;
}
