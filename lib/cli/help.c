#include "cli/help.h"

#include <string.h>

enum { HELP_COLUMN = 28 };

static void describe(const struct tvseg_option *option, struct tvseg_text *text)
{
    size_t line = text->length;
    if (option->letter)
        tvseg_text_printf(text, "  -%c, --%s", option->letter, option->name);
    else
        tvseg_text_printf(text, "      --%s", option->name);
    if (option->argument)
        tvseg_text_printf(text, " %s", option->argument);
    int gap = HELP_COLUMN - (int)(text->length - line);
    if (gap < 2)
        tvseg_text_printf(text, "\n");
    tvseg_text_printf(text, "%*s%s\n", gap < 2 ? HELP_COLUMN : gap, "", option->help);
}

void tvseg_help(const struct tvseg_tool *tool, const struct tvseg_option *options,
                struct tvseg_text *text)
{
    tvseg_text_printf(text, "usage: %s [options] %s\n%s\n\n", tool->name, tool->operands,
                      tool->summary);
    for (const struct tvseg_option *own = tool->options; own->name; own++)
        describe(options++, text);
    tvseg_text_printf(text, "%sCommon options:\n", tool->options->name ? "\n" : "");
    for (; options->name; options++)
        describe(options, text);
    tvseg_text_printf(text, "\nExample:\n  %s\n\nSee %s(1) and tvseg(7).\n", tool->example,
                      tool->name);
}

static bool takes_file(const struct tvseg_option *option)
{
    return option->argument && strcmp(option->argument, "FILE") == 0;
}

static void list_choices(const struct tvseg_option *option, struct tvseg_text *text)
{
    for (const char *const *choice = option->choices; choice && *choice; choice++)
        tvseg_text_printf(text, "%s%s", choice == option->choices ? "" : " ", *choice);
}

static void complete_in_bash(const char *tool, const struct tvseg_option *options,
                             struct tvseg_text *text)
{
    /* Bash makes three words of --model=poi, and after --model= the current word may be the "=". */
    tvseg_text_printf(text,
                      "_%s() {\n    local words= word=${2#=} option=$3\n"
                      "    [[ $option != = ]] || option=${COMP_WORDS[COMP_CWORD - 2]}\n"
                      "    case $option in\n",
                      tool);
    for (const struct tvseg_option *option = options; option->name; option++) {
        if (!option->choices)
            continue;
        tvseg_text_printf(text, "    --%s", option->name);
        if (option->letter)
            tvseg_text_printf(text, " | -%c", option->letter);
        tvseg_text_printf(text, ") words='");
        list_choices(option, text);
        tvseg_text_printf(text, "' ;;\n");
    }
    tvseg_text_printf(text, "    *) [[ $word != -* ]] || words='");
    for (const struct tvseg_option *option = options; option->name; option++)
        tvseg_text_printf(text, " --%s", option->name);
    tvseg_text_printf(text,
                      "' ;;\n    esac\n"
                      "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
                      "}\ncomplete -o default -F _%s %s\n",
                      tool, tool);
}

/* Text inside single quotes, where _arguments gives brackets and colons a meaning. */
static void quote_for_zsh(const char *words, struct tvseg_text *text)
{
    for (; *words; words++) {
        if (*words == '\'')
            tvseg_text_printf(text, "'\\''");
        else
            tvseg_text_printf(text, "%s%c", strchr("[]:\\", *words) ? "\\" : "", *words);
    }
}

static void complete_in_zsh(const char *tool, const struct tvseg_option *options,
                            struct tvseg_text *text)
{
    tvseg_text_printf(text, "#compdef %s\n_arguments -s -S \\\n", tool);
    for (const struct tvseg_option *option = options; option->name; option++) {
        tvseg_text_printf(text, "    %s", option->list ? "\\*" : "");
        /* These let the value be in the option's own word. */
        const char *plus = option->argument ? "+" : "", *equals = option->argument ? "=" : "";
        if (option->letter)
            tvseg_text_printf(text, "{-%c%s,--%s%s}'[", option->letter, plus, option->name, equals);
        else
            tvseg_text_printf(text, "--%s%s'[", option->name, equals);
        quote_for_zsh(option->help, text);
        tvseg_text_printf(text, "]");
        if (option->argument) {
            tvseg_text_printf(text, ":");
            quote_for_zsh(option->argument, text);
            tvseg_text_printf(text, ":%s", takes_file(option) ? "_files" : "(");
            list_choices(option, text);
            tvseg_text_printf(text, "%s", takes_file(option) ? "" : ")");
        }
        tvseg_text_printf(text, "' \\\n");
    }
    tvseg_text_printf(text, "    '*:file:_files'\n");
}

void tvseg_completion(const struct tvseg_tool *tool, const struct tvseg_option *options,
                      enum tvseg_shell shell, struct tvseg_text *text)
{
    (shell == TVSEG_SHELL_BASH ? complete_in_bash : complete_in_zsh)(tool->name, options, text);
}
