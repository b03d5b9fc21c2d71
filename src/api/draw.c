/* The geometry of a case, as a picture. */
#include "api/handles.h"
#include "output/files.h"
#include "plot/plot.h"
#include "plot/save.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

static slv_status place(const char *file, slv_reuse reuse, const slv_text *bytes, slv_text *path,
                        slv_error *error)
{
    const char *ending = strrchr(file, '.');
    for (int copy = 1;; copy++) {
        slv_text_free(path);
        slv_text_add_bytes(path, file, (size_t)(ending - file));
        if (copy > 1) slv_text_add(path, "-%d", copy);
        slv_text_add(path, "%s", ending);
        if (path->failed || bytes->failed) return slv_no_memory(error);
        if (holds(path->data, bytes)) return SLV_OK;
        struct stat found;
        if (reuse == SLV_OVERWRITE || lstat(path->data, &found) != 0) break;
        if (reuse == SLV_KEEP)
            return slv_refuse(error, (slv_where){.file = file},
                              "this file exists; choose another name, or replace it with "
                              "--overwrite");
    }
    if (!slv_make_parents(path->data))
        return slv_fail(error, "cannot write %s: %s", path->data, strerror(errno));
    return slv_picture_save(path->data, bytes, error);
}

slv_status slv_solver_draw(slv_solver *solver, const char *file, slv_reuse reuse,
                           const char **written, slv_error *error)
{
    const slv_run *run = &solver->run;
    *written = "";
    unsigned format;
    SLV_TRY(slv_picture_format_of(file, &format, error));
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
