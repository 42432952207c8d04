/* A sweep to the right finds, for each segment, the least cost ½xᵀAx + bᵀx of all the segments up
 * to it, given its own move x.  A sweep back reads off the moves. */
#include "solve/eliminate.h"

#include <string.h>

#include "base/simd.h"
#include "numeric/dense.h"
#include "numeric/unroll.h"

/* Where ηA's diagonal is above this, the rounding in I − G is small enough for the least damping to
 * cover it. */
static const double LEAST_SUBTRACTED = 1e-2;

/* What the sweep back needs of a jump with compliance η, axis u and offset o. */
struct factor {
    double *gain;       /* G = (I + ηA)⁻¹ */
    double *shift;      /* o + ηb */
    double *axis_gain;  /* GAu/ρ, where ρ = uᵀGAu */
    double *axis_shift; /* uᵀG(b − Ao)/ρ */
};

/* The cost so far, and room for the next. */
struct cost {
    double *a, *b, *spare_a, *spare_b;
};

TVSEG_UNROLLED size_t factor_size(size_t d)
{
    return d * d + 2 * d + 1;
}

TVSEG_UNROLLED struct factor factor_at(size_t d, double *work, size_t jump)
{
    double *gain = work + jump * factor_size(d);
    return (struct factor){gain, gain + d * d, gain + d * d + d, gain + d * d + 2 * d};
}

size_t tvseg_eliminate_work_size(size_t dimension, size_t count)
{
    return (count + 2) * factor_size(dimension);
}

TVSEG_UNROLLED void copy(size_t count, const double *from, double *to)
{
    memcpy(to, from, count * sizeof *from);
}

TVSEG_UNROLLED void apply(size_t d, const double *a, const double *x, double *restrict product)
{
    for (size_t i = 0; i < d; i++)
        product[i] = tvseg_dot(d, a + i * d, x);
}

TVSEG_UNROLLED void multiply(size_t d, const double *a, const double *b, double *restrict product)
{
    if (d > TVSEG_LARGEST_UNROLLED) {
        tvseg_multiply(TVSEG_A_B, d, d, d, a, b, product);
        return;
    }
    for (size_t i = 0; i < d; i++)
        for (size_t j = 0; j < d; j++)
            product[i * d + j] = tvseg_dot_strided(d, a + i * d, b + j, d);
}

/* Spoils `a`.  Gauss and Jordan's method needs no pivoting on a definite matrix. */
TVSEG_UNROLLED bool invert(size_t d, double *restrict a, double *restrict inverse)
{
    if (d > TVSEG_LARGEST_UNROLLED) {
        copy(d * d, a, inverse);
        return !isnan(tvseg_invert(d, inverse));
    }
    for (size_t k = 0; k < d; k++) {
        double pivot = a[k * d + k];
        if (!(pivot > 0))
            return false;
        a[k * d + k] = 1;
        tvseg_scale(d, 1 / pivot, a + k * d);
        for (size_t i = 0; i < d; i++)
            if (i != k) {
                double factor = a[i * d + k];
                a[i * d + k] = 0;
                tvseg_add_scaled(d, -factor, a + k * d, a + i * d);
            }
    }
    copy(d * d, a, inverse);
    return true;
}

/* A ← GA.  That is also (I − G)/η, which spares most of the work, but cancels where ηA is small. */
TVSEG_UNROLLED void soften(size_t d, double compliance, const double *gain, const struct cost *cost)
{
    bool subtracts = d > TVSEG_LARGEST_UNROLLED;
    for (size_t i = 0; i < d && subtracts; i++)
        subtracts = compliance * cost->a[i * d + i] > LEAST_SUBTRACTED;
    if (!subtracts)
        multiply(d, gain, cost->a, cost->spare_a);
    for (size_t i = 0; i < d; i++)
        for (size_t j = 0; j < d; j++)
            cost->a[i * d + j] = subtracts
                                     ? ((i == j) - gain[i * d + j]) * (1 / compliance)
                                     : (cost->spare_a[i * d + j] + cost->spare_a[j * d + i]) / 2;
}

/* Minimising over e: A ← GA, b ← Gb. */
TVSEG_UNROLLED bool eliminate_across(size_t d, double compliance, const struct cost *cost,
                                     double *gain)
{
    for (size_t i = 0; i < d; i++)
        for (size_t j = 0; j < d; j++)
            cost->spare_a[i * d + j] = (i == j) + compliance * cost->a[i * d + j];
    if (!invert(d, cost->spare_a, gain))
        return false;
    soften(d, compliance, gain, cost);
    apply(d, gain, cost->b, cost->spare_b);
    copy(d, cost->spare_b, cost->b);
    return true;
}

/* Minimising over τ: A ← A − AuuᵀA/ρ, b ← b − Auuᵀb/ρ. */
TVSEG_UNROLLED bool eliminate_along(size_t d, const double *axis, const struct cost *cost,
                                    const struct factor *factor)
{
    double *image = cost->spare_b;
    apply(d, cost->a, axis, image);
    double stiffness = tvseg_dot(d, axis, image);
    bool closed = tvseg_dot(d, axis, axis) == 0;
    if (!closed && !(stiffness > 0))
        return false;
    double inverse = closed ? 0 : 1 / stiffness;
    *factor->axis_shift = inverse * tvseg_dot(d, axis, cost->b);
    for (size_t i = 0; i < d; i++) {
        factor->axis_gain[i] = inverse * image[i];
        tvseg_add_scaled(d, -factor->axis_gain[i], image, cost->a + i * d);
    }
    tvseg_add_scaled(d, -*factor->axis_shift, image, cost->b);
    return true;
}

TVSEG_UNROLLED bool eliminate_jump(size_t d, const struct tvseg_quadratic *model, size_t jump,
                                   const struct cost *cost, double *work)
{
    struct factor factor = factor_at(d, work, jump);
    const double *offset = model->offset + jump * d;
    double compliance = model->compliance[jump];
    for (size_t i = 0; i < d; i++) {
        factor.shift[i] = offset[i] + compliance * cost->b[i];
        cost->b[i] -= tvseg_dot(d, cost->a + i * d, offset);
    }
    return (compliance == 0 || eliminate_across(d, compliance, cost, factor.gain)) &&
           eliminate_along(d, model->axis + jump * d, cost, &factor);
}

/* τ = axis_gainᵀx_{k+1} + axis_shift, and x_k = G(x_{k+1} − τu − shift). */
TVSEG_UNROLLED void sweep_back(size_t d, const struct tvseg_quadratic *model, double *work,
                               double *spare)
{
    for (size_t k = model->count - 1; k-- > 0;) {
        struct factor factor = factor_at(d, work, k);
        const double *next = model->step + (k + 1) * d;
        double along = tvseg_dot(d, factor.axis_gain, next) + *factor.axis_shift;
        for (size_t i = 0; i < d; i++)
            spare[i] = next[i] - along * model->axis[k * d + i] - factor.shift[i];
        if (model->compliance[k] == 0)
            copy(d, spare, model->step + k * d);
        else
            apply(d, factor.gain, spare, model->step + k * d);
    }
}

TVSEG_UNROLLED bool sweep(size_t d, const struct tvseg_quadratic *model, const double *hessians,
                          double *work)
{
    double registers[2 * TVSEG_LARGEST_UNROLLED * (TVSEG_LARGEST_UNROLLED + 1)];
    double *room = d > TVSEG_LARGEST_UNROLLED ? work + model->count * factor_size(d) : registers;
    struct cost cost = {room, room + d * d, room + d * d + d, room + 2 * d * d + d};
    size_t last = model->count - 1;
    copy(d * d, hessians, cost.a);
    copy(d, model->slope, cost.b);
    for (size_t k = 0; k < last; k++) {
        if (!eliminate_jump(d, model, k, &cost, work))
            return false;
        tvseg_add_scaled(d * d, 1, hessians + (k + 1) * d * d, cost.a);
        tvseg_add_scaled(d, 1, model->slope + (k + 1) * d, cost.b);
    }
    if (!invert(d, cost.a, cost.spare_a))
        return false;
    tvseg_scale(d, -1, cost.b);
    apply(d, cost.spare_a, cost.b, model->step + last * d);
    sweep_back(d, model, work, cost.spare_b);
    for (size_t k = 0; k <= last; k++)
        apply(d, hessians + k * d * d, model->step + k * d, model->change + k * d);
    return true;
}

TVSEG_KERNEL static bool sweep_any(const struct tvseg_quadratic *model, const double *hessians,
                                   double *work)
{
    return TVSEG_UNROLL(sweep, model->dimension, model, hessians, work);
}

bool tvseg_eliminate(const struct tvseg_quadratic *model, const double *hessians, double *work)
{
    return sweep_any(model, hessians, work);
}
