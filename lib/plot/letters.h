/* Untrusted text, a character at a time. */
#ifndef TVSEG_PLOT_LETTERS_H
#define TVSEG_PLOT_LETTERS_H

#include <stdint.h>

#include "base/text.h"

/* Reads one character of UTF-8 and steps past it.  A stray byte, a control character and whatever
 * else XML forbids are U+FFFD. */
uint32_t tvseg_letter_next(const char **text);

void tvseg_letter_append(struct tvseg_text *out, uint32_t letter);

/* Its width on a terminal: 0, 1 or 2.  wcwidth would need an installed UTF-8 locale. */
size_t tvseg_letter_columns(uint32_t letter);

#endif
