/* The size and the lopsidedness of a stretch's swings, at one time scale.
 *
 * With a, b and c the means of three runs of `half` rows, one after another, a step is d = b − a
 * and a bend is q = b − (a + c)/2.  Both are taken at every row where they fit.
 *
 * Saved models and tables hold these numbers, so their meaning must never change. */
#ifndef TVSEG_NUMERIC_OCTAVE_H
#define TVSEG_NUMERIC_OCTAVE_H

#include <stddef.h>

struct tvseg_swing {
    double size; /* the mean of |x| */
    double rms;  /* √(the mean of x²) */
    double skew; /* Σ x|x| / Σ x², from −1 to 1; 0 if all are 0 */
};

struct tvseg_octave {
    struct tvseg_swing step; /* its skew sets a sharp rise against a sharp fall */
    struct tvseg_swing bend; /* and this one's, a sharp peak against a sharp trough */
};

/* sums[t] is the sum of the first t of `rows` values, for t = 0 … rows.  Take any offset out of the
 * values first.  `rows` is at least 3 × half. */
struct tvseg_octave tvseg_octave_of(const double *sums, size_t rows, size_t half);

#endif
