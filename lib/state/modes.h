/* The modes of a kernel density, found by mean shift. */
#ifndef TVSEG_STATE_MODES_H
#define TVSEG_STATE_MODES_H

#include "state/points.h"

enum tvseg_climb {
    TVSEG_CLIMB_FULLY,
    TVSEG_CLIMB_ROUGHLY, /* a flat peak may count as several: for modes that are to be joined */
};

/* Takes each point up the density Σ_j weight_j exp(−‖x − x_j‖² / 2 bandwidth²) to a mode, and
 * returns how many modes there are.  The weights and the bandwidth are positive.  A step costs
 * count² × dimensions. */
size_t tvseg_modes_climb(const struct tvseg_points *points, double bandwidth, enum tvseg_climb how,
                         size_t *mode_of_point);

#endif
