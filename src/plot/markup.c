#include "plot/markup.h"

#include <string.h>

/* The length of the character at `text`, or 0 if it is ill-formed or barred from XML. */
static size_t character_length(const unsigned char *text)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80) return 1;
    if (text[0] < 0xC2 || text[0] > 0xF4) return 0;
    size_t length = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t k = 1; k < length; k++) {
        if ((text[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (text[k] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    bool noncharacter = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return code < least[length] || code > 0x10FFFF || surrogate || noncharacter ? 0 : length;
}

static void add_text(slv_text *out, const char *text, const char *special)
{
    slv_text_add_bytes(out, "", 0);
    while (*text) {
        unsigned char first = (unsigned char)*text;
        size_t length = character_length((const unsigned char *)text);
        if (length == 0)
            slv_text_add(out, "\uFFFD");
        else if ((first < ' ' && first != '\n') || first == 0x7F)
            slv_text_add(out, " ");
        else if (strchr(special, first))
            slv_text_add(out, "&#%d;", first);
        else
            slv_text_add_bytes(out, text, length);
        text += SLV_MAX(length, 1);
    }
}

void slv_add_printable(slv_text *out, const char *text)
{
    add_text(out, text, "");
}

void slv_add_escaped(slv_text *out, const char *text)
{
    add_text(out, text, "&<>\"'");
}

void slv_add_data_address(slv_text *out, const char *media_type, const slv_text *bytes)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    slv_text_add(out, "data:%s;base64,", media_type);
    for (size_t at = 0; at < bytes->size; at += 3) {
        size_t count = SLV_MIN(bytes->size - at, 3);
        unsigned char in[3] = {0};
        memcpy(in, bytes->data + at, count);
        uint32_t bits = (uint32_t)in[0] << 16 | (uint32_t)in[1] << 8 | in[2];
        char group[4] = {'=', '=', '=', '='};
        for (size_t k = 0; k <= count; k++) group[k] = digits[bits >> (18 - 6 * k) & 63];
        slv_text_add_bytes(out, group, sizeof group);
    }
}
