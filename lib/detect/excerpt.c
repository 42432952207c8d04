#include "detect/excerpt.h"

#include <stdlib.h>

#include "base/memory.h"

enum { PIECES = 8, PIECE_ROWS = TVSEG_EXCERPT_ROWS / PIECES };

void tvseg_excerpt_create(struct tvseg_readings *excerpt, const struct tvseg_readings *readings)
{
    size_t p = readings->count, spacing = (readings->rows - PIECE_ROWS) / (PIECES - 1);
    struct tvseg_pool pool = {0};
    double *y = tvseg_pool_doubles(&pool, TVSEG_EXCERPT_ROWS * p);
    double *floors = tvseg_pool_doubles(&pool, p);
    double *weight = readings->weight ? tvseg_pool_doubles(&pool, TVSEG_EXCERPT_ROWS) : NULL;
    for (size_t row = 0; row < TVSEG_EXCERPT_ROWS; row++) {
        size_t source = row / PIECE_ROWS * spacing + row % PIECE_ROWS;
        for (size_t i = 0; i < p; i++)
            y[row * p + i] = readings->columns[i].y[source];
        if (weight)
            weight[row] = readings->weight[source];
    }
    for (size_t i = 0; i < p; i++)
        floors[i] = readings->columns[i].floor;
    struct tvseg_design design = {.rows = TVSEG_EXCERPT_ROWS,
                                  .responses = p,
                                  .y = y,
                                  .weight = weight,
                                  .variance_floor = floors};
    tvseg_readings_create(excerpt, &design);
    tvseg_pool_free(&pool);
}
