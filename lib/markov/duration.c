#include "markov/duration.h"

#include <float.h>
#include <gsl/gsl_sort.h>
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

enum {
    /* Decoding takes time for each.  These bring a route's sd down to a quarter of its mean, and
     * a sharper law would be a rash promise about new data. */
    MOST_PHASES = 16,
    EM_ROUNDS = 40, /* the likelihood is flat by then, if the parameters are not */
};

/* The distinct lengths, and how many visits had each. */
struct lengths {
    double *rows, *visits;
    size_t count;
    double total, mean;
};

/* Weighted sums over the visits that one route takes. */
struct tally {
    double visits, rows, squares;
};

/* A censored visit counts, at the length seen, only if the whole ones were shorter on average. */
static struct lengths collect(const struct tvseg_duration *durations, size_t count)
{
    size_t whole = 0, whole_rows = 0, kept = 0;
    for (size_t i = 0; i < count; i++) {
        whole += !durations[i].censored;
        whole_rows += durations[i].censored ? 0 : durations[i].rows;
    }
    struct lengths lengths = {.rows = tvseg_alloc(count, sizeof(double)),
                              .visits = tvseg_alloc(count, sizeof(double))};
    for (size_t i = 0; i < count; i++)
        if (!durations[i].censored || durations[i].rows * whole >= whole_rows)
            lengths.rows[kept++] = (double)durations[i].rows;
    gsl_sort(lengths.rows, 1, kept);
    for (size_t i = 0; i < kept; i++) {
        lengths.mean += lengths.rows[i];
        if (i == 0 || lengths.rows[i] != lengths.rows[lengths.count - 1])
            lengths.rows[lengths.count++] = lengths.rows[i];
        lengths.visits[lengths.count - 1]++;
    }
    lengths.total = (double)kept;
    lengths.mean /= lengths.total;
    return lengths;
}

/* The route's share times P(d). */
static double chance(const struct tvseg_route *route, double rows)
{
    double phases = (double)route->phases, advance = phases / route->mean;
    if (rows < phases)
        return 0;
    double product = route->share * advance * pow(1 - advance, rows - phases);
    for (size_t i = 1; i < route->phases; i++)
        product *= advance * (rows - (double)i) / (double)i;
    return product;
}

static void count_in(struct tally *tally, double visits, double rows)
{
    tally->visits += visits;
    tally->rows += visits * rows;
    tally->squares += visits * rows * rows;
}

/* r = m²/(variance + m).  One made-up visit with a geometric law's variance keeps r at about the
 * number of visits or below: a few visits of like length may be chance. */
static size_t phases_for(const struct tally *tally, double mean)
{
    double scatter = fmax(tally->squares - tally->visits * mean * mean, 0);
    double variance = (scatter + mean * (mean - 1)) / (tally->visits + 1);
    double phases = fmin(round(mean * mean / (variance + mean)), floor(mean));
    return (size_t)fmax(1, fmin(phases, MOST_PHASES));
}

/* One round of EM, in which the geometric route has one made-up visit of the mean length.  Returns
 * the log-likelihood before it. */
static double improve(const struct lengths *lengths, struct tvseg_route routes[TVSEG_ROUTES])
{
    struct tally regular = {0}, geometric = {0};
    count_in(&geometric, 1, lengths->mean);
    double likelihood = 0;
    for (size_t i = 0; i < lengths->count; i++) {
        double first = chance(&routes[0], lengths->rows[i]);
        double both = first + chance(&routes[1], lengths->rows[i]) + DBL_MIN;
        count_in(&regular, lengths->visits[i] * first / both, lengths->rows[i]);
        count_in(&geometric, lengths->visits[i] * (1 - first / both), lengths->rows[i]);
        likelihood += lengths->visits[i] * log(both);
    }
    routes[0].share = regular.visits / (lengths->total + 1);
    if (regular.visits > 0) {
        routes[0].mean = fmax(regular.rows / regular.visits, 1);
        routes[0].phases = phases_for(&regular, routes[0].mean);
    }
    routes[1].share = 1 - routes[0].share;
    routes[1].mean = fmax(geometric.rows / geometric.visits, 1);
    return likelihood;
}

void tvseg_duration_fit(const struct tvseg_duration *durations, size_t count,
                        struct tvseg_route routes[TVSEG_ROUTES])
{
    struct lengths lengths = collect(durations, count);
    /* The first route may stand for the short visits, the usual ones or the long ones. */
    const double starts[] = {lengths.rows[0], lengths.mean, lengths.rows[lengths.count - 1]};
    double best = -INFINITY;
    for (size_t start = 0; start < sizeof starts / sizeof *starts; start++) {
        struct tvseg_route trial[TVSEG_ROUTES] = {{0.5, starts[start], 1}, {0.5, lengths.mean, 1}};
        double likelihood = 0;
        for (size_t round = 0; round < EM_ROUNDS; round++)
            likelihood = improve(&lengths, trial);
        if (likelihood > best) {
            best = likelihood;
            routes[0] = trial[0];
            routes[1] = trial[1];
        }
    }
    free(lengths.rows);
    free(lengths.visits);
}
