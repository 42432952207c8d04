/* tvseg-plot: draw a series and its segments, as SVG or as text. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/size.h"
#include "cli/tool.h"
#include "plot/figures.h"
#include "plot/grid.h"

enum format { SVG, TEXT, BY_OUTPUT };
static const char *const format_names[] = {"svg", "text", NULL};
static const char *const figure_names[] = {"series",    "path",     "modes",
                                           "distances", "ethogram", NULL};
static const char *const order_names[] = {"state", "label", "time", NULL};

/* By figure.  The widths are in pixels: a page's, or somewhat over half of it. */
static const struct {
    bool (*draw)(struct tvseg_plot *plot, struct tvseg_canvas *canvas);
    size_t width;
} figures[] = {{tvseg_draw_series, 900},
               {tvseg_draw_path, 600},
               {tvseg_draw_modes, 600},
               {tvseg_draw_distances, 640},
               {tvseg_draw_ethogram, 900}};

/* A narrower picture has no room beside its labels, and a larger one no use. */
enum { LEAST_PIXELS = 240, LARGEST_SIZE = 10000 };

struct settings {
    struct tvseg_plot_request request;
    struct tvseg_words series;
    const char *title;
    int figure, format, order, space;
    size_t width, height;
    bool no_segments;
};

/* A terminal or /dev/null has no table to give.  An empty pipe should have had one. */
static bool stdin_may_hold_table(void)
{
    struct stat status;
    return fstat(STDIN_FILENO, &status) == 0 && !S_ISCHR(status.st_mode);
}

static const struct tvseg_input *table_of(const struct tvseg_job *job,
                                          const struct settings *settings)
{
    bool given = job->segments.path_count > 0 ||
                 (!tvseg_input_is_stdin(&job->input) && stdin_may_hold_table());
    return given && !settings->no_segments ? &job->segments : NULL;
}

static struct tvseg_canvas *open_canvas(const struct tvseg_job *job,
                                        const struct settings *settings)
{
    if (settings->format == SVG || (settings->format == BY_OUTPUT && !job->to_terminal)) {
        size_t width = settings->width ? settings->width : figures[settings->figure].width;
        return tvseg_svg_canvas(tvseg_more(width, LEAST_PIXELS), settings->height);
    }
    struct tvseg_screen screen = tvseg_screen_of(job->out->file, job->colour);
    screen.columns = settings->width ? settings->width : screen.columns;
    screen.lines = settings->height ? settings->height : screen.lines;
    return tvseg_text_canvas(screen);
}

static void note_unused_by_kind(struct tvseg_job *job, const struct tvseg_plot_request *request)
{
    enum {
        SERIES = 1 << TVSEG_FIGURE_SERIES,
        PATH = 1 << TVSEG_FIGURE_PATH,
        MODES = 1 << TVSEG_FIGURE_MODES,
        DISTANCES = 1 << TVSEG_FIGURE_DISTANCES,
        ETHOGRAM = 1 << TVSEG_FIGURE_ETHOGRAM
    };
    static const struct {
        const char *option;
        int figures;
    } uses[] = {{"columns", SERIES | PATH | MODES},
                {"from", SERIES | ETHOGRAM},
                {"to", SERIES | ETHOGRAM},
                {"rate", SERIES | ETHOGRAM},
                {"each", SERIES | ETHOGRAM | DISTANCES},
                {"log", SERIES},
                {"ymin", SERIES},
                {"ymax", SERIES},
                {"label", SERIES | ETHOGRAM | PATH | DISTANCES},
                {"truth", SERIES | ETHOGRAM | PATH | DISTANCES},
                {"order", DISTANCES},
                {"space", MODES | DISTANCES},
                {"digits", 0}};
    char *circumstance = tvseg_string("on a plot of %s", figure_names[request->figure]);
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        if (!(uses[i].figures & 1 << request->figure))
            tvseg_job_unused(job, uses[i].option, circumstance);
    }
    free(circumstance);
}

static void note_unused(struct tvseg_job *job, const struct tvseg_plot *plot)
{
    const struct tvseg_plot_request *request = plot->request;
    note_unused_by_kind(job, request);
    if (!request->table)
        tvseg_job_unused(job, "segment-table", "with --no-segments");
    else if (!plot->reader && request->data->path_count > 0)
        tvseg_job_unused(job, "segment-table", "when the operands are the table");
    if (request->figure != TVSEG_FIGURE_SERIES && request->data->path_count == 0)
        tvseg_job_unused(job, "no-segments", "on a figure that is made of them");
    if (plot->scores) {
        tvseg_job_unused(job, "lambda", "on a table of scores");
        tvseg_job_unused(job, "truth", "on a table of scores");
    }
    if (plot->truth.series_count == 0 && request->figure != TVSEG_FIGURE_MODES)
        tvseg_job_unused(job, "label",
                         plot->scores ? "on a table of scores" : "without data or --truth");
    if (!plot->truth.has_labels || !plot->segments.has_state)
        tvseg_job_unused(job, "each", "without both states and true labels");
    if (request->figure == TVSEG_FIGURE_MODES && request->columns)
        tvseg_job_unused(job, "space", "with -y");
    if (request->figure == TVSEG_FIGURE_DISTANCES && request->order == TVSEG_ORDER_STATE &&
        !plot->segments.has_state)
        tvseg_job_unused(job, "order", "on segments without states");
}

static bool check_limits(const struct tvseg_plot_request *request, struct tvseg_error *error)
{
    if (request->ymin >= request->ymax)
        return TVSEG_MISUSE(error, "--ymin must be less than --ymax");
    if (request->log && (request->ymin <= 0 || request->ymax <= 0))
        return TVSEG_MISUSE(error, "with --log, --ymin and --ymax must be above 0");
    return true;
}

static bool run(struct tvseg_job *job, void *context)
{
    struct settings *settings = context;
    struct tvseg_plot_request *request = &settings->request;
    request->figure = (enum tvseg_figure)settings->figure;
    request->order = (enum tvseg_order)settings->order;
    request->space = (enum tvseg_space)settings->space;
    request->series = settings->series.words;
    request->series_count = settings->series.count;
    request->data = &job->input;
    request->table = table_of(job, settings);
    if (!check_limits(request, &job->error))
        return false;

    struct tvseg_plot plot = {.request = request, .notes = &job->notes, .error = &job->error};
    struct tvseg_canvas *canvas = open_canvas(job, settings);
    if (settings->title)
        tvseg_canvas_heading(canvas, settings->title);
    bool drawn = tvseg_plot_read(&plot) && figures[settings->figure].draw(&plot, canvas);
    if (drawn)
        note_unused(job, &plot);
    canvas->medium->finish(canvas, &job->out->buffer);
    tvseg_plot_free(&plot);
    return drawn;
}

int main(int argc, char **argv)
{
    struct settings settings = {.request = {.lambda = NAN, .ymin = NAN, .ymax = NAN},
                                .format = BY_OUTPUT};
    struct tvseg_plot_request *request = &settings.request;
    const struct tvseg_option options[] = {
        {0, "kind", "NAME", "series (default), ethogram, path, modes or distances",
         .choice = &settings.figure, .choices = figure_names},
        {0, "format", "NAME", "svg or text (default: text on a terminal)",
         .choice = &settings.format, .choices = format_names},
        {'y', "columns", "COLS", "what to draw (default: what was fitted)",
         .text = &request->columns},
        {0, "series", "NAME", "draw only this series; may be repeated", .list = &settings.series},
        {'l', "lambda", "L", "draw only the fit nearest to this lambda", .number = &request->lambda,
         .positive = true},
        {0, "from", "TIME", "start the axis at this time or row", .text = &request->from},
        {0, "to", "TIME", "end it there", .text = &request->to},
        {0, "log", NULL, "make the axis of values logarithmic", .flag = &request->log},
        {0, "ymin", "Y", "start that axis at this value", .number = &request->ymin,
         .least = -DBL_MAX},
        {0, "ymax", "Y", "end it there", .number = &request->ymax, .least = -DBL_MAX},
        {0, "title", "TEXT", "write this above the figure", .text = &settings.title},
        {0, "label", "COL", "the column of true labels (default: label)", .text = &request->label},
        {0, "truth", "FILE", "take the truth from FILE, not from the data",
         .text = &request->truth},
        {0, "each", NULL, "match each series' states with the truth apart", .flag = &request->each},
        {0, "no-segments", NULL, "draw the data alone, and leave stdin unread",
         .flag = &settings.no_segments},
        {0, "order", "NAME", "distances by state (default), label or time",
         .choice = &settings.order, .choices = order_names},
        {0, "space", "NAME", "compare segments by moments (default) or theta",
         .choice = &settings.space, .choices = tvseg_space_names},
        {0, "width", "N", "in pixels, or for text in columns", .count = &settings.width, .least = 1,
         .most = LARGEST_SIZE},
        {0, "height", "N", "in pixels, or for text in lines", .count = &settings.height, .least = 1,
         .most = LARGEST_SIZE},
        {0}};
    const struct tvseg_tool tool = {
        .name = "tvseg-plot",
        .operands = "[data ...]",
        .summary = "Draw series, segments and states, as SVG or as text on a terminal.",
        .example = "tvseg-fit pump.tsv | tvseg-cluster | tvseg-plot pump.tsv",
        .options = options,
        .reads_rows = true,
        .takes_rate = true,
        .reads_segments = true,
        .run = run};
    return tvseg_main(&tool, &settings, argc, argv);
}
