#include "markov/trial.h"

#include <stdlib.h>

#include "base/size.h"
#include "markov/emission.h"
#include "markov/trellis.h"
#include "markov/window.h"
#include "numeric/vector.h"

/* A trial is decoded dozens of times, so its rows, and its rows × states, are limited. */
enum { MOST_ROWS = 1 << 16, MOST_CELLS = 1 << 20, FEWEST_RUNS = 16 };

/* The loss grows by SURPLUS_LOSS × (visits found / true visits − FREE_VISITS), if that is positive.
 */
static const double FREE_VISITS = 1.25, SURPLUS_LOSS = 0.05;

static bool continues(const struct tvseg_trial *trial, size_t i)
{
    return i > 0 && trial->at[i].visit == trial->at[i - 1].visit;
}

/* Half of the weight goes to the rows equally, and half to the visits: short ones matter too. */
static void weigh_rows(struct tvseg_trial *trial)
{
    for (size_t i = 0; i < trial->rows; i++)
        trial->visits += !continues(trial, i);
    for (size_t start = 0, end; start < trial->rows; start = end) {
        for (end = start + 1; end < trial->rows && continues(trial, end);)
            end++;
        for (size_t i = start; i < end; i++)
            trial->at[i].weight =
                0.5 / (double)trial->rows + 0.5 / (double)(trial->visits * (end - start));
    }
}

/* The model's own chain was fitted to these visits, and if they are few it could predict them with
 * no evidence at all.  This one knows only how long each state's visits are on average. */
static struct tvseg_markov plain_chain(const struct tvseg_markov *model)
{
    struct tvseg_markov chain = tvseg_markov_twin(model);
    size_t states = model->state_count;
    for (size_t k = 0; k < states; k++) {
        struct tvseg_markov_state *state = &chain.states[k];
        state->share = model->states[k].share;
        for (size_t r = 0; r < TVSEG_ROUTES; r++)
            state->routes[r] = (struct tvseg_route){
                1.0 / TVSEG_ROUTES, fmax(tvseg_duration_mean(model->states[k].routes), 1), 1};
        for (size_t j = 0; j < states; j++)
            state->next[j] = states > 1 ? (j != k) / (double)(states - 1) : 1;
    }
    return chain;
}

struct tvseg_trial tvseg_trial_create(const struct tvseg_markov *model,
                                      const struct tvseg_visit *visits, size_t count)
{
    size_t total = 0, most = tvseg_fewer(MOST_ROWS, MOST_CELLS / model->state_count);
    for (size_t i = 0; i < count; i++)
        total += visits[i].end - visits[i].start;
    size_t run = most / FEWEST_RUNS, period = tvseg_parts(total, most), passed = 0;
    struct tvseg_trial trial = {.chain = plain_chain(model)};
    trial.at = tvseg_pool_alloc(&trial.pool, tvseg_fewer(total, most + run), sizeof *trial.at);
    for (const struct tvseg_visit *visit = visits; visit < visits + count; visit++)
        for (size_t t = visit->start; t < visit->end; t++)
            if (passed++ / run % period == 0 && tvseg_visit_weighs(visit, t))
                trial.at[trial.rows++] = (struct tvseg_trial_row){.visit = visit, .row = t};
    weigh_rows(&trial);
    for (int source = 0; source < TVSEG_SOURCES; source++) {
        trial.scores[source] =
            tvseg_pool_doubles(&trial.pool, trial.rows * tvseg_markov_evidence_size(model));
        trial.misfits[source] = tvseg_pool_doubles(&trial.pool, trial.rows);
    }
    return trial;
}

void tvseg_trial_free(struct tvseg_trial *trial)
{
    tvseg_pool_free(&trial->chain.pool);
    tvseg_pool_free(&trial->pool);
}

static void score_rows(struct tvseg_trial *trial, size_t fold, const struct tvseg_markov *model)
{
    size_t size = tvseg_markov_evidence_size(&trial->chain);
    struct tvseg_emission *emission = tvseg_emission_create(model);
    for (size_t i = 0; i < trial->rows; i++) {
        const struct tvseg_trial_row *at = &trial->at[i];
        double *scores = trial->scores[TVSEG_FROM_ROWS] + i * size;
        if (at->fold != fold)
            continue;
        trial->misfits[TVSEG_FROM_ROWS][i] =
            tvseg_emission_evidence(emission, &at->visit->history, at->row, scores);
        for (size_t k = 0; k < size; k++)
            scores[k] = log(scores[k]);
    }
    tvseg_emission_free(emission);
}

static void score_windows(struct tvseg_trial *trial, enum tvseg_source source, size_t fold,
                          const struct tvseg_markov *model)
{
    size_t size = tvseg_markov_evidence_size(&trial->chain), states = model->state_count;
    struct tvseg_window_scorer *scorer = tvseg_window_scorer_create(model);
    for (size_t i = 0; i < trial->rows; i++) {
        const struct tvseg_trial_row *at = &trial->at[i];
        double *scores = trial->scores[source] + i * size;
        if (at->fold != fold)
            continue;
        trial->misfits[source][i] = tvseg_window_score(scorer, source, &at->visit->history, at->row,
                                                       at->visit->rows, scores);
        for (size_t k = states; k < size; k++)
            scores[k] = scores[k - states];
    }
    tvseg_window_scorer_free(scorer);
}

void tvseg_trial_score(struct tvseg_trial *trial, enum tvseg_source source, size_t fold,
                       const struct tvseg_markov *model)
{
    if (source == TVSEG_FROM_ROWS)
        score_rows(trial, fold, model);
    else
        score_windows(trial, source, fold, model);
}

double tvseg_trial_loss(const struct tvseg_trial *trial, const double weights[TVSEG_SOURCES])
{
    size_t size = tvseg_markov_evidence_size(&trial->chain), states = trial->chain.state_count;
    double *evidence = tvseg_alloc(trial->rows, size * sizeof *evidence);
    for (size_t i = 0; i < trial->rows * size; i++) {
        double score = 0;
        for (int source = 0; source < TVSEG_SOURCES; source++)
            score += weights[source] * trial->scores[source][i];
        evidence[i] = exp(score);
    }
    tvseg_trellis_smooth_series(&trial->chain, evidence, trial->rows);

    double loss = 0, found = 0;
    for (size_t i = 0, before = TVSEG_NONE; i < trial->rows; i++) {
        const double *chances = evidence + i * states;
        double right = chances[trial->at[i].visit->state];
        loss += trial->at[i].weight * ((1 + tvseg_dot(states, chances, chances)) / 2 - right);
        size_t state = tvseg_likeliest(states, chances);
        found += state != before;
        before = state;
    }
    free(evidence);
    return loss + SURPLUS_LOSS * fmax(found / (double)trial->visits - FREE_VISITS, 0);
}
