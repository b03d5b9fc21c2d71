/* STL as text. It is read word by word, so that a file of any size takes no memory of its own. */
#include "base/number.h"
#include "facets/stl.h"

#include <string.h>

enum { LONGEST_WORD = 127, FOREIGN = 0x80, DOS_END_OF_FILE = 0x1A };

typedef struct {
    slv_stl_reader *reader;
    slv_stl_encoding encoding;
    int next; /* character, or EOF */
    int line;
    char word[LONGEST_WORD + 1]; /* in lower case; empty at the end */
    slv_where where;             /* of the word */
} scanner;

static void advance(scanner *s)
{
    int previous = s->next, bytes[2] = {0};
    for (int k = 0; k < s->encoding.width; k++) bytes[k] = getc_unlocked(s->reader->file);
    s->next = bytes[s->encoding.lowest];
    if (bytes[0] == EOF || bytes[1] == EOF)
        s->next = EOF;
    else if (bytes[!s->encoding.lowest])
        s->next = FOREIGN;
    if ((previous == '\n' || (previous == '\r' && s->next != '\n')) && s->line < INT32_MAX)
        s->line++;
}

/* Byte-order marks and spaces of other widths are not ASCII, and count as spaces. */
static bool is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r') || c == '\0' || c == DOS_END_OF_FILE ||
           c >= FOREIGN;
}

static void skip_line(scanner *s)
{
    while (s->next != EOF && s->next != '\n' && s->next != '\r') advance(s);
}

/* Just before a number, a character that is not ASCII may be a minus sign, so it stays as
 * a fault. */
static void next_word(scanner *s)
{
    bool foreign = false;
    for (; is_space(s->next) || s->next == '#'; advance(s)) {
        foreign = s->next >= FOREIGN;
        if (s->next == '#') skip_line(s);
    }
    size_t length = 0;
    if (foreign && (s->next == '.' || (s->next >= '0' && s->next <= '9'))) s->word[length++] = '?';
    if (s->next != EOF) s->where.line = s->line;
    for (int c; (c = s->next) != EOF && !is_space(c); advance(s)) {
        if (length == LONGEST_WORD) c = '?', length--;
        s->word[length++] = (char)(c < ' ' || c > '~'     ? '?'
                                   : c >= 'A' && c <= 'Z' ? c - 'A' + 'a'
                                                          : c);
    }
    s->word[length] = '\0';
}

static bool take(scanner *s, const char *word)
{
    if (strcmp(s->word, word) != 0) return false;
    next_word(s);
    return true;
}

/* As in "endloop", or "end loop". */
static bool take_end(scanner *s, const char *word)
{
    if (strncmp(s->word, "end", 3) == 0 && strcmp(s->word + 3, word) == 0) return take(s, s->word);
    return take(s, "end") && take(s, word);
}

static slv_status refuse_word(const scanner *s, const char *expected)
{
    if (!*s->word)
        return slv_refuse(s->reader->error, s->where, "the file is cut short: %s should follow",
                          expected);
    return slv_refuse(s->reader->error, s->where, "expected %s, not '%.40s'", expected, s->word);
}

/* It may have a decimal comma, a comma after it, or Fortran's exponent without a letter. */
static slv_status read_coordinate(scanner *s, double *value)
{
    char text[LONGEST_WORD + 2];
    size_t length = 0;
    for (const char *c = s->word; *c && (*c != ',' || c[1]); c++) {
        bool bare = (*c == '-' || *c == '+') && c > s->word && c[-1] >= '0' && c[-1] <= '9' &&
                    strlen(c) == 4 && !strchr(c, '.');
        if (bare) text[length++] = 'e';
        text[length++] = (char)(*c == ',' ? '.' : *c);
    }
    text[length] = '\0';
    if (!length || slv_read_number(text, value) != length || !isfinite(*value))
        return refuse_word(s, "a finite number, of three after 'vertex'");
    next_word(s);
    return SLV_OK;
}

/* After the word "facet". */
static slv_status read_facet(scanner *s, int line)
{
    double corners[3][SLV_AXES];
    if (take(s, "normal"))
        for (int k = 0;
             k < SLV_AXES && strncmp(s->word, "outer", 5) != 0 && strcmp(s->word, "vertex") != 0;
             k++)
            next_word(s);
    if (take(s, "outer") && !take(s, "loop")) return refuse_word(s, "'loop'");
    take(s, "outerloop");
    for (int k = 0; k < 3; k++) {
        if (!take(s, "vertex")) return refuse_word(s, "'vertex', of which a facet has three");
        for (int d = 0; d < SLV_AXES; d++) SLV_TRY(read_coordinate(s, &corners[k][d]));
    }
    if (strcmp(s->word, "endfacet") != 0 && !take_end(s, "loop"))
        return refuse_word(s, "'endloop' after three vertices");
    if (!take_end(s, "facet")) return refuse_word(s, "'endfacet'");
    return slv_stl_add(s->reader, corners, (size_t)line);
}

static bool starts_with(const char *word, const char *start)
{
    return strncmp(word, start, strlen(start)) == 0;
}

/* The rest of the line is a name or a colour. If the whole file is on one line, this takes the next
 * "facet" too, and says so. */
static bool skip_name(scanner *s)
{
    int line = s->where.line;
    for (bool after_facet = false; *s->word && s->where.line == line; next_word(s)) {
        if (after_facet && strcmp(s->word, "normal") == 0) return true;
        after_facet = strcmp(s->word, "facet") == 0;
    }
    return false;
}

slv_status slv_read_stl_text(slv_stl_reader *reader, slv_stl_encoding encoding)
{
    scanner s = {reader, encoding, ' ', 1, .where = {reader->facets->file, 1, 0}};
    for (next_word(&s); *s.word;) {
        int line = s.where.line;
        bool named = starts_with(s.word, "solid") || starts_with(s.word, "endsolid") ||
                     strcmp(s.word, "end") == 0 || strcmp(s.word, "color") == 0;
        if (named ? skip_name(&s) : take(&s, "facet"))
            SLV_TRY(read_facet(&s, line));
        else if (!named)
            return refuse_word(&s, reader->facets->count ? "'facet' or 'endsolid'"
                                                         : "'solid' or 'facet' in an STL file");
    }
    if (!ferror(reader->file)) return SLV_OK;
    return slv_refuse(reader->error, s.where, "cannot read the file past this line");
}
