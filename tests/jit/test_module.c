#include "jit/digest.h"
#include "jit/module.h"
#include "jit/private.h"
#include "support/check.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char SEVEN[] = "const int slv_entry = 7;", EIGHT[] = "const int slv_entry = 8;";

/* Each test works in a new folder, which holds its `cache` and its `tmp`. */
static int enter(void **state)
{
    slv_private_folder *folder = test_calloc(1, sizeof *folder);
    *state = folder;
    slv_error error;
    setenv("TMPDIR", BINARY_DIR, 1);
    assert_ok(slv_temporary_open(folder, &error));
    setenv("SELVAGE_CACHE", "cache", 1);
    setenv("TMPDIR", "tmp", 1);
    setenv("HOME", folder->path, 1);
    unsetenv("XDG_CACHE_HOME");
    unsetenv("SELVAGE_CFLAGS");
    unsetenv("CC");
    return fchdir(folder->descriptor) || mkdir("tmp", 0700);
}

static int leave(void **state)
{
    const int leftovers = rmdir("tmp");
    slv_temporary_remove(*state);
    test_free(*state);
    return leftovers || chdir("/");
}

#define FOLDER_TEST(test) cmocka_unit_test_setup_teardown(test, enter, leave)

typedef struct {
    int value; /* of slv_entry; 0 after a failure */
    bool compiled;
    slv_error error;
    char warnings[1024];
} outcome;

static outcome load(const char *model)
{
    outcome result = {0};
    slv_module module = {.model = model};
    slv_text warnings = {0};
    double seconds = 0;
    if (slv_modules_load(&module, 1, NULL, &seconds, &warnings, &result.error) == SLV_OK)
        result.value = *(const int *)module.entry;
    result.compiled = seconds > 0;
    if (warnings.data) snprintf(result.warnings, sizeof result.warnings, "%s", warnings.data);
    slv_text_free(&warnings);
    slv_module_unload(&module);
    return result;
}

/* A null `warning` demands that there be none. */
static void assert_loads(const char *model, int value, bool compiled, const char *warning)
{
    const outcome result = load(model);
    assert_string_equal(result.error.message, "");
    assert_int_equal(result.value, value);
    assert_int_equal(result.compiled, compiled);
    if (warning)
        assert_mentions(result.warnings, warning);
    else
        assert_string_equal(result.warnings, "");
}

static void assert_fails(const char *model, const char *words)
{
    const outcome result = load(model);
    assert_int_equal(result.error.status, SLV_FAILED);
    assert_mentions(result.error.message, words);
}

static const char *only_match(const char *pattern)
{
    static char path[PATH_MAX];
    glob_t found;
    assert_int_equal(glob(pattern, 0, NULL, &found), 0);
    assert_int_equal(found.gl_pathc, 1);
    snprintf(path, sizeof path, "%s", found.gl_pathv[0]);
    globfree(&found);
    return path;
}

static void use_compiler(void **state, const char *script)
{
    unlink("compiler");
    assert_int_equal(slv_private_write(*state, "compiler", script, strlen(script)), 0);
    assert_int_equal(chmod("compiler", 0700), 0);
    setenv("CC", "./compiler", 1);
}

static void assert_succeeds(pid_t child)
{
    int status = -1;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void digests_are_those_of_the_standard(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"},
        {"abc", "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"},
        {"abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq",
         "248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++)
        assert_string_equal(slv_digest_of(cases[k][0], strlen(cases[k][0])).hex, cases[k][1]);
    enum { MILLION = 1000000 };
    char *letters = memset(test_malloc(MILLION), 'a', MILLION);
    assert_string_equal(slv_digest_of(letters, MILLION).hex,
                        "cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0");
    test_free(letters);
}

static void source_flags_and_compiler_each_change_the_key(void **state)
{
    use_compiler(state, "#!/bin/sh\nmkdir ran-$$\nexec cc \"$@\"\n");
    assert_loads(SEVEN, 7, true, NULL);
    assert_loads(SEVEN, 7, false, NULL);
    only_match("ran-*");
    assert_loads(EIGHT, 8, true, NULL);
    const char *model = "const int slv_entry = VALUE;";
    setenv("SELVAGE_CFLAGS", " -O1  -DVALUE=1 ", 1);
    assert_loads(model, 1, true, NULL);
    setenv("SELVAGE_CFLAGS", "-O1 -DVALUE=2", 1);
    assert_loads(model, 2, true, NULL);
    unsetenv("SELVAGE_CFLAGS");
    for (int value = 3; value <= 4; value++) {
        use_compiler(state, value == 3 ? "#!/bin/sh\nexec cc -DVALUE=3 \"$@\"\n"
                                       : "#!/bin/sh\nexec cc -DVALUE=04 \"$@\"\n");
        setenv("CC", "env ./compiler", 1);
        assert_loads(model, value, true, NULL);
    }
}

static void modules_compile_side_by_side_and_load_twice(void **state)
{
    /* Neither compiler starts its work before the other is there. */
    use_compiler(state,
                 "#!/bin/sh\nmkdir first || mkdir second\n"
                 "for k in $(seq 600); do [ -d second ] && exec cc \"$@\"; sleep 0.1; done\n");
    slv_module first[] = {{.model = SEVEN}, {.model = EIGHT}}, second = {.model = SEVEN};
    slv_text warnings = {0};
    slv_error error;
    double seconds = 0;
    assert_ok(slv_modules_load(first, 2, NULL, &seconds, &warnings, &error));
    assert_ok(slv_modules_load(&second, 1, NULL, &seconds, &warnings, &error));
    slv_module_unload(&first[0]);
    assert_int_equal(*(const int *)first[1].entry, 8);
    assert_int_equal(*(const int *)second.entry, 7);
    slv_module_unload(&first[1]);
    slv_module_unload(&second);
    assert_null(warnings.data);
}

static void simultaneous_starts_leave_one_entry(void **state)
{
    (void)state;
    pid_t children[4];
    for (size_t k = 0; k < SLV_COUNT(children); k++) {
        if ((children[k] = fork())) continue;
        const outcome result = load(SEVEN);
        _exit(result.value != 7 || *result.warnings);
    }
    for (size_t k = 0; k < SLV_COUNT(children); k++) assert_succeeds(children[k]);
    only_match("cache/*");
    assert_loads(SEVEN, 7, false, NULL);
}

static void damaged_entries_are_rebuilt(void **state)
{
    (void)state;
    assert_loads(SEVEN, 7, true, NULL);
    const char *entry = only_match("cache/*");
    for (int size = 0; size <= 4096; size += 4096) {
        assert_int_equal(truncate(entry, size), 0);
        assert_loads(SEVEN, 7, true, "is corrupt");
    }
    FILE *file = fopen(entry, "r+");
    assert_true(file && fseek(file, 2000, SEEK_SET) == 0 && fputs("flip", file) >= 0 &&
                fclose(file) == 0);
    assert_loads(SEVEN, 7, true, "is corrupt");
    assert_int_equal(chmod(entry, 0666), 0);
    assert_loads(SEVEN, 7, true, "other users");
    assert_loads(SEVEN, 7, false, NULL);

    assert_int_equal(rename(entry, "seven"), 0);
    assert_loads(EIGHT, 8, true, NULL);
    assert_int_equal(rename("seven", only_match("cache/*")), 0);
    assert_loads(EIGHT, 8, true, "is corrupt");
}

static void the_cache_is_private(void **state)
{
    (void)state;
    assert_loads(SEVEN, 7, true, NULL);
    struct stat status;
    assert_int_equal(stat("cache", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0700);
    assert_int_equal(chmod("cache", 0755), 0);
    assert_loads(SEVEN, 7, false, NULL);
    assert_int_equal(chmod(".", 0777), 0);
    assert_loads(SEVEN, 7, false, NULL);
    assert_int_equal(chmod(".", 0700) || chmod("cache", 0775), 0);
    assert_fails(SEVEN, "other users can write");
    assert_int_equal(chmod("cache", 01777), 0);
    assert_fails(SEVEN, "other users can write");
}

static void the_environment_places_the_cache(void **state)
{
    const slv_private_folder *folder = *state;
    unsetenv("SELVAGE_CACHE");
    assert_loads(SEVEN, 7, true, NULL);
    only_match(".cache/selvage/*.so");
    setenv("XDG_CACHE_HOME", folder->path, 1);
    assert_loads(SEVEN, 7, true, NULL);
    only_match("selvage/*.so");
}

static void a_run_goes_on_without_a_cache(void **state)
{
    unsetenv("SELVAGE_CACHE");
    unsetenv("HOME");
    assert_loads(SEVEN, 7, true, "HOME is not set");
    assert_int_equal(slv_private_write(*state, "file", "", 0), 0);
    setenv("SELVAGE_CACHE", "file/cache", 1);
    assert_loads(EIGHT, 8, true, "cannot use the kernel cache 'file/cache'");

    /* Permissions do not stop root, but a folder in the entry's place does. */
    setenv("SELVAGE_CACHE", "cache", 1);
    assert_loads(SEVEN, 7, true, NULL);
    const char *entry = only_match("cache/*");
    assert_int_equal(unlink(entry) || mkdir(entry, 0700), 0);
    assert_loads(SEVEN, 7, true, "cannot write to the kernel cache");
    only_match("cache/*");
    if (geteuid() == 0) return;
    assert_int_equal(chmod("cache", 0500), 0);
    assert_loads(EIGHT, 8, true, "cannot write to the kernel cache");
    assert_int_equal(chmod("cache", 0700), 0);
}

static void compiler_faults_are_explained(void **state)
{
    assert_fails("#error the first line\n", "the first line");
    assert_fails("const int other = 1;", "slv_entry");
    setenv("CC", "no-such-compiler -O2", 1);
    assert_fails(SEVEN, "cannot find the C compiler 'no-such-compiler'");
    setenv("CC", "true", 1);
    assert_fails(SEVEN, "produced no kernel");
    use_compiler(state, "#!/bin/sh\ntouch \"$TMPDIR/litter\"\nseq 100000\nexit 3\n");
    assert_fails(SEVEN, "failed with status 3:\n1\n2\n");
    use_compiler(state, "#!/bin/sh\nkill -KILL $$\n");
    assert_fails(SEVEN, "stopped by signal 9");
    setenv("CC", "cc ; mkdir shell #", 1);
    assert_fails(SEVEN, "failed with status");
    assert_int_equal(access("shell", F_OK), -1);
}

static void a_full_disk_is_explained(void **state)
{
    (void)state;
    const pid_t child = fork();
    if (!child) {
        signal(SIGXFSZ, SIG_IGN);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100});
        const outcome result = load(SEVEN);
        _exit(!strstr(result.error.message, "cannot write the kernel sources"));
    }
    assert_succeeds(child);
    setenv("TMPDIR", "missing", 1);
    assert_fails(SEVEN, "cannot make a temporary folder");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        FOLDER_TEST(digests_are_those_of_the_standard),
        FOLDER_TEST(source_flags_and_compiler_each_change_the_key),
        FOLDER_TEST(modules_compile_side_by_side_and_load_twice),
        FOLDER_TEST(simultaneous_starts_leave_one_entry),
        FOLDER_TEST(damaged_entries_are_rebuilt),
        FOLDER_TEST(the_cache_is_private),
        FOLDER_TEST(the_environment_places_the_cache),
        FOLDER_TEST(a_run_goes_on_without_a_cache),
        FOLDER_TEST(compiler_faults_are_explained),
        FOLDER_TEST(a_full_disk_is_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
