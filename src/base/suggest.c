#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

enum {
    LONGEST = 64,        /* longer names are not compared */
    LETTERS_PER_EDIT = 3 /* so 'u' does not resemble 'v', while 'cfll' resembles 'cfl' */
};

static bool same(char a, char b, bool any_case)
{
    const int folded = a | ('a' - 'A');
    return a == b || (any_case && folded >= 'a' && folded <= 'z' && folded == (b | ('a' - 'A')));
}

/* The optimal string alignment distance. */
static int edits(const char *a, const char *b, bool any_case)
{
    const int rows = (int)strlen(a), columns = (int)strlen(b);
    int table[3][LONGEST + 1] = {{0}};
    for (int j = 0; j <= columns; j++) table[0][j] = j;
    for (int i = 1; i <= rows; i++) {
        int *row = table[i % 3];
        const int *above = table[(i + 2) % 3], *two_above = table[(i + 1) % 3];
        row[0] = i;
        for (int j = 1; j <= columns; j++) {
            const int changed = above[j - 1] + !same(a[i - 1], b[j - 1], any_case);
            row[j] = SLV_MIN(changed, SLV_MIN(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2], any_case) &&
                same(a[i - 2], b[j - 1], any_case))
                row[j] = SLV_MIN(row[j], two_above[j - 2] + 1);
        }
    }
    return table[rows % 3][columns];
}

/* -1 for names that are unlike. */
static int distance(const char *typed, const char *candidate)
{
    const size_t longer = SLV_MAX(strlen(typed), strlen(candidate));
    if (longer > LONGEST) return -1;
    const int count = edits(typed, candidate, true);
    if (count > (int)longer / LETTERS_PER_EDIT) return -1;
    return 2 * count + (edits(typed, candidate, false) > count);
}

void slv_suggest(slv_suggestion *suggestion, const char *candidate)
{
    const int found = distance(suggestion->typed, candidate);
    if (found < 0 || (suggestion->best && found >= suggestion->distance)) return;
    suggestion->best = candidate;
    suggestion->distance = found;
    snprintf(suggestion->hint, sizeof suggestion->hint, "; did you mean '%s'?", candidate);
}

bool slv_resembles(const char *typed, const char *candidate)
{
    return distance(typed, candidate) >= 0;
}
