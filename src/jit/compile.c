/* The temporary folder holds the sources, and for module k a folder k with its model.h and its
 * shared object. No shell is involved. */
#include "jit/compile.h"

#include "jit/private.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LAST_WORDS = 12, /* room for the files and libraries that follow the flags */
    SHOWN_LINES = 8, /* of a failed compiler's output; the first error is the cause */
    NAME_SIZE = 48
};

typedef struct {
    const slv_compiler *compiler;
    slv_private_folder folder;
    char **environment;
    slv_arena arena;
} workshop;

/* A running compiler, or {0}. */
typedef struct {
    pid_t process;
    int output; /* a pipe from its standard output and error */
} job;

static char *joined(slv_arena *arena, const char *first, const char *second, const char *third)
{
    const size_t size = strlen(first) + strlen(second) + strlen(third) + 1;
    char *text = SLV_NEW(arena, char, size);
    if (text) snprintf(text, size, "%s%s%s", first, second, third);
    return text;
}

static slv_status refuse_writing(const workshop *shop, int cause, slv_error *error)
{
    return slv_fail(error,
                    "cannot write the kernel sources to '%s': %s; free some space or set TMPDIR",
                    shop->folder.path, strerror(cause));
}

/* Makes the folders in the file's name too. Returns 0 or an errno value. */
static int write_source(const workshop *shop, const char *name, const char *text, size_t size)
{
    for (const char *slash = strchr(name, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[NAME_SIZE];
        snprintf(folder, sizeof folder, "%.*s", (int)(slash - name), name);
        if (mkdirat(shop->folder.descriptor, folder, S_IRWXU) != 0 && errno != EEXIST) return errno;
    }
    return slv_private_write(&shop->folder, name, text, size);
}

/* The compiler's own temporary files go to our folder too, so they go away with it. */
static slv_status set_up(workshop *shop, slv_error *error)
{
    SLV_TRY(slv_temporary_open(&shop->folder, error));
    for (const slv_file *file = slv_kernel_sources; file->name; file++) {
        const int cause = write_source(shop, file->name, file->data, file->size);
        if (cause) return refuse_writing(shop, cause, error);
    }
    size_t count = 0, kept = 0;
    while (environ && environ[count]) count++;
    shop->environment = SLV_NEW(&shop->arena, char *, count + 2);
    if (!shop->environment) return slv_no_memory(error);
    shop->environment[kept++] = joined(&shop->arena, "TMPDIR", "=", shop->folder.path);
    for (size_t k = 0; k < count; k++)
        if (strncmp(environ[k], "TMPDIR=", strlen("TMPDIR=")) != 0)
            shop->environment[kept++] = environ[k];
    return SLV_OK;
}

/* NULL without memory. */
static char **command_for(workshop *shop, const char *unit, const char *own)
{
    const slv_compiler *compiler = shop->compiler;
    slv_arena *arena = &shop->arena;
    const char *top = shop->folder.path, *below = joined(arena, top, "/", own);
    char **words = SLV_NEW(arena, char *, compiler->count + LAST_WORDS);
    if (arena->failed) return NULL;
    memcpy(words, compiler->words, compiler->count * sizeof *words);
    char **next = words + compiler->count;
    *next++ = joined(arena, "-I", top, "");
    *next++ = joined(arena, "-I", below, "");
    *next++ = "-o";
    *next++ = joined(arena, below, "/", "module.so");
    *next++ = "-xc";
    *next++ = unit ? joined(arena, top, "/", unit) : joined(arena, below, "/", "model.h");
    if (compiler->sleef) *next++ = "-lsleef";
    *next = "-lm";
    return arena->failed ? NULL : words;
}

/* Returns 0 or an errno value. */
static int spawn(const workshop *shop, char **words, job *started)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) return errno;
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    pid_t process = 0;
    if (!cause) {
        cause = posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
        if (!cause) cause = posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO);
        if (!cause)
            cause =
                posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
        if (!cause)
            cause = posix_spawn(&process, shop->compiler->program, &actions, NULL, words,
                                shop->environment);
        posix_spawn_file_actions_destroy(&actions);
    }
    close(ends[1]);
    if (cause)
        close(ends[0]);
    else
        *started = (job){process, ends[0]};
    return cause;
}

static slv_status start(workshop *shop, const slv_module *module, size_t k, job *started,
                        slv_error *error)
{
    if (module->unit && !slv_file_find(slv_kernel_sources, module->unit))
        return slv_fail(error, "this build has no kernel source '%s'", module->unit);
    char own[NAME_SIZE], model[NAME_SIZE];
    snprintf(own, sizeof own, "%zu", k);
    snprintf(model, sizeof model, "%zu/model.h", k);
    int cause = write_source(shop, model, module->model, strlen(module->model));
    if (cause) return refuse_writing(shop, cause, error);
    char **words = command_for(shop, module->unit, own);
    if (!words) return slv_no_memory(error);
    if ((cause = spawn(shop, words, started)))
        return slv_fail(error, "cannot start the C compiler '%s': %s", shop->compiler->program,
                        strerror(cause));
    return SLV_OK;
}

/* Returns the wait status. It is 0 too where the host program reaps children itself; the shared
 * object then tells how it went. */
static int wait_for(job running, slv_text *output)
{
    slv_read_to_end(running.output, output);
    close(running.output);
    int status = 0;
    while (waitpid(running.process, &status, 0) < 0)
        if (errno != EINTR) return 0;
    return status;
}

static const char *advice_for(const slv_compiler *compiler, const char *output)
{
    if (strstr(output, "-lsleef")) return "; install SLEEF (libsleef-dev on Debian)";
    if (strstr(output, strerror(ENOSPC))) return "; free some space or set TMPDIR";
    if (compiler->native && strstr(output, "native"))
        return "; name a -march or -mcpu that it accepts in SELVAGE_CFLAGS";
    return "";
}

static slv_status report(const slv_compiler *compiler, int status, const char *output,
                         slv_error *error)
{
    char outcome[NAME_SIZE] = "produced no kernel";
    if (WIFSIGNALED(status))
        snprintf(outcome, sizeof outcome, "was stopped by signal %d", WTERMSIG(status));
    else if (status)
        snprintf(outcome, sizeof outcome, "failed with status %d", WEXITSTATUS(status));
    const char *end = output;
    for (int line = 0; line < SHOWN_LINES && *end; line++) end = strchrnul(end + 1, '\n');
    while (end > output && end[-1] == '\n') end--;
    const int shown = (int)SLV_MIN((size_t)(end - output), sizeof error->message);
    return slv_fail(error, "the C compiler '%s' %s%s%s%.*s", compiler->program, outcome,
                    advice_for(compiler, output), shown ? ":\n" : "", shown, output);
}

static slv_status collect(const workshop *shop, size_t k, int status, const slv_text *output,
                          slv_text *object, slv_error *error)
{
    char name[NAME_SIZE];
    snprintf(name, sizeof name, "%zu/module.so", k);
    const int file = status ? -1 : openat(shop->folder.descriptor, name, O_RDONLY | O_CLOEXEC);
    const int cause = file < 0 ? ENOENT : slv_read_to_end(file, object);
    if (file >= 0) close(file);
    if (cause == ENOMEM) return slv_no_memory(error);
    if (!cause && object->size) return SLV_OK;
    return report(shop->compiler, status, output->data ? output->data : "", error);
}

slv_status slv_compile(const slv_compiler *compiler, const slv_module *modules, size_t count,
                       slv_text *objects, slv_error *error)
{
    workshop shop = {.compiler = compiler};
    job *jobs = SLV_NEW(&shop.arena, job, count);
    if (!jobs) return slv_no_memory(error);
    slv_status status = set_up(&shop, error);
    for (size_t k = 0; k < count && status == SLV_OK; k++)
        if (!objects[k].size) status = start(&shop, &modules[k], k, &jobs[k], error);
    for (size_t k = 0; k < count; k++) {
        if (!jobs[k].process) continue;
        slv_text output = {0};
        const int ending = wait_for(jobs[k], &output);
        if (status == SLV_OK) status = collect(&shop, k, ending, &output, &objects[k], error);
        slv_text_free(&output);
    }
    slv_temporary_remove(&shop.folder);
    slv_arena_free(&shop.arena);
    return status;
}
