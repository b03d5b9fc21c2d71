#include "jit/compiler.h"

#include "jit/private.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

/* Without contraction a result does not depend on how the compiler inlined its formula. */
static const char FLAGS[] = "-O2 -std=gnu11 -ffp-contract=off -fno-math-errno -fPIC -shared -pipe";
static const char BLANKS[] = " \t\r\n";

#if defined(__x86_64__) || defined(__i386__)
#define NATIVE "-march=native"
#define HAS_SLEEF true /* kernels/elementary.h calls it on x86 alone */
#elif defined(__aarch64__) || defined(__arm__) || defined(__powerpc__)
#define NATIVE "-mcpu=native"
#define HAS_SLEEF false
#else
#define NATIVE ""
#define HAS_SLEEF false
#endif

enum { CPU_LINE = 8192 }; /* holds the longest list of features several times over */

void slv_describe_cpu(slv_text *text)
{
    static const char *const keys[] = {"vendor_id", "cpu family", "model",           "flags",
                                       "cpu\t",     "Features",   "CPU implementer", "CPU part",
                                       "isa",       "uarch"};
    struct utsname system = {0};
    uname(&system);
    slv_text_add(text, "%s\n", system.machine);
    FILE *file = fopen("/proc/cpuinfo", "re");
    if (!file) {
        slv_text_add(text, "%s\n", system.nodename); /* at least keep hosts apart */
        return;
    }
    /* The first paragraph is the first core. */
    for (char line[CPU_LINE]; fgets(line, sizeof line, file) && *line != '\n';)
        for (size_t k = 0; k < SLV_COUNT(keys); k++)
            if (strncmp(line, keys[k], strlen(keys[k])) == 0) slv_text_add(text, "%s", line);
    (void)fclose(file);
}

static void add_words(slv_compiler *compiler, const char *text)
{
    while (*(text += strspn(text, BLANKS))) {
        const size_t length = strcspn(text, BLANKS);
        compiler->words[compiler->count++] = slv_arena_string(&compiler->arena, text, length);
        slv_text_add(&compiler->identity, "%.*s ", (int)length, text);
        text += length;
    }
}

static bool is_program(const char *path, struct stat *status)
{
    return stat(path, status) == 0 && S_ISREG(status->st_mode) && access(path, X_OK) == 0;
}

/* Looks where a shell would. */
static bool find_program(const char *name, char path[PATH_MAX], struct stat *status)
{
    if (strchr(name, '/'))
        return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX && is_program(path, status);
    const char *folders = slv_environment("PATH");
    if (!folders) folders = "/usr/bin:/bin";
    for (;; folders++) {
        const int length = (int)strcspn(folders, ":");
        if (snprintf(path, PATH_MAX, "%.*s%s/%s", length, folders, length ? "" : ".", name) <
                PATH_MAX &&
            is_program(path, status))
            return true;
        folders += length;
        if (!*folders) return false;
    }
}

/* Every word of $CC that names a program counts, so "ccache gcc" follows upgrades of gcc. */
static slv_status identify(slv_compiler *compiler, size_t command_words, slv_error *error)
{
    for (size_t k = 0; k < command_words; k++) {
        char path[PATH_MAX], target[PATH_MAX];
        struct stat status;
        const bool found = find_program(compiler->words[k], path, &status);
        if (!found && k == 0)
            return slv_fail(error,
                            "cannot find the C compiler '%s', which turns the model into kernels; "
                            "install gcc or clang, or name a compiler in CC",
                            compiler->words[0]);
        if (!found) continue;
        if (k == 0) compiler->program = slv_arena_string(&compiler->arena, path, strlen(path));
        slv_text_add(&compiler->identity, "\n%s %lld %lld.%ld\n",
                     realpath(path, target) ? target : path, (long long)status.st_size,
                     (long long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    }
    slv_describe_cpu(&compiler->identity);
    return compiler->arena.failed || compiler->identity.failed ? slv_no_memory(error) : SLV_OK;
}

slv_status slv_compiler_find(slv_compiler *compiler, slv_error *error)
{
    const char *command = slv_environment("CC"), *extra = slv_environment("SELVAGE_CFLAGS");
    if (!command || !command[strspn(command, BLANKS)]) command = "cc";
    if (!extra) extra = "";
    *compiler = (slv_compiler){.sleef = HAS_SLEEF && !strstr(extra, "-DSLV_PORTABLE")};
    const size_t letters = strlen(command) + sizeof FLAGS + sizeof NATIVE + strlen(extra);
    compiler->words = SLV_NEW(&compiler->arena, char *, letters);
    if (!compiler->words) return slv_no_memory(error);

    add_words(compiler, command);
    const size_t command_words = compiler->count;
    add_words(compiler, FLAGS);
    const bool targeted = strstr(extra, "-march=") || strstr(extra, "-mcpu=") ||
                          strstr(command, "-march=") || strstr(command, "-mcpu=");
    if (!targeted && strlen(NATIVE) > 0) {
        add_words(compiler, NATIVE);
        compiler->native = compiler->words[compiler->count - 1];
    }
    add_words(compiler, extra);
    return compiler->arena.failed ? slv_no_memory(error) : identify(compiler, command_words, error);
}

void slv_compiler_free(slv_compiler *compiler)
{
    slv_text_free(&compiler->identity);
    slv_arena_free(&compiler->arena);
}
