/* Preloaded into the command, this makes call number FAULT_AT of one kind go wrong, and then
 * creates the file FAULT_MARK. FAULT names the kind:
 *
 *     memory   an allocation by selvage, libyaml or Jansson fails
 *     full     this write and all later ones find the disk full
 *     lost     this write and all later ones seem to succeed, and change nothing
 *     denied   this attempt to create a file, and all later ones, are not permitted
 *     kill     the process dies half-way through a write, or just before a rename */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static const char *fault = "", *mark;
static long fault_at;
static atomic_long calls;

/* The code of the libraries whose calls matter, found once because dladdr is slow. */
static struct {
    uintptr_t from, to;
    bool is_hdf5;
} code[16];
static size_t code_count;

static int note_code(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size, (void)data;
    const char *slash = strrchr(object->dlpi_name, '/'), *name = slash ? slash : object->dlpi_name;
    bool is_hdf5 = strstr(name, "hdf5");
    if (*name && !is_hdf5 && !strstr(name, "selvage") && !strstr(name, "yaml") &&
        !strstr(name, "jansson"))
        return 0;
    for (int k = 0; k < object->dlpi_phnum && code_count < sizeof code / sizeof *code; k++) {
        if (!(object->dlpi_phdr[k].p_flags & PF_X)) continue;
        code[code_count].from = object->dlpi_addr + object->dlpi_phdr[k].p_vaddr;
        code[code_count].to = code[code_count].from + object->dlpi_phdr[k].p_memsz;
        code[code_count++].is_hdf5 = is_hdf5;
    }
    return 0;
}

static bool comes_from(const void *caller, bool hdf5)
{
    for (size_t k = 0; k < code_count; k++)
        if ((uintptr_t)caller >= code[k].from && (uintptr_t)caller < code[k].to)
            return code[k].is_hdf5 == hdf5;
    return false;
}

__attribute__((constructor)) static void read_orders(void)
{
    const char *kind = getenv("FAULT"), *at = getenv("FAULT_AT");
    mark = getenv("FAULT_MARK");
    if (!kind || !at || !mark) return;
    fault_at = strtol(at, NULL, 10);
    fault = kind;
    dl_iterate_phdr(note_code, NULL);
    unsetenv("LD_PRELOAD"); /* spares the compiler */
}

static bool strikes(const char *kind, bool lasts)
{
    if (strcmp(fault, kind) != 0) return false;
    long call = ++calls;
    if (call == fault_at) close((int)syscall(SYS_openat, AT_FDCWD, mark, O_CREAT | O_WRONLY, 0600));
    return call == fault_at || (lasts && call > fault_at);
}

/* Looks up the function that this file stands in for. */
#define NEXT(name)                                                                                 \
    static __typeof__(name) *next;                                                                 \
    if (!next) *(void **)&next = dlsym(RTLD_NEXT, #name)

/* Other libraries, such as HDF5 and OpenMP's, end the process when they lack memory. */
static bool lacks_memory(const void *caller)
{
    if (!comes_from(caller, false) || !strikes("memory", false)) return false;
    errno = ENOMEM;
    return true;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's are reserved */

void *malloc(size_t size)
{
    NEXT(malloc);
    return lacks_memory(__builtin_return_address(0)) ? NULL : next(size);
}

void *calloc(size_t count, size_t size)
{
    NEXT(calloc);
    return lacks_memory(__builtin_return_address(0)) ? NULL : next(count, size);
}

void *realloc(void *old, size_t size)
{
    NEXT(realloc);
    return lacks_memory(__builtin_return_address(0)) ? NULL : next(old, size);
}

ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset)
{
    NEXT(pwrite);
    if (strikes("lost", true)) return (ssize_t)size;
    bool reserved = comes_from(__builtin_return_address(0), true); /* HDF5 has its room */
    bool dies = strikes("kill", false);
    if (!dies && (reserved || !strikes("full", true))) return next(file, bytes, size, offset);
    next(file, bytes, size / 2, offset);
    if (dies) raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}

int posix_fallocate(int file, off_t offset, off_t size)
{
    NEXT(posix_fallocate);
    return strikes("full", true) ? ENOSPC : next(file, offset, size);
}

int renameat(int from_folder, const char *from, int to_folder, const char *to);
int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    NEXT(renameat);
    if (strikes("kill", false)) raise(SIGKILL);
    return next(from_folder, from, to_folder, to);
}

int openat(int folder, const char *path, int flags, ...)
{
    NEXT(openat);
    if (!(flags & O_CREAT)) return next(folder, path, flags);
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = va_arg(arguments, mode_t);
    va_end(arguments);
    if (!strikes("denied", true)) return next(folder, path, flags, mode);
    errno = EACCES;
    return -1;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
