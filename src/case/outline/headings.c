/* The headings of an outline's columns. */
#include "case/outline/outline.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { NONE = -1, UPPER, LOWER };

typedef struct {
    int axis, surface;
} meaning;

/* `up` is the letter of the ordinate. */
static int axis_named(const char *word, char up)
{
    if (*word != 'x' && *word != up) return NONE;
    return word[1 + strspn(word + 1, "12")] ? NONE : *word == up;
}

static int surface_named(const char *word)
{
    static const char *const names[] = {" u up upr upper top suction ",
                                        " l lo low lwr lower bot bottom pressure "};
    char padded[SLV_CELL_SIZE + 2];
    snprintf(padded, sizeof padded, " %s ", word);
    return strstr(names[UPPER], padded) ? UPPER : strstr(names[LOWER], padded) ? LOWER : NONE;
}

/* Understands `x`, `X/c`, `y (mm)`, `yu`, `y_lower`, `Upper X`, `upper` and the like. */
static meaning meaning_of(const char *heading, char up)
{
    meaning found = {NONE, NONE};
    for (int k = 0; *heading; k++) {
        char word[SLV_CELL_SIZE] = {0};
        for (size_t n = 0; *heading && !strchr(" _-/([])", *heading); heading++)
            word[n++] =
                (char)(*heading >= 'A' && *heading <= 'Z' ? *heading - 'A' + 'a' : *heading);
        const bool per = *heading == '/'; /* the L of x/L is a length */
        heading += strspn(heading, " _-/([])");
        if (k == 0 && (*word == 'x' || *word == up) && surface_named(word + 1) != NONE)
            return (meaning){*word == up, surface_named(word + 1)};
        if (found.axis == NONE) found.axis = axis_named(word, up);
        if (found.surface == NONE && (k > 0 || !strcmp(word, "upper") || !strcmp(word, "lower")))
            found.surface = surface_named(word);
        if (found.axis == NONE && found.surface == NONE) break;
        if (per && *heading) heading++;
    }
    if (found.axis == NONE && found.surface != NONE) found.axis = 1;
    return found;
}

static bool are_two_surfaces(const slv_row *header, const meaning *meanings, int a, int b)
{
    return meanings[a].surface != meanings[b].surface ||
           !strcmp(header->cells[a].text, header->cells[b].text);
}

static bool find_columns(const slv_row *header, char up, slv_outline_columns *columns)
{
    meaning meanings[SLV_MAX_CELLS];
    int first[2] = {NONE, NONE}, second[2] = {NONE, NONE}, other_y = 0;
    for (int k = 0; k < header->count; k++) {
        meanings[k] = meaning_of(header->cells[k].text, up);
        const int axis = meanings[k].axis;
        if (axis == NONE && k > 0 && strncasecmp(header->cells[k].text, &up, 1) == 0) other_y = k;
        if (axis == NONE) continue;
        if (first[axis] == NONE)
            first[axis] = k;
        else if (second[axis] == NONE && are_two_surfaces(header, meanings, first[axis], k))
            second[axis] = k;
        else if (axis == 1)
            other_y = k;
    }
    if (first[0] == NONE || first[1] == NONE) return false;
    *columns = (slv_outline_columns){.of = {{first[0], first[1]}, {first[0], first[1]}},
                                     .surfaces = 1,
                                     .width = SLV_MAX(first[0], first[1]) + 1,
                                     .other_y = other_y};
    if (second[1] == NONE) return true;
    columns->surfaces = SLV_SURFACES;
    columns->width = SLV_MAX(columns->width, SLV_MAX(second[0], second[1]) + 1);
    columns->of[1][1] = second[1];
    if (second[0] == NONE) return true;
    const int surface = meanings[first[1]].surface;
    const bool crossed = surface != NONE && meanings[first[0]].surface != surface &&
                         meanings[second[0]].surface == surface;
    columns->of[!crossed][0] = second[0];
    return true;
}

/* Aerodynamics often calls the ordinate z. */
bool slv_find_outline_columns(const slv_row *header, slv_outline_columns *columns)
{
    return find_columns(header, 'y', columns) || find_columns(header, 'z', columns);
}

static bool has_word(const slv_row *line, const char *word)
{
    for (int k = 0; k < line->count; k++)
        for (const char *at = line->cells[k].text; *at; at++)
            if (strncasecmp(at, word, strlen(word)) == 0 &&
                (at == line->cells[k].text || strchr(" _-(", at[-1])))
                return true;
    return false;
}

bool slv_names_surface(const slv_row *line)
{
    return has_word(line, "upper") || has_word(line, "lower");
}

bool slv_names_other_line(const slv_row *line)
{
    return line->count <= 2 && has_word(line, "line") &&
           (has_word(line, "camber") || has_word(line, "chord") || has_word(line, "mean"));
}
