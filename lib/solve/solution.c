#include "solve/solution.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "model/block.h"
#include "numeric/vector.h"

void tvseg_solution_free(struct tvseg_solution *solution)
{
    free(solution->partition.ends);
    free(solution->theta);
    free(solution->jumps);
    *solution = (struct tvseg_solution){0};
}

void tvseg_solution_reserve(struct tvseg_solution *solution, size_t dimension, bool per_row)
{
    size_t count = solution->partition.count, rows = solution->partition.ends[count - 1];
    solution->per_row = per_row;
    solution->theta =
        tvseg_resize(solution->theta, per_row ? rows : count, dimension * sizeof(double));
    free(solution->jumps);
    solution->jumps = per_row ? tvseg_alloc(rows, dimension * sizeof(double)) : NULL;
}

void tvseg_solution_start(const struct tvseg_problem *problem, struct tvseg_solution *solution)
{
    const struct tvseg_family *family = problem->family;
    tvseg_solution_free(solution);
    solution->partition = (struct tvseg_partition){tvseg_alloc(1, sizeof(size_t)), 1};
    solution->partition.ends[0] = problem->design->rows;
    solution->theta = tvseg_alloc(family->dimension(problem->design), sizeof(double));
    struct tvseg_block block = tvseg_block_create(family, problem->design);
    tvseg_block_cover(family, &block, 0, problem->design->rows);
    family->estimate(&block, solution->theta);
    tvseg_block_free(&block);
}

void tvseg_solution_expand(const struct tvseg_solution *solution, size_t dimension, size_t stride,
                           double *theta)
{
    for (size_t k = 0, row = 0; k < solution->partition.count; k++)
        for (; row < solution->partition.ends[k]; row++)
            memcpy(theta + row * stride,
                   solution->theta + (solution->per_row ? row : k) * dimension,
                   dimension * sizeof *theta);
}

double tvseg_jump_length(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                         size_t segment)
{
    size_t d = problem->family->dimension(problem->design), end = solution->partition.ends[segment];
    if (solution->per_row)
        return tvseg_norm(d, solution->jumps + (end - problem->order - 1) * d);
    return tvseg_distance(d, solution->theta + segment * d, solution->theta + (segment + 1) * d);
}

double tvseg_solution_penalty(const struct tvseg_problem *problem,
                              const struct tvseg_solution *solution)
{
    double sum = 0;
    for (size_t k = 0; k + 1 < solution->partition.count; k++)
        sum += tvseg_jump_lambda(problem, solution->partition.ends[k] - problem->order) *
               tvseg_jump_length(problem, solution, k);
    return sum;
}

void tvseg_solution_prune(const struct tvseg_problem *problem, double least,
                          struct tvseg_solution *solution)
{
    struct tvseg_partition *partition = &solution->partition;
    size_t d = problem->family->dimension(problem->design), kept = 0;
    double leverage = pow((double)problem->design->rows, (double)problem->order);
    for (size_t k = 0; k + 1 < partition->count; k++) {
        if (leverage * tvseg_jump_length(problem, solution, k) <= least)
            continue;
        partition->ends[kept++] = partition->ends[k];
        if (!solution->per_row)
            memmove(solution->theta + kept * d, solution->theta + (k + 1) * d, d * sizeof(double));
    }
    partition->ends[kept] = problem->design->rows;
    partition->count = kept + 1;
}

static void copy_column(size_t d, size_t columns, size_t column, const double *from, double *to)
{
    for (size_t i = column; i < d; i += columns)
        to[i] = from[i];
}

void tvseg_solution_keep_in_domain(const struct tvseg_problem *problem,
                                   const struct tvseg_solution *solution)
{
    const struct tvseg_family *family = problem->family;
    const struct tvseg_design *design = problem->design;
    if (family->spread == TVSEG_SPREAD_FIXED)
        return;
    /* Independent responses each have a column of θ, which is inside or not by itself. */
    size_t columns = family->spread == TVSEG_SPREAD_DIAGONAL ? design->responses : 1;
    size_t d = family->dimension(design);
    size_t count = solution->per_row ? design->rows : solution->partition.count;
    struct tvseg_block whole = tvseg_block_create(family, design);
    double *inside = tvseg_alloc(2 * d, sizeof *inside), *before = inside + d;
    tvseg_block_cover(family, &whole, 0, design->rows);
    family->estimate(&whole, inside);
    for (double *theta = solution->theta; theta < solution->theta + count * d; theta += d) {
        for (size_t column = 0; column < columns; column++) {
            copy_column(d, columns, column, inside, before);
            copy_column(d, columns, column, theta, inside);
            if (!(family->loss(&whole, inside) < INFINITY))
                copy_column(d, columns, column, before, inside);
        }
        memcpy(theta, inside, d * sizeof *theta);
    }
    free(inside);
    tvseg_block_free(&whole);
}
