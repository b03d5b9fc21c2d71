#include "output/folder.h"

#include "case/copies.h"
#include "output/files.h"
#include "output/manifest.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char DRAFT_PREFIX[] = ".selvage-";

struct slv_folder {
    slv_text path;
    char *full_path;
    int directory;
    slv_manifest manifest;
};

static bool exists(const slv_folder *folder, const char *name)
{
    return slv_folder_size(folder, name) >= 0;
}

static bool is_listed(const slv_folder *folder, const char *name)
{
    return slv_manifest_lists(&folder->manifest, name);
}

static slv_where place_of(const slv_folder *folder)
{
    return (slv_where){.file = folder->path.data};
}

static slv_status refuse_foreign(const slv_folder *folder, const char *name, slv_error *error)
{
    return slv_refuse(error, place_of(folder),
                      "the run needs the name '%s' for a file, and the one there is not from a "
                      "run; move it or choose another folder",
                      name);
}

slv_status slv_folder_failure(const slv_folder *folder, const char *name, int cause,
                              slv_error *error)
{
    if (cause == ENOMEM) return slv_no_memory(error);
    return slv_fail(error, "cannot write %s/%s: %s", folder->path.data, name, strerror(cause));
}

static slv_status manifest_status(const slv_folder *folder, int cause, slv_error *error)
{
    return cause ? slv_folder_failure(folder, SLV_MANIFEST_FILE, cause, error) : SLV_OK;
}

static slv_status add_line(slv_folder *folder, const char *name, slv_error *error)
{
    return manifest_status(folder, slv_manifest_add(&folder->manifest, name), error);
}

/* A name is listed before its file exists, so that a kill leaves no file unaccounted for. */
static slv_status own(slv_folder *folder, const char *name, slv_error *error)
{
    if (!exists(folder, name)) return add_line(folder, name, error);
    if (is_listed(folder, name)) return SLV_OK;
    return slv_fail(error, "cannot write %s/%s: a file of that name appeared during the run",
                    folder->path.data, name);
}

/* ---- Opening ---- */

static slv_status open_manifest(slv_folder *folder, bool *taken, slv_error *error)
{
    int cause = slv_manifest_lock(&folder->manifest, folder->directory);
    *taken = cause == EWOULDBLOCK;
    if (*taken) return slv_fail(error, "another run is using the folder %s", folder->path.data);
    if (cause)
        return slv_fail(error, "cannot write in the folder %s: %s", folder->path.data,
                        strerror(cause));
    cause = slv_manifest_read(&folder->manifest);
    return cause == EEXIST ? refuse_foreign(folder, SLV_MANIFEST_FILE, error)
                           : manifest_status(folder, cause, error);
}

/* `copy` is 1 for the path itself. Leaves a folder to be closed, also after a failure. */
static slv_status open_folder(const char *path, int copy, slv_folder **result, bool *taken,
                              slv_error *error)
{
    slv_folder *folder = *result = calloc(1, sizeof *folder);
    if (!folder) return slv_no_memory(error);
    folder->directory = folder->manifest.descriptor = -1;
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/') length--;
    slv_text_add_bytes(&folder->path, path, length);
    if (copy > 1) slv_text_add(&folder->path, "-%d", copy);
    if (folder->path.failed) return slv_no_memory(error);
    path = folder->path.data;

    if (!slv_make_parents(path) || (mkdir(path, 0777) != 0 && errno != EEXIST))
        return slv_fail(error, "cannot make the folder %s: %s", path, strerror(errno));
    folder->directory = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    *taken = folder->directory < 0 && errno == ENOTDIR;
    folder->full_path = folder->directory < 0 ? NULL : realpath(path, NULL);
    if (!folder->full_path)
        return slv_fail(error, "cannot open the folder %s: %s", path, strerror(errno));
    return open_manifest(folder, taken, error);
}

void slv_folder_close(slv_folder *folder)
{
    if (!folder) return;
    slv_manifest_close(&folder->manifest);
    if (folder->directory >= 0) close(folder->directory);
    slv_text_free(&folder->path);
    free(folder->full_path);
    free(folder);
}

/* ---- Making way for a run ---- */

typedef struct {
    const slv_description *description;
    enum { REFUSE_ALL, REMOVE_ALL, REMOVE_LATER_FRAMES } earlier; /* what to do with listed files */
    size_t first;
} run_plan;

static slv_status inspect(slv_folder *folder, const run_plan *plan, const char *name,
                          slv_error *error)
{
    if (!is_listed(folder, name))
        return slv_names_output(plan->description, name) ? refuse_foreign(folder, name, error)
                                                         : SLV_OK;
    if (plan->earlier != REFUSE_ALL) return SLV_OK;
    return slv_refuse(error, place_of(folder),
                      "holds the results of an earlier run; choose another folder, replace them "
                      "with --overwrite, or continue with 'selvage resume'");
}

static slv_status clear(slv_folder *folder, const run_plan *plan, const char *name,
                        slv_error *error)
{
    bool draft = strncmp(name, DRAFT_PREFIX, strlen(DRAFT_PREFIX)) == 0 &&
                 is_listed(folder, name + strlen(DRAFT_PREFIX));
    bool stale =
        plan->earlier == REMOVE_ALL || slv_names_frame(plan->description, name, plan->first);
    if (!draft && !(stale && is_listed(folder, name))) return SLV_OK;
    if (unlinkat(folder->directory, name, 0) == 0 || errno == ENOENT) return SLV_OK;
    return slv_fail(error, "cannot remove %s/%s: %s", folder->path.data, name, strerror(errno));
}

typedef slv_status visitor(slv_folder *, const run_plan *, const char *name, slv_error *);

static slv_status each_entry(slv_folder *folder, const run_plan *plan, visitor *visit,
                             slv_error *error)
{
    DIR *entries = opendir(folder->full_path);
    if (!entries)
        return slv_fail(error, "cannot list the folder %s: %s", folder->path.data, strerror(errno));
    slv_status status = SLV_OK;
    for (const struct dirent *entry; status == SLV_OK && (entry = readdir(entries));)
        status = visit(folder, plan, entry->d_name, error);
    closedir(entries);
    return status;
}

/* Nothing is removed until the whole folder has passed. */
static slv_status make_way(slv_folder *folder, const run_plan *plan, slv_error *error)
{
    SLV_TRY(each_entry(folder, plan, inspect, error));
    return each_entry(folder, plan, clear, error);
}

slv_status slv_folder_claim(const char *path, slv_reuse reuse, const slv_description *description,
                            slv_folder **folder, slv_error *error)
{
    const run_plan plan = {description, reuse == SLV_OVERWRITE ? REMOVE_ALL : REFUSE_ALL, 0};
    for (int copy = 1;; copy++) {
        bool taken = false;
        slv_status status = open_folder(path, copy, folder, &taken, error);
        if (status == SLV_OK) status = make_way(*folder, &plan, error);
        if (status == SLV_OK)
            status = manifest_status(*folder, slv_manifest_empty(&(*folder)->manifest), error);
        if (status == SLV_OK) return SLV_OK;
        slv_folder_close(*folder);
        *folder = NULL;
        if (reuse != SLV_RENUMBER || !(taken || status == SLV_BAD_INPUT)) return status;
    }
}

slv_status slv_folder_reopen(const char *path, slv_folder **folder, slv_error *error)
{
    *folder = NULL;
    struct stat found;
    if (stat(path, &found) != 0)
        return slv_refuse(error, (slv_where){.file = path}, "cannot resume: %s", strerror(errno));
    if (!S_ISDIR(found.st_mode))
        return slv_refuse(error, (slv_where){.file = path},
                          "cannot resume: this is a file; name the output folder of a run");
    bool taken = false;
    slv_status status = open_folder(path, 1, folder, &taken, error);
    if (status == SLV_OK && !exists(*folder, SLV_CHECKPOINT_FILE))
        status = slv_refuse(error, place_of(*folder),
                            "there is no checkpoint to resume from; set output.checkpoint_every "
                            "to have a run write them as it goes");
    if (status == SLV_OK) return SLV_OK;
    slv_folder_close(*folder);
    *folder = NULL;
    return status;
}

slv_status slv_folder_rewind(slv_folder *folder, const slv_description *description, size_t first,
                             slv_error *error)
{
    /* A checkpoint may have been copied into a folder of its own, with the copies that it needs. */
    if (!is_listed(folder, SLV_CHECKPOINT_FILE))
        SLV_TRY(add_line(folder, SLV_CHECKPOINT_FILE, error));
    for (const slv_copy *copy = description->copies; copy; copy = copy->next)
        if (!is_listed(folder, copy->name)) SLV_TRY(add_line(folder, copy->name, error));
    return make_way(folder, &(run_plan){description, REMOVE_LATER_FRAMES, first}, error);
}

const char *slv_folder_path(const slv_folder *folder)
{
    return folder->path.data;
}

bool slv_folder_is_inherited(const slv_folder *folder)
{
    return folder->manifest.holder != getpid();
}

slv_index slv_folder_size(const slv_folder *folder, const char *name)
{
    struct stat file;
    return fstatat(folder->directory, name, &file, AT_SYMLINK_NOFOLLOW) == 0 ? file.st_size : -1;
}

/* ---- Writing ---- */

void slv_add_draft_path(slv_text *path, const char *folder, const char *name)
{
    slv_text_add(path, "%s/%s%s", folder, DRAFT_PREFIX, name);
}

slv_status slv_draft_open(slv_folder *folder, const char *name, slv_draft *draft, slv_error *error)
{
    *draft = (slv_draft){0};
    SLV_TRY(own(folder, name, error));
    snprintf(draft->name.text, sizeof draft->name.text, "%s", name);
    slv_add_draft_path(&draft->path, folder->full_path, name);
    if (draft->path.failed) return slv_no_memory(error);
    draft->descriptor = open(draft->path.data, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (draft->descriptor < 0) return slv_folder_failure(folder, name, errno, error);
    draft->folder = folder;
    return SLV_OK;
}

slv_status slv_draft_put(slv_draft *draft, const void *bytes, size_t size, slv_index offset,
                         slv_error *error)
{
    if (slv_write_at(draft->descriptor, bytes, size, offset)) return SLV_OK;
    return slv_folder_failure(draft->folder, draft->name.text, errno, error);
}

slv_status slv_draft_add(slv_draft *draft, slv_text *text, slv_error *error)
{
    if (text->failed) return slv_no_memory(error);
    SLV_TRY(slv_draft_put(draft, text->data, text->size, draft->size, error));
    draft->size += (slv_index)text->size;
    text->size = 0;
    return SLV_OK;
}

slv_status slv_draft_close(slv_draft *draft, slv_status status, slv_error *error)
{
    const slv_folder *folder = draft->folder;
    if (folder) {
        bool closed = close(draft->descriptor) == 0;
        if (status == SLV_OK && (!closed || renameat(AT_FDCWD, draft->path.data, folder->directory,
                                                     draft->name.text) != 0))
            status = slv_folder_failure(folder, draft->name.text, errno, error);
        if (status != SLV_OK) unlink(draft->path.data);
    }
    slv_text_free(&draft->path);
    draft->folder = NULL;
    return status;
}

static slv_status flush_new_files(slv_folder *folder, slv_error *error)
{
    slv_name name;
    const int cause = slv_manifest_flush(&folder->manifest, &name);
    return cause ? slv_folder_failure(folder, name.text, cause, error) : SLV_OK;
}

slv_status slv_draft_close_durably(slv_draft *draft, slv_status status, slv_error *error)
{
    slv_folder *folder = draft->folder;
    if (!folder || status != SLV_OK) return slv_draft_close(draft, status, error);
    status = slv_flush_file(draft->descriptor)
                 ? flush_new_files(folder, error)
                 : slv_folder_failure(folder, draft->name.text, errno, error);
    SLV_TRY(slv_draft_close(draft, status, error));
    return slv_flush_file(folder->directory)
               ? SLV_OK
               : slv_folder_failure(folder, draft->name.text, errno, error);
}

slv_status slv_folder_write(slv_folder *folder, const char *name, slv_text *text, slv_error *error)
{
    slv_draft draft;
    slv_status status = slv_draft_open(folder, name, &draft, error);
    if (status == SLV_OK) status = slv_draft_add(&draft, text, error);
    slv_text_free(text);
    return slv_draft_close(&draft, status, error);
}

slv_status slv_folder_extend(slv_folder *folder, const char *name, slv_index keep,
                             const slv_text *text, bool durably, slv_error *error)
{
    if (text->failed) return slv_no_memory(error);
    SLV_TRY(own(folder, name, error));
    int file = openat(folder->directory, name, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (file < 0) return slv_folder_failure(folder, name, errno, error);
    bool written =
        slv_write_at(file, text->data, text->size, keep) && (!durably || slv_flush_file(file));
    int cause = written ? 0 : errno;
    if (ftruncate(file, keep + (written ? (slv_index)text->size : 0)) != 0 && !cause) cause = errno;
    if (close(file) != 0 && !cause) cause = errno;
    return cause ? slv_folder_failure(folder, name, cause, error) : SLV_OK;
}
