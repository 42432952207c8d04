/* The spaces in which segments are compared: a segment table as weighted points. */
#ifndef TVSEG_STATE_SPACE_H
#define TVSEG_STATE_SPACE_H

#include "state/points.h"
#include "table/segments.h"

enum tvseg_space {
    TVSEG_SPACE_MOMENTS, /* level, spread, rhythm and correlation */
    TVSEG_SPACE_THETA,   /* the natural parameters, as in the paper */
};

/* Their names, ending with NULL. */
extern const char *const tvseg_space_names[];

/* Some of a table's segments, as indices into its `at`. */
struct tvseg_members {
    const size_t *at;
    size_t count;
};

struct tvseg_features {
    struct tvseg_points points; /* one for each member, weighing its rows present */
    struct tvseg_names axes;    /* a name for each dimension */
};

/* Places the members, free of the data's units.  What does not vary among them gets no axis.
 * Free the features whether or not this succeeds. */
bool tvseg_features_read(const struct tvseg_segments *segments, struct tvseg_members members,
                         enum tvseg_space space, struct tvseg_features *features,
                         struct tvseg_error *error);
void tvseg_features_free(struct tvseg_features *features);

#endif
