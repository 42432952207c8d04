#include "table/foreign.h"

#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/size.h"
#include "table/encoding.h"

static const char JSON[] = "JSON; convert it to CSV, as with mlr --ijson --ocsv cat, or jq's @csv";

static const struct {
    const char *start, *meaning;
} FORMATS[] = {
    {"\x1F\x8B", "compressed with gzip; pipe it through zcat"},
    {"BZh91AY", "compressed with bzip2; pipe it through bzcat"},
    {"\3757zXZ", "compressed with xz; pipe it through xzcat"},
    {"\x28\xB5\x2F\xFD", "compressed with zstd; pipe it through zstdcat"},
    {"\x04\x22\x4D\x18", "compressed with lz4; pipe it through lz4cat"},
    {"PK\3\4", "compressed: a zip archive or a spreadsheet; unpack it, or save it as CSV"},
    {"\xD0\xCF\x11\xE0", "a binary Excel workbook; save it as CSV"},
    {"PAR1\x15", "a binary Parquet file; export it as CSV"},
    {"\x89HDF", "a binary HDF5 file; export it as CSV"},
    {"\x93NUMPY", "a binary NumPy array; write it with numpy.savetxt"},
    {"%PDF-", "a binary PDF document, not a table"},
    {"{\"", JSON},
    {"[{", JSON},
    {"<?xml", "XML, not a table"},
    {"<!DOCTYPE", "a web page, not a table"},
};

/* Text has hardly any control characters, and random bytes have one in ten. */
enum { INSPECTED_BYTES = 1024, BYTES_PER_CONTROL = 20, LEAST_CONTROLS = 3 };

bool tvseg_check_first_bytes(struct tvseg_cell start, const char *name, struct tvseg_error *error)
{
    for (size_t i = 0; i < sizeof FORMATS / sizeof *FORMATS; i++)
        if (tvseg_cell_drop_prefix(&start, FORMATS[i].start))
            return TVSEG_FAIL(error, "%s: this is %s", name, FORMATS[i].meaning);
    size_t length = tvseg_fewer(start.length, INSPECTED_BYTES);
    size_t controls = 0;
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)start.text[i];
        controls += byte < '\a' || (byte > '\r' && byte < '\033');
    }
    return controls < LEAST_CONTROLS || controls * BYTES_PER_CONTROL <= length ||
           TVSEG_FAIL(error, "%s: this is a binary file, not a table of text", name);
}

static struct tvseg_cell after_blanks(struct tvseg_cell text)
{
    do
        text = tvseg_cell_trim(text);
    while (tvseg_cell_drop_prefix(&text, "\n") || tvseg_cell_drop_suffix(&text, "\n"));
    return text;
}

static bool ends_in(struct tvseg_cell text, const char *bytes)
{
    return text.length > 0 &&
           tvseg_cell_holds((struct tvseg_cell){text.text + text.length - 1, 1}, bytes);
}

/* JSON opens with an object or an array, unlike column names such as [s] and [0,10).  One of its
 * last two lines also ends in a comma or a bracket, unlike those of a table with JSON above it. */
static bool is_json(struct tvseg_cell text)
{
    bool is_object = tvseg_cell_drop_prefix(&text, "{");
    if (!is_object && !tvseg_cell_drop_prefix(&text, "["))
        return false;
    text = after_blanks(text);
    const char *line_end = memrchr(text.text, '\n', text.length);
    struct tvseg_cell above = {text.text, line_end ? (size_t)(line_end - text.text) : 0};
    if (!ends_in(text, ",{}[]") && !ends_in(tvseg_cell_trim(above), ",{["))
        return false;
    const char *after_numbers = text.text + strspn(text.text, "0123456789+-.eE, \t\nnul");
    return strchr(is_object ? "\"}" : "\"{[", text.text[0]) ||
           (!is_object &&
            (after_numbers >= text.text + text.length || strncmp(after_numbers, "]\n", 2) == 0));
}

static bool is_amc(struct tvseg_cell text)
{
    for (const char *end = NULL;
         text.length > 0 && text.text[0] == '#' && (end = memchr(text.text, '\n', text.length));)
        text = after_blanks((struct tvseg_cell){end, text.length - (size_t)(end - text.text)});
    return tvseg_cell_drop_prefix(&text, ":FULLY-SPECIFIED") ||
           tvseg_cell_drop_prefix(&text, ":DEGREES") || tvseg_cell_drop_prefix(&text, ":RADIANS");
}

static bool is_bvh(struct tvseg_cell text)
{
    if (!tvseg_cell_drop_prefix(&text, "HIERARCHY"))
        return false;
    text = after_blanks(text);
    return tvseg_cell_drop_prefix(&text, "ROOT");
}

/* Where a script is, as seen from the tool: installed, or in the source tree.  The caller frees it.
 */
static char *find_script(const char *script)
{
    static const char *const FOLDERS[] = {"../share/tvseg", "../../data"};
    char tool[PATH_MAX] = "";
    char *slash = readlink("/proc/self/exe", tool, sizeof tool - 1) > 0 ? strrchr(tool, '/') : NULL;
    char *found = NULL;
    for (size_t i = 0; i < sizeof FOLDERS / sizeof *FOLDERS && slash && !found; i++) {
        char *path = tvseg_string("%.*s/%s/%s", (int)(slash - tool), tool, FOLDERS[i], script);
        found = realpath(path, NULL);
        free(path);
    }
    return found ? found : tvseg_string("PREFIX/share/tvseg/%s", script);
}

bool tvseg_check_first_lines(struct tvseg_cell lines, const char *name, struct tvseg_error *error)
{
    tvseg_cell_drop_prefix(&lines, TVSEG_BYTE_ORDER_MARK);
    lines = after_blanks(lines);
    if (is_json(lines))
        return TVSEG_FAIL(error, "%s: this is %s", name, JSON);
    bool amc = is_amc(lines);
    if (!amc && !is_bvh(lines))
        return true;
    char *script = find_script(amc ? "amc.awk" : "bvh.awk");
    tvseg_error_set(error, TVSEG_BAD_DATA,
                    "%s: this is %s motion capture; convert it with awk -f %s", name,
                    amc ? "AMC" : "BVH", script);
    free(script);
    return false;
}
