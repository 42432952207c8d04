/* Noise that is correlated from row to row can wander far, but it can't leap.  Discounting a gain
 * for the wandering leaves out what a leap says, and this puts it back. */
#ifndef TVSEG_SELECT_EDGES_H
#define TVSEG_SELECT_EDGES_H

#include "model/design.h"

/* Adds to credits[t] `factor` × the log-likelihood that a change before row t gains by explaining
 * the response's step from the row before, beyond what it would in `length` rows of noise. */
void tvseg_credit_edges(const struct tvseg_design *design, size_t response, double length,
                        double factor, double *credits);

#endif
