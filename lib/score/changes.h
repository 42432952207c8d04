/* How well the places of changes agree.  Covering and hits are those of van den Burg and Williams,
 * "An Evaluation of Change Point Detection Algorithms" (TCPD).  A run is a segment here, and both
 * sides have the same rows, at least one. */
#ifndef TVSEG_SCORE_CHANGES_H
#define TVSEG_SCORE_CHANGES_H

#include "score/runs.h"

/* Σ_A |A| max_B Jaccard(A, B) / T, over true segments A and found ones B. */
double tvseg_covering(const struct tvseg_runs *truth, const struct tvseg_runs *found);

/* The most pairs of a true and a found segment, the first included, that start within `margin` rows
 * of each other, with no segment in two pairs. */
size_t tvseg_hits(const struct tvseg_runs *truth, const struct tvseg_runs *found, size_t margin);

/* The farthest that a change on either side is from the nearest on the other.  It is 0 if neither
 * has a change, and the number of rows if only one has. */
size_t tvseg_hausdorff(const struct tvseg_runs *truth, const struct tvseg_runs *found);

/* Segments that change wherever one of `count` labellings does. */
struct tvseg_runs tvseg_all_changes(const struct tvseg_runs *labellings, size_t count);

#endif
