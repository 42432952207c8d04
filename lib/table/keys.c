#include "table/keys.h"

#include <stdlib.h>

#include "table/encoding.h"
#include "table/format.h"

struct tvseg_series_key {
    struct tvseg_cell key;
    size_t successor; /* the key that last came after this one */
};

/* As a cell would hold it, so that it reads back the same. */
static char *as_cell(struct tvseg_cell text)
{
    struct tvseg_text valid = {0};
    struct tvseg_text visible = {0};
    tvseg_append_as_utf8(&valid, text);
    text = tvseg_cell_trim((struct tvseg_cell){valid.bytes, valid.length});
    tvseg_format_visible(&visible, text.text, text.length);
    tvseg_text_append(&visible, "", 0);
    tvseg_text_free(&valid);
    return visible.bytes;
}

static struct tvseg_cell stem_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    const char *dot = strrchr(base, '.');
    return (struct tvseg_cell){base, dot && dot != base ? (size_t)(dot - base) : strlen(base)};
}

static const char *path_at(const struct tvseg_input *input, size_t index)
{
    return input->path_count > 0 ? input->paths[index] : "-";
}

static struct tvseg_cell short_name(const struct tvseg_input *input, size_t index)
{
    const char *path = path_at(input, index);
    return input->name && strcmp(path, "-") == 0 ? tvseg_cell_of(input->name) : stem_of(path);
}

void tvseg_keys_begin(struct tvseg_keys *keys, const struct tvseg_input *input)
{
    *keys = (struct tvseg_keys){.file_count = input->path_count > 0 ? input->path_count : 1};
    keys->files = tvseg_pool_alloc(&keys->pool, keys->file_count, sizeof *keys->files);
    struct tvseg_names stems = {0};
    size_t *uses = tvseg_alloc(keys->file_count, sizeof *uses);
    for (size_t i = 0; i < keys->file_count; i++) {
        struct tvseg_cell stem = short_name(input, i);
        uses[tvseg_names_add(&stems, stem.text, stem.length)]++;
    }
    for (size_t i = 0; i < keys->file_count; i++) {
        struct tvseg_cell name = short_name(input, i);
        if (uses[tvseg_names_find(&stems, name.text, name.length)] > 1)
            name = tvseg_cell_of(path_at(input, i));
        keys->files[i] = tvseg_pool_adopt(&keys->pool, as_cell(name));
    }
    free(uses);
    tvseg_names_free(&stems);
}

static bool names_by_file(const struct tvseg_keys *keys)
{
    return keys->file_count > 1 || keys->columns.count == 0;
}

void tvseg_keys_note_name(const struct tvseg_keys *keys, const struct tvseg_input *input,
                          struct tvseg_notes *notes)
{
    if (input->name && !tvseg_input_is_stdin(input))
        tvseg_note(notes, "--name has no effect on a file; it names the series on stdin");
    else if (input->name && !names_by_file(keys))
        tvseg_note(notes, "--name has no effect when columns name the series");
}

void tvseg_keys_next_file(struct tvseg_keys *keys)
{
    tvseg_names_free(&keys->in_file);
    keys->file++;
}

void tvseg_keys_free(struct tvseg_keys *keys)
{
    free(keys->columns.at);
    free(keys->known);
    tvseg_names_free(&keys->names);
    tvseg_names_free(&keys->in_file);
    tvseg_pool_free(&keys->pool);
    *keys = (struct tvseg_keys){0};
}

struct tvseg_cell tvseg_key_join(const struct tvseg_keys *keys, const struct tvseg_cell *cells,
                                 struct tvseg_text *scratch)
{
    scratch->length = 0;
    for (size_t i = 0; i < keys->columns.count; i++) {
        struct tvseg_cell cell = cells[keys->columns.at[i]];
        tvseg_text_append(scratch, "\t", i > 0);
        tvseg_text_append(scratch, cell.text, cell.length);
    }
    return (struct tvseg_cell){scratch->bytes, scratch->length};
}

struct tvseg_cell tvseg_key_take_cell(struct tvseg_cell *key)
{
    const char *tab = memchr(key->text, '\t', key->length);
    struct tvseg_cell cell = {key->text, tab ? (size_t)(tab - key->text) : key->length};
    size_t used = cell.length + (tab != NULL);
    *key = (struct tvseg_cell){key->text + used, key->length - used};
    return cell;
}

static void append_part(struct tvseg_text *name, struct tvseg_cell part)
{
    part = part.length > 0 ? part : tvseg_cell_of("NaN");
    tvseg_text_append(name, "/", name->length > 0);
    tvseg_text_append(name, part.text, part.length);
}

static bool ends_in_parts(struct tvseg_cell name, const char *parts)
{
    return tvseg_cell_drop_suffix(&name, parts) &&
           (name.length == 0 || tvseg_cell_drop_suffix(&name, "/"));
}

static void add_name(struct tvseg_keys *keys, struct tvseg_cell key)
{
    struct tvseg_text name = {0};
    struct tvseg_text by = {0};
    if (names_by_file(keys))
        append_part(&name, tvseg_cell_of(keys->files[keys->file]));
    struct tvseg_cell series = tvseg_cell_of("");
    if (keys->has_series_column)
        append_part(&name, series = tvseg_key_take_cell(&key));
    for (size_t i = keys->has_series_column; i < keys->columns.count; i++)
        append_part(&by, tvseg_key_take_cell(&key));
    if (by.length > 0 && !ends_in_parts(series, by.bytes))
        append_part(&name, tvseg_cell_of(by.bytes));

    /* The same file twice, or "a/b", "c" and "a", "b/c". */
    for (size_t place = keys->names.count;
         tvseg_names_add(&keys->names, name.bytes, name.length) != place;)
        tvseg_text_printf(&name, "#%zu", place + 1);
    tvseg_text_free(&name);
    tvseg_text_free(&by);
}

static size_t look_up(struct tvseg_keys *keys, struct tvseg_cell key)
{
    size_t count = keys->in_file.count;
    size_t index = tvseg_names_add(&keys->in_file, key.text, key.length);
    if (index == count) {
        keys->known = tvseg_grow(keys->known, &keys->capacity, count + 1, sizeof *keys->known);
        keys->known[index] =
            (struct tvseg_series_key){{keys->in_file.names[index], key.length}, index};
        add_name(keys, key);
    }
    return index;
}

/* Series come in runs or take turns, so what followed last time usually saves the look-up. */
size_t tvseg_keys_series(struct tvseg_keys *keys, struct tvseg_cell key)
{
    size_t index = 0;
    if (keys->in_file.count == 0) {
        look_up(keys, key);
    } else {
        index = keys->known[keys->last].successor;
        if (!tvseg_cell_equal(key, keys->known[index].key)) {
            index = look_up(keys, key);
            keys->known[keys->last].successor = index;
        }
    }
    keys->last = index;
    return keys->names.count - keys->in_file.count + index;
}
