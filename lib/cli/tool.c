#include "cli/tool.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "cli/help.h"
#include "cli/job.h"

/* Far more than any machine gains from; scratch is allocated for each. */
enum { MOST_THREADS = 1024 };

/* One row in 30,000 years.  At any faster rate, every row's time is finite. */
static const double SLOWEST_RATE = 1e-12;

enum { NO_SHELL = -1 };

/* The common options that the job doesn't hold. */
struct common {
    const char *output, *segments;
    size_t threads, digits;
    int shell;
    bool help, version;
};

struct option_table {
    struct tvseg_option *at;
    size_t count;
};

static void add_options(struct option_table *table, const struct tvseg_option *options)
{
    size_t count = 0;
    while (options[count].name)
        count++;
    table->at = tvseg_resize(table->at, table->count + count + 1, sizeof *options);
    memcpy(table->at + table->count, options, (count + 1) * sizeof *options);
    table->count += count;
}

static void add_input_options(struct option_table *table, struct tvseg_input *input)
{
    const struct tvseg_option options[] = {
        {'t', "time", "COL", "the time column, or none (default: recognised)",
         .text = &input->time},
        {0, "by", "COLS", "split the rows into series by these columns", .text = &input->by},
        {0, "each-column", NULL, "make each measured column a series of its own",
         .flag = &input->each_column},
        {0, "name", "NAME", "the name of the series on stdin", .text = &input->name},
        {0, "delimiter", "CHAR", "what separates fields (default: recognised)",
         .text = &input->delimiter},
        {0, "decimal", "CHAR", "the decimal mark (default: recognised)", .text = &input->decimal},
        {0, "header", NULL, "the first line names the columns", .flag = &input->header},
        {0, "no-header", NULL, "the first line is data", .flag = &input->no_header},
        {0, "skip", "N", "drop the first N lines of each file", .count = &input->skip},
        {0, "na", "WORDS", "further spellings of a missing value", .text = &input->missing},
        {0},
    };
    add_options(table, options);
}

static bool takes_span(const struct tvseg_option *options)
{
    while (options->name && !options->span)
        options++;
    return options->name != NULL;
}

static struct tvseg_option *all_options(const struct tvseg_tool *tool, struct tvseg_job *job,
                                        struct common *common)
{
    static const char *const shells[] = {[TVSEG_SHELL_BASH] = "bash", "zsh", NULL};
    const struct tvseg_option of_segments[] = {
        {'s', "segment-table", "FILE", "read the segments from FILE, not stdin",
         .text = &common->segments},
        {0},
    };
    const struct tvseg_option of_spans[] = {
        {0, "rate", "HZ", "rows a second (default: by the time column)", .number = &job->input.rate,
         .least = SLOWEST_RATE, .positive = true},
        {0},
    };
    const struct tvseg_option of_all[] = {
        {'o', "output", "FILE", "replace FILE, in one step", .text = &common->output},
        {0, "digits", "N", "significant digits; 17 round-trips", .count = &common->digits,
         .least = 1, .most = DBL_DECIMAL_DIG},
        {'j', "threads", "N", "use N threads (default: all cores)", .count = &common->threads,
         .least = 1, .most = MOST_THREADS},
        {'q', "quiet", NULL, "no warnings and no progress", .flag = &job->quiet},
        {0, "completion", "SHELL", "print the completions for bash or zsh",
         .choice = &common->shell, .choices = shells},
        {'h', "help", NULL, "print this help", .flag = &common->help},
        {0, "version", NULL, "print the version", .flag = &common->version},
        {0},
    };
    struct option_table table = {0};
    add_options(&table, tool->options);
    if (tool->reads_segments)
        add_options(&table, of_segments);
    if (tool->reads_rows)
        add_input_options(&table, &job->input);
    if (tool->takes_rate || takes_span(tool->options))
        add_options(&table, of_spans);
    add_options(&table, of_all);
    return table.at;
}

static bool describe_tool(const struct tvseg_tool *tool, const struct tvseg_option *options,
                          const struct common *common, struct tvseg_job *job)
{
    struct tvseg_writer *out = tvseg_job_open(job, "-");
    if (!out)
        return false;
    tvseg_job_unused(job, "output", "with --help, --version or --completion");
    if (common->help)
        tvseg_help(tool, options, &out->buffer);
    else if (common->version)
        tvseg_text_printf(&out->buffer, "%s %s\n", tool->name, TVSEG_VERSION);
    else
        tvseg_completion(tool, options, (enum tvseg_shell)common->shell, &out->buffer);
    return true;
}

static void note_overruled(struct tvseg_job *job)
{
    for (const struct tvseg_option *option = job->options; option->name; option++) {
        if (option->overruled)
            tvseg_note(&job->notes, "--%s %s has no effect, since --%s %s follows", option->name,
                       option->overruled, option->name, option->given);
    }
}

/* With --each-column, -y or -c says which columns become series, and the tool then works on
 * `value`.  Columns that its other options name are shared by all the series. */
static void divide_columns(const struct tvseg_option *options, struct tvseg_input *input)
{
    for (; options->name; options++) {
        if (!options->text || !*options->text || strncmp(options->argument, "COL", 3) != 0)
            continue;
        if (options->letter == 'y' || options->letter == 'c') {
            input->melted = *options->text;
            *options->text = TVSEG_MELTED_NAME;
        } else {
            input->shared = tvseg_resize(input->shared, input->shared_count + 1, sizeof(char *));
            input->shared[input->shared_count++] = *options->text;
        }
    }
}

static bool prepare(struct tvseg_job *job, const struct common *common,
                    const struct tvseg_words *operands)
{
    if (job->input.header && job->input.no_header)
        return TVSEG_MISUSE(&job->error, "--header and --no-header contradict each other");
    note_overruled(job);
    for (const struct tvseg_option *option = job->options; option->name; option++) {
        if (option->span && option->given && option->span->seconds > 0)
            job->input.timed = option->name;
    }
    job->input.paths = operands->words;
    job->input.path_count = operands->count;
    job->segments.paths = &common->segments;
    job->segments.path_count = common->segments ? 1 : 0;
    job->digits = (int)common->digits;
    tvseg_threads_set(common->threads);

    job->out = tvseg_job_open(job, common->output);
    if (!job->out)
        return false;
    const char *no_colour = getenv("NO_COLOR");
    job->to_terminal = isatty(job->out->file);
    job->colour = job->to_terminal && !(no_colour && *no_colour);
    return true;
}

int tvseg_main(const struct tvseg_tool *tool, void *settings, int argc, char **argv)
{
    struct tvseg_job job = {.tool = tool->name};
    struct common common = {.output = "-", .shell = NO_SHELL};
    struct tvseg_words operands = {0};
    tvseg_job_begin(&job);
    struct tvseg_option *options = all_options(tool, &job, &common);
    job.options = options;

    bool succeeded = tvseg_options_parse(options, argc, argv, &operands, &job.error);
    if (job.input.each_column)
        divide_columns(tool->options, &job.input);
    if (succeeded && (common.help || common.version || common.shell != NO_SHELL))
        succeeded = describe_tool(tool, options, &common, &job);
    else if (succeeded)
        succeeded = prepare(&job, &common, &operands) && tool->run(&job, settings);

    for (const struct tvseg_option *option = options; option->name; option++) {
        if (option->list)
            free(option->list->words);
    }
    free(job.input.shared);
    free(options);
    free(operands.words);
    return tvseg_job_end(&job, succeeded);
}
