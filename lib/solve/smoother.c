/* The state s is θ with its backward differences.  From row to row s ← A(s + Bδ): B adds δ to the
 * highest difference, and A adds each difference to the one below it.  A sweep from the last row
 * finds the cost ½sᵀPs + pᵀs of the rows to come, and a sweep from the first reads off
 *
 *     g = −(aᵀs + q),   where a = PB/(1 + ηBᵀPB) and q = Bᵀp/(1 + ηBᵀPB).                      */
#include "solve/smoother.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/dense.h"
#include "numeric/unroll.h"
#include "solve/solution.h"

enum { STATES = TVSEG_MAX_ORDER + 1 };

/* The columns of one task, whose g stays in cache between its two sweeps. */
enum { TILE = 64 };

/* At order 0, an entry of N below this share of its diagonal is left out.  Each further order
 * makes N worse conditioned, and multiplies the share by as much again. */
static const double DECAYED = 1e-4;

/* On P's diagonal at the first row, as a share of it, for a column with too few values. */
static const double RIDGE = 1e-15;

/* Of δ_t; or, past the last δ, P's inverse at the first row, a row at a time. */
struct tvseg_gain {
    double a[STATES];
    double shrink; /* 1/(1 + ηBᵀPB) */
};

struct square {
    double at[STATES][STATES];
};

static void survey_gaps(struct tvseg_smoother *smoother)
{
    const struct tvseg_design *design = smoother->design;
    size_t p = design->responses;
    memset(smoother->shares_gaps, true, p);
    smoother->whole_rows = true;
    for (size_t row = 0; row < design->rows; row++) {
        const double *y = tvseg_design_y(design, row);
        size_t present = tvseg_count_present(p, y);
        smoother->weights[row] = tvseg_design_weight(design, row) * ((double)present / (double)p);
        for (size_t j = 1; j < p && present % p != 0; j++)
            if (!isnan(y[j]) != !isnan(y[j - 1]))
                smoother->shares_gaps[j] = smoother->whole_rows = false;
    }
}

void tvseg_smoother_create(struct tvseg_smoother *smoother, const struct tvseg_design *design,
                           size_t order)
{
    size_t rows = design->rows, p = design->responses;
    struct tvseg_pool *pool = &smoother->pool;
    *smoother =
        (struct tvseg_smoother){.design = design, .order = order, .jump_count = rows - order - 1};
    smoother->variances = tvseg_pool_doubles(pool, rows);
    smoother->sums = tvseg_pool_adopt(pool, tvseg_resize(NULL, rows * p, sizeof(double)));
    smoother->squares = tvseg_pool_doubles(pool, rows);
    smoother->start = tvseg_pool_doubles(pool, (order + 1) * p);
    smoother->weights = tvseg_pool_doubles(pool, rows);
    smoother->shares_gaps = tvseg_pool_alloc(pool, p, sizeof(bool));
    smoother->tile_results = tvseg_pool_doubles(pool, tvseg_parts(p, TILE) * rows);
    smoother->gains = tvseg_pool_alloc(pool, rows, sizeof *smoother->gains);
    survey_gaps(smoother);
}

void tvseg_smoother_free(struct tvseg_smoother *smoother)
{
    tvseg_pool_free(&smoother->pool);
}

static void invert_first_cost(size_t n, const struct square *cost, struct tvseg_gain *rows)
{
    double lower[STATES * STATES], inverse[STATES * STATES] = {0}, ridge = 0;
    for (bool factored = false; !factored && ridge < 1; ridge = fmax(RIDGE, 100 * ridge)) {
        for (size_t i = 0; i < n * n; i++)
            lower[i] = cost->at[i / n][i % n] * (i / n == i % n ? 1 + ridge : 1);
        factored = tvseg_cholesky(n, lower);
        if (factored)
            tvseg_cholesky_inverse(n, lower, inverse);
    }
    for (size_t i = 0; i < n * n; i++)
        rows[i / n].a[i % n] = inverse[i];
}

/* P's part of the first sweep, for one column's gaps, or with the mean weights if that is NULL. */
TVSEG_UNROLLED void find_gains_of(size_t n, const struct tvseg_smoother *smoother,
                                  const double *column, struct tvseg_gain *gains)
{
    const struct tvseg_design *design = smoother->design;
    struct square cost = {0};
    for (size_t row = design->rows; row-- > 0;) {
        if (!column)
            cost.at[0][0] += smoother->weights[row];
        else if (!isnan(column[row * design->responses]))
            cost.at[0][0] += tvseg_design_weight(design, row);
        for (size_t i = 0; i < n; i++)
            for (size_t j = 1; j < n; j++)
                cost.at[i][j] += cost.at[i][j - 1];
        for (size_t i = 1; i < n; i++)
            for (size_t j = 0; j < n; j++)
                cost.at[i][j] += cost.at[i - 1][j];
        if (row < n)
            continue;
        struct tvseg_gain *gain = gains + (row - n);
        double variance = smoother->variances[row - n];
        gain->shrink = variance > 0 ? 1 / (1 + variance * cost.at[n - 1][n - 1]) : 1;
        for (size_t i = 0; i < n; i++)
            gain->a[i] = gain->shrink * cost.at[i][n - 1];
        for (size_t i = 0; i + 1 < n; i++)
            for (size_t j = 0; j + 1 < n; j++)
                cost.at[i][j] -= variance * gain->a[i] * cost.at[j][n - 1];
        for (size_t i = 0; i < n; i++)
            cost.at[i][n - 1] = cost.at[n - 1][i] = gain->a[i];
    }
    invert_first_cost(n, &cost, gains + smoother->jump_count);
}

static void find_gains(const struct tvseg_smoother *smoother, const double *column,
                       struct tvseg_gain *gains)
{
    if (smoother->order == 0)
        find_gains_of(1, smoother, column, gains);
    else if (smoother->order == 1)
        find_gains_of(2, smoother, column, gains);
    else
        find_gains_of(STATES, smoother, column, gains);
}

/* Neighbouring columns with the same gaps. */
struct run {
    const struct tvseg_smoother *smoother;
    const struct tvseg_gain *gains;
    size_t first, width;
    double *results; /* it adds to ‖g_t‖², and to the loss after them */
};

/* Leaves q in the place of g, and sets the state before the first row. */
TVSEG_UNROLLED void sweep_back(size_t n, const struct run *run)
{
    const struct tvseg_smoother *smoother = run->smoother;
    const struct tvseg_design *design = smoother->design;
    size_t p = design->responses, width = run->width;
    double slope[STATES][TILE] = {{0}};
    for (size_t row = design->rows; row-- > 0;) {
        const double *y = tvseg_design_y(design, row) + run->first;
        if (!isnan(y[0]))
            tvseg_add_scaled(width, -tvseg_design_weight(design, row), y, slope[0]);
        for (size_t i = 1; i < n; i++)
            tvseg_add_scaled(width, 1, slope[i - 1], slope[i]);
        if (row < n)
            continue;
        const struct tvseg_gain *gain = run->gains + (row - n);
        double variance = smoother->variances[row - n];
        double *restrict q = smoother->sums + (row - n) * p + run->first;
        for (size_t i = 0; i + 1 < n && variance > 0; i++)
            tvseg_add_scaled(width, -variance * gain->a[i], slope[n - 1], slope[i]);
        for (size_t j = 0; j < width; j++)
            q[j] = slope[n - 1][j] *= gain->shrink;
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < width; j++)
            smoother->start[i * p + run->first + j] =
                -tvseg_dot_strided(n, run->gains[smoother->jump_count + i].a, &slope[0][j], TILE);
}

TVSEG_UNROLLED void sweep_forward(size_t n, const struct run *run)
{
    const struct tvseg_smoother *smoother = run->smoother;
    const struct tvseg_design *design = smoother->design;
    size_t p = design->responses, width = run->width;
    double state[STATES][TILE], losses[TILE] = {0};
    for (size_t i = 0; i < n; i++)
        memcpy(state[i], smoother->start + i * p + run->first, width * sizeof(double));
    for (size_t row = 0; row < design->rows; row++) {
        if (row >= n) {
            const struct tvseg_gain gain = run->gains[row - n];
            double variance = smoother->variances[row - n];
            double *restrict g = smoother->sums + (row - n) * p + run->first;
            for (size_t j = 0; j < width; j++) {
                double sum = g[j];
                for (size_t i = 0; i < n; i++)
                    sum += gain.a[i] * state[i][j];
                g[j] = -sum;
                state[n - 1][j] -= variance * sum;
            }
            run->results[row - n] += tvseg_dot(width, g, g);
        }
        for (size_t i = n - 1; i-- > 0;)
            tvseg_add_scaled(width, 1, state[i + 1], state[i]);
        const double *y = tvseg_design_y(design, row) + run->first;
        double weight = tvseg_design_weight(design, row);
        if (!isnan(y[0]))
            for (size_t j = 0; j < width; j++)
                losses[j] += weight * (y[j] - state[0][j]) * (y[j] - state[0][j]);
    }
    run->results[smoother->jump_count] += tvseg_sum(width, losses) / 2;
}

TVSEG_UNROLLED void sweep_both_ways(size_t n, const struct run *run)
{
    sweep_back(n, run);
    sweep_forward(n, run);
}

TVSEG_KERNEL static void smooth_run(const struct run *run)
{
    if (run->smoother->order == 0)
        sweep_both_ways(1, run);
    else if (run->smoother->order == 1)
        sweep_both_ways(2, run);
    else
        sweep_both_ways(STATES, run);
}

static void smooth_tile(void *context, size_t tile, size_t worker)
{
    (void)worker;
    const struct tvseg_smoother *smoother = context;
    size_t rows = smoother->design->rows;
    size_t end = tvseg_fewer((tile + 1) * TILE, smoother->design->responses);
    struct tvseg_gain *own = smoother->whole_rows ? NULL : tvseg_alloc(rows, sizeof *own);
    struct run run = {smoother, own ? own : smoother->gains, tile * TILE,
                      .results = smoother->tile_results + tile * rows};
    memset(run.results, 0, rows * sizeof *run.results);
    for (; run.first < end; run.first += run.width) {
        run.width = 1;
        while (run.first + run.width < end && smoother->shares_gaps[run.first + run.width])
            run.width++;
        if (own)
            find_gains(smoother, smoother->design->y + run.first, own);
        smooth_run(&run);
    }
    free(own);
}

void tvseg_smooth(struct tvseg_smoother *smoother)
{
    size_t rows = smoother->design->rows, tiles = tvseg_parts(smoother->design->responses, TILE);
    find_gains(smoother, NULL, smoother->gains);
    tvseg_parallel_for(tiles, smooth_tile, smoother);
    memset(smoother->squares, 0, rows * sizeof(double));
    for (size_t tile = 0; tile < tiles; tile++)
        tvseg_add_scaled(rows, 1, smoother->tile_results + tile * rows, smoother->squares);
    smoother->loss = smoother->squares[smoother->jump_count];
}

/* s ← A^rows s */
static void coast(size_t n, size_t rows, double *state)
{
    for (size_t i = 0; i < n; i++) {
        double binomial = 1;
        for (size_t j = i + 1; j < n; j++) {
            binomial *= (double)(rows + j - i - 1) / (double)(j - i);
            state[i] += binomial * state[j];
        }
    }
}

/* What a change in the state before one knot becomes before the next, and what a unit added to the
 * knot's δ does. */
struct link {
    struct square transition; /* row j is the image of state j */
    double response[STATES];
    double diagonal; /* of N */
};

/* C ← FCFᵀ */
static void propagate(size_t n, const struct square *transition, struct square *covariance)
{
    struct square half = {0}, whole = {0};
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            tvseg_add_scaled(n, covariance->at[i][j], transition->at[j], half.at[i]);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            tvseg_add_scaled(n, transition->at[j][i], half.at[j], whole.at[i]);
    *covariance = whole;
}

/* With C the state's covariance before the knot, N_kk = Bᵀa − aᵀCa, and the state after it responds
 * by B(1 − ηN_kk) − Ca.  C moves on to `rows` later. */
static struct link link_of(const struct tvseg_smoother *smoother, size_t knot, size_t rows,
                           struct square *covariance)
{
    size_t n = smoother->order + 1;
    const struct tvseg_gain *gain = smoother->gains + knot;
    double variance = smoother->variances[knot], noise[STATES] = {0};
    struct link link = {0};
    for (size_t j = 0; j < n; j++) {
        link.response[j] = -tvseg_dot(n, covariance->at[j], gain->a);
        link.transition.at[j][j] = 1;
        link.transition.at[j][n - 1] = j + 1 < n ? -variance * gain->a[j] : gain->shrink;
        coast(n, rows, link.transition.at[j]);
    }
    link.diagonal = gain->a[n - 1] + tvseg_dot(n, gain->a, link.response);
    link.response[n - 1] += 1 - variance * link.diagonal;
    coast(n, rows, link.response);
    propagate(n, &link.transition, covariance);
    noise[n - 1] = 1;
    coast(n, rows, noise);
    for (size_t i = 0; i < n; i++)
        tvseg_add_scaled(n, variance * gain->shrink * noise[i], noise, covariance->at[i]);
    return link;
}

/* N_kl = a_kᵀ F_{k−1} … F_{l+1} response_l, from the diagonal back.  Returns the first l. */
static size_t sensitivity_row(size_t n, const struct link *links, size_t k, const double *a,
                              double *row)
{
    double left[STATES], next[STATES], least = pow(DECAYED, 2 * (double)n) * links[k].diagonal;
    memcpy(left, a, sizeof left);
    row[k] = links[k].diagonal;
    for (size_t l = k; l-- > 0;) {
        row[l] = tvseg_dot(n, left, links[l].response);
        if (row[l] * row[l] < least * links[l].diagonal)
            return l + 1;
        for (size_t j = 0; j < n; j++)
            next[j] = tvseg_dot(n, left, links[l].transition.at[j]);
        memcpy(left, next, n * sizeof *left);
    }
    return 0;
}

bool tvseg_smoother_sensitivity(const struct tvseg_smoother *smoother, size_t count,
                                const size_t *knots, double most_entries,
                                struct tvseg_envelope *matrix)
{
    size_t n = smoother->order + 1;
    struct link *links = tvseg_alloc(count, sizeof *links);
    double *row = tvseg_alloc(count, sizeof *row), entries = 0;
    struct square covariance = {0}, lead = {0};
    for (size_t i = 0; i < n && count > 0; i++) {
        memcpy(covariance.at[i], smoother->gains[smoother->jump_count + i].a,
               sizeof *covariance.at);
        lead.at[i][i] = 1;
        coast(n, knots[0] + n, lead.at[i]);
    }
    propagate(n, &lead, &covariance);
    matrix->size = 0;
    for (size_t k = 0; k < count && entries <= most_entries; k++) {
        links[k] =
            link_of(smoother, knots[k], k + 1 < count ? knots[k + 1] - knots[k] : 0, &covariance);
        size_t first = sensitivity_row(n, links, k, smoother->gains[knots[k]].a, row);
        memcpy(tvseg_envelope_append(matrix, k + 1 - first), row + first,
               (k + 1 - first) * sizeof *row);
        entries += (double)(k + 1 - first);
    }
    free(links);
    free(row);
    return entries <= most_entries;
}

void tvseg_smoother_export(const struct tvseg_smoother *smoother, struct tvseg_solution *solution)
{
    size_t rows = smoother->design->rows, p = smoother->design->responses, n = smoother->order + 1;
    size_t count = 0, *ends = tvseg_resize(solution->partition.ends, rows, sizeof *ends);
    for (size_t t = 0; t < smoother->jump_count; t++)
        if (smoother->variances[t] > 0)
            ends[count++] = t + n;
    ends[count++] = rows;
    solution->partition = (struct tvseg_partition){ends, count};
    tvseg_solution_reserve(solution, p, n > 1);
    double *state = tvseg_alloc(n * p, sizeof *state), *theta = solution->theta;
    memcpy(state, smoother->start, n * p * sizeof *state);
    for (size_t row = 0; row < rows; row++) {
        double variance = row < n ? 0 : smoother->variances[row - n];
        if (variance > 0)
            tvseg_add_scaled(p, variance, smoother->sums + (row - n) * p, state + (n - 1) * p);
        if (variance > 0 && solution->per_row)
            tvseg_add_scaled(p, variance, smoother->sums + (row - n) * p,
                             solution->jumps + (row - n) * p);
        for (size_t i = n - 1; i-- > 0;)
            tvseg_add_scaled(p, 1, state + (i + 1) * p, state + i * p);
        if (solution->per_row || row == 0 || variance > 0) {
            memcpy(theta, state, p * sizeof *state);
            theta += p;
        }
    }
    free(state);
}
