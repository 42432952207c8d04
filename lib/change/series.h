/* All that changed in one series, at changes that are given. */
#ifndef TVSEG_CHANGE_SERIES_H
#define TVSEG_CHANGE_SERIES_H

#include "change/change.h"
#include "fit/sample.h"

struct tvseg_inquiry {
    double max_p;
    struct tvseg_shift min_shift;
    bool of_rhythm; /* the changes were sought in it */
};

/* Its memory is the sample's. */
struct tvseg_changes {
    struct tvseg_change *at; /* by row, and the surest first */
    size_t count;
    size_t unexplained; /* given changes at which nothing is sure */
};

/* `column` is the name for a sample of one, or NULL for its terms' own. */
struct tvseg_changes tvseg_series_explain(struct tvseg_sample *sample,
                                          const struct tvseg_partition *partition,
                                          const struct tvseg_inquiry *inquiry, const char *column);

#endif
