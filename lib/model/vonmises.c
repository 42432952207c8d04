/* Angles.  Each is two responses, the vector u = (cos y, sin y), and has two predictors, the
 * natural parameter η = κ(cos μ, sin μ) for the direction μ and the concentration κ.  Then
 *
 *     f = log I₀(κ) − ηᵀu,
 *
 * which is convex in η.  The mean of u is A(κ)η/κ, where A = I₁/I₀. */
#include <gsl/gsl_chebyshev.h>
#include <gsl/gsl_randist.h>
#include <gsl/gsl_sf_bessel.h>

#include "model/linear.h"
#include "model/squares.h"
#include "numeric/order.h"

/* An angle's statistics: Σ w and Σ wu. */
enum { WEIGHT, SUMS, STATS = SUMS + TVSEG_COORDINATES };

enum { MOST_STEPS = 20 }; /* of Newton's method for κ, which takes up to 4 */

/* An angle is known to no better than 10⁻⁵ radians.  That keeps κ finite where rows agree, and f
 * then still has 6 decimals. */
static const double MOST_CONCENTRATION = 1e10;

/* Outside these, the first terms of the Bessel functions' series have all the digits that a
 * difference of the functions would leave. */
static const double SMALL_CONCENTRATION = 1e-8, LARGE_CONCENTRATION = 1e3;

/* A relative step in κ that leaves its square as the error. */
static const double LAST_STEP = 1e-5;

struct bessel {
    double kappa;
    double log_scaled; /* log I₀ − κ */
    double across;     /* A/κ: the variance of u at right angles to η */
    double along;      /* A′: its variance along η */
};

static struct bessel bessel_at(double kappa)
{
    if (kappa < SMALL_CONCENTRATION)
        return (struct bessel){kappa, -kappa, 0.5, 0.5};
    double scaled = gsl_sf_bessel_I0_scaled(kappa), a = gsl_sf_bessel_I1_scaled(kappa) / scaled;
    double r = 1 / kappa;
    return (struct bessel){kappa, log(scaled), a * r,
                           kappa < LARGE_CONCENTRATION ? 1 - a * r - a * a
                                                       : r * r * (0.5 + r * (0.25 + r * 0.375))};
}

/* Solves A(κ) = R, from the guess of Banerjee, Dhillon, Ghosh and Sra. */
static double concentration_of(double resultant)
{
    double r = tvseg_min(1 - 0.5 / MOST_CONCENTRATION, resultant);
    double kappa = r * (2 - r * r) / (1 - r * r), step = INFINITY;
    for (int steps = 0; steps < MOST_STEPS && fabs(step) > LAST_STEP * kappa; steps++) {
        struct bessel b = bessel_at(kappa);
        step = (r - b.across * kappa) / b.along;
        kappa += step;
    }
    return kappa;
}

static double length_of(const double *vector)
{
    return sqrt(vector[0] * vector[0] + vector[1] * vector[1]);
}

static struct bessel bessel_of_means(const double *means)
{
    return bessel_at(concentration_of(length_of(means)));
}

/* An error of variance v shortens the mean of u by about v/2.  Rounding is such an error. */
static double shrinkage(const struct tvseg_design *design, size_t j)
{
    return 1 / (1 + (tvseg_variance_floor(design, j) + 1 / MOST_CONCENTRATION) / 2);
}

static size_t stats_size(const struct tvseg_design *design)
{
    return tvseg_design_is_level(design) ? STATS * design->responses / 2 : 0;
}

/* With fewer rows the fit is exact, and κ infinite. */
static size_t min_length(const struct tvseg_design *design)
{
    return 2 * tvseg_linear_min_length(design);
}

static void add_row(const struct tvseg_design *design, size_t row, size_t j, double shrunk,
                    double *stats)
{
    const double *u = tvseg_design_y(design, row) + j;
    double weight = tvseg_design_weight(design, row);
    if (isnan(u[0] + u[1]))
        return;
    stats[WEIGHT] += weight;
    stats[SUMS] += weight * shrunk * u[0];
    stats[SUMS + 1] += weight * shrunk * u[1];
}

static void accumulate(const struct tvseg_design *design, size_t start, size_t end, double *stats)
{
    for (size_t j = 0; j < design->responses; j += 2, stats += STATS) {
        double shrunk = shrinkage(design, j);
        for (size_t t = start; t < end; t++)
            add_row(design, t, j, shrunk, stats);
    }
}

/* The loss of one angle's statistics, and its derivatives from number `index` on.  The Hessian is
 * Σw × (across × I − (across − along) ηηᵀ/κ²). */
static double term(const struct tvseg_predictors *at, size_t index, const double *eta,
                   struct bessel b, const double *stats)
{
    double excess = b.across - b.along, loss = stats[WEIGHT] * (b.log_scaled + b.kappa);
    double coupling = excess > 0 ? stats[WEIGHT] * sqrt(2 * b.across * excess) / b.kappa : 0;
    for (size_t c = 0; c < TVSEG_COORDINATES; c++) {
        at->slope[index + c] = stats[WEIGHT] * b.across * eta[c] - stats[SUMS + c];
        at->curvature[index + c] = stats[WEIGHT] * b.across;
        at->coupling[index + c] = coupling * eta[c];
        loss -= eta[c] * stats[SUMS + c];
    }
    return loss;
}

static double rows(const struct tvseg_design *design, const struct tvseg_predictors *at)
{
    size_t p = design->responses;
    double sum = 0;
    for (size_t j = 0; j < p; j += 2) {
        struct bessel b = {0};
        double shrunk = shrinkage(design, j);
        for (size_t t = at->start, i = 0; t < at->end; t++, i++) {
            const double *eta = at->eta + i * at->stride + j;
            double stats[STATS] = {0};
            if (i == 0 || at->stride)
                b = bessel_at(length_of(eta));
            add_row(design, t, j, shrunk, stats);
            sum += term(at, i * p + j, eta, b, stats);
        }
    }
    return sum;
}

static double pooled(const struct tvseg_design *design, const double *stats,
                     const struct tvseg_predictors *at)
{
    double sum = 0;
    for (size_t j = 0; j < design->responses; j += 2, stats += STATS)
        sum += term(at, j, at->eta + j, bessel_at(length_of(at->eta + j)), stats);
    return sum;
}

static void level(size_t outputs, const double *stats, double *eta)
{
    for (size_t j = 0; j < outputs; j += 2, stats += STATS) {
        double length = length_of(stats + SUMS);
        double factor = length > 0 ? concentration_of(length / stats[WEIGHT]) / length : 0;
        eta[j] = factor * stats[SUMS];
        eta[j + 1] = factor * stats[SUMS + 1];
    }
}

TVSEG_LINEAR_FUNCTIONS(.rows = rows, .pooled = pooled, .coupled = TVSEG_COORDINATES,
                       .coercive = true)

static double estimate(const struct tvseg_block *block, double *theta)
{
    return tvseg_linear_estimate(&tvseg_vonmises, &LINK, block,
                                 STATS * block->design->responses / 2, level, theta);
}

/* A row's least loss is ½ log(1 − R²) and a smooth remainder, which this Chebyshev series in R²
 * gives to 2 × 10⁻⁸.  Solving for κ instead makes a search ten times slower. */
static double REMAINDER[] = {-0.452980676102, -0.213016620860, 0.017386725886,  0.004028503548,
                             -0.000251613782, -0.000526548953, -0.000162417116, 0.000031062009,
                             0.000053734179,  0.000022049020,  -0.000002016388, -0.000008017990,
                             -0.000004730766, -0.000000607210, 0.000001210849,  0.000001120538,
                             0.000000411599,  -0.000000098487, -0.000000235713, -0.000000153589,
                             -0.000000034784, 0.000000031391,  0.000000040480,  0.000000022296};
static const gsl_cheb_series REMAINDER_SERIES = {
    .c = REMAINDER, .order = sizeof REMAINDER / sizeof *REMAINDER - 1, .a = 0, .b = 1};

static double least_loss(const struct tvseg_block *block)
{
    const double *stats = block->stats;
    double sum = 0;
    for (size_t j = 0; j < block->design->responses; j += 2, stats += STATS) {
        if (!(stats[WEIGHT] > 0))
            continue;
        double square = pow(length_of(stats + SUMS) / stats[WEIGHT], 2);
        square = tvseg_min(1 - 1 / MOST_CONCENTRATION, square);
        sum += stats[WEIGHT] * (log(1 - square) / 2 + gsl_cheb_eval(&REMAINDER_SERIES, square));
    }
    return sum;
}

/* The variance across η is the larger, so it bounds the Hessian. */
static double working_weight(const struct tvseg_design *design, const double *means, size_t j,
                             double *residual)
{
    *residual = shrinkage(design, j) * (means[j] + *residual) - means[j];
    return bessel_of_means(means + j - j % 2).across;
}

static void inverse_link(size_t outputs, double exposure, double *values)
{
    (void)exposure;
    for (size_t j = 0; j < outputs; j += 2) {
        double across = bessel_at(length_of(values + j)).across;
        values[j] *= across;
        values[j + 1] *= across;
    }
}

static double variance(const double *means, size_t j)
{
    const double *pair = means + j - j % 2;
    struct bessel b = bessel_of_means(pair);
    double length = length_of(pair), share = length > 0 ? pow(means[j] / length, 2) : 0;
    return share * b.along + (1 - share) * b.across;
}

static double constant_predictor(double value, double exposure)
{
    (void)exposure;
    return MOST_CONCENTRATION * value;
}

enum { DIRECTION, DEVIATION, CONCENTRATION };

static double parameter(size_t i, const double *means, struct tvseg_circle circle)
{
    if (i == DIRECTION)
        return tvseg_circle_direction(circle, means[0], means[1]);
    return i == DEVIATION ? tvseg_circle_sd(circle, length_of(means))
                          : bessel_of_means(means).kappa;
}

/* By the radian. */
static double log_density(const struct tvseg_row_law *law, const double *y)
{
    double sum = 0;
    for (size_t a = 0; a < law->present_count; a += 2) {
        const double *eta = law->predictor + law->present[a], *u = y + law->present[a];
        struct bessel b = bessel_at(length_of(eta));
        sum += eta[0] * u[0] + eta[1] * u[1] - b.kappa - b.log_scaled - log(2 * M_PI);
    }
    return sum;
}

/* About 0, by rejection from a wrapped Cauchy law (Best and Fisher).  Their ρ is taken as
 * 2κ/(τ + √2τ), which keeps its digits at a small κ. */
static double draw_deviation(gsl_rng *random, double kappa)
{
    if (!(kappa > SMALL_CONCENTRATION))
        return gsl_ran_flat(random, -M_PI, M_PI);
    double tau = 1 + hypot(1, 2 * kappa), rho = 2 * kappa / (tau + sqrt(2 * tau));
    double r = (1 + rho * rho) / (2 * rho), turn = 0, cosine = 0, c = 0;
    do {
        turn = gsl_ran_flat(random, -M_PI, M_PI);
        cosine = (1 + r * cos(turn)) / (r + cos(turn));
        c = kappa * (r - cosine);
    } while (gsl_rng_uniform(random) > c * exp(1 - c));
    return copysign(acos(tvseg_clamp(cosine, -1, 1)), turn);
}

static void draw(const struct tvseg_row_law *law, gsl_rng *random, double *y)
{
    for (size_t j = 0; j < law->responses; j += 2) {
        const double *eta = law->predictor + j;
        double angle = atan2(eta[1], eta[0]) +
                       draw_deviation(random, tvseg_min(MOST_CONCENTRATION, length_of(eta)));
        y[j] = cos(angle);
        y[j + 1] = sin(angle);
    }
}

/* The prior is made faint enough that its rows from other directions spread a state no more than a
 * few of the state's own rows do. */
static double prior_discount(size_t responses, const double *means, const double *variances)
{
    (void)means;
    double least = 1;
    for (size_t j = 0; j < responses; j += 2)
        least = tvseg_min(least, variances[j] + variances[j + 1]);
    return 1 / tvseg_max(least, 1 / MOST_CONCENTRATION);
}

static const struct tvseg_distribution ANGLES = {
    .load = TVSEG_LOAD_NUMBERS,
    .circular = true,
    .inverse_link = inverse_link,
    .variance = variance,
    .constant_predictor = constant_predictor,
    .parameters = (const char *const[]){[DIRECTION] = "intercept", "sigma", "kappa", NULL},
    .parameter = parameter,
    .log_density = log_density,
    .draw = draw,
    .prior_discount = prior_discount,
};

const struct tvseg_family tvseg_vonmises = {
    .name = "vonmises",
    .distribution = &ANGLES,
    .min_length = min_length,
    .stats_size = stats_size,
    .accumulate = accumulate,
    .estimate = estimate,
    .least_loss = least_loss,
    .working_weight = working_weight,
    TVSEG_LINEAR_MEMBERS,
};
