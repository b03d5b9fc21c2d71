/* The known name that a misspelt one most likely stands for.
 *
 *     slv_suggestion nearest = {.typed = key};
 *     for (...) slv_suggest(&nearest, known[k]);
 *     return slv_refuse(error, where, "unknown key '%s'%s", key, nearest.hint);
 */
#ifndef SLV_BASE_SUGGEST_H
#define SLV_BASE_SUGGEST_H

#include "base/core.h"

typedef struct {
    const char *typed;
    const char *best; /* NULL while no candidate resembles `typed` */
    int distance;     /* of `best`: 2 for each edit, plus 1 if the case of letters differs */
    char hint[96];    /* "; did you mean 'best'?", or empty */
} slv_suggestion;

/* Offers a candidate. Of equally near ones the first stays. */
void slv_suggest(slv_suggestion *suggestion, const char *candidate);

/* Whether two names differ only in case, or by about one edit in three letters. An edit adds,
 * drops or changes a letter, or swaps two neighbours. */
bool slv_resembles(const char *typed, const char *candidate);

#endif
