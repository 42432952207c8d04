#include "base/case.h"

#include <limits.h>
#include <locale.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

/* Uses the thread's locale.  Bytes that are not valid in it are copied unchanged. */
static void append_lower_case(struct tvseg_text *text, const char *name)
{
    for (const char *end = name + strlen(name); name < end;) {
        wchar_t letter = 0;
        size_t length = mbrtowc(&letter, name, (size_t)(end - name), &(mbstate_t){0});
        if (length > (size_t)(end - name)) {
            tvseg_text_append(text, name++, 1);
            continue;
        }
        char lower[MB_LEN_MAX];
        tvseg_text_append(text, lower,
                          wcrtomb(lower, (wchar_t)towlower((wint_t)letter), &(mbstate_t){0}));
        name += length;
    }
}

void tvseg_note_case_twins(const struct tvseg_names *labels, const char *file, const char *column,
                           struct tvseg_notes *notes)
{
    if (labels->count < 2)
        return;
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL), before = uselocale(utf8);
    struct tvseg_names lowered = {0};
    struct tvseg_text text = {0};
    for (size_t i = 0; i < labels->count && lowered.count == i; i++) {
        text.length = 0;
        tvseg_text_append(&text, "", 0);
        append_lower_case(&text, labels->names[i]);
        size_t twin = tvseg_names_add(&lowered, text.bytes, text.length);
        if (twin != i)
            tvseg_note(
                notes,
                "%s: column \"%s\": \"%s\" and \"%s\" differ only in case, and are kept apart",
                file, column, labels->names[twin], labels->names[i]);
    }
    tvseg_text_free(&text);
    tvseg_names_free(&lowered);
    uselocale(before);
    if (utf8)
        freelocale(utf8);
}
