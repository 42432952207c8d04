/* From logits to probabilities, without overflow. */
#ifndef TVSEG_NUMERIC_SHARES_H
#define TVSEG_NUMERIC_SHARES_H

#include "numeric/order.h"
#include "numeric/vector.h"

/* shares ← softmax(logits), in place if need be.  Returns log Σ exp(logits). */
static inline double tvseg_shares_of(size_t count, const double *logits, double *shares)
{
    double largest = -INFINITY, sum = 0;
    for (size_t i = 0; i < count; i++)
        largest = tvseg_max(logits[i], largest);
    for (size_t i = 0; i < count; i++)
        sum += shares[i] = exp(logits[i] - largest);
    tvseg_scale(count, 1 / sum, shares);
    return largest + log(sum);
}

#endif
