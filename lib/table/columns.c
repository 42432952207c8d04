#include "table/columns.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <strings.h>

#include "base/memory.h"
#include "table/format.h"

enum {
    LISTED_NAMES = 8,  /* in a message, before "..." */
    LONGEST_COUNT = 9, /* digits of a column number or a lag, so that it can't overflow */
};

static bool is_called(const char *own, struct tvseg_cell name, bool in_any_case)
{
    return own && (in_any_case ? strncasecmp : strncmp)(own, name.text, name.length) == 0 &&
           own[name.length] == '\0';
}

static size_t find_visible(const struct tvseg_columns *columns, struct tvseg_cell name)
{
    size_t former = TVSEG_NONE, alike = TVSEG_NONE;
    size_t alike_count = 0;
    for (size_t i = 0; i < columns->count; i++) {
        const struct tvseg_column *column = &columns->at[i];
        if (!is_called(column->name, name, true) && !is_called(column->former, name, true))
            continue;
        if (is_called(column->name, name, false))
            return i;
        former = is_called(column->former, name, false) ? i : former;
        alike = i;
        alike_count++;
    }
    return former != TVSEG_NONE || alike_count != 1 ? former : alike;
}

/* A column's name holds control characters as their escapes. */
static size_t find_name(const struct tvseg_columns *columns, struct tvseg_cell name)
{
    struct tvseg_text visible = {0};
    tvseg_format_visible(&visible, name.text, name.length);
    size_t found = find_visible(columns, (struct tvseg_cell){visible.bytes, visible.length});
    tvseg_text_free(&visible);
    return found;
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

/* A selection, and which columns it has. */
struct choice {
    const struct tvseg_columns *columns;
    struct tvseg_selection *selection;
    bool *taken;
};

static void take(struct choice *choice, size_t column)
{
    if (!choice->taken[column])
        choice->selection->at[choice->selection->count++] = column;
    choice->taken[column] = true;
}

static void take_named(struct choice *choice, size_t index, struct tvseg_cell name)
{
    struct tvseg_column *column = &choice->columns->at[index];
    if (!is_called(column->name, name, true) && is_called(column->former, name, true)) {
        char *joined = column->name;
        column->name = column->former;
        column->former = joined;
    }
    take(choice, index);
}

/* Takes the columns that match a shell pattern.  If none does, case is ignored; if still none does,
 * the time and the keys may match too. */
static bool take_matches(struct choice *choice, struct tvseg_cell item)
{
    char *pattern = tvseg_string("%.*s", (int)item.length, item.text);
    bool found = false;
    for (int attempt = 0; attempt < 3 && !found; attempt++) {
        for (size_t i = 0; i < choice->columns->count; i++) {
            const struct tvseg_column *column = &choice->columns->at[i];
            bool is_apart = column->role == TVSEG_ROLE_TIME || column->role == TVSEG_ROLE_KEY;
            if ((is_apart && attempt < 2) ||
                fnmatch(pattern, column->name, attempt > 0 ? FNM_CASEFOLD : 0) != 0)
                continue;
            take(choice, i);
            found = true;
        }
    }
    free(pattern);
    return found;
}

/* Finds a name such as x_5, which the fifth column would have under one header line with x
 * repeated.  A filter writes only the joined name, tail_x, and x_5 must still select that
 * column. */
static size_t find_numbered(const struct tvseg_columns *columns, struct tvseg_cell item)
{
    const char *joint = memrchr(item.text, '_', item.length);
    size_t length = joint ? (size_t)(joint - item.text) : 0;
    struct tvseg_cell digits = {item.text + length + 1, item.length - length - 1};
    size_t place = take_count(&digits) - 1;
    if (length == 0 || digits.length > 0 || place >= columns->count)
        return TVSEG_NONE;
    const char *last = strrchr(columns->at[place].name, '_');
    return last && is_called(last + 1, (struct tvseg_cell){item.text, length}, true) ? place
                                                                                     : TVSEG_NONE;
}

/* A name, a pattern, N, N-M or N-.  A name wins over the others. */
static bool take_item(struct choice *choice, struct tvseg_cell item, const char *option,
                      struct tvseg_error *error)
{
    const struct tvseg_columns *columns = choice->columns;
    if (item.length == 0)
        return TVSEG_MISUSE(error, "%s: a column's name is empty", option);
    size_t named = find_name(columns, item);
    named = named != TVSEG_NONE ? named : find_numbered(columns, item);
    if (named != TVSEG_NONE) {
        take_named(choice, named, item);
        return true;
    }
    if (tvseg_cell_holds(item, "*?["))
        return take_matches(choice, item) || fail_unknown(columns, item, option, error);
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
    for (size_t i = first - 1; i < last; i++)
        take(choice, i);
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
    struct choice choice = {columns, selection, tvseg_alloc(columns->count, sizeof(bool))};
    bool read = true;
    for (bool more = true; more && read;) {
        struct tvseg_cell item = next_item(columns, list);
        read = take_item(&choice, tvseg_cell_trim(item), option, error);
        more = list[item.length] == ',';
        list += item.length + more;
    }
    free(choice.taken);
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
