/* Series stacked down the page, each a block of panels above its lanes and its time axis. */
#include <stdlib.h>

#include "numeric/order.h"
#include "plot/figures.h"
#include "plot/lanes.h"
#include "plot/legend.h"
#include "plot/panel.h"
#include "plot/wrap.h"

/* At most so many series, and without -y so many columns.  Text has as many panels in all. */
enum { MOST_EACH_WAY = TVSEG_MOST_PANELS / 2 };

/* So many panels of dense data and segments take about 600 kB in full detail. */
static const double FINE_PANELS = 8;

/* In lines, between blocks. */
static const double BLOCK_GAP = 0.5;

struct block {
    struct tvseg_view view;   /* the plot's, but with this track: */
    struct tvseg_track track; /* the segments that are in view */
    struct tvseg_timeline timeline;
    struct tvseg_panel *panels;
    bool has_axis; /* if not, the block below has the same */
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

/* Series come before columns, unless the user chose the columns. */
static void choose_limits(struct figure *figure)
{
    struct tvseg_plot *plot = figure->plot;
    size_t most = figure->canvas->medium->coarse ? MOST_EACH_WAY : TVSEG_MOST_PANELS;
    size_t blocks = tvseg_fewer(plot->view_count, MOST_EACH_WAY);
    size_t columns = tvseg_fewer(plot->columns.count, most);
    if (plot->request->columns)
        blocks = tvseg_fewer(blocks, most / columns);
    else
        columns = tvseg_fewer(columns, tvseg_fewer(MOST_EACH_WAY, most / blocks));
    if (blocks < plot->view_count)
        tvseg_note(plot->notes, "showing %zu of %zu %s", blocks, plot->view_count,
                   plot->view_count > plot->segments.series_count && plot->segments.has_lambda
                       ? "fits; choose with --series and --lambda"
                       : "series; choose with --series");
    if (columns < plot->column_count)
        tvseg_note(plot->notes, "showing %zu of %zu columns; choose with -y", columns,
                   plot->column_count);
    plot->view_count = figure->block_count = blocks;
    figure->column_count = columns;
}

/* Many panels are drawn in less detail, which bounds the size of the file. */
static double coarseness(const struct figure *figure)
{
    double panels = (double)(figure->block_count * figure->column_count);
    return figure->canvas->medium->coarse ? 1 : fmax(1, panels / FINE_PANELS);
}

static bool make_timeline(struct figure *figure, struct block *block)
{
    const struct tvseg_plot *plot = figure->plot;
    if (block > figure->blocks && block->view.data == block[-1].view.data) {
        block->timeline = block[-1].timeline;
        return true;
    }
    struct tvseg_timeline *timeline = &block->timeline;
    *timeline = tvseg_timeline_of(plot->frame.columns, block->view.data, plot->notes);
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
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        block->view = plot->views[i];
        block->panels =
            tvseg_pool_alloc(&figure->pool, figure->column_count, sizeof *block->panels);
        block->has_axis = true;
        if (!make_timeline(figure, block))
            return false;
        if (block->view.track) {
            block->track =
                tvseg_timeline_track(&block->timeline, &plot->segments, block->view.track);
            block->view.track = &block->track;
        }
        const struct tvseg_axis *axis = &block->timeline.axis;
        if (i > 0)
            block[-1].has_axis = axis->first != block[-1].timeline.axis.first ||
                                 axis->last != block[-1].timeline.axis.last;
    }
    return true;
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
                                .key = plot->truth.has_labels ? TVSEG_KEY_ODD : 0,
                                .grain = figure->canvas->medium->grain * coarseness(figure)};
    if (!tvseg_levels_read(plot, panel.name, levels, &figure->pool))
        return false;
    if (levels->level && !panel.classes && levels_belong(figure, levels, column))
        panel.levels = levels;
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        panel.values = block->view.data->values[column];
        panel.track = block->view.track;
        panel.circle = levels->circle;
        panel.drawn = tvseg_wrap_range(levels->circle, panel.values + block->timeline.start,
                                       block->timeline.end - block->timeline.start);
        block->panels[index] = panel;
        figure->has_fit |= tvseg_panel_shows_fit(&panel, figure->canvas);
        figure->has_spread |= tvseg_panel_shows_spread(&panel, figure->canvas);
    }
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
        canvas->medium->wash(
            canvas, figure->plot->segments.has_state ? TVSEG_KEY_ODD : figure->blocks->panels->key,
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
    tvseg_legend_add_states(&legend, figure->plot);
    tvseg_legend_add_labels(&legend, figure->plot, figure->lanes.label_keys);
    tvseg_legend_end(&legend);
}

static double block_gap(const struct figure *figure)
{
    return figure->canvas->medium->coarse ? 0 : BLOCK_GAP;
}

static double panel_lines(const struct figure *figure)
{
    double other = block_gap(figure) * (double)(figure->block_count - 1);
    for (size_t i = 0; i < figure->block_count; i++) {
        const struct block *block = &figure->blocks[i];
        other += (double)figure->column_count +
                 tvseg_lanes_lines(&figure->lanes, &block->view, figure->canvas) +
                 (block->has_axis ? tvseg_axis_level_lines(figure->canvas) : 0);
    }
    return tvseg_canvas_share(figure->canvas, figure->block_count * figure->column_count, other);
}

/* Returns where the panels start, clear of all their labels. */
static double measure_panels(const struct figure *figure, double lines)
{
    const struct tvseg_canvas *canvas = figure->canvas;
    double gutter = tvseg_lanes_gutter(canvas);
    for (size_t i = 0; i < figure->block_count; i++) {
        struct block *block = &figure->blocks[i];
        for (size_t j = 0; j < figure->column_count; j++) {
            tvseg_panel_measure(&block->panels[j], &block->timeline, canvas,
                                lines * canvas->medium->line);
            gutter = fmax(gutter, tvseg_axis_gutter(&block->panels[j].axis, canvas));
        }
    }
    return canvas->left + gutter;
}

/* NULL for a series that has no name.  The caller frees it. */
static char *title_of(const struct figure *figure, const struct tvseg_view *view)
{
    bool named = strcmp(view->name, "-") != 0;
    if (figure->plot->segments.has_lambda)
        return tvseg_string("%s%s%s = %.4g", named ? view->name : "", named ? ", " : "",
                            tvseg_canvas_lambda(figure->canvas), view->track->lambda);
    return named ? tvseg_string("%s", view->name) : NULL;
}

static void draw_block(const struct figure *figure, struct block *block, double left, double lines)
{
    struct tvseg_canvas *canvas = figure->canvas;
    const struct tvseg_segments *segments = &figure->plot->segments;
    tvseg_axis_lay(&block->timeline.axis, (struct tvseg_box){.left = left, .right = canvas->right});
    struct tvseg_strip bands = {0};
    if (segments->has_state)
        bands = tvseg_strip_of_track(segments, block->view.track, &block->timeline,
                                     canvas->medium->patch * coarseness(figure));
    char *title = title_of(figure, &block->view);
    for (size_t i = 0; i < figure->column_count; i++) {
        tvseg_canvas_caption(canvas, left, i == 0 ? title : NULL, block->panels[i].name);
        struct tvseg_box box = tvseg_canvas_take(canvas, lines);
        box.left = left;
        tvseg_strip_paint(&bands, canvas, TVSEG_PAINT_BAND, box, false);
        tvseg_panel_draw(&block->panels[i], &block->timeline, canvas, box);
    }
    free(title);
    free(bands.at);
    tvseg_lanes_draw(&figure->lanes, &block->view, &block->timeline, canvas);
    if (block->has_axis)
        tvseg_axis_draw_level(&block->timeline.axis, canvas, block->timeline.title);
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
        double lines = panel_lines(&figure);
        double left = measure_panels(&figure, lines);
        for (size_t i = 0; i < figure.block_count; i++) {
            tvseg_canvas_take(canvas, i > 0 ? block_gap(&figure) : 0);
            draw_block(&figure, &figure.blocks[i], left, lines);
        }
    }
    tvseg_pool_free(&figure.pool);
    return ready;
}
