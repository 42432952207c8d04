/* Angles, in their own unit and range.  Where a function takes a zeroed circle, the values are
 * ordinary numbers on a line, so that a caller needs no second path for them. */
#ifndef TVSEG_NUMERIC_CIRCLE_H
#define TVSEG_NUMERIC_CIRCLE_H

#include <math.h>
#include <stdbool.h>

#include "numeric/moments.h"

struct tvseg_circle {
    double period; /* a whole turn */
    double low;    /* where the range starts: 0, or minus half a turn */
};

#define TVSEG_DEGREES ((struct tvseg_circle){.period = 360})
#define TVSEG_RADIANS ((struct tvseg_circle){.period = 2 * M_PI})

/* An angle's coordinates, and what their names start with. */
enum { TVSEG_COSINE, TVSEG_SINE, TVSEG_COORDINATES };
extern const char *const tvseg_coordinate_prefixes[TVSEG_COORDINATES];

/* "degrees" or "radians"; and back, where any other word gives the line. */
const char *tvseg_circle_unit(struct tvseg_circle circle);
struct tvseg_circle tvseg_circle_named(const char *unit);

static inline bool tvseg_is_angle(struct tvseg_circle circle)
{
    return circle.period > 0;
}

/* One radian, in the circle's unit. */
static inline double tvseg_circle_radian(struct tvseg_circle circle)
{
    return circle.period / (2 * M_PI);
}

static inline double tvseg_circle_coordinate(struct tvseg_circle circle, double angle, size_t which)
{
    double radians = angle / tvseg_circle_radian(circle);
    return which == TVSEG_COSINE ? cos(radians) : sin(radians);
}

/* The same direction, within half a turn of `centre`; as it is, if that is NaN. */
static inline double tvseg_circle_near(struct tvseg_circle circle, double value, double centre)
{
    if (!tvseg_is_angle(circle) || !(fabs(value - centre) > circle.period / 2))
        return value;
    return centre + remainder(value - centre, circle.period);
}

/* a − b, the short way round. */
static inline double tvseg_circle_difference(struct tvseg_circle circle, double a, double b)
{
    return tvseg_circle_near(circle, a - b, 0);
}

/* The same direction, within the range. */
static inline double tvseg_circle_reduce(struct tvseg_circle circle, double value)
{
    value = tvseg_circle_near(circle, value, circle.low + circle.period / 2);
    bool at_an_end = value < circle.low || value >= circle.low + circle.period;
    return tvseg_is_angle(circle) && at_an_end ? circle.low : value;
}

/* The direction of a vector, within the range. */
double tvseg_circle_direction(struct tvseg_circle circle, double cosine, double sine);

/* The length R of the angles' mean vector gives their circular deviation, √(−2 log R) radians,
 * which for close angles is the usual one.  These go from each to the other; on a line, R is 1. */
double tvseg_circle_sd(struct tvseg_circle circle, double resultant);
double tvseg_circle_resultant(struct tvseg_circle circle, double sd);

/* As tvseg_moments_of and tvseg_moments_join.  The mean of angles is the direction of their mean
 * vector, and tvseg_moments_sd gives their circular deviation. */
struct tvseg_moments tvseg_circle_moments(struct tvseg_circle circle, const double *values,
                                          size_t count);
struct tvseg_moments tvseg_circle_join(struct tvseg_circle circle, struct tvseg_moments a,
                                       struct tvseg_moments b);

#endif
