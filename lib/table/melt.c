/* Which columns melt, and the long table's header. */
#include "table/melt.h"

#include <stdlib.h>

#include "table/reader_state.h"

static const char KEY[] = "column";

static bool select_melted(struct tvseg_melt *melt, const struct tvseg_input *input)
{
    struct tvseg_reader *wide = melt->wide;
    struct tvseg_columns *columns = &wide->columns;
    for (size_t i = 0; i < input->shared_count; i++) {
        /* The tool will tell of a name that is in neither table. */
        struct tvseg_selection shared = {0};
        struct tvseg_error unknown;
        tvseg_columns_select(columns, input->shared[i], "", &shared, &unknown);
        for (size_t j = 0; j < shared.count; j++)
            if (columns->at[shared.at[j]].role == TVSEG_ROLE_MEASURED)
                columns->at[shared.at[j]].role = TVSEG_ROLE_RESERVED;
        free(shared.at);
    }
    if (!(input->melted ? tvseg_columns_select(columns, input->melted, "--each-column",
                                               &melt->melted, wide->error)
                        : tvseg_columns_measured(columns, &melt->melted, NULL, wide->error)))
        return false;
    for (size_t i = 0; i < melt->melted.count; i++) {
        const struct tvseg_column *column = &columns->at[melt->melted.at[i]];
        if (column->role == TVSEG_ROLE_KEY || column->role == TVSEG_ROLE_TIME ||
            column->role == TVSEG_ROLE_LAG)
            return TVSEG_MISUSE(wide->error,
                                "--each-column: \"%s\" is a key, a lag or the time, so it can't be "
                                "a series",
                                column->name);
    }
    return true;
}

/* Each melted column is followed by its lags, which must be those of the others.  `place` is its
 * index among them, or TVSEG_NONE, for each wide column; lags take their source's. */
static bool gather_lags(struct tvseg_melt *melt, size_t *place)
{
    const struct tvseg_columns *columns = &melt->wide->columns;
    size_t *found = tvseg_pool_alloc(&melt->pool, melt->melted.count, sizeof *found);
    for (size_t i = 0; i < columns->count; i++) {
        if (columns->at[i].role == TVSEG_ROLE_LAG && columns->at[i].source != TVSEG_NONE &&
            columns->at[columns->at[i].source].role != TVSEG_ROLE_LAG)
            place[i] = place[columns->at[i].source];
        if (place[i] != TVSEG_NONE)
            found[place[i]]++;
    }
    melt->width = found[0];
    bool alike = true;
    for (size_t i = 0; i < melt->melted.count; i++)
        alike = alike && found[i] == melt->width;
    melt->own = tvseg_pool_alloc(&melt->pool, columns->count, sizeof *melt->own);
    for (size_t i = 0; alike && i < melt->melted.count; i++) {
        melt->own[i * melt->width] = melt->melted.at[i];
        found[i] = 1;
    }
    for (size_t i = 0; alike && i < columns->count; i++)
        if (place[i] != TVSEG_NONE && columns->at[i].role == TVSEG_ROLE_LAG)
            melt->own[place[i] * melt->width + found[place[i]]++] = i;
    for (size_t i = 0; alike && i < melt->melted.count * melt->width; i++)
        alike = i % melt->width == 0 ||
                columns->at[melt->own[i]].lag == columns->at[melt->own[i % melt->width]].lag;
    return alike || TVSEG_MISUSE(melt->wide->error,
                                 "--each-column: the columns of %s must all have the same lags",
                                 columns->file);
}

static size_t add_column(struct tvseg_reader *reader, struct tvseg_column column, size_t shared)
{
    reader->melt->shared[reader->columns.count] = shared;
    reader->columns.at[reader->columns.count] = column;
    return reader->columns.count++;
}

static void add_own_columns(struct tvseg_reader *reader)
{
    struct tvseg_melt *melt = reader->melt;
    const struct tvseg_column *wide = melt->wide->columns.at;
    struct tvseg_column column = {.name = tvseg_pool_adopt(&melt->pool, tvseg_string("%s", KEY)),
                                  .role = TVSEG_ROLE_KEY,
                                  .source = TVSEG_NONE};
    melt->key = add_column(reader, column, TVSEG_NONE);
    melt->value = melt->key + 1;
    for (size_t i = 0; i < melt->width; i++) {
        size_t lag = i > 0 ? wide[melt->own[i]].lag : 0;
        char *name = lag ? tvseg_string("%s_lag%zu", TVSEG_MELTED_NAME, lag)
                         : tvseg_string("%s", TVSEG_MELTED_NAME);
        column = (struct tvseg_column){.name = tvseg_pool_adopt(&melt->pool, name),
                                       .role = lag ? TVSEG_ROLE_LAG : TVSEG_ROLE_MEASURED,
                                       .numeric = wide[melt->own[i]].numeric,
                                       .source = lag ? melt->value : TVSEG_NONE,
                                       .lag = lag,
                                       .notation = wide[melt->own[i]].notation};
        add_column(reader, column, TVSEG_NONE);
    }
}

/* `column` and `value` stand where the first melted column stood. */
static void lay_out(struct tvseg_reader *reader, const size_t *place)
{
    struct tvseg_melt *melt = reader->melt;
    const struct tvseg_reader *wide = melt->wide;
    size_t count = wide->columns.count;
    struct tvseg_columns *columns = &reader->columns;
    *columns = (struct tvseg_columns){.at = tvseg_alloc(count + 1, sizeof *columns->at),
                                      .file = wide->columns.file,
                                      .is_melted = true};
    melt->shared = tvseg_pool_alloc(&melt->pool, count + 1, sizeof *melt->shared);
    size_t *moved = tvseg_pool_alloc(&melt->pool, count, sizeof *moved);
    for (size_t i = 0; i < count; i++) {
        moved[i] = place[i] == TVSEG_NONE ? add_column(reader, wide->columns.at[i], i) : TVSEG_NONE;
        if (i == melt->melted.at[0])
            add_own_columns(reader);
    }
    for (size_t i = 0; i < columns->count; i++) {
        struct tvseg_column *column = &columns->at[i];
        if (melt->shared[i] != TVSEG_NONE && column->source != TVSEG_NONE)
            column->source = moved[column->source];
        if (melt->shared[i] != TVSEG_NONE && column->role == TVSEG_ROLE_MEASURED)
            column->role = TVSEG_ROLE_RESERVED;
    }
    columns->time = wide->columns.time == TVSEG_NONE ? TVSEG_NONE : moved[wide->columns.time];

    struct tvseg_selection *keys = &reader->keys.columns;
    keys->at = tvseg_alloc(wide->keys.columns.count + 1, sizeof *keys->at);
    for (size_t i = 0; i < wide->keys.columns.count; i++)
        keys->at[keys->count++] = moved[wide->keys.columns.at[i]];
    keys->at[keys->count++] = melt->key;
    reader->keys.has_series_column = wide->keys.has_series_column;
}

static bool check_names(const struct tvseg_reader *reader)
{
    const struct tvseg_melt *melt = reader->melt;
    const struct tvseg_column *at = reader->columns.at;
    for (size_t i = 0; i < reader->columns.count; i++)
        for (size_t own = melt->key; own < melt->value + melt->width; own++)
            if (i != own && strcmp(at[i].name, at[own].name) == 0)
                return TVSEG_MISUSE(reader->error,
                                    "--each-column adds a column \"%s\", but %s has one already",
                                    at[i].name, reader->columns.file);
    return true;
}

/* Columns move, so a list such as "2-4" would silently mean others than the user counted. */
static bool check_shared(const struct tvseg_reader *reader, const char *list)
{
    struct tvseg_selection before = {0}, after = {0};
    struct tvseg_error unknown;
    bool same = true;
    if (tvseg_columns_select(&reader->melt->wide->columns, list, "", &before, &unknown) &&
        strcmp(list, TVSEG_MELTED_NAME) != 0) {
        tvseg_columns_select(&reader->columns, list, "", &after, &unknown);
        same = before.count == after.count;
        for (size_t i = 0; same && i < after.count; i++)
            same = reader->melt->shared[after.at[i]] == before.at[i];
    }
    free(before.at);
    free(after.at);
    return same || TVSEG_MISUSE(reader->error,
                                "with --each-column, \"%s\" must give by name columns that all the "
                                "series share, or be \"%s\"",
                                list, TVSEG_MELTED_NAME);
}

static void pad_names(struct tvseg_melt *melt)
{
    melt->names = tvseg_pool_alloc(&melt->pool, melt->melted.count, sizeof *melt->names);
    for (size_t i = 0; i < melt->melted.count; i++) {
        struct tvseg_cell name = tvseg_cell_of(melt->wide->columns.at[melt->melted.at[i]].name);
        char *padded = tvseg_pool_alloc(&melt->pool, name.length + TVSEG_TEXT_PADDING, 1);
        melt->names[i] = (struct tvseg_cell){memcpy(padded, name.text, name.length), name.length};
    }
}

static bool plan(struct tvseg_reader *reader, const struct tvseg_input *input)
{
    struct tvseg_melt *melt = reader->melt;
    if (!select_melted(melt, input))
        return false;
    size_t count = melt->wide->columns.count;
    size_t *place = tvseg_pool_alloc(&melt->pool, count, sizeof *place);
    for (size_t i = 0; i < count; i++)
        place[i] = TVSEG_NONE;
    for (size_t i = 0; i < melt->melted.count; i++)
        place[melt->melted.at[i]] = i;
    if (!gather_lags(melt, place))
        return false;
    lay_out(reader, place);
    pad_names(melt);
    melt->cells = tvseg_pool_alloc(&melt->pool, reader->columns.count, sizeof *melt->cells);
    bool sound = check_names(reader);
    for (size_t i = 0; sound && i < input->shared_count; i++)
        sound = check_shared(reader, input->shared[i]);
    return sound;
}

/* Takes a table that is long already, as a filter with --each-column leaves it.  Its `column` then
 * only has to become a key. */
static bool adopt_long(struct tvseg_reader *reader, const struct tvseg_input *input)
{
    struct tvseg_columns *columns = &reader->columns;
    size_t key = tvseg_columns_find(columns, KEY);
    size_t value = tvseg_columns_find(columns, TVSEG_MELTED_NAME);
    if (key == TVSEG_NONE || value != key + 1 || key == columns->time ||
        (input->melted && strcmp(input->melted, TVSEG_MELTED_NAME) != 0))
        return false;
    for (size_t i = 0; i < columns->count; i++)
        if (i != value && columns->at[i].role == TVSEG_ROLE_MEASURED)
            columns->at[i].role = TVSEG_ROLE_RESERVED;
    struct tvseg_selection *keys = &reader->keys.columns;
    if (columns->at[key].role != TVSEG_ROLE_KEY) {
        keys->at = tvseg_resize(keys->at, keys->count + 1, sizeof *keys->at);
        keys->at[keys->count++] = key;
    }
    columns->at[key].role = TVSEG_ROLE_KEY;
    columns->at[key].aside = NULL;
    reader->file.layout.keeps_separators = false;
    return true;
}

struct tvseg_reader *tvseg_melt_open(struct tvseg_reader *wide, const struct tvseg_input *input)
{
    if (adopt_long(wide, input))
        return wide;
    struct tvseg_reader *reader = tvseg_alloc(1, sizeof *reader);
    *reader = (struct tvseg_reader){.input = *input,
                                    .notes = wide->notes,
                                    .error = wide->error,
                                    .scanner = {.file = &wide->file, .columns = &reader->columns},
                                    .melt = tvseg_alloc(1, sizeof *reader->melt)};
    reader->melt->wide = wide;
    tvseg_keys_begin(&reader->keys, input);
    if (plan(reader, input))
        return reader;
    tvseg_reader_close(reader);
    return NULL;
}

void tvseg_melt_free(struct tvseg_melt *melt)
{
    if (!melt)
        return;
    tvseg_melt_forget_rows(melt);
    tvseg_reader_close(melt->wide);
    tvseg_pool_free(&melt->pool);
    free(melt->melted.at);
    free(melt->series);
    free(melt);
}
