#include "state/cohorts.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

static bool same_lambda(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

/* The track's cohort, which is added if it is new. */
static size_t enrol(struct tvseg_cohorts *cohorts, const struct tvseg_track *track)
{
    size_t cohort = cohorts->each ? cohorts->count : 0;
    while (cohort < cohorts->count &&
           !same_lambda(cohorts->at[cohort].track->lambda, track->lambda))
        cohort++;
    if (cohort == cohorts->count)
        cohorts->at[cohorts->count++].track = track;
    cohorts->at[cohort].members.count += track->count;
    return cohort;
}

struct tvseg_cohorts tvseg_cohorts_form(const struct tvseg_segments *segments, bool each)
{
    struct tvseg_cohorts cohorts = {
        .at = tvseg_alloc(segments->track_count, sizeof *cohorts.at),
        .each = each,
        .members = tvseg_alloc(segments->count, sizeof *cohorts.members),
    };
    size_t *cohort_of_track = tvseg_alloc(segments->track_count, sizeof *cohort_of_track);
    for (size_t track = 0; track < segments->track_count; track++)
        cohort_of_track[track] = enrol(&cohorts, &segments->tracks[track]);

    size_t *next = tvseg_alloc(cohorts.count, sizeof *next); /* its next place in `members` */
    for (size_t cohort = 0, first = 0; cohort < cohorts.count; cohort++) {
        cohorts.at[cohort].members.at = cohorts.members + first;
        next[cohort] = first;
        first += cohorts.at[cohort].members.count;
    }
    for (size_t track = 0; track < segments->track_count; track++) {
        for (size_t i = 0; i < segments->tracks[track].count; i++)
            cohorts.members[next[cohort_of_track[track]]++] = segments->tracks[track].first + i;
    }
    free(next);
    free(cohort_of_track);
    return cohorts;
}

void tvseg_cohorts_free(struct tvseg_cohorts *cohorts)
{
    free(cohorts->at);
    free(cohorts->members);
}
