#include "table/cell.h"

#include <strings.h>

static const char NO_BREAK_SPACE[] = "\xC2\xA0";

bool tvseg_cell_drop_prefix(struct tvseg_cell *cell, const char *affix)
{
    size_t length = strlen(affix);
    if (length == 0 || length > cell->length || memcmp(cell->text, affix, length) != 0)
        return false;
    cell->text += length;
    cell->length -= length;
    return true;
}

bool tvseg_cell_drop_suffix(struct tvseg_cell *cell, const char *affix)
{
    size_t length = strlen(affix);
    if (length == 0 || length > cell->length ||
        memcmp(cell->text + cell->length - length, affix, length) != 0)
        return false;
    cell->length -= length;
    return true;
}

struct tvseg_cell tvseg_cell_trim(struct tvseg_cell cell)
{
    while (tvseg_cell_drop_prefix(&cell, " ") || tvseg_cell_drop_prefix(&cell, "\t") ||
           tvseg_cell_drop_prefix(&cell, NO_BREAK_SPACE))
        continue;
    while (tvseg_cell_drop_suffix(&cell, " ") || tvseg_cell_drop_suffix(&cell, "\t") ||
           tvseg_cell_drop_suffix(&cell, NO_BREAK_SPACE))
        continue;
    return cell;
}

bool tvseg_cell_holds(struct tvseg_cell cell, const char *bytes)
{
    for (; *bytes && cell.length > 0; bytes++)
        if (memchr(cell.text, *bytes, cell.length))
            return true;
    return false;
}

bool tvseg_cell_among(struct tvseg_cell cell, const char *words)
{
    for (const char *word = words, *end = words; *end; word = end + 1) {
        for (end = word; *end && *end != ',';)
            end++;
        if ((size_t)(end - word) == cell.length && strncasecmp(word, cell.text, cell.length) == 0)
            return true;
    }
    return false;
}
