#include "plot/wrap.h"

#include <stdio.h>

#include "base/size.h"

enum { ARCS = 72 };

/* The range is moved only if its new start is this many times less crowded, since the axis then
 * goes beyond the usual range. */
static const double WORTH_MOVING = 4;

/* How crowded the circle is at the start of an arc.  The weights fall as the cube of the distance,
 * but never to 0, so the least crowded place is the middle of an empty stretch. */
static double crowding_at(const double *tally, size_t start)
{
    double crowding = 0;
    for (size_t i = 0; i < ARCS; i++)
        crowding += tally[(start + i) % ARCS] / pow((double)tvseg_fewer(i + 1, ARCS - i), 3);
    return crowding;
}

struct tvseg_circle tvseg_wrap_range(struct tvseg_circle circle, const double *values, size_t count)
{
    double tally[ARCS] = {0};
    bool crossed = false;
    for (size_t i = 0; tvseg_is_angle(circle) && i < count; i++) {
        double value = tvseg_circle_reduce(circle, values[i]);
        if (!isnan(value))
            tally[(size_t)fmin(fdim(value, circle.low) / circle.period * ARCS, ARCS - 1)]++;
        crossed |=
            i > 0 && fabs(value - tvseg_circle_reduce(circle, values[i - 1])) > circle.period / 2;
    }
    size_t best = 0;
    for (size_t start = 1; crossed && start < ARCS; start++)
        if (crowding_at(tally, start) < crowding_at(tally, best))
            best = start;
    if (WORTH_MOVING * crowding_at(tally, best) < crowding_at(tally, 0))
        circle.low += circle.period * ((double)best / ARCS - (2 * best > ARCS));
    return circle;
}

void tvseg_wrap_ticks(struct tvseg_circle circle, struct tvseg_axis *axis)
{
    struct tvseg_ticks *ticks = &axis->ticks;
    if (circle.period != TVSEG_DEGREES.period || ticks->count < 2)
        return;
    double step = ticks->at[1].value - ticks->at[0].value;
    if (step >= 50) /* 50, 100 and 200 become 45, 90 and 180 */
        step = step * 9 / 10;
    double first = ceil(axis->first / step);
    ticks->count = (size_t)fmin(floor(axis->last / step) - first + 1, TVSEG_MOST_TICKS);
    for (size_t i = 0; i < ticks->count; i++) {
        struct tvseg_tick *tick = &ticks->at[i];
        tick->value = (first + (double)i) * step;
        snprintf(tick->label, sizeof tick->label, "%.9g",
                 tvseg_circle_reduce(circle, tick->value) + 0.0);
    }
}
