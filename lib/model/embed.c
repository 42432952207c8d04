#include "model/embed.h"

#include "model/squares.h"
#include "numeric/circle.h"
#include "numeric/vector.h"

/* Fills two columns of `y`, which has `width`, and returns their common scale. */
static double embed_angle(const struct tvseg_design *design, size_t j, size_t width, double *y,
                          struct tvseg_pool *pool)
{
    size_t rows = design->rows;
    double *coordinates[TVSEG_COORDINATES], centre[TVSEG_COORDINATES], variance = 0;
    for (size_t c = 0; c < TVSEG_COORDINATES; c++) {
        coordinates[c] = tvseg_pool_doubles(pool, rows);
        for (size_t t = 0; t < rows; t++)
            coordinates[c][t] =
                tvseg_circle_coordinate(TVSEG_RADIANS, tvseg_design_y(design, t)[j], c);
        struct tvseg_moments moments = tvseg_moments_of(coordinates[c], rows);
        centre[c] = moments.mean;
        variance += moments.squares / moments.count;
    }
    double scale = variance > 0 ? sqrt(variance) : 1;
    for (size_t t = 0; t < rows; t++)
        for (size_t c = 0; c < TVSEG_COORDINATES; c++)
            y[t * width + c] = (coordinates[c][t] - centre[c]) / scale;
    return scale;
}

struct tvseg_design tvseg_design_embed(const struct tvseg_design *design, struct tvseg_pool *pool)
{
    if (!design->circular)
        return *design;
    size_t width = design->responses;
    for (size_t j = 0; j < design->responses; j++)
        width += design->circular[j];
    double *y = tvseg_pool_doubles(pool, design->rows * width);
    double *floors = tvseg_pool_doubles(pool, width), *noises = tvseg_pool_doubles(pool, width);
    for (size_t j = 0, at = 0; j < design->responses; j++) {
        double scale = design->circular[j] ? embed_angle(design, j, width, y + at, pool) : 1;
        for (size_t t = 0; !design->circular[j] && t < design->rows; t++)
            y[t * width + at] = tvseg_design_y(design, t)[j];
        for (size_t end = at + 1 + design->circular[j]; at < end; at++) {
            floors[at] = tvseg_variance_floor(design, j) / (scale * scale);
            noises[at] = design->noise_scale ? design->noise_scale[j] / scale : 0;
        }
    }
    struct tvseg_design embedded = *design;
    embedded.responses = width;
    embedded.y = y;
    embedded.circular = NULL;
    embedded.variance_floor = floors;
    embedded.noise_scale = design->noise_scale ? noises : NULL;
    return embedded;
}
