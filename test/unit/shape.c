/* The search for neighbours, signatures and average linkage, against their definitions. */
#include <math.h>
#include <stdlib.h>

#include "shape/gaps.h"
#include "shape/neighbours.h"
#include "shape/signature.h"
#include "state/average.h"
#include "support/check.h"
#include "support/random.h"

enum { ROWS = 700, POINTS = 8, WINDOWS = ROWS - POINTS + 1 };

static double distance(const float *vectors, size_t dimension, long a, long b)
{
    double sum = 0;
    for (size_t d = 0; d < dimension; d++, vectors += WINDOWS)
        sum += pow((double)vectors[a] - vectors[b], 2);
    return sum;
}

static void the_first_record_is_the_nearest_window_that_does_not_overlap(void)
{
    static float values[2 * ROWS], vectors[2 * POINTS * WINDOWS];
    static struct tvseg_records records[WINDOWS];
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        values[i] = (float)random_normal();
    struct tvseg_scale scale;
    tvseg_scale_create(&scale, &(struct tvseg_waveform){ROWS, 2, values, NULL});
    for (enum tvseg_view view = 0; view < TVSEG_VIEWS; view++) {
        const struct tvseg_windows windows = {&scale, POINTS, view};
        size_t dimension = tvseg_windows_dimension(&windows), wrong = 0;
        tvseg_windows_describe(&windows, 0, WINDOWS, vectors);
        tvseg_neighbours_find(&windows, TVSEG_HORIZON, 0, 1, WINDOWS, records);
        for (long q = 0; q < WINDOWS; q++) {
            double least = INFINITY;
            for (long c = 0; c < WINDOWS; c++)
                least =
                    labs(c - q) >= POINTS ? fmin(least, distance(vectors, dimension, q, c)) : least;
            int lag = records[q].lag[0];
            wrong += abs(lag) < POINTS || distance(vectors, dimension, q, q + lag) > least + 1e-4;
        }
        CHECK(wrong == 0);
    }
    tvseg_scale_free(&scale);
}

/* A mean of h rows scales a sine by sin(hω/2) / (h sin(ω/2)), and a bend by 1 − cos hω. */
static void a_sine_has_the_swings_of_its_filters_and_no_skew(void)
{
    static double values[20 * ROWS + 1];
    const size_t rows = sizeof values / sizeof *values - 1;
    const double omega = 0.11;
    for (size_t t = 0; t < rows; t++)
        values[t] = 100 + 3 * sin(omega * (double)t);
    struct tvseg_signature signature = tvseg_signature_of(rows, values);
    CHECK(signature.octaves == 12);
    for (size_t k = 0; k < 6; k++) {
        double h = ldexp(1, (int)k);
        double gain = fabs(sin(h * omega / 2)) / (h * sin(omega / 2)) * (1 - cos(h * omega));
        CHECK_NEAR(signature.at[k][TVSEG_TRAIT_SWING] / (3 * gain), M_2_PI, 0.002);
        CHECK_NEAR(signature.at[k][TVSEG_TRAIT_RISE], 0, 0.01);
        CHECK_NEAR(signature.at[k][TVSEG_TRAIT_PEAK], 0, 0.01);
    }
}

static void short_gaps_are_bridged_and_long_ones_closed(void)
{
    double x[] = {NAN, 1, NAN, NAN, 4, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 5, NAN};
    CHECK(tvseg_gaps_close(sizeof x / sizeof *x, x) == 5);
    for (size_t t = 0; t < 5; t++)
        CHECK_NEAR(x[t], (double)t + 1, 1e-12);
}

/* 0 and 1 join at 1.  Their mean squared distance to 3 is then (3 × 9 + 1 × 4) / 4 = 7.75. */
static void average_linkage_weighs_the_points(void)
{
    const struct tvseg_points points = {3, 1, (double[]){0, 1, 3}, (double[]){3, 1, 1}};
    size_t group[3];
    CHECK(tvseg_group_by_average(&points, 0.9, group) == 3);
    CHECK(tvseg_group_by_average(&points, 7.7, group) == 2 && group[0] == group[1]);
    CHECK(tvseg_group_by_average(&points, 7.8, group) == 1);
}

int main(void)
{
    RUN(the_first_record_is_the_nearest_window_that_does_not_overlap);
    RUN(a_sine_has_the_swings_of_its_filters_and_no_skew);
    RUN(short_gaps_are_bridged_and_long_ones_closed);
    RUN(average_linkage_weighs_the_points);
    return check_done();
}
