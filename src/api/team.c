/* Teams. */
#include "api/handles.h"
#include "output/accord.h"

#include <stdlib.h>

static slv_status keep_if_joined(slv_status status, slv_team **team)
{
    if (status == SLV_OK) return SLV_OK;
    free(*team);
    *team = NULL;
    return status;
}

slv_status slv_team_join(slv_team **team, slv_error *error)
{
    *team = calloc(1, sizeof **team);
    if (!*team) return slv_no_memory(error);
    return keep_if_joined(slv_ranks_open(&(*team)->ranks, error), team);
}

slv_status slv_team_from_communicator(int communicator, slv_team **team, slv_error *error)
{
    *team = calloc(1, sizeof **team);
    if (!*team) return slv_no_memory(error);
    return keep_if_joined(slv_ranks_adopt(communicator, &(*team)->ranks, error), team);
}

int slv_team_rank(const slv_team *team)
{
    return slv_rank(slv_ranks_of(team));
}

slv_status slv_team_agree(const slv_team *team, const char *command, slv_error *error)
{
    return slv_expect_one_text(slv_ranks_of(team), "commands", command, error);
}

void slv_team_leave(slv_team *team)
{
    if (team) slv_ranks_close(team->ranks);
    free(team);
}
