/* TVSEG_KERNEL compiles a static function twice, for AVX2 and for any processor, and picks one
 * when the program loads.  musl can't make that choice, and the sanitizers' run-times start too
 * late for it.  clang 14 exports the chooser, so no two kernels may share a name. */
#ifndef TVSEG_BASE_SIMD_H
#define TVSEG_BASE_SIMD_H

#include <features.h>

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(TVSEG_PORTABLE)
#define TVSEG_KERNEL __attribute__((target_clones("avx2", "default")))
#else
#define TVSEG_KERNEL
#endif

/* Four doubles anywhere in an array, for the loops that the compiler won't vectorise by itself. */
typedef double tvseg_lanes __attribute__((vector_size(32), aligned(8), may_alias));

#endif
