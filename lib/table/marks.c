#include "table/marks.h"

#include <math.h>
#include <stdlib.h>

#include "base/size.h"

/* Gaps in log₁₀ of the size.  The first is a factor of two; the second is halfway between reading
 * 1,234 as a decimal and as thousands. */
static const double SAME_SIZE = 0.3, NEARER_AS_THOUSANDS = 1.5;

/* Once cells with a decimal point outnumber those with a comma by this many, the rest are
 * skipped. */
enum { DECISIVE = 16 };

/* What a column's cells say about its decimal mark. */
struct evidence {
    size_t points, commas; /* cells that can be read with only that mark: 0.5, 1.234,5 */
    size_t words;
    bool has_address;

    size_t doubts, wholes;         /* cells such as 1,234, and such as 963 */
    double doubt_logs, whole_logs; /* sums of log₁₀ of their sizes, with 1,234 as a decimal */
    struct tvseg_cell doubtful;    /* the first doubt */
    bool pads;                     /* a doubt with a comma ends in 0 */
};

/* The cell's size with that mark, or NaN. */
static double size_with(struct tvseg_cell cell, struct tvseg_notation notation, char mark)
{
    double value = 0;
    notation.mark = mark;
    tvseg_number_read(cell, &notation, &value);
    return fabs(value);
}

/* A quick test that spares most cells a second reading. */
static bool may_group_with_point(struct tvseg_cell cell)
{
    const char *point = memchr(cell.text, '.', cell.length);
    size_t digits = 0;
    while (point + digits + 1 < cell.text + cell.length && tvseg_is_digit(point[digits + 1]))
        digits++;
    return digits == 3;
}

/* Whether a number whose points were taken for thousands is one such as 192.168.100.200. */
static bool is_address(double size)
{
    bool fits = size >= 1e9 && size < 1e12;
    for (int group = 0; group < 4 && fits; group++)
        fits = fmod(floor(size / pow(1000, group)), 1000) <= 255;
    return fits;
}

static void weigh_marked(struct tvseg_cell cell, const struct tvseg_notation *notation,
                         struct evidence *evidence)
{
    bool has_comma = tvseg_cell_holds(cell, ",");
    double point = size_with(cell, *notation, '.');
    double comma = has_comma || may_group_with_point(cell) ? size_with(cell, *notation, ',') : NAN;
    if (isnan(point) && (isnan(comma) || (!has_comma && is_address(comma)))) {
        evidence->words++;
        evidence->has_address |= !isnan(comma);
    } else if (isnan(point) || isnan(comma)) {
        *(isnan(point) ? &evidence->commas : &evidence->points) += 1;
    } else {
        if (evidence->doubts++ == 0)
            evidence->doubtful = cell;
        evidence->doubt_logs += log10(has_comma ? comma : point);
        evidence->pads |= has_comma && fmod(point, 10) == 0;
    }
}

static struct evidence weigh(const struct tvseg_rows *rows, size_t column,
                             const struct tvseg_notation *notation)
{
    struct evidence evidence = {0};
    size_t unmarked = 0;
    while (unmarked < rows->count && !tvseg_cell_holds(rows->at[unmarked].cells[column], ".,"))
        unmarked++;
    for (size_t row = 0; row < rows->count && unmarked < rows->count &&
                         evidence.points < evidence.commas + DECISIVE;
         row++) {
        struct tvseg_cell cell = rows->at[row].cells[column];
        double value = 0;
        if (tvseg_cell_holds(cell, ".,")) {
            weigh_marked(cell, notation, &evidence);
        } else if (tvseg_number_read(cell, notation, &value) == TVSEG_READ_WORD) {
            evidence.words++;
        } else if (fabs(value) >= 1) {
            evidence.wholes++;
            evidence.whole_logs += log10(fabs(value));
        }
    }
    return evidence;
}

/* The mark that the columns of numbers prove, or 0.  If they prove both, it is the point. */
static char mark_of_file(const struct evidence *evidence, size_t width)
{
    char mark = '\0';
    for (const struct evidence *column = evidence; column < evidence + width; column++) {
        if (column->words > column->points + column->commas + column->doubts + column->wholes)
            continue;
        if (column->points > column->commas)
            return '.';
        mark = column->commas > 0 ? ',' : mark;
    }
    return mark;
}

/* How many powers of ten the whole numbers lie above the doubts, read as decimals: 0 for 122 beside
 * 122,125, and 3 for 963 beside 1,120.  NaN if there are not both. */
static double gap_of(const struct evidence *evidence)
{
    return evidence->whole_logs / (double)evidence->wholes -
           evidence->doubt_logs / (double)evidence->doubts;
}

/* Guesses what 1,234 means in a file that proves neither mark.  Semicolons as delimiters suggest a
 * decimal comma, and commas as delimiters suggest thousands.  The size of the column's whole
 * numbers can overrule either.  A last 0 speaks for thousands: a program that writes the decimal
 * 122,000 as 122 would not write 122,120. */
static void guess_at_comma(struct tvseg_census *census, const struct evidence *evidence,
                           char delimiter)
{
    double gap = gap_of(evidence);
    bool is_pattern = tvseg_fewer(evidence->doubts, evidence->wholes) >= TVSEG_LEAST_PATTERN;
    bool seems_decimal = is_pattern && fabs(gap) < SAME_SIZE;
    bool seems_grouped = is_pattern && gap > (evidence->pads ? SAME_SIZE : NEARER_AS_THOUSANDS);
    if (delimiter == ',' ? !seems_decimal : seems_grouped) {
        census->notation.mark = '.';
        if (delimiter != ',' || !seems_grouped)
            census->guessed = evidence->doubtful;
    } else if (delimiter == ';' || seems_decimal) {
        census->notation.mark = ',';
        if (delimiter != ';')
            census->guessed = evidence->doubtful;
    } else {
        census->doubtful = evidence->doubtful;
    }
}

/* A column's own cells decide, and then the other columns.  Without proof a point is a decimal
 * mark. */
static void choose_mark(struct tvseg_census *census, const struct evidence *evidence, char of_file,
                        char delimiter)
{
    char *mark = &census->notation.mark;
    bool has_comma = tvseg_cell_holds(evidence->doubtful, ",");
    if (evidence->points + evidence->commas > 0) {
        *mark = evidence->commas > evidence->points ? ',' : '.';
    } else if (of_file) {
        *mark = of_file;
        if (of_file == ',' && !has_comma)
            census->guessed = evidence->doubtful;
    } else if (has_comma) {
        guess_at_comma(census, evidence, delimiter);
    } else if (evidence->doubts > 0 || evidence->has_address || delimiter == ',') {
        *mark = '.';
        if (gap_of(evidence) > NEARER_AS_THOUSANDS)
            census->guessed = evidence->doubtful;
    }
}

void tvseg_marks_choose(const struct tvseg_rows *rows, struct tvseg_census *censuses)
{
    struct evidence *evidence = tvseg_alloc(rows->width, sizeof *evidence);
    for (size_t i = 0; i < rows->width; i++)
        evidence[i] = weigh(rows, i, &censuses[i].notation);
    char of_file = mark_of_file(evidence, rows->width);
    for (size_t i = 0; i < rows->width; i++) {
        /* Our own tables pass times and keys on as typed, so a decimal comma there proves nothing.
         */
        bool is_unproven =
            rows->is_ours && of_file == ',' && tvseg_cell_holds(evidence[i].doubtful, ".");
        choose_mark(&censuses[i], &evidence[i], is_unproven ? '\0' : of_file, rows->delimiter);
    }
    free(evidence);
}
