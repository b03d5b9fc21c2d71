#include "output/escape.h"

#include <string.h>

static const char REPLACEMENT[] = "\xef\xbf\xbd";

static void add_escaped(slv_text *text, const char *string, size_t length,
                        void (*add_ascii)(slv_text *, char))
{
    for (size_t at = 0; at < length;) {
        size_t bytes = slv_character_length(string + at, length - at);
        if (bytes == 1)
            add_ascii(text, string[at]);
        else if (bytes)
            slv_text_add_bytes(text, string + at, bytes);
        else
            slv_text_add(text, "%s", REPLACEMENT);
        at += SLV_MAX(bytes, 1);
    }
}

static void add_json_ascii(slv_text *text, char c)
{
    if (c == '"' || c == '\\')
        slv_text_add(text, "\\%c", c);
    else if (c < ' ')
        slv_text_add(text, "\\u%04x", (unsigned)c);
    else
        slv_text_add_bytes(text, &c, 1);
}

static void add_xml_ascii(slv_text *text, char c)
{
    if (strchr("<>&\"'\t\n\r", c))
        slv_text_add(text, "&#%d;", c);
    else if (c < ' ')
        slv_text_add(text, "%s", REPLACEMENT);
    else
        slv_text_add_bytes(text, &c, 1);
}

static void add_csv_ascii(slv_text *text, char c)
{
    if (c == '"') slv_text_add_bytes(text, &c, 1);
    slv_text_add_bytes(text, &c, 1);
}

void slv_add_json_string(slv_text *text, const char *string, size_t length)
{
    slv_text_add_bytes(text, "\"", 1);
    add_escaped(text, string, length, add_json_ascii);
    slv_text_add_bytes(text, "\"", 1);
}

void slv_add_xml_text(slv_text *text, const char *string)
{
    add_escaped(text, string, strlen(string), add_xml_ascii);
}

void slv_add_csv_cell(slv_text *text, const char *string)
{
    const char *quote = strpbrk(string, ",\"\n\r") ? "\"" : "";
    slv_text_add(text, "%s%s", quote, strspn(string, "=+-@\t\r") ? "'" : "");
    add_escaped(text, string, strlen(string), add_csv_ascii);
    slv_text_add(text, "%s", quote);
}
