#include "case/readers/decimals.h"

#include "base/number.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";
static const char ADVICE[] = "add 'decimal: point' or 'decimal: comma' beside the table's 'file'";

bool slv_is_missing(const char *text)
{
    static const char *const words[] = {"",     "nan", "-nan", "na", "n/a",     "null",
                                        "none", "-",   "--",   "?",  "missing", "nodata"};
    for (size_t k = 0; k < SLV_COUNT(words); k++)
        if (strcasecmp(text, words[k]) == 0) return true;
    return *text == '#';
}

/* With a known decimal mark, the other one, a space or an apostrophe may stand between thousands.
 */
static bool read_grouped(const char *text, char decimal, double *value)
{
    char digits[SLV_CELL_SIZE];
    size_t length = 0;
    bool fraction = false;
    for (const char *at = text; *at; at++) {
        fraction |= *at == decimal;
        if (*at == decimal || !strchr(".,' ", *at))
            digits[length++] = (char)(*at == decimal ? '.' : *at);
        else if (fraction || at == text || !strchr(DIGITS, at[-1]) || strspn(at + 1, DIGITS) != 3 ||
                 text[strspn(text, "+-")] == '0')
            return false;
    }
    digits[length] = '\0';
    return length && slv_read_number(digits, value) == length;
}

static slv_status refuse_cell(const slv_decimals *marks, const char *text, int column,
                              slv_where where, slv_error *error)
{
    double ignored;
    const char *rest = text + strspn(text, DIGITS);
    if (rest > text && *rest && strchr("-/:.", *rest) && strspn(rest + 1, DIGITS) &&
        (*rest == ':' || strchr(rest + 1, *rest)) && !read_grouped(text, ',', &ignored))
        return slv_refuse(error, where,
                          "'%s' is a date or a time of day; give times as numbers, such as seconds "
                          "from the start",
                          text);
    if (!marks->given && (read_grouped(text, '.', &ignored) || read_grouped(text, ',', &ignored)))
        return slv_refuse(error, where, "'%s' has thousands separators; %s", text, ADVICE);
    return slv_refuse(error, where, "'%s' is not a number%s", text,
                      column == 0 && slv_is_wordy(text) ? "; a comment starts with '#'"
                      : marks->given == ','             ? " with a decimal comma"
                      : marks->given                    ? " with a decimal point"
                                                        : "");
}

slv_status slv_decimal_read(slv_decimals *marks, const slv_cell *cell, int column, slv_where where,
                            double *value, slv_error *error)
{
    *value = cell->value;
    if (marks->given ? !read_grouped(cell->text, marks->given, value) : !cell->numeric)
        return refuse_cell(marks, cell->text, column, where, error);
    if (isinf(*value)) return slv_refuse(error, where, "'%s' is too large a number", cell->text);
    const char *mark = strpbrk(cell->text, ".,");
    marks->whole[column] |= !mark;
    if (marks->given || !mark) return SLV_OK;
    if (marks->seen && marks->seen != *mark)
        return slv_refuse(error, where,
                          "'%s' is ambiguous, since line %d has '%s'; use one decimal mark, or if "
                          "the other separates thousands, %s",
                          cell->text, marks->first.line, marks->example.text, ADVICE);
    if (!marks->seen) {
        marks->seen = *mark;
        marks->first = where;
        marks->example = *cell;
    }
    marks->marked[column] = true;
    marks->sure |= !slv_may_group_thousands(cell->text, mark);
    return SLV_OK;
}

/* 1.250 is taken at its word where points are at home, and 1,250 among semicolons unless its column
 * also has numbers such as 980. */
slv_status slv_decimals_check(const slv_decimals *marks, slv_error *error)
{
    bool mixed = false;
    for (int k = 0; k < 3; k++) mixed |= marks->marked[k] && marks->whole[k];
    if (!marks->seen || marks->sure || (marks->semicolons ? !mixed : marks->seen == '.'))
        return SLV_OK;
    return slv_refuse(error, marks->first,
                      "it is ambiguous whether the mark in '%s' sets off decimals or thousands; %s",
                      marks->example.text, ADVICE);
}
