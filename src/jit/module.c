#include "jit/module.h"

#include "jit/cache.h"
#include "jit/compile.h"
#include "jit/trim.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    slv_module *modules;
    size_t count;
    slv_text *objects; /* the bytes of each module's shared object */
    slv_digest *keys;
    slv_compiler compiler;
    slv_cache cache;
    slv_private_folder temporary; /* for objects that cannot be loaded from the cache */
    slv_text *warnings;
    slv_arena arena;
} loader;

static slv_status open_object(const slv_private_folder *folder, const char *name,
                              slv_module *module, slv_error *error)
{
    char path[PATH_MAX + sizeof(slv_entry_name)];
    snprintf(path, sizeof path, "%s/%s", folder->path, name);
    module->handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    module->entry = module->handle ? dlsym(module->handle, "slv_entry") : NULL;
    if (module->entry) return SLV_OK;
    const char *cause = dlerror();
    const slv_status status = slv_fail(
        error, "cannot load a compiled kernel: %s%s", cause ? cause : path,
        cause && strstr(cause, "failed to map")
            ? "; if that folder does not allow running programs, set TMPDIR to one that does"
            : "");
    slv_module_unload(module);
    return status;
}

/* The dynamic loader knows objects by their path, so the name must follow from the contents. */
static slv_status load_copy(loader *load, size_t k, slv_error *error)
{
    const slv_text *object = &load->objects[k];
    const slv_digest contents = slv_digest_of(object->data, object->size);
    const slv_entry_name name = slv_cache_name(&contents);
    SLV_TRY(slv_temporary_open(&load->temporary, error));
    const int cause = slv_private_write(&load->temporary, name.text, object->data, object->size);
    if (cause && cause != EEXIST)
        return slv_fail(error, "cannot write a kernel to '%s': %s; free some space or set TMPDIR",
                        load->temporary.path, strerror(cause));
    return open_object(&load->temporary, name.text, &load->modules[k], error);
}

/* In place if possible, where debuggers and profilers find its symbols later. */
static slv_status load_object(loader *load, size_t k, bool cached, slv_error *error)
{
    const slv_entry_name name = slv_cache_name(&load->keys[k]);
    slv_error ignored;
    if (cached && !load->cache.exposed &&
        open_object(&load->cache.folder, name.text, &load->modules[k], &ignored) == SLV_OK)
        return SLV_OK;
    return load_copy(load, k, error);
}

static slv_status make_keys(loader *load, slv_error *error)
{
    slv_text text = {0};
    for (size_t k = 0; k < load->count; k++) {
        const slv_module *module = &load->modules[k];
        text.size = 0;
        slv_text_add(&text, "%s\n%s %s\n", load->compiler.identity.data, slv_kernel_sources_digest,
                     module->unit ? module->unit : "");
        slv_text_add_bytes(&text, module->model, strlen(module->model));
        load->keys[k] = slv_digest_of(text.data, text.size);
    }
    const bool failed = text.failed;
    slv_text_free(&text);
    return failed ? slv_no_memory(error) : SLV_OK;
}

/* An intact entry may still fail to load, for instance after an upgrade of a library. */
static bool load_cached(loader *load, size_t k)
{
    if (!slv_cache_fetch(&load->cache, &load->keys[k], &load->objects[k], load->warnings))
        return false;
    slv_error error;
    if (load_object(load, k, true, &error) == SLV_OK) return true;
    slv_warn(load->warnings, (slv_where){0}, "%s; compiling it again", error.message);
    slv_text_free(&load->objects[k]);
    return false;
}

static slv_status obtain(loader *load, double *seconds, slv_error *error)
{
    SLV_TRY(slv_compiler_find(&load->compiler, error));
    SLV_TRY(slv_cache_open(&load->cache, load->warnings, error));
    SLV_TRY(make_keys(load, error));
    bool complete = true;
    for (size_t k = 0; k < load->count; k++) complete &= load_cached(load, k);
    if (complete) return SLV_OK;

    const double start = slv_clock();
    const slv_status status =
        slv_compile(&load->compiler, load->modules, load->count, load->objects, error);
    *seconds += slv_clock() - start;
    SLV_TRY(status);
    bool writable = true; /* one warning is enough */
    for (size_t k = 0; k < load->count; k++) {
        if (load->modules[k].entry) continue;
        writable = writable &&
                   slv_cache_store(&load->cache, &load->keys[k], &load->objects[k], load->warnings);
        SLV_TRY(load_object(load, k, writable, error));
    }
    if (load->cache.folder.path) slv_trim_cache(&load->cache.folder, load->cache.limit);
    return SLV_OK;
}

/* Code for rank 0's CPU may hold instructions that another's lacks. */
static void compare_cpus(const loader *load, const slv_ranks *ranks)
{
    slv_text cpu = {0};
    slv_describe_cpu(&cpu);
    const slv_digest own = slv_digest_of(cpu.data, cpu.size);
    slv_text_free(&cpu);
    slv_digest first = own;
    slv_ranks_broadcast(ranks, 0, &first, sizeof first);
    int64_t unlike = strcmp(first.hex, own.hex) != 0;
    slv_ranks_sum(ranks, &unlike, 1);
    if (unlike && load->compiler.native)
        slv_warn(load->warnings, (slv_where){0},
                 "the kernels are compiled for the CPU of rank 0, and %lld ranks have another; set "
                 "SELVAGE_CFLAGS to a -march or -mcpu that all of them support",
                 (long long)unlike);
}

static slv_status share(loader *load, size_t k, const slv_ranks *ranks, slv_error *error)
{
    slv_text *object = &load->objects[k];
    uint64_t size = object->size;
    slv_ranks_broadcast(ranks, 0, &size, sizeof size);
    const bool room = slv_reserve(&object->data, &object->capacity, (size_t)size, 1);
    SLV_TRY(slv_ranks_agree(ranks, room ? SLV_OK : slv_no_memory(error), error));
    object->size = (size_t)size;
    slv_ranks_broadcast(ranks, 0, object->data, object->size);
    return slv_ranks_agree(ranks, slv_rank(ranks) ? load_copy(load, k, error) : SLV_OK, error);
}

slv_status slv_modules_load(slv_module *modules, size_t count, const slv_ranks *ranks,
                            double *seconds, slv_text *warnings, slv_error *error)
{
    for (size_t k = 0; k < count; k++) modules[k].entry = modules[k].handle = NULL;
    loader load = {.modules = modules, .count = count, .warnings = warnings};
    load.objects = SLV_NEW(&load.arena, slv_text, count);
    load.keys = SLV_NEW(&load.arena, slv_digest, count);
    slv_status status = load.arena.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK && slv_rank(ranks) == 0) status = obtain(&load, seconds, error);
    status = slv_ranks_agree(ranks, status, error);
    if (status == SLV_OK && slv_rank_count(ranks) > 1) {
        compare_cpus(&load, ranks);
        for (size_t k = 0; k < count && status == SLV_OK; k++)
            status = share(&load, k, ranks, error);
    }

    for (size_t k = 0; k < count; k++) {
        if (status != SLV_OK) slv_module_unload(&modules[k]);
        if (load.objects) slv_text_free(&load.objects[k]);
    }
    slv_temporary_remove(&load.temporary);
    slv_private_close(&load.cache.folder);
    slv_compiler_free(&load.compiler);
    slv_arena_free(&load.arena);
    return status;
}

void slv_module_unload(slv_module *module)
{
    if (module->handle) dlclose(module->handle);
    module->entry = module->handle = NULL;
}
