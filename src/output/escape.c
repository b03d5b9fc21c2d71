#include "output/escape.h"

#include <string.h>

static const char REPLACEMENT[] = "\xef\xbf\xbd";

/* The length of the UTF-8 sequence at the start, or 0 if it is malformed or XML forbids it. */
static size_t character_length(const char *string, size_t room)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)string;
    if (bytes[0] < 0x80) return 1;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc0 || bytes[0] >= 0xf8 || length > room) return 0;
    uint32_t code = bytes[0] & (0x7fU >> length);
    for (size_t k = 1; k < length; k++) {
        if ((bytes[k] & 0xc0) != 0x80) return 0;
        code = code << 6 | (bytes[k] & 0x3fU);
    }
    bool reserved = (code >= 0xd800 && code <= 0xdfff) || code == 0xfffe || code == 0xffff;
    return code < least[length] || code > 0x10ffff || reserved ? 0 : length;
}

static void add_escaped(slv_text *text, const char *string, size_t length,
                        void (*add_ascii)(slv_text *, char))
{
    for (size_t at = 0; at < length;) {
        size_t bytes = character_length(string + at, length - at);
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
