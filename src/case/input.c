#include "case/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_MEGABYTES = 32 }; /* holds the largest polygon in full digits */
enum { REPLACEMENT = 0xFFFD, BYTE_ORDER_MARK = 0xFEFF };

static slv_status inspect(int file, const char *path, const char *what, slv_where at, size_t *size,
                          slv_error *error)
{
    struct stat facts;
    if (file < 0 || fstat(file, &facts) != 0)
        return slv_refuse(error, at, "cannot read %s '%s': %s", what, path, strerror(errno));
    if (!S_ISREG(facts.st_mode))
        return slv_refuse(error, at, "%s '%s' is a %s, not a regular file", what, path,
                          S_ISDIR(facts.st_mode)    ? "folder"
                          : S_ISFIFO(facts.st_mode) ? "pipe"
                                                    : "device");
    *size = (size_t)facts.st_size;
    return SLV_OK;
}

slv_status slv_input_open(const char *path, const char *what, slv_where named_at, int *file,
                          size_t *size, slv_error *error)
{
    /* Without O_NONBLOCK, opening a pipe would wait for a writer. */
    *file = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    const slv_status status = inspect(*file, path, what, named_at, size, error);
    if (status != SLV_OK && *file >= 0) close(*file);
    return status;
}

static slv_status load(int file, size_t size, const char *path, const char *what, slv_where at,
                       slv_text *bytes, slv_error *error)
{
    const size_t most = (size_t)MOST_MEGABYTES << 20U;
    while (size <= most && bytes->size <= most) {
        char block[16384];
        ssize_t count = read(file, block, sizeof block);
        if (count == 0) return SLV_OK;
        if (count < 0 && errno != EINTR)
            return slv_refuse(error, at, "cannot read %s '%s': %s", what, path, strerror(errno));
        if (count > 0) slv_text_add_bytes(bytes, block, (size_t)count);
        if (bytes->failed) return slv_no_memory(error);
    }
    return slv_refuse(error, at, "%s '%s' is larger than the limit of %d MB", what, path,
                      MOST_MEGABYTES);
}

slv_status slv_input_load(const char *path, const char *what, slv_where named_at, slv_text *bytes,
                          slv_error *error)
{
    int file;
    size_t size;
    SLV_TRY(slv_input_open(path, what, named_at, &file, &size, error));
    slv_status status = load(file, size, path, what, named_at, bytes, error);
    close(file);
    return status;
}

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes per code unit */
    bool big_endian, latin;
} decoder;

/* Wide encodings show in a byte-order mark, or in the zero bytes beside ASCII characters. */
static decoder detect(const unsigned char *bytes, size_t size)
{
    decoder from = {bytes, bytes + size, 1, false, false};
    size_t zeros[4] = {0}, sample = SLV_MIN(size, 4096);
    for (size_t k = 0; k < sample; k++) zeros[k % 4] += bytes[k] == 0;
    size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    if (size >= 4 && size % 4 == 0 && SLV_MAX(zeros[0], zeros[3]) == sample / 4 &&
        SLV_MIN(even, odd) > sample / 8) {
        from.width = 4;
        from.big_endian = zeros[0] > zeros[3];
    } else if (size >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2))) {
        from.width = 2;
        from.big_endian = bytes[0] == 0xFE;
    } else if (SLV_MAX(even, odd) > sample / 4) {
        from.width = 2;
        from.big_endian = even > odd;
    }
    return from;
}

static uint32_t next_unit(decoder *from)
{
    uint32_t unit = 0;
    for (int k = 0; k < from->width && from->at < from->end; k++)
        unit |= (uint32_t)*from->at++ << (8U * (from->big_endian ? from->width - 1 - k : k));
    return unit;
}

static bool is_character(uint32_t code)
{
    return code < 0xD800 || (code > 0xDFFF && code < 0xFFFE) || (code > 0xFFFF && code < 0x110000);
}

/* Windows code pages keep dashes and quotes where Latin-1 has control characters. */
static uint32_t from_code_page(uint32_t byte)
{
    static const uint32_t marks[] = {0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014};
    if (byte >= 0x91 && byte <= 0x97) return marks[byte - 0x91];
    return byte == 0x80 ? 0x20AC : byte < 0xA0 ? REPLACEMENT : byte;
}

static uint32_t rest_of_utf8(decoder *from, uint32_t first)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    unsigned more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : 1;
    if (first < 0xC2 || first > 0xF4 || from->end - from->at < more) return from_code_page(first);
    uint32_t code = first & (0x3FU >> more);
    for (unsigned k = 0; k < more; k++) {
        if ((from->at[k] & 0xC0U) != 0x80) return from_code_page(first);
        code = code << 6U | (from->at[k] & 0x3FU);
    }
    if (code < least[more]) return from_code_page(first);
    from->at += more;
    return code;
}

static uint32_t next_character(decoder *from)
{
    uint32_t code = next_unit(from);
    if (from->width == 1 && code >= 0x80) {
        const unsigned char *second = from->at;
        code = rest_of_utf8(from, code);
        from->latin |= from->at == second;
    }
    if (from->width == 2 && code >= 0xD800 && code < 0xDC00) {
        decoder ahead = *from;
        uint32_t low = next_unit(&ahead);
        if (low >= 0xDC00 && low < 0xE000) {
            code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
            *from = ahead;
        }
    }
    return is_character(code) && !(code >= 0x7F && code < 0xA0) ? code : REPLACEMENT;
}

static void add_utf8(slv_text *text, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    unsigned char bytes[4];
    unsigned more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    for (unsigned k = more; k > 0; k--, code >>= 6U) bytes[k] = 0x80U | (code & 0x3FU);
    bytes[0] = (unsigned char)(lead[more] | code);
    slv_text_add_bytes(text, bytes, more + 1);
}

/* Text pasted from a web page or a PDF brings spaces of other widths, and of none. */
static bool looks_like_space(uint32_t code)
{
    return code == '\f' || code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x2028 ||
           code == 0x2029 || code == 0x202F || code == 0x3000;
}

static bool is_invisible(uint32_t code)
{
    return code == BYTE_ORDER_MARK || code == 0x200B || code == 0x200E || code == 0x200F ||
           code == 0x2060;
}

slv_status slv_input_decode(const char *bytes, size_t size, const char *file, slv_text *text,
                            bool *latin, slv_error *error)
{
    enum { DOS_END_OF_FILE = 0x1A };
    decoder from = detect((const unsigned char *)(size ? bytes : ""), size);
    slv_where where = {file, 1, 0};
    slv_text_add_bytes(text, "", 0);
    for (uint32_t previous = 0, code; from.at < from.end; previous = code) {
        code = next_character(&from);
        if (is_invisible(code) || (code == '\n' && previous == '\r')) continue;
        if (code == DOS_END_OF_FILE && from.at == from.end) break;
        bool line_end = code == '\n' || code == '\r';
        if (code < ' ' && !line_end && code != '\t' && code != '\f')
            return slv_refuse(error, where,
                              "this is not plain text: it holds the control character 0x%02X",
                              (unsigned)code);
        where.line += line_end;
        add_utf8(text, line_end ? '\n' : looks_like_space(code) ? ' ' : code);
    }
    if (latin) *latin = from.latin;
    return text->failed ? slv_no_memory(error) : SLV_OK;
}
