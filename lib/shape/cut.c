/* Seeded binary segmentation (Kovács, Li, Bühlmann and Munk) proposes changes: the best place in
 * each of a fixed set of stretches, of every length.  Then the weakest is dropped, and its
 * neighbours are placed and judged again, until all that are left stand. */
#include "shape/cut.h"

#include <gsl/gsl_cdf.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "numeric/order.h"
#include "shape/stroke.h"
#include "shape/tempo.h"

/* No real rhythm is quite steady, so a change must be large as well as significant.  It needs this
 * strength plus this share of the strongest seed's. */
static const double LEAST_STRENGTH = 0.09;
static const double SHARE_OF_STRONGEST = 0.15;

/* A proposal needs only this share of that strength, since a seed's stretch seldom matches the two
 * segments around the change. */
static const double LENIENCY = 0.7;

/* Shorter stretches hold too few windows to reach any strength. */
enum { SHORTEST_SEED = 64 };

/* A proposal is placed coarsely, since it will be placed again. */
enum { SEED_PLACES = 32 };

/* After the seeds, each segment is searched so many times for a change that they missed. */
enum { ROUNDS = 2 };

/* A recording has many more short stretches than long ones, and so more that differ by accident.
 * Between segments shorter than the average, a change's merit is its strength times this power of
 * their share of the average; but at least this share of its strength. */
static const double BREVITY_POWER = 0.4;
static const double LEAST_MERIT = 0.5;

/* Where two regimes take turns, losing one change leaves a segment that holds both.  It is like its
 * neighbours, and would swallow them one by one.  So beside a segment that is so many times the
 * average, a change is also judged on equal stretches. */
enum { OVERGROWN = 8 };

/* A change's score is its z plus this times its strength.  In one unchanging rhythm, the greatest
 * score is bounded by a normal variable with variance 1 and a mean that grows with the log of the
 * rows.  These constants were fitted to simulations, and the benchmark's part `shape` checks
 * them. */
static const double STRENGTH_IN_Z = 13;
static const double NULL_SCORE = -0.85, NULL_SCORE_GROWTH = 0.4;
static const double SIGNIFICANCE = 0.05;

/* A cycle has been cut into its strokes if at least this many segments, and this share of all, are
 * strokes. */
enum { SOME_STROKES = 3 };
static const double STROKE_SHARE = 0.15;

struct seed {
    size_t start, end;
    struct tvseg_contrast contrast;
};

struct search {
    const struct tvseg_waveform *signal;
    const struct tvseg_graph *graph;
    size_t segments, min_length; /* as asked */
    double least;                /* the strength that a change needs */
    struct seed *seeds;          /* strongest first */
    size_t seed_count;
    struct tvseg_shape_cut cut;
};

/* Row 0, if there is no room for two segments. */
static struct tvseg_contrast best_split(const struct search *search, size_t start, size_t end,
                                        size_t most_places)
{
    if ((end - start) / 2 < search->min_length)
        return (struct tvseg_contrast){.strength = -INFINITY};
    size_t room = end - start - 2 * search->min_length + 1,
           spacing = tvseg_parts(room, most_places);
    const struct tvseg_places places = {start + search->min_length, spacing,
                                        tvseg_parts(room, spacing)};
    return tvseg_contrast_find(search->graph, start, end, places);
}

static void weigh_seed(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct search *search = context;
    struct seed *seed = &search->seeds[index];
    seed->contrast = best_split(search, seed->start, seed->end, SEED_PLACES);
}

static int stronger_first(const void *left, const void *right)
{
    const struct seed *a = left, *b = right;
    if (a->contrast.strength != b->contrast.strength)
        return a->contrast.strength < b->contrast.strength ? 1 : -1;
    return a->start != b->start ? tvseg_compare_sizes(&a->start, &b->start)
                                : tvseg_compare_sizes(&a->end, &b->end);
}

/* The whole series, its halves, its quarters and so on, and those that straddle two of them. */
static void make_seeds(struct search *search)
{
    size_t rows = search->signal->rows, capacity = 0;
    for (size_t halves = 2; halves == 2 || 2 * rows / halves >= SHORTEST_SEED; halves *= 2) {
        search->seeds =
            tvseg_grow(search->seeds, &capacity, search->seed_count + halves, sizeof(struct seed));
        for (size_t k = 0; k + 2 <= halves; k++)
            search->seeds[search->seed_count++] =
                (struct seed){.start = rows * k / halves, .end = rows * (k + 2) / halves};
    }
    tvseg_parallel_for(search->seed_count, weigh_seed, search);
    qsort(search->seeds, search->seed_count, sizeof(struct seed), stronger_first);
}

/* Takes each strong seed's change, unless a stronger one already lies in its stretch. */
static void propose(struct search *search)
{
    size_t rows = search->signal->rows, count = 1;
    size_t most = search->segments ? 2 * search->segments + 2 : rows;
    bool *taken = tvseg_alloc(rows + 1, sizeof *taken);
    for (size_t i = 0; i < search->seed_count && count < most; i++) {
        const struct seed *seed = &search->seeds[i];
        if (seed->contrast.strength > LENIENCY * search->least &&
            !memchr(taken + seed->start + 1, true, seed->end - seed->start - 1)) {
            taken[seed->contrast.row] = true;
            count++;
        }
    }
    struct tvseg_shape_cut *cut = &search->cut;
    cut->bounds = tvseg_alloc(count + 1, sizeof *cut->bounds);
    for (size_t row = 1; row <= rows; row++)
        if (taken[row] || row == rows)
            cut->bounds[++cut->segments].row = row;
    free(taken);
}

/* Proposes the best change within each segment too.  False if there is none. */
static bool split_segments(struct search *search)
{
    struct tvseg_shape_cut old = search->cut, *cut = &search->cut;
    *cut = (struct tvseg_shape_cut){tvseg_alloc(2 * old.segments + 1, sizeof *cut->bounds), 0};
    for (size_t k = 0; k < old.segments; k++) {
        struct tvseg_contrast split =
            best_split(search, old.bounds[k].row, old.bounds[k + 1].row, TVSEG_MOST_PLACES);
        if (split.strength > LENIENCY * search->least)
            cut->bounds[++cut->segments].row = split.row;
        cut->bounds[++cut->segments] = old.bounds[k + 1];
    }
    free(old.bounds);
    return cut->segments > old.segments;
}

/* Moves a change to the best place between its neighbours, and judges it there. */
static void settle(struct search *search, size_t k)
{
    if (k == 0 || k >= search->cut.segments)
        return;
    struct tvseg_bound *bound = &search->cut.bounds[k];
    size_t start = bound[-1].row, end = bound[1].row;
    struct tvseg_contrast contrast = best_split(search, start, end, TVSEG_MOST_PLACES);
    size_t reach = tvseg_fewer(bound->row - start, end - bound->row);
    if ((end - start - reach) / OVERGROWN > search->signal->rows / search->cut.segments) {
        struct tvseg_contrast near =
            best_split(search, bound->row - reach, bound->row + reach, TVSEG_MOST_PLACES);
        if (near.strength > contrast.strength) {
            start = bound->row - reach;
            end = bound->row + reach;
            contrast = near;
        }
    }
    double score = contrast.z + STRENGTH_IN_Z * contrast.strength;
    double null_score = NULL_SCORE + NULL_SCORE_GROWTH * log((double)search->signal->rows);
    *bound = (struct tvseg_bound){contrast.row, contrast.strength,
                                  gsl_cdf_ugaussian_Q(score - null_score)};
    if (bound->strength > search->least &&
        tvseg_tempo_wanders(search->signal, start, bound->row, end))
        bound->p_value = INFINITY;
}

static double merit_of(const struct tvseg_shape_cut *cut, size_t k)
{
    const struct tvseg_bound *bound = &cut->bounds[k];
    double before = (double)(bound->row - bound[-1].row),
           after = (double)(bound[1].row - bound->row);
    double average = (double)cut->bounds[cut->segments].row / (double)cut->segments;
    double share = 2 * before * after / (before + after) / average;
    return bound->strength * (share < 1 ? tvseg_max(pow(share, BREVITY_POWER), LEAST_MERIT) : 1);
}

/* The weakest change that has to go, or 0.  Among k changes, each is tested at k times the level of
 * a lone one, which bounds the expected share of false changes. */
static size_t next_to_go(const struct search *search)
{
    const struct tvseg_shape_cut *cut = &search->cut;
    double level = SIGNIFICANCE * (double)(cut->segments - 1), low = INFINITY;
    size_t weakest = 0;
    for (size_t k = 1; k < cut->segments; k++) {
        const struct tvseg_bound *bound = &cut->bounds[k];
        bool significant = bound->p_value < level;
        /* A lower bound on the merit rules out most changes, and saves computing it. */
        double least_merit = bound->strength * (bound->strength > 0 ? LEAST_MERIT : 1);
        if ((weakest > 0 && least_merit >= low) ||
            (!search->segments && significant && least_merit > search->least))
            continue;
        double merit = merit_of(cut, k);
        bool stands = search->segments ? cut->segments <= search->segments
                                       : merit > search->least && significant;
        if (!stands && (weakest == 0 || merit < low)) {
            weakest = k;
            low = merit;
        }
    }
    return weakest;
}

static void prune(struct search *search)
{
    struct tvseg_shape_cut *cut = &search->cut;
    for (size_t k = 1; k < cut->segments; k++)
        settle(search, k);
    for (size_t k; (k = next_to_go(search)) > 0;) {
        memmove(cut->bounds + k, cut->bounds + k + 1, (cut->segments-- - k) * sizeof *cut->bounds);
        settle(search, k - 1);
        settle(search, k);
        settle(search, k - 1);
    }
}

static struct tvseg_shape_cut find_changes(struct search search)
{
    make_seeds(&search);
    double strongest = tvseg_max(search.seeds[0].contrast.strength, 0);
    search.least = search.segments ? -INFINITY : LEAST_STRENGTH + SHARE_OF_STRONGEST * strongest;
    propose(&search);
    free(search.seeds);
    for (size_t round = 0; round < ROUNDS || search.cut.segments < search.segments; round++) {
        if (!split_segments(&search) && round > 0)
            break;
        prune(&search);
    }
    return search.cut;
}

/* The mean length of the segments that are strokes, if they are many; else 0. */
static size_t length_of_strokes(const struct tvseg_waveform *signal,
                                const struct tvseg_shape_cut *cut)
{
    size_t strokes = 0, rows = 0;
    for (size_t k = 0; k < cut->segments && cut->segments >= SOME_STROKES; k++) {
        if (tvseg_is_stroke(signal, cut->bounds[k].row, cut->bounds[k + 1].row)) {
            strokes++;
            rows += cut->bounds[k + 1].row - cut->bounds[k].row;
        }
    }
    bool many = strokes >= SOME_STROKES && (double)strokes >= STROKE_SHARE * (double)cut->segments;
    return many ? rows / strokes : 0;
}

struct tvseg_shape_cut tvseg_shape_cut(const struct tvseg_waveform *signal,
                                       const struct tvseg_graph *graph, size_t segments,
                                       size_t min_length)
{
    struct search search = {
        .signal = signal, .graph = graph, .segments = segments, .min_length = min_length};
    for (;;) {
        struct tvseg_shape_cut cut = find_changes(search);
        size_t stroke = segments ? 0 : length_of_strokes(signal, &cut);
        if (stroke == 0)
            return cut;
        free(cut.bounds);
        search.min_length = 2 * stroke;
    }
}
