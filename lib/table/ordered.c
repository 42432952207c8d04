#include "table/ordered.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/size.h"

struct wave {
    void (*write)(void *context, size_t index, struct tvseg_writer *out);
    void *context;
    size_t first;
    struct tvseg_writer *parts;
};

static void write_part(void *context, size_t index, size_t worker)
{
    (void)worker;
    const struct wave *wave = context;
    /* A local copy: neighbours in the array share a cache line. */
    struct tvseg_writer part = wave->parts[index];
    part.buffer.length = 0;
    wave->write(wave->context, wave->first + index, &part);
    wave->parts[index] = part;
}

void tvseg_write_ordered(struct tvseg_writer *out, size_t count, size_t held,
                         void (*write)(void *context, size_t index, struct tvseg_writer *out),
                         void *context)
{
    if (count == 1) {
        write(context, 0, out);
        return;
    }
    held = tvseg_fewer(held, count);
    struct wave wave = {write, context, 0, tvseg_alloc(held, sizeof *wave.parts)};
    for (size_t i = 0; i < held; i++)
        wave.parts[i].digits = out->digits;
    for (; wave.first < count && !out->failure; wave.first += held) {
        size_t size = tvseg_fewer(count - wave.first, held);
        tvseg_parallel_for(size, write_part, &wave);
        for (size_t i = 0; i < size; i++)
            tvseg_write_bytes(out, wave.parts[i].buffer.bytes, wave.parts[i].buffer.length);
    }
    for (size_t i = 0; i < held; i++)
        tvseg_writer_free(&wave.parts[i]);
    free(wave.parts);
}
