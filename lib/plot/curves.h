/* Quantities along a path of λ, from a table of scores or of segments. */
#ifndef TVSEG_PLOT_CURVES_H
#define TVSEG_PLOT_CURVES_H

#include "plot/plot.h"

/* As many as tvseg-score's metrics and the number of segments. */
enum { TVSEG_MOST_QUANTITIES = 10 };

struct tvseg_curve_point {
    size_t series;
    double lambda; /* positive */
    double values[TVSEG_MOST_QUANTITIES];
};

/* Zeroed, it is empty. */
struct tvseg_curves {
    struct tvseg_names series, quantities;
    struct tvseg_curve_point *at; /* by series, then by rising λ */
    size_t count, capacity;
};

/* There is at least one point if this succeeds.  Free the curves either way. */
bool tvseg_curves_read(struct tvseg_plot *plot, struct tvseg_curves *curves);
void tvseg_curves_free(struct tvseg_curves *curves);

#endif
