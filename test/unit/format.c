#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/check.h"
#include "support/random.h"
#include "table/format.h"
#include "table/writer.h"

static bool matches_printf(double value, int digits)
{
    char ours[TVSEG_NUMBER_BYTES + 1], theirs[TVSEG_NUMBER_BYTES];
    ours[tvseg_format_number(ours, value, digits)] = '\0';
    snprintf(theirs, sizeof theirs, "%.*g", digits, value);
    return strcmp(ours, theirs) == 0;
}

static void numbers_match_printf(void)
{
    for (int trial = 0; trial < 100000; trial++) {
        double unit = pow(10, (double)random_below(70) - 35);
        int digits = 1 + (int)random_below(17);
        CHECK(matches_printf(random_normal() * unit, digits));
        CHECK(matches_printf((double)(1 + random_below(20000)) / 2 * unit, digits));
    }
}

static void powers_of_ten_and_their_neighbours_match_printf(void)
{
    for (int exponent = -320; exponent <= 308; exponent++) {
        double power = pow(10, exponent);
        for (int digits = 1; digits <= 17; digits++) {
            CHECK(matches_printf(power, digits));
            CHECK(matches_printf(nextafter(power, 0), digits));
            CHECK(matches_printf(nextafter(power, INFINITY), digits));
        }
    }
}

static bool wrote(struct tvseg_writer *out, const char *expected)
{
    tvseg_write_end_row(out);
    bool same = strcmp(out->buffer.bytes, expected) == 0;
    tvseg_writer_free(out);
    return same;
}

static void special_values_have_one_spelling(void)
{
    struct tvseg_writer out = {0};
    tvseg_write_number(&out, -NAN);
    tvseg_write_number(&out, -0.0);
    tvseg_write_count(&out, SIZE_MAX);
    CHECK(wrote(&out, "NaN\t0\t18446744073709551615\n"));
}

static void an_offset_gets_more_digits(void)
{
    struct tvseg_writer out = {0};
    tvseg_write_level(&out, 1000000000.123456, 1);
    tvseg_write_level(&out, 1.23456789, 1);
    tvseg_write_exact(&out, 0.1 + 0.2);
    tvseg_write_exact(&out, 0.1);
    CHECK(wrote(&out, "1000000000.12346\t1.234568\t0.30000000000000004\t0.1\n"));
}

static void text_stays_one_cell(void)
{
    struct tvseg_writer out = {0};
    tvseg_write_text(&out, "a\tb\nc");
    tvseg_write_text(&out, "\033[2J\xC2\x9B");
    tvseg_write_text(&out, "5\" disk");
    tvseg_write_text(&out, "°C");
    CHECK(wrote(&out, "a\\tb\\nc\t\\x1B[2J\\x9B\t\"5\"\" disk\"\t°C\n"));
}

int main(void)
{
    RUN(numbers_match_printf);
    RUN(powers_of_ten_and_their_neighbours_match_printf);
    RUN(special_values_have_one_spelling);
    RUN(an_offset_gets_more_digits);
    RUN(text_stays_one_cell);
    return check_done();
}
