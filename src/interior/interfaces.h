/* Finds the interfaces of a medium: the faces across which the waves' matrix jumps at one and the
 * same state. kernels/interface.h has their flux. */
#ifndef SLV_INTERIOR_INTERFACES_H
#define SLV_INTERIOR_INTERFACES_H

#include "interior/marks.h"

/* Collective. Sets SLV_IS_INTERFACE in the faces' bits by this state, whose halo must be filled,
 * and adds each face whose stencil meets an interface to the unfinished set. */
slv_status slv_find_interfaces(const slv_marks *marks, const double *state,
                               unsigned char *const *bits, slv_face_set *faces, slv_error *error);

/* Whether a point lies beside an interface. Its neighbours must be stored too. */
bool slv_is_at_interface(const slv_mesh *mesh, unsigned char *const *bits, slv_ijk at);

#endif
