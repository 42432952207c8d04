/* Draws a workload for the benchmark:
 *
 *     workload KIND SERIES ROWS SEGMENTS TRUTH [COLUMNS] > data.tsv
 *
 * TRUTH receives the segment table.  Each change falls within a quarter of a segment of its evenly
 * spaced place.  COLUMNS is for the kind `columns`, which otherwise has ten. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../unit/support/random.h"
#include "base/size.h"

enum { USUAL_COLUMNS = 10, MOST_COLUMNS = 1000, REGRESSORS = 5 };

struct regime {
    size_t columns;
    double level[MOST_COLUMNS], spread;
};

struct kind {
    const char *name, *header; /* NULL for numbered columns */
    void (*change)(struct regime *regime);
    void (*print_row)(struct regime *regime);
};

/* By 1 to 3, and more often toward 0, so that levels stay bounded. */
static double jumped(double level)
{
    double size = 1 + 2 * random_uniform();
    return level + (random_normal() > level / 3 ? size : -size);
}

static void change_level_and_spread(struct regime *regime)
{
    regime->level[0] = jumped(regime->level[0]);
    regime->spread = pow(2, 2 * random_uniform() - 1);
}

static void redraw_levels(struct regime *regime)
{
    for (size_t j = 0; j < tvseg_more(regime->columns, USUAL_COLUMNS); j++)
        regime->level[j] = 0.5 * random_normal();
}

static void print_level(struct regime *regime)
{
    printf("%.6f\n", regime->level[0] + regime->spread * random_normal());
}

static void print_columns(struct regime *regime)
{
    for (size_t j = 0; j < regime->columns; j++)
        printf("%.6f%c", regime->level[j] + random_normal(), j + 1 < regime->columns ? '\t' : '\n');
}

/* Returns `start` plus the linear predictor. */
static double print_regressors(const struct regime *regime, double start)
{
    for (size_t i = 0; i < REGRESSORS; i++) {
        double x = random_normal();
        start += regime->level[i] * x;
        printf("%.6f\t", x);
    }
    return start + regime->level[REGRESSORS];
}

static void print_regression(struct regime *regime)
{
    printf("%.6f\n", print_regressors(regime, 0.5 * random_normal()));
}

static void print_count(struct regime *regime)
{
    printf("%u\n", gsl_ran_poisson(random_source(), exp(print_regressors(regime, 1))));
}

/* The logits of the three classes are −η, 0 and η. */
static void print_class(struct regime *regime)
{
    double odds = exp(print_regressors(regime, 0));
    double drawn = random_uniform() * (1 / odds + 1 + odds);
    puts(drawn < odds ? "high" : drawn < odds + 1 ? "middle" : "low");
}

static void print_ramp(struct regime *regime)
{
    regime->level[0] += 1e-4;
    print_level(regime);
}

static void print_walk(struct regime *regime)
{
    regime->level[0] += random_normal();
    printf("%.6f\n", regime->level[0]);
}

static const struct kind kinds[] = {
    {"levels", "y", change_level_and_spread, print_level},
    {"columns", NULL, redraw_levels, print_columns},
    {"regression", "x1\tx2\tx3\tx4\tx5\ty", redraw_levels, print_regression},
    {"counts", "x1\tx2\tx3\tx4\tx5\ty", redraw_levels, print_count},
    {"classes", "x1\tx2\tx3\tx4\tx5\ty", redraw_levels, print_class},
    {"ramp", "y", change_level_and_spread, print_ramp},
    {"walk", "y", change_level_and_spread, print_walk},
};

static void draw(const struct kind *kind, size_t series, size_t rows, size_t segments,
                 size_t columns, FILE *truth)
{
    double length = (double)rows / (double)segments;
    printf("%s%s", series > 1 ? "series\t" : "", kind->header ? kind->header : "y1");
    for (size_t j = 2; !kind->header && j <= columns; j++)
        printf("\ty%zu", j);
    putchar('\n');
    fputs("series\tstart\tend\n", truth);
    for (size_t s = 1; s <= series; s++) {
        struct regime regime = {.columns = columns};
        for (size_t k = 1, row = 0; k <= segments; k++) {
            double place = (double)k + (random_uniform() - 0.5) / 2;
            size_t end = k < segments ? (size_t)(place * length) : rows;
            fprintf(truth, "s%zu\t%zu\t%zu\n", s, row + 1, end);
            for (kind->change(&regime); row < end; row++) {
                if (series > 1)
                    printf("s%zu\t", s);
                kind->print_row(&regime);
            }
        }
    }
}

int main(int argc, char **argv)
{
    size_t columns = argc == 7 ? strtoul(argv[6], NULL, 10) : USUAL_COLUMNS;
    bool usable = (argc == 6 || argc == 7) && columns > 0 && columns <= MOST_COLUMNS;
    for (size_t i = 0; usable && i < sizeof kinds / sizeof *kinds; i++) {
        FILE *truth = strcmp(argv[1], kinds[i].name) == 0 ? fopen(argv[5], "w") : NULL;
        if (truth) {
            random_seed(1);
            draw(&kinds[i], strtoul(argv[2], NULL, 10), strtoul(argv[3], NULL, 10),
                 strtoul(argv[4], NULL, 10), columns, truth);
            return fclose(truth) != 0 || fclose(stdout) != 0;
        }
    }
    fputs("usage: workload KIND SERIES ROWS SEGMENTS TRUTH [COLUMNS]\n", stderr);
    return 2;
}
