/* How the library reports trouble.  A function that can fail returns false and leaves a message
 * for the user; one that has a warning adds a note.  Only cli/ prints either. */
#ifndef TVSEG_BASE_ERROR_H
#define TVSEG_BASE_ERROR_H

#include <stdbool.h>

#include "base/text.h"

/* The values are the tools' exit codes. */
enum tvseg_status { TVSEG_OK = 0, TVSEG_BAD_DATA = 1, TVSEG_BAD_USAGE = 2 };

struct tvseg_error {
    enum tvseg_status status;
    char message[1024]; /* "file:line: cause", without the tool's name or a newline */
};

/* The arguments may include error->message, to put a place before a cause. */
void tvseg_error_set(struct tvseg_error *error, enum tvseg_status status, const char *format, ...)
    TVSEG_PRINTF(3);

/* Both are false: `return TVSEG_FAIL(error, "%s: no rows", path);` */
#define TVSEG_FAIL(error, ...) (tvseg_error_set(error, TVSEG_BAD_DATA, __VA_ARGS__), false)
#define TVSEG_MISUSE(error, ...) (tvseg_error_set(error, TVSEG_BAD_USAGE, __VA_ARGS__), false)

/* Warnings, in order.  Zeroed, it is empty.  Not for sharing between threads. */
struct tvseg_notes {
    struct tvseg_text lines; /* each ends in '\0' */
    /* If set, this is given each note at once, and the note is not kept. */
    void (*tell)(void *listener, const char *note);
    void *listener;
};

/* Does nothing if `notes` is NULL. */
void tvseg_note(struct tvseg_notes *notes, const char *format, ...) TVSEG_PRINTF(2);

/* The note after `previous`, or the first if that is NULL; NULL after the last. */
const char *tvseg_notes_next(const struct tvseg_notes *notes, const char *previous);

void tvseg_notes_free(struct tvseg_notes *notes);

#endif
