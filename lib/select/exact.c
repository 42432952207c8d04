#include "select/exact.h"

#include "search/partitions.h"
#include "select/likelihood.h"
#include "select/present.h"

/* An exact search takes up to T²/2 losses, and is made where those take seconds at most. */
enum { EXACT_ROWS = 5000, EXACT_DIMENSION = 30, EXACT_ROWS_FOR_ANY = 300 };

static double search(const struct tvseg_family *family, const struct tvseg_design *design,
                     const struct tvseg_goal *goal, struct tvseg_pool *pool,
                     struct tvseg_partition *partition)
{
    struct tvseg_likelihood likelihood = {.family = family, .design = design};
    struct tvseg_cost cost = tvseg_likelihood_cost(&likelihood, pool);
    bool quick = cost.stats_size > 0 && family->dimension(design) <= EXACT_DIMENSION;
    struct tvseg_sums sums;
    tvseg_sums_build(&sums, &cost);
    if (design->rows <= (quick ? EXACT_ROWS : EXACT_ROWS_FOR_ANY)) {
        *partition = tvseg_search_exact(&sums, goal);
    } else {
        *partition = tvseg_likelihood_search(&sums, goal);
        if (cost.stats_size == 0 && design->rows <= EXACT_ROWS)
            tvseg_search_improve(&sums, goal, partition);
    }
    double objective = tvseg_search_objective(&sums, goal, partition);
    tvseg_sums_free(&sums);
    return objective;
}

bool tvseg_select_exact(const struct tvseg_family *family, const struct tvseg_design *design,
                        const struct tvseg_exact_request *request,
                        struct tvseg_partition *partition, double *objective,
                        struct tvseg_error *error)
{
    struct tvseg_pool pool = {0};
    struct tvseg_design present = tvseg_present_rows(design, &pool);
    size_t min_length = request->min_length ? request->min_length : family->min_length(design);
    size_t most = present.rows > min_length ? present.rows / min_length : 1;
    if (request->segments > most) {
        tvseg_pool_free(&pool);
        return TVSEG_FAIL(error,
                          "%zu rows with data hold at most %zu segment%s of length %zu, not %zu",
                          present.rows, most, most == 1 ? "" : "s", min_length, request->segments);
    }
    if (present.rows == 0) {
        *partition = tvseg_partition_grid(design->rows, design->rows);
        *objective = 0;
    } else {
        struct tvseg_goal goal = {request->segments, request->segments ? 0 : request->penalty,
                                  min_length};
        *objective = search(family, &present, &goal, &pool, partition);
        tvseg_present_to_whole(design, partition->ends, partition->count);
    }
    tvseg_pool_free(&pool);
    return true;
}
