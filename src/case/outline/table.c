/* Tables of vertices, as airfoil databases and spreadsheets hold them: titles and headings, then
 * the rows, then notes. */
#include "base/number.h"
#include "case/input.h"
#include "case/outline/outline.h"

#include <math.h>
#include <string.h>

typedef struct {
    slv_outline outline;
    slv_row header; /* the last line above the numbers that names x and y */
    slv_row first;  /* the first row of numbers */
    size_t rows;
    bool named;                  /* the header gave the columns */
    bool point, comma;           /* decimal marks seen */
    bool decimal;                /* some comma cannot be a thousands separator */
    bool negative;               /* some coordinate has a minus sign */
    bool skipped[SLV_MAX_CELLS]; /* columns that have had their warning */
    size_t worded_rows;
    slv_where bracketed, note; /* the first of each, if it has a line */
    bool note_has_digits, note_names_surface;
    bool ended;     /* the note holds other lines than the outline */
    int bare_notes; /* its lines that have digits and no words */
    int last_row;   /* its line */
} table;

enum { MOST_BARE_NOTES = 2 }; /* more than a date and a number are damaged rows */

static const slv_outline_columns plain_columns = {.of = {{0, 1}}, .surfaces = 1, .width = 2};

static bool has_digits(const slv_row *line)
{
    for (int k = 0; k < line->count; k++)
        if (strpbrk(line->cells[k].text, "0123456789")) return true;
    return false;
}

/* Printed tables mark a value that they do not give by dots or dashes. */
static bool is_struck_out(const char *text)
{
    return *text && !text[strspn(text, ".-")];
}

static bool has_words(const slv_row *line)
{
    for (int k = 0; k < line->count; k++) {
        const char *text = line->cells[k].text;
        if (slv_is_wordy(text) && !(line->cells[0].numeric && is_struck_out(text))) return true;
    }
    return false;
}

/* As in a row where O or l stands for a digit. */
static bool resembles_numbers(const slv_row *line)
{
    for (int k = 0; k < line->count; k++)
        if (!strchr(line->cells[k].text, '.')) return false;
    return line->count > 1 && has_digits(line);
}

static void note_header(table *state, const slv_row *line)
{
    if (slv_find_outline_columns(line, &state->outline.columns)) state->header = *line;
}

/* MSES has the least and greatest x, then y, of its grid above the vertices. */
static bool may_be_far_field(const slv_row *line)
{
    const slv_cell *cells = line->cells;
    return (line->count == 4 || line->count == 5) && line->numbers == line->count &&
           cells[0].value < 0 && cells[1].value > 0 && cells[2].value < 0 && cells[3].value > 0;
}

/* Whether this line stands above the vertices: a title, a header, a count or a far field. */
static bool takes_preamble(table *state, const slv_row *line)
{
    slv_outline *outline = &state->outline;
    const slv_cell *cells = line->cells;
    if (line->count == 1 && cells->numeric) {
        if (cells->value < 3 || cells->value != floor(cells->value)) return false;
        if (outline->count.where.line)
            slv_warn(outline->warnings, outline->count.where,
                     "this number is taken for a title, and skipped");
        outline->count = (slv_vertex){{cells->value}, line->where};
        return true;
    }
    if (may_be_far_field(line) && state->header.count < 4 && !outline->far_field->where.line) {
        for (int k = 0; k < 4; k++) outline->far_field[k / 2].at[k % 2] = cells[k].value;
        outline->far_field->where = line->where;
        return true;
    }
    /* Below a header, a row with digits is data, however damaged. */
    if (line->count > 1 && (!has_words(line) || (state->header.count > 0 && has_digits(line))))
        return false;
    if (cells->numeric || line->numbers > 1 || resembles_numbers(line))
        slv_warn(outline->warnings, line->where,
                 "this line has numbers, but is taken for a title, and skipped");
    note_header(state, line);
    return true;
}

static void settle_columns(table *state, const slv_row *line, slv_remark remark)
{
    const slv_row *header = &state->header;
    slv_outline_columns *columns = &state->outline.columns;
    const bool may_be_short = !header->blank_separated || remark.worded;
    state->first = *line;
    state->named = (may_be_short ? header->count >= line->count : header->count == line->count) &&
                   SLV_MAX(columns->of[0][0], columns->of[0][1]) < line->count;
    if (state->named) return;
    *columns = plain_columns;
    for (int *of = columns->of[0]; line->count - of[0] > 2 && !*line->cells[of[0]].text;) {
        of[0] = of[1]++;
        columns->width++;
    }
}

static const char *text_at(const slv_row *line, int column)
{
    return column < line->count ? line->cells[column].text : "";
}

static slv_status read_coordinate(table *state, const slv_row *line, int column, int axis,
                                  double *value)
{
    slv_error *error = state->outline.error;
    const slv_cell *entry = &line->cells[column];
    if (!*text_at(line, column))
        return slv_refuse(error, line->where,
                          "this row lacks %c; each row of a polygon holds two numbers, x and y",
                          "xy"[axis]);
    if (!entry->numeric)
        return slv_refuse(error, line->where,
                          "'%s' is not a number; each row of a polygon holds x and y, and a "
                          "comment starts with '#'",
                          entry->text);
    state->point |= strchr(entry->text, '.') != NULL;
    const char *comma = strchr(entry->text, ',');
    state->comma |= comma != NULL;
    if (comma)
        state->decimal |= !line->blank_separated || !slv_may_group_thousands(entry->text, comma);
    if (state->point && state->comma)
        return slv_refuse(error, line->where,
                          "'%s' is ambiguous, since the table has both points and commas in "
                          "numbers; use one decimal mark and no thousands separators",
                          entry->text);
    *value = entry->value;
    state->negative |= *value < 0;
    return SLV_OK;
}

static slv_status read_vertex(table *state, const slv_row *line, int surface)
{
    slv_outline *outline = &state->outline;
    const slv_outline_columns *columns = &outline->columns;
    const int *of = columns->of[surface];
    const char *x = text_at(line, of[0]), *y = text_at(line, of[1]);
    if (columns->surfaces > 1 && line->blank_separated && line->count < columns->width)
        return slv_refuse(outline->error, line->where,
                          "it is unclear which surface this short row belongs to; put '-' in each "
                          "column that has no value");
    if (columns->surfaces > 1 && !x[strspn(x, ".-")] && !y[strspn(y, ".-")])
        return SLV_OK; /* the other surface is longer */
    slv_vertex vertex = {.where = line->where};
    SLV_TRY(read_coordinate(state, line, of[0], 0, &vertex.at[0]));
    if (is_struck_out(y) || (columns->surfaces > 1 && !*y)) {
        slv_warn(outline->warnings, line->where,
                 "column %d gives no y at x = %s, so the outline has no vertex for it", of[1] + 1,
                 x);
        return SLV_OK;
    }
    SLV_TRY(read_coordinate(state, line, of[1], 1, &vertex.at[1]));
    return slv_polygon_add(&outline->surfaces[outline->parting.line ? 1 : surface], vertex,
                           outline->error);
}

/* Without headings a further column is harmless only if it is constant, like z in a CAD export. */
static slv_status check_spare_columns(const table *state, const slv_row *line)
{
    const slv_row *first = &state->first;
    int spare = state->outline.columns.width;
    bool constant = line->count == spare + 1 && first->count == line->count &&
                    line->cells[spare].numeric && first->cells[spare].numeric &&
                    line->cells[spare].value == first->cells[spare].value;
    bool clear =
        state->named ? line->count <= state->header.count : line->count <= spare || constant;
    if (clear) return SLV_OK;
    return slv_refuse(state->outline.error, line->where,
                      "this row has %d columns, and it is unclear which are x and y; keep two, or "
                      "name them in a header such as 'x y_upper y_lower' (with decimal commas, "
                      "separate them by ';')",
                      line->count);
}

static void warn_of_spare_columns(table *state, const slv_row *line)
{
    const slv_outline_columns *columns = &state->outline.columns;
    for (int k = 0; k < line->count; k++) {
        bool used = false;
        for (int surface = 0; surface < columns->surfaces; surface++)
            used |= k == columns->of[surface][0] || k == columns->of[surface][1];
        if (used || state->skipped[k] || !*line->cells[k].text) continue;
        state->skipped[k] = true;
        slv_warn(state->outline.warnings, line->where,
                 "column %d is skipped; x and y are taken from columns %d and %d", k + 1,
                 columns->of[0][0] + 1, columns->of[0][1] + 1);
    }
}

static slv_status read_row(table *state, const slv_row *line, slv_remark remark)
{
    slv_outline *outline = &state->outline;
    state->last_row = line->where.line;
    if (state->rows++ == 0) settle_columns(state, line, remark);
    for (int surface = 0; surface < outline->columns.surfaces; surface++)
        SLV_TRY(read_vertex(state, line, surface));
    SLV_TRY(check_spare_columns(state, line));
    warn_of_spare_columns(state, line);
    if (remark.bracketed && !state->bracketed.line) state->bracketed = line->where;
    if (!remark.worded) return SLV_OK;
    outline->worded = state->worded_rows++ ? (slv_where){0} : line->where;
    if (state->worded_rows == 1)
        slv_warn(outline->warnings, line->where,
                 "the text beside the numbers is skipped, here and below");
    return SLV_OK;
}

static bool has_vertex(const table *state, const slv_row *line)
{
    const slv_outline_columns *columns = &state->outline.columns;
    for (int surface = 0; surface < columns->surfaces; surface++) {
        const int *of = columns->of[surface];
        if (SLV_MAX(of[0], of[1]) < line->count && line->cells[of[0]].numeric &&
            line->cells[of[1]].numeric)
            return true;
    }
    return false;
}

/* As opposed to a damaged row, which follows the others, is as wide, and has a number left. */
static bool starts_note(const table *state, const slv_row *line)
{
    if (line->where.line > state->last_row + 1 && (line->count == 1 || has_words(line)))
        return true;
    if (line->count > SLV_MAX(state->first.count, state->header.count)) return has_words(line);
    if (line->numbers == 0) return line->count == 1 || has_words(line);
    const char *label = line->cells[0].text;
    return slv_is_wordy(label) && strlen(label) > strlen("NULL") && !state->named;
}

/* A spreadsheet writes a tab for each column, also where one surface has no value. */
static void keep_empty_cells(const table *state, char *text)
{
    int tabs = 0;
    for (const char *at = text; *at; at++) tabs += *at == '\t';
    if (state->outline.columns.surfaces == 1 || tabs + 1 != state->header.count ||
        strpbrk(text, ";|") || strstr(text, ",\t"))
        return;
    while ((text = strchr(text, '\t'))) *text = ';';
}

static slv_status read_note(table *state, const slv_row *line)
{
    if (!state->note.line) state->note = line->where;
    state->note_has_digits |= has_digits(line);
    state->note_names_surface |= slv_names_surface(line);
    state->ended |= slv_names_other_line(line);
    state->bare_notes += has_digits(line) && !has_words(line);
    if (state->ended || state->bare_notes <= MOST_BARE_NOTES) return SLV_OK;
    return slv_refuse(state->outline.error, state->note,
                      "it is unclear whether the lines from here on are damaged rows or a note; "
                      "each row of a polygon holds x and y, and a comment starts with '#'");
}

/* Rows go on below a note only if that is the title of the second surface. */
static slv_status end_note(table *state, slv_where row)
{
    slv_outline *outline = &state->outline;
    if (!state->note_names_surface || state->note_has_digits || outline->parting.line ||
        outline->columns.surfaces > 1)
        return slv_refuse(outline->error, state->note,
                          "this line is not a row of numbers, but more of those follow on line "
                          "%d; start a comment with '#', and give each outline a file of its own",
                          row.line);
    outline->parting = state->note;
    state->note = (slv_where){0};
    return SLV_OK;
}

static slv_status read_line(table *state, char *text, slv_where where)
{
    keep_empty_cells(state, text);
    bool comment;
    text = slv_line_trim(text, &comment);
    slv_row line;
    line.where = where;
    const slv_remark remark = slv_split_outline_row(text, &state->outline.columns, &line);
    if (comment && state->rows == 0) note_header(state, &line);
    if (comment || line.count == 0 || (state->rows == 0 && takes_preamble(state, &line)))
        return SLV_OK;
    const bool vertex = state->rows == 0 || (has_vertex(state, &line) && !state->ended);
    if (vertex && state->note.line) SLV_TRY(end_note(state, where));
    if (vertex || !(state->note.line || starts_note(state, &line)))
        return read_row(state, &line, remark);
    return read_note(state, &line);
}

/* pandas heads columns without names by their numbers. */
static bool may_number_columns(const table *state)
{
    const int *of = state->outline.columns.of[0];
    return state->point && !state->header.count && !state->first.blank_separated &&
           !strcmp(text_at(&state->first, of[0]), "0") &&
           !strcmp(text_at(&state->first, of[1]), "1");
}

static slv_status finish(table *state, const char *file)
{
    slv_outline *outline = &state->outline;
    if (state->comma && !state->decimal)
        return slv_refuse(outline->error, state->first.where,
                          "it is ambiguous whether the commas in this table mark decimals or "
                          "thousands; use decimal points, or ';' between the columns");
    if (state->bracketed.line && !state->negative)
        return slv_refuse(outline->error, state->bracketed,
                          "it is ambiguous whether the parentheses mark a negative number; remove "
                          "them, or write a minus sign");
    if (state->note_has_digits)
        slv_warn(outline->warnings, state->note,
                 "the text from this line on is taken for a note, and its numbers are skipped");
    if (may_number_columns(state))
        slv_warn(outline->warnings, state->first.where,
                 "this row is read as a vertex; if it numbers the columns, write 'x,y' instead");
    if (outline->surfaces->count > 0) return slv_arrange_outline(outline);
    return slv_refuse(outline->error, (slv_where){file, 0, 0},
                      "no vertices found; each row of a polygon holds two numbers, x and y");
}

slv_status slv_polygon_parse(const char *bytes, size_t size, const char *file, slv_polygon *polygon,
                             slv_text *warnings, slv_error *error)
{
    table state = {.outline = {.columns = plain_columns, .warnings = warnings, .error = error}};
    slv_text text = {0};
    slv_where where = {file, 1, 0};
    slv_status status = slv_input_decode(bytes, size, file, &text, NULL, error);
    for (char *line = text.data, *end; line && status == SLV_OK; line = end, where.line++) {
        end = strchr(line, '\n');
        if (end) *end++ = '\0';
        status = read_line(&state, line, where);
    }
    slv_text_free(&text);
    if (status == SLV_OK) status = finish(&state, file);
    *polygon = state.outline.surfaces[0];
    slv_polygon_free(&state.outline.surfaces[1]);
    return status;
}
