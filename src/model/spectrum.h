/* Characteristic polynomials of a matrix of formulas, block by block. */
#ifndef SLV_MODEL_SPECTRUM_H
#define SLV_MODEL_SPECTRUM_H

#include "case/case.h"

/* Past this size the roots of a polynomial are ill-conditioned and its formulas long. */
enum { SLV_LARGEST_BLOCK = 6 };

/* Splits an n by n matrix into its irreducible diagonal blocks, whose eigenvalues are its own. Each
 * block of size m adds m formulas to `terms`: the mean of its eigenvalues, then c2 to cm of
 * z^m + c2 z^(m-2) + ... + cm, whose roots are the eigenvalues less that mean. Returns the number
 * of blocks, or 0 if one is too large. */
int slv_block_polynomials(slv_formulas *pool, const slv_expr *matrix, int n, int *sizes,
                          slv_expr *terms);

#endif
