#include "table/columns.h"

#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"

enum {
    LISTED_NAMES = 8,  /* in a message, before "..." */
    LONGEST_COUNT = 9, /* digits of a column number or a lag, so that it can't overflow */
};

static size_t find_name(const struct tvseg_columns *columns, struct tvseg_cell name)
{
    size_t found = TVSEG_NONE;
    size_t alike = 0;
    for (size_t i = 0; i < columns->count; i++) {
        const char *own = columns->at[i].name;
        if (strncasecmp(own, name.text, name.length) != 0 || own[name.length] != '\0')
            continue;
        if (memcmp(own, name.text, name.length) == 0)
            return i;
        found = i;
        alike++;
    }
    return alike == 1 ? found : TVSEG_NONE;
}

size_t tvseg_columns_find(const struct tvseg_columns *columns, const char *name)
{
    return find_name(columns, tvseg_cell_of(name));
}

/* Removes digits from the front of `text`; TVSEG_NONE if there are none. */
static size_t take_count(struct tvseg_cell *text)
{
    size_t count = 0;
    size_t digits = 0;
    for (; digits < text->length && digits < LONGEST_COUNT && tvseg_is_digit(text->text[digits]);
         digits++)
        count = 10 * count + (size_t)(text->text[digits] - '0');
    text->text += digits;
    text->length -= digits;
    return digits > 0 ? count : TVSEG_NONE;
}

size_t tvseg_lag_of(const char *name, size_t *source_length)
{
    const char *suffix = strrchr(name, '_');
    if (!suffix || suffix == name || strncasecmp(suffix, "_lag", 4) != 0 || suffix[4] == '0')
        return 0;
    struct tvseg_cell digits = tvseg_cell_of(suffix + 4);
    size_t lag = take_count(&digits);
    if (lag == TVSEG_NONE || digits.length > 0)
        return 0;
    *source_length = (size_t)(suffix - name);
    return lag;
}

static void list_name(struct tvseg_text *list, size_t place, const char *name)
{
    if (place < LISTED_NAMES)
        tvseg_text_printf(list, "%s\"%.60s\"", place > 0 ? ", " : "", name);
    else if (place == LISTED_NAMES)
        tvseg_text_printf(list, ", ...");
}

static bool fail_unknown(const struct tvseg_columns *columns, struct tvseg_cell item,
                         const char *option, struct tvseg_error *error)
{
    const char **names = tvseg_alloc(columns->count, sizeof *names);
    struct tvseg_text list = {0};
    for (size_t i = 0; i < columns->count; i++)
        list_name(&list, i, names[i] = columns->at[i].name);
    char *typed = tvseg_string("%.*s", TVSEG_SHOWN(item));
    const char *meant = tvseg_suggest(typed, names, columns->count);
    if (meant)
        tvseg_error_set(error, TVSEG_BAD_USAGE, "%s: %s has no column \"%s\"; did you mean \"%s\"?",
                        option, columns->file, typed, meant);
    else
        tvseg_error_set(error, TVSEG_BAD_USAGE, "%s: %s has no column \"%s\"; it has %s", option,
                        columns->file, typed, list.bytes);
    free(typed);
    free(names);
    tvseg_text_free(&list);
    return false;
}

/* Columns first … last, from 0. */
struct range {
    size_t first, last;
};

/* A name, N, N-M or N-.  A name wins over a number. */
static bool read_item(const struct tvseg_columns *columns, struct tvseg_cell item,
                      const char *option, struct range *range, struct tvseg_error *error)
{
    if (item.length == 0)
        return TVSEG_MISUSE(error, "%s: a column's name is empty", option);
    range->first = range->last = find_name(columns, item);
    if (range->first != TVSEG_NONE)
        return true;
    struct tvseg_cell rest = item;
    size_t first = take_count(&rest);
    size_t last = first;
    if (tvseg_cell_drop_prefix(&rest, "-"))
        last = rest.length > 0 ? take_count(&rest) : columns->count;
    if (first == TVSEG_NONE || rest.length > 0)
        return fail_unknown(columns, item, option, error);
    if (first == 0 || first > columns->count || last > columns->count)
        return TVSEG_MISUSE(error, "%s: %s has no column %.*s; its columns are 1 to %zu", option,
                            columns->file, TVSEG_SHOWN(item), columns->count);
    if (first > last)
        return TVSEG_MISUSE(error, "%s: the range %.*s runs backwards", option, TVSEG_SHOWN(item));
    *range = (struct range){first - 1, last - 1};
    return true;
}

/* A name may hold commas, so the rest of the list is tried as one name first. */
static struct tvseg_cell next_item(const struct tvseg_columns *columns, const char *list)
{
    struct tvseg_cell item = tvseg_cell_of(list);
    if (find_name(columns, item) == TVSEG_NONE)
        item.length = strcspn(list, ",");
    return item;
}

bool tvseg_columns_select(const struct tvseg_columns *columns, const char *list, const char *option,
                          struct tvseg_selection *selection, struct tvseg_error *error)
{
    *selection = (struct tvseg_selection){.at = tvseg_alloc(columns->count, sizeof(size_t))};
    bool *taken = tvseg_alloc(columns->count, sizeof *taken);
    bool read = true;
    for (bool more = true; more && read;) {
        struct tvseg_cell item = next_item(columns, list);
        struct range range = {0};
        read = read_item(columns, tvseg_cell_trim(item), option, &range, error);
        for (size_t i = range.first; read && i <= range.last; i++) {
            if (!taken[i])
                selection->at[selection->count++] = i;
            taken[i] = true;
        }
        more = list[item.length] == ',';
        list += item.length + more;
    }
    free(taken);
    if (!read) {
        free(selection->at);
        *selection = (struct tvseg_selection){0};
    }
    return read;
}

bool tvseg_columns_select_one(const struct tvseg_columns *columns, const char *name,
                              const char *option, size_t *column, struct tvseg_error *error)
{
    struct tvseg_selection selection;
    if (!tvseg_columns_select(columns, name, option, &selection, error))
        return false;
    *column = selection.at[0];
    free(selection.at);
    return selection.count == 1 ||
           TVSEG_MISUSE(error, "%s takes one column, not \"%s\"", option, name);
}

/* `"a", "b" (words); "c" (empty)`, or NULL.  The caller frees it. */
static char *list_aside(const struct tvseg_columns *columns)
{
    struct tvseg_text list = {0};
    const char *reason = NULL;
    size_t listed = 0;
    for (size_t i = 0; i < columns->count && listed <= LISTED_NAMES; i++) {
        const struct tvseg_column *column = &columns->at[i];
        if (!column->aside || column->role == TVSEG_ROLE_MEASURED)
            continue;
        if (reason && reason != column->aside)
            tvseg_text_printf(&list, " (%s)", reason);
        list_name(&list, listed++, column->name);
        reason = column->aside;
    }
    if (reason)
        tvseg_text_printf(&list, " (%s)", reason);
    return list.bytes;
}

size_t tvseg_columns_count_measured(const struct tvseg_columns *columns)
{
    size_t count = 0;
    for (size_t i = 0; i < columns->count; i++)
        count += columns->at[i].role == TVSEG_ROLE_MEASURED;
    return count;
}

bool tvseg_columns_measured(const struct tvseg_columns *columns, struct tvseg_selection *selection,
                            struct tvseg_notes *notes, struct tvseg_error *error)
{
    *selection = (struct tvseg_selection){.at = tvseg_alloc(columns->count, sizeof(size_t))};
    for (size_t i = 0; i < columns->count; i++)
        if (columns->at[i].role == TVSEG_ROLE_MEASURED)
            selection->at[selection->count++] = i;
    char *aside = list_aside(columns);
    if (selection->count == 0) {
        tvseg_error_set(error, TVSEG_BAD_DATA,
                        "%s: no numeric column to use by default%s%s; name the columns, or see "
                        "--delimiter and -t",
                        columns->file, aside ? ": left out " : "", aside ? aside : "");
        free(selection->at);
        selection->at = NULL;
    } else if (aside) {
        tvseg_note(notes, "%s: left out %s", columns->file, aside);
    }
    free(aside);
    return selection->count > 0;
}
