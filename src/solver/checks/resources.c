/* The memory and the cores that this process may use. */
#include "solver/checks/checks.h"

#include "model/structure.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* With fewer values than this, a thread loses at its barriers what it gains. */
static const double VALUES_PER_THREAD = 6000;

/* The first number in a control group's file, over the second if there is one; infinite for "max"
 * or without the file. */
static double group_limit(const char *path)
{
    char line[64] = "", *end;
    FILE *file = fopen(path, "re");
    if (!file) return INFINITY;
    bool read = fgets(line, sizeof line, file);
    fclose(file);
    long long first = strtoll(line, &end, 10), second = strtoll(end, NULL, 10);
    return read && first > 0 ? (double)first / (double)SLV_MAX(second, 1) : INFINITY;
}

double slv_grid_bytes(const slv_stepper *self)
{
    enum { FLAG_BYTES = 5 }; /* two maps of kinds, two of faces, and one during the set-up */
    const slv_model *model = &self->description->model;
    int active[SLV_MAX_VARIABLES];
    int narrow = self->plan.source_fields + (self->description->time.tolerance > 0);
    int values = self->plan.fields * model->variables.count +
                 narrow * slv_active_variables(model, active) +
                 (model->bound_count ? SLV_LOAN_FIELDS : 0);
    if (model->dry.variable >= 0)
        values += slv_shore_values(self->description->grid.dimension, model->variables.count);
    /* Rows carry padding, and a row of a line its coordinates. */
    double columns = (double)self->description->grid.points[0] + 3 * SLV_GROUP;
    return columns * ((double)self->description->grid.points[1] * (8.0 * values + FLAG_BYTES) + 8);
}

slv_status slv_check_memory(const slv_stepper *self, slv_error *error)
{
    double host = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double available =
        fmin(host, group_limit("/sys/fs/cgroup/memory.max")) / slv_ranks_on_host(self->ranks);
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        available = fmin(available, (double)limit.rlim_cur);
    int ranks = slv_rank_count(self->ranks);
    double needed = slv_grid_bytes(self) / ranks;
    double points =
        (double)self->description->grid.points[0] * (double)self->description->grid.points[1];
    if (needed > available)
        return slv_refuse(error, self->description->grid.where,
                          "a grid of %.3g points needs %.3g GB of memory%s, and %.3g GB are "
                          "available; use a larger spacing, or more hosts",
                          points, needed / 1e9, ranks > 1 ? " per rank" : "", available / 1e9);
    return SLV_OK;
}

int slv_default_threads(const slv_stepper *self)
{
    double cores = omp_get_max_threads(), sharing = slv_ranks_on_host(self->ranks);
    if (!getenv("OMP_NUM_THREADS")) {
        double host =
            fmin((double)sysconf(_SC_NPROCESSORS_ONLN), group_limit("/sys/fs/cgroup/cpu.max"));
        cores = fmin(cores, host / sharing);
    }
    double values = (double)self->partition.fluid_points *
                    self->description->model.variables.count / slv_rank_count(self->ranks);
    return (int)fmax(1, fmin(cores, values / VALUES_PER_THREAD));
}
