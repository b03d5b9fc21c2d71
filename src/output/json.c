#include "output/json.h"

#include "base/number.h"
#include "output/escape.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { SPREAD_DEPTH = 2 }; /* members down to here get a line each */

static void break_line(slv_json *json)
{
    slv_text_add(json->text, "\n%*s", 2 * json->depth, "");
}

static void start_member(slv_json *json, const char *key)
{
    if (json->has_member) slv_text_add(json->text, json->depth > SPREAD_DEPTH ? ", " : ",");
    if (json->depth > 0 && json->depth <= SPREAD_DEPTH) break_line(json);
    json->has_member = true;
    if (!key) return;
    slv_add_json_string(json->text, key, strlen(key));
    slv_text_add_bytes(json->text, ": ", 2);
}

void slv_json_open(slv_json *json, const char *key, char bracket)
{
    start_member(json, key);
    slv_text_add_bytes(json->text, &bracket, 1);
    json->depth++;
    json->has_member = false;
}

void slv_json_close(slv_json *json, char bracket)
{
    json->depth--;
    if (json->has_member && json->depth < SPREAD_DEPTH) break_line(json);
    slv_text_add(json->text, "%c%s", bracket, json->depth ? "" : "\n");
    json->has_member = true;
}

void slv_json_number(slv_json *json, const char *key, double value)
{
    start_member(json, key);
    if (!isfinite(value)) {
        slv_text_add(json->text, "null");
        return;
    }
    char digits[SLV_NUMBER_SIZE];
    slv_write_number(value, digits);
    /* Readers that tell integers from reals should see one type under one key. */
    slv_text_add(json->text, "%s%s", digits, strpbrk(digits, ".e") ? "" : ".0");
}

void slv_json_integer(slv_json *json, const char *key, slv_index value)
{
    start_member(json, key);
    slv_text_add(json->text, "%" PRId64, value);
}

void slv_json_string(slv_json *json, const char *key, const char *value)
{
    start_member(json, key);
    slv_add_json_string(json->text, value, value ? strlen(value) : 0);
}

void slv_json_numbers(slv_json *json, const char *key, const double *values, int count)
{
    slv_json_open(json, key, '[');
    for (int k = 0; k < count; k++) slv_json_number(json, NULL, values[k]);
    slv_json_close(json, ']');
}

void slv_json_lines(slv_json *json, const char *key, const slv_text *lines)
{
    slv_json_open(json, key, '[');
    for (size_t at = 0; at < lines->size;) {
        size_t length = strcspn(lines->data + at, "\n");
        start_member(json, NULL);
        slv_add_json_string(json->text, lines->data + at, length);
        at += length + 1;
    }
    slv_json_close(json, ']');
    if (lines->failed) json->text->failed = true;
}
