/* Rank 0's checkpoint and its copies of tables and surfaces, for ranks that do not see
 * its folder. */
#ifndef SLV_OUTPUT_MIRROR_H
#define SLV_OUTPUT_MIRROR_H

#include "base/ranks.h"
#include "jit/private.h"

/* Collective. A rank that gives a `mirror` gets the files in that temporary folder, which it
 * removes also after a failure. */
slv_status slv_mirror_folder(const slv_ranks *ranks, const char *folder, slv_private_folder *mirror,
                             slv_error *error);

#endif
