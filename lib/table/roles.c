#include "table/roles.h"

#include <stdlib.h>

#include "table/clocks.h"

static const char RESERVED_NAMES[] = "label,row,segment,state";

/* Reasons for a note. */
static const char WORDS[] = "not numeric";
static const char KEYLIKE[] = "not numeric; if it tells series apart, give --by";
static const char EMPTY[] = "empty";
static const char LIKELIHOOD[] = "a tracker's confidence";

/* pandas and R write their row labels in a first column without a name. */
static bool is_unnamed_index(const struct tvseg_layout *layout, const struct tvseg_cell *header)
{
    const struct tvseg_census *census = &layout->censuses[0];
    return header && layout->heading.width > 1 && tvseg_cell_among(header[0], ",Unnamed: 0,...1") &&
           (census->is_whole || tvseg_census_is_ordered(census));
}

static void add_distinct(struct tvseg_names *names, struct tvseg_cell name,
                         const struct tvseg_file *file, struct tvseg_notes *notes)
{
    size_t place = names->count;
    struct tvseg_text distinct = {0};
    tvseg_text_append(&distinct, name.text, name.length);
    while (tvseg_names_add(names, distinct.bytes, distinct.length) != place)
        tvseg_text_printf(&distinct, "_%zu", place + 1);
    if (distinct.length > name.length)
        tvseg_note(notes, "%s: the name \"%.*s\" is taken, so column %zu is called \"%.80s\"",
                   file->source.name, TVSEG_SHOWN(name), place + 1, distinct.bytes);
    tvseg_text_free(&distinct);
}

static bool names_row(const struct tvseg_cell *header, size_t width)
{
    for (size_t i = 0; i < width; i++)
        if (tvseg_cell_among(header[i], "row"))
            return true;
    return false;
}

struct tvseg_names tvseg_roles_name(const struct tvseg_file *file, const struct tvseg_cell *header,
                                    struct tvseg_notes *notes)
{
    const struct tvseg_heading *heading = &file->layout.heading;
    struct tvseg_names names = {0};
    bool has_index = is_unnamed_index(&file->layout, header);
    if (has_index) /* a name that keeps it out of the measured columns in the next tool, too */
        add_distinct(&names,
                     tvseg_cell_of(names_row(header, heading->width) ? "Unnamed: 0" : "row"), file,
                     notes);
    for (size_t i = has_index; i < heading->width; i++) {
        bool named = header && !heading->is_numbered && header[i].length > 0;
        char *number = named ? NULL : tvseg_string("V%zu", i + 1);
        add_distinct(&names, named ? header[i] : tvseg_cell_of(number), file, notes);
        free(number);
    }
    return names;
}

/* DeepLabCut follows each point's x and y with how sure it is of them. */
static bool is_likelihood(const char *name, const struct tvseg_names *names)
{
    struct tvseg_cell point = tvseg_cell_of(name);
    if (!tvseg_cell_drop_suffix(&point, "_likelihood"))
        return false;
    char *x = tvseg_string("%.*s_x", (int)point.length, point.text);
    bool has_x = tvseg_names_find(names, x, strlen(x)) != TVSEG_NONE;
    free(x);
    return has_x;
}

static void describe(struct tvseg_column *column, const struct tvseg_census *census,
                     const struct tvseg_names *names)
{
    size_t source_length = 0;
    column->numeric = tvseg_census_is_numeric(census);
    column->lag = tvseg_lag_of(column->name, &source_length);
    column->source =
        column->lag ? tvseg_names_find(names, column->name, source_length) : TVSEG_NONE;
    column->aside = is_likelihood(column->name, names) ? LIKELIHOOD : NULL;
    if (column->lag)
        column->role = TVSEG_ROLE_LAG;
    else if (column->aside || tvseg_cell_among(tvseg_cell_of(column->name), RESERVED_NAMES))
        column->role = TVSEG_ROLE_RESERVED;
    else
        column->role = column->numeric ? TVSEG_ROLE_MEASURED : TVSEG_ROLE_TEXT;
}

static bool find_keys(struct tvseg_columns *columns, const char *by, struct tvseg_selection *keys,
                      struct tvseg_error *error)
{
    struct tvseg_selection named = {0};
    if (by && !tvseg_columns_select(columns, by, "--by", &named, error))
        return false;
    keys->at = tvseg_alloc(named.count + 1, sizeof *keys->at);
    size_t series = tvseg_columns_find(columns, "series");
    if (series != TVSEG_NONE)
        keys->at[keys->count++] = series;
    for (size_t i = 0; i < named.count; i++)
        if (named.at[i] != series)
            keys->at[keys->count++] = named.at[i];
    for (size_t i = 0; i < keys->count; i++)
        columns->at[keys->at[i]].role = TVSEG_ROLE_KEY;
    free(named.at);
    return true;
}

/* A column that is empty for so long is a spreadsheet's leftover, or kept for remarks. */
static void set_aside_empty(struct tvseg_columns *columns, const struct tvseg_census *censuses)
{
    size_t measured = tvseg_columns_count_measured(columns);
    for (size_t i = columns->count; i-- > 0 && measured > 1;) {
        struct tvseg_column *column = &columns->at[i];
        if (column->role == TVSEG_ROLE_MEASURED && tvseg_census_is_void(&censuses[i]) &&
            censuses[i].spelled_missing == 0) {
            column->role = TVSEG_ROLE_TEXT;
            column->aside = EMPTY;
            measured--;
        }
    }
}

/* Series that are interleaved start with two rows of one time, and differ in the column that names
 * them.  Fitted as one, they would give an answer that means nothing. */
static bool looks_like_key(const struct tvseg_columns *columns, const struct tvseg_rows *rows,
                           size_t column)
{
    if (rows->count < 2 || tvseg_cell_equal(rows->at[0].cells[column], rows->at[1].cells[column]))
        return false;
    size_t time = columns->time;
    return time == TVSEG_NONE ? tvseg_cell_among(tvseg_cell_of(columns->at[column].name),
                                                 "Device,Device:") /* iostat's */
                              : tvseg_cell_equal(rows->at[0].cells[time], rows->at[1].cells[time]);
}

/* Says why each column of words is left out.  sar's CPUs, all, 0 and 1, count as words. */
static void explain_words(struct tvseg_columns *columns, const struct tvseg_file *file,
                          bool has_keys)
{
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        bool is_key = looks_like_key(columns, &file->layout.sample, i);
        if (is_key && column->role == TVSEG_ROLE_MEASURED && strcmp(column->name, "CPU") == 0 &&
            (file->source.monitor ? i == 1
                                  : tvseg_cell_among(file->layout.sample.at[0].cells[i], "all"))) {
            column->role = TVSEG_ROLE_TEXT;
            column->numeric = false;
        }
        if (column->role == TVSEG_ROLE_TEXT && !column->aside)
            column->aside = is_key && !has_keys ? KEYLIKE : WORDS;
    }
}

bool tvseg_roles_assign(const struct tvseg_file *file, const struct tvseg_names *names,
                        const struct tvseg_names *former, const struct tvseg_input *input,
                        struct tvseg_columns *columns, struct tvseg_selection *keys,
                        struct tvseg_error *error)
{
    const struct tvseg_census *censuses = file->layout.censuses;
    *columns = (struct tvseg_columns){.at = tvseg_alloc(names->count, sizeof *columns->at),
                                      .count = names->count,
                                      .time = TVSEG_NONE,
                                      .file = file->source.name};
    for (size_t i = 0; i < columns->count; i++) {
        columns->at[i].name = names->names[i];
        columns->at[i].former = i < former->count ? former->names[i] : NULL;
        describe(&columns->at[i], &censuses[i], names);
    }
    if (is_unnamed_index(&file->layout, file->layout.heading.names))
        columns->at[0].role = TVSEG_ROLE_RESERVED;
    if (!find_keys(columns, input->by, keys, error))
        return false;
    bool is_timeless = input->time && strcmp(input->time, "none") == 0;
    if (input->time && !is_timeless) {
        if (!tvseg_columns_select_one(columns, input->time, "-t", &columns->time, error))
            return false;
        if (columns->at[columns->time].role == TVSEG_ROLE_KEY)
            return TVSEG_MISUSE(error, "-t: column \"%s\" splits the table into series",
                                input->time);
        columns->at[columns->time].role = TVSEG_ROLE_TIME;
    }
    if (!is_timeless)
        tvseg_clocks_find(columns, &file->layout);
    if (!file->is_hurried && !input->each_column) /* whose columns may start late */
        set_aside_empty(columns, censuses);
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        if (column->source != TVSEG_NONE && tvseg_census_is_void(&censuses[i]))
            column->numeric = columns->at[column->source].numeric;
    }
    explain_words(columns, file, keys->count > 0);
    return true;
}
