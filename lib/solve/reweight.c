#include "solve/reweight.h"

#include <gsl/gsl_statistics_double.h>
#include <stdlib.h>

#include "base/memory.h"
#include "solve/solution.h"

double tvseg_median_jump(const struct tvseg_problem *problem, const struct tvseg_solution *solution)
{
    size_t jumps = solution->partition.count - 1;
    double *lengths = tvseg_alloc(jumps, sizeof *lengths);
    for (size_t k = 0; k < jumps; k++)
        lengths[k] = tvseg_jump_length(problem, solution, k);
    double median = jumps > 0 ? gsl_stats_median(lengths, 1, jumps) : 0;
    free(lengths);
    return median;
}

void tvseg_reweight(const struct tvseg_problem *problem, const struct tvseg_solution *solution,
                    double epsilon, double *weights)
{
    for (size_t t = 0; t + 1 < problem->design->rows; t++)
        weights[t] = problem->jump_weight ? problem->jump_weight[t] : 1;
    for (size_t k = 0; k + 1 < solution->partition.count; k++)
        weights[solution->partition.ends[k] - 1 - problem->order] *=
            epsilon / (tvseg_jump_length(problem, solution, k) + epsilon);
}
