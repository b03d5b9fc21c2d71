#include "output/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool slv_write_at(int descriptor, const void *bytes, size_t size, slv_index offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pwrite(descriptor, (const char *)bytes + done, size - done, offset + (slv_index)done);
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) done += (size_t)count;
    }
    return true;
}

bool slv_read_at(int descriptor, void *bytes, size_t size, slv_index offset)
{
    for (size_t done = 0; done < size;) {
        ssize_t count =
            pread(descriptor, (char *)bytes + done, size - done, offset + (slv_index)done);
        if (count == 0) errno = EIO;
        if (count <= 0 && errno != EINTR) return false;
        if (count > 0) done += (size_t)count;
    }
    return true;
}

/* Some file systems cannot do it at all, which is no fault of the run. */
bool slv_flush_file(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL;
}

bool slv_read_all(int descriptor, slv_text *text)
{
    char bytes[4096];
    while (!text->failed) {
        ssize_t count = read(descriptor, bytes, sizeof bytes);
        if (count == 0) return true;
        if (count < 0 && errno != EINTR) return false;
        if (count > 0) slv_text_add_bytes(text, bytes, (size_t)count);
    }
    errno = ENOMEM;
    return false;
}

bool slv_make_parents(const char *path)
{
    char *parent = strdup(path);
    if (!parent) return false;
    bool made = true;
    for (char *slash = strchr(parent, '/'); slash && made; slash = strchr(slash + 1, '/')) {
        if (slash == parent) continue;
        *slash = '\0';
        made = access(parent, F_OK) == 0 || mkdir(parent, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    int cause = errno;
    free(parent);
    errno = cause;
    return made;
}
