#include "solve/newton.h"

#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "model/block.h"
#include "solve/certificate.h"
#include "solve/settle.h"
#include "solve/solve.h"

bool tvseg_check_bounded(const struct tvseg_problem *problem, struct tvseg_error *error)
{
    (void)problem, (void)error;
    return true;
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

bool tvseg_newton(const struct tvseg_problem *problem, const struct tvseg_solve_settings *settings,
                  struct tvseg_solution *solution, struct tvseg_solve_report *report,
                  struct tvseg_error *error)
{
    if (solution->partition.count == 0 || solution->per_row) {
        if (!tvseg_check_bounded(problem, error))
            return false;
        tvseg_solution_start(problem, solution);
    }
    double tolerance = settings->tolerance > 0 ? settings->tolerance : 1e-7;
    struct tvseg_settle_limits limits = {tolerance / 10 * problem->lambda,
                                         settings->max_iterations ? settings->max_iterations : 2000,
                                         SIZE_MAX};
    struct tvseg_chain chain = tvseg_chain_create(problem, solution, 0, solution->partition.count);
    report->iterations = tvseg_settle(&chain, &limits).steps;
    tvseg_chain_export(&chain, solution);
    tvseg_chain_free(&chain);
    tvseg_certify(problem, solution, report);
    report->converged = report->kkt <= tolerance;
    return true;
}

double tvseg_newton_lambda_max(const struct tvseg_problem *problem)
{
    struct tvseg_problem plain = *problem;
    struct tvseg_solution whole = {0};
    plain.lambda = 0;
    tvseg_solution_start(problem, &whole);
    struct tvseg_chain chain = tvseg_chain_create(&plain, &whole, 0, 1);
    tvseg_settle(&chain, &(struct tvseg_settle_limits){0, 50, 0});
    struct tvseg_block block = tvseg_chain_block(&chain, 0);
    double highest = tvseg_find_peak(&plain, &block, chain.theta, 1, chain.entry).excess;
    tvseg_chain_free(&chain);
    tvseg_solution_free(&whole);
    return fmax(highest, 0);
}
