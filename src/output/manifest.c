#include "output/manifest.h"

#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <unistd.h>

static const char HEADER[] = "# files written by selvage, format 1\n";

static int open_file(const slv_manifest *manifest)
{
    return openat(manifest->directory, SLV_MANIFEST_FILE, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC,
                  0666);
}

/* SMB bars every other descriptor from a locked file. */
static bool has_advisory_locks(int descriptor)
{
    const unsigned long cifs = 0xff534d42, smb2 = 0xfe534d42;
    struct statfs system;
    return fstatfs(descriptor, &system) == 0 && (unsigned long)system.f_type != cifs &&
           (unsigned long)system.f_type != smb2;
}

/* A lock lasts while anything refers to the open file, and a fork copies descriptors. So only a
 * mapping that forks leave out is kept of it, where the file system allows that. */
static void hide_lock(slv_manifest *manifest)
{
    if (!has_advisory_locks(manifest->descriptor)) return;
    void *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE, manifest->descriptor, 0);
    if (page == MAP_FAILED) return;
    const int unlocked = madvise(page, 1, MADV_DONTFORK) == 0 ? open_file(manifest) : -1;
    if (unlocked < 0) {
        munmap(page, 1);
        return;
    }
    close(manifest->descriptor);
    manifest->descriptor = unlocked;
    manifest->lock_page = page;
}

int slv_manifest_lock(slv_manifest *manifest, int directory)
{
    manifest->directory = directory;
    /* A holder removes an empty manifest as it leaves, so the locked file may have lost
     * its name. */
    for (struct stat file = {0}; file.st_nlink == 0;) {
        if (manifest->descriptor >= 0) close(manifest->descriptor);
        manifest->descriptor = open_file(manifest);
        if (manifest->descriptor < 0) return errno;
        /* Any other failure means a file system without locks, as on some clusters. */
        if (flock(manifest->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
            return errno;
        if (fstat(manifest->descriptor, &file) != 0) return errno;
    }
    manifest->holder = getpid();
    hide_lock(manifest);
    return 0;
}

int slv_manifest_read(slv_manifest *manifest)
{
    slv_text *listed = &manifest->listed;
    if (!slv_read_all(manifest->descriptor, listed)) return errno;
    if (!listed->size) return 0;
    if (strncmp(listed->data, HEADER, SLV_MIN(listed->size, strlen(HEADER))) != 0) return EEXIST;
    const char *last = strrchr(listed->data, '\n'); /* a full disk can leave half a line */
    listed->size = last ? (size_t)(last + 1 - listed->data) : 0;
    listed->data[listed->size] = '\0';
    manifest->synced = listed->size;
    return 0;
}

void slv_manifest_close(slv_manifest *manifest)
{
    if (manifest->holder == getpid()) {
        struct stat file;
        if (fstatat(manifest->directory, SLV_MANIFEST_FILE, &file, AT_SYMLINK_NOFOLLOW) == 0 &&
            file.st_size == 0)
            unlinkat(manifest->directory, SLV_MANIFEST_FILE, 0);
        if (manifest->lock_page)
            munmap(manifest->lock_page, 1);
        else
            flock(manifest->descriptor, LOCK_UN); /* for the children too */
    }
    if (manifest->descriptor >= 0) close(manifest->descriptor);
    slv_text_free(&manifest->listed);
}

bool slv_manifest_lists(const slv_manifest *manifest, const char *name)
{
    if (name[0] == '.' || strcmp(name, SLV_MANIFEST_FILE) == 0) return false;
    char line[sizeof(slv_name) + 2];
    int length = snprintf(line, sizeof line, "\n%s\n", name);
    return manifest->listed.size && length < (int)sizeof line && !strchr(name, '\n') &&
           strstr(manifest->listed.data, line);
}

int slv_manifest_add(slv_manifest *manifest, const char *name)
{
    slv_text *listed = &manifest->listed;
    size_t before = listed->size;
    slv_text_add(listed, "%s%s\n", before ? "" : HEADER, name);
    if (listed->failed) return ENOMEM;
    if (slv_write_at(manifest->descriptor, listed->data + before, listed->size - before,
                     (slv_index)before))
        return 0;
    listed->size = before;
    listed->data[before] = '\0';
    return errno;
}

int slv_manifest_empty(slv_manifest *manifest)
{
    slv_text_free(&manifest->listed);
    manifest->synced = 0;
    return ftruncate(manifest->descriptor, 0) == 0 ? 0 : errno;
}

int slv_manifest_flush(slv_manifest *manifest, slv_name *name)
{
    while (manifest->synced < manifest->listed.size) {
        const char *line = manifest->listed.data + manifest->synced;
        size_t length = strcspn(line, "\n");
        snprintf(name->text, sizeof name->text, "%.*s", (int)length, line);
        int file = openat(manifest->directory, name->text, O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
        /* The user may have moved it away. */
        int cause = file < 0 || slv_flush_file(file) ? 0 : errno;
        if (file >= 0) close(file);
        if (cause) return cause;
        manifest->synced += length + 1;
    }
    *name = (slv_name){SLV_MANIFEST_FILE};
    return slv_flush_file(manifest->descriptor) ? 0 : errno;
}
