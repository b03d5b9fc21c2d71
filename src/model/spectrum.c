#include "model/spectrum.h"

typedef struct {
    slv_expr at[SLV_LARGEST_BLOCK][SLV_LARGEST_BLOCK];
} square;

static slv_expr product_entry(slv_formulas *pool, const square *a, const square *b, int size, int i,
                              int j)
{
    slv_expr sum = SLV_ZERO;
    for (int k = 0; k < size; k++)
        sum = slv_add(pool, sum, slv_multiply(pool, a->at[i][k], b->at[k][j]));
    return sum;
}

static void block_polynomial(slv_formulas *pool, square block, int size, slv_expr *terms)
{
    slv_expr trace = SLV_ZERO;
    for (int i = 0; i < size; i++) trace = slv_add(pool, trace, block.at[i][i]);
    terms[0] = slv_multiply(pool, slv_number(pool, 1.0 / size), trace);
    for (int i = 0; i < size; i++) block.at[i][i] = slv_subtract(pool, block.at[i][i], terms[0]);

    /* The trace of a power needs only the two powers of half its degree. */
    square powers[SLV_LARGEST_BLOCK / 2 + 1] = {[1] = block};
    for (int p = 2; 2 * p <= size + 1; p++)
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++)
                powers[p].at[i][j] = product_entry(pool, &powers[p - 1], &block, size, i, j);
    slv_expr traces[SLV_LARGEST_BLOCK + 1] = {0};
    for (int p = 2; p <= size; p++) {
        for (int i = 0; i < size; i++)
            traces[p] =
                slv_add(pool, traces[p],
                        product_entry(pool, &powers[p / 2], &powers[p - p / 2], size, i, i));
        /* Newton's identities, with c1 = 0. */
        slv_expr sum = traces[p];
        for (int k = 2; k <= p - 2; k++)
            sum = slv_add(pool, sum, slv_multiply(pool, terms[k - 1], traces[p - k]));
        terms[p - 1] = slv_multiply(pool, slv_number(pool, -1.0 / p), sum);
    }
}

int slv_block_polynomials(slv_formulas *pool, const slv_expr *matrix, int n, int *sizes,
                          slv_expr *terms)
{
    bool reaches[SLV_MAX_VARIABLES][SLV_MAX_VARIABLES], taken[SLV_MAX_VARIABLES] = {0};
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) reaches[i][j] = i == j || matrix[i * n + j] != SLV_ZERO;
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++) reaches[i][j] |= reaches[i][k] && reaches[k][j];
    int count = 0;
    for (int first = 0; first < n; first++) {
        if (taken[first]) continue;
        int members[SLV_MAX_VARIABLES], size = 0;
        for (int j = first; j < n; j++)
            if (reaches[first][j] && reaches[j][first]) {
                members[size++] = j;
                taken[j] = true;
            }
        if (size > SLV_LARGEST_BLOCK) return 0;
        square block = {0};
        for (int i = 0; i < size; i++)
            for (int j = 0; j < size; j++) block.at[i][j] = matrix[members[i] * n + members[j]];
        block_polynomial(pool, block, size, terms);
        terms += size;
        sizes[count++] = size;
    }
    return count;
}
