#include "formula/invert.h"
#include "support/formulas.h"

enum { MOST = 5 };

/* A reacting gas in the variables rho mx my E rhoY, with gamma = 1.2 and heat release a. Its
 * definitions refer to each other by name. */
static slv_status find_gas(void *pool, const char *name, slv_where where, slv_expr *formula,
                           slv_error *error)
{
    static const char *const variables[MOST] = {"rho", "mx", "my", "E", "rhoY"};
    static const char *const definitions[][2] = {
        {"u", "mx/rho"},         {"v", "my/rho"},
        {"Y", "rhoY/rho"},       {"p", "0.2*(E - rho*(u^2 + v^2)/2 - a*rhoY)"},
        {"T", "p/rho"},          {"c", "sqrt(1.2*p/rho)"},
        {"H", "(E + p)/rho"},    {"Mach", "u/c"},
        {"s", "log(p/rho^1.2)"}, {"theta", "0.2*(E/rho - (u^2 + v^2)/2 - a*Y)"}};
    for (int j = 0; j < MOST; j++) {
        if (strcmp(variables[j], name) != 0) continue;
        *formula = slv_symbol(pool, SLV_VARIABLE, j);
        return SLV_OK;
    }
    for (size_t k = 0; k < SLV_COUNT(definitions); k++)
        if (strcmp(definitions[k][0], name) == 0)
            return slv_parse(pool, definitions[k][1], where,
                             (slv_scope){find_gas, pool, .variables = 3, .axes = 2}, formula,
                             error);
    return plain_scope(pool).find(pool, name, where, formula, error);
}

/* Value k is extra input k. Returns whether algebra alone solves the system. */
static bool solve(slv_formulas *pool, const slv_expr *quantities, int count, slv_inputs inputs,
                  size_t points, double *results)
{
    slv_expr values[MOST], solution[MOST];
    for (int k = 0; k < count; k++) values[k] = slv_symbol(pool, SLV_EXTRA, k);
    slv_inverse *inverse;
    slv_error error;
    assert_ok(slv_inverse_create(pool, quantities, values, count, &inverse, &error));
    slv_inverse_run(inverse, &inputs, points, results, points);
    slv_inverse_destroy(inverse);
    return slv_invert_formulas(pool, quantities, values, count, solution);
}

/* Takes a state in the given units to the quantities and back, and returns the relative error. */
static double round_trip(slv_formulas *pool, const char *const names[MOST], double density,
                         double speed, bool *by_algebra)
{
    const double heat = 2 * speed * speed;
    const double state[MOST] = {1.3 * density, 0.7 * density * speed, 0, 5 * density * heat,
                                0.26 * density};
    slv_expr quantities[MOST];
    slv_error error;
    for (int k = 0; k < MOST; k++)
        assert_ok(find_gas(pool, names[k], (slv_where){0}, &quantities[k], &error));
    double values[MOST], found[MOST], largest = 0;
    slv_inputs inputs = {
        .of = {[SLV_VARIABLE] = slv_same(state), [SLV_PARAMETER] = slv_same(&heat)}};
    assert_ok(slv_evaluate(pool, quantities, MOST, &inputs, values, &error));
    inputs.of[SLV_VARIABLE] = (slv_input){0};
    inputs.of[SLV_EXTRA] = slv_same(values);
    *by_algebra = solve(pool, quantities, MOST, inputs, 1, found);
    for (int j = 0; j < MOST; j++) {
        const double miss = fabs(found[j] - state[j]) / (state[j] ? state[j] : state[1]);
        if (!(miss <= largest) && !isnan(largest)) largest = miss;
    }
    return largest;
}

static void gas_states_come_back_in_any_units(void **state)
{
    static const struct {
        const char *names[MOST];
        bool by_algebra;
    } cases[] = {{{"rho", "mx", "my", "E", "rhoY"}, true}, {{"rho", "u", "v", "p", "Y"}, true},
                 {{"Y", "E", "v", "u", "rho"}, true},      {{"T", "p", "u", "v", "Y"}, true},
                 {{"c", "p", "u", "v", "Y"}, true},        {{"Mach", "T", "p", "v", "Y"}, true},
                 {{"s", "p", "u", "v", "Y"}, true},        {{"theta", "rho", "u", "v", "Y"}, true},
                 {{"H", "rho", "u", "v", "Y"}, true},      {{"H", "p", "u", "v", "Y"}, false},
                 {{"theta", "p", "u", "v", "Y"}, false},   {{"s", "T", "u", "v", "Y"}, false}};
    static const double units[] = {1, 1e-12, 1e12};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        for (int unit = 0; unit < 9; unit++) {
            bool by_algebra;
            const double miss =
                round_trip(*state, cases[k].names, units[unit % 3], units[unit / 3], &by_algebra);
            const double bound = *cases[k].names[0] == 's' ? 2e-13 : 1e-14; /* s is a logarithm */
            if (!(miss <= bound) || (cases[k].by_algebra && !by_algebra))
                fail_msg("state %zu in units %d: error %g, algebra %d", k, unit, miss, by_algebra);
        }
    }
}

static void dependent_gas_quantities_give_nan(void **state)
{
    static const char *const cases[][MOST] = {
        {"rho", "u", "mx", "v", "Y"},  {"rho", "p", "T", "v", "Y"}, {"c", "T", "u", "v", "Y"},
        {"theta", "T", "u", "v", "Y"}, {"H", "T", "u", "v", "Y"},   {"rho", "rho", "u", "v", "Y"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        bool by_algebra;
        if (!isnan(round_trip(*state, cases[k], 1, 1, &by_algebra))) fail_msg("state %zu", k);
    }
}

static void small_systems_have_their_known_answers(void **state)
{
    static const struct {
        const char *first, *second;
        double values[2], answer[2];
    } cases[] = {{"u + v", "u - v", {5, 1}, {3, 2}},
                 {"u + u^3", "v", {10, 1}, {2, 1}},
                 {"u + u^3", "v", {0, 1}, {0, 1}},
                 {"u + u^3", "v + v^3", {1e-12, 1e36}, {1e-12, 1e12}},
                 {"atan(u)", "tanh(v - 3)", {0, 0}, {0, 3}},
                 {"u^b", "v^a", {-8, 9}, {-2, 3}},
                 {"u*v", "u - v", {0, -2}, {-2, 0}},
                 {"u + u^3 - v^3", "u^3 + v + v^3", {-1, 2}, {0, 1}},
                 {"(u - 1)^3", "v", {8, 0}, {3, 0}},
                 {"u^2", "v", {-1, 1}, {NAN, NAN}},
                 {"sqrt(u)", "v", {-1, 1}, {NAN, NAN}},
                 {"u*v", "v", {0, 0}, {NAN, NAN}},
                 {"u + v", "0.1*u + 0.2*u + 0.3*v", {1, 0.3}, {NAN, NAN}}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        const slv_expr quantities[] = {parsed(*state, cases[k].first),
                                       parsed(*state, cases[k].second)};
        slv_inputs inputs = plain_inputs(NULL);
        inputs.of[SLV_EXTRA] = slv_same(cases[k].values);
        double found[2];
        solve(*state, quantities, 2, inputs, 1, found);
        for (int j = 0; j < 2; j++) {
            const double answer = cases[k].answer[j];
            if (isnan(answer) ? !isnan(found[j])
                              : !(fabs(found[j] - answer) <= 1e-15 * (answer ? fabs(answer) : 1)))
                fail_msg("%s, %s: variable %d is %.17g", cases[k].first, cases[k].second, j,
                         found[j]);
        }
    }
}

static void a_point_does_not_depend_on_its_neighbours(void **state)
{
    enum { POINTS = 6 };
    const slv_expr quantity = parsed(*state, "u^3 - u + x");
    const double values[POINTS] = {9, -9, 0.5, 0.5, 0.5, 9},
                 x[POINTS] = {0.5, 0.5, 0.5, 0.5, 0.4, 3};
    double together[POINTS], alone;
    slv_inputs inputs = {.of = {[SLV_POSITION] = {x, 0, 1}, [SLV_EXTRA] = {values, 0, 1}}};
    assert_false(solve(*state, &quantity, 1, inputs, POINTS, together));
    for (int i = 0; i < POINTS; i++) {
        inputs.of[SLV_POSITION] = slv_same(&x[i]);
        inputs.of[SLV_EXTRA] = slv_same(&values[i]);
        solve(*state, &quantity, 1, inputs, 1, &alone);
        assert_near(together[i], alone, 0);
        assert_near(alone * alone * alone - alone + x[i], values[i], 1e-14);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(gas_states_come_back_in_any_units),
        POOL_TEST(dependent_gas_quantities_give_nan),
        POOL_TEST(small_systems_have_their_known_answers),
        POOL_TEST(a_point_does_not_depend_on_its_neighbours),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
