/* A k-d tree grown greedily: the cell with the largest sum of squares along one axis is cut at its
 * mean on that axis.  A far point thus gets a cell of its own, however light it is. */
#include "state/cells.h"

#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/order.h"

struct cell {
    size_t first, count;  /* its place in `order` */
    size_t axis;          /* the widest */
    double mean, squares; /* along that axis */
};

struct cutter {
    const struct tvseg_points *points;
    size_t *order;          /* the points, cell by cell */
    double *mean, *squares; /* scratch, for each axis */
};

static struct cell measure(const struct cutter *cutter, size_t first, size_t count)
{
    const struct tvseg_points *points = cutter->points;
    double *restrict mean = cutter->mean, *restrict squares = cutter->squares;
    for (size_t axis = 0; axis < points->dimensions; axis++)
        mean[axis] = squares[axis] = 0;

    double total = 0;
    for (size_t i = first; i < first + count; i++) {
        const double *point = tvseg_point(points, cutter->order[i]);
        double weight = points->weight[cutter->order[i]];
        total += weight;
        double share = weight / total;
        for (size_t axis = 0; axis < points->dimensions; axis++) {
            double offset = point[axis] - mean[axis];
            mean[axis] += share * offset;
            squares[axis] += weight * (1 - share) * offset * offset;
        }
    }

    struct cell cell = {.first = first, .count = count};
    for (size_t axis = 0; axis < points->dimensions; axis++) {
        if (squares[axis] > cell.squares)
            cell = (struct cell){first, count, axis, mean[axis], squares[axis]};
    }
    return cell;
}

/* Moves the points below the mean to the front, and counts them. */
static size_t partition(const struct cutter *cutter, const struct cell *cell)
{
    size_t *order = cutter->order + cell->first;
    size_t below = 0;
    for (size_t i = 0; i < cell->count; i++) {
        size_t point = order[i];
        if (tvseg_point(cutter->points, point)[cell->axis] < cell->mean) {
            order[i] = order[below];
            order[below++] = point;
        }
    }
    return below;
}

static struct cell *widest(struct cell *cells, size_t count)
{
    struct cell *found = cells;
    for (size_t i = 1; i < count; i++) {
        if (cells[i].squares > found->squares)
            found = &cells[i];
    }
    return found;
}

static size_t cut(const struct tvseg_points *points, size_t most, size_t *cell_of_point)
{
    struct tvseg_pool pool = {0};
    struct cutter cutter = {
        .points = points,
        .order = tvseg_pool_alloc(&pool, points->count, sizeof(size_t)),
        .mean = tvseg_pool_doubles(&pool, points->dimensions),
        .squares = tvseg_pool_doubles(&pool, points->dimensions),
    };
    for (size_t i = 0; i < points->count; i++)
        cutter.order[i] = i;

    struct cell *cells = tvseg_pool_alloc(&pool, most, sizeof *cells);
    size_t count = 0;
    cells[count++] = measure(&cutter, 0, points->count);
    for (struct cell *cell = cells; count < most && cell->squares > 0;
         cell = widest(cells, count)) {
        size_t below = partition(&cutter, cell);
        if (below == 0 || below == cell->count) {
            cell->squares = 0; /* its points differ by rounding alone */
            continue;
        }
        cells[count++] = measure(&cutter, cell->first + below, cell->count - below);
        *cell = measure(&cutter, cell->first, below);
    }

    for (size_t cell = 0; cell < count; cell++) {
        for (size_t i = 0; i < cells[cell].count; i++)
            cell_of_point[cutter.order[cells[cell].first + i]] = cell;
    }
    tvseg_pool_free(&pool);
    return count;
}

struct tvseg_cells tvseg_cells_cut(const struct tvseg_points *points, size_t most)
{
    struct tvseg_cells cells = {
        .of_point = tvseg_alloc(points->count, sizeof *cells.of_point),
        .hidden = tvseg_alloc(points->dimensions, sizeof *cells.hidden),
    };
    size_t count = cut(points, tvseg_fewer(most, points->count), cells.of_point);
    cells.centres = tvseg_points_centres(points, cells.of_point, count);
    tvseg_points_scatter(points, cells.of_point, count, cells.hidden);
    return cells;
}

void tvseg_cells_free(struct tvseg_cells *cells)
{
    tvseg_points_free(&cells->centres);
    free(cells->of_point);
    free(cells->hidden);
}
