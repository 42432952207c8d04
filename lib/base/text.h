/* A string that grows. */
#ifndef TVSEG_BASE_TEXT_H
#define TVSEG_BASE_TEXT_H

#include <stdarg.h>
#include <stddef.h>
#include <string.h>

/* Marks parameter number `position` as a printf format, with its arguments after it. */
#define TVSEG_PRINTF(position) __attribute__((format(printf, position, (position) + 1)))

/* Zeroed, it is empty.  After any append, bytes[length] is '\0'. */
struct tvseg_text {
    char *bytes;
    size_t length, capacity;
};

/* Makes room for `count` more bytes and a '\0'; returns where they go.  `length` is unchanged. */
char *tvseg_text_reserve(struct tvseg_text *text, size_t count);

void tvseg_text_append(struct tvseg_text *text, const char *bytes, size_t count);
void tvseg_text_printf(struct tvseg_text *text, const char *format, ...) TVSEG_PRINTF(2);
void tvseg_text_vprintf(struct tvseg_text *text, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
void tvseg_text_free(struct tvseg_text *text);

/* A new string, which the caller frees. */
char *tvseg_string(const char *format, ...) TVSEG_PRINTF(1);

/* The rest of `string`, or NULL if it doesn't begin with `prefix`. */
static inline const char *tvseg_after_prefix(const char *prefix, const char *string)
{
    size_t length = strlen(prefix);
    return strncmp(string, prefix, length) == 0 ? string + length : NULL;
}

#endif
