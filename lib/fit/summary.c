#include "fit/summary.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "numeric/vector.h"
#include "shape/signature.h"

void tvseg_summary_moments_header(const struct tvseg_summary *summary, struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++) {
        tvseg_write_printf(out, "mean_%s", summary->names[j]);
        tvseg_write_printf(out, "sd_%s", summary->names[j]);
    }
}

static void write_moments(struct tvseg_circle circle, const double *values, size_t count,
                          struct tvseg_writer *out)
{
    struct tvseg_moments moments = tvseg_circle_moments(circle, values, count);
    double sd = tvseg_moments_sd(moments);
    tvseg_write_level(out, moments.mean, sd);
    tvseg_write_number(out, sd);
}

void tvseg_summary_moments(const struct tvseg_summary *summary, size_t start, size_t end,
                           struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++)
        write_moments(summary->circles[j], summary->values[j] + start, end - start, out);
}

void tvseg_summary_rmssd_header(const struct tvseg_summary *summary, struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++)
        tvseg_write_printf(out, "rmssd_%s", summary->names[j]);
}

static double rmssd(struct tvseg_circle circle, const double *values, size_t count)
{
    double plain =
        count > 1 && !tvseg_is_angle(circle) ? tvseg_distance(count - 1, values + 1, values) : NAN;
    if (!isnan(plain))
        return plain / sqrt((double)(count - 1));
    double squares = 0;
    size_t pairs = 0;
    for (size_t i = 1; i < count; i++) {
        double step = tvseg_circle_difference(circle, values[i], values[i - 1]);
        if (!isnan(step)) {
            squares += step * step;
            pairs++;
        }
    }
    return pairs > 0 ? sqrt(squares / (double)pairs) : 0;
}

void tvseg_summary_rmssd(const struct tvseg_summary *summary, size_t start, size_t end,
                         struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++)
        tvseg_write_number(out,
                           rmssd(summary->circles[j], summary->values[j] + start, end - start));
}

void tvseg_summary_shape_header(const struct tvseg_summary *summary, struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++)
        tvseg_write_printf(out, TVSEG_SIGNATURE_PREFIX "%s", summary->names[j]);
}

/* An angle is unwrapped. */
static void write_signature(struct tvseg_circle circle, const double *values, size_t count,
                            struct tvseg_writer *out)
{
    double *copy = tvseg_resize(NULL, count + 1, sizeof *copy), last = NAN;
    for (size_t t = 0; t < count; t++) {
        copy[t] = tvseg_circle_near(circle, values[t], last);
        last = isnan(copy[t]) ? last : copy[t];
    }
    struct tvseg_signature signature = tvseg_signature_of(count, copy);
    tvseg_signature_write(&signature, out);
    free(copy);
}

void tvseg_summary_shape(const struct tvseg_summary *summary, size_t start, size_t end,
                         struct tvseg_writer *out)
{
    for (size_t j = 0; j < summary->count; j++) {
        if (start < end)
            write_signature(summary->circles[j], summary->values[j] + start, end - start, out);
        else
            tvseg_write_number(out, NAN);
    }
}

void tvseg_summary_regressor_header(const char *name, struct tvseg_writer *out)
{
    tvseg_write_printf(out, "xmean_%s", name);
    tvseg_write_printf(out, "xsd_%s", name);
}

void tvseg_summary_regressor(const double *values, size_t start, size_t end,
                             struct tvseg_writer *out)
{
    write_moments((struct tvseg_circle){0}, values + start, end - start, out);
}
