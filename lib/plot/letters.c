#include "plot/letters.h"

#include <stdbool.h>

enum { REPLACEMENT = 0xFFFD };

struct range {
    uint32_t first, last;
};

/* Each list ends with {0}.  Controls of direction are forbidden like the others. */
static const struct range forbidden[] = {
    {0, 0x1F},        {0x7F, 0x9F},     {0x61C, 0x61C},   {0x200E, 0x200F},       {0x202A, 0x202E},
    {0x2066, 0x2069}, {0xD800, 0xDFFF}, {0xFFFE, 0xFFFF}, {0x110000, UINT32_MAX}, {0}};
static const struct range combining[] = {
    {0x300, 0x36F}, {0x200B, 0x200D}, {0x2060, 0x2065}, {0xFE00, 0xFE0F}, {0}};
static const struct range wide[] = {{0x1100, 0x115F},   {0x2E80, 0xA4CF},   {0xAC00, 0xD7A3},
                                    {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},   {0xFF00, 0xFF60},
                                    {0x1F300, 0x1FAFF}, {0x20000, 0x3FFFD}, {0}};

static bool is_in(const struct range *ranges, uint32_t letter)
{
    for (; ranges->last > 0; ranges++) {
        if (letter >= ranges->first && letter <= ranges->last)
            return true;
    }
    return false;
}

uint32_t tvseg_letter_next(const char **text)
{
    uint32_t letter = (unsigned char)*(*text)++;
    if (letter >= 0x80) {
        if (letter < 0xC0 || letter >= 0xF8)
            return REPLACEMENT;
        int more = letter >= 0xF0 ? 3 : letter >= 0xE0 ? 2 : 1;
        letter &= 0x3FU >> more;
        for (; more > 0; more--) {
            if ((**text & 0xC0) != 0x80)
                return REPLACEMENT;
            letter = letter << 6 | (*(*text)++ & 0x3F);
        }
    }
    return is_in(forbidden, letter) ? REPLACEMENT : letter;
}

void tvseg_letter_append(struct tvseg_text *out, uint32_t letter)
{
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    size_t more = letter < 0x80 ? 0 : letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
    char bytes[4];
    for (size_t i = more; i > 0; i--, letter >>= 6)
        bytes[i] = (char)(0x80 | (letter & 0x3F));
    bytes[0] = (char)(leads[more] | letter);
    tvseg_text_append(out, bytes, more + 1);
}

size_t tvseg_letter_columns(uint32_t letter)
{
    return is_in(combining, letter) ? 0 : is_in(wide, letter) ? 2 : 1;
}
