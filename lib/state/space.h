/* The spaces in which segments are compared: a segment table as weighted points. */
#ifndef TVSEG_STATE_SPACE_H
#define TVSEG_STATE_SPACE_H

#include "state/points.h"
#include "state/statistics.h"

enum tvseg_space {
    TVSEG_SPACE_MOMENTS, /* level, spread, rhythm and correlation */
    TVSEG_SPACE_THETA,   /* the natural parameters, as in the paper */
    TVSEG_SPACE_SHAPE,   /* the signatures of segments that were cut by shape */
    TVSEG_SPACE_USUAL,   /* for a cohort: shape if most of its rows were cut so, and else moments */
};

/* The names of all but the last, ending with NULL. */
extern const char *const tvseg_space_names[];

struct tvseg_features {
    struct tvseg_points points; /* one for each member, weighing its rows present */
    struct tvseg_names axes;    /* a name for each dimension */
    double *information;        /* for each coordinate: 1 / its variance, for each row behind it */
    double *weights;            /* of each axis: 1, or less for one of many of its kind */
};

/* Places the members, free of the data's units.  What does not vary among them gets no axis. */
struct tvseg_features tvseg_features_of(const struct tvseg_statistics *statistics,
                                        struct tvseg_members members, enum tvseg_space space);
void tvseg_features_free(struct tvseg_features *features);

#endif
