/* The smooth surfaces of which an inequality's boundary is made. */
#ifndef SLV_GEOMETRY_SPACE_BRANCHES_H
#define SLV_GEOMETRY_SPACE_BRANCHES_H

#include "case/tables.h"
#include "geometry/bodies.h"

/* Lists formulas that are free of kinks, such that one of them is 0 at each place where the solid's
 * condition changes. They may be 0 at other places too. Free the list's items. */
slv_status slv_list_branches(const slv_geometry *geometry, const slv_solid *solid,
                             slv_formula_list *branches, slv_error *error);

#endif
