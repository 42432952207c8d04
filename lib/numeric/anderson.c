#include "numeric/anderson.h"

#include <string.h>

#include "base/parallel.h"
#include "base/size.h"
#include "numeric/descent.h"
#include "numeric/vector.h"

/* A leap may lengthen the residual by this factor: good ones often do, for a step or two. */
static const double TOLERATED_GROWTH = 2;
/* The ridge, as a share of the squared residual.  It bounds a leap when the residuals have all but
 * stopped changing. */
static const double RIDGE = 1e-8;

/* The values of one task.  Its share of each vector is read from memory once. */
enum { CHUNK = 1 << 13 };

/* One pass over the vectors. */
struct pass {
    const struct tvseg_anderson *anderson;
    double *value;
    const double *residual, *shares;
};

struct tvseg_anderson tvseg_anderson_create(struct tvseg_pool *pool, size_t size, size_t depth)
{
    return (struct tvseg_anderson){
        .size = size,
        .depth = depth,
        .value = tvseg_pool_doubles(pool, size),
        .residual = tvseg_pool_doubles(pool, size),
        .value_changes = tvseg_pool_doubles(pool, depth * size),
        .residual_changes = tvseg_pool_doubles(pool, depth * size),
        .dots = tvseg_pool_doubles(pool, 2 * depth * tvseg_parts(size, CHUNK)),
        .overlaps = tvseg_pool_doubles(pool, depth),
        .gram = tvseg_pool_doubles(pool, depth * depth),
        .system = tvseg_pool_doubles(pool, depth * (depth + 1))};
}

void tvseg_anderson_forget(struct tvseg_anderson *anderson)
{
    anderson->seen = 0;
    anderson->leapt = false;
}

static size_t changes_held(const struct tvseg_anderson *anderson)
{
    return tvseg_fewer(anderson->seen - 1, anderson->depth);
}

static void record_chunk(void *context, size_t chunk, size_t worker)
{
    (void)worker;
    const struct pass *pass = context;
    const struct tvseg_anderson *anderson = pass->anderson;
    size_t size = anderson->size, start = chunk * CHUNK, length = tvseg_fewer(CHUNK, size - start);
    size_t count = changes_held(anderson),
           newest = count ? (anderson->seen - 2) % anderson->depth * size : 0;
    for (size_t i = start; i < start + length && count > 0; i++) {
        anderson->value_changes[newest + i] = pass->value[i] - anderson->value[i];
        anderson->residual_changes[newest + i] = pass->residual[i] - anderson->residual[i];
    }
    memcpy(anderson->value + start, pass->value + start, length * sizeof(double));
    memcpy(anderson->residual + start, pass->residual + start, length * sizeof(double));
    double *dots = anderson->dots + 2 * anderson->depth * chunk;
    for (size_t k = 0; k < count; k++) {
        const double *change = anderson->residual_changes + k * size + start;
        dots[2 * k] = tvseg_dot(length, change, anderson->residual_changes + newest + start);
        dots[2 * k + 1] = tvseg_dot(length, change, pass->residual + start);
    }
}

static void add_up_dots(const struct tvseg_anderson *anderson)
{
    size_t depth = anderson->depth;
    for (size_t k = 0; k < changes_held(anderson); k++) {
        size_t newest = (anderson->seen - 2) % depth;
        double gram = 0, overlap = 0;
        for (size_t chunk = 0; chunk < tvseg_parts(anderson->size, CHUNK); chunk++) {
            gram += anderson->dots[2 * (depth * chunk + k)];
            overlap += anderson->dots[2 * (depth * chunk + k) + 1];
        }
        anderson->gram[newest * depth + k] = anderson->gram[k * depth + newest] = gram;
        anderson->overlaps[k] = overlap;
    }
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
    anderson->length = length;
    anderson->leapt = false;
    anderson->seen++;
    tvseg_parallel_for(tvseg_parts(anderson->size, CHUNK), record_chunk,
                       &(struct pass){anderson, value, .residual = residual});
    add_up_dots(anderson);
}

static void combine_chunk(void *context, size_t chunk, size_t worker)
{
    (void)worker;
    const struct pass *pass = context;
    const struct tvseg_anderson *anderson = pass->anderson;
    size_t size = anderson->size, start = chunk * CHUNK, length = tvseg_fewer(CHUNK, size - start);
    for (size_t k = 0; k < changes_held(anderson); k++)
        tvseg_add_scaled(length, -pass->shares[k], anderson->value_changes + k * size + start,
                         pass->value + start);
}

/* With the changes as the columns of R and V:  value ← value − V (RᵀR + ridge)⁻¹ Rᵀ residual. */
void tvseg_anderson_leap(struct tvseg_anderson *anderson, double *value)
{
    if (anderson->seen < 2)
        return;
    size_t depth = anderson->depth, count = changes_held(anderson);
    double *shares = anderson->system + depth * depth;
    for (size_t k = 0; k < count; k++) {
        memcpy(anderson->system + k * count, anderson->gram + k * depth, count * sizeof *shares);
        anderson->system[k * count + k] += RIDGE * anderson->length * anderson->length;
    }
    anderson->leapt =
        tvseg_dense_direction(count, anderson->system, anderson->overlaps, shares) > 0;
    if (anderson->leapt)
        tvseg_parallel_for(tvseg_parts(anderson->size, CHUNK), combine_chunk,
                           &(struct pass){anderson, value, .shares = shares});
}
