/* Newton's method follows the rounded problem's minimum as the width shrinks.  The differences
 * that do not shrink with it are the knots.  The others are then set to 0, and Newton's method on
 * the knots alone makes the certificate hold. */
#include "solve/trend.h"

#include <float.h>
#include <string.h>

#include "numeric/vector.h"
#include "solve/chain.h"
#include "solve/solve.h"

enum {
    DEFAULT_MAX_STEPS =
        1000, /* simulated series of up to 10⁵ rows took 30 to 70; without noise, 250 */
    MAX_SETTLING_STEPS = 40,
    MAX_POLYNOMIAL_STEPS = 100
};

/* On the certificate, over λ. */
static const double DEFAULT_TOLERANCE = 1e-7;
/* A step of this share of θ is lost in its rounding, and no certificate can get nearer. */
static const double LAST_PLACES = 2 * DBL_EPSILON;
/* The first width may be short of the longest δ by this factor. */
static const double FIRST_REACH = 3;
/* Each width over the one before; from 0.1 to 0.5, the steps in all differ little. */
static const double NARROWING = 0.2;
/* A knot is longer than this many widths.  Its neighbour on a piece of L rows has a dual variable
 * about 1/L² short of the unit sphere, and so a δ of about L widths. */
static const double KNOT_WIDTHS = 1e6;
/* Once the other differences make up less than this share of the penalty, the path is followed this
 * much more closely: the short knots are being decided, which the objective hardly feels. */
static const double CLOSING_SHARE = 0.3, CLOSER = 0.03;
/* The knots are tried once that share is below this. */
static const double STRAY_SHARE = 1e-3;
/* An excess this many times the imbalance is no fault of the values: a knot is missing. */
static const double MISSING_KNOT = 100;

/* With a kkt above this, the missing knots are too many to add one by one. */
static const double NEARLY_COMPLETE = 0.01;

struct search {
    struct tvseg_spline *spline;
    double tolerance;
    size_t max_steps;
    struct tvseg_solve_report *report;
};

static double jump_norm(const struct tvseg_spline *spline, size_t t)
{
    return tvseg_norm(spline->dimension, spline->at.jumps + t * spline->dimension);
}

/* With order 1, a knot at a missing row can be shared out to the rows around its gap at no cost,
 * and would otherwise be smeared across it. */
static bool may_bend(const struct tvseg_spline *spline, size_t t)
{
    return spline->order != 1 || tvseg_design_has_row(spline->problem->design, t + 1);
}

static bool may_step(const struct search *search)
{
    return search->report->iterations < search->max_steps;
}

static double find_direction(const struct search *search, double width)
{
    search->report->iterations++;
    return tvseg_spline_direction(search->spline, width);
}

static bool is_lost_in_rounding(const struct tvseg_spline *spline, double promised)
{
    return promised <= LAST_PLACES * LAST_PLACES * spline->magnitude;
}

/* Pins every difference, and fits the polynomial that is left. */
static void fit_polynomial(struct tvseg_spline *spline)
{
    tvseg_spline_reset(spline);
    double objective = tvseg_spline_objective(spline, &spline->at, 0);
    for (int steps = 0; steps < MAX_POLYNOMIAL_STEPS; steps++) {
        double promised = tvseg_spline_direction(spline, 0);
        double share = tvseg_spline_advance(spline, 0, promised, &objective);
        if (!tvseg_spline_adapt_ridge(spline, share) ||
            promised <= tvseg_spline_noise(spline, objective))
            break;
    }
}

/* Pins the knots that the step would turn around.  Returns whether there were any. */
static bool pin_turning(struct tvseg_spline *spline)
{
    size_t d = spline->dimension;
    bool any = false;
    for (size_t t = 0; t < spline->jump_count; t++) {
        if (spline->pinned[t])
            continue;
        const double *heading = tvseg_spline_heading(spline, t);
        if (tvseg_dot(d, heading, spline->at.jumps + t * d) +
                tvseg_dot(d, heading, spline->step.jumps + t * d) <=
            0)
            any = spline->pinned[t] = true;
    }
    return any;
}

/* With g in the seeds, frees the δ between `start` and `end` at which ‖g‖ is furthest above its
 * bound, if that is over `least`.  An excess opens a δ of about excess/(H × rows^{2 order + 1}). */
static void open_knot(struct tvseg_spline *spline, size_t start, size_t end, double least)
{
    size_t d = spline->dimension, best = end;
    for (size_t t = start; t < end; t++) {
        double excess =
            tvseg_norm(d, spline->seeds + t * d) - tvseg_jump_price(spline->problem, t + 1);
        if (excess > least && may_bend(spline, t)) {
            least = excess;
            best = t;
        }
    }
    if (best == end)
        return;
    double stiffness =
        spline->curvature * pow((double)(end - start), 2 * (double)spline->order + 1);
    tvseg_scale(d, least / stiffness / tvseg_norm(d, spline->seeds + best * d),
                spline->seeds + best * d);
    spline->pinned[best] = false;
}

static void open_knots(struct tvseg_spline *spline, double least)
{
    for (size_t start = 0, end = 0; end <= spline->jump_count; end++)
        if (end == spline->jump_count || !spline->pinned[end]) {
            open_knot(spline, start, end, least);
            start = end + 1;
        }
}

/* Newton's method on the knots, closing those that turn around and opening those that the
 * certificate asks for.  It has no line search, as it starts from close by or gives up. */
static bool settle(const struct search *search)
{
    struct tvseg_spline *spline = search->spline;
    double previous = INFINITY;
    for (int steps = 0; steps < MAX_SETTLING_STEPS && may_step(search); steps++) {
        double promised = find_direction(search, 0), objective = INFINITY;
        if (isnan(promised))
            return false;
        if (pin_turning(spline))
            continue;
        if (tvseg_spline_advance(spline, 0, 0, &objective) < 1)
            return false;
        struct tvseg_spline_certificate found =
            tvseg_spline_certify(spline, spline->problem, spline->seeds);
        search->report->kkt = found.kkt;
        bool complete = found.excess <= MISSING_KNOT * found.imbalance;
        bool exact = steps > 0 && is_lost_in_rounding(spline, promised);
        if (found.kkt <= search->tolerance || (exact && complete))
            return true;
        if (complete ? !(found.imbalance < previous) : found.kkt > NEARLY_COMPLETE)
            return false;
        previous = complete ? found.imbalance : INFINITY;
        if (!complete)
            open_knots(spline, fmax(search->tolerance * spline->problem->lambda,
                                    MISSING_KNOT * found.imbalance));
    }
    return false;
}

static void release(struct tvseg_spline *spline)
{
    for (size_t t = 0; t < spline->jump_count; t++)
        spline->pinned[t] = !may_bend(spline, t);
}

static double longest_step(const struct tvseg_spline *spline)
{
    double longest = 0;
    for (size_t t = 0, d = spline->dimension; t < spline->jump_count; t++)
        longest = fmax(longest, tvseg_norm(d, spline->step.jumps + t * d));
    return longest;
}

/* The width at which the first step's longest δ is about one width: the rounded penalty is then
 * still nearly quadratic, so Newton's method is at home.  It is sought from the width that smooths
 * over all the rows, up to one that smooths over none or is a row's whole standard error. */
static double first_width(const struct search *search)
{
    const struct tvseg_spline *spline = search->spline;
    double unsmoothed = spline->problem->lambda / spline->curvature;
    double widest = fmax(unsmoothed, 1 / sqrt(spline->curvature));
    double width = unsmoothed * pow((double)spline->rows, -2 * (double)(spline->order + 1));
    while (width < widest && may_step(search) && !isnan(find_direction(search, width))) {
        double reach = longest_step(spline) / width;
        if (reach < FIRST_REACH)
            break;
        width *= reach * reach;
    }
    return fmin(width, widest);
}

/* Newton's method on the rounded problem, until a step promises less than `closeness` times what
 * the rounding off can do to the objective.  False if it is stuck. */
static bool centre(const struct search *search, double width, double closeness)
{
    struct tvseg_spline *spline = search->spline;
    double objective = tvseg_spline_objective(spline, &spline->at, width);
    double enough = closeness * spline->problem->lambda * width * (double)spline->rows;
    while (may_step(search)) {
        double promised = find_direction(search, width);
        double share = tvseg_spline_advance(spline, width, promised, &objective);
        if (!tvseg_spline_adapt_ridge(spline, share))
            return false;
        if (share > 0 && (promised <= enough || is_lost_in_rounding(spline, promised)))
            return true;
    }
    return false;
}

/* The share of the penalty that comes from differences too short to be knots. */
static double stray_share(const struct tvseg_spline *spline, double width)
{
    double stray = 0, total = 0;
    for (size_t t = 0; t < spline->jump_count; t++) {
        double norm = jump_norm(spline, t);
        total += norm;
        stray += norm > KNOT_WIDTHS * width ? 0 : norm;
    }
    return stray / total;
}

static void pin_strays(struct tvseg_spline *spline, double width)
{
    for (size_t t = 0; t < spline->jump_count; t++)
        spline->pinned[t] = !(jump_norm(spline, t) > KNOT_WIDTHS * width);
}

static bool follow_path(const struct search *search)
{
    struct tvseg_spline *spline = search->spline;
    release(spline);
    double width = first_width(search), strays = 1;
    for (; centre(search, width, strays < CLOSING_SHARE ? CLOSER : 1); width *= NARROWING) {
        strays = stray_share(spline, width);
        if (strays > STRAY_SHARE)
            continue;
        if (!(strays > DBL_EPSILON))
            break;
        tvseg_spline_copy(spline, &spline->at, &spline->saved);
        pin_strays(spline, width);
        if (settle(search))
            return true;
        tvseg_spline_copy(spline, &spline->saved, &spline->at);
        release(spline);
    }
    pin_strays(spline, width);
    return settle(search);
}

void tvseg_trend_solve(struct tvseg_spline *spline, const struct tvseg_solve_settings *settings,
                       struct tvseg_solve_report *report)
{
    struct search search = {
        spline, settings->tolerance > 0 ? settings->tolerance : DEFAULT_TOLERANCE,
        settings->max_iterations ? settings->max_iterations : DEFAULT_MAX_STEPS, report};
    *report = (struct tvseg_solve_report){.kkt = INFINITY};
    report->converged = memchr(spline->pinned, false, spline->jump_count) && settle(&search);
    if (!report->converged) {
        fit_polynomial(spline);
        report->converged = settle(&search) || follow_path(&search);
    }
    report->objective = tvseg_spline_objective(spline, &spline->at, 0);
}

void tvseg_trend_export(const struct tvseg_spline *spline, struct tvseg_solution *solution)
{
    size_t size = spline->rows * spline->dimension, count = 0;
    size_t *ends = tvseg_alloc(spline->jump_count + 1, sizeof *ends);
    for (size_t t = 0; t < spline->jump_count; t++)
        if (!spline->pinned[t])
            ends[count++] = t + spline->order + 1;
    ends[count++] = spline->rows;
    tvseg_solution_free(solution);
    *solution = (struct tvseg_solution){.partition = {ends, count},
                                        .theta = tvseg_alloc(size, sizeof *solution->theta),
                                        .per_row = true};
    memcpy(solution->theta, spline->at.theta, size * sizeof *solution->theta);
}

double tvseg_trend_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_problem unpriced = *problem;
    unpriced.lambda = 0;
    struct tvseg_spline spline;
    tvseg_spline_create(&spline, &unpriced);
    fit_polynomial(&spline);
    double largest = tvseg_spline_certify(&spline, &unpriced, NULL).excess;
    tvseg_spline_free(&spline);
    return largest;
}
