/* The convex problem, as four plain records:
 *
 *     minimise Σ f_t(θ_t) + λ Σ w_t ‖(Δ^{order+1} θ)_t‖₂ + trace norm + ties                  */
#ifndef TVSEG_SOLVE_PROBLEM_H
#define TVSEG_SOLVE_PROBLEM_H

#include "model/family.h"
#include "model/partition.h"

enum { TVSEG_MAX_ORDER = 2 };

/* strength × Σ ‖θ_{t+lag} − θ_t‖₂ */
struct tvseg_tie {
    size_t lag;
    double strength;
};

/* Is told of each step of a solver, from any thread.  `kkt` is a rough one, or NaN. */
struct tvseg_observer {
    void (*step)(void *context, double lambda, double kkt);
    void *context;
};

struct tvseg_problem {
    const struct tvseg_family *family;
    const struct tvseg_design *design;
    double lambda;
    const double *jump_weight; /* w: T − 1 positive numbers, or NULL for 1 */
    size_t order;
    double trace_norm;
    const struct tvseg_tie *ties;
    size_t tie_count;
    const struct tvseg_observer *observer; /* or NULL */
};

static inline void tvseg_tell_step(const struct tvseg_problem *problem, double kkt)
{
    if (problem->observer)
        problem->observer->step(problem->observer->context, problem->lambda, kkt);
}

/* λw for a jump just before `row`: its penalty per unit of length, and the bound on ‖g‖ there. */
static inline double tvseg_jump_lambda(const struct tvseg_problem *problem, size_t row)
{
    return problem->jump_weight ? problem->lambda * problem->jump_weight[row - 1] : problem->lambda;
}

/* Whether δ_t need ever be other than 0.  In a gap a jump is as good at its end, unless it is
 * dearer there, and with order 1 a knot can be shared out to the rows around at no cost. */
static inline bool tvseg_may_bend(const struct tvseg_problem *problem, size_t t)
{
    if (problem->order > 1 || tvseg_design_has_row(problem->design, t + 1))
        return true;
    return problem->order == 0 && t + 2 < problem->design->rows &&
           tvseg_jump_lambda(problem, t + 1) < tvseg_jump_lambda(problem, t + 2);
}

enum tvseg_solver { TVSEG_SOLVER_NEWTON, TVSEG_SOLVER_ADMM, TVSEG_SOLVER_FASTEST };

struct tvseg_solve_settings {
    enum tvseg_solver solver;
    double tolerance;      /* 0 for the solver's default */
    size_t max_iterations; /* the same */
    size_t reweight;       /* rounds */
    bool inner; /* a step of some other solver, so the objective and an independent kkt may be
                   skipped */
};

/* Zeroed, it is a cold start.  Otherwise a solver starts from it, and replaces it. */
struct tvseg_solution {
    struct tvseg_partition partition;
    double *theta; /* d for each segment, or for each row if `per_row` */
    bool per_row;  /* θ moves within segments, as it does with order > 0 */
    double *jumps; /* if so, δ_t for each row: on a long piece it is far below θ's rounding */
};

struct tvseg_solve_report {
    double objective;
    double kkt; /* the certificate's worst violation over λ, or ADMM's larger relative residual */
    double tolerance; /* that kkt was to meet */
    size_t iterations;
    bool converged; /* kkt met the tolerance, or only rounding keeps it above */
};

/* Whether the answer is proved to its tolerance.  A kkt that is NaN has nothing to prove. */
static inline bool tvseg_is_accurate(const struct tvseg_solve_report *report)
{
    return report->converged && !(report->kkt > report->tolerance);
}

#endif
