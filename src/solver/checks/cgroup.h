/* The limits that Linux's control groups, of version 1 or 2, set for this process. */
#ifndef SLV_SOLVER_CHECKS_CGROUP_H
#define SLV_SOLVER_CHECKS_CGROUP_H

/* Each is infinite if no group sets it. */
typedef struct {
    double bytes, cores;
} slv_group_limits;

/* The least over the process's own groups and those of their ancestors that are mounted. `root`
 * goes before every path, and is "" but in tests. */
slv_group_limits slv_read_group_limits(const char *root);

#endif
