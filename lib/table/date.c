#include "table/date.h"

#include <strings.h>

enum {
    LONGEST_NUMBER = 9, /* fits an int */
    LEAP_YEAR = 1972,
    CENTURY_PIVOT = 69, /* POSIX's rule for years of two digits */
};

static const char *const MONTHS[] = {"january",   "february", "march",    "april",
                                     "may",       "june",     "july",     "august",
                                     "september", "october",  "november", "december"};
static const char WEEKDAYS[] = "mon,tue,wed,thu,fri,sat,sun,monday,tuesday,wednesday,thursday,"
                               "friday,saturday,sunday";

struct number {
    int value, digits;
    char before; /* the character in front of it */
};

/* What a cell holds, before it is known which number is the year. */
struct parts {
    struct number numbers[3];
    int count;
    int month;   /* by name, from 1, or 0 */
    char period; /* the letter in 2024Q1, 2024-W05 or 2024M03, or 0 */
    bool has_clock;
    double clock; /* seconds since midnight, less the zone's offset */
};

struct day {
    int year, month, day;
};

struct cursor {
    const char *at, *end;
};

static char peek(const struct cursor *text, size_t ahead)
{
    return ahead < (size_t)(text->end - text->at) ? text->at[ahead] : '\0';
}

/* Steps over `byte` if a digit follows it. */
static bool take_before_digit(struct cursor *text, char byte)
{
    bool found = peek(text, 0) == byte && tvseg_is_digit(peek(text, 1));
    text->at += found;
    return found;
}

static struct number take_number(struct cursor *text, int most_digits)
{
    struct number number = {0};
    for (; number.digits < most_digits && tvseg_is_digit(peek(text, 0)); number.digits++)
        number.value = 10 * number.value + (*text->at++ - '0');
    return number;
}

static void take_fraction(struct cursor *text, double *clock)
{
    if (!take_before_digit(text, '.') && !take_before_digit(text, ','))
        return;
    for (double place = 0.1; tvseg_is_digit(peek(text, 0)); place /= 10)
        *clock += place * (*text->at++ - '0');
}

/* The rest of 13:45:30.5 or 134530.5, after the hour. */
static bool take_clock(struct cursor *text, int hour, struct parts *parts)
{
    take_before_digit(text, ':');
    struct number minute = take_number(text, 2);
    take_before_digit(text, ':');
    struct number second = take_number(text, 2);
    if (parts->has_clock || minute.digits != 2 || minute.value > 59 || second.value > 60)
        return false;
    parts->has_clock = true;
    parts->clock = 3600.0 * hour + 60 * minute.value + second.value;
    take_fraction(text, &parts->clock);
    return !tvseg_is_digit(peek(text, 0));
}

/* +02:00, -0500 or +02. */
static void take_offset(struct cursor *text, struct parts *parts)
{
    int sign = *text->at++ == '-' ? -1 : 1;
    int minutes = 60 * take_number(text, 2).value;
    take_before_digit(text, ':');
    minutes += take_number(text, 2).value;
    parts->clock -= 60 * sign * minutes;
}

static bool take_numeral(struct cursor *text, char before, struct parts *parts)
{
    if (before == 'T' && tvseg_is_digit(peek(text, 2)))
        return take_clock(text, take_number(text, 2).value, parts);
    struct number number = take_number(text, LONGEST_NUMBER);
    number.before = before;
    if (number.digits < 4 && peek(text, 0) == ':')
        return take_clock(text, number.value, parts);
    if (parts->count == 3)
        return false;
    parts->numbers[parts->count++] = number;
    return true;
}

static int month_named(struct tvseg_cell word)
{
    for (int month = 1; month <= 12 && word.length >= 3; month++)
        if (strncasecmp(MONTHS[month - 1], word.text, word.length) == 0)
            return month;
    return 0;
}

/* After the clock, a word is AM, PM or the name of a zone, whose offset is not looked up. */
static bool take_word_after_clock(struct tvseg_cell word, struct parts *parts)
{
    const double noon = 12 * 3600;
    if (tvseg_cell_among(word, "pm") && parts->clock < noon)
        parts->clock += noon;
    else if (tvseg_cell_among(word, "am") && parts->clock >= noon)
        parts->clock -= noon;
    return word.length <= sizeof "CEST";
}

static bool take_word(struct cursor *text, struct parts *parts)
{
    struct tvseg_cell word = {text->at, 0};
    for (; tvseg_is_letter(peek(text, 0)); text->at++)
        word.length++;
    int month = month_named(word);
    if (month && !parts->month) {
        parts->month = month;
        return true;
    }
    if (parts->has_clock)
        return take_word_after_clock(word, parts);
    if (tvseg_cell_among(word, "T,st,nd,rd,th"))
        return parts->count > 0;
    if (tvseg_cell_among(word, "Q,W,M") && tvseg_is_digit(peek(text, 0))) {
        parts->period = (char)(word.text[0] | ' ');
        return true;
    }
    return tvseg_cell_among(word, WEEKDAYS);
}

static bool take_parts(struct tvseg_cell cell, struct parts *parts)
{
    struct cursor text = {cell.text, cell.text + cell.length};
    for (bool fits = true; fits;) {
        if (text.at == text.end)
            return true;
        char byte = *text.at;
        bool first = text.at == cell.text;
        if (tvseg_is_digit(byte))
            fits = take_numeral(&text, first ? '\0' : text.at[-1], parts);
        else if (tvseg_is_letter(byte))
            fits = take_word(&text, parts);
        else if (parts->has_clock && (byte == '+' || byte == '-') && tvseg_is_digit(peek(&text, 1)))
            take_offset(&text, parts);
        else
            fits = !first && tvseg_cell_holds((struct tvseg_cell){text.at++, 1}, " -/.,:_");
    }
    return false;
}

/* 0 if the number can't be a year. */
static int year_of(struct number number)
{
    if (number.digits == 2)
        return number.value + (number.value < CENTURY_PIVOT ? 2000 : 1900);
    return number.digits == 4 ? number.value : 0;
}

/* Jan 2024, Jan-24, Jan 31, 31 Jan 2024, Jan 31, 2024 and 2024-Jan-31. */
static struct day with_month_name(const struct parts *parts)
{
    const struct number *n = parts->numbers;
    if (parts->count == 1 && (n[0].digits == 4 || (n[0].before == '-' && !parts->has_clock)))
        return (struct day){year_of(n[0]), parts->month, 1};
    if (parts->count == 1)
        return (struct day){LEAP_YEAR, parts->month, n[0].value};
    if (parts->count != 2)
        return (struct day){0};
    int year = n[0].digits == 4 ? 0 : 1;
    return (struct day){year_of(n[year]), parts->month, n[1 - year].value};
}

/* 2024-01, 01/2024, 2024Q1, Q1 2024, 2024M01 and 2024-W05.  2024.01 is a number. */
static struct day from_two_numbers(const struct parts *parts)
{
    const struct number *n = parts->numbers;
    struct number year = n[n[0].digits != 4];
    struct number part = n[n[0].digits == 4];
    if (year.digits != 4 || part.digits > 2 || part.value == 0)
        return (struct day){0};
    if (parts->period == 'w' && part.value <= 53) /* near enough to order and to plot */
        return (struct day){year.value, 1 + (part.value - 1) * 7 / 31,
                            1 + (part.value - 1) * 7 % 31};
    if (parts->period == 'q')
        return (struct day){year.value, 3 * part.value - 2, 1};
    bool joined = parts->period || n[1].before == '-' || n[1].before == '/';
    return (struct day){joined ? year.value : 0, part.value, 1};
}

static struct day from_three_numbers(const struct number *n, bool day_first)
{
    char joint = n[1].before;
    bool version = joint == '.' && n[0].digits + n[1].digits + n[2].digits < 6; /* 1.2.10 */
    if (joint != n[2].before || (joint != '-' && joint != '/' && joint != '.') || version)
        return (struct day){0};
    if (n[0].digits == 4)
        return (struct day){n[0].value, n[1].value, n[2].value};
    return (struct day){year_of(n[2]), n[day_first].value, n[!day_first].value};
}

/* The year is 0 if the parts make no day. */
static struct day day_of(const struct parts *parts, bool day_first)
{
    const struct number *n = parts->numbers;
    if (parts->month)
        return with_month_name(parts);
    if (parts->count == 3)
        return from_three_numbers(n, day_first);
    if (parts->count == 2)
        return from_two_numbers(parts);
    if (parts->count == 1 && n[0].digits == 8 && parts->has_clock)
        return (struct day){n[0].value / 10000, n[0].value / 100 % 100, n[0].value % 100};
    return (struct day){parts->count == 0 && parts->has_clock ? 1970 : 0, 1, 1};
}

/* Years are counted from March, which puts the leap day last. */
static int days_since_1970(struct day date)
{
    int year = date.year - (date.month <= 2);
    int month = (date.month + 9) % 12;
    int days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day;
    return days - 719469;
}

bool tvseg_date_parse(struct tvseg_cell cell, bool day_first, double *seconds)
{
    struct parts parts = {0};
    if (!take_parts(cell, &parts))
        return false;
    struct day date = day_of(&parts, day_first);
    if (date.year == 0 || date.month < 1 || date.month > 12 || date.day < 1 || date.day > 31)
        return false;
    *seconds = 86400.0 * days_since_1970(date) + parts.clock;
    return true;
}

bool tvseg_is_date(struct tvseg_cell cell)
{
    double seconds = 0;
    return tvseg_date_parse(cell, true, &seconds) || tvseg_date_parse(cell, false, &seconds);
}
