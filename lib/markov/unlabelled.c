#include "markov/unlabelled.h"

#include <stdlib.h>

#include "markov/calibrate.h"
#include "markov/discriminant.h"
#include "markov/learn.h"
#include "markov/path.h"

/* Two models that are as good differ by about this much in their loss on a few visits. */
static const double CHANCE_LOSS = 0.02;

/* Adds the series' runs of guessed states to `guesses`, and those of all states to `all`. */
static const struct tvseg_visit *guess(const struct tvseg_markov *model, struct tvseg_visit series,
                                       const struct tvseg_visit *visit,
                                       const struct tvseg_visit *end, struct tvseg_visits *guesses,
                                       struct tvseg_visits *all)
{
    struct tvseg_pool pool = {0};
    const struct tvseg_path_rules rules = {.unknown = true};
    const size_t *states =
        tvseg_path_find(model, &rules, NAN, &series.history, series.rows, &pool).states;
    for (size_t t = 0; t < series.rows;) {
        struct tvseg_visit part = series;
        if (visit < end && visit->history.values == series.history.values && visit->start == t) {
            part = *visit++;
        } else {
            part.start = t;
            part.end = t + 1;
            bool blank = tvseg_schema_is_blank(&model->schema, &series.history, t);
            part.state = blank ? TVSEG_NONE : states[t];
            tvseg_visits_add(guesses, part);
        }
        tvseg_visits_add(all, part);
        t = part.end;
    }
    tvseg_pool_free(&pool);
    return visit;
}

/* False unless the visits have something to teach every state. */
static bool relearn(struct tvseg_markov *twin, const struct tvseg_visits *visits)
{
    struct tvseg_error ignored;
    if (!tvseg_markov_learn(twin, visits->at, visits->count, &ignored))
        return false;
    tvseg_discriminant_learn(twin, visits->at, visits->count);
    return true;
}

static bool are_sound(const struct tvseg_markov *model, const struct tvseg_visits *guesses,
                      const struct tvseg_visit *visits, size_t count, double loss)
{
    struct tvseg_markov twin = tvseg_markov_twin(model);
    bool sound = guesses->count > 0 && relearn(&twin, guesses) &&
                 tvseg_markov_loss(&twin, visits, count) <= loss + CHANCE_LOSS;
    tvseg_pool_free(&twin.pool);
    return sound;
}

void tvseg_markov_use_unlabelled(struct tvseg_markov *model, const struct tvseg_visit *series,
                                 size_t series_count, const struct tvseg_visit *visits,
                                 size_t count, double loss)
{
    size_t unlabelled = 0;
    for (size_t i = 0; i < series_count; i++)
        unlabelled += series[i].rows;
    for (size_t i = 0; i < count; i++)
        unlabelled -= visits[i].end - visits[i].start;
    if (unlabelled == 0)
        return;

    struct tvseg_visits guesses = {0}, all = {0};
    const struct tvseg_visit *next = visits;
    for (size_t i = 0; i < series_count; i++)
        next = guess(model, series[i], next, visits + count, &guesses, &all);
    struct tvseg_markov twin = tvseg_markov_twin(model);
    if (are_sound(model, &guesses, visits, count, loss) && relearn(&twin, &all))
        tvseg_markov_adopt(model, &twin);
    tvseg_pool_free(&twin.pool);
    free(guesses.at);
    free(all.at);
}
