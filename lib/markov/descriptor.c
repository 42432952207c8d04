#include "markov/descriptor.h"

#include "base/size.h"
#include "numeric/octave.h"

enum {
    RUNS_IN_WINDOW = 4, /* of the widest octave: a bend takes three, and needs room to move */
    STRIDES_IN_WINDOW = 8,
};

static const char *const SWING_NAMES[TVSEG_ALL_SWINGS] = {"step", "bend", "step_skew", "bend_skew",
                                                          "crest"};

void tvseg_descriptor_add_channels(struct tvseg_markov *model)
{
    const struct tvseg_schema *schema = &model->schema;
    model->channels = tvseg_pool_alloc(&model->pool, schema->responses * TVSEG_COORDINATES,
                                       sizeof *model->channels);
    model->channel_count = 0;
    for (size_t j = 0; j < schema->responses; j++) {
        size_t parts = tvseg_is_angle(schema->variables[j].circle) ? TVSEG_COORDINATES : 1;
        for (size_t part = 0; part < parts; part++)
            model->channels[model->channel_count++] =
                (struct tvseg_channel){.variable = j, .part = part};
    }
}

const char *tvseg_channel_name(const struct tvseg_schema *schema,
                               const struct tvseg_channel *channel)
{
    const struct tvseg_schema_variable *variable = &schema->variables[channel->variable];
    return tvseg_is_angle(variable->circle) ? variable->coordinates[channel->part] : variable->name;
}

double tvseg_channel_value(const struct tvseg_schema *schema, const struct tvseg_channel *channel,
                           const struct tvseg_history *history, size_t row)
{
    struct tvseg_circle circle = schema->variables[channel->variable].circle;
    double value = history->values[channel->variable][row & history->mask];
    return tvseg_is_angle(circle) ? tvseg_circle_coordinate(circle, value, channel->part) : value;
}

static size_t count_per_channel(const struct tvseg_window_law *window)
{
    size_t count = window->swings == 0;
    for (size_t half = 1; RUNS_IN_WINDOW * half <= window->width; half *= 2)
        count += window->swings;
    return count;
}

size_t tvseg_descriptor_count(const struct tvseg_markov *model,
                              const struct tvseg_window_law *window)
{
    return model->channel_count * count_per_channel(window);
}

char *tvseg_descriptor_name(const struct tvseg_markov *model, const struct tvseg_window_law *window,
                            size_t index)
{
    size_t each = count_per_channel(window), place = index % each;
    const char *channel = tvseg_channel_name(&model->schema, &model->channels[index / each]);
    if (window->swings == 0)
        return tvseg_string("level_%s", channel);
    return tvseg_string("%s%zu_%s", SWING_NAMES[place % window->swings],
                        (size_t)1 << place / window->swings, channel);
}

/* Sums the values that are present, less the first of them, and returns how many there are. */
static size_t accumulate(const struct tvseg_schema *schema, const struct tvseg_channel *channel,
                         const struct tvseg_history *history, size_t start, size_t width,
                         double *sums, double *origin)
{
    size_t count = 0;
    sums[0] = 0;
    for (size_t row = start; row < start + width; row++) {
        double value = tvseg_channel_value(schema, channel, history, row);
        if (isnan(value))
            continue;
        if (count == 0)
            *origin = value;
        sums[count + 1] = sums[count] + (value - *origin);
        count++;
    }
    return count;
}

/* The skew of a swing that is lost in the quiet means nothing, so it fades. */
static double skew_of(struct tvseg_swing swing, double quiet)
{
    return swing.skew * swing.size / (swing.size + quiet);
}

static void describe_octave(struct tvseg_octave octave, double quiet, size_t swings, double *out)
{
    out[0] = log(octave.step.size + quiet);
    if (swings == TVSEG_ALL_SWINGS) {
        out[1] = log(octave.bend.size + quiet);
        out[2] = skew_of(octave.step, quiet);
        out[3] = skew_of(octave.bend, quiet);
        out[4] = log(octave.step.rms + quiet) - out[0];
    }
}

bool tvseg_describe(const struct tvseg_markov *model, const struct tvseg_window_law *window,
                    const struct tvseg_history *history, size_t start, double *sums,
                    double *descriptors)
{
    size_t each = count_per_channel(window), width = window->width, described = 0;
    for (size_t c = 0; c < model->channel_count; c++) {
        const struct tvseg_channel *channel = &model->channels[c];
        double origin = 0, *out = descriptors + c * each;
        for (size_t i = 0; i < each; i++)
            out[i] = NAN;
        size_t count = accumulate(&model->schema, channel, history, start, width, sums, &origin);
        if (2 * count < width)
            continue;
        described++;
        if (window->swings == 0)
            *out = origin + sums[count] / (double)count;
        else
            for (size_t i = 0, half = 1; i < each && 3 * half <= count;
                 i += window->swings, half *= 2)
                describe_octave(tvseg_octave_of(sums, count, half), channel->quiet, window->swings,
                                out + i);
    }
    return 2 * described >= model->channel_count;
}

size_t tvseg_window_stride(size_t width)
{
    return tvseg_more(width / STRIDES_IN_WINDOW, 1);
}

size_t tvseg_window_start(size_t width, size_t row, size_t rows)
{
    size_t stride = tvseg_window_stride(width), centre = row - row % stride + stride / 2;
    size_t last = rows - width;
    return tvseg_fewer(centre > width / 2 ? centre - width / 2 : 0, last - last % stride);
}
