/* Each of the m terms has a copy θ_i of the parameters, and z, on which they must agree, carries
 * λ's penalty.  With u_i the scaled dual variables, an iteration is
 *
 *     θ_i ← prox of term i at z − u_i
 *     v_i ← u_i + z + α(θ_i − z)
 *     z   ← the mean of the v_i, denoised at λ/(mρ)
 *     u_i ← v_i − z.
 *
 * That maps the v_i to new ones, and Anderson's method speeds it up.  The answer is z, whose zeros
 * are exact.
 *
 * Least squares on a level is the denoiser's own loss.  Beside further penalties it needs no copy,
 * and joins the step for z. */
#include "solve/admm.h"

#include <string.h>

#include "model/block.h"
#include "numeric/anderson.h"
#include "numeric/vector.h"
#include "solve/certificate.h"
#include "solve/denoise.h"
#include "solve/dual.h"
#include "solve/rows.h"
#include "solve/solution.h"
#include "solve/spline_certificate.h"
#include "solve/term.h"

enum {
    DEFAULT_MAX_ITERATIONS = 10000, /* most problems take under 100; precisions far apart, 1000s */
    DEEPEST_HISTORY = 10,           /* twice as deep saved 3 % of the iterations in simulation */
    HISTORY_DOUBLES = 1 << 25,      /* 256 MiB */
    /* A new ρ costs Anderson's history, and ADMM converges only once ρ settles.  So the wait for
     * the next is this many iterations, and a share of those so far. */
    LEAST_WAIT = 3,
    WAIT_DIVISOR = 4
};

/* The objective's error goes as the square of the certificate, but only as the residuals. */
static const double CERTIFICATE_TOLERANCE = 1e-4, RESIDUAL_TOLERANCE = 1e-6;
/* The denoisers' tolerance over ADMM's, so that their error is no part of its residuals. */
static const double STEP_ACCURACY = 0.01;
/* α.  Any value below 2 converges; with Anderson's method, 1 takes about as long as this. */
static const double RELAXATION = 1.6;
/* The estimated gap in the objective may be this many tolerances: it is commonly far above its
 * error. */
static const double GAP_MARGIN = 30;
/* Where two penalties both hold a jump shut, z's may stay open by this many tolerances of a row's
 * size. */
static const double SPURIOUS_JUMP = 10;
/* ρ keeps the dual residual near this many primal ones.  From 1 to 4 simulated problems took alike,
 * and at 20 a quarter longer; but large precisions swell ‖z‖, and want the larger ρ. */
static const double PRIMAL_WEIGHT = 4;
/* The same when the likelihood joins the step for z, and ρ need not match its curvature.  This was
 * the best of 4, 30 and 200 on simulated levels and a few real series. */
static const double JOINED_PRIMAL_WEIGHT = 30;
/* ρ changes by a factor between these, or not at all. */
static const double LEAST_CHANGE = 2, MOST_CHANGE = 5;
/* Where no penalty bites, the dual variables tend to 0; they count as this share of z at least. */
static const double LEAST_DUAL = 1e-4;

struct admm {
    const struct tvseg_problem *problem;
    size_t dimension, size; /* d, and T × d */
    double rho, tolerance;
    struct tvseg_term *terms; /* those that have copies; the likelihood is the first */
    size_t count;
    struct tvseg_term joined;       /* or else it is here */
    double *copies, *duals, *moves; /* θ_i, u_i or v_i, and α(θ_i − z), one term after another */
    double *consensus, *spare;      /* z, and room for as much */
    struct tvseg_denoiser denoiser;
    struct tvseg_anderson anderson;
    struct tvseg_pool pool;
};

struct residuals {
    double primal; /* ‖θ − z‖ over `scale` */
    double dual;   /* z's move over ‖u‖ */
    double scale;  /* the larger of ‖z‖ and ‖u‖ */
    double drift; /* ρ × z's move × ‖z‖: what the objective may yet fall, if z has that far to go */
};

static bool has_certificate(const struct tvseg_problem *problem)
{
    return problem->lambda > 0 && problem->trace_norm == 0 && problem->tie_count == 0;
}

/* Anderson's history is as deep as fits in HISTORY_DOUBLES. */
static size_t history_depth(size_t values)
{
    size_t depth = HISTORY_DOUBLES / (2 * values);
    return depth < 1 ? 1 : depth > DEEPEST_HISTORY ? DEEPEST_HISTORY : depth;
}

size_t tvseg_admm_copies(const struct tvseg_problem *problem)
{
    enum { SHARED = 4, FOR_A_TERM = 7, FOR_A_TIE = FOR_A_TERM + 2 };
    return SHARED + FOR_A_TERM * (problem->trace_norm > 0 ? 2UL : 1UL) +
           FOR_A_TIE * problem->tie_count;
}

static void list_terms(struct admm *admm)
{
    const struct tvseg_problem *problem = admm->problem;
    admm->terms = tvseg_pool_alloc(&admm->pool, 2 + problem->tie_count, sizeof *admm->terms);
    admm->terms[admm->count++] = tvseg_likelihood_term(problem);
    if (problem->trace_norm > 0)
        admm->terms[admm->count++] = tvseg_trace_norm_term(problem);
    for (size_t i = 0; i < problem->tie_count; i++)
        if (problem->ties[i].lag < problem->design->rows && problem->ties[i].strength > 0)
            admm->terms[admm->count++] =
                tvseg_tie_term(problem, problem->ties + i, STEP_ACCURACY * admm->tolerance);
    if (admm->count > 1 && tvseg_is_isotropic(problem)) {
        admm->joined = *admm->terms++;
        admm->count--;
    }
}

/* ρ starts at the likelihood's curvature, and its dual variable at −∇f/ρ, which makes the first
 * iteration a proximal gradient step. */
static void start_duals(struct admm *admm)
{
    const struct tvseg_family *family = admm->problem->family;
    const struct tvseg_design *design = admm->problem->design;
    struct tvseg_block block = tvseg_block_create(family, design);
    tvseg_block_cover(family, &block, 0, design->rows);
    family->estimate(&block, admm->spare);
    admm->rho = tvseg_mean_curvature(family, &block, admm->spare);
    for (size_t row = 0, at = 0; row < design->rows && !admm->joined.state;
         row++, at += admm->dimension)
        tvseg_row_gradient(family, &block, row, admm->consensus + at, admm->duals + at);
    tvseg_scale(admm->size, -1 / admm->rho, admm->duals);
    tvseg_block_free(&block);
}

static void start(struct admm *admm, const struct tvseg_solution *solution)
{
    const struct tvseg_problem *problem = admm->problem;
    list_terms(admm);
    size_t d = admm->dimension, values = admm->count * admm->size;
    admm->copies = tvseg_pool_doubles(&admm->pool, values);
    admm->duals = tvseg_pool_doubles(&admm->pool, values);
    admm->moves = tvseg_pool_doubles(&admm->pool, values);
    admm->consensus = tvseg_pool_doubles(&admm->pool, admm->size);
    admm->spare = tvseg_pool_doubles(&admm->pool, admm->size);
    admm->anderson = tvseg_anderson_create(&admm->pool, values, history_depth(values));
    tvseg_denoiser_create(&admm->denoiser, problem->design->rows, d, problem->order,
                          problem->jump_weight);
    tvseg_solution_expand(solution, d, d, admm->consensus);
    tvseg_solution_expand(solution, d, d, admm->copies);
    start_duals(admm);
}

static void finish(struct admm *admm, struct tvseg_solution *solution)
{
    tvseg_solution_free(solution);
    *solution = admm->denoiser.solution;
    admm->denoiser.solution = (struct tvseg_solution){0};
    for (size_t k = 0; k < admm->count; k++)
        admm->terms[k].release(admm->terms[k].state);
    if (admm->joined.state)
        admm->joined.release(admm->joined.state);
    tvseg_denoiser_free(&admm->denoiser);
    tvseg_pool_free(&admm->pool);
}

/* Leaves v_i in the place of u_i. */
static void step_copies(struct admm *admm)
{
    const double *z = admm->consensus;
    for (size_t k = 0, at = 0; k < admm->count; k++, at += admm->size) {
        double *theta = admm->copies + at, *dual = admm->duals + at, *move = admm->moves + at;
        for (size_t i = 0; i < admm->size; i++)
            admm->spare[i] = z[i] - dual[i];
        admm->terms[k].prox(admm->terms[k].state, admm->rho, admm->spare, theta);
        for (size_t i = 0; i < admm->size; i++) {
            move[i] = RELAXATION * (theta[i] - z[i]);
            dual[i] += z[i] + move[i];
        }
    }
}

/* With no further penalty, a missing row has nothing to agree on.  It is missing to the denoiser
 * too, which gives it to the earlier segment. */
static bool is_idle(const struct admm *admm, size_t row)
{
    return admm->count == 1 && !admm->joined.state &&
           !tvseg_design_has_row(admm->problem->design, row);
}

/* Each row's mean of the v_i has the weight mρ, and its y the row's own.  Returns the factor by
 * which that raises the weight of them all. */
static double join_likelihood(struct admm *admm)
{
    const struct tvseg_design *design = admm->problem->design;
    size_t d = admm->dimension;
    double rho = (double)admm->count * admm->rho, *weights = admm->denoiser.weights;
    bool even = true;
    for (size_t row = 0; row < design->rows; row++) {
        const double *y = tvseg_design_y(design, row);
        double own = isnan(y[0]) ? 0 : tvseg_design_weight(design, row),
               *noisy = admm->denoiser.noisy + row * d;
        double share = own / (own + rho);
        for (size_t i = 0; i < d && own > 0; i++)
            noisy[i] += share * (y[i] - noisy[i]);
        weights[row] = 1 + own / rho;
        even &= weights[row] == weights[0];
    }
    admm->denoiser.design.weight = even ? NULL : weights;
    return even ? weights[0] : 1;
}

/* z ← the denoised mean of the v_i, and the last z goes to admm->spare. */
static void step_consensus(struct admm *admm)
{
    size_t d = admm->dimension, rows = admm->problem->design->rows;
    double *noisy = admm->denoiser.noisy, *z = admm->spare, count = (double)admm->count;
    memset(noisy, 0, admm->size * sizeof *noisy);
    for (size_t k = 0; k < admm->count; k++)
        tvseg_add_scaled(admm->size, 1 / count, admm->duals + k * admm->size, noisy);
    for (size_t row = 0; row < rows; row++)
        if (is_idle(admm, row))
            tvseg_scale(d, NAN, noisy + row * d);
    double weight = admm->joined.state ? join_likelihood(admm) : 1;
    tvseg_denoise(&admm->denoiser, admm->problem->lambda / (weight * count * admm->rho),
                  STEP_ACCURACY * admm->tolerance);
    tvseg_solution_expand(&admm->denoiser.solution, d, d, z);
    admm->spare = admm->consensus;
    admm->consensus = z;
    for (size_t row = 0; row < rows; row++)
        for (size_t i = row * d; i < (row + 1) * d && is_idle(admm, row); i++)
            admm->spare[i] = admm->copies[i] = admm->duals[i] = z[i];
}

static double ratio(double part, double whole)
{
    return part == 0 ? 0 : part / whole;
}

/* ‖∇f(z)‖/ρ, which is ‖u‖ for the copy that a joined likelihood would have had. */
static double joined_dual(const struct admm *admm)
{
    const struct tvseg_design *design = admm->problem->design;
    size_t d = admm->dimension;
    double squares = 0;
    for (size_t row = 0; row < design->rows && admm->joined.state; row++) {
        double length = tvseg_design_weight(design, row) *
                        tvseg_distance(d, tvseg_design_y(design, row), admm->consensus + row * d);
        squares += isnan(length) ? 0 : length * length;
    }
    return sqrt(squares) / admm->rho;
}

static struct residuals step_duals(struct admm *admm)
{
    size_t size = admm->size;
    const double *z = admm->consensus;
    double apart = 0, root = sqrt((double)admm->count);
    for (size_t k = 0; k < admm->count; k++) {
        tvseg_add_scaled(size, -1, z, admm->duals + k * size);
        apart = hypot(apart, tvseg_distance(size, admm->copies + k * size, z));
    }
    double values = root * tvseg_norm(size, z),
           duals = hypot(tvseg_norm(admm->count * size, admm->duals), joined_dual(admm));
    double moved = root * tvseg_distance(size, z, admm->spare);
    return (struct residuals){.primal = ratio(apart, fmax(values, duals)),
                              .dual = ratio(moved, fmax(duals, LEAST_DUAL * values)),
                              .scale = fmax(values, duals),
                              .drift = admm->rho * moved * values};
}

/* A larger ρ shrinks the primal residual and swells the dual one. */
static void balance(struct admm *admm, struct residuals residuals)
{
    double weight = admm->joined.state ? JOINED_PRIMAL_WEIGHT : PRIMAL_WEIGHT;
    double factor = sqrt(weight * residuals.primal / residuals.dual);
    if (!(factor > LEAST_CHANGE || factor < 1 / LEAST_CHANGE))
        return;
    factor = fmin(fmax(factor, 1 / MOST_CHANGE), MOST_CHANGE);
    admm->rho *= factor;
    tvseg_scale(admm->count * admm->size, 1 / factor, admm->duals);
    tvseg_anderson_forget(&admm->anderson);
}

static double objective(const struct admm *admm)
{
    double sum = tvseg_solution_penalty(admm->problem, &admm->denoiser.solution);
    if (admm->joined.state)
        sum += admm->joined.value(admm->joined.state, admm->consensus);
    for (size_t k = 0; k < admm->count; k++)
        sum += admm->terms[k].value(admm->terms[k].state, admm->consensus);
    return sum;
}

/* Two things escape the residuals, and show in the objective: a large precision that creeps along
 * a flat valley, and a strong penalty that multiplies what little z and its copy differ by. */
static double objective_gap(const struct admm *admm, struct residuals residuals, double objective)
{
    double mismatch = 0;
    for (size_t k = 0; k < admm->count; k++) {
        const struct tvseg_term *term = admm->terms + k;
        mismatch += term->value(term->state, admm->consensus) -
                    term->value(term->state, admm->copies + k * admm->size);
    }
    double size = fabs(objective) + (double)admm->problem->design->rows;
    return fmax(residuals.drift, mismatch) / (GAP_MARGIN * size);
}

/* Where there is no certificate, the residuals stand in for it. */
static void assess(const struct admm *admm, struct residuals residuals,
                   struct tvseg_solve_report *report)
{
    const struct tvseg_problem *problem = admm->problem;
    report->objective = objective(admm);
    if (!(report->objective < INFINITY))
        report->kkt = INFINITY;
    else if (!has_certificate(problem))
        report->kkt = fmax(fmax(residuals.primal, residuals.dual),
                           objective_gap(admm, residuals, report->objective));
    else if (admm->denoiser.solution.per_row)
        report->kkt =
            tvseg_spline_certify(problem, admm->consensus, admm->denoiser.solution.jumps, NULL).kkt;
    else
        tvseg_certify(problem, &admm->denoiser.solution, report);
    report->converged = report->kkt <= admm->tolerance;
}

/* The first v is no image of an earlier one, so it is no part of Anderson's history.  Extrapolating
 * would distort the residuals that ρ is balanced by. */
static struct residuals iterate(struct admm *admm, bool first, bool balancing)
{
    step_copies(admm);
    if (!first)
        tvseg_anderson_record(&admm->anderson, admm->duals, admm->moves);
    if (!balancing)
        tvseg_anderson_leap(&admm->anderson, admm->duals);
    step_consensus(admm);
    struct residuals residuals = step_duals(admm);
    if (balancing)
        balance(admm, residuals);
    return residuals;
}

void tvseg_admm(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                struct tvseg_solution *solution, struct tvseg_solve_report *report)
{
    size_t d = problem->family->dimension(problem->design), next_balance = 2;
    size_t limit = settings->max_iterations ? settings->max_iterations : DEFAULT_MAX_ITERATIONS;
    double usual = has_certificate(problem) ? CERTIFICATE_TOLERANCE : RESIDUAL_TOLERANCE;
    struct admm admm = {.problem = problem,
                        .dimension = d,
                        .size = problem->design->rows * d,
                        .tolerance = settings->tolerance > 0 ? settings->tolerance : usual};
    start(&admm, solution);
    *report = (struct tvseg_solve_report){.tolerance = admm.tolerance};
    struct residuals residuals = {0};
    while (!report->converged && report->iterations < limit) {
        size_t iteration = ++report->iterations;
        residuals = iterate(&admm, iteration == 1, iteration == next_balance);
        tvseg_tell_step(problem, fmax(residuals.primal, residuals.dual));
        if (iteration == next_balance)
            next_balance += 1 + LEAST_WAIT + iteration / WAIT_DIVISOR;
        if (fmax(residuals.primal, residuals.dual) <= admm.tolerance || iteration == limit)
            assess(&admm, residuals, report);
    }
    if (report->converged && !has_certificate(problem))
        tvseg_solution_prune(problem,
                             SPURIOUS_JUMP * admm.tolerance * residuals.scale /
                                 sqrt((double)problem->design->rows),
                             &admm.denoiser.solution);
    finish(&admm, solution);
}
