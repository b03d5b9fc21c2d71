#include "plot/save.h"

#include "case/case.h"
#include "plot/canvas.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

unsigned slv_picture_format(const char *ending)
{
    if (strcasecmp(ending, "png") == 0) return SLV_PNG;
    if (strcasecmp(ending, "svg") == 0) return SLV_SVG;
    return strcasecmp(ending, "pdf") == 0 ? SLV_PDF : 0;
}

slv_status slv_picture_format_of(const char *file, unsigned *format, slv_error *error)
{
    const char *dot = strrchr(file, '.');
    *format = dot ? slv_picture_format(dot + 1) : 0;
    if (*format) return SLV_OK;
    return slv_refuse(error, (slv_where){0}, "the name '%s' must end in .png, .svg or .pdf", file);
}

static bool bears_mark(FILE *stream)
{
    enum { REACH = 16384 }; /* the mark is this near one end of the file */
    char block[REACH];
    for (int end = 0; end < 2; end++) {
        size_t size = fread(block, 1, sizeof block, stream);
        if (memmem(block, size, SLV_PICTURE_MARK, strlen(SLV_PICTURE_MARK))) return true;
        if (fseeko(stream, -REACH, SEEK_END) != 0) break;
    }
    return false;
}

slv_status slv_picture_check_ours(const char *file, slv_error *error)
{
    struct stat facts;
    if (lstat(file, &facts) != 0) return SLV_OK;
    FILE *stream = S_ISREG(facts.st_mode) ? fopen(file, "rbe") : NULL;
    bool ours = stream && bears_mark(stream);
    if (stream) fclose(stream);
    if (ours) return SLV_OK;
    return slv_refuse(error, (slv_where){.file = file},
                      "selvage did not write this file; move it, or name the picture with --out");
}

/* Creates a file beside `file` under a name that nothing else has. */
static FILE *open_draft(const char *file, slv_text *name)
{
    enum { TRIES = 100 };
    for (int k = 0; k < TRIES; k++) {
        name->size = 0;
        slv_text_add(name, "%s.%ld-%d.part", file, (long)getpid(), k);
        if (name->failed) break;
        FILE *stream = fopen(name->data, "wbxe");
        if (stream || errno != EEXIST) return stream;
    }
    return NULL;
}

slv_status slv_picture_save(const char *file, const slv_text *bytes, slv_error *error)
{
    slv_text draft = {0};
    FILE *stream = open_draft(file, &draft);
    int cause = stream ? 0 : errno;
    if (stream) {
        if (fwrite(bytes->data, 1, bytes->size, stream) != bytes->size) cause = errno;
        if (fclose(stream) != 0 && !cause) cause = errno;
        if (!cause && rename(draft.data, file) != 0) cause = errno;
        if (cause) unlink(draft.data);
    }
    slv_text_free(&draft);
    if (stream && !cause) return SLV_OK;
    return slv_fail(error, "cannot write %s: %s", file, strerror(cause));
}
