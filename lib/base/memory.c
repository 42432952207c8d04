#include "base/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/size.h"

/* The first touch of each page is a fault, which for a long series costs as much as parsing it.
 * So a large array asks for huge pages. */
enum { PAGE_BYTES = 4096, HUGE_PAGE_BYTES = 2 << 20, HUGE_ARRAY_BYTES = 3 << 20 };

/* Up to this size glibc's malloc uses a quick per-thread cache, and its calloc does not. */
enum { CACHED_BYTES = 1024 };

static void (*out_of_memory)(void);

void tvseg_on_out_of_memory(void (*handler)(void))
{
    out_of_memory = handler;
}

static void *checked(void *array, size_t bytes)
{
    if (!array) {
        if (out_of_memory)
            out_of_memory();
        abort();
    }
    if (bytes >= HUGE_ARRAY_BYTES) {
        size_t into_page = (uintptr_t)array % PAGE_BYTES;
        madvise((char *)array - into_page, bytes + into_page, MADV_HUGEPAGE);
    }
    return array;
}

static size_t bytes_for(size_t count, size_t size)
{
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX)
        checked(NULL, 0);
    return bytes > 0 ? bytes : 1;
}

void *tvseg_alloc(size_t count, size_t size)
{
    size_t bytes = bytes_for(count, size);
    if (bytes > CACHED_BYTES)
        return checked(calloc(1, bytes), bytes);
    void *array = checked(malloc(bytes), bytes);
    explicit_bzero(array, bytes); /* with memset, the compiler would call calloc */
    return array;
}

void *tvseg_resize(void *array, size_t count, size_t size)
{
    size_t bytes = bytes_for(count, size);
    if (array)
        return checked(realloc(array, bytes), bytes);
    if (bytes < HUGE_ARRAY_BYTES)
        return checked(malloc(bytes), bytes);
    bytes = tvseg_parts(bytes, HUGE_PAGE_BYTES) * HUGE_PAGE_BYTES;
    return checked(aligned_alloc(HUGE_PAGE_BYTES, bytes), bytes);
}

void *tvseg_grow(void *array, size_t *capacity, size_t needed, size_t size)
{
    if (array && needed <= *capacity)
        return array;
    *capacity = needed > 2 * *capacity ? needed : 2 * *capacity;
    return tvseg_resize(array, *capacity, size);
}

void *tvseg_pool_adopt(struct tvseg_pool *pool, void *array)
{
    pool->arrays = tvseg_grow(pool->arrays, &pool->capacity, pool->count + 1, sizeof(void *));
    pool->arrays[pool->count++] = array;
    return array;
}

void *tvseg_pool_alloc(struct tvseg_pool *pool, size_t count, size_t size)
{
    return tvseg_pool_adopt(pool, tvseg_alloc(count, size));
}

double *tvseg_pool_doubles(struct tvseg_pool *pool, size_t count)
{
    return tvseg_pool_alloc(pool, count, sizeof(double));
}

void tvseg_pool_free(struct tvseg_pool *pool)
{
    for (size_t i = 0; i < pool->count; i++)
        free(pool->arrays[i]);
    free(pool->arrays);
    *pool = (struct tvseg_pool){0};
}
