#include "markov/calibrate.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/size.h"
#include "markov/discriminant.h"
#include "markov/learn.h"
#include "markov/trial.h"

enum {
    FOLDS = 4, /* runs of each state's rows, so that what is held out is mostly other visits */
    FEWEST_TO_FOLD = 2 * FOLDS, /* a state with fewer rows can spare none */
};

enum { CHOICES = 6 };

/* The weights that are tried, of which the first are the plain model's.  The loss changes slowly
 * with their logarithms.  That of the windows is for a width's worth of rows, and is shared among
 * the widths. */
static const double WEIGHTS[TVSEG_SOURCES][CHOICES] = {
    [TVSEG_FROM_ROWS] = {1, 0.3, 0.1, 0.03, 0.01, 0.003},
    [TVSEG_FROM_LEVELS] = {0, 0.25, 0.5, 1, 2, 4},
    [TVSEG_FROM_SWINGS] = {0, 0.25, 0.5, 1, 2, 4},
};

/* A place in that table for each source, and how it does. */
struct choice {
    size_t at[TVSEG_SOURCES];
    double held_out, loss;
    double price; /* the loss, plus STEP_LOSS for each step from the usual weights */
};

/* The search starts where a window counts as one observation, and a visit's rows as a few.  With
 * few visits small differences are chance, so each step away from there adds a little loss. */
static const double USUAL_IN_VISIT = 5;
static const double STEP_LOSS = 0.002;

/* Held-out rows make a model look worse than it is, and its own rows better.  This is the blend of
 * Efron's .632 estimator. */
static const double HELD_OUT_SHARE = 0.632;

/* The plain model is kept unless weights or windows take this much off its loss.  They seldom
 * halve a small one, so then they are not even tried. */
static const double LEAST_GAIN = 0.005;

/* The limit for a misfit is the held-out misfits' quantile 1 − RARE, plus MARGIN times its distance
 * from their median.  New recordings always fit somewhat worse. */
static const double RARE = 0.02, MARGIN = 1;

struct calibration {
    struct tvseg_markov *model;
    const struct tvseg_visit *visits;
    size_t count;
    size_t *rows;   /* for each state */
    size_t *before; /* for each visit: its state's rows in earlier ones */
    struct tvseg_trial trial,
        in_sample; /* the same rows: held out, and as the model learned them */
    struct choice usual, tries[CHOICES];
};

/* How many of a visit's rows lie in earlier folds than this one. */
static size_t rows_before_fold(const struct calibration *calibration, size_t i, size_t fold)
{
    const struct tvseg_visit *visit = &calibration->visits[i];
    size_t bound = calibration->rows[visit->state] * fold / FOLDS, before = calibration->before[i];
    return tvseg_fewer(bound > before ? bound - before : 0, visit->end - visit->start);
}

static void assign_folds(struct calibration *calibration)
{
    for (size_t i = 0; i < calibration->count; i++) {
        const struct tvseg_visit *visit = &calibration->visits[i];
        calibration->before[i] = calibration->rows[visit->state];
        calibration->rows[visit->state] += visit->end - visit->start;
    }
    for (size_t n = 0; n < calibration->trial.rows; n++) {
        struct tvseg_trial_row *at = &calibration->trial.at[n];
        size_t i = (size_t)(at->visit - calibration->visits);
        while (at->row - at->visit->start >= rows_before_fold(calibration, i, at->fold + 1))
            at->fold++;
    }
}

/* Fills `kept` with what a fold leaves of the visits, and returns how many parts that is. */
static size_t hold_out(const struct calibration *calibration, size_t fold, struct tvseg_visit *kept)
{
    size_t count = 0;
    for (size_t i = 0; i < calibration->count; i++) {
        struct tvseg_visit head = calibration->visits[i], tail = head;
        if (calibration->rows[head.state] >= FEWEST_TO_FOLD)
            head.end = head.start + rows_before_fold(calibration, i, fold);
        tail.start = tvseg_more(head.end, tail.start + rows_before_fold(calibration, i, fold + 1));
        if (head.start < head.end)
            kept[count++] = head;
        if (tail.start < tail.end)
            kept[count++] = tail;
    }
    return count;
}

static void score(struct tvseg_trial *trial, bool windows, size_t fold,
                  const struct tvseg_markov *model)
{
    for (enum tvseg_source source = 0; source < TVSEG_SOURCES; source++)
        if (windows == (source != TVSEG_FROM_ROWS))
            tvseg_trial_score(trial, source, fold, model);
}

/* Scores each fold by laws for rows, or for windows, that were learned without it.  If the other
 * folds are too poor to learn from, the model's own laws must do. */
static void cross_validate(struct calibration *calibration, bool windows)
{
    struct tvseg_visit *kept = tvseg_alloc(2 * calibration->count, sizeof *kept);
    for (size_t fold = 0; fold < FOLDS; fold++) {
        struct tvseg_markov twin = tvseg_markov_twin(calibration->model);
        struct tvseg_error ignored;
        size_t count = hold_out(calibration, fold, kept);
        if (windows)
            tvseg_discriminant_learn(&twin, kept, count);
        bool learned = windows || tvseg_markov_learn_laws(&twin, kept, count, &ignored);
        score(&calibration->trial, windows, fold, learned ? &twin : calibration->model);
        tvseg_pool_free(&twin.pool);
    }
    free(kept);
    score(&calibration->in_sample, windows, 0, calibration->model);
}

static void judge(const struct calibration *calibration, struct choice *choice)
{
    double weights[TVSEG_SOURCES];
    for (int source = 0; source < TVSEG_SOURCES; source++)
        weights[source] = WEIGHTS[source][choice->at[source]];
    choice->held_out = tvseg_trial_loss(&calibration->trial, weights);
    choice->loss = HELD_OUT_SHARE * choice->held_out +
                   (1 - HELD_OUT_SHARE) * tvseg_trial_loss(&calibration->in_sample, weights);
}

static void judge_try(void *context, size_t i, size_t worker)
{
    (void)worker;
    struct calibration *calibration = context;
    struct choice *choice = &calibration->tries[i];
    judge(calibration, choice);
    double steps = 0;
    for (int source = 0; calibration->model->window_count > 0 && source < TVSEG_SOURCES; source++)
        steps += fabs((double)choice->at[source] - (double)calibration->usual.at[source]);
    choice->price = choice->loss + STEP_LOSS * steps;
}

/* Tries every weight for one source.  Returns whether one is better. */
static bool improve(struct calibration *calibration, size_t source, struct choice *best)
{
    for (size_t i = 0; i < CHOICES; i++) {
        calibration->tries[i] = *best;
        calibration->tries[i].at[source] = i;
    }
    tvseg_parallel_for(CHOICES, judge_try, calibration);
    double price = calibration->tries[best->at[source]].price;
    *best = calibration->tries[best->at[source]];
    for (size_t i = 0; i < CHOICES; i++)
        if (calibration->tries[i].price < best->price)
            *best = calibration->tries[i];
    return best->price < price;
}

static void learn_windows(struct calibration *calibration)
{
    struct tvseg_markov *model = calibration->model;
    size_t widths[TVSEG_SOURCES] = {0};
    tvseg_discriminant_plan(model, calibration->visits, calibration->count);
    for (size_t w = 0; w < model->window_count; w++)
        widths[tvseg_window_source(&model->windows[w])]++;
    for (size_t w = 0; w < model->window_count; w++) {
        struct tvseg_window_law *law = &model->windows[w];
        law->weight = 1 / (double)(law->width * widths[tvseg_window_source(law)]);
    }
    tvseg_discriminant_learn(model, calibration->visits, calibration->count);
    if (model->window_count > 0)
        cross_validate(calibration, true);
}

static struct choice usual_choice(const struct tvseg_trial *trial)
{
    struct choice usual = {0};
    for (int source = 0; source < TVSEG_SOURCES; source++) {
        double weight = source == TVSEG_FROM_ROWS
                            ? USUAL_IN_VISIT * (double)trial->visits / (double)trial->rows
                            : 1;
        for (size_t i = 1; i < CHOICES; i++)
            if (fabs(WEIGHTS[source][i] - weight) <
                fabs(WEIGHTS[source][usual.at[source]] - weight))
                usual.at[source] = i;
    }
    return usual;
}

/* Goes round the sources until none of their weights would move. */
static struct choice choose_weights(struct calibration *calibration)
{
    struct choice plain = {0};
    cross_validate(calibration, false);
    judge(calibration, &plain);
    if (plain.loss <= 2 * LEAST_GAIN)
        return plain;
    learn_windows(calibration);
    size_t sources = calibration->model->window_count > 0 ? TVSEG_SOURCES : 1;
    calibration->usual = sources > 1 ? usual_choice(&calibration->trial) : plain;
    struct choice best = calibration->usual;
    for (size_t turn = 0, settled = 0; settled < sources; turn++)
        settled = improve(calibration, turn % sources, &best) ? 1 : settled + 1;
    return best.loss + LEAST_GAIN < plain.loss ? best : plain;
}

/* Windows that get no weight are dropped. */
static void set_weights(struct tvseg_markov *model, const struct choice *choice)
{
    size_t kept = 0;
    model->row_weight = WEIGHTS[TVSEG_FROM_ROWS][choice->at[TVSEG_FROM_ROWS]];
    for (size_t w = 0; w < model->window_count; w++) {
        struct tvseg_window_law law = model->windows[w];
        law.weight *= WEIGHTS[tvseg_window_source(&law)][choice->at[tvseg_window_source(&law)]];
        if (law.weight > 0)
            model->windows[kept++] = law;
    }
    model->window_count = kept;
}

/* Near the ends of a visit, lags and windows reach into another. */
static bool is_well_inside(const struct tvseg_trial_row *at)
{
    size_t quarter = (at->visit->end - at->visit->start) / 4;
    return at->row >= at->visit->start + quarter && at->row + quarter < at->visit->end;
}

/* A misfit of exactly 0 is that of a row or window with nothing to say. */
static double limit_of(struct tvseg_trial *trial, enum tvseg_source source)
{
    double *misfits = trial->misfits[source];
    size_t count = 0;
    for (size_t i = 0; i < trial->rows; i++)
        if (misfits[i] != 0 && isfinite(misfits[i]) && is_well_inside(&trial->at[i]))
            misfits[count++] = misfits[i];
    if (count == 0)
        return 0;
    double rare = gsl_stats_select(misfits, 1, count, count - 1 - (size_t)(RARE * (double)count));
    return rare + MARGIN * (rare - gsl_stats_median(misfits, 1, count));
}

double tvseg_markov_calibrate(struct tvseg_markov *model, const struct tvseg_visit *visits,
                              size_t count)
{
    struct calibration calibration = {.model = model,
                                      .visits = visits,
                                      .count = count,
                                      .rows = tvseg_alloc(model->state_count, sizeof(size_t)),
                                      .before = tvseg_alloc(count, sizeof(size_t)),
                                      .trial = tvseg_trial_create(model, visits, count),
                                      .in_sample = tvseg_trial_create(model, visits, count)};
    assign_folds(&calibration);
    struct choice choice = choose_weights(&calibration);
    set_weights(model, &choice);
    for (enum tvseg_source source = 0; source < TVSEG_SOURCES; source++)
        model->limits[source] = limit_of(&calibration.trial, source);

    tvseg_trial_free(&calibration.trial);
    tvseg_trial_free(&calibration.in_sample);
    free(calibration.before);
    free(calibration.rows);
    return choice.held_out;
}

double tvseg_markov_loss(const struct tvseg_markov *model, const struct tvseg_visit *visits,
                         size_t count)
{
    struct tvseg_trial trial = tvseg_trial_create(model, visits, count);
    for (enum tvseg_source source = 0; source < TVSEG_SOURCES; source++)
        tvseg_trial_score(&trial, source, 0, model);
    double loss = tvseg_trial_loss(&trial, (const double[TVSEG_SOURCES]){model->row_weight, 1, 1});
    tvseg_trial_free(&trial);
    return loss;
}
