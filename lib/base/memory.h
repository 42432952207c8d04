/* Allocation that never returns NULL, even for no elements.  When memory runs out or a size
 * overflows, the application's handler ends the process, so callers need no path for it. */
#ifndef TVSEG_BASE_MEMORY_H
#define TVSEG_BASE_MEMORY_H

#include <stddef.h>

/* `handler` must not return.  Without one, running out of memory aborts. */
void tvseg_on_out_of_memory(void (*handler)(void));

/* Zeroed.  Release these three with free(). */
void *tvseg_alloc(size_t count, size_t size) __attribute__((malloc, returns_nonnull));

/* Like realloc: new elements are not zeroed. */
void *tvseg_resize(void *array, size_t count, size_t size) __attribute__((returns_nonnull));

/* Resizes, at least doubling, if `*capacity` elements are fewer than `needed`. */
void *tvseg_grow(void *array, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* Arrays that live and die together.  Zeroed, it is empty.  Not for sharing between threads. */
struct tvseg_pool {
    void **arrays;
    size_t count, capacity;
};

/* Zeroed, and released by tvseg_pool_free. */
void *tvseg_pool_alloc(struct tvseg_pool *pool, size_t count, size_t size)
    __attribute__((returns_nonnull));
double *tvseg_pool_doubles(struct tvseg_pool *pool, size_t count) __attribute__((returns_nonnull));

/* Hands an allocation over to the pool, and returns it. */
void *tvseg_pool_adopt(struct tvseg_pool *pool, void *array);

void tvseg_pool_free(struct tvseg_pool *pool);

#endif
