/* What all tools share: common options, output files, messages and exit codes.
 *
 *     int main(int argc, char **argv)
 *     {
 *         struct settings settings = {.lag = 1};
 *         const struct tvseg_option options[] = {..., {0}};
 *         const struct tvseg_tool tool = {..., .options = options, .run = run};
 *         return tvseg_main(&tool, &settings, argc, argv);
 *     }                                                                                         */
#ifndef TVSEG_CLI_TOOL_H
#define TVSEG_CLI_TOOL_H

#include "base/error.h"
#include "cli/options.h"
#include "table/input.h"
#include "table/writer.h"

struct tvseg_output;

/* One run of a tool. */
struct tvseg_job {
    struct tvseg_input input;    /* the operands, and the options on how to read them */
    struct tvseg_input segments; /* -s FILE, or stdin */
    struct tvseg_writer *out;    /* -o FILE, or stdout */
    bool to_terminal;            /* `out` is a terminal */
    bool colour;                 /* … and NO_COLOR is not set */
    struct tvseg_notes notes;    /* printed as they come, unless -q */
    struct tvseg_error error;    /* printed if `run` returns false */
    bool check_failed;           /* set by `run`: if all else is well, the exit code is 3 */

    /* The rest belongs to cli/. */
    const char *tool;
    const struct tvseg_option *options;
    struct tvseg_output *outputs;
    int digits;
    bool quiet, incomplete, progress_shown;
    double progress_due;
};

struct tvseg_tool {
    const char *name;
    const char *operands; /* for the usage line: "[file ...]" */
    const char *summary;  /* one sentence */
    const char *example;  /* one command line */
    const struct tvseg_option *options;
    bool reads_rows;     /* adds -t, --by, --name and the dialect options */
    bool takes_rate;     /* adds --rate, as any option that takes a span does */
    bool reads_segments; /* adds -s */
    /* If this returns true the output files replace the old ones; if not, the old ones stay. */
    bool (*run)(struct tvseg_job *job, void *settings);
};

/* Adds -o, -j, -q, --digits, -h and --version, and --rate if an option takes a span.  Runs the
 * tool, and returns its exit code. */
int tvseg_main(const struct tvseg_tool *tool, void *settings, int argc, char **argv);

/* A further output, such as --report FILE, which the job closes.  NULL, with job->error, if it
 * can't be made. */
struct tvseg_writer *tvseg_job_open(struct tvseg_job *job, const char *path);

/* Whether the option of this long name was given. */
bool tvseg_job_given(const struct tvseg_job *job, const char *name);

/* If the option of this long name was given, warns that it has no effect, and in what
 * circumstance: "with --confusion". */
void tvseg_job_unused(struct tvseg_job *job, const char *name, const char *circumstance);

/* Says that a series of a batch is left out: the rest is written, and the exit code is 1. */
void tvseg_job_leave_out(struct tvseg_job *job, const char *format, ...) TVSEG_PRINTF(2);

/* Says that every series was left out, so that there is no main output: an old file stays. */
void tvseg_job_withhold(struct tvseg_job *job);

/* Shows "done of total" and any `detail` on a terminal, once the job has taken a second.  For any
 * thread. */
void tvseg_job_progress(struct tvseg_job *job, size_t done, size_t total, const char *detail);

#endif
