/* Stripes of colour along an axis, thinned as they are added.  Those too narrow to see are
 * joined, and take the key that holds most of their width, if one does. */
#ifndef TVSEG_PLOT_STRIP_H
#define TVSEG_PLOT_STRIP_H

#include "base/names.h"
#include "plot/canvas.h"

struct tvseg_stripe {
    double from, to;
    size_t key;       /* TVSEG_NONE leaves it blank */
    const char *name; /* or NULL */
};

/* Set `patch`, the narrowest that shows, and zero the rest.  Its holder frees `at`. */
struct tvseg_strip {
    double patch;
    struct tvseg_stripe *at;
    size_t count, capacity;
    bool joining;               /* narrow stripes are being collected … */
    struct tvseg_stripe joined; /* … into this one, */
    double lead;                /* whose key is ahead of the others by so much */
};

/* It starts where the one before ends. */
void tvseg_strip_add(struct tvseg_strip *strip, struct tvseg_stripe stripe);

/* Paints it along a box, downwards if `upright`.  Level swatches carry the names that fit. */
void tvseg_strip_paint(struct tvseg_strip *strip, struct tvseg_canvas *canvas,
                       enum tvseg_paint paint, struct tvseg_box box, bool upright);

#endif
