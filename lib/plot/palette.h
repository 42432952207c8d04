/* A key tells a state, a label or a curve from the others, by a colour and by a symbol. */
#ifndef TVSEG_PLOT_PALETTE_H
#define TVSEG_PLOT_PALETTE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Keys count from 0.  These two greys take turns on segments that have no state. */
#define TVSEG_KEY_EVEN (SIZE_MAX - 2)
#define TVSEG_KEY_ODD (SIZE_MAX - 1)

enum {
    TVSEG_COLOURS = 16, /* after so many keys the colours repeat */
    TVSEG_SHADES = 24,
};

/* An unknown state, 0, has SIZE_MAX, which strips leave blank and all else draws in grey. */
static inline size_t tvseg_key_of_state(size_t state)
{
    return state - 1;
}

/* Colours are 0xRRGGBB. */
uint32_t tvseg_key_colour(size_t key);
char tvseg_key_symbol(size_t key);
bool tvseg_key_is_dark(size_t key); /* white type reads better on it than black */
uint32_t tvseg_shade_colour(size_t shade);

/* `share` of the way from one colour to another. */
uint32_t tvseg_colour_mix(uint32_t from, uint32_t to, double share);

#endif
