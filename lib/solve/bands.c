/* X is U above V, and M is stiff but along V = −BU.  So a skew part A can't just be dropped from U:
 * V would keep the move −BA that went with it.  The way back to symmetry is along that valley,
 *
 *     E(U, V) = (U − A, V + BA),
 *
 * with one B for all segments so that the jumps are kept.  The preconditioner is E(…)⁻¹Eᵀ.  On
 * motion capture it takes a quarter of the products that it would with B = 0. */
#include "solve/bands.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/size.h"
#include "model/squares.h"
#include "numeric/dense.h"
#include "numeric/kronecker.h"
#include "numeric/packed.h"

/* The eigenvalues of a band lie within this factor.  From 5 to 20, more bands cost about what they
 * save in products. */
static const double BAND_RATIO = 10;

/* Added to M's diagonal, as a share of it, so that collinear regressors leave the inverses some
 * digits. */
static const double LEAST_SHARE = 1e-10;

/* On real data; each band has three matrices for each segment. */
enum { USUAL_BANDS = 2 };

/* The matrices of p × m that each thread has for scratch. */
enum { SCRATCH = 2 };

size_t tvseg_bands_footprint(const struct tvseg_design *design)
{
    size_t p = design->responses, m = p + design->regressors;
    return (1 + 3 * USUAL_BANDS) * m * m + 6 * p * m;
}

static struct tvseg_kronecker form_of(const struct tvseg_bands *bands, size_t k)
{
    size_t m = bands->m, p = bands->p;
    return (struct tvseg_kronecker){m, p, bands->moments + k * m * m,
                                    bands->covariances + k * p * p};
}

static double *scratch_of(const struct tvseg_bands *bands, size_t worker)
{
    return bands->scratch + worker * SCRATCH * bands->p * bands->m;
}

static void reserve(struct tvseg_bands *bands, const struct tvseg_chain *chain)
{
    const struct tvseg_design *design = chain->problem->design;
    size_t p = design->responses, m = p + design->regressors;
    size_t capacity = chain->count + chain->count / 4;
    if (chain->count <= bands->capacity)
        return;
    tvseg_bands_free(bands);
    struct tvseg_pool pool = {0};
    *bands = (struct tvseg_bands){.chain = chain, .m = m, .p = p, .capacity = capacity};
    bands->moments = tvseg_pool_doubles(&pool, capacity * m * m);
    bands->covariances = tvseg_pool_doubles(&pool, capacity * p * p);
    bands->vectors = tvseg_pool_doubles(&pool, p * p);
    bands->shear = tvseg_pool_doubles(&pool, (m - p) * p);
    bands->scales = tvseg_pool_doubles(&pool, capacity * TVSEG_MOST_BANDS);
    bands->capacitance = tvseg_pool_doubles(&pool, capacity * capacity);
    bands->axis_shift = tvseg_pool_doubles(&pool, capacity);
    bands->scratch = tvseg_pool_doubles(&pool, tvseg_threads() * SCRATCH * p * m);
    bands->pool = pool;
}

/* What a pass over the segments reads and writes. */
struct pass {
    struct tvseg_bands *bands;
    const double *in, *more_in;
    double *out, *more_out;
};

static void for_each_segment(void (*task)(void *context, size_t k, size_t worker), struct pass pass)
{
    size_t count = pass.bands->chain->count;
    tvseg_parallel_if(tvseg_columnwise_is_long(pass.bands->m, pass.bands->p, count), count, task,
                      &pass);
}

static void take_factors(void *context, const struct tvseg_block *block, size_t k)
{
    const struct pass *pass = context;
    const struct tvseg_bands *bands = pass->bands;
    const struct tvseg_chain *chain = bands->chain;
    size_t m = bands->m, p = bands->p;
    chain->problem->family->hessian_factors(block, tvseg_chain_theta(chain, k),
                                            bands->moments + k * m * m,
                                            bands->covariances + k * p * p);
    struct tvseg_kronecker form = form_of(bands, k);
    tvseg_kronecker_diagonal(&form, pass->out + k * chain->dimension);
}

/* Each segment counts by its rows, whatever the size of its Σ. */
static void find_eigenvectors(const struct tvseg_bands *bands, double *values)
{
    size_t p = bands->p;
    memset(bands->vectors, 0, p * p * sizeof(double));
    for (size_t k = 0; k < bands->chain->count; k++) {
        const double *sigma = bands->covariances + k * p * p;
        double rows = (double)(bands->chain->bounds[k + 1] - bands->chain->bounds[k]);
        tvseg_add_scaled(p * p, rows / tvseg_norm(p * p, sigma), sigma, bands->vectors);
    }
    if (!tvseg_symmetric_eigen(p, bands->vectors, values) || !(values[0] > 0))
        for (size_t j = 0; j < p; j++)
            values[j] = 1;
}

/* As few bands as will do, of equal widths in the logarithm, less those that are empty. */
static void cut_bands(struct tvseg_bands *bands, const double *values)
{
    size_t p = bands->p, firsts[TVSEG_MOST_BANDS + 1] = {0}, count = 1;
    double range = log(values[p - 1] / values[0]);
    double wanted = fmin(1 + floor(range / log(BAND_RATIO)), TVSEG_MOST_BANDS), band = 0;
    for (size_t j = 1; j < p; j++) {
        double own = fmin(floor(wanted * log(values[j] / values[0]) / range), wanted - 1);
        if (own > band)
            firsts[count++] = j;
        band = own;
    }
    firsts[count] = p;
    if (memcmp(firsts, bands->firsts, sizeof firsts) == 0)
        return;
    memcpy(bands->firsts, firsts, sizeof firsts);
    bands->count = count;
    tvseg_pool_free(&bands->system_pool);
    for (size_t b = 0; b < count; b++)
        bands->systems[b] = tvseg_columnwise_create(bands->m, firsts[b + 1] - firsts[b],
                                                    bands->capacity, &bands->system_pool);
}

/* The geometric mean of Σ's diagonal in the band. */
static void find_scales(void *context, size_t k, size_t worker)
{
    const struct tvseg_bands *bands = ((struct pass *)context)->bands;
    size_t p = bands->p;
    double *images = scratch_of(bands, worker);
    tvseg_multiply(TVSEG_A_B, p, p, p, bands->vectors, bands->covariances + k * p * p, images);
    for (size_t b = 0; b < bands->count; b++) {
        double sum = 0;
        for (size_t j = bands->firsts[b]; j < bands->firsts[b + 1]; j++)
            sum += log(tvseg_dot(p, images + j * p, bands->vectors + j * p));
        bands->scales[k * TVSEG_MOST_BANDS + b] = exp(sum / (double)bands->systems[b].p);
    }
}

/* B is the regression of the pooled M's first p columns on its others. */
static void find_shear(const struct tvseg_bands *bands)
{
    size_t m = bands->m, p = bands->p, n = m - p;
    double *xx = tvseg_alloc(n * (2 * n + p), sizeof *xx), *xy = xx + n * n;
    for (size_t k = 0; k < bands->chain->count; k++)
        for (size_t i = 0; i < n; i++) {
            const double *row = bands->moments + (k * m + p + i) * m;
            tvseg_add_scaled(p, 1, row, xy + i * p);
            tvseg_add_scaled(n, 1, row + p, xx + i * n);
        }
    tvseg_regress(n, p, xx, xy, bands->shear, xy + n * p);
    free(xx);
}

void tvseg_bands_update(struct tvseg_bands *bands, const struct tvseg_chain *chain,
                        double *diagonal)
{
    reserve(bands, chain);
    tvseg_chain_for_each(chain, false, take_factors, &(struct pass){bands, .out = diagonal});
    find_shear(bands);
    find_eigenvectors(bands, bands->scratch);
    cut_bands(bands, bands->scratch);
    for_each_segment(find_scales, (struct pass){.bands = bands});
}

static void multiply_segment(void *context, size_t k, size_t worker)
{
    const struct pass *pass = context;
    size_t d = pass->bands->chain->dimension;
    struct tvseg_kronecker form = form_of(pass->bands, k);
    tvseg_kronecker_multiply(&form, pass->in + k * d, pass->out + k * d,
                             scratch_of(pass->bands, worker));
    for (size_t i = k * d; i < (k + 1) * d; i++)
        pass->out[i] += pass->bands->ridge[i] * pass->in[i];
}

static void apply(void *context, const double *directions, double *products)
{
    for_each_segment(multiply_segment, (struct pass){context, directions, .out = products});
}

enum role { AXIS, SLOPE, OFFSET, STEP, FORCES };

static double *part_of(const struct tvseg_columnwise *system, enum role role, size_t k)
{
    double *const arrays[] = {system->axis, system->slope, system->offset, system->step,
                              system->forces};
    return arrays[role] + k * system->p * system->m;
}

/* X ← EᵀX for a slope, which adds the skew part of BᵀV to U. */
static void shear_slope(const struct tvseg_bands *bands, const double *vector, double *columns,
                        double *square)
{
    size_t m = bands->m, p = bands->p;
    tvseg_multiply(TVSEG_AT_B, p, p, m - p, bands->shear, vector + tvseg_packed_size(p), square);
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < p; i++)
            columns[j * m + i] += (square[i * p + j] - square[j * p + i]) / 2;
}

/* vector ← EX: with A the skew part of U, that is U − A above V + BA. */
static void restore_symmetry(const struct tvseg_bands *bands, const double *columns, double *vector,
                             double *skew)
{
    size_t m = bands->m, p = bands->p;
    tvseg_kronecker_pack(m, p, columns, vector);
    for (size_t i = 0; i < p; i++)
        for (size_t j = 0; j < p; j++)
            skew[i * p + j] = (columns[j * m + i] - columns[i * m + j]) / 2;
    tvseg_multiply_add(TVSEG_A_B, m - p, p, p, 1, bands->shear, skew,
                       vector + tvseg_packed_size(p));
}

/* Shares segment k's vector out among the bands.  A single band needs no rotation. */
static void scatter(const struct tvseg_bands *bands, const double *vectors, size_t k,
                    enum role role, double *scratch)
{
    size_t m = bands->m, p = bands->p;
    const double *vector = vectors + k * bands->chain->dimension;
    double *columns = bands->count > 1 ? scratch : part_of(bands->systems, role, k);
    tvseg_kronecker_unpack(m, p, vector, columns);
    if (role == SLOPE)
        shear_slope(bands, vector, columns, scratch + p * m);
    for (size_t b = 0; b < bands->count && bands->count > 1; b++)
        tvseg_multiply(TVSEG_A_B, bands->systems[b].p, m, p, bands->vectors + bands->firsts[b] * p,
                       columns, part_of(bands->systems + b, role, k));
}

static void gather(const struct tvseg_bands *bands, enum role role, size_t k, double *vectors,
                   double *columns)
{
    size_t m = bands->m, p = bands->p;
    double *rotated = columns + p * m;
    for (size_t b = 0; b < bands->count && bands->count > 1; b++)
        memcpy(rotated + bands->firsts[b] * m, part_of(bands->systems + b, role, k),
               bands->systems[b].p * m * sizeof *rotated);
    if (bands->count > 1)
        tvseg_multiply(TVSEG_AT_B, p, m, p, bands->vectors, rotated, columns);
    restore_symmetry(bands, bands->count > 1 ? columns : part_of(bands->systems, role, k),
                     vectors + k * bands->chain->dimension, rotated);
}

/* A row of X takes the ridge of its first entry in the vector. */
static void load_segment(void *context, size_t k, size_t worker)
{
    const struct pass *pass = context;
    const struct tvseg_bands *bands = pass->bands;
    size_t m = bands->m, p = bands->p;
    const double *moments = bands->moments + k * m * m;
    for (size_t b = 0; b < bands->count; b++) {
        double *matrix = bands->systems[b].matrices + k * m * m;
        double scale = bands->scales[k * TVSEG_MOST_BANDS + b];
        const double *ridge = bands->ridge + k * bands->chain->dimension;
        for (size_t i = 0; i < m * m; i++)
            matrix[i] = scale * moments[i];
        for (size_t i = 0; i < m; ridge += i < p ? p - i : p, i++)
            matrix[i * m + i] += *ridge + LEAST_SHARE * matrix[i * m + i];
    }
    if (k + 1 < bands->chain->count)
        scatter(bands, pass->in, k, AXIS, scratch_of(bands, worker));
}

static bool factor(void *context, const double *axis, const double *compliance)
{
    struct tvseg_bands *bands = context;
    size_t count = bands->chain->count, jumps = count - 1, d = bands->chain->dimension;
    bands->axis = axis;
    for_each_segment(load_segment, (struct pass){bands, .in = axis});
    memset(bands->capacitance, 0, jumps * jumps * sizeof(double));
    for (size_t b = 0; b < bands->count; b++) {
        struct tvseg_columnwise *system = bands->systems + b;
        system->count = count;
        system->compliance = compliance;
        if (!tvseg_columnwise_factor(system))
            return false;
        tvseg_columnwise_add_capacitance(system, bands->capacitance);
    }
    for (size_t k = 0; k < jumps; k++)
        if (tvseg_norm(d, axis + k * d) == 0)
            bands->capacitance[k * jumps + k] = 1; /* closed: τ multiplies nothing */
    return tvseg_cholesky(jumps, bands->capacitance);
}

static void scatter_segment(void *context, size_t k, size_t worker)
{
    const struct pass *pass = context;
    const struct tvseg_bands *bands = pass->bands;
    scatter(bands, pass->in, k, SLOPE, scratch_of(bands, worker));
    if (pass->more_in && k + 1 < bands->chain->count)
        scatter(bands, pass->more_in, k, OFFSET, scratch_of(bands, worker));
}

static void gather_segment(void *context, size_t k, size_t worker)
{
    const struct pass *pass = context;
    const struct tvseg_bands *bands = pass->bands;
    gather(bands, STEP, k, pass->out, scratch_of(bands, worker));
    if (k + 1 == bands->chain->count)
        return;
    size_t d = bands->chain->dimension;
    double *force = pass->more_out + k * d;
    gather(bands, FORCES, k, pass->more_out, scratch_of(bands, worker));
    tvseg_add_scaled(d, -tvseg_dot(d, force, bands->axis + k * d), bands->axis + k * d, force);
}

static void find_force_along_axis(void *context, size_t k, size_t worker)
{
    (void)worker;
    const struct tvseg_bands *bands = ((struct pass *)context)->bands;
    double force = 0;
    for (size_t b = 0; b < bands->count; b++) {
        const struct tvseg_columnwise *system = bands->systems + b;
        force +=
            tvseg_dot(system->p * system->m, part_of(system, AXIS, k), part_of(system, FORCES, k));
    }
    bands->axis_shift[k] = force;
}

/* The first solve holds the axes, and the second moves along them to leave no force there. */
static void solve(void *context, const double *slope, const double *offset, double *step,
                  double *forces)
{
    struct tvseg_bands *bands = context;
    struct pass pass = {bands, slope, offset, step, forces};
    for_each_segment(scatter_segment, pass);
    for (size_t b = 0; b < bands->count; b++)
        tvseg_columnwise_solve(bands->systems + b, offset != NULL, NULL);
    for_each_segment(find_force_along_axis, pass);
    tvseg_cholesky_solve(bands->chain->count - 1, bands->capacitance, 1, bands->axis_shift);
    for (size_t b = 0; b < bands->count; b++)
        tvseg_columnwise_solve(bands->systems + b, offset != NULL, bands->axis_shift);
    for_each_segment(gather_segment, pass);
}

struct tvseg_hessian_operator tvseg_bands_operator(struct tvseg_bands *bands, const double *ridge)
{
    bands->ridge = ridge;
    return (struct tvseg_hessian_operator){apply, factor, solve, .context = bands};
}

void tvseg_bands_free(struct tvseg_bands *bands)
{
    tvseg_pool_free(&bands->pool);
    tvseg_pool_free(&bands->system_pool);
    *bands = (struct tvseg_bands){0};
}
