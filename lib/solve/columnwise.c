/* As in solve/eliminate.c, ½xᵀA_k x + b_kᵀx is the least cost of the segments up to k.  Across a
 * jump with compliance η, whose offset and τu add up to o, they become
 *
 *     Ã = GA,   b̃ = b − Ã(o + ηb),   where G = (I + ηA)⁻¹.
 *
 * Going back, the jump's force is y_k = Ãx_{k+1} + b̃, and x_k = x_{k+1} − o − ηy_k. */
#include "solve/columnwise.h"

#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/simd.h"
#include "base/size.h"
#include "numeric/dense.h"

/* About 0.1 ms of multiplications. */
enum { LEAST_SHARED_WORK = 1 << 20 };

/* The columns of one task of a solve: with fewer, it would wait on memory for the matrices. */
enum { TASK_COLUMNS = 16 };

/* The jumps in a panel of the capacitance, and no fewer than the panels. */
static size_t panel_size(size_t count)
{
    return 1 + (size_t)sqrt((double)count);
}

struct tvseg_columnwise tvseg_columnwise_create(size_t m, size_t p, size_t count,
                                                struct tvseg_pool *pool)
{
    size_t size = count * p * m;
    return (struct tvseg_columnwise){.m = m,
                                     .p = p,
                                     .count = count,
                                     .matrices = tvseg_pool_doubles(pool, count * m * m),
                                     .axis = tvseg_pool_doubles(pool, size),
                                     .slope = tvseg_pool_doubles(pool, size),
                                     .offset = tvseg_pool_doubles(pool, size),
                                     .step = tvseg_pool_doubles(pool, size),
                                     .forces = tvseg_pool_doubles(pool, size),
                                     .gains = tvseg_pool_doubles(pool, count * m * m),
                                     .variances = tvseg_pool_doubles(pool, count * m * m),
                                     .passages =
                                         tvseg_pool_doubles(pool, panel_size(count) * m * m)};
}

bool tvseg_columnwise_is_long(size_t m, size_t p, size_t count)
{
    return count * p * m * m >= LEAST_SHARED_WORK;
}

/* Sets G, and A ← Ã. */
static bool soften(size_t m, double compliance, double *a, double *gain, double *product)
{
    tvseg_identity(m, gain);
    if (compliance == 0)
        return true;
    tvseg_add_scaled(m * m, compliance, a, gain);
    if (isnan(tvseg_invert(m, gain)))
        return false;
    tvseg_multiply(TVSEG_A_B, m, m, m, gain, a, product);
    for (size_t i = 0; i < m; i++)
        for (size_t j = 0; j <= i; j++)
            a[i * m + j] = a[j * m + i] = (product[i * m + j] + product[j * m + i]) / 2;
    return true;
}

/* V_k is the block for x_k in the whole system's inverse: V_k = G(V_{k+1}G + ηI). */
bool tvseg_columnwise_factor(const struct tvseg_columnwise *system)
{
    size_t m = system->m, square = m * m, last = system->count - 1;
    double *a = system->matrices, *variance = system->variances + last * square;
    double *spare = system->passages;
    for (size_t k = 0; k < last; k++, a += square) {
        if (!soften(m, system->compliance[k], a, system->gains + k * square, spare))
            return false;
        tvseg_add_scaled(square, 1, a, a + square);
    }
    memcpy(variance, a, square * sizeof *a);
    if (isnan(tvseg_invert(m, variance)))
        return false;
    for (size_t k = last; k-- > 1; variance -= square) {
        const double *gain = system->gains + k * square;
        tvseg_multiply(TVSEG_A_B, m, m, m, variance, gain, spare);
        for (size_t i = 0; i < m; i++)
            spare[i * m + i] += system->compliance[k];
        tvseg_multiply(TVSEG_A_B, m, m, m, gain, spare, variance - square);
    }
    return true;
}

/* For k ≤ l, S_kl = v_lᵀ G_l … G_{k+1} a_k, with a = Ãu and v_l = u_l − V_{l+1}a_l.  Carrying each
 * a across each later jump would take K² products.  In √K panels, each with the product of its G,
 * it takes K√K.  The a are kept in the place of the forces, and the v in that of the steps. */
struct panels {
    const struct tvseg_columnwise *system;
    size_t size, jumps;
    double *capacitance;
};

/* Multiplies each column of `count` vectors by the transpose of `matrix`. */
static void carry(const struct tvseg_columnwise *system, size_t count, double *vectors,
                  const double *matrix, double *spare)
{
    size_t m = system->m, rows = count * system->p;
    tvseg_multiply(TVSEG_A_B, rows, m, m, vectors, matrix, spare);
    memcpy(vectors, spare, rows * m * sizeof *spare);
}

/* Leaves the panel's a carried to its end, and its v drawn back to its start. */
static void fill_within_panel(void *context, size_t panel, size_t worker)
{
    (void)worker;
    const struct panels *panels = context;
    const struct tvseg_columnwise *system = panels->system;
    size_t m = system->m, p = system->p, size = p * m, square = m * m;
    size_t first = panel * panels->size, end = tvseg_fewer(first + panels->size, panels->jumps);
    double *spare = tvseg_resize(NULL, panels->size * size + square, sizeof *spare);
    double *passage = system->passages + panel * square, *carried = system->forces + first * size;
    tvseg_identity(m, passage);
    for (size_t l = first; l < end; l++) {
        const double *gain = system->gains + l * square;
        double *a = system->forces + l * size, *v = system->step + l * size;
        memcpy(v, system->axis + l * size, size * sizeof *v);
        tvseg_multiply(TVSEG_A_B, p, m, m, v, system->matrices + l * square, a);
        tvseg_multiply_add(TVSEG_A_B, p, m, m, -1, a, system->variances + (l + 1) * square, v);
        if (system->compliance[l] > 0)
            carry(system, l - first, carried, gain, spare);
        tvseg_multiply_add(TVSEG_A_BT, 1, l + 1 - first, size, 1, v, carried,
                           panels->capacitance + l * panels->jumps + first);
        if (panel == 0)
            continue;
        tvseg_multiply(TVSEG_A_B, m, m, m, gain, passage, spare);
        memcpy(passage, spare, square * sizeof *spare);
        carry(system, 1, v, passage, spare);
    }
    tvseg_transpose(m, m, passage, spare);
    memcpy(passage, spare, square * sizeof *spare);
    free(spare);
}

static void fill_below_panel(void *context, size_t panel, size_t worker)
{
    (void)worker;
    const struct panels *panels = context;
    const struct tvseg_columnwise *system = panels->system;
    size_t m = system->m, size = system->p * m, width = panels->size, first = panel * width;
    double *spare = tvseg_resize(NULL, width * tvseg_more(size, width), sizeof *spare);
    double *carried = system->forces + first * size;
    for (size_t later = panel + 1; later * width < panels->jumps; later++) {
        size_t top = later * width;
        size_t rows = tvseg_fewer(width, panels->jumps - top);
        tvseg_multiply(TVSEG_A_BT, rows, width, size, system->step + top * size, carried, spare);
        for (size_t i = 0; i < rows; i++)
            tvseg_add_scaled(width, 1, spare + i * width,
                             panels->capacitance + (top + i) * panels->jumps + first);
        if (top + width < panels->jumps)
            carry(system, width, carried, system->passages + later * m * m, spare);
    }
    free(spare);
}

void tvseg_columnwise_add_capacitance(const struct tvseg_columnwise *system, double *capacitance)
{
    struct panels panels = {system, panel_size(system->count), system->count - 1, capacitance};
    size_t count = tvseg_parts(panels.jumps, panels.size);
    bool is_long = tvseg_columnwise_is_long(system->m, system->p, panels.jumps * panels.size);
    tvseg_parallel_if(is_long, count, fill_within_panel, &panels);
    tvseg_parallel_if(is_long, count, fill_below_panel, &panels);
}

struct sweep {
    const struct tvseg_columnwise *system;
    bool has_offset;
    const double *axis_shift;
    size_t width; /* in columns */
};

/* The sweep out leaves each b̃ in the place of the force, and −o in that of the step. */
TVSEG_KERNEL static void sweep_columns(const struct sweep *sweep, size_t first, size_t columns,
                                       double *restrict pushed)
{
    const struct tvseg_columnwise *system = sweep->system;
    size_t m = system->m, stride = system->p * m, size = columns * m, last = system->count - 1;
    size_t at = first * m;
    memcpy(system->forces + at, system->slope + at, size * sizeof *pushed);
    for (size_t k = 0; k < last; k++, at += stride) {
        double *restrict b = system->forces + at, *restrict x = system->step + at;
        double compliance = system->compliance[k];
        memset(x, 0, size * sizeof *x);
        if (sweep->has_offset)
            tvseg_add_scaled(size, -1, system->offset + at, x);
        if (sweep->axis_shift)
            tvseg_add_scaled(size, -sweep->axis_shift[k], system->axis + at, x);
        for (size_t i = 0; i < size; i++)
            pushed[i] = x[i] - compliance * b[i];
        tvseg_multiply_add(TVSEG_A_B, columns, m, m, 1, pushed, system->matrices + k * m * m, b);
        for (size_t i = 0; i < size; i++)
            b[stride + i] = b[i] + system->slope[at + stride + i];
    }
    tvseg_multiply(TVSEG_A_B, columns, m, m, system->forces + at, system->variances + last * m * m,
                   system->step + at);
    tvseg_scale(size, -1, system->step + at);
    for (size_t k = last; k-- > 0;) {
        at -= stride;
        double *restrict y = system->forces + at, *restrict x = system->step + at;
        double compliance = system->compliance[k];
        tvseg_multiply_add(TVSEG_A_B, columns, m, m, 1, x + stride, system->matrices + k * m * m,
                           y);
        for (size_t i = 0; i < size; i++)
            x[i] += x[stride + i] - compliance * y[i];
    }
}

static void sweep_task(void *context, size_t task, size_t worker)
{
    (void)worker;
    const struct sweep *sweep = context;
    size_t first = task * sweep->width,
           columns = tvseg_fewer(sweep->width, sweep->system->p - first);
    double *pushed = tvseg_resize(NULL, columns * sweep->system->m, sizeof *pushed);
    sweep_columns(sweep, first, columns, pushed);
    free(pushed);
}

void tvseg_columnwise_solve(const struct tvseg_columnwise *system, bool has_offset,
                            const double *axis_shift)
{
    size_t p = system->p;
    struct sweep sweep = {system, has_offset, axis_shift,
                          tvseg_parts(p, tvseg_parts(p, TASK_COLUMNS))};
    tvseg_parallel_if(tvseg_columnwise_is_long(system->m, p, system->count),
                      tvseg_parts(p, sweep.width), sweep_task, &sweep);
}
