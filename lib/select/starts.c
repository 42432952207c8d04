#include "select/starts.h"

#include <stdlib.h>

#include "base/parallel.h"
#include "noise/drift.h"
#include "noise/estimate.h"
#include "noise/price.h"
#include "numeric/order.h"
#include "search/search.h"
#include "search/sweep.h"
#include "select/lines.h"
#include "select/regression.h"

/* A search has come to rest when fewer than one change in so many comes or goes. */
enum { AT_REST = 64, MOST_ROUNDS = 8 };

/* A series has at least so many grains, if they can be that fine. */
enum { FEWEST_GRAINS = 60 };

/* Segments shorter than this can soak up serial correlation, and leave none to be seen. */
enum { DENSE_ROWS = 30 };

/* A long series tries its starts on an excerpt, whose length fixes φ to about 0.01. */
enum { PIECES = 8, PIECE_ROWS = 1024, LONG_SERIES = 4 * PIECES * PIECE_ROWS };

/* The least that a grain's change must gain, in standard deviations above the mean gain of chance.
 * More would begin to lose short segments. */
static const double ABOVE_CHANCE = 1.5;

void tvseg_measure(struct tvseg_hypothesis *hypothesis)
{
    tvseg_noise_estimate(hypothesis);
    if (hypothesis->drifts)
        tvseg_drift_allow(hypothesis);
}

/* The prices for changes that are not yet at their rows.  With dozens of parameters, that share of
 * the price is less than chance gains, which is half a χ², and nearly every grain would stay. */
static void price_unplaced(struct tvseg_hypothesis *hypothesis, size_t segments)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    double chance = 0;
    for (size_t j = 0; j < signal->columns; j++)
        chance +=
            tvseg_min(hypothesis->columns[j].measured.variance / hypothesis->noise[j].variance, 1);
    chance *= tvseg_max(signal->parameters - signal->redundancy, 0) / 2 / (double)signal->columns;
    tvseg_prices_set(hypothesis, segments);
    hypothesis->price =
        tvseg_max(TVSEG_UNPLACED_SHARE * hypothesis->price, chance + ABOVE_CHANCE * sqrt(chance));
}

/* Merges from a change at every grain.  Prices rise as the changes thin out, so the weakest go
 * first.  The noise is left as it is: misplaced rows would look like serial correlation. */
static void merge_grains(struct tvseg_hypothesis *hypothesis, bool fine)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    const size_t *count = &hypothesis->partition.count;
    size_t grain = fine ? 0 : tvseg_fewer(signal->rows / FEWEST_GRAINS, TVSEG_COARSE_GRAIN);
    grain = tvseg_more(grain, signal->grain);
    price_unplaced(hypothesis, signal->rows / grain + 1);
    struct tvseg_sums sums = tvseg_hypothesis_sums(hypothesis);
    struct tvseg_goal goal = tvseg_hypothesis_goal(hypothesis);
    free(hypothesis->partition.ends);
    hypothesis->partition = tvseg_sweep_grains(&sums, &goal, grain);
    for (size_t dropped = *count; *count > 1 && 3 * dropped > *count;) {
        price_unplaced(hypothesis, *count);
        dropped = tvseg_hypothesis_move(hypothesis, tvseg_move_merge);
    }
    tvseg_prices_set(hypothesis, *count);
}

/* Merges, and measures the noise anew, until both rest.  Returns how many changes went. */
static size_t thin_out(struct tvseg_hypothesis *hypothesis)
{
    for (size_t total = 0;;) {
        size_t dropped = tvseg_hypothesis_move(hypothesis, tvseg_move_merge);
        if (dropped > 0)
            tvseg_measure(hypothesis);
        total += dropped;
        if (dropped <= hypothesis->partition.count / AT_REST)
            return total;
    }
}

static void settle(struct tvseg_hypothesis *hypothesis)
{
    for (size_t round = 0; round < MOST_ROUNDS; round++) {
        size_t unrest = tvseg_hypothesis_move(hypothesis, tvseg_move_polish);
        tvseg_measure(hypothesis);
        if (unrest + thin_out(hypothesis) <= hypothesis->partition.count / AT_REST)
            break;
    }
}

static void search(struct tvseg_hypothesis *hypothesis, bool fine)
{
    if (hypothesis->signal->sums.cost.stats_size > 0) {
        merge_grains(hypothesis, fine);
        settle(hypothesis);
        return;
    }
    tvseg_prices_set(hypothesis, hypothesis->partition.count);
    tvseg_regression_search(hypothesis);
    tvseg_measure(hypothesis);
    thin_out(hypothesis);
}

static void search_for_stairs(struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    struct tvseg_signal levels = *signal;
    levels.spreads = TVSEG_NEVER;
    levels.slopes = signal->slopes == TVSEG_ALWAYS ? TVSEG_ALWAYS : TVSEG_NEVER;
    hypothesis->white = true;
    hypothesis->signal = &levels;
    merge_grains(hypothesis, true);
    tvseg_hypothesis_move(hypothesis, tvseg_move_polish);
    hypothesis->signal = signal;
    tvseg_measure(hypothesis);
    settle(hypothesis);
}

static bool is_dense(const struct tvseg_hypothesis *hypothesis)
{
    size_t segments = hypothesis->partition.count;
    return segments > 2 && hypothesis->signal->rows < DENSE_ROWS * segments;
}

static bool is_doubtful(const struct tvseg_hypothesis *hypothesis)
{
    for (size_t j = 0; j < hypothesis->signal->columns; j++)
        if (hypothesis->noise[j].serial > 0 || hypothesis->columns[j].sloped > 0)
            return true;
    return is_dense(hypothesis);
}

struct contest {
    struct tvseg_hypothesis best;
    double objective;
    bool stairs; /* the best came from that start */
};

/* Takes over the rival.  Returns whether it is now the best. */
static bool enter(struct contest *contest, struct tvseg_hypothesis rival)
{
    double objective = tvseg_noise_loss(&rival) + tvseg_prices_total(&rival);
    bool better = !contest->best.signal || objective < contest->objective;
    tvseg_hypothesis_free(better ? &contest->best : &rival);
    if (better) {
        contest->best = rival;
        contest->objective = objective;
    }
    return better;
}

/* The first fit is by least squares, and the second allows for the φ that that left. */
static struct tvseg_hypothesis unchanged(const struct tvseg_signal *signal)
{
    struct tvseg_hypothesis hypothesis = tvseg_hypothesis_create(signal);
    tvseg_noise_estimate(&hypothesis);
    tvseg_noise_estimate(&hypothesis);
    return hypothesis;
}

struct rivals {
    struct tvseg_hypothesis serial, stairs;
};

static void run_rival(void *context, size_t index, size_t worker)
{
    (void)worker;
    struct rivals *rivals = context;
    if (index == 0)
        search_for_stairs(&rivals->stairs);
    else
        search(&rivals->serial, false);
}

/* A short series gives one search little to share among threads, so there the rivals run at once.
 */
static struct contest hold_contest(const struct tvseg_signal *signal)
{
    struct tvseg_hypothesis white = tvseg_hypothesis_create(signal);
    search(&white, false);
    if (signal->theta_size > 0 || !is_doubtful(&white))
        return (struct contest){.best = white};
    struct tvseg_hypothesis none = unchanged(signal);
    struct rivals rivals = {tvseg_hypothesis_copy(&none), tvseg_hypothesis_create(signal)};
    tvseg_parallel_if(signal->rows <= (size_t)PIECES * PIECE_ROWS, 2, run_rival, &rivals);
    struct contest contest = {0};
    enter(&contest, none);
    enter(&contest, white);
    enter(&contest, rivals.serial);
    contest.stairs = enter(&contest, rivals.stairs);
    return contest;
}

struct tvseg_hypothesis tvseg_best_of_starts(const struct tvseg_signal *signal)
{
    if (signal->rows < LONG_SERIES || signal->theta_size > 0)
        return hold_contest(signal).best;
    struct tvseg_signal excerpt;
    tvseg_lines_excerpt(&excerpt, signal, PIECES, PIECE_ROWS);
    struct contest pilot = hold_contest(&excerpt);
    struct tvseg_hypothesis best = tvseg_hypothesis_create(signal);
    for (size_t j = 0; j < signal->columns; j++) {
        best.noise[j].serial = pilot.best.noise[j].serial;
        best.noise[j].variance *= 1 + best.noise[j].serial; /* Var Δe = 2σ² / (1 + φ) */
        best.columns[j].measured = best.noise[j];
    }
    if (pilot.stairs && is_dense(&pilot.best))
        search_for_stairs(&best);
    else
        search(&best, is_dense(&pilot.best));
    tvseg_hypothesis_free(&pilot.best);
    tvseg_signal_close(&excerpt);
    return best;
}

void tvseg_search_in_drift(struct tvseg_hypothesis *hypothesis)
{
    hypothesis->drifts = true;
    hypothesis->white = false;
    search(hypothesis, false);
}
