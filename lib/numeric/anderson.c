#include "numeric/anderson.h"

#include <string.h>

#include "numeric/descent.h"
#include "numeric/vector.h"

/* A leap may lengthen the residual by this factor: good ones often do, for a step or two. */
static const double TOLERATED_GROWTH = 2;
/* Over the squared residual.  It bounds a leap when the residuals have all but stopped changing. */
static const double RIDGE = 1e-8;

struct tvseg_anderson tvseg_anderson_create(struct tvseg_pool *pool, size_t size, size_t depth)
{
    return (struct tvseg_anderson){.size = size,
                                   .depth = depth,
                                   .value = tvseg_pool_doubles(pool, size),
                                   .residual = tvseg_pool_doubles(pool, size),
                                   .value_changes = tvseg_pool_doubles(pool, depth * size),
                                   .residual_changes = tvseg_pool_doubles(pool, depth * size),
                                   .gram = tvseg_pool_doubles(pool, depth * depth),
                                   .system = tvseg_pool_doubles(pool, depth * (depth + 2))};
}

void tvseg_anderson_forget(struct tvseg_anderson *anderson)
{
    anderson->seen = 0;
    anderson->leapt = false;
}

static void record_changes(struct tvseg_anderson *anderson, const double *value,
                           const double *residual)
{
    size_t size = anderson->size, depth = anderson->depth, slot = (anderson->seen - 1) % depth;
    double *change = anderson->residual_changes + slot * size;
    for (size_t i = 0; i < size; i++) {
        anderson->value_changes[slot * size + i] = value[i] - anderson->value[i];
        change[i] = residual[i] - anderson->residual[i];
    }
    for (size_t other = 0; other < depth && other < anderson->seen; other++)
        anderson->gram[slot * depth + other] = anderson->gram[other * depth + slot] =
            tvseg_dot(size, change, anderson->residual_changes + other * size);
}

void tvseg_anderson_record(struct tvseg_anderson *anderson, double *value, const double *residual)
{
    size_t bytes = anderson->size * sizeof *value;
    double length = tvseg_norm(anderson->size, residual);
    if (anderson->leapt && !(length <= TOLERATED_GROWTH * anderson->length)) {
        memcpy(value, anderson->value, bytes);
        tvseg_anderson_forget(anderson);
        return;
    }
    if (anderson->seen > 0)
        record_changes(anderson, value, residual);
    memcpy(anderson->value, value, bytes);
    memcpy(anderson->residual, residual, bytes);
    anderson->length = length;
    anderson->leapt = false;
    anderson->seen++;
}

/* With the changes as the columns of R and V:  value ← value − V (RᵀR + ridge)⁻¹ Rᵀ residual. */
void tvseg_anderson_leap(struct tvseg_anderson *anderson, double *value)
{
    if (anderson->seen < 2)
        return;
    size_t size = anderson->size, depth = anderson->depth;
    size_t count = anderson->seen - 1 < depth ? anderson->seen - 1 : depth;
    double *overlaps = anderson->system + depth * depth, *shares = overlaps + depth;
    for (size_t k = 0; k < count; k++) {
        memcpy(anderson->system + k * count, anderson->gram + k * depth, count * sizeof *shares);
        anderson->system[k * count + k] += RIDGE * anderson->length * anderson->length;
        overlaps[k] = tvseg_dot(size, anderson->residual_changes + k * size, anderson->residual);
    }
    anderson->leapt = tvseg_dense_direction(count, anderson->system, overlaps, shares) > 0;
    for (size_t k = 0; anderson->leapt && k < count; k++)
        tvseg_add_scaled(size, -shares[k], anderson->value_changes + k * size, value);
}
