/* A screen's character cells, each of which holds a letter or 2 × 4 dots. */
#ifndef TVSEG_PLOT_GRID_H
#define TVSEG_PLOT_GRID_H

#include "plot/canvas.h"

enum { TVSEG_DOTS_ACROSS = 2, TVSEG_DOTS_DOWN = 4 };

/* It shows its letter if it has one, else its dots, else its backdrop. */
struct tvseg_grid_cell {
    uint32_t letter, backdrop;
    uint8_t dots; /* bit 4 × column + row */
    bool covered; /* by a wide letter to its left */
    bool bold;
    uint8_t ink, paper; /* among a terminal's 256 colours; 0 for its own */
};

/* It grows downwards as cells are asked for.  Its holder frees `cells`. */
struct tvseg_grid {
    struct tvseg_screen screen;
    struct tvseg_grid_cell *cells;
    size_t lines;
    struct tvseg_grid_cell outside; /* takes what is drawn off the screen */
};

/* The cell that holds a spot, which is in dots.  Valid until the next call. */
struct tvseg_grid_cell *tvseg_grid_cell(struct tvseg_grid *grid, double x, double y);

/* The terminal's colour nearest to 0xRRGGBB. */
uint8_t tvseg_grid_colour(uint32_t colour);

void tvseg_grid_print(const struct tvseg_grid *grid, struct tvseg_text *out);

/* What the terminal behind a descriptor, or else the environment, says of the screen. */
struct tvseg_screen tvseg_screen_of(int file, bool colour);

#endif
