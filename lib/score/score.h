/* A segment table's scores against the truth. */
#ifndef TVSEG_SCORE_SCORE_H
#define TVSEG_SCORE_SCORE_H

#include "score/contingency.h"
#include "score/truth.h"
#include "table/timespan.h"

enum tvseg_metric {
    TVSEG_ACCURACY,
    TVSEG_ARI,
    TVSEG_AMI,
    TVSEG_RAND,
    TVSEG_COVERING,
    TVSEG_F1,
    TVSEG_PRECISION,
    TVSEG_RECALL,
    TVSEG_HAUSDORFF, /* the only one for which less is better */
    TVSEG_METRICS,
};

/* By metric, and then NULL. */
extern const char *const tvseg_metric_names[];

/* TCPD's, so that scores compare with its published ones. */
enum { TVSEG_DEFAULT_MARGIN = 5 };

/* Tracks that are scored as one: a single track, or all the series at one λ. */
struct tvseg_score {
    const size_t *tracks;
    size_t track_count;
    const char *series;
    double lambda; /* NaN unless the tracks share one */
    double metrics[TVSEG_METRICS];
};

struct tvseg_scoring {
    const struct tvseg_segments *segments;
    struct tvseg_truth *truth;
    struct tvseg_timespan margin;
    double rate; /* --rate, or 0 */
    bool pooled;

    /* Results.  Tracks whose series has no labelled row are in no score. */
    struct tvseg_score *scores;
    size_t count;
    const struct tvseg_true_series **truths; /* by track; NULL if the truth lacks its series */
    size_t *tracks;                          /* score by score */
};

/* Matches the series and fills in the results.  Free them either way. */
bool tvseg_score(struct tvseg_scoring *scoring, struct tvseg_error *error);
void tvseg_scoring_free(struct tvseg_scoring *scoring);

/* One track's metrics at the default margin, against a truth that fits it; NaN if no row has a
 * label. */
void tvseg_score_track(const struct tvseg_segments *segments, size_t track,
                       const struct tvseg_true_series *truth, double metrics[TVSEG_METRICS]);

/* Whether any row of the track's series has a true label. */
bool tvseg_scoring_has_truth(const struct tvseg_scoring *scoring, size_t track);

/* Drops all but the best score of each series; of equals, it keeps that with the largest λ. */
void tvseg_scoring_keep_best(struct tvseg_scoring *scoring, enum tvseg_metric metric);

/* The most annotators that one of a score's series has. */
size_t tvseg_score_annotators(const struct tvseg_scoring *scoring, const struct tvseg_score *score);

/* The closed table of a score's rows, by each series' annotator of this rank.  A series with
 * fewer annotators takes them in turn. */
struct tvseg_contingency tvseg_score_contingency(const struct tvseg_scoring *scoring,
                                                 const struct tvseg_score *score, size_t annotator);

#endif
