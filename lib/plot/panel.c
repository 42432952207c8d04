#include "plot/panel.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "numeric/order.h"
#include "plot/trace.h"
#include "plot/wrap.h"

/* The band reaches so many σ from the level, which holds 95 % of Gaussian noise. */
static const double SPREAD_SIGMAS = 2;

/* A fit that strays further is cut off, so that the data keeps most of the panel. */
static const double MOST_WIDENING = 0.12;

/* Segments are sparse if they average this many of the narrowest boxes that show. */
static const double SPARSE_PATCHES = 5;

/* A line through more values than this for each patch of width is a solid block. */
static const double SOLID_PER_PATCH = 4;

/* A slope is per row, so on uneven times it bends.  It is drawn in pieces of so many letters. */
static const double SLOPE_PIECE = 1;

/* In a lower panel of text, in lines, the fit would hide too much of the data. */
static const double LEAST_LINES_FOR_FIT = 6;

/* A logarithmic axis stays within so many decades of 1, and spans at least so much of one, so that
 * its ticks are distinct doubles. */
static const double MOST_DECADES = 300;
static const double LEAST_DECADES = 1e-10;

enum { LONGEST_CLASS_NAME = 12 };

bool tvseg_track_is_sparse(const struct tvseg_track *track, const struct tvseg_canvas *canvas)
{
    return track && (double)track->count * SPARSE_PATCHES * canvas->medium->patch <=
                        canvas->right - canvas->left;
}

bool tvseg_panel_shows_fit(const struct tvseg_panel *panel, const struct tvseg_canvas *canvas)
{
    if (!panel->levels || !panel->track)
        return false;
    if (canvas->medium->coarse)
        return tvseg_track_is_sparse(panel->track, canvas);
    return (double)panel->track->count * canvas->medium->patch <=
           SOLID_PER_PATCH * (canvas->right - canvas->left);
}

bool tvseg_panel_shows_spread(const struct tvseg_panel *panel, const struct tvseg_canvas *canvas)
{
    return panel->levels && panel->levels->spread && canvas->medium->wash &&
           tvseg_track_is_sparse(panel->track, canvas);
}

/* A line for each class, from the top down; those beyond the last line share it. */
static void measure_classes(struct tvseg_panel *panel, const struct tvseg_canvas *canvas,
                            double lines)
{
    size_t count = panel->classes->count;
    size_t shown = (size_t)fmin(fmin((double)count, TVSEG_MOST_TICKS), lines);
    panel->axis = (struct tvseg_axis){
        .first = fmax(1, (double)shown) - 0.5, .last = -0.5, .ticks.count = shown};
    for (size_t i = 0; i < shown; i++) {
        struct tvseg_tick *tick = &panel->axis.ticks.at[i];
        tick->value = (double)i;
        char *name = tvseg_canvas_shorten(
            canvas, i + 1 == shown && count > shown ? "(others)" : panel->classes->names[i],
            LONGEST_CLASS_NAME * canvas->medium->letter);
        snprintf(tick->label, sizeof tick->label, "%s", name);
        free(name);
    }
}

static double value_at(const struct tvseg_panel *panel, size_t row)
{
    double value = panel->values[row];
    return panel->log && value <= 0 ? NAN : tvseg_circle_reduce(panel->drawn, value);
}

/* A value as the axis counts it. */
static double scaled(const struct tvseg_panel *panel, double value)
{
    if (!panel->log || isnan(value))
        return value;
    return value > 0 ? tvseg_clamp(log10(value), -MOST_DECADES, MOST_DECADES) : -INFINITY;
}

/* NaN stays NaN. */
static double place_of(const struct tvseg_panel *panel, double value)
{
    const struct tvseg_axis *axis = &panel->axis;
    if (isnan(value))
        return NAN;
    return tvseg_axis_place(axis, tvseg_clamp(scaled(panel, value), axis->first, axis->last));
}

static double rise_of(const struct tvseg_panel *panel, size_t index)
{
    const struct tvseg_segment *segment = &panel->segments->at[index];
    const double *slopes = panel->levels->slope;
    return slopes && !isnan(slopes[index])
               ? slopes[index] * (double)(segment->end - segment->start - 1)
               : 0;
}

/* At the segment's first row.  An angle's line has its middle within the range. */
static double level_of(const struct tvseg_panel *panel, size_t index)
{
    return tvseg_circle_near(panel->drawn, panel->levels->level[index],
                             panel->drawn.low + (panel->drawn.period - rise_of(panel, index)) / 2);
}

struct tvseg_step tvseg_panel_step(const struct tvseg_panel *panel, size_t segment)
{
    if (!panel->levels)
        return (struct tvseg_step){NAN, NAN, NAN};
    const double *spreads = panel->levels->spread;
    const double *levels = panel->levels->level;
    return (struct tvseg_step){levels[segment - 1] + rise_of(panel, segment - 1), levels[segment],
                               spreads ? spreads[segment - 1] : NAN};
}

/* The data's extent, widened by up to MOST_WIDENING of it on each side to take in the fit. */
static struct tvseg_extent with_fit(const struct tvseg_panel *panel,
                                    const struct tvseg_canvas *canvas, struct tvseg_extent data)
{
    const struct tvseg_levels *levels = panel->levels;
    double room = MOST_WIDENING * data.high - MOST_WIDENING * data.low;
    struct tvseg_extent extent = data;
    for (size_t i = panel->track->first; i < panel->track->first + panel->track->count; i++) {
        double rise = rise_of(panel, i);
        double reach =
            tvseg_panel_shows_spread(panel, canvas) ? SPREAD_SIGMAS * levels->spread[i] : 0;
        tvseg_extent_include(&extent,
                             scaled(panel, level_of(panel, i) + fmin(rise, 0) - fmax(reach, 0)));
        tvseg_extent_include(&extent,
                             scaled(panel, level_of(panel, i) + fmax(rise, 0) + fmax(reach, 0)));
    }
    return (struct tvseg_extent){fmax(extent.low, fmax(data.low - room, -DBL_MAX)),
                                 fmin(extent.high, fmin(data.high + room, DBL_MAX))};
}

/* The axis's ends: those that were asked for, and otherwise a little beyond the values. */
static struct tvseg_extent within_limits(const struct tvseg_panel *panel,
                                         struct tvseg_extent values)
{
    double low = scaled(panel, panel->ymin), high = scaled(panel, panel->ymax);
    if (!isnan(low))
        values = (struct tvseg_extent){low, fmax(low, values.high)};
    if (!isnan(high))
        values = (struct tvseg_extent){fmin(high, values.low), high};
    if (panel->log && fabs(values.high - values.low) < LEAST_DECADES)
        values = (struct tvseg_extent){values.low - LEAST_DECADES, values.high + LEAST_DECADES};
    struct tvseg_extent ends = tvseg_extent_padded(values);
    if (panel->log)
        ends = (struct tvseg_extent){fmax(ends.low, -MOST_DECADES - 1),
                                     fmin(ends.high, MOST_DECADES + 1)};
    struct tvseg_extent asked = {isnan(low) ? ends.low : low, isnan(high) ? ends.high : high};
    bool too_near =
        tvseg_extent_is_point(asked) || (panel->log && asked.high - asked.low < LEAST_DECADES);
    return too_near ? ends : asked;
}

void tvseg_panel_measure(struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                         const struct tvseg_canvas *canvas, double height)
{
    if (panel->classes) {
        measure_classes(panel, canvas, height / canvas->medium->line);
        return;
    }
    struct tvseg_extent range = TVSEG_NO_EXTENT;
    bool whole = true;
    for (size_t row = timeline->start; row < timeline->end; row++) {
        tvseg_extent_include(&range, scaled(panel, value_at(panel, row)));
        whole = whole && !(panel->values[row] > floor(panel->values[row]));
    }
    if (range.low < range.high && tvseg_panel_shows_fit(panel, canvas))
        range = with_fit(panel, canvas, range);
    range = within_limits(panel, range);
    panel->axis = (struct tvseg_axis){.scale = panel->log ? TVSEG_SCALE_LOG : TVSEG_SCALE_NUMBER,
                                      .finest = whole && !panel->log ? 1 : 0,
                                      .first = range.low,
                                      .last = range.high};
    tvseg_axis_choose_upright(&panel->axis, canvas, height);
    tvseg_wrap_ticks(panel->circle, &panel->axis);
}

/* The line breaks where an angle wraps, but at most once in a grain, which bounds its size. */
static void draw_numbers(const struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                         struct tvseg_canvas *canvas, enum tvseg_pen pen)
{
    struct tvseg_trace trace = {.grain = panel->grain};
    const double *times = timeline->times;
    double last = NAN, next_break = -INFINITY;
    for (size_t row = timeline->start; row < timeline->end; row++) {
        if (times && row > 0 && fabs(times[row] - times[row - 1]) > timeline->pause)
            tvseg_trace_add(&trace, NAN, NAN);
        double x = tvseg_axis_place(&timeline->axis, tvseg_timeline_time(timeline, row));
        double value = value_at(panel, row);
        if (tvseg_circle_near(panel->drawn, last, value) != last && !isnan(last) &&
            x >= next_break) {
            tvseg_trace_break(&trace);
            next_break = x + panel->grain;
        }
        last = value;
        tvseg_trace_add(&trace, x, place_of(panel, value));
    }
    tvseg_trace_stroke(&trace, canvas, pen, 0);
}

/* A stroke for each row, in its class's line. */
static void draw_classes(const struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                         struct tvseg_canvas *canvas)
{
    static const double HALF_STROKE = 0.3; /* of a class's line */
    size_t lines = panel->axis.ticks.count;
    double inked[TVSEG_MOST_TICKS] = {0}; /* how far each line has been */
    struct tvseg_polyline strokes = {0};
    for (size_t row = timeline->start; row < timeline->end; row++) {
        if (isnan(panel->values[row]))
            continue;
        double line = fmin(panel->values[row], (double)lines - 1);
        double x = tvseg_timeline_place(timeline, (double)row);
        if (x < inked[(size_t)line])
            continue;
        inked[(size_t)line] = x + 2 * panel->grain;
        tvseg_polyline_add_piece(
            &strokes, (struct tvseg_box){x, tvseg_axis_place(&panel->axis, line - HALF_STROKE), x,
                                         tvseg_axis_place(&panel->axis, line + HALF_STROKE)});
    }
    tvseg_canvas_stroke(canvas, TVSEG_PEN_DATA, 0, &strokes);
}

/* A segment's fitted line, cut into straight pieces. */
struct fitted_line {
    const struct tvseg_panel *panel;
    const struct tvseg_timeline *timeline;
    const struct tvseg_segment *segment;
    size_t start, end; /* the rows in view, from its first value to its last */
    double level, slope;
    size_t pieces;
};

static struct fitted_line fitted_line_of(const struct tvseg_panel *panel,
                                         const struct tvseg_timeline *timeline,
                                         const struct tvseg_canvas *canvas, size_t index)
{
    const struct tvseg_segment *segment = &panel->segments->at[index];
    const double *slopes = panel->levels->slope;
    struct fitted_line line = {.panel = panel,
                               .timeline = timeline,
                               .segment = segment,
                               .start = tvseg_more(segment->start, timeline->start),
                               .end = tvseg_fewer(segment->end, timeline->end),
                               .level = level_of(panel, index),
                               .pieces = 1};
    while (line.start + 1 < line.end && isnan(panel->values[line.start]))
        line.start++;
    while (line.start + 1 < line.end && isnan(panel->values[line.end - 1]))
        line.end--;
    if (slopes && fabs(slopes[index]) > 0) {
        double width = tvseg_timeline_edge(timeline, segment->end) -
                       tvseg_timeline_edge(timeline, segment->start);
        line.slope = slopes[index];
        line.pieces += (size_t)(width / (SLOPE_PIECE * canvas->medium->letter));
    }
    return line;
}

/* Where a piece starts, moved by `offset` in the data's units but kept inside the panel. */
static struct tvseg_spot line_spot(const struct fitted_line *line, size_t piece, double offset)
{
    double start = (double)line->start, end = (double)line->end;
    double row = start - 0.5 + (end - start) * (double)piece / (double)line->pieces;
    row = fmin(row, nextafter(end - 0.5, 0)); /* on this side of any pause */
    /* The half rows at the ends of a narrow, steep segment would overshoot like a spike. */
    double along =
        (line->pieces > 1 ? row : tvseg_clamp(row, start, end - 1)) - (double)line->segment->start;
    double value = line->level + line->slope * along + offset;
    return (struct tvseg_spot){tvseg_timeline_place(line->timeline, row),
                               place_of(line->panel, value)};
}

static void draw_spread(const struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                        struct tvseg_canvas *canvas)
{
    struct tvseg_polyline band = {0};
    for (size_t i = panel->track->first; i < panel->track->first + panel->track->count; i++) {
        struct fitted_line line = fitted_line_of(panel, timeline, canvas, i);
        double reach = SPREAD_SIGMAS * panel->levels->spread[i];
        if (!(reach > 0) || isnan(line.level))
            continue;
        band.count = 0;
        for (size_t step = 0; step < 2 * (line.pieces + 1); step++) {
            bool upper = step <= line.pieces;
            struct tvseg_spot spot =
                line_spot(&line, upper ? step : 2 * line.pieces + 1 - step, upper ? reach : -reach);
            tvseg_polyline_add(&band, spot.x, spot.y);
        }
        canvas->medium->wash(canvas, panel->segments->has_state ? panel->keys[i] : panel->key,
                             &band);
    }
    free(band.at);
}

/* Sparse segments stand apart; dense ones are joined, or they would be dust. */
static void draw_fit(const struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                     struct tvseg_canvas *canvas, bool sparse)
{
    struct tvseg_trace trace = {.grain = panel->grain};
    for (size_t i = panel->track->first; i < panel->track->first + panel->track->count; i++) {
        struct fitted_line line = fitted_line_of(panel, timeline, canvas, i);
        for (size_t piece = 0; piece <= line.pieces; piece++) {
            struct tvseg_spot spot = line_spot(&line, piece, 0);
            tvseg_trace_add(&trace, spot.x, spot.y);
        }
        if (sparse)
            tvseg_trace_break(&trace);
    }
    tvseg_trace_stroke(&trace, canvas, sparse ? TVSEG_PEN_FIT : TVSEG_PEN_FINE_FIT, 0);
}

static void draw_changes(const struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                         struct tvseg_canvas *canvas)
{
    struct tvseg_polyline lines = {0};
    for (size_t i = 1; i < panel->track->count; i++) {
        double x =
            tvseg_timeline_edge(timeline, panel->segments->at[panel->track->first + i].start);
        tvseg_polyline_add_piece(&lines,
                                 (struct tvseg_box){x, panel->axis.to, x, panel->axis.from});
    }
    tvseg_canvas_stroke(canvas, TVSEG_PEN_CHANGE, 0, &lines);
}

void tvseg_panel_draw(struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                      struct tvseg_canvas *canvas, struct tvseg_box box)
{
    const struct tvseg_medium *medium = canvas->medium;
    bool sparse = tvseg_track_is_sparse(panel->track, canvas);
    bool solid = (double)(timeline->end - timeline->start) * medium->patch >
                 SOLID_PER_PATCH * (box.right - box.left);
    bool spread = tvseg_panel_shows_spread(panel, canvas);
    bool fit = tvseg_panel_shows_fit(panel, canvas) &&
               (!medium->coarse || box.bottom - box.top >= LEAST_LINES_FOR_FIT * medium->line);
    tvseg_axis_stand(&panel->axis, box);
    if (spread && !solid)
        draw_spread(panel, timeline, canvas);
    if (sparse && (medium->coarse || !panel->segments->has_state))
        draw_changes(panel, timeline, canvas);
    if (panel->classes)
        draw_classes(panel, timeline, canvas);
    else
        draw_numbers(panel, timeline, canvas, solid && fit ? TVSEG_PEN_PALE_DATA : TVSEG_PEN_DATA);
    if (spread && solid)
        draw_spread(panel, timeline, canvas);
    if (fit)
        draw_fit(panel, timeline, canvas, sparse);
    tvseg_axis_draw_upright(&panel->axis, canvas, box);
}
