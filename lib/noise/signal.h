/* A series as the detector sees it: a cost to search, and residuals by which to judge the result.
 * The detector needs nothing else from the model, whether that is a line, a regression or
 * counts. */
#ifndef TVSEG_NOISE_SIGNAL_H
#define TVSEG_NOISE_SIGNAL_H

#include "base/memory.h"
#include "model/line.h"
#include "noise/spikes.h"
#include "search/cost.h"

/* Heavy tails are modelled by Student's t with this many degrees of freedom. */
#define TVSEG_TAIL_FREEDOM 5.0

/* Whether segments have a slope, or a variance, of their own. */
enum tvseg_option { TVSEG_NEVER, TVSEG_IF_IT_PAYS, TVSEG_ALWAYS };

enum tvseg_version { TVSEG_FILTERED, TVSEG_RAW };

/* One segment's fit, and one thread's scratch for making it. */
struct tvseg_segment_fit {
    struct tvseg_line *lines; /* for each column; level and slope are 0 if the model has θ */
    double *theta;
    double *stats, *scratch;
};

struct tvseg_signal {
    size_t rows, columns;
    struct tvseg_channel *channels; /* y is NULL unless a residual is in the units of y */
    const double *weight;           /* of each row, or NULL for 1 */
    double mean_weight;

    size_t min_length;
    size_t grain; /* the shortest segments that a search may start from */
    enum tvseg_option slopes, spreads;
    double parameters;  /* of a change, not counting slopes and variances */
    double redundancy;  /* see redundancy.h; 0 until it is known */
    bool joint;         /* the columns are tested together, not one by one */
    double persistence; /* the largest lag-1 correlation of a regressor */
    bool literal;       /* the likelihood alone decides, so a spike may be a segment */

    /* The cost's context is a struct tvseg_hypothesis, which gives it the signal and the noise. */
    struct tvseg_sums sums;
    const void *model;
    size_t theta_size;
    /* Completes a fit whose `stats` already hold the span's statistics. */
    void (*fit)(const struct tvseg_signal *signal, const struct tvseg_noise *noise,
                struct tvseg_span span, struct tvseg_segment_fit *fit);
    /* Writes the residuals of `count` rows, which may lie outside the fitted segment.  Where the
     * mean implies a standard deviation, as for counts, they are divided by it. */
    void (*residuals)(const struct tvseg_signal *signal, const struct tvseg_segment_fit *fit,
                      size_t column, size_t start, size_t count, enum tvseg_version version,
                      double *residuals);
    struct tvseg_pool pool;
};

void tvseg_signal_close(struct tvseg_signal *signal);

/* Sets the weights to w × Σw / Σw² (Kish's scaling), so that they say which rows matter more
 * without adding evidence.  `weight` may be NULL. */
void tvseg_signal_weigh(struct tvseg_signal *signal, const double *weight);

struct tvseg_segment_fit tvseg_segment_fit_create(const struct tvseg_signal *signal);
void tvseg_segment_fit_free(struct tvseg_segment_fit *fit);

/* The signal's residuals, scaled by their weights.  NaN where one is missing. */
void tvseg_residuals(const struct tvseg_signal *signal, const struct tvseg_segment_fit *fit,
                     size_t column, size_t start, size_t count, enum tvseg_version version,
                     double *residuals);

/* Replaces each residual e_t by the innovation u_t = e_t − φ e_{t−1}.  The first is scaled to the
 * variance of the others. */
void tvseg_whiten(double phi, size_t count, double *residuals);

#endif
