/* Any bytes as a model file.  A model that is accepted must write a file that reads back, and must
 * draw a series and decode it, or say why not. */
#include "fuzz.h"
#include "markov/decode.h"
#include "markov/draw.h"
#include "markov/serialise.h"

enum { DRAWN_ROWS = 8 };

/* Without it, hardly a mutation would get past the checksum. */
static const char WAIVER[] = "checksum\t\t\t\tunchecked\n";

static void write_and_read(const struct tvseg_markov *model)
{
    struct tvseg_writer out = {0};
    struct tvseg_error error = {0};
    struct tvseg_markov again;
    tvseg_markov_write(model, &out);
    require(tvseg_markov_read(memfile(out.buffer.bytes, out.buffer.length), &again, &error),
            error.message);
    tvseg_markov_free(&again);
    tvseg_writer_free(&out);
}

static void draw_and_decode(const struct tvseg_markov *model)
{
    struct tvseg_writer out = {0};
    struct tvseg_error error = {0};
    bool succeeded = tvseg_markov_draw(model, DRAWN_ROWS, 1, &out, NULL, &error);
    if (succeeded) {
        const char *path = memfile(out.buffer.bytes, out.buffer.length);
        const struct tvseg_path_rules rules = {.min_length = {2, 0}, .unknown = true};
        struct tvseg_input input = {.paths = &path, .path_count = 1};
        struct tvseg_reader *reader = tvseg_reader_open(&input, NULL, &error);
        succeeded = reader && tvseg_markov_decode(model, &rules, true, reader, &out, NULL, &error);
        tvseg_reader_close(reader);
    }
    require_message(succeeded, &error);
    tvseg_writer_free(&out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct tvseg_text text = {0};
    tvseg_text_append(&text, (const char *)data, size);
    if (!memmem(text.bytes, size, "checksum", strlen("checksum")))
        tvseg_text_append(&text, WAIVER, strlen(WAIVER));
    struct tvseg_error error = {0};
    struct tvseg_markov model;
    bool is_read = tvseg_markov_read(memfile(text.bytes, text.length), &model, &error);
    require_message(is_read, &error);
    if (is_read) {
        write_and_read(&model);
        draw_and_decode(&model);
    }
    tvseg_markov_free(&model);
    tvseg_text_free(&text);
    return 0;
}
