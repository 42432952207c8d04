/* One column of one series: its values, and what was fitted to them. */
#ifndef TVSEG_PLOT_PANEL_H
#define TVSEG_PLOT_PANEL_H

#include "plot/plot.h"
#include "plot/timeline.h"
#include "state/levels.h"

struct tvseg_panel {
    const char *name;
    const double *values;
    const struct tvseg_names *classes; /* if the values are indices into these, else NULL */
    const struct tvseg_segments *segments;
    const struct tvseg_track *track;   /* or NULL */
    const struct tvseg_levels *levels; /* NULL if there is no fit to draw */
    struct tvseg_circle circle, drawn; /* an angle's own range, and the range that is drawn */
    const size_t *keys;                /* of the segments */
    size_t key;                        /* of the spread, if there are no states */
    bool log;                          /* values that are not positive are then gaps */
    double ymin, ymax;                 /* or NaN; what lies beyond is drawn at the edge */
    double grain;
    struct tvseg_axis axis;
};

/* Chooses its axis for this height. */
void tvseg_panel_measure(struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                         const struct tvseg_canvas *canvas, double height);

/* The fitted level on the two sides of the change that opens a segment; NaN if there is none. */
struct tvseg_step {
    double before, after;
    double noise; /* the spread before it */
};

struct tvseg_step tvseg_panel_step(const struct tvseg_panel *panel, size_t segment);

/* Whether there is a track, and its segments are on the whole wide enough to mark one by one. */
bool tvseg_track_is_sparse(const struct tvseg_track *track, const struct tvseg_canvas *canvas);

/* Whether the panel has a fit, or a spread, and segments wide enough to show it. */
bool tvseg_panel_shows_fit(const struct tvseg_panel *panel, const struct tvseg_canvas *canvas);
bool tvseg_panel_shows_spread(const struct tvseg_panel *panel, const struct tvseg_canvas *canvas);

/* Draws all but the bands of states. */
void tvseg_panel_draw(struct tvseg_panel *panel, const struct tvseg_timeline *timeline,
                      struct tvseg_canvas *canvas, struct tvseg_box box);

#endif
