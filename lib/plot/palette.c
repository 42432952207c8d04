#include "plot/palette.h"

#include <math.h>

/* Okabe and Ito's seven, which stay apart under each kind of colour blindness, then darker and
 * duller ones.  No set of sixteen does that, so strips also carry their names. */
static const uint32_t colours[TVSEG_COLOURS] = {
    0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0xF0E442, 0x332288,
    0x999933, 0x882255, 0x99DDCC, 0x664422, 0xBBAAEE, 0x115522, 0xFFBBAA, 0x777777};

/* Lightness rises all the way, so the order survives in grey. */
static const uint32_t shades[] = {0x0B1D51, 0x1F5A9A, 0x3F9DBA, 0xA5D6C0, 0xFCFBE3};

uint32_t tvseg_key_colour(size_t key)
{
    if (key >= TVSEG_KEY_EVEN)
        return key == TVSEG_KEY_EVEN ? 0xD4D4D4 : 0x8C8C8C;
    return colours[key % TVSEG_COLOURS];
}

char tvseg_key_symbol(size_t key)
{
    static const char symbols[] = "123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    if (key >= TVSEG_KEY_EVEN)
        return key == TVSEG_KEY_EVEN ? '-' : '#';
    return key < sizeof symbols - 1 ? symbols[key] : '*';
}

uint32_t tvseg_shade_colour(size_t shade)
{
    size_t spans = sizeof shades / sizeof *shades - 1;
    double place = ((double)shade + 0.5) / TVSEG_SHADES * (double)spans;
    return tvseg_colour_mix(shades[(size_t)place], shades[(size_t)place + 1], place - floor(place));
}

static double channel(uint32_t colour, int shift)
{
    return colour >> shift & 0xFF;
}

uint32_t tvseg_colour_mix(uint32_t from, uint32_t to, double share)
{
    uint32_t mixed = 0;
    for (int shift = 0; shift <= 16; shift += 8)
        mixed |= (uint32_t)lround((1 - share) * channel(from, shift) + share * channel(to, shift))
                 << shift;
    return mixed;
}

bool tvseg_key_is_dark(size_t key)
{
    uint32_t colour = tvseg_key_colour(key);
    return 0.3 * channel(colour, 16) + 0.59 * channel(colour, 8) + 0.11 * channel(colour, 0) < 128;
}
