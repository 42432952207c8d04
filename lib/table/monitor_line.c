#include "table/monitor_line.h"

#include "table/date.h"

/* Removes the next word from the text.  Empty after the last. */
static struct tvseg_cell take_word(struct tvseg_cell *text)
{
    *text = tvseg_cell_trim(*text);
    size_t length = 0;
    while (length < text->length && text->text[length] != ' ' && text->text[length] != '\t')
        length++;
    struct tvseg_cell word = {text->text, length};
    *text = (struct tvseg_cell){text->text + length, text->length - length};
    return word;
}

/* "Linux 6.1.0 (web1) … (4 CPU)", or "procs ---memory--- ---swap-- -----io----". */
static bool is_banner(struct tvseg_cell text)
{
    if (tvseg_cell_drop_prefix(&text, "Linux "))
        return text.length > 0 && tvseg_is_digit(text.text[0]) && tvseg_cell_holds(text, "(") &&
               (tvseg_cell_holds(text, "\t") || tvseg_cell_drop_suffix(&text, "CPU)"));
    size_t groups = 0;
    for (struct tvseg_cell word; (word = take_word(&text)).length > 0;) {
        bool is_dashed = word.text[0] == '-' && word.text[word.length - 1] == '-';
        while (tvseg_cell_drop_prefix(&word, "-"))
            continue;
        groups += is_dashed && word.length > 0 && !tvseg_is_digit(word.text[0]);
    }
    return groups >= 3;
}

/* Removes 10:00:01, 10.00.01 or 10時00分01秒 from the front, with any AM or PM, and appends it
 * with colons. */
static bool take_clock(struct tvseg_cell *text, struct tvseg_text *time)
{
    const char *at = text->text, *end = at + text->length;
    char clock[] = "hh:mm:ss";
    for (size_t part = 0; part < 3; part++) {
        if (end - at < 2 || !tvseg_is_digit(at[0]) || !tvseg_is_digit(at[1]))
            return false;
        memcpy(clock + 3 * part, at, 2);
        const char *joint = at += 2;
        while (at < end && (unsigned char)*at >= 0x80)
            at++;
        if (part < 2 && at < end && (at > joint ? *at == ' ' : *at == ':' || *at == '.'))
            at++;
        if (part < 2 ? at == joint : at < end && *at != ' ')
            return false;
    }
    tvseg_text_append(time, clock, strlen(clock));
    struct tvseg_cell rest = *text = (struct tvseg_cell){at, (size_t)(end - at)};
    struct tvseg_cell half = take_word(&rest);
    if (tvseg_cell_among(half, "AM,PM")) {
        tvseg_text_printf(time, " %.2s", half.text);
        *text = rest;
    }
    return true;
}

enum { STAMP_BYTES = sizeof "2025-03-04 10:00:00" - 1 };

/* Removes such a stamp from the end, where vmstat -t puts it, or from the front, where scripts do,
 * and appends it. */
static bool take_stamp(struct tvseg_cell *text, bool is_last, struct tvseg_text *time)
{
    if (text->length <= STAMP_BYTES)
        return false;
    size_t rest = text->length - STAMP_BYTES;
    struct tvseg_cell stamp = {text->text + (is_last ? rest : 0), STAMP_BYTES};
    if (stamp.text[4] != '-' || stamp.text[STAMP_BYTES - 3] != ':' || !tvseg_is_date(stamp))
        return false;
    tvseg_text_append(time, stamp.text, stamp.length);
    *text = (struct tvseg_cell){text->text + (is_last ? 0 : STAMP_BYTES), rest};
    return true;
}

/* 12, 0,50, 1.5% or 267.4M; not the name 0/s. */
static bool is_value(struct tvseg_cell word)
{
    word.length -= word.length > 1 &&
                   tvseg_cell_holds((struct tvseg_cell){word.text + word.length - 1, 1}, "%BkMGTP");
    return tvseg_looks_numeric(word);
}

/* sysstat's k and M are powers of 1024. */
static void append_cell(struct tvseg_monitor_line *line, struct tvseg_cell word)
{
    tvseg_text_append(&line->cells, "\t", 1);
    tvseg_text_append(&line->cells, word.text, word.length);
    char *last = line->cells.bytes + line->cells.length - 1;
    if (is_value(word) && tvseg_is_letter(*last) && *last != 'B') {
        *last = *last == 'k' ? 'K' : *last;
        tvseg_text_append(&line->cells, "iB", 2);
    }
    line->count++;
}

/* A comment, "Average:" or "Moyenne :"; or what sar says of a restart, or was told to. */
static bool is_aside(struct tvseg_cell text)
{
    struct tvseg_cell first = take_word(&text);
    return first.length == 0 || first.text[0] == '#' || tvseg_cell_among(first, "LINUX,COM") ||
           tvseg_cell_drop_suffix(&first, ":") || tvseg_cell_drop_suffix(&first, "：") ||
           tvseg_cell_among(take_word(&text), ":");
}

/* A date, its time and at most AM or PM.  The year may be followed by 年. */
static bool is_stamp(struct tvseg_cell text)
{
    struct tvseg_cell rest = text;
    struct tvseg_cell date = take_word(&rest);
    if (date.length < strlen("03/04/25") || !tvseg_is_digit(text.text[0]) || date.text[2] == ':')
        return false;
    if (tvseg_is_digit(date.text[3]) && tvseg_is_digit(date.text[2]) &&
        (unsigned char)date.text[4] >= 0x80)
        return true;
    take_word(&rest);
    return tvseg_is_date(text) && tvseg_cell_among(tvseg_cell_trim(rest), ",AM,PM");
}

void tvseg_monitor_line_read(struct tvseg_monitor_line *line, struct tvseg_cell text)
{
    line->time.length = line->cells.length = line->count = 0;
    line->starts_with_time = false;
    if (is_banner(text) || is_stamp(text)) {
        line->kind = is_banner(text) ? TVSEG_MONITOR_BANNER : TVSEG_MONITOR_STAMP;
        tvseg_text_append(&line->time, text.text,
                          line->kind == TVSEG_MONITOR_STAMP ? text.length : 0);
        return;
    }
    line->starts_with_time =
        take_clock(&text, &line->time) || take_stamp(&text, false, &line->time);
    if (!line->starts_with_time)
        take_stamp(&text, true, &line->time);
    tvseg_cell_drop_prefix(&text, "avg-cpu:");
    line->kind = is_aside(text) ? TVSEG_MONITOR_BLANK : TVSEG_MONITOR_HEADER;
    if (tvseg_cell_drop_prefix(&text, "Device:")) { /* an older iostat's name */
        line->kind = TVSEG_MONITOR_HEADER;
        append_cell(line, tvseg_cell_of("Device:"));
    }
    for (struct tvseg_cell word;
         line->kind != TVSEG_MONITOR_BLANK && (word = take_word(&text)).length > 0;) {
        line->kind = is_value(word) ? TVSEG_MONITOR_ROW : line->kind;
        append_cell(line, word);
    }
}

void tvseg_monitor_line_free(struct tvseg_monitor_line *line)
{
    tvseg_text_free(&line->time);
    tvseg_text_free(&line->cells);
}
