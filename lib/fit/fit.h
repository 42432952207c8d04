/* One series cut into segments, by whichever method was asked for. */
#ifndef TVSEG_FIT_FIT_H
#define TVSEG_FIT_FIT_H

#include "fit/sample.h"
#include "select/auto.h"

/* What has no meaning for the method is NaN. */
struct tvseg_fit {
    struct tvseg_solution solution; /* its θ is NULL unless the method is convex */
    struct tvseg_solve_report report;
    struct tvseg_form form;
    struct tvseg_evidence evidence; /* with --evidence, if there is a change */
    double lambda, lambda_max;
    double seconds;
    const struct tvseg_observer *observer; /* the caller may set it */
};

/* A fit that has not run yet. */
struct tvseg_fit tvseg_fit_none(void);

/* `lambda` is for the convex method, which starts from the fit's last solution.  Not converging
 * is a failure, and leaves the solver's report; a fit that only rounding keeps from its tolerance
 * gets a note. */
bool tvseg_fit_run(struct tvseg_sample *sample, double lambda, struct tvseg_fit *fit,
                   struct tvseg_notes *notes, struct tvseg_error *error);
void tvseg_fit_free(struct tvseg_fit *fit);

/* Where the sample's path starts: its λ_max, leaving out any penalty that has none. */
double tvseg_fit_path_start(const struct tvseg_sample *sample);

#endif
