/* An amount is a sum of a looped model's members with constant weights, none of them negative, such
 * as the mass or the energy. A wall passes single members both ways, but may hold an amount in. */
#ifndef SLV_CASE_AMOUNTS_H
#define SLV_CASE_AMOUNTS_H

#include "case/loops.h"
#include "case/reader.h"

/* Takes those that the source, `positive` and `fields` have, and the plain sum of each family. */
slv_status slv_find_amounts(slv_reader *reader, slv_loops *loops);

#endif
