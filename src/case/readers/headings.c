#include "case/readers/headings.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Headings with spaces within them may stand two or more blanks apart. */
static void split_at_gaps(const char *line, slv_row *headings)
{
    slv_text text = {0};
    for (line += strspn(line, " \t"); *line;) {
        const size_t blanks = strspn(line, " \t");
        slv_text_add_bytes(&text, blanks > 1 ? "\t" : line, 1);
        line += SLV_MAX(blanks, 1);
    }
    slv_row_split(text.data && !text.failed ? text.data : "", "\t", headings);
    slv_text_free(&text);
}

void slv_headings_split(const char *line, const char *separators, int way, slv_row *headings)
{
    const char *const ways[] = {separators ? separators : "\t", slv_separators(line), "\t", NULL,
                                " \t"};
    if (ways[way])
        slv_row_split(line, ways[way], headings);
    else
        split_at_gaps(line, headings);
}

int slv_column_number(const char *entry)
{
    const size_t length = strlen(entry);
    if (length == 0 || length > 3 || strspn(entry, "0123456789") != length) return -1;
    return (int)strtol(entry, NULL, 10) - 1;
}

/* 3 for the same text, 2 in another case, 1 if a unit follows, and 0 for another heading. */
static int likeness(const char *heading, const char *name)
{
    const size_t length = strlen(name);
    if (!length || strncasecmp(heading, name, length) != 0) return 0;
    if (!heading[length]) return strcmp(heading, name) == 0 ? 3 : 2;
    const char *rest = heading + length + strspn(heading + length, " ");
    return *rest && (strchr("([{/,", *rest) || strncmp(heading + length, " in ", 4) == 0);
}

int slv_column_named(const slv_row *headings, const char *name)
{
    int column = -1, best = 0;
    for (int k = 0; k < headings->count; k++) {
        const int like = likeness(headings->cells[k].text, name);
        if (like && like >= best) column = like == best ? -2 : k;
        best = SLV_MAX(best, like);
    }
    return column;
}

/* Whether a heading's first word is one of these, which stand between spaces. */
static bool starts_with(const char *heading, const char *words)
{
    const size_t length = strcspn(heading, " _-/([,");
    for (; *words; words += strcspn(words, " "), words += strspn(words, " "))
        if (strcspn(words, " ") == length && strncasecmp(words, heading, length) == 0) return true;
    return false;
}

int slv_axis_of_heading(const char *heading)
{
    if (starts_with(heading, "point utm coord grid")) {
        heading += strcspn(heading, " _-");
        heading += strspn(heading, " _-");
    }
    if (starts_with(heading, "x xcoord lon lng long longitude e east easting")) return 0;
    return starts_with(heading, "y ycoord lat latitude n north northing") ? 1 : -1;
}

void slv_order_by_headings(const slv_row *headings, int column[3])
{
    int found[2] = {-1, -1};
    for (int k = 2; k >= 0; k--)
        for (int d = 0; d < 2; d++)
            if (slv_axis_of_heading(headings->cells[column[k]].text) == d) found[d] = k;
    if (found[0] < 0 || found[1] < 0) return;
    const int ordered[3] = {column[found[0]], column[found[1]], column[3 - found[0] - found[1]]};
    memcpy(column, ordered, sizeof ordered);
}

int slv_heading_rank(const char *heading)
{
    if ((*heading == 't' && starts_with(heading, "t")) || starts_with(heading, "time seconds"))
        return 2;
    return starts_with(heading, "x distance chainage");
}
