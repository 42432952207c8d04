/* The default space: a few statistics that a short segment already fixes well.  Each is in units
 * of its own noise, as Fisher's information has them: one row measures it to about ± 1.  So a
 * column that says nothing stays small, where scaling by its spread would blow it up. */
#ifndef TVSEG_STATE_MOMENTS_H
#define TVSEG_STATE_MOMENTS_H

#include "state/axes.h"

void tvseg_axes_of_moments(struct tvseg_axes *axes);

#endif
