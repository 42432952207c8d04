/* Any bytes as a list of columns: it is refused as bad usage, or chooses each column once at most.
 */
#include "table/columns.h"
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char names[][8] = {"time", "a", "A", "a,b", "2", "1-3", "a_lag1", "débit"};
    enum { COUNT = sizeof names / sizeof *names };
    struct tvseg_column at[COUNT] = {0};
    for (size_t i = 0; i < COUNT; i++)
        at[i].name = names[i];
    const struct tvseg_columns columns = {.at = at, .count = COUNT, .file = "table"};

    struct tvseg_text list = {0};
    tvseg_text_append(&list, (const char *)data, size);
    struct tvseg_error error = {0};
    struct tvseg_selection selection;
    bool is_read = tvseg_columns_select(&columns, list.bytes, "-y", &selection, &error);
    REQUIRE(is_read ? selection.count > 0 : error.status == TVSEG_BAD_USAGE);
    bool chosen[COUNT] = {0};
    for (size_t i = 0; i < selection.count; i++) {
        REQUIRE(selection.at[i] < COUNT && !chosen[selection.at[i]]);
        chosen[selection.at[i]] = true;
    }
    size_t source_length = 0;
    REQUIRE(tvseg_lag_of(list.bytes, &source_length) == 0 ||
            source_length + strlen("_lag1") <= size);
    free(selection.at);
    tvseg_text_free(&list);
    return 0;
}
