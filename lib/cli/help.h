/* What a tool says about itself, made from its table of options. */
#ifndef TVSEG_CLI_HELP_H
#define TVSEG_CLI_HELP_H

#include "cli/tool.h"

enum tvseg_shell { TVSEG_SHELL_BASH, TVSEG_SHELL_ZSH };

/* `options` holds the tool's own, then the common ones. */
void tvseg_help(const struct tvseg_tool *tool, const struct tvseg_option *options,
                struct tvseg_text *text);

/* A script that completes the tool's options in that shell. */
void tvseg_completion(const struct tvseg_tool *tool, const struct tvseg_option *options,
                      enum tvseg_shell shell, struct tvseg_text *text);

#endif
