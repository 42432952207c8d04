/* Gives each segment of a table its state. */
#ifndef TVSEG_STATE_STATES_H
#define TVSEG_STATE_STATES_H

#include "state/space.h"

struct tvseg_state_settings {
    enum tvseg_space space;
    size_t states;    /* how many, or 0 */
    double bandwidth; /* or 0; with neither, the number of states is chosen */
    bool each;        /* each series has states of its own */
};

/* Segments that share their states: those of one λ and, with `each`, of one series. */
struct tvseg_cohort {
    struct tvseg_members members;    /* in the table's order */
    const struct tvseg_track *track; /* the first */
    size_t states;
};

struct tvseg_cohorts {
    struct tvseg_cohort *at; /* in order of first appearance */
    size_t count;
    size_t *members; /* holds all the cohorts' */
};

struct tvseg_cohorts tvseg_cohorts_form(const struct tvseg_segments *segments, bool each);
void tvseg_cohorts_free(struct tvseg_cohorts *cohorts);

/* Sets each segment's `state`, from 1 in order of first appearance in its cohort, and each
 * cohort's `states`.  Notes where there are fewer states than were asked for. */
bool tvseg_states_assign(struct tvseg_segments *segments, const struct tvseg_cohorts *cohorts,
                         const struct tvseg_state_settings *settings, struct tvseg_notes *notes,
                         struct tvseg_error *error);

#endif
