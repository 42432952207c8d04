/* Times a whole process, under a cap on time and memory:
 *
 *     measure RUNS OUTPUT COMMAND...
 *
 * prints the least wall time of the runs in seconds, and the peak resident memory in MB.  The time
 * is NaN if a run failed, and Inf if it reached the cap. */
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/clock.h"

enum { MOST_SECONDS = 120 };
static const rlim_t MOST_BYTES = 8000000000;

static void become(char **command, int output)
{
    const struct rlimit memory = {MOST_BYTES, MOST_BYTES};
    alarm(MOST_SECONDS);
    if (setrlimit(RLIMIT_DATA, &memory) == 0 && dup2(output, STDOUT_FILENO) >= 0)
        execvp(command[0], command);
    perror(command[0]);
    _exit(1);
}

static double run_once(char **command, const char *path, double *megabytes)
{
    int output = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    double start = tvseg_seconds();
    pid_t child = fork();
    if (child == 0)
        become(command, output);
    int status = 0;
    struct rusage usage;
    bool ended = child > 0 && wait4(child, &status, 0, &usage) == child;
    double seconds = tvseg_seconds() - start;
    close(output);
    if (!ended)
        return NAN;
    *megabytes = fmax(*megabytes, (double)usage.ru_maxrss * 1024 / 1e6);
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        return INFINITY;
    return status == 0 ? seconds : NAN;
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fputs("usage: measure RUNS OUTPUT COMMAND...\n", stderr);
        return 2;
    }
    double megabytes = 0, least = run_once(argv + 3, argv[2], &megabytes);
    for (long run = 1; run < strtol(argv[1], NULL, 10) && isfinite(least); run++) {
        double seconds = run_once(argv + 3, argv[2], &megabytes);
        least = seconds < least || !isfinite(seconds) ? seconds : least;
    }
    if (isfinite(least))
        printf("%.6f %.1f\n", least, megabytes);
    else
        printf("%s %.1f\n", isnan(least) ? "NaN" : "Inf", megabytes);
    return 0;
}
