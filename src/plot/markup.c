#include "plot/markup.h"

#include <string.h>

static void add_text(slv_text *out, const char *text, const char *special)
{
    slv_text_add_bytes(out, "", 0);
    for (const char *end = text + strlen(text); text < end;) {
        unsigned char first = (unsigned char)*text;
        size_t length = slv_character_length(text, (size_t)(end - text));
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
