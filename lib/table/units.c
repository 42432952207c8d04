#include "table/units.h"

/* A unit is a prefix and a stem.  Two with the same stem differ by their prefixes, whatever the
 * stem means, so only stems that have other names or sizes are listed. */

static const struct {
    const char *text;
    double size;
    bool stands_alone; /* as in 1.2K */
} PREFIXES[] = {
    {"", 1, true},           {"k", 1e3, true},     {"K", 1e3, true},     {"M", 1e6, true},
    {"G", 1e9, true},        {"T", 1e12, true},    {"P", 1e15, false},   {"Ki", 0x1p10, true},
    {"Mi", 0x1p20, true},    {"Gi", 0x1p30, true}, {"Ti", 0x1p40, true}, {"Pi", 0x1p50, true},
    {"Mil", 1e6, true},      {"Bil", 1e9, true},   {"Tri", 1e12, true},  {"h", 1e2, false},
    {"c", 1e-2, false},      {"m", 1e-3, false},   {"u", 1e-6, false},   {"\u00B5", 1e-6, false},
    {"\u03BC", 1e-6, false}, {"n", 1e-9, false},   {"p", 1e-12, false},  {"g", 1e9, false},
    {"kilo", 1e3, false},    {"mega", 1e6, false}, {"giga", 1e9, false}, {"milli", 1e-3, false},
    {"micro", 1e-6, false},  {"nano", 1e-9, false}};

enum quantity { OTHER, TIME, DATA, DATA_RATE };

static const struct {
    const char *names; /* in either case, but a capital B is a byte */
    enum quantity quantity;
    double size;
} STEMS[] = {{"s,sec,secs,second,seconds", TIME, 1},
             {"m,min,mins,minute,minutes", TIME, 60},
             {"h,hr,hrs,hour,hours", TIME, 3600},
             {"d,day,days", TIME, 86400},
             {"week,weeks", TIME, 7 * 86400},
             {"yr,year,years", TIME, 365.2425 * 86400},
             {"b,bit,bits,byte,bytes", DATA, 1},
             {"b/s,bps,bit/s,bits/s,bit/sec,bits/sec,byte/s,bytes/s,bytes/sec", DATA_RATE, 1}};

struct unit {
    enum quantity quantity;
    struct tvseg_cell stem;
    double prefix;
    double size; /* in seconds or bits */
};

static struct unit unit_of(struct tvseg_cell stem, double prefix)
{
    for (size_t i = 0; i < sizeof STEMS / sizeof *STEMS; i++) {
        enum quantity quantity = STEMS[i].quantity;
        if (!tvseg_cell_among(stem, STEMS[i].names))
            continue;
        if (quantity != TIME) {
            bool is_bytes = tvseg_cell_holds(stem, "yY") ||
                            (stem.text[0] == 'B' && !tvseg_cell_holds(stem, "iI"));
            /* There are no millibits: "mb" is a careless "Mb". */
            return (struct unit){quantity, stem, prefix,
                                 (prefix == 1e-3 ? 1e6 : prefix) * (is_bytes ? 8 : 1)};
        }
        /* Only seconds take a prefix, and a capital M is a million. */
        if ((prefix == 1 || (prefix < 1 && STEMS[i].size == 1)) &&
            !tvseg_cell_equal(stem, tvseg_cell_of("M")))
            return (struct unit){TIME, stem, prefix, prefix * STEMS[i].size};
    }
    return (struct unit){OTHER, stem, prefix, 0};
}

/* No prefix, one letter, and a longer one such as Mi or Mil. */
enum { MOST_READINGS = 4 };

/* The ways to read a unit: "min" is a minute, or a thousandth of an "in". */
static size_t read_unit(struct tvseg_cell text, struct unit *readings)
{
    size_t count = 0;
    for (size_t i = 0; i < sizeof PREFIXES / sizeof *PREFIXES && count < MOST_READINGS; i++) {
        struct tvseg_cell stem = text;
        if (i > 0 && (text.length == 0 || text.text[0] != PREFIXES[i].text[0] ||
                      !tvseg_cell_drop_prefix(&stem, PREFIXES[i].text)))
            continue;
        bool splits_binary = PREFIXES[i].size > 1 && stem.length > 0 && stem.text[0] == 'i';
        if (stem.length > 0 ? !splits_binary : PREFIXES[i].stands_alone)
            readings[count++] = unit_of(tvseg_cell_trim(stem), PREFIXES[i].size);
    }
    return count;
}

/* A square kilometre is not a thousand square metres. */
static bool is_power(struct tvseg_cell stem)
{
    return tvseg_cell_drop_prefix(&stem, "m²") || tvseg_cell_drop_prefix(&stem, "m³");
}

double tvseg_unit_ratio(struct tvseg_cell from, struct tvseg_cell to)
{
    struct unit froms[MOST_READINGS], tos[MOST_READINGS];
    size_t from_count = read_unit(from, froms);
    size_t to_count = read_unit(to, tos);
    for (const struct unit *a = froms; a < froms + from_count; a++) {
        for (const struct unit *b = tos; b < tos + to_count; b++) {
            if (a->quantity != OTHER && a->quantity == b->quantity)
                return a->size / b->size;
            /* Beside km, m is no minute. */
            if (tvseg_cell_equal(a->stem, b->stem) && !is_power(a->stem))
                return a->prefix / b->prefix;
        }
    }
    return 0;
}
