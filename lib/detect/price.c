#include "detect/price.h"

#include <stdlib.h>

#include "numeric/order.h"

/* Something that happens once in L rows costs RARITY × log L.  A false segment takes two changes,
 * so above 1/2 false alarms do not grow with the rows. */
static const double RARITY = 0.62;

/* A change of one level costs so much more, and the first few a further HURDLE / √changes.  That
 * gives white noise a false alarm in under one series of a hundred. */
static const double LEVEL = 3, HURDLE = 1.3;

/* A variance costs so much where every segment has its own. */
static const double SPREAD = 3.5;

/* A slope costs so much more where all other segments are level: there it is likelier to be a faint
 * step. */
static const double ODD_SLOPE = 3;

/* The price of a change guards each one against chance.  Chance seldom makes many at once, so a
 * whole hypothesis of K changes gets back REBATE × (K − √K). */
static const double REBATE = 0.6;

/* The price of a change rises by this share of φ, since a φ estimated beside it is too low. */
static const double SERIAL = 0.4;

/* Steps can mimic noise that is close to a random walk.  What K of them gain over the true model
 * varies by about 2√K; a hypothesis must clear twice that. */
static const double MIMICRY = 4;

/* The standard deviation of log lengths: among steps that mimic serial noise, and the least that is
 * credited.  It takes a few segments to measure. */
static const double CHANCE_SCATTER = 0.65, LEAST_SCATTER = 0.05, FEWEST_REGULAR = 5;

/* Beyond one parameter, half a χ² grows by its mean and its spread: it passes d/2 + √(dx) + x
 * at most once in eˣ times (Laurent and Massart's bound). */
double tvseg_price_of_change(double rows, double changes, double parameters)
{
    double one = RARITY * log(rows / changes) + LEVEL + HURDLE / sqrt(changes);
    return one + (parameters - 1) / 2 + (sqrt(parameters) - 1) * sqrt(one);
}

/* p columns that repeat their evidence r times are p / r independent ones, each counted r times. */
static double price_in(const struct tvseg_readings *readings, double changes)
{
    double independent = (double)readings->count / readings->redundancy;
    return readings->redundancy *
           tvseg_price_of_change((double)readings->rows, tvseg_max(changes, 1), independent);
}

double tvseg_prices_of_lone_change(const struct tvseg_readings *readings)
{
    return price_in(readings, 1);
}

/* Near a random walk, one large innovation is a step: there heavy tails raise the price too. */
static double markup(const struct tvseg_hypothesis *hypothesis)
{
    double sum = 0;
    for (size_t i = 0; i < hypothesis->readings->count; i++) {
        double phi = hypothesis->noise[i].serial;
        sum += SERIAL * phi + phi * phi * (hypothesis->noise[i].tails - 1);
    }
    return 1 + sum / (double)hypothesis->readings->count;
}

/* Faint changes make another faint one more credible, and so cheaper.  Plain ones do not. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis, size_t segments)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    double rows = (double)readings->rows, changes = (double)tvseg_more(segments - 1, 1);
    double faint = tvseg_max(changes * hypothesis->faint, 1);
    double which_column = log((double)readings->count / readings->redundancy);
    double false_segment = 2 * tvseg_price_of_change(rows, faint, 1);
    for (size_t i = 0; i < readings->count; i++) {
        struct tvseg_noise *noise = &hypothesis->noise[i];
        double slopes = tvseg_max(changes * noise->sloped, 1);
        double spreads = tvseg_max(changes * noise->spread, 1);
        noise->slope_price = RARITY * log(rows / slopes * changes / slopes) + which_column;
        if (segments > 1)
            noise->slope_price += ODD_SLOPE * (1 - noise->sloped);
        if (hypothesis->steps_only)
            noise->slope_price = INFINITY;
        /* Heavy tails inflate what a false segment gains by being brief, or by a variance. */
        noise->brevity_price = (noise->tails - 1) * false_segment;
        noise->spread_price =
            RARITY * log(changes / spreads) + SPREAD + which_column + noise->brevity_price;
        if (hypothesis->one_variance)
            noise->spread_price = INFINITY;
    }
    hypothesis->price = markup(hypothesis) * price_in(readings, faint);
}

double tvseg_prices_mean(const struct tvseg_hypothesis *hypothesis)
{
    return price_in(hypothesis->readings, (double)hypothesis->partition.count - 1);
}

/* Changes that come at even intervals take less to describe than those of chance: the entropy of
 * log-normal lengths falls with the log of their scatter, which costs log K to state. */
static double regularity(const struct tvseg_partition *partition)
{
    double sum = 0, squares = 0, count = (double)partition->count;
    if (count < FEWEST_REGULAR)
        return 0;
    for (size_t k = 0; k < partition->count; k++) {
        double size = log((double)(partition->ends[k] - tvseg_partition_start(partition, k)));
        sum += size;
        squares += size * size;
    }
    double variance = (squares - sum * sum / count) / (count - 1);
    double scatter = sqrt(variance + LEAST_SCATTER * LEAST_SCATTER);
    return tvseg_max((count - 1) * log(CHANCE_SCATTER / scatter) - log(count), 0);
}

double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    struct tvseg_run *runs = tvseg_readings_room(readings, 1);
    double segments = (double)hypothesis->partition.count, changes = segments - 1;
    double total = markup(hypothesis) * tvseg_prices_mean(hypothesis) * changes -
                   REBATE * (changes - sqrt(changes)) - regularity(&hypothesis->partition);
    for (size_t k = 0; k < hypothesis->partition.count; k++) {
        tvseg_hypothesis_segment(hypothesis, k, runs);
        total += tvseg_hypothesis_cost(hypothesis, runs);
    }
    /* The terms that costs leave out: the usual variance, and each first reading's larger one. */
    tvseg_readings_run(readings, 0, readings->rows, runs);
    for (size_t i = 0; i < readings->count; i++) {
        const struct tvseg_noise *noise = &hypothesis->noise[i];
        total += runs[i].n / 2 * log(noise->variance);
        total -= segments / 2 * log(1 - noise->serial * noise->serial);
    }
    free(runs);
    return total;
}

double tvseg_prices_handicap(const struct tvseg_hypothesis *hypothesis,
                             const struct tvseg_hypothesis *rival)
{
    double changes = (double)hypothesis->partition.count - (double)rival->partition.count;
    double columns = (double)hypothesis->readings->count, wander = 0;
    /* The fourth power spares a φ of 0.6 or less, which steps mimic poorly. */
    for (size_t i = 0; i < hypothesis->readings->count; i++)
        wander += pow(rival->noise[i].serial, 4) - pow(hypothesis->noise[i].serial, 4);
    return changes > 0 && wander > 0 ? MIMICRY * wander * sqrt(changes / columns) : 0;
}
