/* The directions across and along a boundary, as formulas of the normal. */
#ifndef SLV_FORMULA_BASIS_H
#define SLV_FORMULA_BASIS_H

#include "formula/formula.h"

/* The normal, the tangent and the binormal, as in base/direction.h. */
typedef struct {
    slv_expr of[SLV_AXES][SLV_AXES];
} slv_formula_basis;

slv_formula_basis slv_basis_formulas(slv_formulas *pool, int dimension);

slv_expr slv_dot_formulas(slv_formulas *pool, const slv_expr a[SLV_AXES],
                          const slv_expr b[SLV_AXES]);

#endif
