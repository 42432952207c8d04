#include "plot/trace.h"

#include <math.h>

/* A narrower gap, in grains, would be inked over by the lines on both sides. */
static const double VISIBLE_GAP = 2;

/* A level stretch needs only its ends. */
static void append(struct tvseg_polyline *line, struct tvseg_spot spot)
{
    size_t count = line->count;
    if (count > 0 && line->at[count - 1].x == spot.x && line->at[count - 1].y == spot.y)
        return;
    if (count > 1 && line->at[count - 1].y == spot.y && line->at[count - 2].y == spot.y)
        line->count--;
    tvseg_polyline_add(line, spot.x, spot.y);
}

static void close_grain(struct tvseg_trace *trace)
{
    if (!trace->open)
        return;
    append(&trace->line, trace->top_first ? trace->top : trace->bottom);
    append(&trace->line, trace->top_first ? trace->bottom : trace->top);
}

/* Starts a new grain.  Across a run of empty grains, the line joins the last and the next value
 * themselves, and not their grains' extremes. */
static void open_grain(struct tvseg_trace *trace, struct tvseg_spot spot)
{
    close_grain(trace);
    if (trace->open && spot.x - trace->last.x >= VISIBLE_GAP * trace->grain) {
        append(&trace->line, trace->last);
        if (trace->interrupted)
            tvseg_polyline_break(&trace->line);
        append(&trace->line, spot);
    }
    trace->open = true;
    trace->end = (floor(spot.x / trace->grain) + 1) * trace->grain;
    trace->top = trace->bottom = spot;
}

void tvseg_trace_add(struct tvseg_trace *trace, double x, double y)
{
    if (isnan(y)) {
        trace->interrupted = true;
        return;
    }
    struct tvseg_spot spot = {x, y};
    if (!trace->open || x >= trace->end) {
        open_grain(trace, spot);
    } else if (y < trace->top.y) {
        trace->top = spot;
        trace->top_first = false;
    } else if (y > trace->bottom.y) {
        trace->bottom = spot;
        trace->top_first = true;
    }
    trace->last = spot;
    trace->interrupted = false;
}

void tvseg_trace_break(struct tvseg_trace *trace)
{
    close_grain(trace);
    tvseg_polyline_break(&trace->line);
    trace->open = false;
}

void tvseg_trace_stroke(struct tvseg_trace *trace, struct tvseg_canvas *canvas, enum tvseg_pen pen,
                        size_t key)
{
    close_grain(trace);
    tvseg_canvas_stroke(canvas, pen, key, &trace->line);
    *trace = (struct tvseg_trace){.grain = trace->grain};
}
