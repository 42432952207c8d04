#include "select/groups.h"

#include <string.h>

#include "numeric/vector.h"

/* A row with less than this share of its length outside the others' span lies in it. */
static const double DEPENDENT = 1e-8;

/* Gram and Schmidt: adds x to an orthonormal basis of `count` rows, unless it is in their span. */
static bool extend_basis(size_t n, size_t count, const double *x, double *basis)
{
    if (count == n)
        return false;
    double *fresh = memcpy(basis + count * n, x, n * sizeof *x);
    for (size_t i = 0; i < count; i++)
        tvseg_add_scaled(n, -tvseg_dot(n, fresh, basis + i * n), basis + i * n, fresh);
    double length = tvseg_norm(n, fresh);
    if (!(length > DEPENDENT * tvseg_norm(n, x)))
        return false;
    tvseg_scale(n, 1 / length, fresh);
    return true;
}

struct tvseg_groups tvseg_groups_find(const struct tvseg_design *design, struct tvseg_pool *pool)
{
    static const double ONE = 1;
    size_t n = design->regressors, count = 0;
    uint32_t *of_row = tvseg_pool_alloc(pool, design->rows, sizeof *of_row);
    size_t *examples = tvseg_pool_alloc(pool, n, sizeof *examples);
    double *basis = tvseg_pool_doubles(pool, n * n);
    for (size_t row = 0; row < design->rows; row++) {
        const double *x = tvseg_design_x(design, row);
        uint32_t group = 0;
        while (group < count && !tvseg_equal(n, x, tvseg_design_x(design, examples[group])))
            group++;
        if (group == count) {
            if (!extend_basis(n, count, x, basis))
                return (struct tvseg_groups){0};
            examples[count++] = row;
        }
        of_row[row] = group;
    }
    struct tvseg_groups groups = {count, of_row, *design};
    groups.level.regressors = 1;
    groups.level.intercept = true;
    groups.level.x = &ONE;
    groups.level.x_stride = 0;
    return groups;
}
