/* Whether all ranks were given the same work. Both calls are collective. */
#ifndef SLV_OUTPUT_ACCORD_H
#define SLV_OUTPUT_ACCORD_H

#include "base/ranks.h"
#include "case/case.h"

/* Refuses unless every rank has the text of rank 0. `what` names such texts, as in "commands". */
slv_status slv_expect_one_text(const slv_ranks *ranks, const char *what, const char *text,
                               slv_error *error);

/* The same for the resolved case, and for the contents of its tables and surfaces. */
slv_status slv_expect_one_case(const slv_ranks *ranks, const slv_description *description,
                               slv_error *error);

#endif
