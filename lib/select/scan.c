/* Twice the gain of a given cut is χ² with d degrees of freedom, of density f.  Along the series it
 * is a process whose excursions above a high x come as rare events, at the rate
 *
 *     f(x)(x − d) × span,   span = 2 log(1 + T/(min_length + (x − d)²/x)),
 *
 * where the span is the range of log(t/(T − t)) over which whole rows can follow the process.  The
 * tail of the χ² itself adds f(x) × 2x/(x − d + 2).  test/bench/evidence.c measures this. */
#include "select/scan.h"

#include <gsl/gsl_sf_gamma.h>
#include <math.h>

enum { NEWTON_STEPS = 8 };

/* Short runs that gain x/2 against the rows around them come at this rate × T f(x)(x − d). */
static const double RUN_RATE = 0.5;
/* Searching for a cut's neighbours multiplies its tries by this × T/width × (x − d). */
static const double NEIGHBOUR_RATE = 0.125;

/* f(x)(x − d) peaks here, and the formulas hold only beyond. */
static double peak(double d)
{
    return d + sqrt(2 * d);
}

static double log_density(double d, double x)
{
    return d / 2 * log(x / 2) - x / 2 - log(x) - gsl_sf_lngamma(d / 2);
}

static double log_cut_rate(const struct tvseg_scan *scan, double x)
{
    double d = scan->parameters, excess = x - d;
    double span = 2 * log1p(scan->rows / (scan->min_length + excess * excess / x));
    return log_density(d, x) + log(excess * span + 2 * x / (excess + 2));
}

static double log_run_rate(const struct tvseg_scan *scan, double x)
{
    return log_density(scan->parameters, x) + log(RUN_RATE * scan->rows * (x - scan->parameters));
}

static double chance_of_any(const struct tvseg_scan *scan, double gain, double tries)
{
    if (!(gain > 0))
        return 1;
    double x = fmax(2 * gain, peak(scan->parameters));
    return -expm1(-exp(log_cut_rate(scan, x) + (x / 2 - gain)) * tries);
}

double tvseg_scan_p_value(const struct tvseg_scan *scan, double gain)
{
    return chance_of_any(scan, gain, 1);
}

double tvseg_scan_p_value_among(const struct tvseg_scan *scan, double gain, double width)
{
    double excess = fmax(2 * gain, peak(scan->parameters)) - scan->parameters;
    double resolved = width / (width + excess / 2); /* whole rows can't follow finer moves */
    return chance_of_any(scan, gain, 1 + NEIGHBOUR_RATE * scan->rows / width * excess * resolved);
}

/* The x at which a rate falls to `chance`.  Its logarithm has a slope near −(x − d)/2x. */
static double solve(double (*log_rate)(const struct tvseg_scan *scan, double x),
                    const struct tvseg_scan *scan, double chance)
{
    double d = scan->parameters, x = d + 2 * sqrt(-d * log(chance)) - 2 * log(chance);
    for (int step = 0; step < NEWTON_STEPS; step++)
        x = fmax(x + (log_rate(scan, x) - log(chance)) * 2 * x / (x - d), peak(d));
    return x;
}

/* A single cut pays the price once, and a run cut out of the middle twice. */
double tvseg_scan_price(const struct tvseg_scan *scan, double chance)
{
    return fmax(solve(log_cut_rate, scan, chance) / 2, solve(log_run_rate, scan, chance) / 4);
}
