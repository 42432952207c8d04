/* From values to places on a canvas, with a ruler and its labels. */
#ifndef TVSEG_PLOT_AXIS_H
#define TVSEG_PLOT_AXIS_H

#include <math.h>

#include "plot/canvas.h"
#include "plot/ticks.h"

enum tvseg_scale {
    TVSEG_SCALE_NUMBER,

    TVSEG_SCALE_LOG,      /* values are logs to base 10 */
    TVSEG_SCALE_CALENDAR, /* values are seconds since 1970 */
    TVSEG_SCALE_CLOCK,    /* the same, but the dates mean nothing */
};

/* The least and greatest of some values.  It starts as TVSEG_NO_EXTENT. */
struct tvseg_extent {
    double low, high;
};

#define TVSEG_NO_EXTENT ((struct tvseg_extent){INFINITY, -INFINITY})

/* NaN is passed over. */
static inline void tvseg_extent_include(struct tvseg_extent *range, double value)
{
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

static inline bool tvseg_extent_holds(struct tvseg_extent range, double value)
{
    return value >= range.low && value <= range.high;
}

/* Whether it is too narrow to have ticks that differ. */
bool tvseg_extent_is_point(struct tvseg_extent range);

/* With a little room at both ends.  A range of one value, or of none, gets a width. */
struct tvseg_extent tvseg_extent_padded(struct tvseg_extent range);

struct tvseg_axis {
    enum tvseg_scale scale;
    double first, last; /* the values at its left and right, or bottom and top; they differ */
    double finest;      /* no step between ticks is smaller */
    double from, to;    /* their places */
    struct tvseg_ticks ticks;
};

/* Halving first keeps the difference of any two doubles finite. */
static inline double tvseg_axis_place(const struct tvseg_axis *axis, double value)
{
    double share = (value / 2 - axis->first / 2) / (axis->last / 2 - axis->first / 2);
    return axis->from + share * (axis->to - axis->from);
}

/* Chooses the ticks of an upright axis of this height. */
void tvseg_axis_choose_upright(struct tvseg_axis *axis, const struct tvseg_canvas *canvas,
                               double height);

/* The room that its labels need to the left of its box, in whole letters. */
double tvseg_axis_gutter(const struct tvseg_axis *axis, const struct tvseg_canvas *canvas);

/* Fits an upright axis, whose ticks are chosen, or a level one to a box. */
void tvseg_axis_stand(struct tvseg_axis *axis, struct tvseg_box box);
void tvseg_axis_lay(struct tvseg_axis *axis, struct tvseg_box box);

void tvseg_axis_draw_upright(const struct tvseg_axis *axis, struct tvseg_canvas *canvas,
                             struct tvseg_box box);

/* Chooses a level axis's ticks, and lays it out at the canvas's bottom.  A calendar has its dates
 * in place of the title. */
void tvseg_axis_draw_level(struct tvseg_axis *axis, struct tvseg_canvas *canvas, const char *title);

/* The lines that this takes. */
double tvseg_axis_level_lines(const struct tvseg_canvas *canvas);

#endif
