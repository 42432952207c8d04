/* One field of a table, as text. */
#ifndef TVSEG_TABLE_CELL_H
#define TVSEG_TABLE_CELL_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

/* UTF-8, unquoted and trimmed, with control characters escaped as the writer escapes them, so
 * that a name is the same before and after it passes through a tool.  It does not end in '\0'. */
struct tvseg_cell {
    const char *text;
    size_t length;
};

/* Zeros that follow "padded" text, so that it can be read several bytes at a time. */
enum { TVSEG_TEXT_PADDING = 64 };

/* For "%.*s" in a message, which shows only the start of a long cell. */
#define TVSEG_SHOWN(cell) (int)((cell).length < 60 ? (cell).length : 60), (cell).text

static inline struct tvseg_cell tvseg_cell_of(const char *string)
{
    return (struct tvseg_cell){string, strlen(string)};
}

/* Names are short and differ at their ends, where this beats memcmp by far. */
static inline bool tvseg_cell_equal(struct tvseg_cell a, struct tvseg_cell b)
{
    if (a.length != b.length)
        return false;
    size_t left = a.length;
    while (left > 0 && a.text[left - 1] == b.text[left - 1])
        left--;
    return left == 0;
}

/* Unlike isdigit and isalpha, these take a char of either sign, and call nothing. */
static inline bool tvseg_is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline bool tvseg_is_letter(char byte)
{
    return (byte | ' ') >= 'a' && (byte | ' ') <= 'z';
}

/* Whether a cell starts and ends as a number or a date does. */
static inline bool tvseg_looks_numeric(struct tvseg_cell cell)
{
    return cell.length > 0 && cell.text[0] >= '+' && cell.text[0] <= '9' &&
           tvseg_is_digit(cell.text[cell.length - 1]);
}

/* If the cell starts, or ends, with `affix`, these remove it and return true. */
bool tvseg_cell_drop_prefix(struct tvseg_cell *cell, const char *affix);
bool tvseg_cell_drop_suffix(struct tvseg_cell *cell, const char *affix);

/* Without the spaces, tabs and no-break spaces at its ends. */
struct tvseg_cell tvseg_cell_trim(struct tvseg_cell cell);

/* Whether the cell holds any of these bytes. */
bool tvseg_cell_holds(struct tvseg_cell cell, const char *bytes);

/* Whether the cell is one of the comma-separated `words`, in either case. */
bool tvseg_cell_among(struct tvseg_cell cell, const char *words);

#endif
