/* /proc/self/cgroup names the process's group in each hierarchy, and /proc/self/mountinfo says
 * which part of a hierarchy is mounted where; see cgroups(7) and proc(5). */
#include "solver/checks/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Its strings point into a line of mountinfo. */
typedef struct {
    char *top;         /* the group at the mount point */
    char *point;       /* the mount point */
    char *controllers; /* among other options; NULL in version 2 */
} hierarchy;

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s/%s", folder, name);
    return length < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* The file's first number, over the second if there is one. No limit is written as "max" or -1. */
static double read_limit(const char *folder, const char *name)
{
    char line[64] = "", *end;
    FILE *file = open_in(folder, name);
    if (!file) return INFINITY;
    bool read = fgets(line, sizeof line, file);
    fclose(file);
    long long first = strtoll(line, &end, 10), second = strtoll(end, NULL, 10);
    return read && first > 0 ? (double)first / fmax((double)second, 1) : INFINITY;
}

static void heed_group(const char *folder, bool version_1, slv_group_limits *limits)
{
    double bytes = read_limit(folder, version_1 ? "memory.limit_in_bytes" : "memory.max");
    double cores = read_limit(folder, version_1 ? "cpu.cfs_quota_us" : "cpu.max");
    if (version_1 && isfinite(cores)) {
        double period = read_limit(folder, "cpu.cfs_period_us");
        cores = isfinite(period) ? cores / period : INFINITY;
    }
    limits->bytes = fmin(limits->bytes, bytes);
    limits->cores = fmin(limits->cores, cores);
}

/* The rest of a path that is `top` or lies below it, or NULL. */
static const char *below(const char *path, const char *top)
{
    size_t length = strcmp(top, "/") == 0 ? 0 : strlen(top);
    if (strncmp(path, top, length) != 0 || (path[length] && path[length] != '/')) return NULL;
    path += length;
    bool leaves = strcmp(path, "/..") == 0 || strncmp(path, "/../", 4) == 0;
    return leaves ? NULL : path;
}

static void heed_ancestry(const char *root, const hierarchy *mount, const char *group,
                          slv_group_limits *limits)
{
    const char *rest = below(group, mount->top);
    char folder[PATH_MAX];
    if (!rest || snprintf(folder, sizeof folder, "%s%s%s", root, mount->point, rest) >= PATH_MAX)
        return;
    char *within = folder + strlen(root) + strlen(mount->point);
    for (char *end = within + strlen(within); end; end = strrchr(within, '/')) {
        *end = '\0';
        heed_group(folder, mount->controllers != NULL, limits);
    }
}

/* Whether a list with commas has the name. */
static bool lists(const char *list, const char *name)
{
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0) return true;
    }
    return false;
}

static bool is_mounted_as(const char *controllers, const hierarchy *mount)
{
    if (!mount->controllers) return !*controllers;
    return (lists(controllers, "memory") && lists(mount->controllers, "memory")) ||
           (lists(controllers, "cpu") && lists(mount->controllers, "cpu"));
}

/* A line reads NUMBER:CONTROLLERS:GROUP, without controllers in version 2. */
static void heed_hierarchy(const char *root, const hierarchy *mount, slv_group_limits *limits)
{
    FILE *file = open_in(root, "proc/self/cgroup");
    if (!file) return;
    char *line = NULL;
    for (size_t room = 0; getline(&line, &room, file) > 0;) {
        char *group = line;
        line[strcspn(line, "\n")] = '\0';
        strsep(&group, ":");
        const char *controllers = strsep(&group, ":");
        if (group && is_mounted_as(controllers, mount)) heed_ancestry(root, mount, group, limits);
    }
    free(line);
    fclose(file);
}

/* mountinfo writes a blank or a backslash as a backslash and three octal digits. */
static char *unescape(char *path)
{
    char *to = path;
    for (const char *from = path; *from; from++) {
        bool octal = *from == '\\' && strspn(from + 1, "01234567") >= 3;
        *to++ = (char)(octal ? (from[1] - '0') * 64 + (from[2] - '0') * 8 + from[3] - '0' : *from);
        if (octal) from += 3;
    }
    *to = '\0';
    return path;
}

/* A line reads ID PARENT DEVICE TOP POINT ... - TYPE SOURCE OPTIONS. */
static bool parse_mount(char *line, hierarchy *mount)
{
    char *tail = strstr(line, " - "), *head[5], *end[3];
    if (!tail) return false;
    *tail = '\0';
    tail += strlen(" - ");
    for (int k = 0; k < 5; k++) head[k] = strsep(&line, " ");
    for (int k = 0; k < 3; k++) end[k] = strsep(&tail, " \n");
    if (!head[4] || !end[0] || !end[2]) return false;
    bool version_1 = strcmp(end[0], "cgroup") == 0;
    *mount = (hierarchy){unescape(head[3]), unescape(head[4]), version_1 ? end[2] : NULL};
    return version_1 || strcmp(end[0], "cgroup2") == 0;
}

slv_group_limits slv_read_group_limits(const char *root)
{
    slv_group_limits limits = {INFINITY, INFINITY};
    FILE *file = open_in(root, "proc/self/mountinfo");
    if (!file) return limits;
    char *line = NULL;
    hierarchy mount;
    for (size_t room = 0; getline(&line, &room, file) > 0;)
        if (parse_mount(line, &mount)) heed_hierarchy(root, &mount, &limits);
    free(line);
    fclose(file);
    return limits;
}
