/* ESRI's ASCII grids: a header of keys and numbers, then the rows from north to south. Rows that
 * are not in use are only counted. */
#include "case/readers/table_file.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { COLUMNS, ROWS, X_CORNER, Y_CORNER, X_CENTER, Y_CENTER, SIZE, DX, DY, NO_DATA, KEYS };

static const char *const keys[KEYS] = {"ncols",     "nrows",       "xllcorner", "yllcorner",
                                       "xllcenter", "yllcenter",   "cellsize",  "dx",
                                       "dy",        "nodata_value"};
static const char BLANKS[] = " \t\r\n\x1A";
static const double USUAL_NO_DATA = -9999;

typedef struct {
    FILE *file;
    char *memory, *line;
    size_t capacity;
    slv_where where; /* of `line` */
    long start;      /* of the values */
    int start_line;
    bool by_lines; /* each row has a line of its own */
    double no_data;
    char buffer[1 << 16];
} grid;

static bool is_blank(char letter)
{
    return letter == ' ' || letter == '\t' || letter == '\r' || letter == '\n' || letter == 0x1A;
}

static const char *skip_blanks(const char *at)
{
    while (is_blank(*at)) at++;
    return at;
}

static const char *skip_word(const char *at)
{
    while (*at && !is_blank(*at)) at++;
    return at;
}

static int key_of(const char *word)
{
    const size_t length = (size_t)(skip_word(word) - word);
    for (int k = 0; k < KEYS; k++)
        if (length == strlen(keys[k]) && strncasecmp(word, keys[k], length) == 0) return k;
    return -1;
}

bool slv_is_esri(const char *text)
{
    const int key = key_of(text + strspn(text, BLANKS));
    return key >= 0 && key != DX && key != DY;
}

/* The first word of the next line that has one; null at the end. */
static const char *next_line(grid *g)
{
    while (getline(&g->line, &g->capacity, g->file) >= 0) {
        const bool marked = g->where.line++ == 0 && strncmp(g->line, "\xEF\xBB\xBF", 3) == 0;
        const char *word = skip_blanks(g->line + (marked ? 3 : 0));
        if (*word) return word;
    }
    return NULL;
}

/* ArcGIS writes decimal commas where the system has them. */
static slv_status read_number(const grid *g, const char *word, double *value, slv_error *error)
{
    char text[SLV_NUMBER_SIZE * 4];
    const size_t length = (size_t)(skip_word(word) - word);
    if (length && slv_read_number(word, value) == length) return SLV_OK;
    snprintf(text, sizeof text, "%.*s", (int)SLV_MIN(length, sizeof text - 1), word);
    char *comma = strchr(text, ',');
    if (comma) *comma = '.';
    if (length && slv_read_number(text, value) == length) return SLV_OK;
    *value = NAN;
    if (strcasecmp(text + (*text == '-'), "nan") == 0) return SLV_OK;
    return slv_refuse(error, g->where, "'%.*s' is not a number", (int)SLV_MIN(length, 40), word);
}

static size_t count_words(const char *at)
{
    size_t count = 0;
    for (; *at; at = skip_blanks(skip_word(at))) count++;
    return count;
}

/* Leaves the first line of values in *word. */
static slv_status read_header(grid *g, double value[KEYS], bool given[KEYS], const char **word,
                              slv_error *error)
{
    for (int key; (*word = next_line(g)) && (key = key_of(*word)) >= 0;) {
        if (given[key] || count_words(*word) != 2)
            return slv_refuse(error, g->where, "the header needs '%s' once, with one number",
                              keys[key]);
        given[key] = true;
        SLV_TRY(read_number(g, skip_blanks(skip_word(*word)), &value[key], error));
        g->start = ftell(g->file);
        g->start_line = g->where.line;
    }
    for (int d = 0; d < 2; d++) {
        const int pairs[3][2] = {
            {COLUMNS + d, COLUMNS + d}, {X_CORNER + d, X_CENTER + d}, {SIZE, DX + d}};
        for (int k = 0; k < 3; k++) {
            const int one = pairs[k][0], other = pairs[k][1];
            if (!given[one] && !given[other] && *word && **word >= 'A')
                return slv_refuse(error, g->where,
                                  "'%.*s' is no key of a grid's header, which lacks '%s'",
                                  (int)SLV_MIN(skip_word(*word) - *word, 40), *word, keys[one]);
            if (!given[one] && !given[other])
                return slv_refuse(error, g->where, "the grid's header ends here, and lacks '%s'",
                                  keys[one]);
            if (one != other && given[one] && given[other])
                return slv_refuse(error, g->where, "the grid's header has both '%s' and '%s'",
                                  keys[one], keys[other]);
        }
    }
    return SLV_OK;
}

typedef struct {
    const size_t *from, *count;
    double *values;
    size_t at[2]; /* the column and the row of the next value */
} part;

static bool is_wanted(const part *p, int d)
{
    return p->at[d] >= p->from[d] && p->at[d] - p->from[d] < p->count[d];
}

static slv_status read_line(const slv_raster *raster, const char *word, part *p, slv_error *error)
{
    const grid *g = raster->state;
    size_t count = 0;
    for (; *word; word = skip_blanks(skip_word(word)), count++) {
        if (is_wanted(p, 0) && is_wanted(p, 1)) {
            double *value =
                &p->values[(p->at[1] - p->from[1]) * p->count[0] + p->at[0] - p->from[0]];
            SLV_TRY(read_number(g, word, value, error));
            /* The header may give the largest float in other digits than the rows do. */
            if (*value == g->no_data ||
                (fabs(g->no_data) > 1e30 && fabs(*value / g->no_data - 1) < 1e-5))
                *value = NAN;
        }
        if (++p->at[0] < raster->count[0]) continue;
        p->at[0] = 0;
        p->at[1]++;
    }
    if (!g->by_lines || count == raster->count[0]) return SLV_OK;
    return slv_refuse(error, g->where, "this row has %zu values, but 'ncols' is %zu", count,
                      raster->count[0]);
}

static slv_status read_part(slv_raster *raster, const size_t from[2], const size_t count[2],
                            double *values, slv_error *error)
{
    grid *g = raster->state;
    part p = {.from = from, .count = count};
    p.values = values;
    g->where.line = g->start_line;
    const bool rewound = fseek(g->file, g->start, SEEK_SET) == 0;
    for (const char *word; rewound && (word = next_line(g));)
        if (g->by_lines && !is_wanted(&p, 1))
            p.at[1]++;
        else
            SLV_TRY(read_line(raster, word, &p, error));
    const slv_where whole = {.file = g->where.file};
    if (!feof(g->file)) return slv_refuse(error, whole, "cannot read it to its end");
    if (p.at[0] == 0 && p.at[1] == raster->count[1]) return SLV_OK;
    return slv_refuse(error, whole,
                      "the header announces %zu rows of %zu values, but %zu values follow",
                      raster->count[1], raster->count[0], p.at[1] * raster->count[0] + p.at[0]);
}

static void close_grid(void *state)
{
    grid *g = state;
    fclose(g->file);
    free(g->memory);
    free(g->line);
    free(g);
}

slv_status slv_esri_open(FILE *file, char *memory, size_t size, slv_raster *raster,
                         slv_error *error)
{
    grid *g = raster->state = calloc(1, sizeof *g);
    if (!g) {
        fclose(file);
        free(memory);
        return slv_no_memory(error);
    }
    g->file = file;
    g->memory = memory;
    g->where.file = raster->request.path;
    raster->read = read_part;
    raster->close = close_grid;
    setvbuf(file, g->buffer, _IOFBF, sizeof g->buffer);
    double value[KEYS] = {[NO_DATA] = raster->request.knows_missing ? NAN : USUAL_NO_DATA};
    bool given[KEYS] = {0};
    const char *word;
    SLV_TRY(read_header(g, value, given, &word, error));
    const slv_where whole = {.file = g->where.file};
    if (value[COLUMNS] * value[ROWS] > (double)size)
        return slv_refuse(
            error, whole,
            "the header announces %s rows of %s values, but the file has only %zu bytes",
            slv_rounded(value[ROWS], 10).text, slv_rounded(value[COLUMNS], 10).text, size);
    SLV_TRY(slv_raster_allocate(raster, value[COLUMNS], value[ROWS], error));
    g->no_data = value[NO_DATA];
    g->by_lines = word && count_words(word) == raster->count[0];
    for (int d = 0; d < 2; d++) {
        const double step = value[given[SIZE] ? SIZE : DX + d];
        if (!(step > 0)) return slv_refuse(error, whole, "the size of a cell must be above 0");
        const bool corner = given[X_CORNER + d];
        const double origin = value[(corner ? X_CORNER : X_CENTER) + d], shift = corner ? 0.5 : 0;
        if (d == 0) slv_raster_space_evenly(raster, 0, origin, shift, step);
        if (d == 1) slv_raster_space_evenly(raster, 1, origin, 1 - value[ROWS] - shift, -step);
    }
    return SLV_OK;
}
