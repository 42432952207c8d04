/* Whittaker's smoother, for many columns at once.  Given a variance η_t ≥ 0 for each difference
 * δ_t = (Δ^{order+1} θ)_t, it minimises
 *
 *     ½ Σ w_t ‖y_t − θ_t‖² + ½ Σ ‖δ_t‖²/η_t.
 *
 * At the minimum δ_t = η_t g_t, with g as in the certificate.  It is the recursion of
 * numeric/riccati.h with scalars for matrices, which the columns share. */
#ifndef TVSEG_SOLVE_SMOOTHER_H
#define TVSEG_SOLVE_SMOOTHER_H

#include "base/memory.h"
#include "numeric/envelope.h"
#include "solve/problem.h"

struct tvseg_smoother {
    const struct tvseg_design *design;
    size_t order, jump_count;
    double *variances; /* η, which the caller sets; 0 at first */

    /* The results. */
    double *sums;    /* g, T × p */
    double *squares; /* ‖g_t‖² */
    double loss;     /* the first of the two sums */

    double *start;     /* θ and its differences before the first row, (order + 1) × p */
    double *weights;   /* w_t times the share of the row that is present */
    bool *shares_gaps; /* for each column, whether it lacks the same rows as the one before */
    bool whole_rows;   /* all columns do */
    double *tile_results;
    struct tvseg_gain *gains;
    struct tvseg_pool pool;
};

/* The design is a level, with more rows than order + 1. */
void tvseg_smoother_create(struct tvseg_smoother *smoother, const struct tvseg_design *design,
                           size_t order);

/* Sets the results, in O(Tp). */
void tvseg_smooth(struct tvseg_smoother *smoother);

/* After smoothing, sets N for the rising `knots`, among which is every t with η_t > 0:
 *
 *     ∂g_k/∂η_l = −N_kl g_l.
 *
 * That is exact if no row is partly missing.  Entries that have decayed are left out.  False if
 * more than `most_entries` remain. */
bool tvseg_smoother_sensitivity(const struct tvseg_smoother *smoother, size_t count,
                                const size_t *knots, double most_entries,
                                struct tvseg_envelope *matrix);

/* Replaces `solution` with the last smoothing's θ. */
void tvseg_smoother_export(const struct tvseg_smoother *smoother, struct tvseg_solution *solution);

void tvseg_smoother_free(struct tvseg_smoother *smoother);

#endif
