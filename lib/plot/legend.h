/* Which key stands for what, and the lines that say so. */
#ifndef TVSEG_PLOT_LEGEND_H
#define TVSEG_PLOT_LEGEND_H

#include "plot/canvas.h"
#include "plot/plot.h"

/* State s has key s − 1.  A true label has the key of the state that it is matched with, so a
 * right answer looks the same as the truth; the other labels have keys that no state has.  Returns
 * a key for each label, or TVSEG_NONE if no view has it.  The caller frees them. */
size_t *tvseg_label_keys(const struct tvseg_plot *plot);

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

/* Each lists those that the plot's views have, under a heading, as far as there are colours. */
void tvseg_legend_add_states(struct tvseg_legend *legend, const struct tvseg_plot *plot);
void tvseg_legend_add_labels(struct tvseg_legend *legend, const struct tvseg_plot *plot,
                             const size_t *keys);

/* Leaves a little room below it. */
void tvseg_legend_end(struct tvseg_legend *legend);

#endif
