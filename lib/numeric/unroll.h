/* Where vectors have one to four entries, the control of a loop over them costs more than its
 * arithmetic.  TVSEG_UNROLL(f, d, …) calls f(d, …) through a copy of f that is compiled for that d,
 * if it is so small.  f, and whatever it hands d to, must be TVSEG_UNROLLED. */
#ifndef TVSEG_NUMERIC_UNROLL_H
#define TVSEG_NUMERIC_UNROLL_H

enum { TVSEG_LARGEST_UNROLLED = 4 };

#define TVSEG_UNROLLED static inline __attribute__((always_inline))

#define TVSEG_UNROLL(function, dimension, ...)                                                     \
    ((dimension) == 1   ? function(1, __VA_ARGS__)                                                 \
     : (dimension) == 2 ? function(2, __VA_ARGS__)                                                 \
     : (dimension) == 3 ? function(3, __VA_ARGS__)                                                 \
     : (dimension) == 4 ? function(4, __VA_ARGS__)                                                 \
                        : function(dimension, __VA_ARGS__))

#endif
