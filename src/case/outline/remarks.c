/* Remarks beside a vertex, and brackets around its numbers. */
#include "case/outline/outline.h"

#include <stdio.h>
#include <string.h>

static const char digits[] = "0123456789";

/* The length of the start of a line that holds nothing but numbers and punctuation. */
static size_t numeric_length(const char *line)
{
    for (const char *at = line;;) {
        at += strspn(at, "0123456789+-.,;| \t\"'()[]{}");
        if (!strncmp(at, "\xE2\x88\x92", 3) || !strncmp(at, "\xE2\x80\x93", 3))
            at += 3; /* a minus sign, or a dash */
        else if (at > line && *at && strchr("eEdD", *at) && strchr("0123456789.", at[-1]))
            at++;
        else
            return (size_t)(at - line);
    }
}

/* A spreadsheet's #N/A is a missing number, and the sign in 12% belongs to its number. */
static bool starts_comment(const char *line, size_t at)
{
    if (line[at] == '%') return at > 0 && !strchr(digits, line[at - 1]);
    bool comment;
    char start[SLV_CELL_SIZE];
    snprintf(start, sizeof start, "%s", line + at);
    slv_line_trim(start, &comment);
    return comment;
}

/* Turns brackets into blanks, and returns whether a pair held a single number. */
static bool remove_brackets(char *numbers)
{
    bool alone = false;
    for (char *at = numbers; (at = strpbrk(at, "()[]{}")); *at = ' ')
        alone |= *at == '(' && at[1 + strspn(at + 1, "0123456789.+-")] == ')';
    return alone;
}

/* In Fortran's columns a minus sign may take the place of the blank, as in 0.5000-0.0125. */
static void copy_parted(const char *line, size_t length, char *numbers)
{
    bool point = false; /* in the present number */
    for (const char *at = line; at < line + length; at++) {
        if (*at == '-' && point && strchr(digits, at[-1]) && at[1 + strspn(at + 1, digits)] == '.')
            *numbers++ = ' ';
        point = *at == '.' || (point && strchr(digits, *at));
        *numbers++ = *at;
    }
    *numbers = '\0';
}

static bool holds_vertex(const slv_row *row, const slv_outline_columns *columns)
{
    const int *of = columns->of[0];
    return row->count >= columns->width && row->cells[of[0]].numeric && row->cells[of[1]].numeric;
}

slv_remark slv_split_outline_row(const char *line, const slv_outline_columns *columns, slv_row *row)
{
    size_t length = numeric_length(line);
    const bool worded = line[length] && !starts_comment(line, length);
    const char *ends = strcspn(line, ";|") < length ? ";| \t" : ", \t";
    while (worded && length > 0 && !strchr(ends, line[length - 1])) length--;
    char numbers[2 * SLV_MAX_CELLS * SLV_CELL_SIZE];
    if (2 * length < sizeof numbers && strcspn(line, digits) < length) {
        copy_parted(line, length, numbers);
        length = strlen(numbers);
        const bool bracketed = remove_brackets(numbers);
        while (length > 0 && strchr(" \t", numbers[length - 1])) numbers[--length] = '\0';
        const char *start = numbers + strspn(numbers, " \t");
        slv_row_split(start, slv_separators(start), row);
        while (worded && row->count > columns->width && !row->cells[row->count - 1].numeric)
            row->count--; /* a dash before the words */
        if (!worded || holds_vertex(row, columns)) return (slv_remark){worded, bracketed};
    }
    slv_row_split(line, slv_separators(line), row);
    return (slv_remark){0};
}
