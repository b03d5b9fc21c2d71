/* An entry is a shared object followed by a trailer, which the loader ignores: the format's
 * version, the key, and the digest of the object. */
#include "jit/cache.h"

#include "jit/trim.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FORMAT "selvage kernel 1"
#define UNCACHED                                                                                   \
    "; kernels are compiled anew on every run until SELVAGE_CACHE names a writable folder"

enum { TRAILER_LENGTH = sizeof FORMAT + SLV_DIGEST_LENGTH + 1 + SLV_DIGEST_LENGTH };

static const slv_where NOWHERE = {0};

static void make_trailer(const slv_digest *key, const char *object, size_t size,
                         char trailer[TRAILER_LENGTH + 1])
{
    const slv_digest digest = slv_digest_of(object, size);
    snprintf(trailer, TRAILER_LENGTH + 1, FORMAT " %s %s", key->hex, digest.hex);
}

slv_entry_name slv_cache_name(const slv_digest *key)
{
    slv_entry_name name;
    snprintf(name.text, sizeof name.text, "%s.so", key->hex);
    return name;
}

static bool is_trusted(const struct stat *status)
{
    return status->st_uid == geteuid() || status->st_uid == 0;
}

static bool is_private(const struct stat *status)
{
    return is_trusted(status) && !(status->st_mode & (S_IWGRP | S_IWOTH));
}

/* In a sticky folder such as /tmp, others cannot rename what is ours. */
static bool has_open_parent(const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s", folder);
    for (char *slash; (slash = strrchr(path, '/'));) {
        *slash = '\0';
        struct stat status;
        if (stat(*path ? path : "/", &status) != 0) return true;
        if (!is_private(&status) && !(is_trusted(&status) && status.st_mode & S_ISVTX)) return true;
    }
    return false;
}

static void find_place(slv_text *path)
{
    const char *chosen = slv_environment("SELVAGE_CACHE");
    const char *caches = slv_environment("XDG_CACHE_HOME"), *home = slv_environment("HOME");
    if (chosen)
        slv_text_add(path, "%s", chosen);
    else if (caches && *caches == '/') /* the XDG rules say to ignore a relative one */
        slv_text_add(path, "%s/selvage", caches);
    else if (home)
        slv_text_add(path, "%s/.cache/selvage", home);
}

/* Returns 0 or an errno value. */
static int make_and_open(char *path, slv_private_folder *folder)
{
    if (slv_private_open(path, folder) == 0) return 0;
    int cause = 0;
    for (char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        const char held = *end;
        *end = '\0';
        if (mkdir(path, S_IRWXU) != 0 && errno != EEXIST && !cause) cause = errno;
        *end = held;
    }
    const int opening = slv_private_open(path, folder);
    return opening == ENOENT && cause ? cause : opening;
}

slv_status slv_cache_open(slv_cache *cache, slv_text *warnings, slv_error *error)
{
    SLV_TRY(slv_cache_limit(&cache->limit, error));
    slv_text path = {0};
    find_place(&path);
    int cause = path.failed ? ENOMEM : 0;
    if (!cause && path.data) cause = make_and_open(path.data, &cache->folder);
    if (!cause && !path.data)
        slv_warn(warnings, NOWHERE, "HOME is not set, so there is no kernel cache" UNCACHED);
    else if (cause && cause != ENOMEM)
        slv_warn(warnings, NOWHERE, "cannot use the kernel cache '%s': %s" UNCACHED, path.data,
                 strerror(cause));
    slv_text_free(&path);
    if (cause == ENOMEM) return slv_no_memory(error);
    if (!cache->folder.path) return SLV_OK;

    struct stat status;
    if (fstat(cache->folder.descriptor, &status) != 0 || !is_private(&status))
        return slv_fail(error,
                        "refusing the kernel cache '%s': other users can write to it, and so could "
                        "plant code there; remove it, or set SELVAGE_CACHE to a folder of your own "
                        "with mode 700",
                        cache->folder.path);
    cache->exposed = has_open_parent(cache->folder.path);
    return SLV_OK;
}

/* Checks the trailer and cuts it off. */
static bool strip_trailer(const slv_digest *key, slv_text *entry)
{
    if (entry->size <= TRAILER_LENGTH) return false;
    char trailer[TRAILER_LENGTH + 1];
    entry->size -= TRAILER_LENGTH;
    make_trailer(key, entry->data, entry->size, trailer);
    const bool intact = memcmp(trailer, entry->data + entry->size, TRAILER_LENGTH) == 0;
    entry->data[entry->size] = '\0';
    return intact;
}

bool slv_cache_fetch(const slv_cache *cache, const slv_digest *key, slv_text *object,
                     slv_text *warnings)
{
    if (!cache->folder.path) return false;
    const slv_entry_name name = slv_cache_name(key);
    const int file =
        openat(cache->folder.descriptor, name.text, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (file < 0 && errno == ENOENT) return false;
    struct stat status;
    const char *fault = NULL;
    if (file < 0 || fstat(file, &status) != 0 || !S_ISREG(status.st_mode) ||
        slv_read_to_end(file, object) != 0)
        fault = "cannot be read";
    else if (!is_private(&status))
        fault = "can be written by other users";
    else if (!strip_trailer(key, object))
        fault = "is corrupt";
    /* Most file systems do not keep the time of access up to date by themselves. */
    if (!fault)
        futimens(file, (struct timespec[]){{.tv_nsec = UTIME_NOW}, {.tv_nsec = UTIME_OMIT}});
    if (file >= 0) close(file);
    if (!fault) return true;
    slv_warn(warnings, NOWHERE, "the cached kernel '%s/%s' %s; compiling it again",
             cache->folder.path, name.text, fault);
    slv_text_free(object);
    return false;
}

/* Written under a name of its own and then renamed, so that no reader sees half an entry. A crash
 * of the machine may still leave one, which the trailer shows. Returns 0 or an errno value. */
static int publish(const slv_private_folder *folder, const char *name, const slv_text *entry)
{
    char draft[NAME_MAX];
    int cause = EEXIST;
    for (unsigned attempt = 0; cause == EEXIST; attempt++) {
        snprintf(draft, sizeof draft, "%s.%ld.%u.part", name, (long)getpid(), attempt);
        cause = slv_private_write(folder, draft, entry->data, entry->size);
    }
    if (!cause && renameat(folder->descriptor, draft, folder->descriptor, name) != 0) {
        cause = errno;
        unlinkat(folder->descriptor, draft, 0);
    }
    return cause;
}

bool slv_cache_store(const slv_cache *cache, const slv_digest *key, const slv_text *object,
                     slv_text *warnings)
{
    if (!cache->folder.path) return false;
    char trailer[TRAILER_LENGTH + 1];
    make_trailer(key, object->data, object->size, trailer);
    slv_text entry = {0};
    slv_text_add_bytes(&entry, object->data, object->size);
    slv_text_add_bytes(&entry, trailer, TRAILER_LENGTH);
    const slv_entry_name name = slv_cache_name(key);
    const int cause = entry.failed ? ENOMEM : publish(&cache->folder, name.text, &entry);
    slv_text_free(&entry);
    if (cause)
        slv_warn(warnings, NOWHERE, "cannot write to the kernel cache '%s': %s" UNCACHED,
                 cache->folder.path, strerror(cause));
    return !cause;
}
