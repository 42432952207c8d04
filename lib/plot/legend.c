#include "plot/legend.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* In letters. */
static const double LONGEST_NAME = 24;
static const double BETWEEN_ENTRIES = 2;

static void make_room(struct tvseg_legend *legend, double width)
{
    if (legend->lines == 0 || legend->line.left + width > legend->line.right) {
        legend->line = tvseg_canvas_take(legend->canvas, 1);
        legend->line.left += legend->indent;
        legend->lines++;
    }
}

static void add_words(struct tvseg_legend *legend, enum tvseg_type type, const char *words,
                      double after)
{
    double letter = legend->canvas->medium->letter;
    struct tvseg_spot at = {legend->line.left, tvseg_box_middle(legend->line)};
    legend->line.left += tvseg_canvas_write(legend->canvas, type, TVSEG_FROM_LEFT, at,
                                            LONGEST_NAME * letter, words) +
                         after * letter;
}

static void add_heading(struct tvseg_legend *legend, const char *heading)
{
    double letter = legend->canvas->medium->letter;
    legend->line.left += letter;
    /* A group that would start in the right half of a line takes a new one. */
    make_room(legend, (legend->canvas->right - legend->canvas->left) / 2);
    add_words(legend, TVSEG_TYPE_TITLE, heading, 1);
}

struct tvseg_box tvseg_legend_add(struct tvseg_legend *legend, const char *name)
{
    const struct tvseg_medium *medium = legend->canvas->medium;
    double width = (medium->coarse ? 1 : 1.6) * medium->letter;
    double gap = (medium->coarse ? 1 : 0.6) * medium->letter;
    double inset = medium->coarse ? 0 : medium->line / 6;
    make_room(legend,
              width + gap +
                  fmin(tvseg_canvas_measure(legend->canvas, name), LONGEST_NAME * medium->letter));
    struct tvseg_box line = legend->line;
    legend->line.left += width + gap;
    add_words(legend, TVSEG_TYPE_PLAIN, name, medium->coarse ? BETWEEN_ENTRIES : 1);
    return (struct tvseg_box){line.left, line.top + inset, line.left + width, line.bottom - inset};
}

void tvseg_legend_add_swatch(struct tvseg_legend *legend, size_t key, const char *name)
{
    struct tvseg_box sample = tvseg_legend_add(legend, name);
    legend->canvas->medium->fill(legend->canvas, TVSEG_PAINT_SWATCH, key, &sample, 1);
}

/* Adds the entry that is `*listed` in its group, or says once that there are more. */
static void list_entry(struct tvseg_legend *legend, const char *heading, size_t *listed, size_t key,
                       const char *name)
{
    if (*listed == 0)
        add_heading(legend, heading);
    if (*listed < TVSEG_COLOURS) {
        tvseg_legend_add_swatch(legend, key, name);
    } else if (*listed == TVSEG_COLOURS) {
        make_room(legend, legend->canvas->medium->letter);
        add_words(legend, TVSEG_TYPE_PLAIN, "…", 1);
    }
    ++*listed;
}

void tvseg_legend_add_states(struct tvseg_legend *legend, const struct tvseg_plot *plot)
{
    const struct tvseg_segments *segments = &plot->segments;
    if (!segments->has_state)
        return;
    bool *shown = tvseg_alloc(segments->state_count + 1, sizeof *shown);
    bool plain = legend->canvas->medium->coarse; /* every state is its own symbol */
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_track *track = plot->views[i].track;
        for (size_t j = track->first; j < track->first + track->count; j++) {
            size_t state = segments->at[j].state;
            const char *name = segments->state_names[state];
            shown[state] = true;
            plain &= state == 0 || (name[0] == tvseg_key_symbol(state - 1) && !name[1]);
        }
    }
    size_t listed = 0;
    for (size_t state = 1; !plain && state <= segments->state_count; state++) {
        if (shown[state])
            list_entry(legend, "state", &listed, state - 1, segments->state_names[state]);
    }
    free(shown);
}

static int compare_by_key(const void *left, const void *right, void *keys)
{
    size_t a = ((const size_t *)keys)[*(const size_t *)left];
    size_t b = ((const size_t *)keys)[*(const size_t *)right];
    return (a > b) - (a < b);
}

/* Whether the legend already has a state with this label's key and name. */
static bool is_listed(const struct tvseg_colouring *colouring, size_t label)
{
    const struct tvseg_plot *plot = colouring->plot;
    size_t key = colouring->labels[label];
    for (size_t i = 0; plot->segments.has_names && !colouring->by_series && i < plot->view_count;
         i++) {
        const struct tvseg_track *track = plot->views[i].track;
        for (size_t j = track->first; j < track->first + track->count; j++) {
            if (colouring->segments[j] == key)
                return strcmp(plot->segments.state_names[key + 1],
                              plot->truth.labels.names[label]) == 0;
        }
    }
    return false;
}

void tvseg_legend_add_colouring(struct tvseg_legend *legend,
                                const struct tvseg_colouring *colouring)
{
    const struct tvseg_plot *plot = colouring->plot;
    const size_t *keys = colouring->labels;
    if (!colouring->by_series)
        tvseg_legend_add_states(legend, plot);
    const struct tvseg_names *labels = &plot->truth.labels;
    size_t *order = tvseg_alloc(labels->count, sizeof *order);
    for (size_t i = 0; i < labels->count; i++)
        order[i] = i;
    qsort_r(order, labels->count, sizeof *order, compare_by_key, (void *)keys);
    size_t listed = 0;
    for (size_t i = 0; i < labels->count && keys[order[i]] != TVSEG_NONE; i++) {
        if (listed <= TVSEG_COLOURS && !is_listed(colouring, order[i]))
            list_entry(legend, "truth", &listed, keys[order[i]], labels->names[order[i]]);
    }
    free(order);
}

void tvseg_legend_end(struct tvseg_legend *legend)
{
    if (legend->lines > 0)
        tvseg_canvas_take(legend->canvas, tvseg_canvas_gap(legend->canvas, 0.5));
}
