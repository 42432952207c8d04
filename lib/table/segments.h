/* The segment table, read back.  Only start and end are required; the rest is found by name. */
#ifndef TVSEG_TABLE_SEGMENTS_H
#define TVSEG_TABLE_SEGMENTS_H

#include "base/memory.h"
#include "table/frame.h"

struct tvseg_segment {
    size_t start, end; /* rows start … end − 1, from 0: the table's `start` less 1, and its `end` */
    size_t state;      /* from 1; 0 if it is NaN or absent.  Words are numbered as they appear */
    size_t line;
};

/* The segments of one series at one λ.  They follow each other, without gaps, from row 0. */
struct tvseg_track {
    const char *series;
    size_t series_index; /* among the table's series, in order of first appearance */
    double lambda;       /* NaN if the table has no such column */
    size_t first, count; /* its place in `at` */
    size_t rows;
};

struct tvseg_segment_store;

struct tvseg_segments {
    const struct tvseg_columns *columns;
    struct tvseg_segment *at; /* track by track */
    size_t count;
    struct tvseg_track *tracks; /* in order of first appearance */
    size_t track_count, series_count;
    bool has_lambda, has_state;
    bool is_partial;    /* bouts that no tool numbered, which may end before their series do */
    bool has_names;     /* in `name_column`, or as words in `state` */
    size_t name_column; /* or TVSEG_NONE */
    size_t state_count; /* the largest state */
    const char **state_names; /* by state: its name, or else its number; NULL if it is not used */
    const char *file;         /* the first, for messages */
    struct tvseg_segment_store *store;
};

/* The rows may come in any order.  Free the table whether or not this succeeds. */
bool tvseg_segments_read(const struct tvseg_input *input, struct tvseg_segments *segments,
                         struct tvseg_notes *notes, struct tvseg_error *error);

/* The same for a table of bouts, which need not cover their series: a track may have gaps.  Their
 * states are in `state`, or else in `label` or `name`. */
bool tvseg_bouts_read(const struct tvseg_input *input, struct tvseg_segments *segments,
                      struct tvseg_notes *notes, struct tvseg_error *error);

/* The same two from a reader that was opened with `error`, or failed to open.  The table owns it.
 */
bool tvseg_bouts_take(struct tvseg_reader *reader, struct tvseg_segments *segments,
                      struct tvseg_error *error);
bool tvseg_segments_take(struct tvseg_reader *reader, struct tvseg_segments *segments,
                         struct tvseg_error *error);
void tvseg_segments_free(struct tvseg_segments *segments);

/* The column that names the states of any table: `state_name`, or else a `name` that comes after
 * `state`; or TVSEG_NONE. */
size_t tvseg_state_name_column(const struct tvseg_columns *columns);

/* What to call that column when it is added to these: `name`, unless they have another use for it.
 */
const char *tvseg_state_name_header(const struct tvseg_columns *columns);

/* The column whose name is a prefix and a subject, such as "mean_" and "flow"; or TVSEG_NONE. */
size_t tvseg_segments_column(const struct tvseg_segments *segments, const char *prefix,
                             const char *subject);

/* Whether the column stands between `series` and `segment`, as those of --by do, whatever their
 * names. */
bool tvseg_segments_is_key(const struct tvseg_segments *segments, size_t column);

/* The column `relative`, which is 1 if each series was measured against itself when the states were
 * found; TVSEG_NONE if there is none, or if that is the name of a --by column. */
size_t tvseg_segments_relative_column(const struct tvseg_segments *segments);

/* A cell in our own dialect, ready for tvseg_write_text. */
const char *tvseg_segments_text(const struct tvseg_segments *segments, size_t segment,
                                size_t column);

/* The `model` of a series that was cut by its rhythm and wave, and not by a likelihood. */
#define TVSEG_SHAPE_MODEL "shape"
bool tvseg_segment_is_by_shape(const struct tvseg_segments *segments, size_t segment);

/* Fills `values` with a column's number, or NaN, for each segment. */
bool tvseg_segments_numbers(const struct tvseg_segments *segments, size_t column, double *values,
                            struct tvseg_error *error);

/* The same for the column of a prefix and a subject, into an array of the pool's.  If there is no
 * such column, `values` stays as it is. */
bool tvseg_segments_statistic(const struct tvseg_segments *segments, const char *prefix,
                              const char *subject, const double **values, struct tvseg_pool *pool,
                              struct tvseg_error *error);

/* The start_time and end_time of each of a track's segments, in turn, as seconds or NaN; NULL if
 * the table has no such columns.  The caller frees it. */
double *tvseg_segments_seconds(const struct tvseg_segments *segments, size_t track);

/* How those are written.  The table must have them. */
struct tvseg_stamps tvseg_segments_stamps(const struct tvseg_segments *segments, size_t track);

/* The same beside the data, whose many stamps tell what a few can't: the unit, and the order of a
 * date. */
double *tvseg_segments_seconds_like(const struct tvseg_segments *segments, size_t track,
                                    const struct tvseg_stamps *data);

/* A track's usual seconds a row, from `rate` if that is above 0; NaN if its times don't show it. */
double tvseg_segments_step(const struct tvseg_segments *segments, size_t track, double rate);

/* If `timed` names an option that was given a duration: fails unless every track's step is known,
 * and notes times without a unit. */
bool tvseg_segments_check_time(const struct tvseg_segments *segments, const char *timed,
                               double rate, struct tvseg_notes *notes, struct tvseg_error *error);

/* Sets the error to "file:line: cause" for a segment.  Always false. */
bool tvseg_segments_fail(const struct tvseg_segments *segments, size_t segment,
                         struct tvseg_error *error, const char *format, ...) TVSEG_PRINTF(4);

/* The series_index of the data's series of this name, or TVSEG_NONE. */
size_t tvseg_segments_find(const struct tvseg_segments *segments, const char *name);

/* For each track, the index of its series among the data's `count` series, which have these
 * `names` and `rows`.  One series on each side match whatever their names.  An unknown series or
 * another number of rows is an error; `rows` may be NULL, which leaves that check out. */
bool tvseg_segments_match(const struct tvseg_segments *segments, const char *const *names,
                          const size_t *rows, size_t count, size_t *series_of_track,
                          struct tvseg_error *error);

/* The same for a loaded frame. */
bool tvseg_segments_match_frame(const struct tvseg_segments *segments,
                                const struct tvseg_frame *frame, size_t *series_of_track,
                                struct tvseg_error *error);

/* Those of the data's columns that the segments were fitted to. */
struct tvseg_selection tvseg_segments_responses(const struct tvseg_segments *segments,
                                                const struct tvseg_columns *columns);

/* For tools that read both data and segments: it is bad usage if both would come on stdin. */
bool tvseg_segments_apart(const struct tvseg_input *data, const struct tvseg_input *segments,
                          struct tvseg_error *error);

#endif
