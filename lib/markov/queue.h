/* Bytes that go first in, first out, and are always in one piece. */
#ifndef TVSEG_MARKOV_QUEUE_H
#define TVSEG_MARKOV_QUEUE_H

#include <string.h>

#include "base/memory.h"

/* Zeroed, it is empty.  Its holder frees `bytes`. */
struct tvseg_queue {
    char *bytes;
    size_t head, tail, capacity;
};

static inline void *tvseg_queue_push(struct tvseg_queue *queue, size_t size)
{
    if (queue->head > queue->tail / 2) {
        memmove(queue->bytes, queue->bytes + queue->head, queue->tail - queue->head);
        queue->tail -= queue->head;
        queue->head = 0;
    }
    queue->bytes = tvseg_grow(queue->bytes, &queue->capacity, queue->tail + size + 1, 1);
    queue->tail += size;
    return queue->bytes + queue->tail - size;
}

static inline void *tvseg_queue_front(const struct tvseg_queue *queue)
{
    return queue->bytes + queue->head;
}

/* What it returns lasts until the next push. */
static inline void *tvseg_queue_pop(struct tvseg_queue *queue, size_t size)
{
    queue->head += size;
    return queue->bytes + queue->head - size;
}

#endif
