#include "score/changes.h"

#include <math.h>
#include <stdlib.h>

#include "base/size.h"

static size_t run_length(const struct tvseg_runs *runs, size_t run)
{
    return runs->at[run].end - tvseg_runs_start(runs, run);
}

double tvseg_covering(const struct tvseg_runs *truth, const struct tvseg_runs *found)
{
    double covered = 0;
    double best = 0;
    for (struct tvseg_overlap overlap = {0}; tvseg_runs_next_overlap(truth, found, &overlap);) {
        size_t length = run_length(truth, overlap.first);
        size_t shared = overlap.end - overlap.start;
        size_t either = length + run_length(found, overlap.second) - shared;
        best = fmax(best, (double)shared / (double)either);
        if (overlap.end == truth->at[overlap.first].end) {
            covered += (double)length * best;
            best = 0;
        }
    }
    return covered / (double)tvseg_runs_rows(truth);
}

static size_t rows_between(size_t a, size_t b)
{
    return a > b ? a - b : b - a;
}

/* A greedy match is optimal.  Every true start has the same margin, so it should take the earliest
 * found start in reach, which is of least use to those that follow. */
size_t tvseg_hits(const struct tvseg_runs *truth, const struct tvseg_runs *found, size_t margin)
{
    size_t hits = 0;
    for (size_t i = 0, j = 0; i < truth->count && j < found->count;) {
        size_t marked = tvseg_runs_start(truth, i), start = tvseg_runs_start(found, j);
        bool hit = rows_between(marked, start) <= margin;
        hits += hit;
        i += hit || marked < start;
        j += hit || start < marked;
    }
    return hits;
}

/* The farthest that a change of `from` is from the nearest of `to`, which has one. */
static size_t farthest(const struct tvseg_runs *from, const struct tvseg_runs *to)
{
    size_t most = 0;
    size_t nearest = 0;
    for (size_t i = 0; i + 1 < from->count; i++) {
        size_t change = from->at[i].end;
        while (nearest + 2 < to->count && rows_between(to->at[nearest + 1].end, change) <=
                                              rows_between(to->at[nearest].end, change))
            nearest++;
        size_t distance = rows_between(to->at[nearest].end, change);
        most = tvseg_more(distance, most);
    }
    return most;
}

size_t tvseg_hausdorff(const struct tvseg_runs *truth, const struct tvseg_runs *found)
{
    if (truth->count == 1 || found->count == 1)
        return truth->count == found->count ? 0 : tvseg_runs_rows(truth);
    size_t missed = farthest(truth, found);
    size_t invented = farthest(found, truth);
    return tvseg_more(missed, invented);
}

struct tvseg_runs tvseg_all_changes(const struct tvseg_runs *labellings, size_t count)
{
    struct tvseg_runs all = {0};
    tvseg_runs_extend(&all, tvseg_runs_rows(labellings), 0);
    for (size_t i = 0; i < count; i++) {
        struct tvseg_runs finer = {0};
        for (struct tvseg_overlap overlap = {0};
             tvseg_runs_next_overlap(&all, &labellings[i], &overlap);)
            tvseg_runs_extend(&finer, overlap.end, finer.count);
        free(all.at);
        all = finer;
    }
    return all;
}
