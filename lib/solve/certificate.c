#include "solve/certificate.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/simd.h"
#include "base/size.h"
#include "model/block.h"

/* Row gradients are taken a batch at a time, which stays in the first-level cache; but a batch has
 * enough rows to repay what the family works out from θ at each call. */
enum { BATCH_DOUBLES = 1024, LEAST_BATCH_ROWS = 16 };

/* A place's height is ‖g‖² while every w is 1, which spares a root for each row, and otherwise its
 * excess. */
struct extremes {
    size_t row;
    double highest, lowest;
};

/* Adds the gradients to g, and overwrites the first of them with ‖g‖² before each row. */
TVSEG_UNROLLED void sum_rows(size_t d, size_t rows, double *restrict gradients,
                             double *restrict sum)
{
    for (size_t row = 0; row < rows; row++) {
        double square = tvseg_dot(d, sum, sum);
        tvseg_add_scaled(d, 1, gradients + row * d, sum);
        gradients[row] = square;
    }
}

/* ‖g‖ wanders, so a branch on each new record would be mispredicted.  The extremes come first, and
 * the row is looked for only if the batch holds a record. */
static inline void note_heights(const double *heights, size_t count, size_t first_row,
                                struct extremes *extremes)
{
    double highest = -INFINITY, lowest = extremes->lowest;
    for (size_t i = 0; i < count; i++) {
        highest = heights[i] > highest ? heights[i] : highest;
        lowest = heights[i] < lowest ? heights[i] : lowest;
    }
    extremes->lowest = lowest;
    if (highest < extremes->highest || highest == -INFINITY)
        return;
    while (heights[count - 1] != highest)
        count--;
    extremes->highest = highest;
    extremes->row = first_row + count - 1;
}

TVSEG_KERNEL static void climb(size_t d, const struct tvseg_problem *problem,
                               const struct tvseg_block *batch, size_t first,
                               double *restrict gradients, double *restrict sum,
                               struct extremes *extremes)
{
    TVSEG_UNROLL(sum_rows, d, batch->end - batch->start, gradients, sum);
    first = tvseg_more(first, batch->start);
    double *heights = gradients + (first - batch->start);
    for (size_t row = first; problem->jump_weight && row < batch->end; row++)
        heights[row - first] = sqrt(heights[row - first]) - tvseg_jump_lambda(problem, row);
    note_heights(heights, batch->end - first, first, extremes);
}

static double excess_of(const struct tvseg_problem *problem, double height)
{
    return problem->jump_weight || height < 0 ? height : sqrt(height) - problem->lambda;
}

struct tvseg_peak tvseg_find_peak(const struct tvseg_problem *problem,
                                  const struct tvseg_block *block, const double *theta,
                                  size_t first, double *sum)
{
    double small[BATCH_DOUBLES];
    size_t d = problem->family->dimension(problem->design);
    bool fits = d * LEAST_BATCH_ROWS <= BATCH_DOUBLES;
    size_t batch_rows = fits && d > 0 ? BATCH_DOUBLES / d : LEAST_BATCH_ROWS;
    double *gradients = fits ? small : tvseg_resize(NULL, batch_rows * d, sizeof(double));
    struct extremes extremes = {.highest = -INFINITY, .lowest = INFINITY};
    for (struct tvseg_block batch = *block; batch.start < block->end; batch.start = batch.end) {
        batch.end = block->end - batch.start > batch_rows ? batch.start + batch_rows : block->end;
        problem->family->row_gradients(&batch, theta, gradients);
        climb(d, problem, &batch, first, gradients, sum, &extremes);
    }
    if (!fits)
        free(gradients);
    return (struct tvseg_peak){extremes.row, excess_of(problem, extremes.highest),
                               excess_of(problem, extremes.lowest) < 0};
}

void tvseg_certify(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                   struct tvseg_solve_report *report)
{
    const struct tvseg_family *family = problem->family;
    const struct tvseg_partition *partition = &solution->partition;
    size_t d = family->dimension(problem->design);
    struct tvseg_block block = tvseg_block_create(family, problem->design);
    double *sum = tvseg_alloc(d, sizeof *sum), objective = 0, worst = 0;
    for (size_t k = 0; k < partition->count; k++) {
        const double *theta = solution->theta + k * d;
        tvseg_block_cover(family, &block, tvseg_partition_start(partition, k), partition->ends[k]);
        if (k > 0) {
            double lambda = tvseg_jump_lambda(problem, block.start);
            objective += lambda * tvseg_distance(d, theta - d, theta);
            worst = fmax(worst, tvseg_jump_violation(d, theta - d, theta, lambda, sum));
        }
        objective += family->loss(&block, theta);
        worst = fmax(worst, tvseg_find_peak(problem, &block, theta, block.start + 1, sum).excess);
    }
    /* fmax passes over NaN, which the sum keeps. */
    double last = tvseg_norm(d, sum);
    report->objective = objective;
    report->kkt = (last <= worst ? worst : last) / problem->lambda;
    free(sum);
    tvseg_block_free(&block);
}
