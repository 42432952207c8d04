/* A line through any number of values, thinned as it is built.  Of the values within one grain
 * it keeps the highest and the lowest, so no spike is lost. */
#ifndef TVSEG_PLOT_TRACE_H
#define TVSEG_PLOT_TRACE_H

#include "plot/canvas.h"

/* Set `grain`, and zero the rest. */
struct tvseg_trace {
    double grain;
    struct tvseg_polyline line;
    bool open;        /* there are spots that are not yet in the line */
    bool interrupted; /* by a gap, since the last spot */
    bool top_first;
    double end; /* of the grain that they are in */
    struct tvseg_spot top, bottom, last;
};

/* x does not fall.  A y of NaN is a gap, which breaks the line if it is wide enough to see. */
void tvseg_trace_add(struct tvseg_trace *trace, double x, double y);

/* Breaks the line after the last spot, however near the next. */
void tvseg_trace_break(struct tvseg_trace *trace);

/* Draws the trace, and leaves it empty with nothing to free. */
void tvseg_trace_stroke(struct tvseg_trace *trace, struct tvseg_canvas *canvas, enum tvseg_pen pen,
                        size_t key);

#endif
