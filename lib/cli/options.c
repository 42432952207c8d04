/* getopt_long would accept abbreviations, and then a new option could break an old script. */
#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/names.h"

/* Every whole number up to this is a double, and sums of a few of them fit a size_t. */
static const double LARGEST_COUNT = 1e15;

struct parser {
    struct tvseg_option *options;
    char **next, **end; /* the words that are left */
    struct tvseg_error *error;
};

static void add_word(struct tvseg_words *list, const char *word)
{
    list->words = tvseg_grow(list->words, &list->capacity, list->count + 1, sizeof word);
    list->words[list->count++] = word;
}

/* All of `word`, as a finite number. */
static bool read_number(const char *word, double *value)
{
    char *end = NULL;
    *value = strtod(word, &end);
    return end != word && *end == '\0' && isfinite(*value);
}

/* The setters' messages leave out the option's name, which the caller puts in front. */
static bool set_number(const struct tvseg_option *option, const char *word,
                       struct tvseg_error *error)
{
    double value = 0;
    if (!read_number(word, &value) || (option->count && value != floor(value)))
        return TVSEG_MISUSE(error, "\"%s\" is not a %snumber", word, option->count ? "whole " : "");
    double most = option->most != 0 ? option->most : option->count ? LARGEST_COUNT : INFINITY;
    if (option->positive && value <= 0)
        return TVSEG_MISUSE(error, "%s is too small: it must be above 0", word);
    if (value < option->least)
        return TVSEG_MISUSE(error, "%s is too small: the least is %.15g", word, option->least);
    if (value > most)
        return TVSEG_MISUSE(error, "%s is too large: the most is %.15g", word, most);
    if (option->count)
        *option->count = (size_t)value;
    else
        *option->number = value;
    return true;
}

/* The index of `word` among the choices, or their number if it is none of them. */
static size_t find_choice(const struct tvseg_option *option, const char *word)
{
    size_t index = 0;
    while (option->choices[index] && strcmp(word, option->choices[index]) != 0)
        index++;
    return index;
}

static bool set_span(const struct tvseg_option *option, const char *word, struct tvseg_error *error)
{
    *option->span = (struct tvseg_timespan){0};
    if (option->choice) {
        size_t index = find_choice(option, word);
        *option->choice = option->choices[index] ? (int)index + 1 : 0;
        if (option->choices[index])
            return true;
    }
    double value = 0;
    if (read_number(word, &value)) {
        struct tvseg_option in_rows = *option;
        in_rows.count = &option->span->rows;
        return set_number(&in_rows, word, error);
    }
    double seconds = tvseg_timespan_seconds(word);
    if (isnan(seconds))
        return TVSEG_MISUSE(error,
                            "\"%s\" is not a whole number of rows, nor a duration such as 250ms, "
                            "90s, 15min, 6h, 1d or 1w",
                            word);
    if (seconds < 0 || (seconds == 0 && option->least > 0))
        return TVSEG_MISUSE(error, "%s is too small: it must be above 0", word);
    *option->span = (struct tvseg_timespan){(size_t)option->least, seconds};
    return true;
}

static bool set_choice(const struct tvseg_option *option, const char *word,
                       struct tvseg_error *error)
{
    size_t count = find_choice(option, word);
    if (option->choices[count]) {
        *option->choice = (int)count;
        return true;
    }
    tvseg_error_set(error, TVSEG_BAD_USAGE, "\"%s\" is not one of", word);
    for (size_t i = 0; i < count; i++)
        tvseg_error_set(error, TVSEG_BAD_USAGE, "%s%s %s", error->message, i > 0 ? "," : "",
                        option->choices[i]);
    const char *near = tvseg_suggest(word, option->choices, count);
    return near ? TVSEG_MISUSE(error, "%s; did you mean %s?", error->message, near) : false;
}

/* `attached` is the argument if it came in the option's own word, else NULL. */
static bool set(struct parser *parser, struct tvseg_option *option, const char *attached)
{
    if (option->flag) {
        *option->flag = true;
        option->given = "";
        return !attached || TVSEG_MISUSE(parser->error, "takes no value");
    }
    if (!attached && parser->next == parser->end)
        return TVSEG_MISUSE(parser->error, "needs a value (%s)", option->argument);
    const char *word = attached ? attached : *parser->next++;
    if (option->given && !option->list && strcmp(option->given, word) != 0)
        option->overruled = option->given;
    option->given = word;
    if (option->text)
        *option->text = word;
    else if (option->list)
        add_word(option->list, word);
    else if (option->span)
        return set_span(option, word, parser->error);
    else
        return (option->choice ? set_choice : set_number)(option, word, parser->error);
    return true;
}

static bool unknown(const struct parser *parser, const char *dashes, const char *typed,
                    size_t length)
{
    size_t count = 0;
    while (parser->options[count].name)
        count++;
    const char **names = tvseg_alloc(count, sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = parser->options[i].name;
    char *name = tvseg_string("%.*s", (int)length, typed);
    const char *near = tvseg_suggest(name, names, count);
    tvseg_error_set(parser->error, TVSEG_BAD_USAGE, "unknown option %s%s; %s%s%s", dashes, name,
                    near ? "did you mean --" : "try --help", near ? near : "", near ? "?" : "");
    free(name);
    free(names);
    return false;
}

static bool parse_long(struct parser *parser, const char *word)
{
    size_t length = strcspn(word, "=");
    for (struct tvseg_option *option = parser->options; option->name; option++) {
        if (strlen(option->name) == length && strncmp(option->name, word, length) == 0)
            return set(parser, option, word[length] ? word + length + 1 : NULL) ||
                   TVSEG_MISUSE(parser->error, "--%s: %s", option->name, parser->error->message);
    }
    return unknown(parser, "--", word, length);
}

static bool parse_letters(struct parser *parser, const char *word)
{
    for (const char *letter = word; *letter; letter++) {
        struct tvseg_option *option = parser->options;
        while (option->name && option->letter != *letter)
            option++;
        if (!option->name)
            return unknown(parser, "-", word, strlen(word));
        if (!set(parser, option, !option->flag && letter[1] ? letter + 1 : NULL))
            return TVSEG_MISUSE(parser->error, "-%c: %s", *letter, parser->error->message);
        if (!option->flag)
            break;
    }
    return true;
}

bool tvseg_options_parse(struct tvseg_option *options, int argc, char **argv,
                         struct tvseg_words *operands, struct tvseg_error *error)
{
    struct parser parser = {options, argv + 1, argv + argc, error};
    bool only_operands = false;
    while (parser.next < parser.end) {
        const char *word = *parser.next++;
        if (only_operands || word[0] != '-' || word[1] == '\0')
            add_word(operands, word);
        else if (strcmp(word, "--") == 0)
            only_operands = true;
        else if (!(word[1] == '-' ? parse_long(&parser, word + 2)
                                  : parse_letters(&parser, word + 1)))
            return false;
    }
    return true;
}
