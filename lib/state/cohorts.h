/* Which segments share their states: those of one λ and, if asked, of one series. */
#ifndef TVSEG_STATE_COHORTS_H
#define TVSEG_STATE_COHORTS_H

#include "state/statistics.h"

struct tvseg_cohort {
    struct tvseg_members members;    /* in the table's order */
    struct tvseg_members by_name;    /* the same, in an order that no joining of tables changes */
    const struct tvseg_track *track; /* the first */
};

struct tvseg_cohorts {
    struct tvseg_cohort *at; /* in order of first appearance */
    size_t count;
    bool each;       /* a cohort is one series */
    size_t *members; /* holds all the cohorts' */
};

struct tvseg_cohorts tvseg_cohorts_form(const struct tvseg_segments *segments, bool each);
void tvseg_cohorts_free(struct tvseg_cohorts *cohorts);

#endif
