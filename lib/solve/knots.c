#include "solve/knots.h"

#include "numeric/vector.h"
#include "solve/spline_certificate.h"

/* About what it costs to find the knots afresh. */
enum { MAX_STEPS = 40 };

/* An excess this many times the imbalance is no fault of the values: a knot is missing. */
static const double MISSING_KNOT = 100;
/* With a kkt above this, the missing knots are too many to add one by one. */
static const double NEARLY_COMPLETE = 0.01;

/* Fixes at 0 the knots that the step would turn around.  Returns whether there were any. */
static bool fix_turning(struct tvseg_spline *spline)
{
    size_t d = spline->dimension;
    bool any = false;
    for (size_t t = 0; t < spline->jump_count; t++) {
        if (spline->fixed[t])
            continue;
        const double *orientation = tvseg_spline_orientation(spline, t);
        double before = tvseg_dot(d, orientation, spline->at.jumps + t * d);
        if (before + tvseg_dot(d, orientation, spline->step.jumps + t * d) <= 0)
            any = spline->fixed[t] = true;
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
            tvseg_norm(d, spline->seeds + t * d) - tvseg_jump_lambda(spline->problem, t + 1);
        if (excess > least && tvseg_may_bend(spline->problem, t)) {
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
    spline->fixed[best] = false;
}

static void open_knots(struct tvseg_spline *spline, double least)
{
    for (size_t start = 0, end = 0; end <= spline->jump_count; end++)
        if (end == spline->jump_count || !spline->fixed[end]) {
            open_knot(spline, start, end, least);
            start = end + 1;
        }
}

bool tvseg_knots_solve(struct tvseg_spline *spline, double tolerance, double *kkt)
{
    double previous = INFINITY;
    for (int steps = 0; steps < MAX_STEPS && spline->steps < spline->max_steps; steps++) {
        double decrement = tvseg_spline_direction(spline, 0), objective = INFINITY;
        if (isnan(decrement))
            return false;
        if (fix_turning(spline))
            continue;
        if (tvseg_spline_advance(spline, 0, 0, &objective) < 1)
            return false;
        struct tvseg_spline_certificate found = tvseg_spline_certify(
            spline->problem, spline->at.theta, spline->at.jumps, spline->seeds);
        *kkt = found.kkt;
        if (found.kkt <= tolerance)
            return true;
        double unexplained = MISSING_KNOT * found.imbalance;
        if (found.excess > unexplained) {
            if (found.kkt > NEARLY_COMPLETE)
                return false;
            open_knots(spline, fmax(tolerance * spline->problem->lambda, unexplained));
            previous = INFINITY;
        } else if (found.imbalance < previous &&
                   !(steps > 0 && tvseg_spline_is_exact(spline, decrement))) {
            previous = found.imbalance;
        } else {
            return found.imbalance <= tvseg_spline_rounding_of_sums(spline);
        }
    }
    return false;
}
