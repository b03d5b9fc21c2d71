/* Places what the options ask for in the runs' domain: the slices, the cut and the window. */
#ifndef SLV_PLOT_PLACING_H
#define SLV_PLOT_PLACING_H

#include "plot/request.h"

/* Completes the request's view, or refuses it. The runs' cases must have been read. */
slv_status slv_place_view(slv_results *runs, slv_request *request, slv_error *error);

#endif
