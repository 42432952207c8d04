/* The metrics against their definitions, worked out row by row. */
#include <gsl/gsl_permutation.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "score/changes.h"
#include "score/matching.h"
#include "support/check.h"
#include "support/random.h"

enum { MOST_ROWS = 60, MOST_LABELS = 6, TRIALS = 300 };

/* Two labellings of the same rows, both as arrays and as runs. */
struct sample {
    size_t rows;
    size_t labels[TVSEG_SIDES][MOST_ROWS];
    struct tvseg_runs runs[TVSEG_SIDES];
    struct tvseg_contingency table;
};

static struct sample draw_sample(size_t rows)
{
    struct sample sample = {.rows = rows};
    for (int side = 0; side < TVSEG_SIDES; side++) {
        size_t kinds = 1 + random_below(MOST_LABELS);
        double restlessness = random_uniform();
        size_t label = 0;
        for (size_t row = 0; row < rows; row++) {
            if (random_uniform() < restlessness)
                label = random_below(kinds);
            sample.labels[side][row] = label;
            tvseg_runs_extend(&sample.runs[side], row + 1, label);
        }
    }
    tvseg_contingency_add(&sample.table, &sample.runs[TVSEG_TRUE], &sample.runs[TVSEG_FOUND]);
    tvseg_contingency_close(&sample.table);
    return sample;
}

static void free_sample(struct sample *sample)
{
    free(sample->runs[TVSEG_TRUE].at);
    free(sample->runs[TVSEG_FOUND].at);
    tvseg_contingency_free(&sample->table);
}

static void for_samples(size_t most_rows, void (*test)(const struct sample *sample))
{
    for (int trial = 0; trial < TRIALS; trial++) {
        struct sample sample = draw_sample(2 + random_below(most_rows - 1));
        test(&sample);
        free_sample(&sample);
    }
}

static void check_matching(const struct sample *sample)
{
    size_t best = 0;
    gsl_permutation *renaming = gsl_permutation_calloc(MOST_LABELS);
    do {
        size_t right = 0;
        for (size_t row = 0; row < sample->rows; row++)
            right +=
                renaming->data[sample->labels[TVSEG_FOUND][row]] == sample->labels[TVSEG_TRUE][row];
        best = right > best ? right : best;
    } while (gsl_permutation_next(renaming) == GSL_SUCCESS);
    gsl_permutation_free(renaming);

    bool matched[MOST_ROWS];
    CHECK(tvseg_best_matching(&sample->table, matched) == best);
    size_t uses[TVSEG_SIDES][MOST_LABELS] = {{0}};
    for (size_t i = 0; i < sample->table.count; i++) {
        const struct tvseg_shared_rows *cell = &sample->table.cells[i];
        for (int side = 0; matched[i] && side < TVSEG_SIDES; side++)
            CHECK(uses[side][cell->label[side]]++ == 0);
        best -= matched[i] ? cell->rows : 0;
    }
    CHECK(best == 0);
}

static void matching_is_the_best_of_all_renamings(void)
{
    for_samples(MOST_ROWS, check_matching);
}

/* Segments without states overlap in a chain, whose best matching a simple recursion finds. */
static void matching_is_exact_on_a_long_chain(void)
{
    enum { LINKS = 20000 };
    struct tvseg_runs runs[TVSEG_SIDES] = {{0}};
    size_t row = 0, best = 0, best_before = 0;
    for (size_t link = 0; link < LINKS; link++) {
        size_t length = 5 + random_below(3);
        row += length;
        tvseg_runs_extend(&runs[TVSEG_TRUE], row, link / 2);
        tvseg_runs_extend(&runs[TVSEG_FOUND], row, (link + 1) / 2);
        size_t with_link = best_before + length;
        best_before = best;
        best = with_link > best ? with_link : best;
    }
    struct sample sample = {.runs = {runs[TVSEG_TRUE], runs[TVSEG_FOUND]}};
    tvseg_contingency_add(&sample.table, &runs[TVSEG_TRUE], &runs[TVSEG_FOUND]);
    tvseg_contingency_close(&sample.table);
    CHECK(tvseg_best_matching(&sample.table, NULL) == best);
    free_sample(&sample);
}

static double rand_index(const size_t *a, const size_t *b, size_t rows)
{
    double agreed = 0, pairs = 0;
    for (size_t i = 0; i < rows; i++) {
        for (size_t j = 0; j < i; j++, pairs++)
            agreed += (a[i] == a[j]) == (b[i] == b[j]);
    }
    return agreed / pairs;
}

static double information(const size_t *a, const size_t *b, size_t rows)
{
    double sum = 0;
    for (size_t i = 0; i < rows; i++) {
        double like_a = 0, like_b = 0, like_both = 0;
        for (size_t j = 0; j < rows; j++) {
            like_a += a[i] == a[j];
            like_b += b[i] == b[j];
            like_both += a[i] == a[j] && b[i] == b[j];
        }
        sum += log(like_both * (double)rows / (like_a * like_b));
    }
    return sum / (double)rows;
}

/* (index − chance) / (ceiling − chance), where chance is the mean over all orders of the rows. */
static double adjusted(const struct sample *sample, double ceiling,
                       double (*index)(const size_t *, const size_t *, size_t))
{
    const size_t *truth = sample->labels[TVSEG_TRUE];
    double sum = 0, orders = 0;
    gsl_permutation *order = gsl_permutation_calloc(sample->rows);
    do {
        size_t shuffled[MOST_ROWS];
        for (size_t row = 0; row < sample->rows; row++)
            shuffled[row] = sample->labels[TVSEG_FOUND][order->data[row]];
        sum += index(truth, shuffled, sample->rows);
        orders++;
    } while (gsl_permutation_next(order) == GSL_SUCCESS);
    gsl_permutation_free(order);
    double chance = sum / orders;
    if (ceiling - chance < 1e-12)
        return 1;
    return (index(truth, sample->labels[TVSEG_FOUND], sample->rows) - chance) / (ceiling - chance);
}

static void check_indices(const struct sample *sample)
{
    const size_t *truth = sample->labels[TVSEG_TRUE];
    const size_t *found = sample->labels[TVSEG_FOUND];
    size_t rows = sample->rows;
    double entropy = (information(truth, truth, rows) + information(found, found, rows)) / 2;
    CHECK_NEAR(tvseg_rand_index(&sample->table), rand_index(truth, found, rows), 1e-12);
    CHECK_NEAR(tvseg_adjusted_rand_index(&sample->table), adjusted(sample, 1, rand_index), 1e-9);
    CHECK_NEAR(tvseg_adjusted_mutual_information(&sample->table),
               adjusted(sample, entropy, information), 1e-9);
}

static void indices_are_adjusted_by_the_mean_over_all_shuffles(void)
{
    for_samples(6, check_indices);
}

static double distance(size_t a, size_t b)
{
    return fabs((double)a - (double)b);
}

/* A maximum matching by augmenting paths, which knows nothing of the starts' order. */
struct pairing {
    const struct tvseg_runs *truth, *found;
    size_t margin;
    size_t partner[MOST_ROWS]; /* of each found start, plus 1 */
    bool tried[MOST_ROWS];
};

static bool augment(struct pairing *pairing, size_t i)
{
    for (size_t j = 0; j < pairing->found->count; j++) {
        if (pairing->tried[j] ||
            distance(tvseg_runs_start(pairing->truth, i), tvseg_runs_start(pairing->found, j)) >
                (double)pairing->margin)
            continue;
        pairing->tried[j] = true;
        if (pairing->partner[j] == 0 || augment(pairing, pairing->partner[j] - 1)) {
            pairing->partner[j] = i + 1;
            return true;
        }
    }
    return false;
}

static size_t hits_by_search(const struct tvseg_runs *truth, const struct tvseg_runs *found,
                             size_t margin)
{
    struct pairing pairing = {.truth = truth, .found = found, .margin = margin};
    size_t hits = 0;
    for (size_t i = 0; i < truth->count; i++) {
        memset(pairing.tried, 0, sizeof pairing.tried);
        hits += augment(&pairing, i);
    }
    return hits;
}

static double covering_by_search(const struct tvseg_runs *truth, const struct tvseg_runs *found)
{
    double sum = 0;
    for (size_t i = 0; i < truth->count; i++) {
        double start = (double)tvseg_runs_start(truth, i), end = (double)truth->at[i].end;
        double best = 0;
        for (size_t j = 0; j < found->count; j++) {
            double from = (double)tvseg_runs_start(found, j), to = (double)found->at[j].end;
            best = fmax(best,
                        (fmin(end, to) - fmax(start, from)) / (fmax(end, to) - fmin(start, from)));
        }
        sum += (end - start) * best;
    }
    return sum / (double)tvseg_runs_rows(truth);
}

static double farthest_by_search(const struct tvseg_runs *from, const struct tvseg_runs *to)
{
    double farthest = 0;
    for (size_t i = 0; i + 1 < from->count; i++) {
        double nearest = (double)tvseg_runs_rows(from);
        for (size_t j = 0; j + 1 < to->count; j++)
            nearest = fmin(nearest, distance(from->at[i].end, to->at[j].end));
        farthest = fmax(farthest, nearest);
    }
    return farthest;
}

static void check_changes(const struct sample *sample)
{
    const struct tvseg_runs *truth = &sample->runs[TVSEG_TRUE];
    const struct tvseg_runs *found = &sample->runs[TVSEG_FOUND];
    size_t margin = random_below(8);
    CHECK(tvseg_hits(truth, found, margin) == hits_by_search(truth, found, margin));
    CHECK_NEAR(tvseg_covering(truth, found), covering_by_search(truth, found), 1e-12);
    CHECK_NEAR((double)tvseg_hausdorff(truth, found),
               fmax(farthest_by_search(truth, found), farthest_by_search(found, truth)), 0);
}

static void metrics_of_changes_agree_with_a_full_search(void)
{
    for_samples(MOST_ROWS, check_changes);
}

int main(void)
{
    RUN(matching_is_the_best_of_all_renamings);
    RUN(matching_is_exact_on_a_long_chain);
    RUN(indices_are_adjusted_by_the_mean_over_all_shuffles);
    RUN(metrics_of_changes_agree_with_a_full_search);
    return check_done();
}
