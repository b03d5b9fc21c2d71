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
