#include "plot/png.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* zlib's highest level without lazy matching: higher ones take thrice as long to save a tenth. */
enum { COMPRESSION = 3 };

static void put_word(unsigned char *to, size_t word)
{
    for (int k = 0; k < 4; k++) to[k] = (unsigned char)(word >> (24 - 8 * k));
}

static void add_chunk(slv_text *out, const char *type, const void *data, size_t size)
{
    unsigned char length[4], check[4];
    put_word(length, size);
    put_word(check, crc32_z(crc32_z(0, (const Bytef *)type, 4), data, size));
    slv_text_add_bytes(out, length, 4);
    slv_text_add_bytes(out, type, 4);
    slv_text_add_bytes(out, data, size);
    slv_text_add_bytes(out, check, 4);
}

/* Rows are left unfiltered: a picture has few distinct colours, and differences would have more. */
static void add_pixels(slv_text *out, const slv_color *pixels, int width, int height,
                       ptrdiff_t pitch)
{
    size_t size = (size_t)height * (1 + 3 * (size_t)width);
    uLongf packed_size = compressBound(size);
    unsigned char *rows = malloc(size), *packed = malloc(packed_size), *to = rows;
    for (int j = 0; rows && j < height; j++) {
        *to++ = 0;
        for (int i = 0; i < width; i++)
            for (int shift = 16; shift >= 0; shift -= 8)
                *to++ = (unsigned char)(pixels[j * pitch + i] >> shift);
    }
    if (rows && packed && compress2(packed, &packed_size, rows, size, COMPRESSION) == Z_OK)
        add_chunk(out, "IDAT", packed, packed_size);
    else
        out->failed = true;
    free(rows);
    free(packed);
}

void slv_add_png(slv_text *out, const slv_color *pixels, int width, int height, ptrdiff_t pitch,
                 const char *maker)
{
    unsigned char header[13] = {[8] = 8, [9] = 2}; /* eight bits each of red, green and blue */
    put_word(header, (size_t)width);
    put_word(header + 4, (size_t)height);
    slv_text software = {0};
    slv_text_add(&software, "Software%c%s", 0, maker);
    out->failed |= software.failed;

    slv_text_add(out, "\x89PNG\r\n\x1A\n");
    add_chunk(out, "IHDR", header, sizeof header);
    add_chunk(out, "tEXt", software.data, software.size);
    add_pixels(out, pixels, width, height, pitch);
    add_chunk(out, "IEND", "", 0);
    slv_text_free(&software);
}
