/* Long visits against a search of every path, and octaves against their definition. */
#include <math.h>

#include "numeric/octave.h"
#include "numeric/visits.h"
#include "support/check.h"
#include "support/random.h"

enum { ITEMS = 7, STATES = 3, TRIALS = 100 };

/* −∞ if a visit is too short, unless it is the only one. */
static double gain_of(const size_t *path, const size_t *lengths, const double *gains,
                      size_t min_length)
{
    double gain = 0;
    for (size_t i = 0, first = 0, rows = 0; i < ITEMS; i++) {
        gain += gains[i * STATES + path[i]];
        rows += lengths[i];
        if (i + 1 < ITEMS && path[i + 1] == path[i])
            continue;
        if (rows < min_length && (first > 0 || i + 1 < ITEMS))
            return -INFINITY;
        first = i + 1;
        rows = 0;
    }
    return gain;
}

static void long_visits_are_the_best_of_all_paths(void)
{
    for (size_t trial = 0; trial < TRIALS; trial++) {
        size_t lengths[ITEMS], path[ITEMS], min_length = 1 + random_below(12);
        double gains[ITEMS * STATES], best = -INFINITY;
        for (size_t i = 0; i < ITEMS; i++)
            lengths[i] = trial % 2 ? 1 : 1 + random_below(8);
        for (size_t i = 0; i < sizeof gains / sizeof *gains; i++)
            gains[i] = random_normal();
        for (size_t code = 0; code < (size_t)pow(STATES, ITEMS); code++) {
            for (size_t i = 0, rest = code; i < ITEMS; i++, rest /= STATES)
                path[i] = rest % STATES;
            best = fmax(best, gain_of(path, lengths, gains, min_length));
        }
        tvseg_long_visits(ITEMS, STATES, trial % 2 ? NULL : lengths, gains, min_length, path);
        CHECK_NEAR(gain_of(path, lengths, gains, min_length), best, 1e-12);
    }
}

/* The values are 0 0 6 0 0 −3: steps 0 6 −6 0 −3, and bends −3 6 −3 1.5.  In pairs there are steps
 * 3 −3 −4.5, and the one bend 3.75. */
static void octaves_are_as_worked_by_hand(void)
{
    const double sums[] = {0, 0, 0, 6, 6, 6, 3};
    struct tvseg_octave fine = tvseg_octave_of(sums, 6, 1), coarse = tvseg_octave_of(sums, 6, 2);
    CHECK_NEAR(fine.step.size, 3, 1e-15);
    CHECK_NEAR(fine.step.rms, sqrt(81.0 / 5), 1e-15);
    CHECK_NEAR(fine.step.skew, -9.0 / 81, 1e-15);
    CHECK_NEAR(fine.bend.size, 13.5 / 4, 1e-15);
    CHECK_NEAR(fine.bend.skew, 20.25 / 56.25, 1e-15);
    CHECK_NEAR(coarse.step.size, 3.5, 1e-15);
    CHECK_NEAR(coarse.bend.size, 3.75, 1e-15);
}

int main(void)
{
    RUN(long_visits_are_the_best_of_all_paths);
    RUN(octaves_are_as_worked_by_hand);
    return check_done();
}
