/* The memory and the cores that this process may use. */
#include "solver/checks/checks.h"

#include "model/structure.h"
#include "solver/checks/cgroup.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* With fewer values than this, a thread loses at its barriers what it gains. */
static const double VALUES_PER_THREAD = 6000;

/* What the system has given this process, in bytes. It counts all arenas and lists at once, and
 * the libraries that read tables. */
typedef struct {
    double peak, resident;
    double unshared; /* resident, and not a library's code that all ranks map */
} footprint;

static footprint measure_process(void)
{
    static const char *const keys[] = {"VmHWM:", "VmRSS:", "RssAnon:"};
    double bytes[SLV_COUNT(keys)] = {0};
    FILE *file = fopen("/proc/self/status", "re");
    for (char line[256]; file && fgets(line, sizeof line, file);)
        for (size_t k = 0; k < SLV_COUNT(keys); k++)
            if (strncmp(line, keys[k], strlen(keys[k])) == 0)
                bytes[k] = 1024 * (double)strtoll(line + strlen(keys[k]), NULL, 10);
    if (file) fclose(file);
    /* Without /proc there is only this peak, which may be that of the parent before its exec. */
    struct rusage usage;
    if (bytes[0] == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        bytes[0] = bytes[1] = 1024 * (double)usage.ru_maxrss;
    return (footprint){bytes[0], bytes[1], bytes[2]};
}

static double sum_over_ranks(const slv_stepper *self, double bytes)
{
    int64_t sum = (int64_t)bytes;
    slv_ranks_sum(self->ranks, &sum, 1);
    return (double)sum;
}

double slv_stepper_peak_bytes(const slv_stepper *stepper, double more)
{
    footprint now = measure_process();
    double running = now.resident + (double)slv_arena_untouched(&stepper->arena) + more;
    return sum_over_ranks(stepper, fmax(now.peak, running));
}

double slv_field_bytes(const slv_stepper *self, slv_range points, slv_index halo)
{
    const slv_grid *grid = &self->description->grid;
    const slv_model *model = &self->description->model;
    int narrow = self->plan.source_fields + (self->description->time.tolerance > 0);
    int values = self->plan.fields * model->variables.count + narrow * slv_active_count(model) +
                 (model->bound_count ? SLV_LOAN_FIELDS : 0);
    if (model->dry.variable >= 0)
        values += slv_shore_values(grid->dimension, model->variables.count);
    /* Two maps of kinds, one of the faces along each axis, and one during the set-up. */
    int flags = 3 + grid->dimension;
    slv_range stored = slv_layout_of(grid, points, halo).stored;
    double bytes = sizeof(double) * (double)values + flags, coordinates = 0;
    for (int d = 0; d < SLV_AXES; d++) {
        bytes *= (double)slv_range_extent(stored, d);
        coordinates += (double)slv_range_extent(stored, d);
    }
    if (grid->radial_power)
        coordinates += SLV_RADIAL_ENTRIES * (double)slv_range_extent(stored, slv_radial_axis(grid));
    return bytes + sizeof(double) * coordinates;
}

double slv_grid_bytes(const slv_stepper *self)
{
    return slv_field_bytes(self, slv_range_of_grid(&self->description->grid),
                           slv_reach(self->description));
}

typedef struct {
    double bytes;
    const char *cause; /* follows "are available" */
} allowance;

/* The ranks of a host share its memory, and that of their control group. */
static allowance allowance_per_rank(const slv_stepper *self)
{
    double host = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double group = slv_read_group_limits("").bytes;
    allowance most = {fmin(host, group) / slv_ranks_on_host(self->ranks),
                      group < host ? " under the limit of the job's control group" : ""};
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
        (double)limit.rlim_cur < most.bytes)
        most = (allowance){(double)limit.rlim_cur, " under the limit of ulimit -v"};
    return most;
}

static slv_status check_fit(const slv_stepper *self, double bytes, const char *with,
                            slv_error *error)
{
    const slv_grid *grid = &self->description->grid;
    allowance most = allowance_per_rank(self);
    int ranks = slv_rank_count(self->ranks);
    if (bytes / ranks <= most.bytes) return SLV_OK;
    return slv_refuse(error, grid->where,
                      "a grid of %.3g points needs %.3g GB of memory%s%s, and %.3g GB are "
                      "available%s; use a larger spacing, or more hosts",
                      (double)grid->points[0] * (double)grid->points[1] * (double)grid->points[2],
                      bytes / ranks / 1e9, ranks > 1 ? " per rank" : "", with, most.bytes / 1e9,
                      most.cause);
}

slv_status slv_check_memory(const slv_stepper *self, slv_error *error)
{
    return check_fit(self, slv_grid_bytes(self), "", error);
}

slv_status slv_check_total_memory(const slv_stepper *self, double to_come, slv_error *error)
{
    double held = measure_process().unshared + (double)slv_arena_untouched(&self->arena);
    slv_status status =
        check_fit(self, sum_over_ranks(self, held + to_come),
                  " with its boundaries and all else that the process holds", error);
    return slv_ranks_agree(self->ranks, status, error);
}

int slv_default_threads(const slv_stepper *self)
{
    double cores = omp_get_max_threads(), sharing = slv_ranks_on_host(self->ranks);
    if (!getenv("OMP_NUM_THREADS")) {
        double host = fmin((double)sysconf(_SC_NPROCESSORS_ONLN), slv_read_group_limits("").cores);
        cores = fmin(cores, host / sharing);
    }
    double values = (double)self->partition.fluid_points *
                    self->description->model.variables.count / slv_rank_count(self->ranks);
    return (int)fmax(1, fmin(cores, values / VALUES_PER_THREAD));
}
