/* The encodings of text. */
#ifndef TVSEG_TABLE_ENCODING_H
#define TVSEG_TABLE_ENCODING_H

#include "base/text.h"
#include "table/cell.h"

#define TVSEG_BYTE_ORDER_MARK "\xEF\xBB\xBF"

/* From a file's first bytes: iconv's name for UTF-16 or UTF-32, or NULL for any other. */
const char *tvseg_wide_encoding(struct tvseg_cell start);

/* Appends text as UTF-8.  Bytes that aren't UTF-8 are read as Windows-1252, and so as Latin-1. */
void tvseg_append_as_utf8(struct tvseg_text *out, struct tvseg_cell text);

#endif
