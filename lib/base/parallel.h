/* Loops that run on the process's threads.
 *
 * Output must not depend on the number of threads.  So cut work into tasks by the data's size
 * alone, let each task write only its own results, and combine those in order afterwards. */
#ifndef TVSEG_BASE_PARALLEL_H
#define TVSEG_BASE_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

/* 0 means every core that the process may use.  A tight limit on address space allows fewer than
 * `count`.  Until this is called there is one thread. */
void tvseg_threads_set(size_t count);
size_t tvseg_threads(void);

/* Calls task(context, index, worker) for each index below `count`, and waits for them all.
 * Indices start in rising order.  `worker` is below tvseg_threads(), and no two running tasks of
 * one loop share it: use it to pick scratch.  A loop inside another's task runs on that task's
 * thread, unless the outer loop has a single task. */
void tvseg_parallel_for(size_t count, void (*task)(void *context, size_t index, size_t worker),
                        void *context);

/* The same, but on one thread unless the loop is `long_enough` to repay waking the others. */
void tvseg_parallel_if(bool long_enough, size_t count,
                       void (*task)(void *context, size_t index, size_t worker), void *context);

#endif
