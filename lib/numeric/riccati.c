#include "numeric/riccati.h"

#include <string.h>

#include "numeric/dense.h"
#include "numeric/descent.h"

/* A free difference cancels the cost of the state that it steers.  Leaving this share of it keeps
 * rounding from making the remainder negative. */
static const double UNCANCELLED = 1e-14;

struct tvseg_riccati tvseg_riccati_create(struct tvseg_pool *pool, size_t rows, size_t dimension,
                                          size_t order)
{
    size_t n = (order + 1) * dimension;
    return (struct tvseg_riccati){.rows = rows,
                                  .dimension = dimension,
                                  .order = order,
                                  .states = n,
                                  .cost = tvseg_pool_doubles(pool, n * (n + 1)),
                                  .gains = tvseg_pool_doubles(pool, rows * dimension * (n + 1)),
                                  .pivot = tvseg_pool_doubles(pool, n * (n + 1)),
                                  .state = tvseg_pool_doubles(pool, n + 1)};
}

void tvseg_riccati_begin(struct tvseg_riccati *riccati)
{
    memset(riccati->cost, 0, riccati->states * (riccati->states + 1) * sizeof *riccati->cost);
    riccati->decrement = 0;
}

/* From one row to the next s ← A(s + Be): B adds e to the highest difference, and A adds each
 * difference to the one below it.  So P ← AᵀPA and p ← Aᵀp are running sums over blocks. */
void tvseg_riccati_row(struct tvseg_riccati *riccati, const double *hessian, const double *gradient)
{
    size_t d = riccati->dimension, n = riccati->states, width = n + 1;
    double *cost = riccati->cost;
    for (size_t i = 0; hessian && i < d; i++) {
        tvseg_add_scaled(d, 1, hessian + i * d, cost + i * width);
        cost[i * width + n] += gradient[i];
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = d; j < n; j++)
            cost[i * width + j] += cost[i * width + j - d];
    for (size_t i = d * width; i < n * width; i++)
        cost[i] += cost[i - d * width];
}

static double *gain_of(const struct tvseg_riccati *riccati, size_t t)
{
    return riccati->gains + t * riccati->dimension * (riccati->states + 1);
}

/* The rows and columns of P that e steers are BᵀP − BᵀPB G = W G, and Bᵀp becomes W G − h.  As a
 * difference they would lose a quiet row's curvature beside a loud one's. */
static void set_steered_cost(const struct tvseg_riccati *riccati, const double *gain,
                             const double *stiffness, const double *pull)
{
    size_t d = riccati->dimension, n = riccati->states, width = n + 1;
    double *cost = riccati->cost;
    tvseg_multiply(TVSEG_A_B, d, width, d, stiffness, gain, cost + (n - d) * width);
    for (size_t i = n - d; i < n; i++) {
        cost[i * width + n] -= pull[i - (n - d)];
        for (size_t j = 0; j < n - d; j++)
            cost[j * width + i] = cost[i * width + j];
        for (size_t j = n - d; j < i; j++)
            cost[j * width + i] = cost[i * width + j] =
                (cost[i * width + j] + cost[j * width + i]) / 2;
    }
}

/* With W + BᵀPB = LLᵀ and Y = L⁻¹[BᵀP | Bᵀp + h]:  [P | p] loses YᵀY, and G = L⁻ᵀY. */
bool tvseg_riccati_free(struct tvseg_riccati *riccati, size_t t, const double *stiffness,
                        const double *pull)
{
    size_t d = riccati->dimension, n = riccati->states, width = n + 1;
    double *gain = gain_of(riccati, t), *pivot = riccati->pivot;
    memcpy(gain, riccati->cost + (n - d) * width, d * width * sizeof *gain);
    for (size_t i = 0; i < d; i++) {
        gain[i * width + n] += pull[i];
        for (size_t j = 0; j <= i; j++)
            pivot[i * d + j] = stiffness[i * d + j] + gain[i * width + n - d + j];
        pivot[i * d + i] *= 1 + UNCANCELLED;
    }
    if (!tvseg_cholesky(d, pivot))
        return false;
    tvseg_lower_solve(d, pivot, width, gain);
    for (const double *row = gain; row < gain + d * width; row += width) {
        for (size_t i = 0; i < n - d; i++)
            tvseg_add_scaled(width, -row[i], row, riccati->cost + i * width);
        riccati->decrement += row[n] * row[n];
    }
    tvseg_upper_solve(d, pivot, width, gain);
    set_steered_cost(riccati, gain, stiffness, pull);
    return true;
}

void tvseg_riccati_fix(struct tvseg_riccati *riccati, size_t t, const double *opposite)
{
    size_t d = riccati->dimension, n = riccati->states, width = n + 1;
    double *gain = gain_of(riccati, t);
    memset(gain, 0, d * width * sizeof *gain);
    for (size_t i = 0; i < d; i++)
        gain[i * width + n] = opposite[i];
    for (double *row = riccati->cost; row < riccati->cost + n * width; row += width)
        row[n] -= tvseg_dot(d, row + n - d, opposite);
}

/* The state before the first row is free. */
static void choose_start(struct tvseg_riccati *riccati)
{
    size_t n = riccati->states;
    double *hessian = riccati->pivot, *downhill = hessian + n * n;
    for (size_t i = 0; i < n; i++) {
        memcpy(hessian + i * n, riccati->cost + i * (n + 1), n * sizeof *hessian);
        downhill[i] = -riccati->cost[i * (n + 1) + n];
        riccati->state[i] = 0;
    }
    riccati->decrement += tvseg_dense_direction(n, hessian, downhill, riccati->state);
    riccati->state[n] = 1;
}

void tvseg_riccati_finish(struct tvseg_riccati *riccati, double *values, double *differences)
{
    size_t d = riccati->dimension, n = riccati->states, span = riccati->order + 1;
    double *state = riccati->state;
    choose_start(riccati);
    for (size_t row = 0; row < riccati->rows; row++) {
        if (row >= span) {
            const double *gain = gain_of(riccati, row - span);
            double *difference = differences + (row - span) * d;
            for (size_t i = 0; i < d; i++)
                difference[i] = -tvseg_dot(n + 1, gain + i * (n + 1), state);
            tvseg_add_scaled(d, 1, difference, state + n - d);
        }
        for (size_t i = n - d; i-- > 0;)
            state[i] += state[i + d];
        for (size_t i = 0; i < d; i++)
            values[row * d + i] = state[i];
    }
}
