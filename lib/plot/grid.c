#include "plot/grid.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "base/memory.h"
#include "plot/letters.h"

enum { DEFAULT_COLUMNS = 80, DEFAULT_LINES = 24 };

struct tvseg_grid_cell *tvseg_grid_cell(struct tvseg_grid *grid, double x, double y)
{
    size_t columns = grid->screen.columns;
    if (!(x >= 0 && y >= 0 && x < (double)(columns * TVSEG_DOTS_ACROSS)))
        return &grid->outside;
    size_t line = (size_t)y / TVSEG_DOTS_DOWN;
    if (line >= grid->lines) {
        grid->cells = tvseg_resize(grid->cells, (line + 1) * columns, sizeof *grid->cells);
        memset(grid->cells + grid->lines * columns, 0,
               (line + 1 - grid->lines) * columns * sizeof *grid->cells);
        grid->lines = line + 1;
    }
    return &grid->cells[line * columns + (size_t)x / TVSEG_DOTS_ACROSS];
}

/* Colours 16 to 231 are a cube, with levels 0, 95, 135, 175, 215 and 255 of each primary. */
uint8_t tvseg_grid_colour(uint32_t colour)
{
    unsigned index = 0;
    for (int shift = 16; shift >= 0; shift -= 8) {
        unsigned value = colour >> shift & 0xFF;
        index = 6 * index + (value < 48 ? 0 : value < 115 ? 1 : (value - 35) / 40);
    }
    return (uint8_t)(16 + index);
}

static uint32_t braille(uint8_t dots)
{
    static const uint8_t bits[] = {0x01, 0x02, 0x04, 0x40, 0x08, 0x10, 0x20, 0x80};
    uint32_t letter = 0x2800;
    for (int dot = 0; dot < 8; dot++)
        letter |= dots >> dot & 1 ? bits[dot] : 0;
    return letter;
}

/* The character that reaches about as high and as low as the dots do. */
static uint32_t likeness(uint8_t dots)
{
    static const char by_rows[] = " '-'.|-|_|||,|||";
    return (uint32_t)by_rows[(dots | dots >> TVSEG_DOTS_DOWN) & 0xF];
}

static uint32_t ascii_for(uint32_t letter)
{
    static const uint32_t drawn[] = U"─│┬┤└┼━┊…◆█▓▒░";
    static const char plain[] = "-|++++=:~@#+:.";
    for (size_t i = 0; drawn[i]; i++) {
        if (drawn[i] == letter)
            return (uint32_t)plain[i];
    }
    return letter < 0x80 ? letter : '?';
}

static uint32_t shown_in(const struct tvseg_grid_cell *cell, bool unicode)
{
    if (!cell->letter && cell->dots)
        return unicode ? braille(cell->dots) : likeness(cell->dots);
    uint32_t letter = cell->letter ? cell->letter : cell->backdrop ? cell->backdrop : ' ';
    return unicode ? letter : ascii_for(letter);
}

static void change_style(struct tvseg_grid_cell *style, const struct tvseg_grid_cell *cell,
                         struct tvseg_text *out)
{
    if (cell->ink == style->ink && cell->paper == style->paper && cell->bold == style->bold)
        return;
    *style = *cell;
    tvseg_text_printf(out, "\033[0%s", cell->bold ? ";1" : "");
    if (cell->ink)
        tvseg_text_printf(out, ";38;5;%d", cell->ink);
    if (cell->paper)
        tvseg_text_printf(out, ";48;5;%d", cell->paper);
    tvseg_text_printf(out, "m");
}

static void print_line(const struct tvseg_grid_cell *cells, struct tvseg_screen screen,
                       struct tvseg_text *out)
{
    const struct tvseg_grid_cell plain = {0};
    struct tvseg_grid_cell style = plain;
    size_t end = screen.columns;
    while (end > 0 && shown_in(&cells[end - 1], true) == ' ' &&
           !(screen.colour && cells[end - 1].paper))
        end--;
    for (const struct tvseg_grid_cell *cell = cells; cell < cells + end; cell++) {
        if (cell->covered && screen.unicode)
            continue;
        if (screen.colour)
            change_style(&style, cell, out);
        tvseg_letter_append(out, shown_in(cell, screen.unicode));
    }
    change_style(&style, &plain, out);
    tvseg_text_printf(out, "\n");
}

void tvseg_grid_print(const struct tvseg_grid *grid, struct tvseg_text *out)
{
    for (size_t line = 0; line < grid->lines; line++)
        print_line(grid->cells + line * grid->screen.columns, grid->screen, out);
}

/* The variable, or else what was measured, or else the default. */
static size_t screen_size(const char *variable, size_t measured, size_t fallback)
{
    const char *text = getenv(variable);
    size_t size = text ? strtoul(text, NULL, 10) : 0;
    return size > 0 ? size : measured > 0 ? measured : fallback;
}

/* By name, since the locale need not be installed where a remote terminal asks for it. */
static bool locale_is_utf8(void)
{
    static const char *const variables[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++) {
        const char *name = getenv(variables[i]);
        if (name && *name)
            return strcasestr(name, "UTF-8") || strcasestr(name, "UTF8");
    }
    return false;
}

struct tvseg_screen tvseg_screen_of(int file, bool colour)
{
    struct winsize size = {0};
    if (ioctl(file, TIOCGWINSZ, &size) != 0)
        size = (struct winsize){0};
    const char *terminal = getenv("TERM");
    return (struct tvseg_screen){.columns = screen_size("COLUMNS", size.ws_col, DEFAULT_COLUMNS),
                                 .lines = screen_size("LINES", size.ws_row, DEFAULT_LINES),
                                 .unicode = locale_is_utf8(),
                                 .colour = colour && !(terminal && strcmp(terminal, "dumb") == 0)};
}
