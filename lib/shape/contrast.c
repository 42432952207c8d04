/* Among n windows, with s of them on the shorter side of a place, a link of length ℓ that is laid
 * down at random crosses with chance
 *
 *     min(ℓ, n − ℓ, s) / (n − ℓ).
 *
 * The place is found by comparing its crossings with those expected of shuffled windows, where any
 * pair within the horizon is equally likely to be linked.  But a series that drifts has short
 * links, and few of them cross any place.  So the strength of the place is measured against the
 * crossings expected from the links' actual lengths, if those are fewer.
 *
 * Unusual windows are seldom chosen as neighbours, so a side that is full of them can halve the
 * crossings without any change.  Both expectations therefore use each side's share of the links'
 * ends, rather than its share of the windows. */
#include "shape/contrast.h"

#include <stdlib.h>
#include <string.h>

#include "base/simd.h"
#include "numeric/order.h"

/* A longer stretch is sampled: so many links fix a share to about 3 %. */
enum { MOST_LINKS = 1000 };

/* A layer gets half its full weight when it expects this many crossings, counting only windows that
 * don't overlap. */
static const double HALF_WEIGHT_CROSSINGS = 10;

/* The outlines count double: they alone are blind to a slow change of size. */
static const double VIEW_WEIGHT[TVSEG_VIEWS] = {
    [TVSEG_VIEW_OUTLINE] = 0.5, [TVSEG_VIEW_OCTAVES] = 0.25, [TVSEG_VIEW_INNOVATION] = 0.25};

/* The strength is shrunk as if so many more layers had found no change. */
static const double DOUBTING_LAYERS = 0.5;

/* Links are tallied by length in so many bins. */
enum { BINS = 32 };

/* A layer's windows that lie in the stretch, by the points where they begin. */
struct frame {
    const struct tvseg_layer *layer;
    size_t low, count;
    size_t first, last, skip; /* the queries that are used */
    float weight;             /* of a link: less than 1 if the queries overlap */
    float per_bin;
    float side[TVSEG_MOST_PLACES];      /* s, or 0 if a place is too near an end */
    float per_pair[TVSEG_MOST_PLACES];  /* n² / 4 s (n − s) */
    float by_chance[TVSEG_MOST_PLACES]; /* the share of shuffled links that cross */
};

struct tally {
    float links;
    float crossing[TVSEG_MOST_PLACES + 1];
    float evenness[TVSEG_MOST_PLACES + 1]; /* of the links' ends, over that of the windows */
    /* With m = min(ℓ, n − ℓ), the sums of m / (n − ℓ) and 1 / (n − ℓ) in each bin of m. */
    float short_sum[BINS + 1], long_sum[BINS + 1];
};

/* ∫ min(ℓ, n − ℓ, s) dℓ from 0 to `length` */
static inline float crossing_pairs(float length, float n, float s)
{
    float rising = length < s ? length : s, falling = length > n - s ? length - (n - s) : 0;
    return rising * rising / 2 + s * (length - rising) - falling * falling / 2;
}

/* False if the stretch has no room for a window on each side and one between. */
TVSEG_KERNEL static bool frame_layer(const struct tvseg_layer *layer, size_t start, size_t end,
                                     struct tvseg_places places, struct frame *frame)
{
    size_t low = tvseg_parts(start, layer->step);
    if (end / layer->step < low + 3 * layer->points)
        return false;
    size_t high = end / layer->step - layer->points;
    frame->layer = layer;
    frame->low = low;
    frame->count = high - low + 1;
    frame->first = tvseg_parts(low, layer->stride);
    frame->last = high / layer->stride;
    frame->skip = tvseg_parts(frame->last - frame->first + 1, MOST_LINKS);
    frame->weight =
        (float)tvseg_min(1, (double)(layer->stride * frame->skip) / (double)layer->points);

    float n = (float)frame->count, width = (float)layer->points, step = (float)layer->step;
    float reach = fminf(n, (float)layer->horizon);
    float pairs = (reach - width) * (n - (reach + width) / 2),
          spacing = (float)places.spacing / step;
    float origin = ((float)(places.first - start) - (float)(low * layer->step - start)) / step -
                   (width - 1) / 2;
    frame->per_bin = BINS / (n / 2 < reach ? n / 2 : reach);
    for (int g = 0; g < (int)places.count; g++) {
        float left = origin + (float)g * spacing, s = left < n - left ? left : n - left;
        s = s > 0.5F ? s : 0;
        frame->side[g] = s;
        frame->per_pair[g] = s > 0 ? n * n / (4 * s * (n - s)) : 0;
        frame->by_chance[g] = (crossing_pairs(reach, n, s) - crossing_pairs(width, n, s)) / pairs;
    }
    return true;
}

/* The lag of the best record that stays among the frame's windows, or 0.  Without a branch, the
 * compiler tries all the records at once. */
static inline int16_t nearest_within(const struct tvseg_records *records, size_t from, size_t count)
{
    int16_t back = (int16_t) - (int)tvseg_fewer(from, INT16_MAX);
    int16_t on = (int16_t)tvseg_fewer(count - 1 - from, INT16_MAX);
    const uint16_t none = TVSEG_MOST_RECORDS;
    uint16_t best = none;
#pragma GCC unroll 1
    for (uint16_t k = 0; k < none; k++) {
        int16_t lag = records->lag[k];
        uint16_t rank = ((lag >= back) & (lag <= on)) ? k : none;
        best = rank < best ? rank : best;
    }
    return best < none ? records->lag[best] : 0;
}

static inline int index_within(float index, float last)
{
    index = index > 0 ? index : 0;
    return (int)(index < last ? index : last);
}

TVSEG_KERNEL static void tally_links(const struct frame *frame, enum tvseg_view view,
                                     struct tvseg_places places, struct tally *tally)
{
    const struct tvseg_layer *layer = frame->layer;
    float early[MOST_LINKS], length[MOST_LINKS];
    int links = 0;
    for (size_t k = frame->first; k <= frame->last; k += frame->skip) {
        size_t from = k * layer->stride - frame->low;
        int lag = nearest_within(&layer->records[view][k], from, frame->count);
        early[links] = (float)((long)from + (lag < 0 ? lag : 0));
        length[links] = (float)abs(lag);
        links += lag != 0;
    }

    /* The first place after the middle of window i is slope × i + origin. */
    double middle = (double)layer->step * ((double)frame->low + (double)layer->points / 2) - 0.5;
    float slope = (float)layer->step / (float)places.spacing, last = (float)places.count;
    float origin = (float)((middle - (double)places.first) / (double)places.spacing + 1);
    int opens[MOST_LINKS], closes[MOST_LINKS], bin[MOST_LINKS];
    float per_room[MOST_LINKS], shorter[MOST_LINKS];
    for (int i = 0; i < links; i++) {
        float room = (float)frame->count - length[i];
        opens[i] = index_within(slope * early[i] + origin, last);
        closes[i] = index_within(slope * (early[i] + length[i]) + origin, last);
        shorter[i] = length[i] < room ? length[i] : room;
        bin[i] = index_within(shorter[i] * frame->per_bin, BINS);
        per_room[i] = 1 / (room > 1 ? room : 1);
    }

    int opened[TVSEG_MOST_PLACES + 1] = {0}, closed[TVSEG_MOST_PLACES + 1] = {0};
    memset(tally->short_sum, 0, sizeof tally->short_sum);
    memset(tally->long_sum, 0, sizeof tally->long_sum);
    for (int i = 0; i < links; i++) {
        opened[opens[i]]++;
        closed[closes[i]]++;
        tally->short_sum[bin[i]] += shorter[i] * per_room[i];
        tally->long_sum[bin[i]] += per_room[i];
    }
    tally->links = (float)links;
    float per_link = links > 0 ? 1 / tally->links : 0;
    for (int g = 0, crossing = 0, ends = 0; g < (int)places.count; g++) {
        crossing += opened[g] - closed[g];
        ends += opened[g] + closed[g];
        float share = (float)ends * per_link;
        tally->crossing[g] = frame->side[g] > 0 ? (float)crossing : 0;
        tally->evenness[g] = share * (2 - share) * frame->per_pair[g];
    }
}

static double expected_by_length(const struct frame *frame, const struct tally *tally, size_t place)
{
    double side = frame->side[place], expected = 0;
    for (size_t bin = 0; bin <= BINS; bin++)
        expected += tvseg_min(tally->short_sum[bin], side * tally->long_sum[bin]);
    return expected;
}

TVSEG_KERNEL static void add_to_profile(const struct frame *frame, const struct tally *tally,
                                        float view_weight, size_t count, float *restrict profile)
{
    float half_weight = (float)HALF_WEIGHT_CROSSINGS / frame->weight;
    for (size_t g = 0; g < count; g++) {
        float expected = tally->links * tally->evenness[g] * frame->by_chance[g];
        profile[g] += view_weight * (expected - tally->crossing[g]) / (expected + half_weight);
    }
}

/* Sets the strength and z of a place.  The square root of a Poisson count has variance 1/4, which
 * gives z. */
static void judge(const struct frame *frames, size_t count, struct tally (*tallies)[TVSEG_VIEWS],
                  size_t place, struct tvseg_contrast *contrast)
{
    double missing = 0, total = DOUBTING_LAYERS, seen = 1, due = 1;
    for (size_t i = 0; i < count; i++) {
        const struct frame *frame = &frames[i];
        for (enum tvseg_view view = 0; view < TVSEG_VIEWS; view++) {
            const struct tally *tally = &tallies[i][view];
            double by_length = expected_by_length(frame, tally, place);
            double expected = tally->evenness[place] *
                              tvseg_min(by_length, tally->links * frame->by_chance[place]);
            double weight = VIEW_WEIGHT[view] / (expected + HALF_WEIGHT_CROSSINGS / frame->weight);
            missing += weight * (expected - tally->crossing[place]);
            total += weight * expected;
            if (view == TVSEG_VIEW_INNOVATION) {
                seen += frame->weight * tally->crossing[place];
                due += frame->weight * by_length;
            }
        }
    }
    contrast->strength = missing / total;
    contrast->z = 2 * (sqrt(due) - sqrt(seen));
}

struct tvseg_contrast tvseg_contrast_find(const struct tvseg_graph *graph, size_t start, size_t end,
                                          struct tvseg_places places)
{
    struct frame frames[TVSEG_MOST_LAYERS];
    struct tally tallies[TVSEG_MOST_LAYERS][TVSEG_VIEWS];
    float profile[TVSEG_MOST_PLACES] = {0};
    size_t count = 0, best = places.count / 2;
    for (; count < graph->count &&
           frame_layer(&graph->layers[count], start, end, places, &frames[count]);
         count++) {
        for (enum tvseg_view view = 0; view < TVSEG_VIEWS; view++) {
            tally_links(&frames[count], view, places, &tallies[count][view]);
            add_to_profile(&frames[count], &tallies[count][view], (float)VIEW_WEIGHT[view],
                           places.count, profile);
        }
    }
    for (size_t g = 0; g < places.count; g++)
        best = profile[g] > profile[best] ? g : best;
    struct tvseg_contrast contrast = {.row = places.first + best * places.spacing};
    judge(frames, count, tallies, best, &contrast);
    return contrast;
}
