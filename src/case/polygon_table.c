/* Tables of vertices, as airfoil databases and spreadsheets hold them. */
#include "base/number.h"
#include "case/input.h"
#include "case/polygon.h"

#include <math.h>
#include <string.h>

enum {
    MOST_CELLS = 32, /* in a row */
    CELL_SIZE = 64   /* holds any number that was printed for use */
};
static const double same_start = 0.05; /* of the chord: both Lednicer surfaces start at the nose */

typedef struct {
    char text[CELL_SIZE];
    double value;
    bool numeric;
} cell;

typedef struct {
    cell cells[MOST_CELLS];
    int count, numbers;
    bool blank_separated;
    slv_where where;
} row;

typedef struct {
    slv_polygon *polygon;
    slv_error *error;
    row header;        /* the last line above the numbers that names x and y */
    row first;         /* the first row of numbers */
    int column[2];     /* of x and y */
    bool named;        /* the header gave the columns */
    bool point, comma; /* decimal marks seen */
    bool decimal;      /* some comma cannot be a thousands separator */
} table;

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

/* Commas separate cells unless something else does and each comma stands between digits. */
static const char *separators(const char *line)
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
static void read_cell(const char *at, const char *end, cell *into)
{
    static const char *const dashes[] = {"\xE2\x88\x92", "\xE2\x80\x93"}; /* minus, en dash */
    while (at < end && strchr(" \t\"'", *at)) at++;
    while (at < end && strchr(" \t\"'", end[-1])) end--;
    char digits[CELL_SIZE];
    size_t length = 0;
    for (; at < end && length + 1 < CELL_SIZE; length++) {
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

static void split(const char *line, row *into)
{
    const char *marks = separators(line);
    bool runs = into->blank_separated = *marks == ' ';
    into->count = into->numbers = 0;
    for (int k = 0; *line && k < MOST_CELLS; k++) {
        const char *end = line;
        for (bool quoted = false; *end && (quoted || !strchr(marks, *end)); end++)
            quoted ^= *end == '"';
        read_cell(line, end, &into->cells[k]);
        into->numbers += into->cells[k].numeric;
        if (*into->cells[k].text) into->count = k + 1;
        line = end + (runs ? strspn(end, marks) : *end != '\0');
        if (runs && !into->numbers && (*line == '(' || *line == '[')) { /* a heading's unit */
            line += strcspn(line, ")]");
            line += strspn(line, ")] \t");
        }
    }
}

/* Whether a heading is `x`, `X`, `x/c`, `x (mm)` or the like. */
static bool names_axis(const char *heading, int axis)
{
    if (*heading != "xy"[axis] && *heading != "XY"[axis]) return false;
    return !heading[1] || strchr(" _-/([", heading[1]);
}

/* Whether a cell holds words, as opposed to a number that is mistyped or missing. */
static bool is_wordy(const char *text)
{
    if (!*text || *text == '#' || !strcmp(text, "NaN") || !strcmp(text, "nan")) return false;
    int letters = 0;
    for (const char *at = text; *at; at++) letters += (unsigned char)*at >= 'A';
    return !strchr("0123456789+-.", *text) || letters > 2 || !strpbrk(text, "0123456789");
}

/* Above the numbers stand titles, headings, and a count of vertices or a profile's number. */
static bool is_preamble(const row *line)
{
    const cell *first = &line->cells[0];
    if (line->count == 1)
        return !first->numeric || (first->value >= 3 && first->value == floor(first->value));
    for (int k = 0; k < line->count; k++)
        if (is_wordy(line->cells[k].text)) return true;
    return false;
}

static bool find_columns(const row *header, int column[2])
{
    column[0] = column[1] = -1;
    for (int k = header->count - 1; k >= 0; k--)
        for (int axis = 0; axis < 2; axis++)
            if (names_axis(header->cells[k].text, axis)) column[axis] = k;
    return column[0] >= 0 && column[1] >= 0;
}

static void note_header(table *state, const row *line)
{
    int column[2];
    if (find_columns(line, column)) state->header = *line;
}

/* Whether this row is the first of the numbers; if so, settles which columns are x and y. */
static bool starts(table *state, const row *line)
{
    const row *header = &state->header;
    int *column = state->column;
    bool fits =
        header->blank_separated ? header->count == line->count : header->count >= line->count;
    state->named =
        fits && find_columns(header, column) && SLV_MAX(column[0], column[1]) < line->count;
    /* Below a header, a row with digits is data, however damaged. */
    bool digits = false;
    for (int k = 0; k < line->count; k++)
        digits |= strpbrk(line->cells[k].text, "0123456789") != NULL;
    if (!(header->count > 0 && line->count > 1 && digits) && is_preamble(line)) {
        note_header(state, line);
        return false;
    }
    state->first = *line;
    if (state->named) return true;
    for (column[0] = 0; line->count - column[0] > 2 && !*line->cells[column[0]].text;) column[0]++;
    column[1] = column[0] + 1;
    return true;
}

static bool may_group_thousands(const char *number, const char *comma)
{
    number += strspn(number, "+-");
    return *number != '0' && comma > number && comma - number <= 3 && strlen(comma + 1) == 3;
}

static slv_status read_coordinate(table *state, const row *line, int axis, double *value)
{
    const cell *entry = &line->cells[state->column[axis]];
    if (state->column[axis] >= line->count || !*entry->text)
        return slv_refuse(state->error, line->where,
                          "this row lacks %c; each row of a polygon holds two numbers, x and y",
                          "xy"[axis]);
    if (!entry->numeric)
        return slv_refuse(state->error, line->where,
                          "'%s' is not a number; each row of a polygon holds x and y, and a "
                          "comment starts with '#'",
                          entry->text);
    state->point |= strchr(entry->text, '.') != NULL;
    const char *comma = strchr(entry->text, ',');
    state->comma |= comma != NULL;
    if (comma) state->decimal |= !line->blank_separated || !may_group_thousands(entry->text, comma);
    if (state->point && state->comma)
        return slv_refuse(state->error, line->where,
                          "'%s' is ambiguous, since the table has both points and commas in "
                          "numbers; use one decimal mark and no thousands separators",
                          entry->text);
    *value = entry->value;
    return SLV_OK;
}

/* Without headings a further column is harmless only if it is constant, like z in a CAD export. */
static slv_status check_spare_columns(const table *state, const row *line)
{
    const row *first = &state->first;
    int spare = state->column[1] + 1;
    bool constant = line->count == spare + 1 && first->count == line->count &&
                    line->cells[spare].numeric && first->cells[spare].numeric &&
                    line->cells[spare].value == first->cells[spare].value;
    bool clear =
        state->named ? line->count <= state->header.count : line->count <= spare || constant;
    if (clear) return SLV_OK;
    return slv_refuse(state->error, line->where,
                      "this row has %d columns, and it is unclear which are x and y; keep two, or "
                      "name them in a header (with decimal commas, separate them by ';')",
                      line->count);
}

static slv_status read_line(table *state, char *text, slv_where where)
{
    text += strspn(text, " \t");
    /* A spreadsheet's #N/A or #DIV/0! is a missing number, and no comment. */
    bool broken =
        *text == '#' && (!strncmp(text, "#N/A", 4) || text[strspn(text, "#/0ADEFILMNRUV")] == '!');
    size_t comment = broken ? 0 : strncmp(text, "//", 2) == 0 ? 2 : strspn(text, "#%!");
    text += comment;
    text += strspn(text, " \t");
    char *end = strstr(text, " #");
    if (!end) end = text + strlen(text);
    while (end > text && strchr(" \t", end[-1])) end--;
    *end = '\0';
    row line;
    line.where = where;
    split(text, &line);
    if (comment && state->polygon->count == 0) note_header(state, &line);
    if (comment || line.count == 0 || (state->polygon->count == 0 && !starts(state, &line)))
        return SLV_OK;
    slv_vertex vertex = {.where = where};
    for (int axis = 0; axis < 2; axis++)
        SLV_TRY(read_coordinate(state, &line, axis, &vertex.at[axis]));
    SLV_TRY(check_spare_columns(state, &line));
    return slv_polygon_add(state->polygon, vertex, state->error);
}

/* Lednicer's layout is a row of two counts, then each surface from the nose to the tail. Selig's
 * runs around the outline already. */
static slv_status unfold_lednicer(slv_polygon *polygon, slv_error *error)
{
    slv_vertex *vertices = polygon->vertices;
    size_t n = polygon->count, turn = 2;
    double upper = vertices[0].at[0], lower = vertices[0].at[1];
    if (n < 6 || upper < 2 || lower < 2 || upper != floor(upper) || lower != floor(lower))
        return SLV_OK;
    for (size_t k = 2; k < n; k++)
        if (vertices[k].at[0] - vertices[k - 1].at[0] <
            vertices[turn].at[0] - vertices[turn - 1].at[0])
            turn = k;
    double chord = vertices[turn - 1].at[0] - vertices[1].at[0];
    if (chord <= 0 || fabs(vertices[turn].at[0] - vertices[1].at[0]) > same_start * chord ||
        fabs(vertices[n - 1].at[0] - vertices[turn - 1].at[0]) > same_start * chord)
        return SLV_OK;
    if (upper != (double)(turn - 1) || lower != (double)(n - turn)) {
        if (vertices[1].at[0] != vertices[turn].at[0] || vertices[1].at[1] != vertices[turn].at[1])
            return SLV_OK;
        return slv_refuse(error, vertices[0].where,
                          "this row announces surfaces of %s and %s points (Lednicer's layout), "
                          "but %zu and %zu follow",
                          slv_rounded(upper, 9).text, slv_rounded(lower, 9).text, turn - 1,
                          n - turn);
    }
    slv_polygon_reverse(polygon, 1, turn);
    memmove(vertices, vertices + 1, --polygon->count * sizeof *vertices);
    return SLV_OK;
}

slv_status slv_polygon_parse(const char *bytes, size_t size, const char *file, slv_polygon *polygon,
                             slv_error *error)
{
    table state = {.polygon = polygon, .error = error};
    slv_text text = {0};
    slv_where where = {file, 1, 0};
    slv_status status = slv_input_decode(bytes, size, file, &text, NULL, error);
    for (char *line = text.data, *end; line && status == SLV_OK; line = end, where.line++) {
        end = strchr(line, '\n');
        if (end) *end++ = '\0';
        status = read_line(&state, line, where);
    }
    slv_text_free(&text);
    SLV_TRY(status);
    if (state.comma && !state.decimal)
        return slv_refuse(error, state.first.where,
                          "it is ambiguous whether the commas in this table mark decimals or "
                          "thousands; use decimal points, or ';' between the columns");
    if (polygon->count > 0) return unfold_lednicer(polygon, error);
    return slv_refuse(error, (slv_where){file, 0, 0},
                      "no vertices found; each row of a polygon holds two numbers, x and y");
}
