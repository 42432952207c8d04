/* Numbers and dates as text, against the C library's readers. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "support/check.h"
#include "support/random.h"
#include "table/date.h"
#include "table/number.h"
#include "table/plain.h"

enum { TEXT_BYTES = 128 };

static bool same_double(double a, double b)
{
    return a == b && signbit(a) == signbit(b);
}

/* The short reader may decline.  Digits follow the cell, to show any reading past its end. */
static bool agrees_with_strtod(const char *text)
{
    char padded[TEXT_BYTES + TVSEG_TEXT_PADDING];
    memset(padded, '7', sizeof padded);
    struct tvseg_cell cell = {padded, strlen(text)};
    memcpy(padded, text, cell.length);
    char *end = NULL;
    double expected = strtod(text, &end);
    bool is_number = end > text && *end == '\0';
    double value = 0;
    bool agrees =
        tvseg_decimal_parse(cell, '.', &value) == is_number &&
        (!is_number || same_double(value, expected)) &&
        (!tvseg_plain_decimal(cell, '.', &value) || (is_number && same_double(value, expected)));
    if (!agrees)
        printf("# %s\n", text);
    return agrees;
}

static void printed_numbers_read_as_by_strtod(void)
{
    for (int i = 0; i < 60000; i++) {
        char text[TEXT_BYTES];
        int decades = i % 4 ? 12 : 300;
        double value = random_normal() * pow(10, decades * (2 * random_uniform() - 1));
        if (i % 2)
            snprintf(text, sizeof text, "%.*f", (int)random_below(20), value);
        else
            snprintf(text, sizeof text, "%.*g", 1 + (int)random_below(21), value);
        if (!CHECK(agrees_with_strtod(text)))
            return;
    }
}

static void scrambled_characters_read_as_by_strtod(void)
{
    static const char CHARACTERS[] = "00012345678999..-+eE/:";
    for (int i = 0; i < 100000; i++) {
        char text[TEXT_BYTES] = {0};
        for (size_t k = random_below(19); k-- > 0;)
            text[k] = CHARACTERS[random_below(i % 2 ? 15 : sizeof CHARACTERS - 1)];
        if (!CHECK(agrees_with_strtod(text)))
            return;
    }
}

/* Odd multiples of half a unit in the last place are ties, and their neighbours nearly so. */
static void ties_round_to_even(void)
{
    for (int i = 0; i < 20000; i++) {
        uint64_t tie = (UINT64_C(1) << 53 | random_below(1 << 30) << 20) + 2 * random_below(99) + 1;
        char text[TEXT_BYTES];
        uint64_t eighths = tie * 125 + random_below(3) - 1;
        snprintf(text, sizeof text, "%llue-3", (unsigned long long)eighths);
        if (!CHECK(agrees_with_strtod(text)))
            return;
    }
}

static double read_with(const char *text, char mark, enum tvseg_reading expected)
{
    double value = 0;
    struct tvseg_notation notation = {.mark = mark};
    if (!CHECK(tvseg_number_read(tvseg_cell_of(text), &notation, &value) == expected))
        printf("# %s\n", text);
    return value;
}

static void groups_must_be_whole(void)
{
    CHECK(read_with("-1,234,567.5", '.', TVSEG_READ_NUMBER) == -1234567.5);
    CHECK(read_with("12,34,567", '.', TVSEG_READ_NUMBER) == 1234567);
    CHECK(read_with("1.234,5", ',', TVSEG_READ_NUMBER) == 1234.5);
    CHECK(read_with("1\u202F234,5", 0, TVSEG_READ_NUMBER) == 1234.5);
    CHECK(read_with("0,123", 0, TVSEG_READ_NUMBER) == 0.123);
    CHECK(isnan(read_with("1,234", 0, TVSEG_READ_AMBIGUOUS)));
    static const char *const WORDS[] = {"1,23",  "1,2345",    "1234,567", ",123", "0,123", "1 2",
                                        "1.2,3", "1,234 567", "--1",      "(-1)", "(1",    "1e"};
    for (size_t i = 0; i < sizeof WORDS / sizeof *WORDS; i++)
        read_with(WORDS[i], '.', TVSEG_READ_WORD);
    read_with("1.5", ',', TVSEG_READ_WORD);
}

static void dates_read_as_strftime_wrote_them(void)
{
    static const struct {
        const char *format;
        time_t resolution;
        enum tvseg_date_order order;
    } SPELLINGS[] = {{"%FT%TZ", 1, TVSEG_MONTH_FIRST},
                     {"%F %H:%M", 60, TVSEG_MONTH_FIRST},
                     {"%FT%H", 3600, TVSEG_MONTH_FIRST},
                     {"%F %H", 3600, TVSEG_MONTH_FIRST},
                     {"%Y%m%dT%HZ", 3600, TVSEG_MONTH_FIRST},
                     {"%F_%H-%M-%S", 1, TVSEG_MONTH_FIRST},
                     {"%Y%m%d_%H%M%S", 1, TVSEG_MONTH_FIRST},
                     {"%Y%m%d-%H%M", 60, TVSEG_MONTH_FIRST},
                     {"%G-W%V-%u", 86400, TVSEG_MONTH_FIRST},
                     {"%GW%V%uT%H%M", 60, TVSEG_MONTH_FIRST},
                     {"%Y-%j", 86400, TVSEG_MONTH_FIRST},
                     {"%Y-%jT%T", 1, TVSEG_MONTH_FIRST},
                     {"%y/%m/%d %T", 1, TVSEG_YEAR_FIRST},
                     {"%Y/%m/%d", 86400, TVSEG_MONTH_FIRST},
                     {"%Y%m%dT%H%M%S", 1, TVSEG_MONTH_FIRST},
                     {"%d.%m.%Y %T", 1, TVSEG_DAY_FIRST},
                     {"%m/%d/%Y %I:%M:%S %p", 1, TVSEG_MONTH_FIRST},
                     {"%d-%b-%y", 86400, TVSEG_MONTH_FIRST},
                     {"%B %d, %Y", 86400, TVSEG_MONTH_FIRST},
                     {"%a, %d %b %Y %T GMT", 1, TVSEG_MONTH_FIRST},
                     {"%a %b %e %T UTC %Y", 1, TVSEG_MONTH_FIRST},
                     {"%d/%b/%Y:%T +0000", 1, TVSEG_MONTH_FIRST}};
    for (size_t i = 0; i < 11000; i++) {
        size_t spelling = i % (sizeof SPELLINGS / sizeof *SPELLINGS);
        time_t moment = (time_t)random_below(3000000000);
        moment -= moment % SPELLINGS[spelling].resolution;
        char text[TEXT_BYTES];
        size_t (*print)(char *, size_t, const char *, const struct tm *) = strftime;
        print(text, sizeof text, SPELLINGS[spelling].format, gmtime(&moment));
        double seconds = NAN;
        tvseg_date_parse(tvseg_cell_of(text), SPELLINGS[spelling].order, &seconds);
        if (!CHECK(seconds == (double)moment)) {
            printf("# %s\n", text);
            return;
        }
    }
}

static double seconds_of(const char *text)
{
    double seconds = NAN;
    tvseg_date_parse(tvseg_cell_of(text), TVSEG_MONTH_FIRST, &seconds);
    return seconds;
}

static void offsets_periods_and_what_is_no_date(void)
{
    CHECK(seconds_of("1970-01-01T05:30:01.5+05:30") == 1.5);
    CHECK(seconds_of("1969-12-31 19:00-0500") == 0);
    CHECK(seconds_of("12:30") == 45000);
    CHECK(seconds_of("2024Q2") == seconds_of("2024-04-01"));
    CHECK(seconds_of("Apr-24") == seconds_of("2024-04"));
    static const char *const OTHERS[] = {"",   "2024", "2024.01", "1.2.10",     "2024-13-01", "May",
                                         "Q1", "3-4",  "T1",      "10.0.0.100", "31/01/2024"};
    for (size_t i = 0; i < sizeof OTHERS / sizeof *OTHERS; i++)
        CHECK(isnan(seconds_of(OTHERS[i])));
}

int main(void)
{
    RUN(printed_numbers_read_as_by_strtod);
    RUN(scrambled_characters_read_as_by_strtod);
    RUN(ties_round_to_even);
    RUN(groups_must_be_whole);
    RUN(dates_read_as_strftime_wrote_them);
    RUN(offsets_periods_and_what_is_no_date);
    return check_done();
}
