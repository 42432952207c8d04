#include "select/lines.h"

#include <stdlib.h>
#include <string.h>

#include "base/simd.h"
#include "base/size.h"
#include "noise/price.h"
#include "numeric/unroll.h"

/* Summing so many rows takes as long as half a dozen joins. */
enum { BLOCK_ROWS = 64 };

enum { RUN_SIZE = sizeof(struct tvseg_run) / sizeof(double) };

/* Standardised copies differ by less than this, if they were printed with seven digits. */
static const double COPY_TOLERANCE = 1e-4;

static void summarise_each(const void *context, size_t count, const size_t *bounds, double *stats)
{
    const struct tvseg_signal *signal = ((const struct tvseg_hypothesis *)context)->signal;
    for (size_t j = 0; j < signal->columns; j++)
        tvseg_runs_of_rows(signal->channels[j].y, signal->weight, count, bounds, signal->columns,
                           (struct tvseg_run *)stats + j);
}

static void summarise(const void *context, size_t start, size_t end, double *stats)
{
    summarise_each(context, 1, (size_t[]){start, end}, stats);
}

TVSEG_UNROLLED void join_columns(size_t columns, size_t count, ptrdiff_t step, const double *a,
                                 const double *b, double *joined)
{
    for (ptrdiff_t at = 0; count-- > 0; at += step)
        for (size_t j = 0; j < columns; j++)
            tvseg_run_join((const struct tvseg_run *)(a + at) + j,
                           (const struct tvseg_run *)(b + at) + j,
                           (struct tvseg_run *)(joined + at) + j);
}

TVSEG_KERNEL static void join(const void *context, size_t count, ptrdiff_t step, const double *a,
                              const double *b, double *joined)
{
    size_t columns = ((const struct tvseg_hypothesis *)context)->signal->columns;
    if (columns == 1)
        join_columns(1, count, step, a, b, joined);
    else
        join_columns(columns, count, step, a, b, joined);
}

static void losses(const void *context, size_t count, const struct tvseg_span *spans,
                   const double *stats, double *scratch, double *totals)
{
    (void)scratch;
    const struct tvseg_hypothesis *hypothesis = context;
    size_t columns = hypothesis->signal->columns;
    memset(totals, 0, count * sizeof *totals);
    for (size_t j = 0; j < columns; j++)
        tvseg_line_costs((const struct tvseg_run *)stats + j, count, columns, &hypothesis->noise[j],
                         totals);
    tvseg_prices_add_brevity(hypothesis, count, spans, totals);
}

static void fit_lines(const struct tvseg_signal *signal, const struct tvseg_noise *noise,
                      struct tvseg_span span, struct tvseg_segment_fit *fit)
{
    (void)span;
    for (size_t j = 0; j < signal->columns; j++)
        fit->lines[j] = tvseg_line_fit((const struct tvseg_run *)fit->stats + j, &noise[j]);
}

TVSEG_KERNEL static void line_residuals(const struct tvseg_signal *signal,
                                        const struct tvseg_segment_fit *fit, size_t column,
                                        size_t start, size_t count, enum tvseg_version version,
                                        double *restrict residuals)
{
    const struct tvseg_channel *channel = &signal->channels[column];
    size_t stride = version == TVSEG_RAW ? channel->raw_stride : 1;
    const double *y = (version == TVSEG_RAW ? channel->raw : channel->y) + start * stride;
    double level = tvseg_line_at(&fit->lines[column], (double)start),
           slope = fit->lines[column].slope;
    for (size_t i = 0; slope == 0 && i < count; i++)
        residuals[i] = y[i * stride] - level;
    for (size_t i = 0; slope != 0 && i < count; i++)
        residuals[i] = y[i * stride] - (level + slope * (double)(ptrdiff_t)i);
}

static bool is_copy(const struct tvseg_design *design, size_t a, size_t b, double sign)
{
    for (size_t row = 0; row < design->rows; row++) {
        const double *y = tvseg_design_y(design, row);
        if (isnan(y[a]) != isnan(y[b]) || fabs(y[a] - sign * y[b]) > COPY_TOLERANCE)
            return false;
    }
    return true;
}

size_t tvseg_distinct_responses(const struct tvseg_design *design, size_t *responses)
{
    size_t count = 0;
    for (size_t j = 0; j < design->responses; j++) {
        bool copy = false;
        for (size_t i = 0; i < count && !copy; i++)
            copy = is_copy(design, responses[i], j, 1) || is_copy(design, responses[i], j, -1);
        if (!copy)
            responses[count++] = j;
    }
    return count;
}

static void set_cost(struct tvseg_signal *signal)
{
    signal->sums = (struct tvseg_sums){.cost = {.rows = signal->rows,
                                                .stats_size = signal->columns * RUN_SIZE,
                                                .block_rows = BLOCK_ROWS,
                                                .summarise = summarise,
                                                .summarise_each = summarise_each,
                                                .join = join,
                                                .losses = losses}};
    tvseg_signal_summarise(signal);
}

void tvseg_lines_open(struct tvseg_signal *signal, const struct tvseg_design *design,
                      const struct tvseg_lines_request *request)
{
    size_t *responses = tvseg_alloc(design->responses, sizeof *responses);
    *signal =
        (struct tvseg_signal){.rows = design->rows,
                              .min_length = request->min_length,
                              .grain = tvseg_more(request->min_length, TVSEG_SHORTEST_SEGMENT),
                              .slopes = request->slopes,
                              .spreads = request->spreads,
                              .joint = request->features,
                              .literal = request->keeps_spikes,
                              .fit = fit_lines,
                              .residuals = line_residuals};
    signal->columns = tvseg_distinct_responses(design, responses);
    signal->channels = tvseg_pool_alloc(&signal->pool, signal->columns, sizeof *signal->channels);
    double *filtered = tvseg_pool_adopt(
        &signal->pool, tvseg_resize(NULL, signal->columns * design->rows, sizeof *filtered));
    for (size_t j = 0; j < signal->columns; j++)
        signal->channels[j] = (struct tvseg_channel){.raw = design->y + responses[j],
                                                     .raw_stride = design->responses,
                                                     .y = filtered + j * design->rows,
                                                     .stride = 1,
                                                     .keeps_spikes = request->keeps_spikes,
                                                     .floor = design->variance_floor[responses[j]]};
    free(responses);
    signal->parameters = (double)signal->columns * (request->slopes == TVSEG_ALWAYS ? 2 : 1);
    tvseg_filter_spikes(signal->channels, signal->columns, signal->rows);
    tvseg_signal_weigh(signal, design->weight);
    set_cost(signal);
}

static double *gather_pieces(struct tvseg_signal *excerpt, size_t rows, size_t piece_rows,
                             const double *values, size_t stride)
{
    size_t pieces = excerpt->rows / piece_rows;
    double *copy = tvseg_pool_doubles(&excerpt->pool, excerpt->rows);
    for (size_t piece = 0; piece < pieces; piece++) {
        size_t start = (rows - piece_rows) * (2 * piece + 1) / (2 * pieces);
        for (size_t i = 0; i < piece_rows; i++)
            copy[piece * piece_rows + i] = values[(start + i) * stride];
    }
    return copy;
}

void tvseg_lines_excerpt(struct tvseg_signal *excerpt, const struct tvseg_signal *signal,
                         size_t pieces, size_t piece_rows)
{
    *excerpt = *signal;
    excerpt->pool = (struct tvseg_pool){0};
    excerpt->rows = pieces * piece_rows;
    excerpt->channels =
        tvseg_pool_alloc(&excerpt->pool, signal->columns, sizeof *excerpt->channels);
    for (size_t j = 0; j < signal->columns; j++) {
        struct tvseg_channel channel = signal->channels[j];
        channel.y = gather_pieces(excerpt, signal->rows, piece_rows, channel.y, 1);
        channel.raw =
            gather_pieces(excerpt, signal->rows, piece_rows, channel.raw, channel.raw_stride);
        channel.raw_stride = 1;
        excerpt->channels[j] = channel;
    }
    if (signal->weight)
        excerpt->weight = gather_pieces(excerpt, signal->rows, piece_rows, signal->weight, 1);
    set_cost(excerpt);
}
