#include "plot/lanes.h"

#include <stdlib.h>

#include "numeric/order.h"
#include "plot/panel.h"

enum { MOST_ANNOTATORS = 8 };

/* The blank above a strip, in lines. */
static const double STRIP_GAP = 0.18;

bool tvseg_lanes_read(const struct tvseg_plot *plot, struct tvseg_lanes *lanes,
                      struct tvseg_pool *pool)
{
    *lanes = (struct tvseg_lanes){.plot = plot, .colouring = tvseg_colouring_of(plot, pool)};
    if (!tvseg_plot_numbers(plot, "start_low", "", &lanes->start_low, pool) ||
        !tvseg_plot_numbers(plot, "start_high", "", &lanes->start_high, pool))
        return false;
    if (!lanes->start_high)
        lanes->start_low = NULL;
    return true;
}

double tvseg_lanes_gutter(const struct tvseg_canvas *canvas)
{
    return (double)strlen("truth ") * canvas->medium->letter;
}

static bool shows_intervals(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                            const struct tvseg_canvas *canvas)
{
    return lanes->start_low && view->track->count > 1 && tvseg_track_is_sparse(view->track, canvas);
}

/* Lines across the panels show a few changes better, unless there is a truth to compare with. */
static bool shows_track(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                        const struct tvseg_canvas *canvas)
{
    return view->track && (lanes->plot->segments.has_state || view->truth ||
                           !tvseg_track_is_sparse(view->track, canvas));
}

static size_t annotators_shown(const struct tvseg_view *view)
{
    size_t count = view->truth ? view->truth->count : 0;
    return tvseg_fewer(count, MOST_ANNOTATORS);
}

static size_t count_lanes(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                          const struct tvseg_canvas *canvas)
{
    return annotators_shown(view) + shows_intervals(lanes, view, canvas) +
           shows_track(lanes, view, canvas);
}

double tvseg_lanes_lines(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                         const struct tvseg_canvas *canvas)
{
    size_t count = count_lanes(lanes, view, canvas);
    return count > 0 ? (double)count + tvseg_canvas_gap(canvas, STRIP_GAP) : 0;
}

static struct tvseg_box open_lane(const struct tvseg_timeline *timeline,
                                  struct tvseg_canvas *canvas, const char *name)
{
    struct tvseg_box lane = tvseg_canvas_take(canvas, 1);
    lane.top += tvseg_canvas_gap(canvas, STRIP_GAP) * canvas->medium->line;
    double x = timeline->axis.from - canvas->medium->letter;
    tvseg_canvas_write(canvas, TVSEG_TYPE_TICK, TVSEG_FROM_RIGHT,
                       (struct tvseg_spot){x, tvseg_box_middle(lane)}, x - canvas->left, name);
    return lane;
}

static void draw_intervals(const struct tvseg_lanes *lanes, const struct tvseg_track *track,
                           const struct tvseg_timeline *timeline, struct tvseg_canvas *canvas)
{
    struct tvseg_box lane = open_lane(timeline, canvas, "95 %");
    double y = tvseg_box_middle(lane), cap = canvas->medium->line / 4;
    double last = (double)timeline->rows;
    struct tvseg_polyline whiskers = {0};
    for (size_t i = track->first + 1; i < track->first + track->count; i++) {
        double low = lanes->start_low[i], high = lanes->start_high[i];
        if (!(low >= 1 && low <= high && high <= last))
            continue;
        double left = tvseg_timeline_edge(timeline, (size_t)low - 1);
        double right = tvseg_timeline_edge(timeline, (size_t)high - 1);
        tvseg_polyline_add_piece(&whiskers, (struct tvseg_box){left, y, right, y});
        tvseg_polyline_add_piece(&whiskers, (struct tvseg_box){left, y - cap, left, y + cap});
        tvseg_polyline_add_piece(&whiskers, (struct tvseg_box){right, y - cap, right, y + cap});
    }
    tvseg_canvas_stroke(canvas, TVSEG_PEN_WHISKER, 0, &whiskers);
}

struct tvseg_strip tvseg_strip_of_track(const struct tvseg_colouring *colouring,
                                        const struct tvseg_track *track,
                                        const struct tvseg_timeline *timeline, double patch)
{
    const struct tvseg_segment *at = colouring->plot->segments.at;
    struct tvseg_strip strip = {.patch = patch};
    for (size_t i = track->first; i < track->first + track->count; i++) {
        struct tvseg_stripe stripe = tvseg_stripe_of_segment(colouring, i);
        stripe.from = tvseg_timeline_edge(timeline, at[i].start);
        stripe.to = tvseg_timeline_edge(timeline, at[i].end);
        tvseg_strip_add(&strip, stripe);
    }
    return strip;
}

static struct tvseg_strip strip_of_truth(const struct tvseg_lanes *lanes,
                                         const struct tvseg_runs *runs,
                                         const struct tvseg_timeline *timeline, double patch)
{
    struct tvseg_strip strip = {.patch = patch};
    for (size_t i = 0; i < runs->count; i++) {
        struct tvseg_stripe stripe = tvseg_stripe_of_run(&lanes->colouring, runs, i);
        stripe.from = tvseg_timeline_edge(timeline, tvseg_runs_start(runs, i));
        stripe.to = tvseg_timeline_edge(timeline, runs->at[i].end);
        tvseg_strip_add(&strip, stripe);
    }
    return strip;
}

static void draw_strip(struct tvseg_strip strip, const struct tvseg_timeline *timeline,
                       struct tvseg_canvas *canvas, const char *name)
{
    tvseg_strip_paint(&strip, canvas, TVSEG_PAINT_SWATCH, open_lane(timeline, canvas, name), false);
    free(strip.at);
}

void tvseg_lanes_draw(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                      const struct tvseg_timeline *timeline, struct tvseg_canvas *canvas)
{
    const struct tvseg_segments *segments = &lanes->plot->segments;
    double patch = canvas->medium->patch;
    if (shows_intervals(lanes, view, canvas))
        draw_intervals(lanes, view->track, timeline, canvas);
    if (shows_track(lanes, view, canvas))
        draw_strip(tvseg_strip_of_track(&lanes->colouring, view->track, timeline, patch), timeline,
                   canvas, segments->has_state ? "state" : "found");
    for (size_t i = 0; i < annotators_shown(view); i++)
        draw_strip(strip_of_truth(lanes, &view->truth->labellings[i], timeline, patch), timeline,
                   canvas, i == 0 ? "truth" : "");
    if (count_lanes(lanes, view, canvas) > 0)
        tvseg_canvas_take(canvas, tvseg_canvas_gap(canvas, STRIP_GAP));
}
