/* What a segment table says about its segments, as numbers.  Any column may be absent. */
#ifndef TVSEG_STATE_STATISTICS_H
#define TVSEG_STATE_STATISTICS_H

#include "model/family.h"
#include "shape/signature.h"
#include "table/segments.h"

/* A column's name is its kind's prefix and a subject: Y, X, CLASS, Y__X or Y__Z. */
enum tvseg_statistic_kind {
    /* Of the sample. */
    TVSEG_STATISTIC_MEAN,
    TVSEG_STATISTIC_SD,
    TVSEG_STATISTIC_RMSSD,
    TVSEG_STATISTIC_XMEAN,
    TVSEG_STATISTIC_XSD,
    TVSEG_STATISTIC_PROB,
    /* Of the fitted model. */
    TVSEG_STATISTIC_INTERCEPT,
    TVSEG_STATISTIC_COEF,
    TVSEG_STATISTIC_SLOPE,
    TVSEG_STATISTIC_SIGMA,
    TVSEG_STATISTIC_COR,
    TVSEG_STATISTIC_AR,
    TVSEG_STATISTIC_OTHER, /* any other of the distribution's parameters */
    TVSEG_STATISTIC_KINDS,
};

struct tvseg_statistic {
    enum tvseg_statistic_kind kind;
    size_t column;
    const char *name, *about; /* the column's, and what follows its prefix */
    size_t subject, other;    /* Y; and X or Z, or TVSEG_NONE: indices into `subjects` */
    size_t lag;               /* of a coefficient's X behind `other`, or 0 */
    double *values;           /* for each segment; NaN where it is missing */
    const struct tvseg_statistic *next_term; /* of a coefficient: its subject's next, or NULL */
};

/* A response, class or regressor: its statistic of each kind that has one subject, or NULL. */
struct tvseg_subject {
    const struct tvseg_statistic *of[TVSEG_STATISTIC_KINDS];
    const struct tvseg_statistic *first_term; /* of its coefficients, or NULL */
    struct tvseg_circle circle;
    struct tvseg_signature *signatures; /* for each segment, or NULL if none has one */
};

struct tvseg_statistics {
    const struct tvseg_segments *segments;
    struct tvseg_statistic *at; /* in the columns' order */
    size_t count;
    struct tvseg_subject *subjects;
    struct tvseg_names subject_names;
    double *rows;          /* present in each segment: `n`, or failing that its length */
    size_t passed_columns; /* how many of the table's columns the output repeats */
};

/* Some of a table's segments, as indices into its `at`. */
struct tvseg_members {
    const size_t *at;
    size_t count;
};

/* What a segment was fitted with: the default family if the table names none that is known. */
const struct tvseg_family *tvseg_segment_family(const struct tvseg_segments *segments,
                                                size_t segment);

/* Fails on a value that no such statistic can have, and if there is no statistic at all.  Free
 * them either way, before the segments. */
bool tvseg_statistics_read(const struct tvseg_segments *segments,
                           struct tvseg_statistics *statistics, struct tvseg_error *error);
void tvseg_statistics_free(struct tvseg_statistics *statistics);

/* The statistic of that kind with the same subject, or NULL: the sd_Y of a mean_Y. */
static inline const struct tvseg_statistic *
tvseg_statistics_sibling(const struct tvseg_statistics *statistics,
                         const struct tvseg_statistic *statistic, enum tvseg_statistic_kind kind)
{
    return statistics->subjects[statistic->subject].of[kind];
}

/* The circle on which a statistic's values lie: an angle's, for its mean and its intercept. */
static inline struct tvseg_circle tvseg_statistics_circle(const struct tvseg_statistics *statistics,
                                                          const struct tvseg_statistic *statistic)
{
    bool level =
        statistic->kind == TVSEG_STATISTIC_MEAN || statistic->kind == TVSEG_STATISTIC_INTERCEPT;
    return level ? statistics->subjects[statistic->subject].circle : (struct tvseg_circle){0};
}

/* The statistic of the members taken as one; NaN if none has it.  Means and standard deviations
 * are those of all their rows.  The rest are averages by rows, of the squares if they are spreads.
 */
double tvseg_statistics_pool(const struct tvseg_statistics *statistics,
                             const struct tvseg_statistic *statistic, struct tvseg_members members);

#endif
