/* The lines that say which key stands for what. */
#ifndef TVSEG_PLOT_LEGEND_H
#define TVSEG_PLOT_LEGEND_H

#include "plot/canvas.h"
#include "plot/colouring.h"

/* Entries flow from left to right and wrap.  Set the first two fields, and zero the rest. */
struct tvseg_legend {
    struct tvseg_canvas *canvas;
    double indent;
    struct tvseg_box line; /* `left` is where the next entry goes */
    size_t lines;
};

/* Writes a name, and returns the box before it, for the caller to draw a sample in. */
struct tvseg_box tvseg_legend_add(struct tvseg_legend *legend, const char *name);
void tvseg_legend_add_swatch(struct tvseg_legend *legend, size_t key, const char *name);

/* These list the states, or the states and the true labels, that the plot's views have, as far as
 * there are colours. */
void tvseg_legend_add_states(struct tvseg_legend *legend, const struct tvseg_plot *plot);
void tvseg_legend_add_colouring(struct tvseg_legend *legend,
                                const struct tvseg_colouring *colouring);

/* Leaves a little room below it. */
void tvseg_legend_end(struct tvseg_legend *legend);

#endif
