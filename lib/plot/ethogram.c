/* A strip of states for each series, with its truth below it, all on one axis of time. */
#include <stdlib.h>

#include "numeric/order.h"
#include "plot/figures.h"
#include "plot/lanes.h"
#include "plot/legend.h"
#include "plot/timeline.h"
#include "table/timetable.h"

/* The axis is repeated after each page of strips, and a figure has at most twenty pages. */
enum { MOST_STRIPS = 1000, PAGE_STRIPS = 50 };

/* In lines: the height of a strip, unless the figure's is given; and the blanks below a strip and
 * below a series. */
static const double STRIP_LINES = 1.25;
static const double STRIP_GAP = 0.1;
static const double SERIES_GAP = 0.4;

/* Of the width: the most that the series' names may take. */
static const double MOST_GUTTER = 0.3;

/* An axis of elapsed time is in the largest unit of which it spans so many. */
static const double LEAST_UNITS = 3;

struct ethogram {
    struct tvseg_plot *plot;
    struct tvseg_canvas *canvas;
    struct tvseg_colouring colouring;
    struct tvseg_timetable *timetables; /* by view */
    bool timed;                         /* if not, the axis counts rows */
    double unit;                        /* of the axis, in seconds */
    struct tvseg_axis axis;
    const char *title; /* of the axis */
    struct tvseg_pool pool;
};

static size_t rows_of(const struct tvseg_view *view)
{
    return view->data ? view->data->rows : view->track->rows;
}

/* Where on the axis a row begins.  Rows are numbered from 1, and reach half a row each way. */
static double value_of(const struct ethogram *figure, size_t view, size_t row)
{
    if (!figure->timed)
        return (double)row + 0.5;
    const struct tvseg_timetable *timetable = &figure->timetables[view];
    double origin = figure->axis.scale == TVSEG_SCALE_CALENDAR ? timetable->at->clock : 0;
    return origin + tvseg_timetable_at(timetable, row).elapsed / figure->unit;
}

static void read_times(struct ethogram *figure)
{
    const struct tvseg_plot *plot = figure->plot;
    figure->timetables =
        tvseg_pool_alloc(&figure->pool, plot->view_count, sizeof *figure->timetables);
    size_t timed = 0;
    for (size_t i = 0; i < plot->view_count; i++) {
        struct tvseg_time_sources sources = {plot->request->data->rate, &plot->frame,
                                             plot->views[i].data, &plot->segments,
                                             plot->views[i].track};
        figure->timetables[i] = tvseg_timetable_of(sources, (struct tvseg_timespan){0});
        timed += tvseg_pool_adopt(&figure->pool, figure->timetables[i].at) != NULL;
    }
    figure->timed = timed == plot->view_count;
    if (timed > 0 && !figure->timed)
        tvseg_note(plot->notes, "not every series has times, so the axis counts rows");
}

/* Brings an axis of elapsed seconds to a unit that suits what is in view. */
static void choose_unit(struct ethogram *figure)
{
    static const struct {
        const char *title;
        double seconds;
    } units[] = {{"days", TVSEG_DAY}, {"hours", 3600}, {"minutes", 60}, {"seconds", 1}};
    size_t i = 0;
    while (units[i].seconds > 1 &&
           figure->axis.last - figure->axis.first < LEAST_UNITS * units[i].seconds)
        i++;
    figure->title = units[i].title;
    figure->unit = units[i].seconds;
    figure->axis.first /= figure->unit;
    figure->axis.last /= figure->unit;
}

/* The axis shows dates if the series cover much the same ones, and otherwise the time since each
 * series began. */
static void choose_axis(struct ethogram *figure)
{
    const struct tvseg_plot *plot = figure->plot;
    struct tvseg_extent dates = TVSEG_NO_EXTENT;
    double longest = 0;
    bool dated = figure->timed;
    figure->unit = 1;
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_timetable *timetable = &figure->timetables[i];
        double length = value_of(figure, i, rows_of(&plot->views[i]));
        longest = fmax(longest, length);
        dated = dated && tvseg_scale_of_stamps(&timetable->stamps) == TVSEG_SCALE_CALENDAR &&
                timetable->at[timetable->count - 1].clock > timetable->at->clock;
        if (dated) {
            tvseg_extent_include(&dates, timetable->at->clock);
            tvseg_extent_include(&dates, timetable->at->clock + length);
        }
    }
    if (dated && tvseg_dates_are_shared(dates, longest)) {
        figure->axis = (struct tvseg_axis){
            .scale = TVSEG_SCALE_CALENDAR, .first = dates.low, .last = dates.high};
        figure->title = "time";
    } else if (figure->timed) {
        figure->axis = (struct tvseg_axis){.last = longest};
        figure->title = "time since the start";
    } else {
        figure->axis = (struct tvseg_axis){.first = 0.5, .last = longest, .finest = 1};
        figure->title = "row";
    }
}

/* A date on the calendar, and otherwise a row, a number of seconds or a duration. */
static bool read_bound(const struct ethogram *figure, const char *option, const char *typed,
                       double *bound)
{
    const struct tvseg_notation plain = {.mark = '.'};
    bool dated = figure->axis.scale == TVSEG_SCALE_CALENDAR;
    if (!typed ||
        (dated && tvseg_date_parse(tvseg_cell_of(typed), figure->timetables->stamps.order, bound)))
        return true;
    *bound = figure->timed && !dated ? tvseg_timespan_seconds(typed) : NAN;
    if (!isnan(*bound) ||
        (!dated && tvseg_number_read(tvseg_cell_of(typed), &plain, bound) == TVSEG_READ_NUMBER))
        return true;
    return TVSEG_MISUSE(figure->plot->error, "%s: \"%s\" is not a %s, as the axis \"%s\" needs",
                        option, typed, dated ? "date such as 2024-03-04T12:00" : "number",
                        figure->title);
}

static bool crop(struct ethogram *figure)
{
    const struct tvseg_plot_request *request = figure->plot->request;
    struct tvseg_extent kept = {-INFINITY, INFINITY};
    if (!read_bound(figure, "--from", request->from, &kept.low) ||
        !read_bound(figure, "--to", request->to, &kept.high))
        return false;
    double half_row = figure->timed ? 0 : 0.5;
    kept = (struct tvseg_extent){fmax(kept.low - half_row, figure->axis.first),
                                 fmin(kept.high + half_row, figure->axis.last)};
    if (tvseg_extent_is_point(kept) && (request->from || request->to))
        return TVSEG_FAIL(figure->plot->error, "there are no rows between --from and --to");
    kept = tvseg_extent_is_point(kept) ? tvseg_extent_padded(kept) : kept;
    figure->axis.first = kept.low;
    figure->axis.last = kept.high;
    return true;
}

static double place_of(const struct ethogram *figure, size_t view, size_t row)
{
    const struct tvseg_axis *axis = &figure->axis;
    return tvseg_axis_place(axis,
                            tvseg_clamp(value_of(figure, view, row), axis->first, axis->last));
}

static void add_stripe(const struct ethogram *figure, size_t view, struct tvseg_strip *strip,
                       struct tvseg_stripe stripe, size_t start, size_t end)
{
    stripe.from = place_of(figure, view, start);
    stripe.to = place_of(figure, view, end);
    tvseg_strip_add(strip, stripe);
}

static struct tvseg_strip strip_of_states(const struct ethogram *figure, size_t view)
{
    const struct tvseg_track *track = figure->plot->views[view].track;
    const struct tvseg_segment *at = figure->plot->segments.at;
    struct tvseg_strip strip = {.patch = figure->canvas->medium->patch};
    for (size_t i = track->first; i < track->first + track->count; i++) {
        if (i > track->first)
            add_stripe(figure, view, &strip, (struct tvseg_stripe){.key = TVSEG_NONE},
                       at[i - 1].end, at[i].start);
        add_stripe(figure, view, &strip, tvseg_stripe_of_segment(&figure->colouring, i),
                   at[i].start, at[i].end);
    }
    return strip;
}

static struct tvseg_strip strip_of_truth(const struct ethogram *figure, size_t view)
{
    const struct tvseg_runs *runs = figure->plot->views[view].truth->labellings;
    struct tvseg_strip strip = {.patch = figure->canvas->medium->patch};
    for (size_t i = 0; i < runs->count; i++)
        add_stripe(figure, view, &strip, tvseg_stripe_of_run(&figure->colouring, runs, i),
                   tvseg_runs_start(runs, i), runs->at[i].end);
    return strip;
}

/* Whether there are strips of both states and truth, which then need a word to tell them apart. */
static bool compares(const struct tvseg_plot *plot)
{
    return plot->views->track && plot->views->truth;
}

static double word_room(const struct ethogram *figure)
{
    return compares(figure->plot) ? tvseg_lanes_gutter(figure->canvas) : 0;
}

static void lay_axis(struct ethogram *figure)
{
    const struct tvseg_canvas *canvas = figure->canvas;
    double widest = 0;
    for (size_t i = 0; i < figure->plot->view_count; i++) {
        char *name = tvseg_view_title(&figure->plot->views[i], tvseg_canvas_lambda(canvas));
        widest = fmax(widest, name ? tvseg_canvas_measure(canvas, name) : 0);
        free(name);
    }
    double letter = canvas->medium->letter;
    widest = fmin(widest, letter * floor(MOST_GUTTER * (canvas->right - canvas->left) / letter));
    tvseg_axis_lay(&figure->axis,
                   (struct tvseg_box){.left = canvas->left + widest + letter + word_room(figure),
                                      .right = canvas->right});
}

static double strip_lines(const struct ethogram *figure)
{
    const struct tvseg_canvas *canvas = figure->canvas;
    if (canvas->medium->coarse || canvas->height == 0)
        return canvas->medium->coarse ? 1 : STRIP_LINES;
    size_t count = figure->plot->view_count, strips = count * (1 + compares(figure->plot));
    double lines = (canvas->height - canvas->bottom) / canvas->medium->line -
                   SERIES_GAP * (double)count -
                   tvseg_axis_level_lines(canvas) * (double)tvseg_parts(strips, PAGE_STRIPS);
    /* The names must not touch. */
    return fmax(lines / (double)strips - STRIP_GAP, 1 - SERIES_GAP);
}

static void draw_strip(const struct ethogram *figure, struct tvseg_strip strip, const char *name,
                       const char *word, double lines)
{
    struct tvseg_canvas *canvas = figure->canvas;
    struct tvseg_box box = tvseg_canvas_take(canvas, lines);
    struct tvseg_spot at = {figure->axis.from - canvas->medium->letter, tvseg_box_middle(box)};
    if (compares(figure->plot))
        tvseg_canvas_write(canvas, TVSEG_TYPE_TICK, TVSEG_FROM_RIGHT, at, INFINITY, word);
    at.x -= word_room(figure);
    /* With a hair to spare, for the rounding of the axis's place. */
    if (name)
        tvseg_canvas_write(canvas, TVSEG_TYPE_PLAIN, TVSEG_FROM_RIGHT, at,
                           at.x - canvas->left + canvas->medium->letter / 4, name);
    tvseg_strip_paint(&strip, canvas, TVSEG_PAINT_SWATCH, box, false);
    free(strip.at);
    tvseg_canvas_take(canvas, tvseg_canvas_gap(canvas, STRIP_GAP));
}

static void draw_strips(struct ethogram *figure)
{
    const struct tvseg_plot *plot = figure->plot;
    struct tvseg_canvas *canvas = figure->canvas;
    double lines = strip_lines(figure);
    size_t page = compares(plot) ? PAGE_STRIPS / 2 : PAGE_STRIPS;
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_view *view = &plot->views[i];
        char *name = tvseg_view_title(view, tvseg_canvas_lambda(canvas));
        if (view->track)
            draw_strip(figure, strip_of_states(figure, i), name,
                       plot->segments.has_state ? "state" : "found", lines);
        if (view->truth)
            draw_strip(figure, strip_of_truth(figure, i), view->track ? NULL : name, "truth",
                       lines);
        free(name);
        tvseg_canvas_take(canvas, tvseg_canvas_gap(canvas, SERIES_GAP));
        if (i + 1 == plot->view_count || (i + 1) % page == 0)
            tvseg_axis_draw_level(&figure->axis, canvas, figure->title);
    }
}

bool tvseg_draw_ethogram(struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    if (!plot->views->track && !plot->views->truth)
        return TVSEG_MISUSE(plot->error, "an ethogram needs segments, or labels (--label COL)");
    tvseg_plot_keep_views(plot, MOST_STRIPS);
    struct ethogram figure = {.plot = plot, .canvas = canvas};
    read_times(&figure);
    choose_axis(&figure);
    bool ready = crop(&figure);
    if (ready) {
        if (figure.timed && figure.axis.scale == TVSEG_SCALE_NUMBER &&
            !tvseg_timetable_lacks_unit(figure.timetables))
            choose_unit(&figure);
        figure.colouring = tvseg_colouring_of(plot, &figure.pool);
        lay_axis(&figure);
        struct tvseg_legend legend = {
            .canvas = canvas, .indent = figure.axis.from - canvas->left - canvas->medium->letter};
        tvseg_legend_add_colouring(&legend, &figure.colouring);
        tvseg_legend_end(&legend);
        draw_strips(&figure);
    }
    tvseg_pool_free(&figure.pool);
    return ready;
}
