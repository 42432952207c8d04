/* What a figure shows: data, segments and truth, any of which may be absent, matched by series. */
#ifndef TVSEG_PLOT_PLOT_H
#define TVSEG_PLOT_PLOT_H

#include "base/memory.h"
#include "score/truth.h"
#include "state/space.h"

enum tvseg_figure {
    TVSEG_FIGURE_SERIES,
    TVSEG_FIGURE_PATH,
    TVSEG_FIGURE_MODES,
    TVSEG_FIGURE_DISTANCES,
    TVSEG_FIGURE_ETHOGRAM,
};

enum tvseg_order { TVSEG_ORDER_STATE, TVSEG_ORDER_LABEL, TVSEG_ORDER_TIME };

/* So many panels are some eight pages tall, and with dense data 2 MB of SVG. */
enum { TVSEG_MOST_PANELS = 100 };

struct tvseg_plot_request {
    enum tvseg_figure figure;
    const struct tvseg_input *data;
    const struct tvseg_input *table; /* the segments or scores; NULL if there are none */
    const char *truth;               /* a file, or NULL */
    const char *label, *columns;     /* --label and -y, or NULL */
    const char *from, *to;           /* as typed, or NULL */
    const char *const *series;       /* those to show, or none for all */
    size_t series_count;
    bool log;          /* upright axes are logarithmic */
    double ymin, ymax; /* their ends, or NaN to go by the values */
    double lambda;     /* show only the nearest to this; NaN for all */
    bool each;         /* each series has states of its own */
    enum tvseg_order order;
    enum tvseg_space space;
};

/* One series at one λ. */
struct tvseg_view {
    const char *name;
    const struct tvseg_series *data;       /* or NULL */
    const struct tvseg_track *track;       /* or NULL */
    const struct tvseg_true_series *truth; /* or NULL */
};

struct tvseg_plot {
    const struct tvseg_plot_request *request;
    struct tvseg_notes *notes;
    struct tvseg_error *error;

    struct tvseg_reader *reader;
    struct tvseg_frame frame;
    struct tvseg_selection columns; /* for a figure of series: those that are loaded */
    size_t column_count;            /* … and how many there were to choose from */
    struct tvseg_segments segments;
    struct tvseg_reader *scores; /* for a path: a table that is not of segments, still unread */
    struct tvseg_truth truth;
    struct tvseg_view *views;
    size_t view_count;
    struct tvseg_pool pool;
};

/* Set the first three fields, and zero the rest.  Free the plot either way. */
bool tvseg_plot_read(struct tvseg_plot *plot);
void tvseg_plot_free(struct tvseg_plot *plot);

/* Whether the request lets a series of this name be shown. */
bool tvseg_plot_wants(const struct tvseg_plot *plot, const char *series);

/* Drops the views after the first `most`, with a note. */
void tvseg_plot_keep_views(struct tvseg_plot *plot, size_t most);

/* A view's name, with its λ, spelt as given, if it has one; NULL if it has neither.  The caller
 * frees it. */
char *tvseg_view_title(const struct tvseg_view *view, const char *lambda);

/* The name of its only series, or NULL if it has several or a nameless one. */
const char *tvseg_plot_title(const struct tvseg_plot *plot);

/* The numbers of the column that tvseg_segments_column finds, in an array of the pool's.  Without
 * such a column, `*values` stays as it is. */
bool tvseg_plot_numbers(const struct tvseg_plot *plot, const char *prefix, const char *subject,
                        const double **values, struct tvseg_pool *pool);

#endif
