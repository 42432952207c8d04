#include "base/parallel.h"

#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/limits.h"
#include "base/size.h"

enum {
    /* Far more than any task needs.  The default is 8 MB in glibc, and only 128 kB in musl. */
    STACK_BYTES = 1 << 20,
    /* What glibc's malloc maps for each thread that it gives an arena of its own. */
    ARENA_BYTES = 64 << 20,
    /* Under a limit on address space, stacks and arenas may each take 1/LIMIT_PARTS of it. */
    LIMIT_PARTS = 32,
};

struct loop {
    void (*task)(void *context, size_t index, size_t worker);
    void *context;
    size_t count;
    atomic_size_t next;
};

/* Helpers start with the first loop that can use them, and sleep between loops. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t posted, left;
    struct loop *loop; /* open to helpers, or NULL */
    size_t loops;      /* posted so far, so that a helper joins each one once */
    size_t threads, started, numbered, busy;
} team = {.lock = PTHREAD_MUTEX_INITIALIZER,
          .posted = PTHREAD_COND_INITIALIZER,
          .left = PTHREAD_COND_INITIALIZER,
          .threads = 1};

static _Thread_local bool inside_loop;

void tvseg_threads_set(size_t count)
{
    size_t allowance = tvseg_mapping_limit() / LIMIT_PARTS;
    count = tvseg_fewer(count > 0 ? count : tvseg_cores(), 1 + allowance / STACK_BYTES);
#ifdef M_ARENA_MAX
    if (count > 1 + allowance / ARENA_BYTES)
        mallopt(M_ARENA_MAX, (int)(1 + allowance / ARENA_BYTES));
#endif
    pthread_mutex_lock(&team.lock);
    team.threads = count;
    pthread_mutex_unlock(&team.lock);
}

size_t tvseg_threads(void)
{
    return team.threads;
}

static void take_tasks(struct loop *loop, size_t worker)
{
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->task(loop->context, index, worker);
}

static void *help(void *unused)
{
    (void)unused;
    inside_loop = true;
    pthread_mutex_lock(&team.lock);
    size_t worker = ++team.numbered;
    for (size_t joined = 0;;) {
        while (!team.loop || joined == team.loops || worker >= team.threads)
            pthread_cond_wait(&team.posted, &team.lock);
        struct loop *loop = team.loop;
        joined = team.loops;
        team.busy++;
        pthread_mutex_unlock(&team.lock);
        take_tasks(loop, worker);
        pthread_mutex_lock(&team.lock);
        if (--team.busy == 0)
            pthread_cond_signal(&team.left);
    }
    return NULL;
}

static bool start_helper(void)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_t thread;
    bool started = pthread_create(&thread, &attributes, help, NULL) == 0;
    pthread_attr_destroy(&attributes);
    return started;
}

/* If the system refuses a thread, the loop runs on those that it has. */
static void post(struct loop *loop)
{
    pthread_mutex_lock(&team.lock);
    while (team.started + 1 < tvseg_fewer(team.threads, loop->count) && start_helper())
        team.started++;
    team.loop = loop;
    team.loops++;
    pthread_cond_broadcast(&team.posted);
    pthread_mutex_unlock(&team.lock);
}

static void await_helpers(void)
{
    pthread_mutex_lock(&team.lock);
    team.loop = NULL;
    while (team.busy > 0)
        pthread_cond_wait(&team.left, &team.lock);
    pthread_mutex_unlock(&team.lock);
}

void tvseg_parallel_if(bool long_enough, size_t count,
                       void (*task)(void *context, size_t index, size_t worker), void *context)
{
    if (!long_enough || count < 2 || inside_loop || team.threads < 2) {
        for (size_t index = 0; index < count; index++)
            task(context, index, 0);
        return;
    }
    struct loop loop = {.task = task, .context = context, .count = count};
    inside_loop = true;
    post(&loop);
    take_tasks(&loop, 0);
    await_helpers();
    inside_loop = false;
}

void tvseg_parallel_for(size_t count, void (*task)(void *context, size_t index, size_t worker),
                        void *context)
{
    tvseg_parallel_if(true, count, task, context);
}
