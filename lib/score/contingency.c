#include "score/contingency.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/size.h"

/* A tail of the hypergeometric distribution ends where its terms, beside the mode's 1, fall below
 * this.  They shrink faster than geometrically, so the rest is below rounding too. */
static const double NEGLIGIBLE = 1e-17;

/* From this expected count μ on, two terms of a series are right to 1 / μ² of the information. */
static const double LARGE_COUNT = 1e6;

/* Most counts in the expected information are small, and a look-up is quicker than log. */
enum { TABULATED_COUNTS = 128 };

void tvseg_contingency_add(struct tvseg_contingency *table, const struct tvseg_runs *truth,
                           const struct tvseg_runs *found)
{
    for (struct tvseg_overlap overlap = {0}; tvseg_runs_next_overlap(truth, found, &overlap);) {
        if (truth->at[overlap.first].label == TVSEG_NONE)
            continue;
        table->rows += overlap.end - overlap.start;
        table->cells =
            tvseg_grow(table->cells, &table->capacity, table->count + 1, sizeof *table->cells);
        table->cells[table->count++] = (struct tvseg_shared_rows){
            .label = {truth->at[overlap.first].label, found->at[overlap.second].label},
            .rows = overlap.end - overlap.start};
    }
}

static int compare_cells(const void *left, const void *right, void *side)
{
    const size_t *a = ((const struct tvseg_shared_rows *)left)->label;
    const size_t *b = ((const struct tvseg_shared_rows *)right)->label;
    int major = *(const int *)side;
    int decisive = a[major] != b[major] ? major : !major;
    return (a[decisive] > b[decisive]) - (a[decisive] < b[decisive]);
}

/* Sorts the cells by one side's labels, joins equal cells, and numbers that side's classes. */
static void number_classes(struct tvseg_contingency *table, int side)
{
    struct tvseg_shared_rows *cells = table->cells;
    qsort_r(cells, table->count, sizeof *cells, compare_cells, &side);
    table->sizes[side] = tvseg_alloc(table->count, sizeof(size_t));
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++) {
        struct tvseg_shared_rows cell = cells[i];
        table->classes[side] += kept == 0 || cell.label[side] != cells[kept - 1].label[side];
        cell.index[side] = table->classes[side] - 1;
        table->sizes[side][cell.index[side]] += cell.rows;
        if (kept > 0 && compare_cells(&cell, &cells[kept - 1], &side) == 0)
            cells[kept - 1].rows += cell.rows;
        else
            cells[kept++] = cell;
    }
    table->count = kept;
}

void tvseg_contingency_close(struct tvseg_contingency *table)
{
    if (table->count == 0)
        return;
    number_classes(table, TVSEG_FOUND);
    number_classes(table, TVSEG_TRUE);
}

void tvseg_contingency_free(struct tvseg_contingency *table)
{
    free(table->cells);
    free(table->sizes[TVSEG_TRUE]);
    free(table->sizes[TVSEG_FOUND]);
    *table = (struct tvseg_contingency){0};
}

/* Whether the two sides group the rows alike, which is so in every table where an index would be 0
 * / 0. */
static bool sides_agree(const struct tvseg_contingency *table)
{
    return table->count == table->classes[TVSEG_TRUE] &&
           table->count == table->classes[TVSEG_FOUND];
}

static double pairs_among(size_t rows)
{
    return (double)rows * ((double)rows - 1) / 2;
}

/* Pairs of rows: all of them, those that one side puts together, and those that both do. */
struct pairs {
    double all, together[TVSEG_SIDES], both;
};

static struct pairs count_pairs(const struct tvseg_contingency *table)
{
    struct pairs pairs = {.all = pairs_among(table->rows)};
    for (int side = 0; side < TVSEG_SIDES; side++) {
        for (size_t i = 0; i < table->classes[side]; i++)
            pairs.together[side] += pairs_among(table->sizes[side][i]);
    }
    for (size_t i = 0; i < table->count; i++)
        pairs.both += pairs_among(table->cells[i].rows);
    return pairs;
}

/* The share of pairs on which the sides agree. */
double tvseg_rand_index(const struct tvseg_contingency *table)
{
    if (sides_agree(table))
        return 1;
    struct pairs pairs = count_pairs(table);
    double one_only = pairs.together[TVSEG_TRUE] + pairs.together[TVSEG_FOUND] - 2 * pairs.both;
    return 1 - one_only / pairs.all;
}

/* (both − chance) / ((true + found) / 2 − chance), where chance = true × found / all. */
double tvseg_adjusted_rand_index(const struct tvseg_contingency *table)
{
    if (sides_agree(table))
        return 1;
    struct pairs pairs = count_pairs(table);
    double truth = pairs.together[TVSEG_TRUE];
    double found = pairs.together[TVSEG_FOUND];
    return 2 * (pairs.both * pairs.all - truth * found) /
           (truth * (pairs.all - found) + found * (pairs.all - truth));
}

static double n_log_n(double n)
{
    return n > 0 ? n * log(n) : 0;
}

static double look_up(const double *tabulated, double n)
{
    return n < TABULATED_COUNTS ? tabulated[(int)n] : n_log_n(n);
}

/* E[n log(n / μ)], where n is the number of rows that random classes of a and b rows out of N
 * share, and μ = ab / N its mean.  It sums outwards from the mode, by
 *     P(n + 1) / P(n) = (a − n)(b − n) / ((n + 1)(N − a − b + n + 1)).                         */
static double expected_cell_information(double a, double b, double rows, const double *tabulated)
{
    double mean = a * b / rows;
    if (mean >= LARGE_COUNT)
        return (1 - a / rows) * (rows - b) / (rows - 1) / 2; /* variance / 2μ */
    double neither = rows - a - b;
    size_t mode = (size_t)((a + 1) * (b + 1) / (rows + 2));
    double mass = 1;
    double sum = look_up(tabulated, (double)mode);
    double n = (double)mode;
    double weight = 1;
    while (weight > NEGLIGIBLE) {
        weight *= (a - n) * (b - n) / ((n + 1) * (neither + n + 1));
        mass += weight;
        sum += weight * look_up(tabulated, ++n);
    }
    n = (double)mode;
    weight = 1;
    while (weight > NEGLIGIBLE && n > 0) {
        weight *= n * (neither + n) / ((a - n + 1) * (b - n + 1));
        mass += weight;
        sum += weight * look_up(tabulated, --n);
    }
    return sum / mass - n_log_n(mean);
}

/* The distinct sizes of one side's classes, and how many classes have each.  N rows allow at most
 * √(2N) sizes, however many classes there are. */
struct size_counts {
    size_t *size, *classes;
    size_t count;
};

static struct size_counts count_sizes(const struct tvseg_contingency *table, int side,
                                      struct tvseg_pool *pool)
{
    size_t classes = table->classes[side];
    struct size_counts counts = {.size = tvseg_pool_alloc(pool, classes, sizeof(size_t)),
                                 .classes = tvseg_pool_alloc(pool, classes, sizeof(size_t))};
    memcpy(counts.size, table->sizes[side], classes * sizeof(size_t));
    qsort(counts.size, classes, sizeof(size_t), tvseg_compare_sizes);
    for (size_t i = 0; i < classes; i++) {
        if (i == 0 || counts.size[i] != counts.size[counts.count - 1])
            counts.size[counts.count++] = counts.size[i];
        counts.classes[counts.count - 1]++;
    }
    return counts;
}

/* N × the mean mutual information over all shuffles of one side's rows. */
static double expected_information(const struct tvseg_contingency *table)
{
    double tabulated[TABULATED_COUNTS];
    for (int n = 0; n < TABULATED_COUNTS; n++)
        tabulated[n] = n_log_n(n);
    struct tvseg_pool pool = {0};
    struct size_counts truth = count_sizes(table, TVSEG_TRUE, &pool);
    struct size_counts found = count_sizes(table, TVSEG_FOUND, &pool);
    double sum = 0;
    for (size_t i = 0; i < truth.count; i++) {
        for (size_t j = 0; j < found.count; j++)
            sum += (double)truth.classes[i] * (double)found.classes[j] *
                   expected_cell_information((double)truth.size[i], (double)found.size[j],
                                             (double)table->rows, tabulated);
    }
    tvseg_pool_free(&pool);
    return sum;
}

/* (I − E[I]) / ((H_true + H_found) / 2 − E[I]), with every term multiplied by N. */
double tvseg_adjusted_mutual_information(const struct tvseg_contingency *table)
{
    if (sides_agree(table))
        return 1;
    if (table->classes[TVSEG_TRUE] == 1 || table->classes[TVSEG_FOUND] == 1)
        return 0;
    double rows = (double)table->rows;
    double mean_entropy = 0;
    for (int side = 0; side < TVSEG_SIDES; side++) {
        for (size_t i = 0; i < table->classes[side]; i++) {
            double size = (double)table->sizes[side][i];
            mean_entropy += size * log(rows / size) / 2;
        }
    }
    double information = 0;
    for (size_t i = 0; i < table->count; i++) {
        const struct tvseg_shared_rows *cell = &table->cells[i];
        double expected = (double)table->sizes[TVSEG_TRUE][cell->index[TVSEG_TRUE]] *
                          (double)table->sizes[TVSEG_FOUND][cell->index[TVSEG_FOUND]] / rows;
        information += (double)cell->rows * log((double)cell->rows / expected);
    }
    double chance = expected_information(table);
    return (information - chance) / (mean_entropy - chance);
}
