/* The tables of segments that have their states. */
#ifndef TVSEG_STATE_TABLE_H
#define TVSEG_STATE_TABLE_H

#include "state/cohorts.h"

/* The segment table as it was read, with `state` replaced, or added as its last column, and without
 * the old states' names.  The column `relative` is replaced too, or added if it is true.  With
 * `merge`, neighbours in one state become one segment with their statistics pooled; what is not
 * known to pool, such as the evidence for its opening change, is that of the first. */
void tvseg_state_table_write(const struct tvseg_statistics *statistics, bool merge, bool relative,
                             struct tvseg_writer *out);

/* A row for each state of each cohort: its share of the rows, its visits, and its statistics. */
void tvseg_state_modes_write(const struct tvseg_statistics *statistics,
                             const struct tvseg_cohorts *cohorts, struct tvseg_writer *out);

#endif
