/* False alarms and power of the automatic choice of changes, where the family is stated.
 * usage: stated [RUNS [WORD [ROWS]]].  WORD picks the scenarios whose family or name holds it, and
 * ROWS is the most for a series with no change. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../unit/support/random.h"
#include "../unit/support/scenario.h"

/* Each is tried with every family of real responses, unless it names one. */
static const struct scenario QUIET[] = {
    {.name = "white"},
    {"Student t4", .noise = NOISE_STUDENT},
    {"exponential", .noise = NOISE_SKEWED},
    {"rounded", .noise = NOISE_ROUNDED},
    {"AR 0.5", .serial = 0.5},
    {"AR 0.9", .serial = 0.9},
    {"AR 0.9, t4", .noise = NOISE_STUDENT, .serial = 0.9},
    {"AR 0.9, 1 lag", .serial = 0.9, .lags = 1},
    {"AR 0.9, t4, 1 lag", .noise = NOISE_STUDENT, .serial = 0.9, .lags = 1},
    {"AR 0.5, 10 lags", .serial = 0.5, .lags = 10},
    {"t4, 5 predictors", .noise = NOISE_STUDENT, .predictors = 5},
    {"10 columns", .responses = 10},
    {"10 columns correlated 0.5", .responses = 10, .shared = 0.5},
    {"uneven spread", &tvseg_lsq, .noise = NOISE_UNEVEN},
    {"5 % outliers", &tvseg_robust, .noise = NOISE_OUTLIERS},
    {"rate 0.1", &tvseg_poisson, .rate = 0.1},
    {"rate 10", &tvseg_poisson, .rate = 10},
    {"rate 0.3, 10 columns", &tvseg_poisson, .rate = 0.3, .responses = 10},
    {"rate 1, overdispersed", &tvseg_poisson, .rate = 1, .noise = NOISE_CLUMPED},
    {"rate 20, overdispersed", &tvseg_poisson, .rate = 20, .noise = NOISE_CLUMPED},
    {"rate 10, AR 0.5", &tvseg_poisson, .rate = 10, .serial = 0.5},
    {"rate 3, 2 predictors", &tvseg_poisson, .rate = 3, .predictors = 2},
    {"2 classes", &tvseg_softmax, .classes = 2},
    {"4 classes", &tvseg_softmax, .classes = 4},
    {"30 classes", &tvseg_softmax, .classes = 30},
    {"4 classes, sticky 0.5", &tvseg_softmax, .classes = 4, .serial = 0.5},
    {"3 classes, 2 predictors", &tvseg_softmax, .classes = 3, .predictors = 2},
};

static const struct scenario CHANGING[] = {
    {"step 0.2", .rows = 10000, .changes = 1, .size = 0.2},
    {"step 1", .rows = 400, .changes = 1, .size = 1},
    {"step 2", .rows = 60, .changes = 1, .size = 2},
    {"step 1, t4", .rows = 400, .noise = NOISE_STUDENT, .changes = 1, .size = 1},
    {"step 2, AR 0.5", .rows = 400, .serial = 0.5, .changes = 1, .size = 2},
    {"7 steps of 5, AR 0.7", .rows = 400, .serial = 0.7, .changes = 7, .size = 5},
    {"7 steps of 5, AR 0.9", .rows = 400, .serial = 0.9, .changes = 7, .size = 5},
    {"step 4, AR 0.9", .rows = 200, .serial = 0.9, .changes = 1, .size = 4},
    {"19 steps of 2", .rows = 1000, .changes = 19, .size = 2},
    {"49 steps of 4", .rows = 1000, .changes = 49, .size = 4},
    {"2 of 50 columns", .rows = 400, .responses = 50, .changes = 1, .changed = 2, .size = 1.5},
    {"slopes 0.5", .rows = 1000, .predictors = 5, .changes = 4, .change = CHANGE_SLOPE,
     .size = 0.5},
    {"rhythm 0.5, 1 lag", .rows = 600, .lags = 1, .changes = 2, .change = CHANGE_RHYTHM,
     .size = 0.5},
    {"rhythm 0.5, 10 lags", .rows = 600, .lags = 10, .changes = 2, .change = CHANGE_RHYTHM,
     .size = 0.5},
    {"jumps of 3, 2 lags", .rows = 400, .serial = 0.7, .lags = 2, .changes = 3, .size = 3},
    {"jumps of 6, 2 lags", .rows = 400, .serial = 0.7, .lags = 2, .changes = 3, .size = 6},
    {"jumps of 20, 2 lags", .rows = 400, .serial = 0.7, .lags = 2, .changes = 3, .size = 20},
    {"spread 2", &tvseg_gaussian, 400, .changes = 1, .change = CHANGE_SPREAD, .size = 2},
    {"correlation 0.8", &tvseg_gaussian, 400, 2, .changes = 1, .change = CHANGE_CORRELATION,
     .size = 0.8},
    {"step 1, 5 % outliers", &tvseg_robust, 400, .noise = NOISE_OUTLIERS, .changes = 1, .size = 1},
    {"rate 2 to 3.3", &tvseg_poisson, 400, .rate = 2, .changes = 1, .size = 0.5},
    {"rate 3 and 60, overdispersed", &tvseg_poisson, 1000, .rate = 3, .noise = NOISE_CLUMPED,
     .changes = 4, .size = 3},
    {"slopes 0.5", &tvseg_poisson, 1000, .predictors = 2, .rate = 3, .changes = 4,
     .change = CHANGE_SLOPE, .size = 0.5},
    {"logit 1.5", &tvseg_softmax, 600, .classes = 4, .changes = 1, .size = 1.5},
    {"slopes 2", &tvseg_softmax, 1200, .classes = 3, .predictors = 2, .changes = 2,
     .change = CHANGE_SLOPE, .size = 2},
};

static void report(struct scenario scenario, size_t runs, const char *word)
{
    const struct tvseg_family *named = scenario.family;
    for (const struct tvseg_family *const *family = tvseg_families; *family; family++) {
        bool twin = *family == &tvseg_diagonal && scenario.responses < 2; /* of gaussian */
        if (named ? *family != named : !(*family)->distribution->additive || twin)
            continue;
        if (!strstr(scenario.name, word) && !strstr((*family)->name, word))
            continue;
        scenario.family = *family;
        random_seed(1);
        double success = 100 * scenario_success(&scenario, runs);
        printf("%s\t%s\t%zu\t%s\t%.1f\n", scenario.name, (*family)->name, scenario.rows,
               scenario.changes ? "found" : "false_alarms",
               scenario.changes ? success : 100 - success);
    }
}

int main(int argc, char **argv)
{
    size_t runs = argc > 1 ? strtoul(argv[1], NULL, 10) : 200;
    const char *word = argc > 2 ? argv[2] : "";
    size_t most_rows = argc > 3 ? strtoul(argv[3], NULL, 10) : 10000;
    puts("scenario\tmodel\trows\tmeasure\tpercent");
    for (size_t i = 0; i < sizeof QUIET / sizeof *QUIET; i++) {
        struct scenario scenario = QUIET[i];
        for (scenario.rows = 100; scenario.rows <= most_rows; scenario.rows *= 10)
            report(scenario, runs, word);
    }
    for (size_t i = 0; i < sizeof CHANGING / sizeof *CHANGING; i++)
        report(CHANGING[i], runs, word);
    return 0;
}
