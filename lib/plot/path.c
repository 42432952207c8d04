/* A panel for each quantity, with a curve for each series, over a log axis of λ. */
#include <stdlib.h>

#include "plot/axis.h"
#include "plot/curves.h"
#include "plot/figures.h"
#include "plot/legend.h"
#include "plot/trace.h"

/* More curves than this can't be followed. */
enum { MOST_CURVES = 12 };

/* In letters: a marker's radius, and how far it must be from the last one on its curve. */
static const double POINT_RADIUS = 0.3;
static const double POINT_SPACING = 1.2;

static double on_scale(const struct tvseg_axis *axis, double value)
{
    return axis->scale == TVSEG_SCALE_LOG ? log10(value) : value;
}

/* Segments multiply as λ falls, so their number has a log axis. */
static struct tvseg_axis axis_of(const struct tvseg_curves *curves, size_t quantity)
{
    struct tvseg_extent range = TVSEG_NO_EXTENT;
    for (size_t i = 0; i < curves->count; i++)
        tvseg_extent_include(&range, curves->at[i].values[quantity]);
    struct tvseg_axis axis = {0};
    bool counts = strcmp(curves->quantities.names[quantity], "segments") == 0;
    if (counts && range.low > 0 && range.high > 10 * range.low)
        axis.scale = TVSEG_SCALE_LOG;
    else if (counts)
        axis.finest = 1;
    range = tvseg_extent_padded(
        (struct tvseg_extent){on_scale(&axis, range.low), on_scale(&axis, range.high)});
    axis.first = range.low;
    axis.last = range.high;
    return axis;
}

static void draw_curves(const struct tvseg_curves *curves, size_t quantity,
                        const struct tvseg_axis *across, const struct tvseg_axis *up,
                        struct tvseg_canvas *canvas)
{
    const struct tvseg_medium *medium = canvas->medium;
    /* Text has only symbols to tell curves apart, and they must leave room for the line. */
    double spacing = (medium->coarse ? 4 : 1) * POINT_SPACING * medium->letter;
    struct tvseg_trace trace = {.grain = medium->grain};
    double marked = -INFINITY;
    for (size_t i = 0; i < curves->count; i++) {
        const struct tvseg_curve_point *point = &curves->at[i];
        struct tvseg_spot spot = {tvseg_axis_place(across, log10(point->lambda)),
                                  tvseg_axis_place(up, on_scale(up, point->values[quantity]))};
        tvseg_trace_add(&trace, spot.x, spot.y);
        if (!isnan(spot.y) && spot.x - marked >= spacing &&
            (!medium->coarse || curves->series.count > 1)) {
            medium->mark(canvas, TVSEG_MARKER_POINT, point->series, spot,
                         POINT_RADIUS * medium->letter);
            marked = spot.x;
        }
        if (i + 1 == curves->count || point[1].series != point->series) {
            tvseg_trace_stroke(&trace, canvas, TVSEG_PEN_CURVE, point->series);
            marked = -INFINITY;
        }
    }
}

static void keep_first_curves(struct tvseg_curves *curves, struct tvseg_notes *notes)
{
    if (curves->series.count > MOST_CURVES)
        tvseg_note(notes, "showing %d of %zu series; choose with --series", MOST_CURVES,
                   curves->series.count);
    while (curves->at[curves->count - 1].series >= MOST_CURVES)
        curves->count--;
}

static void draw_legend(const struct tvseg_curves *curves, struct tvseg_canvas *canvas)
{
    struct tvseg_legend legend = {.canvas = canvas};
    for (size_t i = 0; curves->series.count > 1 && i < curves->series.count && i < MOST_CURVES; i++)
        tvseg_legend_add_swatch(&legend, i, curves->series.names[i]);
    tvseg_legend_end(&legend);
}

static struct tvseg_axis lambda_axis(const struct tvseg_curves *curves)
{
    struct tvseg_extent range = TVSEG_NO_EXTENT;
    for (size_t i = 0; i < curves->count; i++)
        tvseg_extent_include(&range, log10(curves->at[i].lambda));
    range = tvseg_extent_padded(range);
    return (struct tvseg_axis){.scale = TVSEG_SCALE_LOG, .first = range.low, .last = range.high};
}

static void draw_panels(const struct tvseg_curves *curves, struct tvseg_canvas *canvas)
{
    size_t count = curves->quantities.count;
    double lines =
        tvseg_canvas_share(canvas, count, (double)count + tvseg_axis_level_lines(canvas));
    struct tvseg_axis *axes = tvseg_alloc(count, sizeof *axes);
    struct tvseg_box box = {.left = canvas->left, .right = canvas->right};
    for (size_t i = 0; i < count; i++) {
        axes[i] = axis_of(curves, i);
        tvseg_axis_choose_upright(&axes[i], canvas, lines * canvas->medium->line);
        box.left = fmax(box.left, canvas->left + tvseg_axis_gutter(&axes[i], canvas));
    }
    struct tvseg_axis across = lambda_axis(curves);
    tvseg_axis_lay(&across, box);
    const char *name = curves->series.names[0];
    bool titled = curves->series.count == 1 && strcmp(name, "-") != 0;
    for (size_t i = 0; i < count; i++) {
        tvseg_canvas_caption(canvas, box.left, titled && i == 0 ? name : NULL,
                             curves->quantities.names[i]);
        box.top = tvseg_canvas_take(canvas, lines).top;
        box.bottom = canvas->bottom;
        tvseg_axis_stand(&axes[i], box);
        tvseg_axis_draw_upright(&axes[i], canvas, box);
        draw_curves(curves, i, &across, &axes[i], canvas);
    }
    tvseg_axis_draw_level(&across, canvas, tvseg_canvas_lambda(canvas));
    free(axes);
}

bool tvseg_draw_path(struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    struct tvseg_curves curves = {0};
    bool read = tvseg_curves_read(plot, &curves);
    if (read) {
        keep_first_curves(&curves, plot->notes);
        draw_legend(&curves, canvas);
        draw_panels(&curves, canvas);
    }
    tvseg_curves_free(&curves);
    return read;
}
