#include "output/mirror.h"

#include "output/file_names.h"
#include "output/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE = 1 << 16 };

/* An empty name follows the last file. */
typedef struct {
    char name[NAME_MAX + 1];
    slv_index size;
} heading;

/* Returns the descriptor of the next file that a resumed run may read, or -1. */
static int open_next(DIR *entries, heading *next)
{
    for (const struct dirent *entry; (entry = readdir(entries));) {
        const char *name = entry->d_name;
        if (strcmp(name, SLV_CHECKPOINT_FILE) != 0 && fnmatch("table-*.bin", name, 0) != 0 &&
            fnmatch("solid-*.bin", name, 0) != 0)
            continue;
        struct stat facts;
        const int file = openat(dirfd(entries), name, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
        if (file >= 0 && fstat(file, &facts) == 0 && S_ISREG(facts.st_mode)) {
            snprintf(next->name, sizeof next->name, "%s", name);
            next->size = facts.st_size;
            return file;
        }
        if (file >= 0) close(file);
    }
    return -1;
}

/* Rank 0 reads its file, and the others write theirs if they have one. Returns an errno, or 0. */
static int pass_on(const slv_ranks *ranks, int file, slv_index size)
{
    char bytes[PIECE] = {0};
    const bool sends = slv_rank(ranks) == 0;
    int cause = 0;
    for (slv_index at = 0; at < size; at += PIECE) {
        const size_t count = (size_t)SLV_MIN(size - at, PIECE);
        if (sends && !cause && !slv_read_at(file, bytes, count, at)) cause = errno;
        slv_ranks_broadcast(ranks, 0, bytes, count);
        if (!sends && file >= 0 && !cause && !slv_write_at(file, bytes, count, at)) cause = errno;
    }
    return cause;
}

static slv_status copy_files(const slv_ranks *ranks, const char *folder, DIR *entries,
                             const slv_private_folder *mirror, slv_error *error)
{
    for (;;) {
        heading next = {0};
        int file = entries ? open_next(entries, &next) : -1;
        slv_ranks_broadcast(ranks, 0, &next, sizeof next);
        if (!*next.name) return SLV_OK;
        if (mirror)
            file = openat(mirror->descriptor, next.name, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
        const int opening = mirror && file < 0 ? errno : 0;
        const int passing = pass_on(ranks, file, next.size), cause = opening ? opening : passing;
        if (file >= 0) close(file);
        slv_status status = SLV_OK;
        if (cause && mirror)
            status = slv_fail(error,
                              "rank %d does not see %s, and cannot keep a copy of %s in %s: %s; "
                              "free some space or set TMPDIR",
                              slv_rank(ranks), folder, next.name, mirror->path, strerror(cause));
        else if (cause)
            status = slv_fail(error, "cannot read %s/%s: %s", folder, next.name, strerror(cause));
        SLV_TRY(slv_ranks_agree(ranks, status, error));
    }
}

slv_status slv_mirror_folder(const slv_ranks *ranks, const char *folder, slv_private_folder *mirror,
                             slv_error *error)
{
    DIR *entries = slv_rank(ranks) == 0 ? opendir(folder) : NULL;
    slv_status status = mirror ? slv_temporary_open(mirror, error) : SLV_OK;
    if (slv_rank(ranks) == 0 && !entries)
        status = slv_fail(error, "cannot list the folder %s: %s", folder, strerror(errno));
    status = slv_ranks_agree(ranks, status, error);
    if (status == SLV_OK) status = copy_files(ranks, folder, entries, mirror, error);
    if (entries) closedir(entries);
    return status;
}
