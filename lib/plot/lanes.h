/* The narrow lanes under a series' panels: intervals of changes, states, and the truth. */
#ifndef TVSEG_PLOT_LANES_H
#define TVSEG_PLOT_LANES_H

#include "base/memory.h"
#include "plot/colouring.h"
#include "plot/timeline.h"

struct tvseg_lanes {
    const struct tvseg_plot *plot;
    struct tvseg_colouring colouring;
    const double *start_low, *start_high; /* by segment; NULL if the table has no intervals */
};

/* The arrays are the pool's. */
bool tvseg_lanes_read(const struct tvseg_plot *plot, struct tvseg_lanes *lanes,
                      struct tvseg_pool *pool);

/* The room that their names need on the left. */
double tvseg_lanes_gutter(const struct tvseg_canvas *canvas);

/* How many lines of the canvas a view's lanes take. */
double tvseg_lanes_lines(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                         const struct tvseg_canvas *canvas);

void tvseg_lanes_draw(const struct tvseg_lanes *lanes, const struct tvseg_view *view,
                      const struct tvseg_timeline *timeline, struct tvseg_canvas *canvas);

/* A track's states, or its segments in alternate greys. */
struct tvseg_strip tvseg_strip_of_track(const struct tvseg_colouring *colouring,
                                        const struct tvseg_track *track,
                                        const struct tvseg_timeline *timeline, double patch);

#endif
