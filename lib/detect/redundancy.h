/* Columns whose noises move together repeat the same evidence. */
#ifndef TVSEG_DETECT_REDUNDANCY_H
#define TVSEG_DETECT_REDUNDANCY_H

#include "detect/readings.h"

/* The most times that any evidence is counted in a sum over the columns, which is the largest
 * eigenvalue of their noises' correlations: 1 if they are independent, p if they are copies. */
double tvseg_redundancy(const struct tvseg_readings *readings);

#endif
