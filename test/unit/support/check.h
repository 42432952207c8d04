/* The unit tests' harness.  A file is one program, which prints TAP:
 *
 *     static void sums_add_up(void) { CHECK_NEAR(sum(...), 3, 1e-12); }
 *     int main(void) { RUN(sums_add_up); return check_done(); }                                 */
#ifndef TVSEG_TEST_CHECK_H
#define TVSEG_TEST_CHECK_H

#include <stdbool.h>

/* Both return whether they held, and let the test go on. */
#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

/* Reseeds the random numbers, with $TVSEG_SEED or else 1, and runs a test, which fails if it checks
 * nothing. */
#define RUN(test) check_run(test, #test)

bool check_that(bool holds, const char *what, const char *file, int line);
bool check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);
void check_run(void (*test)(void), const char *name);
int check_done(void);

#endif
