/* The tables that tvseg-score writes. */
#ifndef TVSEG_SCORE_REPORT_H
#define TVSEG_SCORE_REPORT_H

#include "score/score.h"

/* A row of metrics for each score. */
void tvseg_write_scores(const struct tvseg_scoring *scoring, struct tvseg_writer *out);

/* A row for each label and state that share rows. */
void tvseg_write_confusion(const struct tvseg_scoring *scoring, struct tvseg_writer *out);

/* The rows of the segment table that are in a score. */
void tvseg_write_scored_segments(const struct tvseg_scoring *scoring, struct tvseg_writer *out);

#endif
