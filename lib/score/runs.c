#include "score/runs.h"

#include "base/memory.h"
#include "base/size.h"

void tvseg_runs_extend(struct tvseg_runs *runs, size_t end, size_t label)
{
    if (end <= tvseg_runs_rows(runs))
        return;
    if (runs->count == 0 || runs->at[runs->count - 1].label != label)
        runs->at = tvseg_grow(runs->at, &runs->capacity, ++runs->count, sizeof *runs->at);
    runs->at[runs->count - 1] = (struct tvseg_labelled_run){end, label};
}

struct tvseg_runs tvseg_runs_of_track(const struct tvseg_segments *segments, size_t track)
{
    const struct tvseg_track *at = &segments->tracks[track];
    struct tvseg_runs runs = {0};
    for (size_t i = at->first; i < at->first + at->count; i++) {
        size_t state = segments->at[i].state > 0 ? segments->at[i].state : TVSEG_NONE;
        tvseg_runs_extend(&runs, segments->at[i].start, TVSEG_NONE); /* a gap between bouts */
        tvseg_runs_extend(&runs, segments->at[i].end, segments->has_state ? state : i);
    }
    return runs;
}

struct tvseg_runs tvseg_runs_where_labelled(const struct tvseg_runs *runs,
                                            const struct tvseg_runs *mask)
{
    struct tvseg_runs kept = {0};
    for (struct tvseg_overlap overlap = {0}; tvseg_runs_next_overlap(runs, mask, &overlap);) {
        if (mask->at[overlap.second].label != TVSEG_NONE)
            tvseg_runs_extend(&kept, tvseg_runs_rows(&kept) + overlap.end - overlap.start,
                              runs->at[overlap.first].label);
    }
    return kept;
}

bool tvseg_runs_next_overlap(const struct tvseg_runs *first, const struct tvseg_runs *second,
                             struct tvseg_overlap *overlap)
{
    if (overlap->end == tvseg_runs_rows(first))
        return false;
    overlap->start = overlap->end;
    overlap->first += first->at[overlap->first].end == overlap->start;
    overlap->second += second->at[overlap->second].end == overlap->start;
    size_t first_end = first->at[overlap->first].end;
    size_t second_end = second->at[overlap->second].end;
    overlap->end = tvseg_fewer(first_end, second_end);
    return true;
}
