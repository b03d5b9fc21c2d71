/* A case in 1D or 2D may use any name of the third dimension for something of its own. */
#include "read.h"

static const struct {
    const char *model, *state;
} models[] = {
    {"euler", "{rho: 1, u: 0, v: 0, p: OWN}"},
    {"navier-stokes", "{rho: 1, u: 0, v: 0, p: OWN}"},
    {"reactive-navier-stokes", "{rho: 1, u: 0, v: 0, Y: 0, p: OWN}"},
    {"two-gas", "{alpha: 0.5, rho1: 1, rho2: 1, u: 0, v: 0, p: OWN}"},
    {"baer-nunziato", "{alpha: 0.5, rho1: 1, u1: 0, v1: 0, p1: 1, rho2: 1, u2: 0, v2: 0, p2: OWN}"},
    {"acoustics", "{u: 0, v: 0, p: OWN}"},
    {"advection", "{u: OWN}"},
    {"jin-xin", "{v: 0, w: 0, u: OWN}"}};

static const char *const names[] = {"z",         "dz",        "n_z",       "w", "mz",
                                    "w1",        "mz2",       "a_z",       "s", "f_z",
                                    "stress_zz", "tangent_x", "binormal_z"};

static slv_description *read_with(size_t model, const char *section, const char *name)
{
    slv_text text = {0}, state = edited(models[model].state, "OWN", name);
    slv_text_add(&text,
                 "model: %s\n%s: {%s: 7}\ninitial: %s\ndomain: {x: [0, 1], y: [0, 1]}\n"
                 "grid: {points: 10}\nboundary: {default: symmetry}\ntime: {end: 1}\n",
                 models[model].model, section, name, state.data);
    slv_description *description = read_case(text.data, NULL);
    slv_text_free(&text);
    slv_text_free(&state);
    assert_null(description->warnings.data);
    return description;
}

static void a_case_keeps_its_own_names(void **state)
{
    (void)state;
    for (size_t model = 0; model < SLV_COUNT(models); model++)
        for (size_t n = 0; n < 2 * SLV_COUNT(names); n++) {
            const char *section = n % 2 ? "define" : "parameters", *name = names[n / 2];
            if (!strcmp(name, "w") && !strcmp(models[model].model, "jin-xin")) continue;
            slv_description *own = read_with(model, section, name);
            assert_same_case(read_case(own->resolved, NULL), read_with(model, section, "plain"));
            assert_same_case(own, read_with(model, section, "plain"));
        }
}

static void a_solid_may_be_called_like_a_side_of_3d(void **state)
{
    (void)state;
    slv_description *d = read_case(
        BLAST, SETTINGS("domain.solids={front: {where: x < y - 0.5}, back: {where: x > 1.5}}",
                        "boundary={default: wall, back: copy}", "probes={p: {on: front}}"));
    assert_int_equal(d->probes[0].boundary, SLV_SIDES);
    assert_int_equal(d->boundaries[SLV_SIDES].kind, SLV_EQUATIONS);
    assert_int_equal(d->boundaries[SLV_SIDES + 1].kind, SLV_COPY);
    assert_same_case(read_case(d->resolved, NULL), d);
}

static void in_3d_the_names_are_taken(void **state)
{
    (void)state;
    const char *const *settings =
        SETTINGS("domain={x: [0, 1], y: [0, 1], z: [0, 1]}", "initial.w=0", "define.z=1");
    assert_mentions(refusal(source_of(BLAST, settings)).message, "built-in name");
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_case_keeps_its_own_names),
                                       cmocka_unit_test(a_solid_may_be_called_like_a_side_of_3d),
                                       cmocka_unit_test(in_3d_the_names_are_taken)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
