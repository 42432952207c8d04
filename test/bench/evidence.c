/* Calibration of the evidence for a change.  usage: evidence [RUNS]
 *
 * With no change, p_05 and p_01 should be no more than 5 and 1 percent.  With one, the intervals
 * for its row and its size should hold the truth in 95 percent. */
#include <stdio.h>
#include <stdlib.h>

#include "../unit/support/random.h"
#include "../unit/support/scenario.h"

static const struct {
    struct scenario scenario;
    size_t segments; /* that are asked for */
    double shift;    /* the true one */
} CASES[] = {
    {{"white", &tvseg_lsq, .rows = 30}, 2, 0},
    {{"white", &tvseg_lsq, .rows = 200}, 2, 0},
    {{"white", &tvseg_lsq, .rows = 6000}, 2, 0},
    {{"white", &tvseg_lsq, .rows = 200}, 3, 0},
    {{"white", &tvseg_lsq, .rows = 200}, 6, 0},
    {{"white", &tvseg_lsq, .rows = 6000}, 3, 0},
    {{"white", &tvseg_gaussian, .rows = 200}, 2, 0},
    {{"white", &tvseg_gaussian, .rows = 200}, 4, 0},
    {{"5 columns", &tvseg_lsq, 200, .responses = 5}, 2, 0},
    {{"3 predictors", &tvseg_lsq, 200, .predictors = 3}, 2, 0},
    {{"AR 0.5", &tvseg_lsq, 200, .serial = 0.5}, 2, 0},
    {{"Student t4", &tvseg_lsq, 200, .noise = NOISE_STUDENT}, 2, 0},
    {{"Student t4", &tvseg_robust, 200, .noise = NOISE_STUDENT}, 2, 0},
    {{"rate 3", &tvseg_poisson, 200, .rate = 3}, 2, 0},
    {{"3 classes", &tvseg_softmax, 200, .classes = 3}, 2, 0},
    {{"step 1", &tvseg_lsq, 100, .changes = 1, .size = 1}, 2, 1},
    {{"step 1", &tvseg_lsq, 400, .changes = 1, .size = 1}, 2, 1},
    {{"step 1", &tvseg_gaussian, 400, .changes = 1, .size = 1}, 2, 1},
    {{"step 0.3", &tvseg_lsq, 2000, .changes = 1, .size = 0.3}, 2, 0.3},
    {{"step 3", &tvseg_lsq, 100, .changes = 1, .size = 3}, 2, 3},
    {{"3 steps of 1", &tvseg_lsq, 600, .changes = 3, .size = 1}, 4, 1},
    {{"step 1.5, AR 0.5", &tvseg_lsq, 400, .serial = 0.5, .changes = 1, .size = 1.5}, 2, 1.5},
    {{"step 1, t4", &tvseg_robust, 200, .noise = NOISE_STUDENT, .changes = 1, .size = 1}, 2, 1},
    {{"rate 3 to 4.95", &tvseg_poisson, 400, .rate = 3, .changes = 1, .size = 0.5}, 2, 1.9462},
    {{"share 0.33 to 0.69", &tvseg_softmax, 400, .classes = 3, .changes = 1, .size = 1.5},
     2,
     0.3581},
};

int main(int argc, char **argv)
{
    size_t runs = argc > 1 ? strtoul(argv[1], NULL, 10) : 1000;
    puts("scenario\tmodel\trows\tsegments\tp_05\tp_01\trow_covered\tshift_covered");
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const struct scenario *scenario = &CASES[i].scenario;
        random_seed(i + 1);
        struct scenario_evidence shares =
            scenario_weigh(scenario, CASES[i].segments, CASES[i].shift, runs);
        printf("%s\t%s\t%zu\t%zu\t%.1f\t%.1f\t", scenario->name, scenario->family->name,
               scenario->rows, CASES[i].segments, 100 * shares.below[0], 100 * shares.below[1]);
        if (scenario->changes)
            printf("%.1f\t%.1f\n", 100 * shares.row_covered, 100 * shares.shift_covered);
        else
            puts("NaN\tNaN");
    }
    return 0;
}
