/* What the spaces share: building the features an axis at a time.  The members are the segments
 * that are being placed, and a subject is a response, class or regressor. */
#ifndef TVSEG_STATE_AXES_H
#define TVSEG_STATE_AXES_H

#include "base/memory.h"
#include "state/statistics.h"

/* A segment's sample statistic is averaged with its fitted one, which the penalty has smoothed over
 * its neighbours.  The fitted one counts as this many rows: about λ², for a λ of 7. */
enum { TVSEG_FITTED_ROWS = 50 };

struct tvseg_axes {
    const struct tvseg_statistics *statistics;
    struct tvseg_members members;
    const struct tvseg_family *family; /* of the first member */
    const double *rows;                /* of each member */
    double *centre, *scale; /* of each subject: the mean and sd of all its rows, or 0 and NaN */
    struct tvseg_pool pool;

    /* The axes so far. */
    struct tvseg_names names;
    double *values, *information; /* axis by axis */
    double *weights;
    size_t values_capacity, information_capacity;
};

/* Room for a value for each member, in the pool. */
double *tvseg_axes_values(struct tvseg_axes *axes);

/* A statistic's value for each member, in the pool.  NULL if `statistic` is. */
double *tvseg_axes_gather(struct tvseg_axes *axes, const struct tvseg_statistic *statistic);

/* The mean, variance and root mean square of a value for each member, weighted by their rows.  NaNs
 * are left out, and if all are NaN the result is 0. */
double tvseg_axes_mean(const struct tvseg_axes *axes, const double *values);
double tvseg_axes_variance(const struct tvseg_axes *axes, const double *values);
double tvseg_axes_rms(const struct tvseg_axes *axes, const double *values);

/* What the model of a response predicts for each member, halfway through, if each regressor is at
 * its centre.  NULL if it has no intercept. */
double *tvseg_axes_prediction(struct tvseg_axes *axes, size_t subject);

/* A coordinate of an angle for each member, on a circle whose arcs are in the angle's unit. */
double *tvseg_axes_coordinate(struct tvseg_axes *axes, struct tvseg_circle circle,
                              const double *angles, size_t which);

/* Adds an axis, centred, with NaN at the centre; or nothing, if the values are all the same.
 * `noise` is the variance of a value from n rows, times n. */
void tvseg_axes_add(struct tvseg_axes *axes, const char *prefix, const char *name,
                    const double *values, double noise, double weight);

/* The same for an axis of weight 1, where each member has a noise of its own, or NaN for 1. */
void tvseg_axes_add_uneven(struct tvseg_axes *axes, const char *prefix, const char *name,
                           const double *values, const double *noise);

#endif
