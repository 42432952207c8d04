#include "numeric/nonnegative.h"

#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"
#include "numeric/vector.h"

/* The minimum need not be exact: the caller's next Newton step goes on from where these end. */
enum { MOST_STEPS = 8 };

struct programme {
    const struct tvseg_envelope *hessian;
    double *gradient, *x;
    size_t *free, free_count; /* the variables that may move, rising */
    struct tvseg_envelope factor;
    double *step; /* for each of those */
    double *move, *product;
};

static bool find_step(struct programme *programme)
{
    const size_t *free = programme->free;
    programme->factor.size = 0;
    for (size_t i = 0; i < programme->free_count; i++) {
        size_t first = tvseg_envelope_first(programme->hessian, free[i]), from = i;
        while (from > 0 && free[from - 1] >= first)
            from--;
        const double *row = tvseg_envelope_row(programme->hessian, free[i]);
        double *entry = tvseg_envelope_append(&programme->factor, i + 1 - from);
        for (size_t j = from; j <= i; j++)
            *entry++ = row[free[j] - first];
        programme->step[i] = -programme->gradient[free[i]];
    }
    if (!tvseg_envelope_cholesky(&programme->factor))
        return false;
    tvseg_envelope_solve(&programme->factor, programme->step);
    return true;
}

/* Holds the variables at 0 that the step would take below it.  Returns whether there were any. */
static bool hold_blocked(struct programme *programme)
{
    size_t kept = 0, count = programme->free_count;
    for (size_t i = 0; i < count; i++)
        if (programme->x[programme->free[i]] > 0 || programme->step[i] >= 0)
            programme->free[kept++] = programme->free[i];
    programme->free_count = kept;
    return kept < count;
}

/* The share of the step at which the first variable reaches 0, or 1. */
static double feasible_share(const struct programme *programme)
{
    double share = 1;
    for (size_t i = 0; i < programme->free_count; i++)
        if (programme->step[i] < 0)
            share = tvseg_min(share, programme->x[programme->free[i]] / -programme->step[i]);
    return share;
}

/* Sets the move to that share of the step, cut off at 0, and returns the change in the value. */
static double try_share(const struct programme *programme, double share)
{
    size_t size = programme->hessian->size;
    for (size_t i = 0; i < size; i++)
        programme->move[i] = 0;
    for (size_t i = 0; i < programme->free_count; i++) {
        double x = programme->x[programme->free[i]], step = programme->step[i];
        programme->move[programme->free[i]] = step < 0 && x / -step <= share ? -x : share * step;
    }
    tvseg_envelope_multiply(programme->hessian, programme->move, programme->product);
    return tvseg_dot(size, programme->move, programme->gradient) +
           tvseg_dot(size, programme->move, programme->product) / 2;
}

/* The feasible share of the step always descends, but takes only one variable to 0.  So longer
 * shares, cut off at 0, are tried first. */
static void advance(const struct programme *programme, double feasible)
{
    enum { MOST_HALVINGS = 20 };
    double share = 1, least = try_share(programme, feasible);
    for (int halvings = 0; share > feasible && !(try_share(programme, share) < least); halvings++)
        share = halvings < MOST_HALVINGS ? share / 2 : 0;
    if (share <= feasible && feasible < 1)
        try_share(programme, feasible);
    for (size_t i = 0; i < programme->hessian->size; i++) {
        programme->x[i] = tvseg_max(programme->x[i] + programme->move[i], 0);
        programme->gradient[i] += programme->product[i];
    }
}

static bool descend(struct programme *programme)
{
    double feasible = 0;
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        bool opens = false;
        programme->free_count = 0;
        for (size_t i = 0; i < programme->hessian->size; i++)
            if (programme->x[i] > 0 ||
                ((steps == 0 || feasible == 1) && programme->gradient[i] < 0)) {
                programme->free[programme->free_count++] = i;
                opens |= programme->x[i] == 0;
            }
        if (feasible == 1 && !opens)
            break;
        do {
            if (!find_step(programme))
                return false;
        } while (hold_blocked(programme));
        feasible = feasible_share(programme);
        advance(programme, feasible);
    }
    return true;
}

bool tvseg_minimise_nonnegative(const struct tvseg_envelope *hessian, double *gradient, double *x)
{
    struct tvseg_pool pool = {0};
    struct programme programme = {.hessian = hessian,
                                  .gradient = gradient,
                                  .x = x,
                                  .free = tvseg_pool_alloc(&pool, hessian->size, sizeof(size_t)),
                                  .step = tvseg_pool_doubles(&pool, hessian->size),
                                  .move = tvseg_pool_doubles(&pool, hessian->size),
                                  .product = tvseg_pool_doubles(&pool, hessian->size)};
    bool definite = descend(&programme);
    tvseg_envelope_free(&programme.factor);
    tvseg_pool_free(&pool);
    return definite;
}
