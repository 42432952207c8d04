#include "cli/job.h"

#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "cli/output.h"
#include "table/format.h"

/* In seconds: a quick job stays silent, and a slow one doesn't flicker. */
static const double PROGRESS_DELAY = 1, PROGRESS_INTERVAL = 0.1;

/* The exit code after those of base/error.h. */
enum { CHECK_FAILED = 3 };

/* Handlers take no arguments, so the one job of the process is kept here for them. */
static struct tvseg_job *volatile running;

static pthread_mutex_t terminal = PTHREAD_MUTEX_INITIALIZER;

static void erase_progress(struct tvseg_job *job)
{
    if (job->progress_shown)
        fputs("\r\033[K", stderr);
    job->progress_shown = false;
}

static void say(struct tvseg_job *job, const char *message)
{
    struct tvseg_text line = {0};
    tvseg_format_visible(&line, message, strlen(message));
    pthread_mutex_lock(&terminal);
    erase_progress(job);
    fprintf(stderr, "%s: %s\n", job->tool, line.bytes);
    pthread_mutex_unlock(&terminal);
    tvseg_text_free(&line);
}

static void warn(void *listener, const char *note)
{
    struct tvseg_job *job = listener;
    if (!job->quiet)
        say(job, note);
}

static void end_without_memory(void)
{
    static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&first);
    fprintf(stderr, "%s: out of memory; try fewer rows, columns or series at a time\n",
            running->tool);
    tvseg_outputs_abandon(running->outputs);
    _exit(TVSEG_BAD_DATA);
}

static void end_on_signal(int number)
{
    const struct tvseg_job *job = running;
    if (job)
        tvseg_outputs_abandon(job->outputs);
    raise(number);
}

/* If a standard stream is closed, the next file opened would take its number, and messages would
 * land in that file.  So /dev/null takes the number, opened in the wrong direction so that using
 * the stream still fails. */
static void stand_in_for_closed_streams(void)
{
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0)
            open("/dev/null", (stream == STDIN_FILENO ? O_WRONLY : O_RDONLY) | O_CLOEXEC);
    }
}

void tvseg_job_begin(struct tvseg_job *job)
{
    stand_in_for_closed_streams();
    running = job;
    job->notes = (struct tvseg_notes){.tell = warn, .listener = job};
    tvseg_on_out_of_memory(end_without_memory);
    job->progress_due = tvseg_seconds() + PROGRESS_DELAY;

    /* A closed pipe ends the tool quietly even if the parent ignores it; nohup is respected. */
    const int endings[] = {SIGPIPE, SIGHUP, SIGINT, SIGTERM};
    struct sigaction action = {.sa_handler = end_on_signal, .sa_flags = (int)SA_RESETHAND};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        if (signal(endings[i], SIG_IGN) != SIG_IGN || endings[i] == SIGPIPE)
            sigaction(endings[i], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a file past its limit is a failed write like any other */
}

struct tvseg_writer *tvseg_job_open(struct tvseg_job *job, const char *path)
{
    struct tvseg_output *output = tvseg_output_open(&job->outputs, path, &job->error);
    if (!output)
        return NULL;
    output->writer.digits = job->digits;
    return &output->writer;
}

void tvseg_job_leave_out(struct tvseg_job *job, const char *format, ...)
{
    struct tvseg_text message = {0};
    va_list arguments;
    va_start(arguments, format);
    tvseg_text_vprintf(&message, format, arguments);
    va_end(arguments);
    say(job, message.bytes);
    tvseg_text_free(&message);
    job->incomplete = true;
}

/* The option of this long name, or the empty one that ends the table. */
static const struct tvseg_option *find_option(const struct tvseg_job *job, const char *name)
{
    const struct tvseg_option *option = job->options;
    while (option->name && strcmp(option->name, name) != 0)
        option++;
    return option;
}

bool tvseg_job_given(const struct tvseg_job *job, const char *name)
{
    return find_option(job, name)->given != NULL;
}

void tvseg_job_unused(struct tvseg_job *job, const char *name, const char *circumstance)
{
    const struct tvseg_option *option = find_option(job, name);
    if (!option->given)
        return;
    if (option->letter)
        tvseg_note(&job->notes, "-%c has no effect %s", option->letter, circumstance);
    else
        tvseg_note(&job->notes, "--%s has no effect %s", name, circumstance);
}

void tvseg_job_withhold(struct tvseg_job *job)
{
    struct tvseg_output *main_output = job->outputs;
    job->outputs = main_output->next;
    job->out = NULL;
    main_output->next = NULL;
    tvseg_outputs_free(main_output);
}

void tvseg_job_progress(struct tvseg_job *job, size_t done, size_t total, const char *detail)
{
    if (job->quiet)
        return;
    double now = tvseg_seconds();
    pthread_mutex_lock(&terminal);
    if (now >= job->progress_due) {
        job->progress_due = now + PROGRESS_INTERVAL;
        job->progress_shown = isatty(STDERR_FILENO);
        if (job->progress_shown)
            fprintf(stderr, "\r%s: %zu of %zu%s%s\033[K", job->tool, done, total,
                    detail ? "; " : "", detail ? detail : "");
    }
    pthread_mutex_unlock(&terminal);
}

int tvseg_job_end(struct tvseg_job *job, bool succeeded)
{
    erase_progress(job);
    succeeded = succeeded && tvseg_outputs_commit(job->outputs, &job->error);
    if (!succeeded)
        say(job, job->error.message);

    tvseg_on_out_of_memory(NULL);
    running = NULL;
    tvseg_outputs_free(job->outputs);
    tvseg_notes_free(&job->notes);
    if (!succeeded && job->error.status == TVSEG_BAD_USAGE)
        return TVSEG_BAD_USAGE;
    if (!succeeded || job->incomplete)
        return TVSEG_BAD_DATA;
    return job->check_failed ? CHECK_FAILED : TVSEG_OK;
}
