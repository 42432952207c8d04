#include "noise/price.h"

#include <gsl/gsl_sf_gamma.h>
#include <stdint.h>

#include "base/simd.h"
#include "numeric/order.h"

/* Something that happens once in L rows costs RARITY × log L.  A false segment takes two changes,
 * so above 1/2 false alarms do not grow with the rows. */
static const double RARITY = 0.62;

/* A change of one level costs this much on top of its rarity. */
static const double LEVEL = 2.7;

/* What a segment's own variance costs on top of its rarity.  A slope costs the same while no other
 * segment has one, because a lone slope is more likely a faint step. */
static const double OPTION = 3;

/* A faint slope is easily mistaken for a step, most often near an end.  So each change costs a
 * further HURDLE / √changes, and a segment that is shorter than the mean costs up to BREVITY. */
static const double HURDLE = 2.4, BREVITY = 5;

/* The price of a change is multiplied by 1 + SERIAL × φ, because fitting changes biases φ low. */
static const double SERIAL = 0.5;

/* The standard deviation of the log lengths of the false segments that serial noise produces. */
static const double CHANCE_SCATTER = 0.65;

/* A change's neighbours were chosen by search too, which multiplies its rate by 1 + NEIGHBOUR_RATE
 * × rows/width × (x − d).  See tvseg_rate_of_gain for x and d. */
static const double NEIGHBOUR_RATE = 0.125;

/* With d parameters the price grows by the mean and the spread of half a χ², which exceeds d/2 +
 * √(dx) + x with a probability of at most e⁻ˣ (Laurent and Massart's bound). */
double tvseg_price_of_change(double rows, double parameters)
{
    double one = RARITY * log(rows) + LEVEL;
    return one + (parameters - 1) / 2 + (sqrt(parameters) - 1) * sqrt(one);
}

static double option_price(enum tvseg_option option, double price)
{
    return option == TVSEG_NEVER ? INFINITY : option == TVSEG_ALWAYS ? 0 : price;
}

/* The more changes a series has, the less each one costs, and likewise for slopes and variances.
 * Columns with a redundancy of r are priced as 1/r as many independent columns, each counted r
 * times.  HURDLE and BREVITY guard against chance, so they are scaled by the share of the noise
 * that is not drift. */
void tvseg_prices_set(struct tvseg_hypothesis *hypothesis, size_t segments)
{
    const struct tvseg_signal *signal = hypothesis->signal;
    double rows = (double)signal->rows, changes = (double)tvseg_more(segments, 2) - 1;
    double columns = (double)signal->columns, repeats = signal->redundancy, serial = 0, chance = 0;
    double which_column = log(columns / repeats), one = tvseg_price_of_change(rows / changes, 1);
    for (size_t j = 0; j < signal->columns; j++) {
        const struct tvseg_column_state *state = &hypothesis->columns[j];
        struct tvseg_noise *noise = &hypothesis->noise[j];
        double slopes = tvseg_max(changes * state->sloped, 1);
        double spreads = tvseg_max(changes * state->spread, 1);
        double odd = OPTION * (segments > 1 ? 1 - state->sloped : 1);
        noise->slope_price = option_price(
            signal->slopes, RARITY * log(rows / slopes * changes / slopes) + which_column + odd);
        /* Noise that alternates has correlated squares, which inflate what a variance gains. */
        double inflation = tvseg_serial_factor(pow(state->alternation, 2));
        noise->spread_price =
            option_price(signal->spreads, RARITY * log(changes / spreads) + which_column + OPTION +
                                              (inflation - 1) * one);
        serial += noise->serial / columns;
        chance += tvseg_min(state->measured.variance / noise->variance, 1) / columns;
    }
    serial = tvseg_max(serial, signal->persistence * signal->persistence);
    double price = tvseg_price_of_change(rows / changes, signal->parameters / repeats);
    hypothesis->price = (1 + SERIAL * serial) * repeats * (price + chance * HURDLE / sqrt(changes));
    hypothesis->brevity = chance * BREVITY;
    hypothesis->typical_length = rows / (changes + 1);
}

/* AVX2 converts only 32-bit integers to doubles.  Capping the length there changes no result, since
 * so long a segment has no penalty. */
TVSEG_KERNEL static void add_brevity(double most, double slope, size_t count,
                                     const struct tvseg_span *spans, double *losses)
{
    for (size_t i = 0; i < count; i++) {
        int32_t rows = (int32_t)tvseg_fewer(spans[i].end - spans[i].start, INT32_MAX);
        losses[i] += tvseg_max(most - slope * rows, 0);
    }
}

void tvseg_prices_add_brevity(const struct tvseg_hypothesis *hypothesis, size_t count,
                              const struct tvseg_span *spans, double *losses)
{
    add_brevity(hypothesis->brevity, hypothesis->brevity / hypothesis->typical_length, count, spans,
                losses);
}

/* A discount for evenly spaced changes, which take less information to describe than random ones.
 * For log-normal lengths, each change saves the log of the ratio of the two scatters, and stating
 * the scatter costs the log of the number of segments. */
static double regularity(const struct tvseg_partition *partition)
{
    double sum = 0, squares = 0, count = (double)partition->count;
    for (size_t k = 0; k < partition->count; k++) {
        double size = log((double)(partition->ends[k] - tvseg_partition_start(partition, k)));
        sum += size;
        squares += size * size;
    }
    /* A prior of one length with the scatter of chance keeps the variance above 0. */
    double variance = (squares - sum * sum / count + CHANCE_SCATTER * CHANCE_SCATTER) / count;
    return tvseg_max((count - 1) * log(CHANCE_SCATTER / sqrt(variance)) - log(count), 0);
}

double tvseg_prices_total(const struct tvseg_hypothesis *hypothesis)
{
    const struct tvseg_partition *partition = &hypothesis->partition;
    double total = hypothesis->price * (double)(partition->count - 1) - regularity(partition);
    for (size_t k = 0; k < partition->count; k++) {
        struct tvseg_span span = {tvseg_partition_start(partition, k), partition->ends[k]};
        tvseg_prices_add_brevity(hypothesis, 1, &span, &total);
    }
    return total;
}

/* Twice the gain of a given cut is χ² with d degrees of freedom, of density f.  Along the series it
 * is a process whose excursions above a high x come as rare events, at the rate
 *
 *     f(x)(x − d) × span,   span = 2 log(1 + T/(3 + (x − d)²/x)),
 *
 * where the span is the range of log(t/(T − t)) over which whole rows can follow the process.  The
 * tail of the χ² itself adds f(x) × 2x/(x − d + 2).  The formula holds beyond the peak of
 * f(x)(x − d).  test/bench/evidence.c measures it. */
struct tvseg_rate tvseg_rate_of_gain(double gain, double parameters, double before, double after,
                                     bool neighboured)
{
    if (!(gain > 0))
        return (struct tvseg_rate){INFINITY, 0};
    double d = parameters, x = tvseg_max(2 * gain, d + sqrt(2 * d)), excess = x - d;
    double density = exp(d / 2 * log(x / 2) - gain - log(x) - gsl_sf_lngamma(d / 2));
    double span = 2 * log1p((before + after) / (3 + excess * excess / x));
    double once = density * (excess * span + 2 * x / (excess + 2));
    double width = before * after / (before + after) + excess / 2;
    return (struct tvseg_rate){once, neighboured ? once * NEIGHBOUR_RATE * excess / width : 0};
}
