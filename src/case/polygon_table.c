/* Tables of vertices, as airfoil databases and spreadsheets hold them. */
#include "base/number.h"
#include "case/input.h"
#include "case/polygon.h"
#include "case/rows.h"

#include <math.h>
#include <string.h>

static const double same_start = 0.05; /* of the chord: both Lednicer surfaces start at the nose */

typedef struct {
    slv_polygon *polygon;
    slv_error *error;
    slv_row header;    /* the last line above the numbers that names x and y */
    slv_row first;     /* the first row of numbers */
    int column[2];     /* of x and y */
    bool named;        /* the header gave the columns */
    bool point, comma; /* decimal marks seen */
    bool decimal;      /* some comma cannot be a thousands separator */
} table;

/* Whether a heading is `x`, `X`, `x/c`, `x (mm)` or the like. */
static bool names_axis(const char *heading, int axis)
{
    if (*heading != "xy"[axis] && *heading != "XY"[axis]) return false;
    return !heading[1] || strchr(" _-/([", heading[1]);
}

/* Above the numbers stand titles, headings, and a count of vertices or a profile's number. */
static bool is_preamble(const slv_row *line)
{
    const slv_cell *first = &line->cells[0];
    if (line->count == 1)
        return !first->numeric || (first->value >= 3 && first->value == floor(first->value));
    for (int k = 0; k < line->count; k++)
        if (slv_is_wordy(line->cells[k].text)) return true;
    return false;
}

static bool find_columns(const slv_row *header, int column[2])
{
    column[0] = column[1] = -1;
    for (int k = header->count - 1; k >= 0; k--)
        for (int axis = 0; axis < 2; axis++)
            if (names_axis(header->cells[k].text, axis)) column[axis] = k;
    return column[0] >= 0 && column[1] >= 0;
}

static void note_header(table *state, const slv_row *line)
{
    int column[2];
    if (find_columns(line, column)) state->header = *line;
}

/* Whether this row is the first of the numbers; if so, settles which columns are x and y. */
static bool starts(table *state, const slv_row *line)
{
    const slv_row *header = &state->header;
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

static slv_status read_coordinate(table *state, const slv_row *line, int axis, double *value)
{
    const slv_cell *entry = &line->cells[state->column[axis]];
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
    if (comma)
        state->decimal |= !line->blank_separated || !slv_may_group_thousands(entry->text, comma);
    if (state->point && state->comma)
        return slv_refuse(state->error, line->where,
                          "'%s' is ambiguous, since the table has both points and commas in "
                          "numbers; use one decimal mark and no thousands separators",
                          entry->text);
    *value = entry->value;
    return SLV_OK;
}

/* Without headings a further column is harmless only if it is constant, like z in a CAD export. */
static slv_status check_spare_columns(const table *state, const slv_row *line)
{
    const slv_row *first = &state->first;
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
    bool comment;
    text = slv_line_trim(text, &comment);
    slv_row line;
    line.where = where;
    slv_row_split(text, slv_separators(text), &line);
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
