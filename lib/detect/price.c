#include "detect/price.h"

#include <stdlib.h>

#include "numeric/order.h"

/* Something that happens once in L rows costs RARITY × log L.  A false segment takes two changes,
 * so above 1/2 false alarms do not grow with the rows. */
static const double RARITY = 0.62;

/* A change of one level costs so much more, and the first few a further HURDLE / √changes.  That
 * gives white noise a false alarm in about one series of a hundred. */
static const double LEVEL = 3, HURDLE = 1.3;

/* A variance costs so much where every segment has its own. */
static const double SPREAD = 2.5;

/* The price of a change rises by this share of φ, since a φ estimated beside it is too low. */
static const double SERIAL = 0.4;

/* Steps can mimic noise that is close to a random walk.  What K of them gain over the true model
 * varies by about 2√K; a hypothesis must clear twice that. */
static const double MIMICRY = 4;

/* Beyond one parameter, half a χ² grows by its mean and its spread: it passes d/2 + √(dx) + x
 * at most once in eˣ times (Laurent and Massart's bound). */
double tvseg_price_of_change(double rows, double changes, double parameters)
{
    double one = RARITY * log(rows / changes) + LEVEL + HURDLE / sqrt(changes);
    return one + (parameters - 1) / 2 + (sqrt(parameters) - 1) * sqrt(one);
}

void tvseg_prices_set(struct tvseg_hypothesis *hypothesis)
{
    tvseg_prices_set_for(hypothesis, hypothesis->partition.count);
}

void tvseg_prices_set_for(struct tvseg_hypothesis *hypothesis, size_t segments)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    double rows = (double)readings->rows, columns = (double)readings->count;
    double changes = (double)tvseg_more(segments - 1, 1);
    double independent = columns / readings->redundancy, which_column = log(independent);
    double false_segment = 2 * tvseg_price_of_change(rows, changes, 1), markup = 1;
    for (size_t i = 0; i < readings->count; i++) {
        struct tvseg_noise *noise = &hypothesis->noise[i];
        double slopes = tvseg_max(changes * noise->sloped, 1);
        double spreads = tvseg_max(changes * noise->spread, 1);
        /* Heavy tails inflate what a false segment gains by a variance, or by being brief. */
        double phi = noise->serial, excess = noise->tails - 1;
        noise->brevity_price = excess * false_segment;
        noise->slope_price = RARITY * log(rows / slopes) + which_column;
        noise->spread_price =
            RARITY * log(changes / spreads) + SPREAD + which_column + excess * false_segment;
        /* Near a random walk, one large innovation is a step. */
        markup += (SERIAL * phi + phi * phi * excess) / columns;
    }
    hypothesis->price =
        markup * readings->redundancy * tvseg_price_of_change(rows, changes, independent);
}

double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_readings *readings = hypothesis->readings;
    struct tvseg_run *runs = tvseg_readings_room(readings, 1);
    double segments = (double)hypothesis->partition.count;
    double total = hypothesis->price * (segments - 1);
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
