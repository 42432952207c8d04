#include "state/shape.h"

#include <math.h>
#include <stdlib.h>

#include "numeric/order.h"
#include "shape/signature.h"
#include "state/average.h"

/* Swings far below this share of the octave's mean are all alike, and their skews mean nothing. */
static const double QUIET = 0.3;

/* An octave averages blocks of 2^k rows.  It has half its full weight where a segment holds this
 * many blocks. */
static const double HALF_WEIGHT_BLOCKS = 200;

/* Against a swing that grows by a factor e in every octave, a step of one standard deviation counts
 * this much in the squared distance. */
static const double LEVEL_WEIGHT = 0.05;

/* Nearer to 1, the sums of AR(1) noise lose their digits. */
static const double MOST_SERIAL = 0.999;

/* The typical squared distance between neighbouring segments shows how much a recording's regimes
 * differ.  Visits to one state lie within this share of it. */
static const double SHARE_OF_A_CHANGE = 0.2;

/* They must also lie within this squared distance, which is that of a swing 37 % larger, plus the
 * sampling error: SAMPLING over the mean rows in a segment. */
static const double WIDEST_STATE = 0.1;
static const double SAMPLING = 10;

/* Less than signatures' digits can show; it keeps a logarithm finite. */
static const double LEAST_DISTANCE = 1e-9;

bool tvseg_shape_prevails(const struct tvseg_statistics *statistics, struct tvseg_members members)
{
    double balance = 0;
    for (size_t i = 0; i < members.count; i++) {
        bool has_one = false;
        for (size_t s = 0; s < statistics->subject_names.count && !has_one; s++) {
            const struct tvseg_signature *signatures = statistics->subjects[s].signatures;
            has_one = signatures && signatures[members.at[i]].octaves > 0;
        }
        balance += (has_one ? 1 : -1) * statistics->rows[members.at[i]];
    }
    return balance > 0;
}

/* The variance of a sum of n rows of AR(1) noise with variance 1. */
static double variance_of_sum(double phi, double n)
{
    return (n * (1 + phi) - 2 * phi * (1 - pow(phi, n)) / (1 - phi)) / (1 - phi);
}

/* A segment that was cut by level is taken for the Gaussian AR(1) noise that its moments imply. */
static struct tvseg_signature signature_of_noise(double sd, double rmssd, double rows)
{
    struct tvseg_signature signature = {0};
    double phi = sd > 0 && rmssd >= 0
                     ? tvseg_clamp(1 - pow(rmssd / sd, 2) / 2, -MOST_SERIAL, MOST_SERIAL)
                     : 0;
    for (size_t k = 0; k < tvseg_signature_octaves((size_t)rows) && sd >= 0; k++) {
        double h = ldexp(1, (int)k);
        double bend = (15 * variance_of_sum(phi, h) - 6 * variance_of_sum(phi, 2 * h) +
                       variance_of_sum(phi, 3 * h)) /
                      4;
        signature.at[signature.octaves++][TVSEG_TRAIT_SWING] =
            sd * sqrt(fmax(bend, 0) * M_2_PI) / h;
    }
    return signature;
}

static struct tvseg_signature *gather_signatures(struct tvseg_axes *axes,
                                                 const struct tvseg_subject *subject)
{
    struct tvseg_signature *signatures = tvseg_alloc(axes->members.count, sizeof *signatures);
    const double *sd = tvseg_axes_gather(axes, subject->of[TVSEG_STATISTIC_SD]);
    const double *rmssd = tvseg_axes_gather(axes, subject->of[TVSEG_STATISTIC_RMSSD]);
    for (size_t i = 0; i < axes->members.count; i++) {
        if (subject->signatures)
            signatures[i] = subject->signatures[axes->members.at[i]];
        if (signatures[i].octaves == 0 && sd)
            signatures[i] = signature_of_noise(sd[i], rmssd ? rmssd[i] : NAN, axes->rows[i]);
    }
    return signatures;
}

static double octave_weight(size_t octave, double length)
{
    return 1 / (1 + ldexp(HALF_WEIGHT_BLOCKS, (int)octave) / length);
}

/* `swing` holds each member's centred log swing in the octave before, and is updated.  A member
 * that is too short for this octave keeps that value. */
static void add_octave(struct tvseg_axes *axes, const char *name,
                       const struct tvseg_signature *signatures, size_t k, double weight,
                       double *swing)
{
    static const char *const names[] = {[TVSEG_TRAIT_SWING] = "swing", "rise", "peak"};
    size_t count = axes->members.count;
    double *values[TVSEG_TRAITS];
    for (size_t trait = 0; trait < TVSEG_TRAITS; trait++) {
        values[trait] = tvseg_axes_values(axes);
        for (size_t i = 0; i < count; i++)
            values[trait][i] = k < signatures[i].octaves ? signatures[i].at[k][trait] : NAN;
    }
    double *size = values[TVSEG_TRAIT_SWING], quiet = QUIET * tvseg_axes_mean(axes, size);
    if (!(quiet > 0))
        return;
    for (size_t i = 0; i < count; i++) {
        values[TVSEG_TRAIT_RISE][i] *= size[i] / (size[i] + quiet);
        values[TVSEG_TRAIT_PEAK][i] *= size[i] / (size[i] + quiet);
        size[i] = log1p(size[i] / quiet);
    }
    double mean = tvseg_axes_mean(axes, size);
    for (size_t i = 0; i < count; i++)
        size[i] = swing[i] = isnan(size[i]) ? swing[i] : size[i] - mean;
    for (size_t trait = 0; trait < TVSEG_TRAITS; trait++) {
        char *prefix = tvseg_string("%s%zu_", names[trait], k);
        tvseg_axes_add(axes, prefix, name, values[trait], ldexp(1, (int)k), weight);
        free(prefix);
    }
}

static void add_level(struct tvseg_axes *axes, const char *name,
                      const struct tvseg_subject *subject, double share)
{
    double *mean = tvseg_axes_gather(axes, subject->of[TVSEG_STATISTIC_MEAN]);
    const double *sd = tvseg_axes_gather(axes, subject->of[TVSEG_STATISTIC_SD]);
    double unit = sd ? tvseg_axes_rms(axes, sd) : 0;
    if (!(unit > 0))
        unit = sqrt(tvseg_axes_variance(axes, mean));
    bool angle = tvseg_is_angle(subject->circle);
    for (size_t c = 0; c < (angle ? TVSEG_COORDINATES : 1) && unit > 0; c++) {
        double *level = angle ? tvseg_axes_coordinate(axes, subject->circle, mean, c) : mean;
        for (size_t i = 0; i < axes->members.count; i++)
            level[i] /= unit;
        tvseg_axes_add(axes, c > 0 ? "sine_" : "level_", name, level, 1, LEVEL_WEIGHT * share);
    }
}

void tvseg_axes_of_shape(struct tvseg_axes *axes)
{
    const struct tvseg_statistics *statistics = axes->statistics;
    double length = 0, responses = 0, total_weight = 0;
    for (size_t i = 0; i < axes->members.count; i++)
        length += axes->rows[i] / (double)axes->members.count;
    for (size_t s = 0; s < statistics->subject_names.count; s++)
        responses += statistics->subjects[s].of[TVSEG_STATISTIC_MEAN] != NULL;
    for (size_t k = 0; k < TVSEG_MOST_OCTAVES; k++)
        total_weight += octave_weight(k, length);
    for (size_t s = 0; s < statistics->subject_names.count; s++) {
        const struct tvseg_subject *subject = &statistics->subjects[s];
        const char *name = statistics->subject_names.names[s];
        if (!subject->of[TVSEG_STATISTIC_MEAN])
            continue;
        struct tvseg_signature *signatures = gather_signatures(axes, subject);
        double *swing = tvseg_axes_values(axes);
        for (size_t k = 0; k < TVSEG_MOST_OCTAVES; k++)
            add_octave(axes, name, signatures, k,
                       octave_weight(k, length) / total_weight / responses, swing);
        add_level(axes, name, subject, 1 / responses);
        free(signatures);
    }
}

/* The mean squared distance within which groups of segments are one state. */
static double reach_of_state(const struct tvseg_points *points, const bool *opens_series)
{
    double logs = 0, changes = 0;
    for (size_t i = 1; i < points->count; i++) {
        if (opens_series[i])
            continue;
        /* A sliver total_weight little of how unlike the regimes are. */
        double rows = fmin(points->weight[i - 1], points->weight[i]);
        logs += rows * log(LEAST_DISTANCE + tvseg_squared_distance(points->dimensions,
                                                                   tvseg_point(points, i - 1),
                                                                   tvseg_point(points, i)));
        changes += rows;
    }
    double widest = WIDEST_STATE + SAMPLING * (double)points->count / tvseg_points_weight(points);
    return changes > 0 ? fmin(SHARE_OF_A_CHANGE * exp(logs / changes), widest) : widest;
}

size_t tvseg_group_shapes(const struct tvseg_points *points, const bool *opens_series,
                          const struct tvseg_points *cells, size_t *state_of_cell)
{
    return tvseg_group_by_average(cells, reach_of_state(points, opens_series), state_of_cell);
}
