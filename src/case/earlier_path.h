/* The folder that `initial` names. */
#ifndef SLV_CASE_EARLIER_PATH_H
#define SLV_CASE_EARLIER_PATH_H

#include "case/reader.h"

/* Sets `earlier_run`, and an initial state whose formulas are NaN. A case that stands alone is that
 * of a stored run, whose own folder then takes the earlier one's place. */
slv_status slv_read_earlier_path(slv_reader *reader, slv_item *item);

#endif
