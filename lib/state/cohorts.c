#include "state/cohorts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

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

struct entry {
    const struct tvseg_track *track;
    size_t cohort;
};

static int compare_in_table(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    if (a->cohort != b->cohort)
        return a->cohort < b->cohort ? -1 : 1;
    return (a->track > b->track) - (a->track < b->track);
}

static int compare_by_name(const void *left, const void *right)
{
    const struct entry *a = left, *b = right;
    return a->cohort != b->cohort ? compare_in_table(a, b)
                                  : strcmp(a->track->series, b->track->series);
}

static void list_segments(const struct entry *entries, size_t count, size_t *members)
{
    for (const struct entry *entry = entries; entry < entries + count; entry++) {
        for (size_t i = 0; i < entry->track->count; i++)
            *members++ = entry->track->first + i;
    }
}

struct tvseg_cohorts tvseg_cohorts_form(const struct tvseg_segments *segments, bool each)
{
    size_t tracks = segments->track_count;
    struct tvseg_cohorts cohorts = {
        .at = tvseg_alloc(tracks, sizeof *cohorts.at),
        .each = each,
        .members = tvseg_alloc(2 * segments->count, sizeof *cohorts.members),
    };
    struct entry *entries = tvseg_alloc(tracks, sizeof *entries);
    for (size_t i = 0; i < tracks; i++)
        entries[i] = (struct entry){&segments->tracks[i], enrol(&cohorts, &segments->tracks[i])};
    qsort(entries, tracks, sizeof *entries, compare_in_table);
    list_segments(entries, tracks, cohorts.members);
    qsort(entries, tracks, sizeof *entries, compare_by_name);
    list_segments(entries, tracks, cohorts.members + segments->count);
    free(entries);

    const size_t *first = cohorts.members;
    for (struct tvseg_cohort *cohort = cohorts.at; cohort < cohorts.at + cohorts.count; cohort++) {
        cohort->members.at = first;
        cohort->by_name = (struct tvseg_members){first + segments->count, cohort->members.count};
        first += cohort->members.count;
    }
    return cohorts;
}

void tvseg_cohorts_free(struct tvseg_cohorts *cohorts)
{
    free(cohorts->at);
    free(cohorts->members);
}
