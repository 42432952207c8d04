/* Any bytes as a segment table: it is refused, or each track covers its rows without a gap. */
#include "table/segments.h"
#include "base/memory.h"
#include "fuzz.h"

static void check_track(const struct tvseg_segments *segments, const struct tvseg_track *track)
{
    size_t covered = 0;
    REQUIRE(track->first + track->count <= segments->count);
    for (size_t i = track->first; i < track->first + track->count; i++) {
        REQUIRE(segments->at[i].start == covered && segments->at[i].end > covered);
        REQUIRE(segments->at[i].state <= segments->state_count);
        covered = segments->at[i].end;
    }
    REQUIRE(covered == track->rows);
}

static void read_cells(const struct tvseg_segments *segments)
{
    double *values = tvseg_alloc(segments->count, sizeof *values);
    for (size_t column = 0; column < segments->columns->count; column++) {
        struct tvseg_error error = {0};
        require_message(tvseg_segments_numbers(segments, column, values, &error), &error);
        for (size_t i = 0; i < segments->count; i++)
            REQUIRE(!strpbrk(tvseg_segments_text(segments, i, column), "\t\n"));
    }
    free(values);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = memfile(data, size);
    struct tvseg_input input = {.paths = &path, .path_count = 1};
    struct tvseg_error error = {0};
    struct tvseg_segments segments;
    bool is_read = tvseg_segments_read(&input, &segments, NULL, &error);
    require_message(is_read, &error);
    for (size_t i = 0; is_read && i < segments.track_count; i++)
        check_track(&segments, &segments.tracks[i]);
    if (is_read)
        read_cells(&segments);
    tvseg_segments_free(&segments);
    return 0;
}
