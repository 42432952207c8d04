#include "state/signatures.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

static bool read_column(const struct tvseg_segments *segments, size_t column, const bool *by_shape,
                        struct tvseg_signature *signatures, struct tvseg_error *error)
{
    for (size_t i = 0; i < segments->count; i++) {
        const char *text = tvseg_segments_text(segments, i, column);
        if (by_shape[i] && !tvseg_signature_parse(text, &signatures[i]))
            return tvseg_segments_fail(segments, i, error,
                                       "column \"%s\": \"%.40s\" is not a list of swing:rise:peak",
                                       segments->columns->at[column].name, text);
    }
    return true;
}

bool tvseg_signatures_read(struct tvseg_statistics *statistics, struct tvseg_error *error)
{
    const struct tvseg_segments *segments = statistics->segments;
    bool *by_shape = tvseg_alloc(segments->count, sizeof *by_shape), any = false, read = true;
    for (size_t i = 0; i < segments->count; i++)
        any |= by_shape[i] = tvseg_segment_is_by_shape(segments, i);
    for (size_t s = 0; any && read && s < statistics->subject_names.count; s++) {
        size_t column = tvseg_segments_column(segments, TVSEG_SIGNATURE_PREFIX,
                                              statistics->subject_names.names[s]);
        if (column == TVSEG_NONE)
            continue;
        struct tvseg_subject *subject = &statistics->subjects[s];
        subject->signatures = tvseg_alloc(segments->count, sizeof *subject->signatures);
        read = read_column(segments, column, by_shape, subject->signatures, error);
    }
    free(by_shape);
    return read;
}

static const struct tvseg_subject *subject_of(const struct tvseg_statistics *statistics,
                                              size_t column)
{
    const char *name = statistics->segments->columns->at[column].name;
    size_t prefix = strlen(TVSEG_SIGNATURE_PREFIX);
    if (strncmp(name, TVSEG_SIGNATURE_PREFIX, prefix) != 0)
        return NULL;
    size_t subject =
        tvseg_names_find(&statistics->subject_names, name + prefix, strlen(name + prefix));
    return subject == TVSEG_NONE ? NULL : &statistics->subjects[subject];
}

bool tvseg_signatures_write_pooled(const struct tvseg_statistics *statistics, size_t column,
                                   struct tvseg_members members, struct tvseg_writer *out)
{
    const struct tvseg_subject *subject = subject_of(statistics, column);
    if (!subject || !subject->signatures)
        return false;
    struct tvseg_signature pooled = {0};
    double rows[TVSEG_MOST_OCTAVES] = {0};
    for (size_t i = 0; i < members.count; i++) {
        const struct tvseg_signature *part = &subject->signatures[members.at[i]];
        double weight = statistics->rows[members.at[i]];
        for (size_t k = 0; k < part->octaves && weight > 0; k++) {
            rows[k] += weight;
            for (size_t trait = 0; trait < TVSEG_TRAITS; trait++)
                pooled.at[k][trait] +=
                    (part->at[k][trait] - pooled.at[k][trait]) * weight / rows[k];
            pooled.octaves += k == pooled.octaves;
        }
    }
    tvseg_signature_write(&pooled, out);
    return true;
}

void tvseg_signatures_withhold(struct tvseg_statistics *statistics)
{
    while (statistics->passed_columns > 0 && subject_of(statistics, statistics->passed_columns - 1))
        statistics->passed_columns--;
}

void tvseg_signatures_note_missing(const struct tvseg_statistics *statistics,
                                   struct tvseg_notes *notes)
{
    for (size_t s = 0; s < statistics->subject_names.count; s++)
        if (statistics->subjects[s].signatures)
            return;
    const struct tvseg_segments *segments = statistics->segments;
    for (size_t i = 0; i < segments->track_count; i++) {
        if (tvseg_segment_is_by_shape(segments, segments->tracks[i].first)) {
            tvseg_note(
                notes,
                "%s: the segments were cut by shape, but their shape_ columns are gone, so their "
                "moments are compared; tvseg-cluster keeps those columns with --space shape",
                segments->file);
            return;
        }
    }
}
