#include "select/present.h"

#include <string.h>

/* The present rows of a matrix.  NULL stays NULL. */
static const double *gather(const struct tvseg_design *whole, size_t count, const double *matrix,
                            size_t width, struct tvseg_pool *pool)
{
    if (!matrix || width == 0)
        return matrix;
    double *copy = tvseg_pool_doubles(pool, count * width), *next = copy;
    for (size_t row = 0; row < whole->rows; row++)
        if (tvseg_design_has_row(whole, row)) {
            memcpy(next, matrix + row * width, width * sizeof *next);
            next += width;
        }
    return copy;
}

struct tvseg_design tvseg_present_rows(const struct tvseg_design *whole, struct tvseg_pool *pool)
{
    size_t first = 0, end = whole->rows, count = 0;
    while (first < end && !tvseg_design_has_row(whole, first))
        first++;
    while (first < end && !tvseg_design_has_row(whole, end - 1))
        end--;
    for (size_t row = first; row < end; row++)
        count += tvseg_design_has_row(whole, row);
    if (count == end - first)
        return tvseg_design_rows(whole, first, end);
    struct tvseg_design present = *whole;
    present.rows = count;
    present.y = gather(whole, count, whole->y, whole->responses, pool);
    present.x = gather(whole, count, whole->x, whole->x_stride, pool);
    present.weight = gather(whole, count, whole->weight, 1, pool);
    present.exposure = gather(whole, count, whole->exposure, 1, pool);
    return present;
}

void tvseg_present_to_whole(const struct tvseg_design *whole, size_t *rows, size_t count)
{
    size_t i = 0;
    for (size_t row = 0, seen = 0; row < whole->rows; row++) {
        if (!tvseg_design_has_row(whole, row))
            continue;
        while (i < count && rows[i] == seen)
            rows[i++] = row;
        seen++;
    }
    while (i < count)
        rows[i++] = whole->rows;
}
