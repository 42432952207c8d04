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

/* Replaces each value by exp(value − the largest), which it returns.  NaN counts as −∞. */
static inline double tvseg_exponentiate(size_t count, double *values)
{
    /* exp() of anything less is lost beside the least `stray` of a model, and slow to work out. */
    const double least_log_ratio = -80;
    double largest = -INFINITY;
    for (size_t i = 0; i < count; i++)
        largest = tvseg_max(values[i], largest);
    for (size_t i = 0; i < count; i++)
        if (values[i] == largest)
            values[i] = 1;
        else
            values[i] = values[i] - largest > least_log_ratio ? exp(values[i] - largest) : 0;
    return largest;
}

#endif
