/* Writes JSON in the fewest digits that read back exactly, with null for what is not finite.
 *
 * `key` is NULL for the outermost value and inside a list. A failure shows in the text. */
#ifndef SLV_OUTPUT_JSON_H
#define SLV_OUTPUT_JSON_H

#include "base/text.h"

/* Starts as {.text = ...}. */
typedef struct {
    slv_text *text;
    int depth;
    bool has_member; /* of the innermost open object or list */
} slv_json;

/* The bracket is one of {}[]. */
void slv_json_open(slv_json *json, const char *key, char bracket);
void slv_json_close(slv_json *json, char bracket);

void slv_json_number(slv_json *json, const char *key, double value);
void slv_json_integer(slv_json *json, const char *key, slv_index value);
void slv_json_string(slv_json *json, const char *key, const char *value);
void slv_json_numbers(slv_json *json, const char *key, const double *values, int count);
/* A list of the text's lines. */
void slv_json_lines(slv_json *json, const char *key, const slv_text *lines);

#endif
