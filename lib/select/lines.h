/* Real responses with no regressor but time, as a signal: each column a level or a line in AR(1)
 * noise. */
#ifndef TVSEG_SELECT_LINES_H
#define TVSEG_SELECT_LINES_H

#include "model/design.h"
#include "noise/hypothesis.h"

/* A shorter excursion is a spike. */
enum { TVSEG_SHORTEST_SEGMENT = 3 };

struct tvseg_lines_request {
    enum tvseg_option slopes, spreads;
    size_t min_length;
    bool keeps_spikes;
    bool features; /* the responses are those of model/kernel.h: bounded, and tested together */
};

/* A response that copies another, in any unit, is left out.  The signal refers to the design. */
void tvseg_lines_open(struct tvseg_signal *signal, const struct tvseg_design *design,
                      const struct tvseg_lines_request *request);

/* A short sample of a long signal: `pieces` evenly spaced stretches of it, end to end. */
void tvseg_lines_excerpt(struct tvseg_signal *excerpt, const struct tvseg_signal *signal,
                         size_t pieces, size_t piece_rows);

/* Puts each change between two lines that meet with no jump where they cross.  The sums are those
 * of a hypothesis. */
tvseg_move tvseg_move_to_knots;

/* Lists the responses that are no copy of an earlier one, or of its negative, and counts them. */
size_t tvseg_distinct_responses(const struct tvseg_design *design, size_t *responses);

#endif
