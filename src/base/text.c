#include "base/text.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(slv_text *text, size_t more)
{
    if (!text->failed && !slv_reserve(&text->data, &text->capacity, text->size + more + 1, 1))
        text->failed = true;
    return !text->failed;
}

void slv_text_add_list(slv_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length < 0) text->failed = true;
    if (!make_room(text, (size_t)length)) return;
    vsnprintf(text->data + text->size, (size_t)length + 1, format, arguments);
    text->size += (size_t)length;
}

void slv_text_add(slv_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    slv_text_add_list(text, format, arguments);
    va_end(arguments);
}

void slv_text_add_bytes(slv_text *text, const void *bytes, size_t size)
{
    if (!make_room(text, size)) return;
    if (size) memcpy(text->data + text->size, bytes, size);
    text->size += size;
    text->data[text->size] = '\0';
}

void slv_text_free(slv_text *text)
{
    free(text->data);
    *text = (slv_text){0};
}

size_t slv_character_length(const char *string, size_t room)
{
    const unsigned char *text = (const unsigned char *)string;
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (text[0] < 0x80) return 1;
    if (text[0] < 0xC2 || text[0] > 0xF4) return 0;
    size_t length = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    if (length > room) return 0;
    uint32_t code = text[0] & (0x7FU >> length);
    for (size_t k = 1; k < length; k++) {
        if ((text[k] & 0xC0) != 0x80) return 0;
        code = code << 6 | (text[k] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    bool noncharacter = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return code < least[length] || code > 0x10FFFF || surrogate || noncharacter ? 0 : length;
}
