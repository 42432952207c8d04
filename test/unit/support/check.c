#include "check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "random.h"

/* A property test that breaks does so thousands of times. */
enum { MOST_SHOWN = 10 };

static int tests, failed_tests;
static long checks, failed_checks;

bool check_that(bool holds, const char *what, const char *file, int line)
{
    checks++;
    if (!holds && failed_checks++ < MOST_SHOWN)
        printf("# %s:%d: %s\n", file, line, what);
    return holds;
}

bool check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line)
{
    bool holds = check_that(fabs(actual - expected) <= tolerance, what, file, line);
    if (!holds && failed_checks <= MOST_SHOWN)
        printf("#     is %.17g, not %.17g within %g\n", actual, expected, tolerance);
    return holds;
}

void check_run(void (*test)(void), const char *name)
{
    checks = failed_checks = 0;
    const char *seed = getenv("TVSEG_SEED");
    random_seed(seed ? strtoul(seed, NULL, 10) : 1);
    test();
    bool passed = checks > 0 && failed_checks == 0;
    failed_tests += !passed;
    printf("%s %d %s\n", passed ? "ok" : "not ok", ++tests, name);
    fflush(stdout);
}

int check_done(void)
{
    printf("1..%d\n", tests);
    return failed_tests > 0;
}
