/* Which responses and regressors of a series vary, and so belong in its design. */
#ifndef TVSEG_FIT_VARIABLES_H
#define TVSEG_FIT_VARIABLES_H

#include "fit/sample.h"

/* Fills the sample's outputs, regressors and dependents, with centres and scales that
 * standardise them.  Constant responses become dependents; constant regressors are dropped. */
bool tvseg_variables_choose(struct tvseg_sample *sample, struct tvseg_error *error);

/* Undoes the standardising, but for a centring that leaves the problem as it is. */
void tvseg_variables_keep_units(struct tvseg_sample *sample);

#endif
