/* Formulas in a fixed set of names, for tests of the formula language. */
#ifndef TESTS_SUPPORT_FORMULAS_H
#define TESTS_SUPPORT_FORMULAS_H

#include "formula/evaluate.h"
#include "formula/parse.h"
#include "support/check.h"

/* The variables u v w, the parameters a b, and dx dy x y t n_x n_y; `g` is the first extra input.
 */
slv_scope plain_scope(slv_formulas *pool);

/* Fails the test if the text is refused. */
slv_expr parsed(slv_formulas *pool, const char *text);

/* With u, v, w = state[0, 1, 2], a = 2, b = 3, dx = 0.1, dy = 0.2, x = 0.5, y = 0.25, t = 1.5 and
 * n = (0.6, 0.8). */
slv_inputs plain_inputs(const double state[3]);
double value_at(const slv_formulas *pool, slv_expr formula, const double state[3]);

/* Appends a formula that uses every part of the language but diff, and is finite and of moderate
 * size wherever its symbols are. */
void random_formula(uint64_t *seed, int depth, slv_text *text);

/* cmocka fixtures that keep a pool in the state. */
int create_pool(void **state);
int destroy_pool(void **state);
#define POOL_TEST(test) cmocka_unit_test_setup_teardown(test, create_pool, destroy_pool)

#endif
