#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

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
    cpu_set_t cores;
    if (count == 0)
        count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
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

/* If the system refuses a thread, the loop runs on those that it has. */
static void post(struct loop *loop)
{
    pthread_mutex_lock(&team.lock);
    pthread_t thread;
    while (team.started + 1 < team.threads && team.started + 1 < loop->count &&
           pthread_create(&thread, NULL, help, NULL) == 0) {
        pthread_detach(thread);
        team.started++;
    }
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

void tvseg_parallel_for(size_t count, void (*task)(void *context, size_t index, size_t worker),
                        void *context)
{
    if (count < 2 || inside_loop || team.threads < 2) {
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
