/* Which series a row belongs to, and what that series is called.
 *
 * A series' name is its file's name, its `series` cell and its --by cells, as far as they apply,
 * with "/" between them.  A `series` cell that already ends in the --by cells isn't extended, so
 * a name stays the same from tool to tool. */
#ifndef TVSEG_TABLE_KEYS_H
#define TVSEG_TABLE_KEYS_H

#include "base/memory.h"
#include "table/columns.h"
#include "table/input.h"

struct tvseg_series_key;

struct tvseg_keys {
    struct tvseg_selection columns; /* `series` first, if the table has it */
    bool has_series_column;
    struct tvseg_names names; /* of the series, in order of first appearance */

    struct tvseg_pool pool;
    char **files; /* each file's part in a name */
    size_t file_count, file;
    struct tvseg_names in_file; /* the keys of the current file, whose series are the last ones */
    struct tvseg_series_key *known;
    size_t capacity, last;
};

/* Names the input's files, and starts on the first.  Set the first two fields afterwards. */
void tvseg_keys_begin(struct tvseg_keys *keys, const struct tvseg_input *input);

/* Notes a --name that no series will have.  The key columns must be known. */
void tvseg_keys_note_name(const struct tvseg_keys *keys, const struct tvseg_input *input,
                          struct tvseg_notes *notes);

void tvseg_keys_next_file(struct tvseg_keys *keys);
void tvseg_keys_free(struct tvseg_keys *keys);

struct tvseg_cell tvseg_key_join(const struct tvseg_keys *keys, const struct tvseg_cell *cells,
                                 struct tvseg_text *scratch);

/* A row's key: its key cells, with tabs between them.  It may point into `scratch`. */
static inline struct tvseg_cell tvseg_key_of(const struct tvseg_keys *keys,
                                             const struct tvseg_cell *cells,
                                             struct tvseg_text *scratch)
{
    if (keys->columns.count > 1)
        return tvseg_key_join(keys, cells, scratch);
    return keys->columns.count == 1 ? cells[keys->columns.at[0]] : tvseg_cell_of("");
}

/* Removes the first cell from a key. */
struct tvseg_cell tvseg_key_take_cell(struct tvseg_cell *key);

/* The number of the series with that key in the current file, which is added if it is new. */
size_t tvseg_keys_series(struct tvseg_keys *keys, struct tvseg_cell key);

#endif
