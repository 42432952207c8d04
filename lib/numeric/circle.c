#include "numeric/circle.h"

#include <float.h>
#include <string.h>

#include "numeric/order.h"

const char *const tvseg_coordinate_prefixes[TVSEG_COORDINATES] = {"cos_", "sin_"};

const char *tvseg_circle_unit(struct tvseg_circle circle)
{
    return circle.period == TVSEG_DEGREES.period ? "degrees" : "radians";
}

struct tvseg_circle tvseg_circle_named(const char *unit)
{
    if (strcmp(unit, tvseg_circle_unit(TVSEG_DEGREES)) == 0)
        return TVSEG_DEGREES;
    return strcmp(unit, tvseg_circle_unit(TVSEG_RADIANS)) == 0 ? TVSEG_RADIANS
                                                               : (struct tvseg_circle){0};
}

double tvseg_circle_direction(struct tvseg_circle circle, double cosine, double sine)
{
    return tvseg_circle_reduce(circle, atan2(sine, cosine) * tvseg_circle_radian(circle));
}

/* The circular standard deviation √(−ln R²), from `scatter` = 1 − R². Angles that cancel exactly
 * get 6 radians rather than infinity. */
static double sd_of_scatter(struct tvseg_circle circle, double scatter)
{
    if (scatter <= 0)
        return 0;
    return sqrt(-log1p(-tvseg_min(1 - DBL_EPSILON, scatter))) * tvseg_circle_radian(circle);
}

double tvseg_circle_sd(struct tvseg_circle circle, double resultant)
{
    return sd_of_scatter(circle, (1 - resultant) * (1 + resultant));
}

/* 1 − R */
static double shortfall_of(struct tvseg_circle circle, double sd)
{
    return -expm1(-pow(sd / tvseg_circle_radian(circle), 2) / 2);
}

double tvseg_circle_resultant(struct tvseg_circle circle, double sd)
{
    return tvseg_is_angle(circle) ? 1 - shortfall_of(circle, sd) : 1;
}

/* A sum of vectors, seen from the direction `origin`.  It keeps 1 − cos rather than cos, in which
 * close angles would lose their digits. */
struct vector_sum {
    struct tvseg_circle circle;
    double origin, count, versines, sines;
};

static void add_vectors(struct vector_sum *sum, double count, double direction, double shortfall)
{
    if (sum->count == 0)
        sum->origin = direction;
    double half = tvseg_circle_difference(sum->circle, direction, sum->origin) /
                  tvseg_circle_radian(sum->circle) / 2;
    double sine = sin(half), length = 1 - shortfall;
    sum->count += count;
    sum->versines += count * (shortfall + length * 2 * sine * sine);
    sum->sines += count * length * 2 * sine * cos(half);
}

static struct tvseg_moments moments_of_sum(const struct vector_sum *sum)
{
    if (sum->count == 0)
        return (struct tvseg_moments){.mean = NAN};
    double versine = sum->versines / sum->count, sine = sum->sines / sum->count;
    double sd = sd_of_scatter(sum->circle, versine * (2 - versine) - sine * sine);
    double turn = atan2(sine, 1 - versine) * tvseg_circle_radian(sum->circle);
    return (struct tvseg_moments){sum->count, tvseg_circle_reduce(sum->circle, sum->origin + turn),
                                  (sum->count - 1) * sd * sd};
}

struct tvseg_moments tvseg_circle_moments(struct tvseg_circle circle, const double *values,
                                          size_t count)
{
    if (!tvseg_is_angle(circle))
        return tvseg_moments_of(values, count);
    struct vector_sum sum = {.circle = circle};
    for (size_t i = 0; i < count; i++)
        if (!isnan(values[i]))
            add_vectors(&sum, 1, values[i], 0);
    return moments_of_sum(&sum);
}

struct tvseg_moments tvseg_circle_join(struct tvseg_circle circle, struct tvseg_moments a,
                                       struct tvseg_moments b)
{
    if (!tvseg_is_angle(circle) || a.count == 0 || b.count == 0)
        return tvseg_moments_join(a, b);
    struct vector_sum sum = {.circle = circle};
    add_vectors(&sum, a.count, a.mean, shortfall_of(circle, tvseg_moments_sd(a)));
    add_vectors(&sum, b.count, b.mean, shortfall_of(circle, tvseg_moments_sd(b)));
    return moments_of_sum(&sum);
}
