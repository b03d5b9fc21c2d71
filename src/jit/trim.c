#include "jit/trim.h"

#include "base/memory.h"
#include "base/number.h"
#include "jit/cache.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

static const double MEGABYTE = 1e6, USUAL_MEGABYTES = 500;
static const double ABANDONED_SECONDS = 24 * 3600; /* after which nobody will finish a draft */

typedef struct {
    slv_entry_name name;
    struct timespec used;
    double size;
} entry;

slv_status slv_cache_limit(double *limit, slv_error *error)
{
    const char *text = slv_environment("SELVAGE_CACHE_LIMIT");
    double megabytes = USUAL_MEGABYTES;
    if (text && (slv_read_number(text, &megabytes) != strlen(text) || !(megabytes >= 0)))
        return slv_refuse(error, (slv_where){0},
                          "SELVAGE_CACHE_LIMIT is '%.100s', but must be a number of megabytes such "
                          "as %g",
                          text, USUAL_MEGABYTES);
    *limit = megabytes * MEGABYTE;
    return SLV_OK;
}

static int latest_first(const void *left, const void *right)
{
    const struct timespec a = ((const entry *)left)->used, b = ((const entry *)right)->used;
    if (a.tv_sec != b.tv_sec) return a.tv_sec < b.tv_sec ? 1 : -1;
    return (a.tv_nsec < b.tv_nsec) - (a.tv_nsec > b.tv_nsec);
}

/* Lists the entries, as far as memory allows, and removes abandoned drafts. Other files are the
 * user's own. */
static size_t survey(DIR *files, entry **entries)
{
    size_t count = 0, capacity = 0;
    for (const struct dirent *file; (file = readdir(files));) {
        const char *name = file->d_name;
        struct stat facts;
        if (strspn(name, "0123456789abcdef") != SLV_DIGEST_LENGTH ||
            fstatat(dirfd(files), name, &facts, AT_SYMLINK_NOFOLLOW) != 0 ||
            !S_ISREG(facts.st_mode))
            continue;
        const char *ending = name + SLV_DIGEST_LENGTH;
        if (fnmatch(".so.*.part", ending, 0) == 0 &&
            difftime(time(NULL), facts.st_mtime) > ABANDONED_SECONDS)
            unlinkat(dirfd(files), name, 0);
        if (strcmp(ending, ".so") != 0 ||
            !slv_reserve(entries, &capacity, count + 1, sizeof **entries))
            continue;
        entry *added = &(*entries)[count++];
        *added = (entry){.used = facts.st_atim, .size = (double)facts.st_size};
        memcpy(added->name.text, name, sizeof added->name.text);
    }
    return count;
}

void slv_trim_cache(const slv_private_folder *folder, double limit)
{
    const int descriptor = openat(folder->descriptor, ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) return;
    DIR *files = fdopendir(descriptor);
    if (!files) {
        close(descriptor);
        return;
    }
    entry *entries = NULL;
    const size_t count = survey(files, &entries);
    if (count) qsort(entries, count, sizeof *entries, latest_first);
    double size = 0;
    for (size_t k = 0; k < count; k++) {
        size += entries[k].size;
        if (size > limit) unlinkat(descriptor, entries[k].name.text, 0);
    }
    free(entries);
    closedir(files);
}
