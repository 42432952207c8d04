#include "table/roles.h"

#include <math.h>
#include <stdlib.h>

#include "base/size.h"
#include "table/vocabulary.h"

/* Noise runs in order by chance in a few rows, but not in this many. */
enum { CONVINCING_ROWS = 20 };

static const char RESERVED_NAMES[] = "label,row,segment,state";

/* Reasons for a note. */
static const char WORDS[] = "not numeric";
static const char KEYLIKE[] = "not numeric; if it tells series apart, give --by";
static const char EMPTY[] = "empty";
static const char TIMELIKE[] = "taken for time; -t none keeps it";

/* Time may repeat, and start again with each series; or the file has the latest row first. */
static bool is_ordered(const struct tvseg_census *census)
{
    size_t most = tvseg_more(census->rises, census->falls);
    size_t least = census->rises + census->falls - most;
    return census->numbers == 1 || (most > 0 && 10 * least <= most);
}

/* pandas and R write their row labels in a first column without a name. */
static bool is_unnamed_index(const struct tvseg_layout *layout)
{
    const struct tvseg_heading *heading = &layout->heading;
    const struct tvseg_census *census = &layout->censuses[0];
    return heading->names && heading->width > 1 &&
           tvseg_cell_among(heading->names[0], ",Unnamed: 0,...1") &&
           (census->is_whole || is_ordered(census));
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

static bool names_row(const struct tvseg_heading *heading)
{
    for (size_t i = 0; i < heading->width; i++)
        if (tvseg_cell_among(heading->names[i], "row"))
            return true;
    return false;
}

struct tvseg_names tvseg_roles_name(const struct tvseg_file *file, struct tvseg_notes *notes)
{
    const struct tvseg_heading *heading = &file->layout.heading;
    struct tvseg_names names = {0};
    bool has_index = is_unnamed_index(&file->layout);
    if (has_index) /* a name that keeps it out of the measured columns in the next tool, too */
        add_distinct(&names, tvseg_cell_of(names_row(heading) ? "Unnamed: 0" : "row"), file, notes);
    for (size_t i = has_index; i < heading->width; i++) {
        bool named = heading->names && !heading->is_numbered && heading->names[i].length > 0;
        char *number = named ? NULL : tvseg_string("V%zu", i + 1);
        add_distinct(&names, named ? heading->names[i] : tvseg_cell_of(number), file, notes);
        free(number);
    }
    return names;
}

static void describe(struct tvseg_column *column, const struct tvseg_census *census,
                     const struct tvseg_names *names)
{
    size_t source_length = 0;
    column->numeric = tvseg_census_is_numeric(census);
    column->lag = tvseg_lag_of(column->name, &source_length);
    column->source =
        column->lag ? tvseg_names_find(names, column->name, source_length) : TVSEG_NONE;
    if (column->lag)
        column->role = TVSEG_ROLE_LAG;
    else if (tvseg_cell_among(tvseg_cell_of(column->name), RESERVED_NAMES))
        column->role = TVSEG_ROLE_RESERVED;
    else
        column->role = column->numeric ? TVSEG_ROLE_MEASURED : TVSEG_ROLE_TEXT;
}

static size_t count_measured(const struct tvseg_columns *columns)
{
    size_t count = 0;
    for (size_t i = 0; i < columns->count; i++)
        count += columns->at[i].role == TVSEG_ROLE_MEASURED;
    return count;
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

/* Seconds since 1970, from 2001 to 2096, or thousandths, millionths or billionths of them. */
static bool is_epoch(double value)
{
    for (int scale = 0; scale < 3 && value > 4e9; scale++)
        value /= 1000;
    return value >= 1e9 && value <= 4e9;
}

/* ISO 8601's basic form, such as 20240131, from 1900 to 2099. */
static bool is_compact_date(double value)
{
    double year = floor(value / 10000), month = fmod(floor(value / 100), 100),
           day = fmod(value, 100);
    return year >= 1900 && year < 2100 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

/* A first column that only its values give away: epoch numbers, compact dates, or years without a
 * header. */
static bool counts_time(const struct tvseg_column *column, const struct tvseg_census *census)
{
    bool runs = census->numbers >= CONVINCING_ROWS &&
                (census->rises + 1 == census->numbers || census->falls + 1 == census->numbers);
    return runs &&
           (is_epoch(census->first) || (census->is_whole && is_compact_date(census->first)) ||
            (census->is_whole && census->has_even_steps && !strcmp(column->name, "V1")));
}

/* R reads its own row labels back as a column X, and then writes them as one. */
static bool is_reread_index(const struct tvseg_column *column, const struct tvseg_census *census)
{
    return strcmp(column->name, "X") == 0 && census->numbers >= CONVINCING_ROWS &&
           census->first == 1 && census->is_whole && census->has_even_steps && census->rises > 0;
}

/* How strong a column's claim is to be the time. */
enum claim { NO_CLAIM, BY_VALUES, BY_LOOSE_NAME, BY_NAME_ALONE, BY_CALENDAR, BY_NAME, BY_DATES };

static enum claim claim_of(const struct tvseg_columns *columns, size_t index,
                           const struct tvseg_census *census, size_t measured)
{
    const struct tvseg_column *column = &columns->at[index];
    bool is_free = column->role == TVSEG_ROLE_MEASURED || column->role == TVSEG_ROLE_TEXT;
    if (tvseg_census_is_dates(census) &&
        (is_free || (index == 0 && column->role == TVSEG_ROLE_RESERVED)))
        return BY_DATES;
    if (!is_free)
        return NO_CLAIM;
    enum tvseg_time_name name = tvseg_time_name_of(tvseg_cell_of(column->name));
    if (!column->numeric)
        return name >= TVSEG_NAME_CALENDAR && columns->count > 1 ? BY_NAME_ALONE : NO_CLAIM;
    /* The only numbers in a table are what it measures, such as the `time` of a benchmark. */
    if (measured == 1)
        return name == TVSEG_NAME_TIME && columns->count > 1 && is_ordered(census) ? BY_NAME
                                                                                   : NO_CLAIM;
    if (name == TVSEG_NAME_TIME)
        return is_ordered(census) ? BY_NAME : BY_NAME_ALONE;
    if (name == TVSEG_NAME_CALENDAR && (census->is_whole || is_ordered(census)))
        return BY_CALENDAR;
    if ((name == TVSEG_NAME_LOOSE && is_ordered(census)) || is_reread_index(column, census))
        return BY_LOOSE_NAME;
    return index == 0 && counts_time(column, census) ? BY_VALUES : NO_CLAIM;
}

/* The strongest claim wins, unless -t has spoken.  Further parts of the time, such as `month`
 * beside `year`, are not measured either, as long as something else is. */
static void find_time(struct tvseg_columns *columns, const struct tvseg_census *censuses)
{
    size_t measured = count_measured(columns);
    enum claim *claims = tvseg_alloc(columns->count, sizeof *claims);
    size_t best = 0;
    for (size_t i = 0; i < columns->count; i++) {
        claims[i] = claim_of(columns, i, &censuses[i], measured);
        best = claims[i] > claims[best] ? i : best;
    }
    if (columns->time == TVSEG_NONE && claims[best] != NO_CLAIM) {
        columns->time = best;
        columns->at[best].role = TVSEG_ROLE_TIME;
        columns->at[best].aside = claims[best] <= BY_VALUES ? TIMELIKE : NULL;
    }
    measured = count_measured(columns);
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        bool is_part =
            claims[i] >= BY_CALENDAR ||
            (claims[i] == BY_LOOSE_NAME && censuses[i].numbers > 2 && censuses[i].has_even_steps);
        if (i == columns->time || !is_part || (column->numeric && measured == 1))
            continue;
        measured -= column->numeric;
        column->role = TVSEG_ROLE_RESERVED;
        column->aside = column->numeric ? TIMELIKE : NULL;
    }
    free(claims);
}

/* A column that is empty for so long is a spreadsheet's leftover, or kept for remarks. */
static void set_aside_empty(struct tvseg_columns *columns, const struct tvseg_census *censuses)
{
    size_t measured = count_measured(columns);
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
static bool looks_like_key(const struct tvseg_layout *layout, size_t time, size_t column)
{
    const struct tvseg_record *rows = layout->excerpt.records + layout->heading.first_row;
    return time != TVSEG_NONE && layout->rows > 1 && rows[0].count >= layout->heading.width &&
           rows[1].count >= layout->heading.width &&
           tvseg_cell_equal(rows[0].cells[time], rows[1].cells[time]) &&
           !tvseg_cell_equal(rows[0].cells[column], rows[1].cells[column]);
}

bool tvseg_roles_assign(const struct tvseg_file *file, const struct tvseg_names *names,
                        const struct tvseg_input *input, struct tvseg_columns *columns,
                        struct tvseg_selection *keys, struct tvseg_error *error)
{
    const struct tvseg_census *censuses = file->layout.censuses;
    *columns = (struct tvseg_columns){.at = tvseg_alloc(names->count, sizeof *columns->at),
                                      .count = names->count,
                                      .time = TVSEG_NONE,
                                      .file = file->source.name};
    for (size_t i = 0; i < columns->count; i++) {
        columns->at[i].name = names->names[i];
        describe(&columns->at[i], &censuses[i], names);
    }
    if (is_unnamed_index(&file->layout))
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
        find_time(columns, censuses);
    if (!file->is_hurried)
        set_aside_empty(columns, censuses);
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        if (column->source != TVSEG_NONE && tvseg_census_is_void(&censuses[i]))
            column->numeric = columns->at[column->source].numeric;
        if (column->role == TVSEG_ROLE_TEXT && !column->aside)
            column->aside = keys->count == 0 && looks_like_key(&file->layout, columns->time, i)
                                ? KEYLIKE
                                : WORDS;
    }
    return true;
}
