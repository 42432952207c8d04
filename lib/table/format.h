/* Numbers and untrusted text as they are printed. */
#ifndef TVSEG_TABLE_FORMAT_H
#define TVSEG_TABLE_FORMAT_H

#include <stdint.h>

#include "base/text.h"
#include "table/cell.h"

/* Room for any number below. */
enum { TVSEG_NUMBER_BYTES = 32 };

/* These return the length of what they wrote, which need not end in '\0'. */
size_t tvseg_format_count(char *text, uint64_t count);

/* As "%.*g" with 1 to 17 digits, but NaN is "NaN", infinity "Inf", and zero has no sign. */
size_t tvseg_format_number(char *text, double value, int digits);

/* Appends UTF-8 with each control character as \t, \n, \r or \xNN, or if it is one of
 * direction, as \u{NNNN}. */
void tvseg_format_visible(struct tvseg_text *out, const char *text, size_t length);

/* Removes a byte from the front of the text and returns it; or the escape of a control of
 * direction, and returns that control. */
struct tvseg_cell tvseg_format_take_direction(struct tvseg_cell *text);

#endif
