#include "base/shift.h"

#include <stdlib.h>

bool tvseg_shift_parse(const char *option, const char *text, struct tvseg_shift *shift,
                       struct tvseg_error *error)
{
    char *end = NULL;
    double size = strtod(text, &end);
    bool relative = *end == '%';
    if (end == text || end[relative] != '\0' || !isfinite(size) || size < 0)
        return TVSEG_MISUSE(error,
                            "%s: \"%s\" is not a number from 0 up, or a percentage such as 5%%",
                            option, text);
    *shift = (struct tvseg_shift){relative ? size / 100 : size, relative};
    return true;
}
