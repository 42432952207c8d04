/* What the libFuzzer targets share. */
#ifndef TVSEG_TEST_FUZZ_H
#define TVSEG_TEST_FUZZ_H

#include <stdint.h>

#include "../unit/support/memfile.h"
#include "base/error.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A promise that no input may break. */
#define REQUIRE(condition) require(condition, #condition)

static inline void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "broken: %s\n", what);
        abort();
    }
}

/* Whatever fails says why. */
static inline void require_message(bool succeeded, const struct tvseg_error *error)
{
    REQUIRE(succeeded || (error->status != TVSEG_OK && error->message[0] != '\0'));
}

#endif
