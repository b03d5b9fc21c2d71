/* Functions that a model or a case defines. */
#include "read.h"

#define WAVE                                                                                       \
    "model:\n"                                                                                     \
    "  parameters: {s: 3}\n"                                                                       \
    "  define: {law(s, mean): (s - mean)^2, twice(a): 2*law(a, 1), k: max(s, 1)}\n"                \
    "  equations: {u: {flux: twice(u)}}\n"                                                         \
    "define:\n"                                                                                    \
    "  bump(x): exp(-x^2) + k - s\n"                                                               \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: 10}\n"                                                                         \
    "initial: {u: bump(x - 1)}\n"                                                                  \
    "boundary: {default: periodic}\n"                                                              \
    "time: {end: 1}\n"

static const sample AT = {.u = {4}, .x = {0.25}};

static double value_of(const char *const *settings, const char *text)
{
    slv_description *description = read_case(WAVE, settings);
    slv_expr formula;
    slv_error error;
    assert_ok(slv_description_formula(description, text, &formula, &error));
    const double value = value_at(description, formula, &AT);
    slv_description *resolved = read_case(description->resolved, NULL);
    assert_same_case(description, resolved);
    return value;
}

static void calls(void **state)
{
    (void)state;
    assert_near(value_of(NULL, "twice(u)"), 18, 0);
    assert_near(value_of(NULL, "law(law(3, 1), s)"), 1, 0);
    assert_near(value_of(NULL, "bump(2)"), exp(-4), 1e-15);
    assert_near(value_of(SETTINGS("define.slope(q)=diff(q, x)"), "slope(x^3)"), 3.0 / 16, 0);
    assert_near(value_of(SETTINGS("parameters.s=law(4, 2)"), "s"), 4, 0);
    /* An argument is hidden from the functions and definitions that the body uses. */
    assert_near(value_of(SETTINGS("define.f(s)=s + k + g(1)", "define.g(a)=a*s"), "f(10)"), 16, 0);
    assert_near(value_of(SETTINGS("define.z(a)=2*a", "define.sum(a)=-a"), "sum(z(2))"), -4, 0);
}

static void overrides(void **state)
{
    (void)state;
    assert_near(value_of(SETTINGS("define.law(a,b)=a*b"), "twice(u)"), 8, 0);
}

static void mistakes(void **state)
{
    (void)state;
    static const char *const edits[][4] = {
        {"twice(u)", "twice(u, 1)", "case.yaml:4:25", "takes 1 argument, but has 2"},
        {"law(a, 1)", "law()", "case.yaml:3", "takes 2 arguments, but has 0"},
        {"twice(u)", "twice", "case.yaml:4", "as in twice(a)"},
        {"{u: bump", "{twice: bump", "case.yaml:9", "as in twice(a)"},
        {"twice(u)", "twize(u)", "case.yaml:4", "did you mean 'twice'"},
        {"(s - mean)^2", "twice(s)", "case.yaml:3", "cannot call itself"},
        {"k - s", "bump(x)", "case.yaml:6", "cannot call itself"},
        {"k - s", "mean", "case.yaml:6", "unknown name 'mean'"},
        {"k - s", "diff(k, x)", "case.yaml:6", "the function's argument"},
        {"bump(x):", "bump(x, x):", "case.yaml:6:3", "two arguments named 'x'"},
        {"bump(x):", "bump(pi):", "case.yaml:6:3", "built-in"},
        {"bump(x):", "bump():", "case.yaml:6:3", "as in f(a, b)"},
        {"bump(x):", "bump(x + 1):", "case.yaml:6:3", "as in f(a, b)"},
        {"bump(x):", "bump(x)y:", "case.yaml:6:3", "as in f(a, b)"},
        {"bump(x):", "exp(x):", "case.yaml:6:3", "built-in"},
        {"bump(x):", "u(x):", "case.yaml:6:3", "name of a variable"},
        {"bump(x):", "law(x):", "case.yaml:6:3", "model's function 'law(s, mean)'"},
        {"bump(x):", "law:", "case.yaml:6:3", "as many arguments"},
        {"bump(x):", "k(x):", "case.yaml:6:3", "model's definition 'k'"},
        {"bump(x):", "twize(a): a\n  bump(x):", "never used", "'twice'"},
        {"law(s, mean)", "law(s, mean", "case.yaml:3:12", "never closed"}};
    for (size_t k = 0; k < SLV_COUNT(edits); k++) {
        slv_text text = edited(WAVE, edits[k][0], edits[k][1]);
        const slv_error error = refusal(source_of(text.data, NULL));
        assert_mentions(error.message, edits[k][2]);
        assert_mentions(error.message, edits[k][3]);
        slv_text_free(&text);
    }
}

static void limits(void **state)
{
    (void)state;
    for (int doubling = 0; doubling < 2; doubling++) {
        slv_text chain = {0};
        slv_text_add(&chain, "  f0(a): a%*s+ 1\n", 1000, "");
        for (int k = 1; k < 300; k++) {
            slv_text_add(&chain, "  f%d(a): f%d(a)", k, k - 1);
            if (doubling) slv_text_add(&chain, " + f%d(2*a)", k - 1);
            slv_text_add(&chain, "\n");
        }
        slv_text_add(&chain, "domain:");
        slv_text text = edited(WAVE, "domain:", chain.data);
        const slv_error error = refusal(source_of(text.data, NULL));
        assert_mentions(error.message, doubling ? "limit of 16 MB" : "200 levels");
        slv_text_free(&text);
        slv_text_free(&chain);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(calls), cmocka_unit_test(overrides),
                                       cmocka_unit_test(mistakes), cmocka_unit_test(limits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
