#include "base/error.h"

#include <stdio.h>
#include <string.h>

void tvseg_error_set(struct tvseg_error *error, enum tvseg_status status, const char *format, ...)
{
    struct tvseg_error fresh = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
}

void tvseg_note(struct tvseg_notes *notes, const char *format, ...)
{
    if (!notes)
        return;
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&notes->lines, format, arguments);
    va_end(arguments);
    tvseg_text_append(&notes->lines, "", 1);
    if (notes->tell) {
        notes->tell(notes->listener, notes->lines.bytes);
        notes->lines.length = 0;
    }
}

const char *tvseg_notes_next(const struct tvseg_notes *notes, const char *previous)
{
    if (notes->lines.length == 0)
        return NULL;
    const char *next = previous ? previous + strlen(previous) + 1 : notes->lines.bytes;
    return next < notes->lines.bytes + notes->lines.length ? next : NULL;
}

void tvseg_notes_free(struct tvseg_notes *notes)
{
    tvseg_text_free(&notes->lines);
}
