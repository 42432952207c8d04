/* Series stacked down the page, each a block of panels above its lanes and its time axis. */
#include <stdlib.h>

#include "numeric/order.h"
#include "plot/figures.h"
#include "plot/flags.h"
#include "plot/lanes.h"
#include "plot/legend.h"
#include "plot/panel.h"
#include "plot/wrap.h"

/* About a page.  A taller figure has its time axis again after at most so many panels. */
enum { PAGE_PANELS = 12 };

/* So many panels of dense data and segments take about 600 kB in full detail.  More are drawn in a
 * coarser grain, but only up to this factor, beyond which it would show. */
static const double FINE_PANELS = 8;
static const double MOST_COARSENESS = 3;

/* More tiers of flags would dwarf a panel.  Text has less room. */
enum { MOST_TIERS = 4, MOST_COARSE_TIERS = 2 };

/* In lines, between panels. */
static const double PANEL_GAP = 0.5;

/* A panel, with what stands above and below it. */
struct storey {
    struct tvseg_panel panel;
    struct tvseg_flags flags;
    bool has_axis; /* if not, it shares the axis of a storey further down */
};

struct block {
    struct tvseg_view view;   /* the plot's, but with this track: */
    struct tvseg_track track; /* the segments that are in view */
    struct tvseg_timeline *timeline;
    struct storey *storeys;
};

struct figure {
    struct tvseg_plot *plot;
    struct tvseg_canvas *canvas;
    struct block *blocks;
    size_t block_count, column_count;
    struct tvseg_lanes lanes;
    bool has_fit, has_spread;
    struct tvseg_pool pool;
};

/* If there are too many panels, columns are left out before series, unless the user chose the
 * columns. */
static void choose_limits(struct figure *figure)
{
    struct tvseg_plot *plot = figure->plot;
    size_t blocks = tvseg_fewer(plot->view_count, TVSEG_MOST_PANELS);
    size_t columns = plot->columns.count;
    if (plot->request->columns)
        blocks = tvseg_fewer(blocks, TVSEG_MOST_PANELS / columns);
    else
        columns = tvseg_fewer(columns, TVSEG_MOST_PANELS / blocks);
    tvseg_plot_keep_views(plot, blocks);
    if (columns < plot->column_count)
        tvseg_note(plot->notes, "showing %zu of %zu columns; choose with -y", columns,
                   plot->column_count);
    figure->block_count = blocks;
    figure->column_count = columns;
}

/* Many panels are drawn in less detail, which bounds the size of the file. */
static double coarseness(const struct figure *figure)
{
    double panels = (double)(figure->block_count * figure->column_count);
    return figure->canvas->medium->coarse ? 1
                                          : tvseg_clamp(panels / FINE_PANELS, 1, MOST_COARSENESS);
}

static bool make_timeline(struct figure *figure, struct block *block)
{
    const struct tvseg_plot *plot = figure->plot;
    if (block > figure->blocks && block->view.data == block[-1].view.data) {
        *block->timeline = *block[-1].timeline;
        return true;
    }
    struct tvseg_timeline *timeline = block->timeline;
    *timeline = tvseg_timeline_of(&plot->frame, block->view.data, plot->notes);
    tvseg_pool_adopt(&figure->pool, timeline->times);
    if (!tvseg_timeline_crop(timeline, plot->request->from, plot->request->to, plot->error))
        return false;
    return timeline->start < timeline->end ||
           TVSEG_FAIL(plot->error, "series \"%s\" has no rows between --from and --to",
                      block->view.name);
}

static bool make_blocks(struct figure *figure)
{
    const struct tvseg_plot *plot = figure->plot;
    figure->blocks = tvseg_pool_alloc(&figure->pool, figure->block_count, sizeof *figure->blocks);
    struct tvseg_timeline *timelines =
        tvseg_pool_alloc(&figure->pool, figure->block_count, sizeof *timelines);
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        block->view = plot->views[i];
        block->timeline = &timelines[i];
        block->storeys =
            tvseg_pool_alloc(&figure->pool, figure->column_count, sizeof *block->storeys);
        if (!make_timeline(figure, block))
            return false;
        if (block->view.track) {
            block->track =
                tvseg_timeline_track(block->timeline, &plot->segments, block->view.track);
            block->view.track = &block->track;
        }
    }
    tvseg_timelines_align(timelines, figure->block_count);
    return true;
}

/* How many of `count` things go on each page, so that the pages are about equally full. */
static size_t fill_pages(size_t count, size_t most)
{
    size_t pages = tvseg_more(tvseg_parts(count, tvseg_more(most, 1)), 1);
    return tvseg_more(tvseg_parts(count, pages), 1);
}

/* An axis ends the figure, each page of it, and each block whose times are not the next one's. */
static void choose_axes(const struct figure *figure)
{
    size_t columns = tvseg_more(figure->column_count, 1);
    size_t page_columns = fill_pages(columns, PAGE_PANELS);
    size_t page_blocks = fill_pages(figure->block_count, PAGE_PANELS / columns);
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct block *block = &figure->blocks[i];
        for (size_t j = page_columns; j < columns; j += page_columns)
            block->storeys[j - 1].has_axis = true;
        const struct tvseg_axis *axis = &block->timeline->axis;
        block->storeys[columns - 1].has_axis = i + 1 == figure->block_count ||
                                               (i + 1) % page_blocks == 0 ||
                                               axis->first != block[1].timeline->axis.first ||
                                               axis->last != block[1].timeline->axis.last;
    }
}

/* Whether every block's segments were fitted to these very values; a note says if not. */
static bool levels_belong(const struct figure *figure, const struct tvseg_levels *levels,
                          size_t column)
{
    const struct tvseg_plot *plot = figure->plot;
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct tvseg_view *whole = &plot->views[i];
        if (!tvseg_levels_describe(levels, &plot->segments, whole->track,
                                   whole->data->values[column])) {
            tvseg_note(plot->notes,
                       "column \"%s\": the segments were fitted to other values, such as its "
                       "differences, so their levels are not drawn",
                       plot->frame.columns->at[column].name);
            return false;
        }
    }
    return true;
}

static void note_not_positive(const struct figure *figure, size_t index)
{
    size_t count = 0;
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct block *block = &figure->blocks[i];
        for (size_t row = block->timeline->start; row < block->timeline->end; row++)
            count += block->storeys[index].panel.values[row] <= 0;
    }
    if (count > 0)
        tvseg_note(figure->plot->notes, "column \"%s\": --log leaves out %zu value%s of 0 or less",
                   figure->blocks->storeys[index].panel.name, count, count == 1 ? "" : "s");
}

/* Makes each block's panel for one column. */
static bool make_panels(struct figure *figure, size_t index)
{
    const struct tvseg_plot *plot = figure->plot;
    size_t column = plot->columns.at[index];
    const struct tvseg_names *classes = &plot->frame.classes[column];
    struct tvseg_levels *levels = tvseg_pool_alloc(&figure->pool, 1, sizeof *levels);
    struct tvseg_panel panel = {.name = plot->frame.columns->at[column].name,
                                .classes = classes->count > 0 ? classes : NULL,
                                .segments = &plot->segments,
                                .keys = figure->lanes.colouring.segments,
                                .key = plot->truth.has_labels ? TVSEG_KEY_ODD : 0,
                                .ymin = plot->request->ymin,
                                .ymax = plot->request->ymax,
                                .grain = figure->canvas->medium->grain * coarseness(figure)};
    if (!tvseg_levels_read(&plot->segments, panel.name, levels, &figure->pool, plot->error))
        return false;
    bool fitted = levels->level && !panel.classes && levels_belong(figure, levels, column);
    panel.log = plot->request->log && !panel.classes && !tvseg_is_angle(levels->circle);
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        panel.values = block->view.data->values[column];
        panel.track = block->view.track;
        /* A level through a wave would say nothing of why it was cut there. */
        bool by_shape =
            panel.track && tvseg_segment_is_by_shape(&plot->segments, panel.track->first);
        panel.levels = fitted && !by_shape ? levels : NULL;
        panel.circle = levels->circle;
        panel.drawn = tvseg_wrap_range(levels->circle, panel.values + block->timeline->start,
                                       block->timeline->end - block->timeline->start);
        block->storeys[index].panel = panel;
        figure->has_fit |= tvseg_panel_shows_fit(&panel, figure->canvas);
        figure->has_spread |= tvseg_panel_shows_spread(&panel, figure->canvas);
    }
    if (panel.log)
        note_not_positive(figure, index);
    return true;
}

static void explain_fit(const struct figure *figure, struct tvseg_legend *legend)
{
    struct tvseg_canvas *canvas = figure->canvas;
    struct tvseg_box box = tvseg_legend_add(legend, figure->has_spread ? "fit ± 2σ" : "fit");
    struct tvseg_polyline line = {0};
    if (figure->has_spread) {
        tvseg_polyline_add(&line, box.left, box.top);
        tvseg_polyline_add(&line, box.right, box.top);
        tvseg_polyline_add(&line, box.right, box.bottom);
        tvseg_polyline_add(&line, box.left, box.bottom);
        canvas->medium->wash(canvas,
                             figure->plot->segments.has_state ? TVSEG_KEY_ODD
                                                              : figure->blocks->storeys->panel.key,
                             &line);
        line.count = 0;
    }
    box.top = box.bottom = tvseg_box_middle(box);
    tvseg_polyline_add_piece(&line, box);
    tvseg_canvas_stroke(canvas, TVSEG_PEN_FIT, 0, &line);
}

static void draw_legend(const struct figure *figure)
{
    struct tvseg_legend legend = {.canvas = figure->canvas,
                                  .indent = tvseg_lanes_gutter(figure->canvas)};
    if (figure->has_fit && !figure->canvas->medium->coarse)
        explain_fit(figure, &legend);
    tvseg_legend_add_colouring(&legend, &figure->lanes.colouring);
    tvseg_legend_end(&legend);
}

static double panel_lines(const struct figure *figure)
{
    double other = tvseg_canvas_gap(figure->canvas, PANEL_GAP) *
                   (double)(figure->block_count * figure->column_count - 1);
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct block *block = &figure->blocks[i];
        other += tvseg_lanes_lines(&figure->lanes, &block->view, figure->canvas);
        for (const struct storey *at = block->storeys; at < block->storeys + figure->column_count;
             at++)
            other += 1 + (double)at->flags.tiers +
                     (at->has_axis ? tvseg_axis_level_lines(figure->canvas) : 0);
    }
    return tvseg_canvas_share(figure->canvas, figure->block_count * figure->column_count, other);
}

/* Lays the time axes clear of the labels of all panels, if those are so many lines high. */
static void measure_panels(const struct figure *figure, double lines)
{
    const struct tvseg_canvas *canvas = figure->canvas;
    double gutter = tvseg_lanes_gutter(canvas);
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        for (size_t j = 0; j < figure->column_count; j++) {
            tvseg_panel_measure(&block->storeys[j].panel, block->timeline, canvas,
                                lines * canvas->medium->line);
            gutter = fmax(gutter, tvseg_axis_gutter(&block->storeys[j].panel.axis, canvas));
        }
    }
    for (size_t i = 0; i < figure->block_count; i++)
        tvseg_axis_lay(&figure->blocks[i].timeline->axis,
                       (struct tvseg_box){.left = canvas->left + gutter, .right = canvas->right});
}

static void place_flags(const struct figure *figure)
{
    size_t most = figure->canvas->medium->coarse ? MOST_COARSE_TIERS : MOST_TIERS;
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct block *block = &figure->blocks[i];
        for (size_t j = 0; j < figure->column_count; j++) {
            struct storey *storey = &block->storeys[j];
            tvseg_flags_free(&storey->flags);
            storey->flags =
                tvseg_flags_place(&storey->panel, block->timeline, figure->canvas, j == 0, most);
        }
    }
}

/* Returns the height of a panel, in lines.  The flags take some of it, which changes the panels'
 * labels, which moves the flags: so all is measured twice. */
static double lay_out(const struct figure *figure)
{
    measure_panels(figure, panel_lines(figure));
    place_flags(figure);
    measure_panels(figure, panel_lines(figure));
    place_flags(figure);
    return panel_lines(figure);
}

static void draw_block(const struct figure *figure, struct block *block, double lines)
{
    struct tvseg_canvas *canvas = figure->canvas;
    const struct tvseg_segments *segments = &figure->plot->segments;
    double left = block->timeline->axis.from;
    struct tvseg_strip bands = {0};
    if (segments->has_state)
        bands = tvseg_strip_of_track(&figure->lanes.colouring, block->view.track, block->timeline,
                                     canvas->medium->patch * coarseness(figure));
    bool melted = figure->plot->frame.columns->is_melted; /* the title then names the column */
    char *title = tvseg_view_title(&block->view, tvseg_canvas_lambda(canvas));
    for (size_t i = 0; i < figure->column_count; i++) {
        struct storey *storey = &block->storeys[i];
        tvseg_canvas_take(canvas, i > 0 ? tvseg_canvas_gap(canvas, PANEL_GAP) : 0);
        tvseg_canvas_caption(canvas, left, i == 0 ? title : NULL,
                             melted ? NULL : storey->panel.name);
        tvseg_flags_draw(&storey->flags, canvas);
        tvseg_flags_free(&storey->flags);
        struct tvseg_box box = tvseg_canvas_take(canvas, lines);
        box.left = left;
        tvseg_strip_paint(&bands, canvas, TVSEG_PAINT_BAND, box, false);
        tvseg_panel_draw(&storey->panel, block->timeline, canvas, box);
        if (i + 1 == figure->column_count)
            tvseg_lanes_draw(&figure->lanes, &block->view, block->timeline, canvas);
        if (storey->has_axis)
            tvseg_axis_draw_level(&block->timeline->axis, canvas, block->timeline->title);
    }
    free(title);
    free(bands.at);
}

bool tvseg_draw_series(struct tvseg_plot *plot, struct tvseg_canvas *canvas)
{
    struct figure figure = {.plot = plot, .canvas = canvas};
    choose_limits(&figure);
    bool ready = make_blocks(&figure) && tvseg_lanes_read(plot, &figure.lanes, &figure.pool);
    for (size_t i = 0; ready && i < figure.column_count; i++)
        ready = make_panels(&figure, i);
    if (ready) {
        draw_legend(&figure);
        choose_axes(&figure);
        double lines = lay_out(&figure);
        for (size_t i = 0; i < figure.block_count; i++) {
            tvseg_canvas_take(canvas, i > 0 ? tvseg_canvas_gap(canvas, PANEL_GAP) : 0);
            draw_block(&figure, &figure.blocks[i], lines);
        }
    }
    tvseg_pool_free(&figure.pool);
    return ready;
}
