#include "markov/window.h"

#include <stdlib.h>
#include <string.h>

#include "markov/descriptor.h"
#include "numeric/dense.h"
#include "numeric/shares.h"
#include "numeric/student.h"

/* A window's place is Student's t with 8 degrees of freedom, since a new visit is often further
 * from its state than any that was seen.  Both constants are part of the file's meaning. */
static const double TAIL = 1.0 / 8;

/* One window leaves each of K states at least 1/(K × this) of the likelihood. */
static const double LONGEST_ODDS = 1000;

/* One width. */
struct view {
    const struct tvseg_window_law *law;
    double *factors; /* for each state: Cholesky's, of its correlations */
    double *peaks;   /* the same: its log density at its mean, up to a constant */
    size_t start;    /* of the window that the rest is for, or TVSEG_NONE */
    bool is_known;
    double *scores, misfit;
};

struct tvseg_window_scorer {
    const struct tvseg_markov *model;
    struct view *views;
    double *const *series; /* whose windows they hold */
    double *sums, *descriptors, *place, *residuals, *falls;
    struct tvseg_pool pool;
};

static struct view view_of(const struct tvseg_window_law *law, size_t states,
                           struct tvseg_pool *pool)
{
    size_t axes = law->axes;
    struct view view = {.law = law,
                        .factors = tvseg_pool_doubles(pool, states * axes * axes),
                        .peaks = tvseg_pool_doubles(pool, states),
                        .start = TVSEG_NONE,
                        .scores = tvseg_pool_doubles(pool, states)};
    for (size_t k = 0; k < states; k++) {
        const double *spread = law->spreads + k * axes * axes;
        double *factor = view.factors + k * axes * axes;
        if (!tvseg_spread_factor(axes, spread, axes, NULL, factor))
            tvseg_identity(axes, factor);
        view.peaks[k] = -tvseg_cholesky_log_det(axes, factor) / 2;
        for (size_t a = 0; a < axes; a++)
            view.peaks[k] -= log(spread[a * axes + a]);
    }
    return view;
}

struct tvseg_window_scorer *tvseg_window_scorer_create(const struct tvseg_markov *model)
{
    struct tvseg_window_scorer *scorer = tvseg_alloc(1, sizeof *scorer);
    struct tvseg_pool *pool = &scorer->pool;
    size_t most = 0;
    scorer->model = model;
    scorer->views = tvseg_pool_alloc(pool, model->window_count, sizeof *scorer->views);
    for (size_t w = 0; w < model->window_count; w++) {
        scorer->views[w] = view_of(&model->windows[w], model->state_count, pool);
        most = tvseg_more(most, model->windows[w].descriptors);
    }
    scorer->sums = tvseg_pool_doubles(pool, tvseg_window_reach(model) + 1);
    scorer->descriptors = tvseg_pool_doubles(pool, most);
    scorer->place = tvseg_pool_doubles(pool, most);
    scorer->residuals = tvseg_pool_doubles(pool, most);
    scorer->falls = tvseg_pool_doubles(pool, model->window_count > 0 ? model->state_count : 0);
    return scorer;
}

void tvseg_window_scorer_free(struct tvseg_window_scorer *scorer)
{
    tvseg_pool_free(&scorer->pool);
    free(scorer);
}

/* A descriptor that is unknown is taken to be at its centre. */
static void project(struct tvseg_window_scorer *scorer, const struct tvseg_window_law *law)
{
    double *deviations = scorer->descriptors;
    for (size_t i = 0; i < law->descriptors; i++)
        deviations[i] = isfinite(deviations[i]) ? deviations[i] - law->centre[i] : 0;
    for (size_t a = 0; a < law->axes; a++)
        scorer->place[a] =
            tvseg_dot(law->descriptors, law->loadings + a * law->descriptors, deviations);
}

/* Infinite if the window overflows. */
static double fall_of(struct tvseg_window_scorer *scorer, const struct view *view, size_t k)
{
    size_t axes = view->law->axes;
    const double *mean = view->law->means + k * axes;
    const double *spread = view->law->spreads + k * axes * axes;
    for (size_t a = 0; a < axes; a++)
        scorer->residuals[a] = (scorer->place[a] - mean[a]) / spread[a * axes + a];
    tvseg_lower_solve(axes, view->factors + k * axes * axes, 1, scorer->residuals);
    double distance = tvseg_dot(axes, scorer->residuals, scorer->residuals);
    return isnan(distance) ? INFINITY : tvseg_student_fall(TAIL, axes, distance);
}

static void score_view(struct tvseg_window_scorer *scorer, struct view *view,
                       const struct tvseg_history *history, size_t start)
{
    size_t states = scorer->model->state_count;
    view->start = start;
    view->is_known =
        tvseg_describe(scorer->model, view->law, history, start, scorer->sums, scorer->descriptors);
    if (!view->is_known)
        return;
    project(scorer, view->law);
    for (size_t k = 0; k < states; k++) {
        scorer->falls[k] = fall_of(scorer, view, k);
        view->scores[k] = view->peaks[k] - scorer->falls[k];
    }
    view->misfit = scorer->falls[tvseg_likeliest(states, view->scores)];
    tvseg_exponentiate(states, view->scores);
    double sum = tvseg_sum(states, view->scores);
    for (size_t k = 0; k < states; k++)
        view->scores[k] = log(view->scores[k] / sum + 1 / (LONGEST_ODDS * (double)states));
}

double tvseg_window_score(struct tvseg_window_scorer *scorer, enum tvseg_source source,
                          const struct tvseg_history *history, size_t row, size_t rows,
                          double *scores)
{
    size_t states = scorer->model->state_count, known = 0;
    double misfit = 0;
    memset(scores, 0, states * sizeof *scores);
    for (size_t w = 0; w < scorer->model->window_count; w++) {
        struct view *view = &scorer->views[w];
        if (history->values != scorer->series)
            view->start = TVSEG_NONE;
        if (rows < view->law->width || tvseg_window_source(view->law) != source)
            continue;
        size_t start = tvseg_window_start(view->law->width, row, rows);
        if (start != view->start)
            score_view(scorer, view, history, start);
        if (view->is_known) {
            tvseg_add_scaled(states, view->law->weight, view->scores, scores);
            misfit += view->misfit;
            known++;
        }
    }
    scorer->series = history->values;
    double largest = scores[tvseg_likeliest(states, scores)];
    for (size_t k = 0; k < states; k++)
        scores[k] -= largest;
    return known > 0 ? misfit / (double)known : 0;
}
