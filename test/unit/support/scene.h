/* Simulated series with known changes, and how the default fares on them. */
#ifndef TVSEG_TEST_SCENE_H
#define TVSEG_TEST_SCENE_H

#include <stdbool.h>

#include "model/design.h"
#include "model/partition.h"

enum scene_noise { SCENE_NORMAL, SCENE_STUDENT, SCENE_SKEWED, SCENE_SPIKY };

/* Zeroed but for its rows, it is one column of white noise with σ = 1. */
struct scene {
    const char *name;
    size_t rows, columns;

    enum scene_noise noise; /* Student's t has 4 degrees of freedom; spikes hit one row in 50 */
    double serial;          /* φ; σ is that of the innovations */
    double correlation;     /* of every column with the first */
    double rise;            /* of a straight line, from the first row to the last */
    double resolution;      /* readings are rounded to this */
    double missing;         /* the share of values */

    /* Segments take turns: every second one differs as follows. */
    size_t every;   /* rows in each; 0 for two halves */
    size_t changed; /* columns that step or spread; 0 for all */
    double step, kink;
    double spread; /* the ratio of σ; 0 for 1 */
    bool flip;     /* the correlation changes sign */

    double leap; /* a step in all columns, after a fifth of the rows */
};

struct scene_series {
    struct tvseg_design design;
    double *y;
    struct tvseg_partition truth;
};

struct scene_series scene_draw(const struct scene *scene);
void scene_series_free(struct scene_series *series);

/* The default's segments. */
struct tvseg_partition scene_detect(const struct tvseg_design *design, size_t min_length);

struct scene_outcome {
    double right; /* the share of series with every change found once, and no other */
    double f1;    /* the mean, with a margin of 5 rows */
};

/* A change counts as found once if it lies within a fifth of a segment of the true one. */
struct scene_outcome scene_try(const struct scene *scene, size_t series);

#endif
