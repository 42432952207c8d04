#include "plot/legend.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "score/matching.h"

/* In letters. */
static const double LONGEST_NAME = 24;
static const double BETWEEN_ENTRIES = 2;

/* States at different λ have nothing to do with each other, so only each series' first counts. */
static struct tvseg_contingency states_against_labels(const struct tvseg_plot *plot)
{
    const struct tvseg_segments *segments = &plot->segments;
    struct tvseg_contingency table = {0};
    bool *seen = tvseg_alloc(segments->series_count, sizeof *seen);
    for (const struct tvseg_view *view = plot->views; view < plot->views + plot->view_count;
         view++) {
        if (seen[view->track->series_index])
            continue;
        seen[view->track->series_index] = true;
        const struct tvseg_runs *truth = view->truth->labellings;
        struct tvseg_runs all =
            tvseg_runs_of_track(segments, (size_t)(view->track - segments->tracks));
        tvseg_contingency_add(&table, truth, &all);
        free(all.at);
    }
    free(seen);
    tvseg_contingency_close(&table);
    return table;
}

static void match_labels(const struct tvseg_plot *plot, size_t *keys)
{
    struct tvseg_contingency table = states_against_labels(plot);
    bool *matched = tvseg_alloc(table.count, sizeof *matched);
    tvseg_best_matching(&table, matched);
    for (size_t i = 0; i < table.count; i++) {
        if (matched[i])
            keys[table.cells[i].label[TVSEG_TRUE]] = table.cells[i].label[TVSEG_FOUND] - 1;
    }
    free(matched);
    tvseg_contingency_free(&table);
}

size_t *tvseg_label_keys(const struct tvseg_plot *plot)
{
    size_t count = plot->truth.labels.count;
    size_t *keys = tvseg_alloc(count, sizeof *keys);
    if (count == 0)
        return keys;
    for (size_t label = 0; label < count; label++)
        keys[label] = TVSEG_NONE;
    if (plot->segments.has_state)
        match_labels(plot, keys);
    size_t unused = plot->segments.state_count;
    for (size_t i = 0; i < plot->view_count; i++) {
        const struct tvseg_runs *runs = plot->views[i].truth->labellings;
        for (const struct tvseg_labelled_run *run = runs->at; run < runs->at + runs->count; run++) {
            if (run->label != TVSEG_NONE && keys[run->label] == TVSEG_NONE)
                keys[run->label] = unused++;
        }
    }
    return keys;
}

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
            plain &= name[0] == tvseg_key_symbol(state - 1) && !name[1];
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

void tvseg_legend_add_labels(struct tvseg_legend *legend, const struct tvseg_plot *plot,
                             const size_t *keys)
{
    const struct tvseg_names *labels = &plot->truth.labels;
    size_t *order = tvseg_alloc(labels->count, sizeof *order);
    for (size_t i = 0; i < labels->count; i++)
        order[i] = i;
    qsort_r(order, labels->count, sizeof *order, compare_by_key, (void *)keys);
    size_t listed = 0;
    for (size_t i = 0; i < labels->count && keys[order[i]] != TVSEG_NONE; i++)
        list_entry(legend, "truth", &listed, keys[order[i]], labels->names[order[i]]);
    free(order);
}

void tvseg_legend_end(struct tvseg_legend *legend)
{
    if (legend->lines > 0 && !legend->canvas->medium->coarse)
        tvseg_canvas_take(legend->canvas, 0.5);
}
