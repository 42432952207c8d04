#include "fit/collinear.h"

#include <math.h>
#include <string.h>

#include "numeric/dense.h"

/* The share of a column's sum of squares below which what is left of it is rounding: data with 7
 * digits leaves about 10⁻¹³, and Newton's method can't factor a covariance much nearer singular. */
static const double NOTHING_LEFT = 1e-11;

enum { BATCH = 256 };

/* G = Σ zzᵀ over the complete rows, for z = (x, y); returns their number. */
static size_t gram_matrix(const struct tvseg_design *design, double *gram, struct tvseg_pool *pool)
{
    size_t n = design->regressors, p = design->responses, size = n + p, held = 0, complete = 0;
    double *batch = tvseg_pool_doubles(pool, BATCH * size);
    for (size_t row = 0; row < design->rows; row++) {
        double *z = batch + held * size;
        memcpy(z, tvseg_design_x(design, row), n * sizeof *z);
        memcpy(z + n, tvseg_design_y(design, row), p * sizeof *z);
        held += isnan(tvseg_dot(p, z + n, z + n)) ? 0 : 1;
        if (held == BATCH || row + 1 == design->rows) {
            tvseg_multiply_add(TVSEG_AT_B, size, size, held, 1, batch, batch, gram);
            complete += held;
            held = 0;
        }
    }
    return complete;
}

/* Gauss–Jordan on one pivot.  Afterwards, for a column j that is not swept, G[k][j] is its
 * coefficient on each swept k, and G[j][j] its residual sum of squares. */
static void sweep(size_t size, double *gram, size_t pivot)
{
    double *pivot_row = gram + pivot * size;
    tvseg_scale(size, 1 / pivot_row[pivot], pivot_row);
    for (size_t i = 0; i < size; i++) {
        if (i != pivot)
            tvseg_add_scaled(size, -gram[i * size + pivot], pivot_row, gram + i * size);
    }
}

/* Column j's regression on the swept columns, in the data's units. */
static struct tvseg_dependent dependent_of(struct tvseg_sample *sample, const double *gram,
                                           const bool *swept, size_t j)
{
    size_t n = sample->design.regressors, size = n + sample->design.responses;
    size_t first = sample->design.intercept;
    const struct tvseg_variable *response = &sample->outputs[j - n];
    struct tvseg_dependent dependent = {
        .output = response->index,
        .constant = response->centre + (first ? response->scale * gram[j] : 0),
        .on_regressors = tvseg_pool_doubles(&sample->pool, sample->terms->regressor_count),
        .on_outputs = tvseg_pool_doubles(&sample->pool, sample->terms->output_count),
    };
    for (size_t k = first; k < j; k++) {
        if (!swept[k])
            continue;
        const struct tvseg_variable *other =
            k < n ? &sample->regressors[k - first] : &sample->outputs[k - n];
        double coefficient = gram[k * size + j] * response->scale / other->scale;
        (k < n ? dependent.on_regressors : dependent.on_outputs)[other->index] = coefficient;
        dependent.constant -= coefficient * other->centre;
    }
    return dependent;
}

bool tvseg_collinear_set_aside(struct tvseg_sample *sample, size_t present)
{
    size_t n = sample->design.regressors, p = sample->design.responses, size = n + p;
    bool full = sample->family->spread == TVSEG_SPREAD_FULL;
    if (sample->regressor_count == 0 && (!full || p < 2))
        return false;
    struct tvseg_pool pool = {0};
    double *gram = tvseg_pool_doubles(&pool, size * size), *total = tvseg_pool_doubles(&pool, size);
    bool *swept = tvseg_pool_alloc(&pool, size, sizeof *swept);
    struct tvseg_variable *kept = tvseg_pool_alloc(&sample->pool, p, sizeof *kept);
    size_t kept_count = 0;

    /* With too few complete rows, every column looks collinear in them.  They are then trusted only
     * if there are no other rows. */
    size_t complete = gram_matrix(&sample->design, gram, &pool);
    bool conclusive = complete > n || complete == present;
    for (size_t j = 0; j < size; j++)
        total[j] = gram[j * size + j];
    for (size_t j = 0; j < size; j++) {
        bool independent = gram[j * size + j] > NOTHING_LEFT * total[j];
        swept[j] = independent && (j < n || full);
        if (swept[j])
            sweep(size, gram, j);
        if (j >= n && (independent || !conclusive))
            kept[kept_count++] = sample->outputs[j - n];
        else if (j >= n)
            sample->dependents[sample->dependent_count++] = dependent_of(sample, gram, swept, j);
    }
    tvseg_pool_free(&pool);
    sample->outputs = kept;
    sample->output_count = kept_count;
    return kept_count < p;
}
