#include "jit/private.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHUNK = 16384, OPEN_FOLDERS = 4 };

const char *slv_environment(const char *name)
{
    const char *value = secure_getenv(name);
    return value && *value ? value : NULL;
}

int slv_private_open(const char *path, slv_private_folder *folder)
{
    char *absolute = realpath(path, NULL);
    const int descriptor = absolute ? open(absolute, O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (descriptor < 0) {
        const int cause = errno;
        free(absolute);
        return cause ? cause : EIO;
    }
    *folder = (slv_private_folder){absolute, descriptor};
    return 0;
}

void slv_private_close(slv_private_folder *folder)
{
    if (folder->path) close(folder->descriptor);
    free(folder->path);
    *folder = (slv_private_folder){0};
}

int slv_private_write(const slv_private_folder *folder, const char *name, const void *bytes,
                      size_t size)
{
    const int file = openat(folder->descriptor, name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                            S_IRUSR | S_IWUSR);
    if (file < 0) return errno;
    int cause = 0;
    for (size_t done = 0; done < size && !cause;) {
        const ssize_t written = write(file, (const char *)bytes + done, size - done);
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            cause = written ? errno : ENOSPC;
    }
    if (close(file) != 0 && !cause) cause = errno;
    if (cause) unlinkat(folder->descriptor, name, 0);
    return cause;
}

int slv_read_to_end(int descriptor, slv_text *bytes)
{
    char chunk[CHUNK];
    for (ssize_t size; (size = read(descriptor, chunk, sizeof chunk)) != 0;) {
        if (size < 0 && errno != EINTR) return errno;
        if (size > 0) slv_text_add_bytes(bytes, chunk, (size_t)size);
    }
    return bytes->failed ? ENOMEM : 0;
}

slv_status slv_temporary_open(slv_private_folder *folder, slv_error *error)
{
    if (folder->path) return SLV_OK;
    const char *parent = slv_environment("TMPDIR");
    if (!parent) parent = "/tmp";
    char path[PATH_MAX];
    int cause;
    if (snprintf(path, sizeof path, "%s/selvage-XXXXXX", parent) >= (int)sizeof path)
        cause = ENAMETOOLONG;
    else if (!mkdtemp(path))
        cause = errno;
    else if ((cause = slv_private_open(path, folder)))
        rmdir(path);
    if (folder->path) return SLV_OK;
    return slv_fail(error,
                    "cannot make a temporary folder for the kernels in '%s': %s; set TMPDIR to "
                    "another place",
                    parent, strerror(cause));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    (void)remove(path);
    return 0;
}

void slv_temporary_remove(slv_private_folder *folder)
{
    if (folder->path) nftw(folder->path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    slv_private_close(folder);
}
