/* What a launcher says about this process, and joining the others that it started. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

/* -1 if none of the variables is set. A null pointer ends them. */
static long first_number(const char *const *names)
{
    for (; *names; names++) {
        const char *text = getenv(*names);
        if (text) return strtol(text, NULL, 10);
    }
    return -1;
}

long launched_rank(void)
{
    return first_number((const char *[]){"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK", NULL});
}

static void warn_of_lone_tasks(const request *asked)
{
    const long tasks = first_number((const char *[]){"SLURM_STEP_NUM_TASKS", "SLURM_NTASKS", NULL});
    if (tasks > 1 && launched_rank() < 0)
        complain(asked, 0,
                 "warning: Slurm has %ld tasks here, but no MPI joins them, so this process solves "
                 "the whole case alone; to share one run, use mpirun or srun --mpi=pmix",
                 tasks);
}

slv_status join_ranks(request *asked, const char *name, bool understood, slv_team **team,
                      slv_error *error)
{
    slv_status status = slv_team_join(team, error);
    if (status != SLV_OK) return status;
    asked->team = *team;
    if (understood && strcmp(name, "plot") != 0) warn_of_lone_tasks(asked);

    /* The flags that decide which calls the ranks make together. */
    const unsigned given = understood ? asked->given : 0;
    char levels[32] = "", words[256];
    if (given & FLAG_LEVELS) snprintf(levels, sizeof levels, " --levels %d", asked->levels);
    snprintf(words, sizeof words, "%s%s%s%s%s%s%s%s%s", name, levels,
             given & FLAG_OUT ? " --out" : "", given & FLAG_OVERWRITE ? " --overwrite" : "",
             given & FLAG_PLOT ? " --plot" : "", given & FLAG_NO_PLOT ? " --no-plot" : "",
             given & FLAG_JSON ? " --json" : "", given & FLAG_QUIET ? " --quiet" : "",
             understood ? "" : " with wrong arguments");
    return slv_team_agree(*team, words, error);
}
