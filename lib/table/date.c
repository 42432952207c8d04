#include "table/date.h"

#include <math.h>
#include <strings.h>

enum {
    LONGEST_NUMBER = 9, /* fits an int */
    LEAP_YEAR = 1972,
    CENTURY_PIVOT = 69, /* POSIX's rule for years of two digits */
    /* Digits that might be anything, as in 2024-031, are a date only in these years. */
    FIRST_YEAR = 1800,
    LAST_YEAR = 2099,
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
    bool has_zone;
    int zone;
};

/* `later` is days to add, for the forms that count from the year's start. */
struct day {
    int year, month, day, later;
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

/* The rest of 13:45:30.5, 13-45-30, 134530.5 or 13, after the hour.  `joint` is what stands between
 * its parts, if anything does. */
static bool take_clock(struct cursor *text, int hour, char joint, struct parts *parts)
{
    bool has_minute = take_before_digit(text, joint) || tvseg_is_digit(peek(text, 0));
    struct number minute = take_number(text, 2);
    take_before_digit(text, joint);
    struct number second = take_number(text, 2);
    if (parts->has_clock || (has_minute ? minute.digits != 2 : hour > 24) || minute.value > 59 ||
        second.value > 60)
        return false;
    parts->has_clock = true;
    parts->clock = 3600.0 * hour + 60 * minute.value + second.value;
    if (has_minute)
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
    parts->has_zone = true;
    parts->zone += 60 * sign * minutes;
    parts->clock -= 60 * sign * minutes;
}

/* Whether digits after this character can only be the time of day. */
static bool awaits_clock(const struct parts *parts, char before)
{
    bool is_compact = parts->count == 1 && parts->numbers[0].digits == 8;
    return !parts->has_clock &&
           (before == 'T' || (!parts->month && (is_compact || parts->count == 3) &&
                              (before == ' ' || before == '_' || before == '-')));
}

static bool take_numeral(struct cursor *text, char before, struct parts *parts)
{
    if (awaits_clock(parts, before) && tvseg_is_digit(peek(text, 1))) {
        int hour = take_number(text, 2).value;
        char joint = peek(text, 0);
        bool is_joint = (joint == '-' || joint == '.' || joint == '_') && peek(text, 3) == joint;
        return take_clock(text, hour, is_joint ? joint : ':', parts);
    }
    struct number number = take_number(text, LONGEST_NUMBER);
    number.before = before;
    if (number.digits < 4 && peek(text, 0) == ':')
        return tvseg_is_digit(peek(text, 1)) && take_clock(text, number.value, ':', parts);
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
    parts->has_zone |= tvseg_cell_among(word, "Z,UTC,GMT");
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

/* Two digits, or a number above 99. */
static int pair_at(const char *text)
{
    return tvseg_is_digit(text[0]) && tvseg_is_digit(text[1])
               ? 10 * (text[0] - '0') + (text[1] - '0')
               : 100;
}

/* Most stamps start as 2024-01-31T23:59:59 does.  This reads that much several times faster. */
static void take_iso(struct cursor *text, struct parts *parts)
{
    const size_t length = sizeof "2024-01-31T23:59:59" - 1;
    const char *at = text->at;
    if (peek(text, length - 1) == '\0' || at[4] != '-' || at[7] != '-' ||
        (at[10] != 'T' && at[10] != ' ') || at[13] != ':' || at[16] != ':' ||
        tvseg_is_digit(peek(text, length)))
        return;
    int century = pair_at(at), year = pair_at(at + 2), month = pair_at(at + 5),
        day = pair_at(at + 8), hour = pair_at(at + 11), minute = pair_at(at + 14),
        second = pair_at(at + 17);
    if (century > 99 || year > 99 || month > 12 || day > 31 || hour > 23 || minute > 59 ||
        second > 59)
        return;
    *parts =
        (struct parts){.numbers = {{100 * century + year, 4, 0}, {month, 2, '-'}, {day, 2, '-'}},
                       .count = 3,
                       .has_clock = true,
                       .clock = 3600 * hour + 60 * minute + second};
    text->at += length;
    take_fraction(text, &parts->clock);
    parts->has_zone = peek(text, 0) == 'Z' && peek(text, 1) == '\0';
    text->at += parts->has_zone;
}

static bool take_parts(struct tvseg_cell cell, struct parts *parts)
{
    struct cursor text = {cell.text, cell.text + cell.length};
    take_iso(&text, parts);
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

/* Beside a month's name, one number is the day, unless it is as in Jan 2024 or Jan-24. */
static bool lacks_year(const struct parts *parts)
{
    struct number n = parts->numbers[0];
    return parts->count == 1 && n.digits != 4 && (n.before != '-' || parts->has_clock);
}

/* Jan 2024, Jan-24, Jan 31, 31 Jan 2024, Jan 31, 2024 and 2024-Jan-31. */
static struct day with_month_name(const struct parts *parts)
{
    const struct number *n = parts->numbers;
    if (lacks_year(parts))
        return (struct day){LEAP_YEAR, parts->month, n[0].value, 0};
    if (parts->count == 1)
        return (struct day){year_of(n[0]), parts->month, 1, 0};
    if (parts->count != 2)
        return (struct day){0};
    int year = n[0].digits == 4 ? 0 : 1;
    return (struct day){year_of(n[year]), parts->month, n[1 - year].value, 0};
}

/* Years are counted from March, which puts the leap day last. */
static int days_since_1970(struct day date)
{
    int year = date.year - (date.month <= 2);
    int month = (date.month + 9) % 12;
    int days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + date.day;
    return days + date.later - 719469;
}

/* ISO's week 1 is the one that holds 4 January, and starts on a Monday, as did 5 January 1970. */
static struct day from_week(int year, int week, int weekday)
{
    if (week < 1 || week > 53 || weekday < 1 || weekday > 7)
        return (struct day){0};
    int since_monday = ((days_since_1970((struct day){year, 1, 4, 0}) - 4) % 7 + 7) % 7;
    return (struct day){year, 1, 4, 7 * (week - 1) + weekday - 1 - since_monday};
}

static struct day from_ordinal(int year, int day)
{
    bool fits = year >= FIRST_YEAR && year <= LAST_YEAR && day >= 1 && day <= 366;
    return (struct day){fits ? year : 0, 1, 1, day - 1};
}

/* 2024-01, 01/2024, 2024Q1, Q1 2024, 2024M01, 2024-W05, 2024W053 and 2024-031.  2024.01 is a
 * number. */
static struct day from_two_numbers(const struct parts *parts)
{
    const struct number *n = parts->numbers;
    struct number year = n[n[0].digits != 4];
    struct number part = n[n[0].digits == 4];
    if (year.digits != 4 || part.digits > 3)
        return (struct day){0};
    if (parts->period == 'w')
        return part.digits == 3 ? from_week(year.value, part.value / 10, part.value % 10)
                                : from_week(year.value, part.value, 1);
    if (part.digits == 3)
        return from_ordinal(part.before == '-' ? year.value : 0, part.value);
    if (parts->period == 'q')
        return (struct day){year.value, 3 * part.value - 2, 1, 0};
    bool joined = parts->period || n[1].before == '-' || n[1].before == '/';
    return (struct day){joined ? year.value : 0, part.value, 1, 0};
}

static struct day from_three_numbers(const struct parts *parts, enum tvseg_date_order order)
{
    const struct number *n = parts->numbers;
    if (parts->period == 'w' && n[0].digits == 4)
        return from_week(n[0].value, n[1].value, n[2].value);
    char joint = n[1].before;
    bool version = joint == '.' && n[0].digits + n[1].digits + n[2].digits < 6; /* 1.2.10 */
    if (joint != n[2].before || (joint != '-' && joint != '/' && joint != '.') || version)
        return (struct day){0};
    if (n[0].digits == 4 || order == TVSEG_YEAR_FIRST)
        return (struct day){year_of(n[0]), n[1].value, n[2].value, 0};
    bool day_first = order == TVSEG_DAY_FIRST;
    return (struct day){year_of(n[2]), n[day_first].value, n[!day_first].value, 0};
}

/* 202401, 2024031 and 20240131. */
static struct day from_one_number(struct number n)
{
    struct day date = n.digits == 8
                          ? (struct day){n.value / 10000, n.value / 100 % 100, n.value % 100, 0}
                      : n.digits == 7 ? from_ordinal(n.value / 1000, n.value % 1000)
                                      : (struct day){n.value / 100, n.value % 100, 1, 0};
    return date.year >= FIRST_YEAR && date.year <= LAST_YEAR ? date : (struct day){0};
}

/* The year is 0 if the parts make no day. */
static struct day day_of(const struct parts *parts, enum tvseg_date_order order)
{
    if (parts->month)
        return with_month_name(parts);
    if (parts->count == 3)
        return from_three_numbers(parts, order);
    if (parts->count == 2)
        return from_two_numbers(parts);
    if (parts->count == 1 && parts->numbers[0].digits >= 7 && parts->has_clock)
        return from_one_number(parts->numbers[0]);
    return (struct day){parts->count == 0 && parts->has_clock ? 1970 : 0, 1, 1, 0};
}

static bool to_seconds(struct day date, double clock, double *seconds)
{
    if (date.year == 0 || date.month < 1 || date.month > 12 || date.day < 1 || date.day > 31)
        return false;
    *seconds = (double)TVSEG_DAY * days_since_1970(date) + clock;
    return true;
}

bool tvseg_date_parse_zoned(struct tvseg_cell cell, enum tvseg_date_order order, double *seconds,
                            double *zone)
{
    struct parts parts = {0};
    bool read = take_parts(cell, &parts) && to_seconds(day_of(&parts, order), parts.clock, seconds);
    *zone = parts.has_zone ? (double)parts.zone : NAN;
    return read;
}

bool tvseg_date_parse(struct tvseg_cell cell, enum tvseg_date_order order, double *seconds)
{
    double zone = 0;
    return tvseg_date_parse_zoned(cell, order, seconds, &zone);
}

bool tvseg_compact_parse(struct tvseg_cell cell, bool lacks_century, double *seconds)
{
    struct cursor text = {cell.text, cell.text + cell.length};
    struct number date = take_number(&text, lacks_century ? 6 : 8);
    struct number hour = take_number(&text, 2), minute = take_number(&text, 2),
                  second = take_number(&text, 2), thousandths = take_number(&text, 3);
    double clock = 3600.0 * hour.value + 60 * minute.value + second.value + thousandths.value / 1e3;
    take_fraction(&text, &clock);
    /* Ten digits that start with 10 to 20 are more likely an epoch, of the years 2001 to 2036. */
    int year = date.value / 10000;
    if (lacks_century ? minute.digits == 0 || (second.digits == 0 && year <= 20)
                      : hour.digits > 0 && minute.digits == 0 && year < 1900)
        return false;
    if (lacks_century)
        date = (struct number){year_of((struct number){year, 2, 0}) * 10000 + date.value % 10000, 8,
                               0};
    bool is_whole =
        (hour.digits | minute.digits | second.digits) % 2 == 0 && thousandths.digits % 3 == 0;
    return text.at == text.end && is_whole && hour.value <= 24 && minute.value <= 59 &&
           second.value <= 60 && to_seconds(from_one_number(date), clock, seconds);
}

bool tvseg_is_date(struct tvseg_cell cell)
{
    struct parts parts = {0};
    double seconds = 0;
    return take_parts(cell, &parts) &&
           (to_seconds(day_of(&parts, TVSEG_DAY_FIRST), 0, &seconds) ||
            to_seconds(day_of(&parts, TVSEG_MONTH_FIRST), 0, &seconds) ||
            to_seconds(day_of(&parts, TVSEG_YEAR_FIRST), 0, &seconds));
}

bool tvseg_date_has_order(struct tvseg_cell cell)
{
    struct parts parts = {0};
    return take_parts(cell, &parts) && parts.count == 3 && parts.numbers[0].digits != 4;
}

double tvseg_date_period(struct tvseg_cell cell)
{
    struct parts parts = {0};
    take_parts(cell, &parts);
    if (parts.count == 0)
        return TVSEG_DAY;
    return parts.month && lacks_year(&parts) ? 366.0 * TVSEG_DAY : 0;
}
