#include "base/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

char *tvseg_text_reserve(struct tvseg_text *text, size_t count)
{
    text->bytes = tvseg_grow(text->bytes, &text->capacity, text->length + count + 1, 1);
    return text->bytes + text->length;
}

void tvseg_text_append(struct tvseg_text *text, const char *bytes, size_t count)
{
    char *end = tvseg_text_reserve(text, count);
    if (count > 0)
        memcpy(end, bytes, count);
    end[count] = '\0';
    text->length += count;
}

void tvseg_text_vprintf(struct tvseg_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    char *end = tvseg_text_reserve(text, strlen(format));
    size_t room = text->capacity - text->length;
    int printed = vsnprintf(end, room, format, arguments);
    size_t count = printed > 0 ? (size_t)printed : 0;
    if (count >= room)
        vsnprintf(tvseg_text_reserve(text, count), count + 1, format, again);
    va_end(again);
    text->length += count;
}

void tvseg_text_printf(struct tvseg_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(text, format, arguments);
    va_end(arguments);
}

void tvseg_text_free(struct tvseg_text *text)
{
    free(text->bytes);
    *text = (struct tvseg_text){0};
}

char *tvseg_string(const char *format, ...)
{
    struct tvseg_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&text, format, arguments);
    va_end(arguments);
    return text.bytes;
}
