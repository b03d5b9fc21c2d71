#include "formula/basis.h"

#include "base/direction.h"

/* Component d of a unit vector that is square to the normal and to the axis `pole`. */
static slv_expr square_to(slv_formulas *pool, const slv_expr n[SLV_AXES], int pole, int d)
{
    int next = (pole + 1) % SLV_AXES, last = (pole + 2) % SLV_AXES;
    slv_expr rest = slv_subtract(pool, SLV_ONE, slv_multiply(pool, n[pole], n[pole]));
    slv_expr part = d == next ? slv_negate(pool, n[last]) : d == last ? n[next] : SLV_ZERO;
    return slv_divide(pool, part, slv_unary(pool, SLV_SQRT, rest));
}

slv_formula_basis slv_basis_formulas(slv_formulas *pool, int dimension)
{
    slv_formula_basis basis = {0};
    slv_expr *n = basis.of[0], *tangent = basis.of[1];
    for (int d = 0; d < dimension; d++) n[d] = slv_symbol(pool, SLV_NORMAL, d);
    slv_expr gentle =
        slv_binary(pool, SLV_LESS, slv_multiply(pool, n[2], n[2]), slv_number(pool, SLV_STEEP));
    for (int d = 0; d < SLV_AXES; d++) {
        tangent[d] = square_to(pool, n, 2, d);
        if (dimension == SLV_AXES)
            tangent[d] = slv_if(pool, gentle, tangent[d], square_to(pool, n, 0, d));
    }
    for (int d = 0; d < SLV_AXES; d++) {
        int next = (d + 1) % SLV_AXES, last = (d + 2) % SLV_AXES;
        basis.of[2][d] = slv_subtract(pool, slv_multiply(pool, n[next], tangent[last]),
                                      slv_multiply(pool, n[last], tangent[next]));
    }
    return basis;
}

slv_expr slv_dot_formulas(slv_formulas *pool, const slv_expr a[SLV_AXES],
                          const slv_expr b[SLV_AXES])
{
    slv_expr sum = SLV_ZERO;
    for (int d = 0; d < SLV_AXES; d++) sum = slv_add(pool, sum, slv_multiply(pool, a[d], b[d]));
    return sum;
}
