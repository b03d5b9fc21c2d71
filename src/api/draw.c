/* The geometry of a case, as a picture. */
#include "api/handles.h"
#include "output/files.h"
#include "plot/plot.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

static unsigned format_of(const char *ending)
{
    for (int k = 0; ending && k < SLV_FORMAT_COUNT; k++)
        if (strcasecmp(ending + 1, slv_formats[k].ending) == 0)
            return slv_formats[k].bit & SLV_PICTURES;
    return 0;
}

static bool holds(const char *path, const slv_text *bytes)
{
    int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) return false;
    slv_text found = {0};
    bool same = lseek(file, 0, SEEK_END) == (off_t)bytes->size && lseek(file, 0, SEEK_SET) == 0 &&
                slv_read_all(file, &found) && found.size == bytes->size &&
                memcmp(found.data, bytes->data, bytes->size) == 0;
    slv_text_free(&found);
    close(file);
    return same;
}

/* Returns an errno, or 0. */
static int save(const char *path, const slv_text *bytes, bool replace)
{
    if (holds(path, bytes)) return 0;
    if (!slv_make_parents(path)) return errno;
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC | (replace ? O_TRUNC : O_EXCL), 0666);
    if (file < 0) return errno;
    int cause = slv_write_at(file, bytes->data, bytes->size, 0) ? 0 : errno;
    if (close(file) != 0 && !cause) cause = errno;
    if (cause) unlink(path);
    return cause;
}

static slv_status place(const char *file, slv_reuse reuse, const slv_text *bytes, slv_text *path,
                        slv_error *error)
{
    const char *ending = strrchr(file, '.');
    int cause = EEXIST;
    for (int copy = 1; cause == EEXIST && (copy == 1 || reuse == SLV_RENUMBER); copy++) {
        slv_text_free(path);
        slv_text_add_bytes(path, file, (size_t)(ending - file));
        if (copy > 1) slv_text_add(path, "-%d", copy);
        slv_text_add(path, "%s", ending);
        if (path->failed || bytes->failed) return slv_no_memory(error);
        cause = save(path->data, bytes, reuse == SLV_OVERWRITE);
    }
    if (cause == EEXIST)
        return slv_refuse(error, (slv_where){.file = file},
                          "this file exists; choose another name, or replace it with --overwrite");
    return cause ? slv_fail(error, "cannot write %s: %s", path->data, strerror(cause)) : SLV_OK;
}

slv_status slv_solver_draw(slv_solver *solver, const char *file, slv_reuse reuse,
                           const char **written, slv_error *error)
{
    const slv_run *run = &solver->run;
    *written = "";
    unsigned format = format_of(strrchr(file, '.'));
    if (!format)
        return slv_refuse(error, (slv_where){.file = file},
                          "a picture's name must end in .png, .svg or .pdf");
    slv_status status = SLV_OK;
    if (slv_rank(run->ranks) == 0) {
        slv_text bytes = {0};
        status = slv_draw_geometry(run->description, slv_stepper_geometry(run->stepper), format,
                                   &bytes, error);
        if (status == SLV_OK) status = place(file, reuse, &bytes, &solver->answer, error);
        if (status == SLV_OK) *written = solver->answer.data;
        slv_text_free(&bytes);
    }
    return slv_ranks_agree(run->ranks, status, error);
}
