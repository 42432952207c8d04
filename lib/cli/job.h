/* The start and the end of a job, for tvseg_main. */
#ifndef TVSEG_CLI_JOB_H
#define TVSEG_CLI_JOB_H

#include "cli/tool.h"

/* From here on, a signal or a lack of memory removes the job's unfinished files. */
void tvseg_job_begin(struct tvseg_job *job);

/* Commits the outputs if it `succeeded`, prints the notes and any error, and frees the job.
 * Returns the exit code. */
int tvseg_job_end(struct tvseg_job *job, bool succeeded);

#endif
