/* Control groups, in mock trees of /proc and /sys. */
#include "solver/checks/cgroup.h"
#include "support/check.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#define UNIFIED "30 24 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n"

static int make_root(void **state)
{
    *state = strdup(BINARY_DIR "/cgroup-XXXXXX");
    return !*state || !mkdtemp(*state);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

static int remove_root(void **state)
{
    int failed = nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return failed;
}

static void put(const char *root, const char *name, const char *text)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

static void expect(const char *root, double bytes, double cores)
{
    slv_group_limits limits = slv_read_group_limits(root);
    assert_between(limits.bytes, bytes, bytes);
    assert_between(limits.cores, cores, cores);
}

static void version_2_takes_the_least_of_the_ancestors(void **state)
{
    const char *root = *state;
    put(root, "proc/self/mountinfo", "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n" UNIFIED);
    put(root, "proc/self/cgroup", "0::/batch/job:7/step\n");
    put(root, "sys/fs/cgroup/batch/other/memory.max", "1\n");
    put(root, "sys/fs/cgroup/batch/job:7/step/memory.max", "max\n");
    put(root, "sys/fs/cgroup/batch/job:7/step/cpu.max", "max 100000\n");
    expect(root, INFINITY, INFINITY);
    put(root, "sys/fs/cgroup/memory.max", "9000000000\n");
    expect(root, 9e9, INFINITY);
    put(root, "sys/fs/cgroup/batch/job:7/memory.max", "5000000000\n");
    put(root, "sys/fs/cgroup/batch/cpu.max", "250000 100000\n");
    expect(root, 5e9, 2.5);
    put(root, "sys/fs/cgroup/batch/job:7/step/memory.max", "4000000000\n");
    put(root, "sys/fs/cgroup/batch/job:7/step/cpu.max", "800000 100000\n");
    expect(root, 4e9, 2.5);
}

static void version_1_has_a_group_for_each_controller(void **state)
{
    const char *root = *state;
    put(root, "proc/self/mountinfo",
        "31 24 0:27 / /cg/cpu,cpuacct rw - cgroup cgroup rw,cpu,cpuacct\n"
        "32 24 0:28 / /cg/my\\040memory rw - cgroup cgroup rw,memory\n" UNIFIED);
    put(root, "proc/self/cgroup", "5:cpuset:/set\n4:memory:/job/step\n3:cpu,cpuacct:/a/b\n0::/\n");
    put(root, "cg/my memory/job/step/memory.limit_in_bytes", "9223372036854771712\n");
    put(root, "cg/my memory/job/memory.limit_in_bytes", "3000000000\n");
    put(root, "cg/my memory/a/memory.limit_in_bytes", "1\n");
    put(root, "cg/cpu,cpuacct/set/cpu.cfs_quota_us", "1000\n");
    put(root, "cg/cpu,cpuacct/set/cpu.cfs_period_us", "50000\n");
    put(root, "cg/cpu,cpuacct/a/b/cpu.cfs_quota_us", "-1\n");
    put(root, "cg/cpu,cpuacct/a/b/cpu.cfs_period_us", "100000\n");
    expect(root, 3e9, INFINITY);
    put(root, "cg/cpu,cpuacct/a/cpu.cfs_quota_us", "150000\n");
    put(root, "cg/cpu,cpuacct/a/cpu.cfs_period_us", "50000\n");
    expect(root, 3e9, 3);
}

static void a_container_mounts_only_its_own_part(void **state)
{
    const char *root = *state;
    put(root, "proc/self/mountinfo", "32 24 0:28 /pod/c1 /cg ro - cgroup cgroup rw,memory\n");
    put(root, "cg/memory.limit_in_bytes", "2000\n");
    put(root, "cg/task/memory.limit_in_bytes", "1000\n");
    put(root, "memory.limit_in_bytes", "1\n");
    put(root, "proc/self/cgroup", "4:memory:/pod/c1\n");
    expect(root, 2000, INFINITY);
    put(root, "proc/self/cgroup", "4:memory:/pod/c1/task\n");
    expect(root, 1000, INFINITY);
    put(root, "proc/self/cgroup", "4:memory:/pod/c12\n");
    expect(root, INFINITY, INFINITY);
}

static void missing_or_strange_files_set_no_limit(void **state)
{
    const char *root = *state;
    expect(root, INFINITY, INFINITY);
    put(root, "proc/self/mountinfo", "\n - \n1 2 - cgroup2 a b\n1 2 3 / /a - cgroup\n" UNIFIED);
    put(root, "sys/fs/cgroup/memory.max", "1000\n");
    expect(root, INFINITY, INFINITY);
    put(root, "proc/self/cgroup", "\n0\n0:\n0::/../outside\n");
    expect(root, INFINITY, INFINITY);
}

int main(void)
{
#define IN_A_TREE(test) cmocka_unit_test_setup_teardown(test, make_root, remove_root)
    const struct CMUnitTest tests[] = {
        IN_A_TREE(version_2_takes_the_least_of_the_ancestors),
        IN_A_TREE(version_1_has_a_group_for_each_controller),
        IN_A_TREE(a_container_mounts_only_its_own_part),
        IN_A_TREE(missing_or_strange_files_set_no_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
