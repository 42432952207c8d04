/* The kinds of figure.  Each lays itself out down the canvas, and may drop views from the plot,
 * with a note, to stay readable. */
#ifndef TVSEG_PLOT_FIGURES_H
#define TVSEG_PLOT_FIGURES_H

#include "plot/canvas.h"
#include "plot/plot.h"

/* A panel for each column, with its segments, states and truth. */
bool tvseg_draw_series(struct tvseg_plot *plot, struct tvseg_canvas *canvas);

/* A strip of states for each series, on one axis of time. */
bool tvseg_draw_ethogram(struct tvseg_plot *plot, struct tvseg_canvas *canvas);

/* Scores or numbers of segments against λ. */
bool tvseg_draw_path(struct tvseg_plot *plot, struct tvseg_canvas *canvas);

/* Segments as points, sized by length, with the centres of their states. */
bool tvseg_draw_modes(struct tvseg_plot *plot, struct tvseg_canvas *canvas);

/* The distance from each segment to each other. */
bool tvseg_draw_distances(struct tvseg_plot *plot, struct tvseg_canvas *canvas);

#endif
