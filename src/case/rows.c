#include "case/rows.h"

#include "base/number.h"

#include <string.h>

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* Commas separate cells unless something else does and each comma stands between digits. */
const char *slv_separators(const char *line)
{
    if (strchr(line, ';')) return ";";
    if (strchr(line, '|')) return "|";
    bool quoted = false, comma = false, loose = false, blank = false;
    for (const char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (quoted) continue;
        blank |= *at == ' ' || *at == '\t';
        if (*at != ',') continue;
        comma = true;
        loose |= at == line || !is_digit(at[-1]) || !is_digit(at[1]);
    }
    if (comma && (loose || !blank)) return ",";
    return strchr(line, '\t') && !strpbrk(line, "0123456789") ? "\t"
                                                              : " \t"; /* words may have spaces */
}

/* Copies the text from `at` to `end` without quotes and padding, and tries it as a number. */
static void read_cell(const char *at, const char *end, slv_cell *into)
{
    static const char *const dashes[] = {"\xE2\x88\x92", "\xE2\x80\x93"}; /* minus, en dash */
    while (at < end && strchr(" \t\"'", *at)) at++;
    while (at < end && strchr(" \t\"'", end[-1])) end--;
    char digits[SLV_CELL_SIZE];
    size_t length = 0;
    for (; at < end && length + 1 < SLV_CELL_SIZE; length++) {
        bool dash = !strncmp(at, dashes[0], 3) || !strncmp(at, dashes[1], 3);
        into->text[length] = digits[length] = *at;
        if (dash) into->text[length] = digits[length] = '-';
        if (*at == ',') digits[length] = '.';
        at += dash ? 3 : 1;
    }
    into->text[length] = digits[length] = '\0';
    size_t sign = digits[0] == '+';
    into->numeric =
        at >= end && length > sign && slv_read_number(digits + sign, &into->value) == length - sign;
}

void slv_row_split(const char *line, const char *separators, slv_row *row)
{
    bool runs = row->blank_separated = *separators == ' ';
    row->count = row->numbers = row->fields = 0;
    if (runs) line += strspn(line, separators);
    for (bool more = *line; more;) {
        const int k = row->fields++;
        const char *end = line;
        for (bool quoted = false; *end && (quoted || !strchr(separators, *end)); end++)
            quoted ^= *end == '"';
        if (k < SLV_MAX_CELLS) {
            read_cell(line, end, &row->cells[k]);
            row->numbers += row->cells[k].numeric;
            if (*row->cells[k].text) row->count = k + 1;
        }
        line = end + (runs ? strspn(end, separators) : *end != '\0');
        if (runs && !row->numbers && (*line == '(' || *line == '[')) { /* a heading's unit */
            line += strcspn(line, ")]");
            line += strspn(line, ")] \t");
        }
        more = runs ? *line : *end;
    }
}

bool slv_is_wordy(const char *text)
{
    if (!*text || *text == '#' || !strcmp(text, "NaN") || !strcmp(text, "nan")) return false;
    int letters = 0;
    for (const char *at = text; *at; at++) letters += (unsigned char)*at >= 'A';
    return !strchr("0123456789+-.", *text) || letters > 2 || !strpbrk(text, "0123456789");
}

bool slv_may_group_thousands(const char *number, const char *mark)
{
    number += strspn(number, "+-");
    return *number != '0' && mark > number && mark - number <= 3 && strlen(mark + 1) == 3;
}

/* A spreadsheet's #N/A or #DIV/0! is a missing number, and no comment. */
static bool starts_comment(const char *text)
{
    return *text != '#' ||
           (strncmp(text, "#N/A", 4) != 0 && text[strspn(text, "#/0ADEFILMNRUV")] != '!');
}

char *slv_line_trim(char *line, bool *comment)
{
    line += strspn(line, " \t");
    const size_t mark = !starts_comment(line)         ? 0
                        : strncmp(line, "//", 2) == 0 ? 2
                                                      : strspn(line, "#%!");
    *comment = mark > 0;
    line += mark;
    line += strspn(line, " \t");
    char *end = strstr(line, " #");
    while (end && is_digit(end[2])) end = strstr(end + 1, " #"); /* as in "gauge #1" */
    if (!end || !starts_comment(end + 1)) end = line + strlen(line);
    while (end > line && strchr(" \t", end[-1])) end--;
    *end = '\0';
    return line;
}
