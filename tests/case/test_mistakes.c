/* Each mistake is refused with a message that names its place, its cause and a way out. */
#include "read.h"

#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *text, *old, *new, *words[3];
} edits[] = {
    {RELAXATION,
     "end: 1",
     "end: 1, cfll: 0.4",
     {"case.yaml:11:16: unknown key 'cfll' in 'time'; did you mean 'cfl'?"}},
    {RELAXATION, "time:", "tiem:", {"case.yaml:11:1", "'time'"}},
    {RELAXATION, "time: {end: 1}\n", "", {"lacks the key 'time'"}},
    {RELAXATION,
     "time:",
     "time: {end: 2}\ntime:",
     {"case.yaml:12:1", "'time' is repeated", "line 11"}},
    {RELAXATION, "end: 1", "end:1", {"space after the colon"}},
    {RELAXATION, "end: 1", "end: 1,5", {"decimals with a point"}},
    {RELAXATION, "end: 1", "end: ", {"'end' has no value"}},
    {RELAXATION, "end: 1", "end: 1, cfl: 0.5, step: 0.1", {"both 'cfl' and 'step'"}},
    {RELAXATION, "/eps", "/epsilon", {"case.yaml:4:35", "'epsilon'", "'eps'"}},
    {RELAXATION, "{eps: 0.5}", "{eps: 0.5, u: 1}", {"case.yaml:5", "name of a variable"}},
    {RELAXATION, "eps: 0.5", "eps: 2*k, k: eps", {"circular", "'eps'", "'k'"}},
    {RELAXATION, "eps: 0.5", "eps: x", {"'eps' cannot depend on position"}},
    {RELAXATION, "eps: 0.5", "eps: 1/0", {"case.yaml:5", "finite"}},
    {RELAXATION, "    u: {", "    x: {", {"case.yaml:3:5", "'x'", "built-in"}},
    {RELAXATION, "    u: {", "    exp: {", {"case.yaml:3:5", "'exp'", "built-in"}},
    {RELAXATION, "    u: {", "    u-1: {", {"'u-1'", "letters"}},
    {RELAXATION, "    u: {", "\tu: {", {"case.yaml:3", "tab"}},
    {RELAXATION, "flux: v", "flux: v*n_x", {"case.yaml:3", "normal"}},
    {RELAXATION, "flux: v", "flux: v, flux_x: v", {"both 'flux' and 'flux_x'"}},
    {RELAXATION, "flux: v", "flux: max(v, 0", {"case.yaml:3", "never closed"}},
    {RELAXATION, "[0, 1]}", "[0, 1], y: [0, 1]}", {"case.yaml:3", "2D", "flux_y"}},
    {RELAXATION, "[0, 1]}", "[0, 1}", {"case.yaml:6", "invalid YAML"}},
    {RELAXATION, "[0, 1]", "[1, 0]", {"case.yaml:6", "upwards"}},
    {RELAXATION, "[0, 1]", "[1e15, 1e15 + 1]", {"round-off"}},
    {RELAXATION, "v: -exp(t + x)", "v: -u", {"case.yaml:8", "cannot depend on the variables"}},
    {RELAXATION, ", v: -exp(t + x)", "", {"case.yaml:9", "(u, v)", "'exact' gives 1"}},
    {RELAXATION, "exact: {u: exp(t + x), v: -exp(t + x)}\n", "", {"'initial'", "no key 'exact'"}},
    {RELAXATION, "outflow", "outlfow", {"case.yaml:10", "'outflow'"}},
    {RELAXATION, "outflow", "wall", {"'wall'", "'symmetry'"}},
    {RELAXATION, "outflow", "periodic", {"'right' is periodic but 'left' is not"}},
    {RELAXATION, "right:", "top:", {"1D", "'top'"}},
    {RELAXATION, "right:", "rigth:", {"'right'"}},
    {RELAXATION, "u = exp(t)", "t = 1", {"does not depend on the variables"}},
    {RELAXATION, "u = exp(t)", "u = 1, v = 1, u = v", {"'left' has 3 equations"}},
    {RELAXATION, "time:", "---\ntime:", {"second YAML document"}},
    {RELAXATION, "exact\n", "*start\n", {"'*start'", "anchor"}},
    {RELAXATION, RELAXATION, "# nothing\n", {"empty"}},
    {RELAXATION,
     RELAXATION,
     "\x7f"
     "ELF\x02\x01",
     {"not plain text"}},
    {BLAST, "euler", "eular", {"case.yaml:1:8", "'euler'"}},
    {BLAST, "euler", "gone.yaml", {"case.yaml:1:8", "gone.yaml", "No such file"}},
    {BLAST, "define:", "parameters: {gama: 1.3}\ndefine:", {"case.yaml:2", "'gama'", "'gamma'"}},
    {BLAST, "define:", "parameters: {c: 2}\ndefine:", {"'c'", "definition of the model"}},
    {BLAST, "define:", "source: {m_y: -rho}\ndefine:", {"'m_y'", "'my'"}},
    {BLAST, "x^2 + y^2", "inside + x", {"case.yaml:3", "circular", "'inside'"}},
    {BLAST, "  v: 0\n", "", {"case.yaml:9", "'initial'", "gives 3"}},
    {BLAST, "  v: 0", "  c: 1", {"does not determine", "'p' follows"}},
    {BLAST, "  v: 0", "  mx: 0", {"does not determine", "'mx' follows"}},
    {BLAST, "  v: 0", "  gamma: 0", {"'gamma' is a parameter"}},
    {BLAST, "  v: 0", "  inside: 0", {"'inside' does not depend on the variables"}},
    {BLAST, "1/10", "1e-10", {"case.yaml:8", "memory"}},
    {BLAST, "1/10", "1e-320", {"memory"}},
    {BLAST, "1/10", "5", {"no point"}},
    {BLAST, "post:", "left:", {"cannot be named 'left'"}},
    {BLAST, "center", "centre", {"'center'"}},
    {BLAST, "0.25", "-1", {"'radius' must be above 0"}},
    {BLAST, "right: copy", "post: periodic", {"'post' cannot be periodic"}},
    {TUBE, "p: 1", "pressure: 1", {"unknown quantity 'pressure'", "'rho'"}},
    {TUBE, "wall", "{u = 0}", {"[u = 1]"}},
    {TUBE, "u: 0", "u: max(x, - 1)", {"case.yaml:4", "commas", "quotes"}},
    {TUBE, "v: 0", "v: 1", {"case.yaml:4", "'v'", "1D"}},
    {TUBE, "wall", "[u = 0, v = 1]", {"'v = 1'", "1D"}},
};

static const struct {
    const char *text, *settings[3], *words[3];
} settings[] = {
    {BLAST, {"parameters.gama=1"}, {"setting 'parameters.gama=1': ", "'gamma'"}},
    {BLAST, {"parameters.unheard=1"}, {"'unheard'"}},
    {BLAST, {"model.parameters.gama=1"}, {"'gamma'"}},
    {BLAST, {"grid.spacng=1"}, {"setting 'grid.spacng=1': ", "'spacing'"}},
    {BLAST, {"grid.spacing"}, {"KEY=VALUE"}},
    {BLAST, {"grid..spacing=1"}, {"KEY=VALUE"}},
    {BLAST, {"time.ned="}, {"no 'ned'"}},
    {BLAST, {"domain.x.0=1"}, {"'x' is a list"}},
    {BLAST, {"grid.offset=1"}, {"below 1"}},
    {BLAST, {"grid.points=[10, 10.5]"}, {"whole number"}},
    {BLAST, {"grid.points=[10]"}, {"2D"}},
    {BLAST, {"grid.points=[1e30, 1]"}, {"memory"}},
    {BLAST, {"grid.spacing=0.3", "boundary={default: periodic}"}, {"does not fit", "along x"}},
    {BLAST, {"domain.solids.post={where: x + y}"}, {"inequalities"}},
    {BLAST, {"domain.solids.post={where: x > t}"}, {"time"}},
    {BLAST, {"domain.solids.post.box={x: [0, 1]}"}, {"exactly one"}},
    {BLAST, {"domain.solids.post={polygon: [[0, 0], [1, 1], [1, 0], [0, 1]]}"}, {"crosses"}},
    {BLAST, {"domain.solids.post={polygon: /dev/zero}"}, {"device"}},
    {BLAST, {"domain.solids.post={polygon: /}"}, {"folder"}},
    {BLAST, {"scheme.order=4"}, {"3 or 5"}},
    {BLAST, {"scheme.integrator=ARS443"}, {"'ars443'"}},
    {BLAST, {"scheme.weights=classic"}, {"order 3"}},
    {BLAST, {"scheme={order: 3, weights: classic}"}, {"'post' is not a box"}},
    {BLAST,
     {"scheme.integrator={explicit: {a: [[], [1]], b: [1/2, 1/2], c: [0, 0.5]}}"},
     {"row 2"}},
    {BLAST, {"scheme.integrator={explicit: {a: [[1]], b: [1/2, 1/2]}}"}, {"1 rows"}},
    {BLAST, {"scheme.integrator={explicit: {a: [[], [1]], b: [1/2, 1/3]}}"}, {"setting"}},
    {BLAST, {"output.formats=[cvs]"}, {"'csv'"}},
    {BLAST, {"output.fields=[p, rho, p]"}, {"'p' is repeated"}},
    {BLAST, {"output.fields=[p/rho]"}, {"give it a name"}},
    {BLAST, {"output.every=1e-12"}, {"limit"}},
    {BLAST, {"probes.a={at: [3, 0]}"}, {"outside"}},
    {BLAST, {"probes.a={on: posts}"}, {"'post'"}},
    {BLAST, {"probes.a={at: [0, 0], fields: {drag: p*n_x}}"}, {"normal"}},
    {BLAST, {"probes={../a: {at: [0, 0]}}"}, {"names a file"}},
    {BLAST, {"manufacture=true"}, {"no key 'exact'"}},
    {BLAST, {"model.waves=[{speed: u}]"}, {"1 waves for 4 variables"}},
    {BLAST, {"model.waves=[{speed: u, right: {rho: 1}}]"}, {"every wave"}},
    {BLAST, {"initial.u=un"}, {"unknown name 'un'"}},
    {BLAST, {"model.vectors=[[mx, mx]]"}, {"repeated"}},
    {TUBE, {"domain.solids.a={circle: {center: [0, 0], radius: 1}}"}, {"2D"}},
    {TUBE, {"model=shallow-water", "initial={h: 1, u: 0}", "define.beds=x"}, {"'bed'"}},
    {RELAXATION,
     {"define.w=v + exp(v)", "exact={u: x, w: t}", "manufacture=true"},
     {"cannot be solved"}},
};

static void expect(slv_error error, const char *const words[3])
{
    for (int k = 0; k < 3 && words[k]; k++) assert_mentions(error.message, words[k]);
}

static void mistakes_in_a_file(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(edits); k++) {
        slv_text text = edited(edits[k].text, edits[k].old, edits[k].new);
        expect(refusal(source_of(text.data, NULL)), edits[k].words);
        slv_text_free(&text);
    }
}

static void mistakes_in_settings(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(settings); k++) {
        const char *const *given = settings[k].settings;
        expect(refusal(source_of(settings[k].text, SETTINGS(given[0], given[1], given[2]))),
               settings[k].words);
    }
}

static void expect_limit(slv_text *text, const char *what)
{
    expect(refusal(source_of(text->data, NULL)), (const char *const[3]){"limit", what});
    slv_text_free(text);
}

static void limits(void **state)
{
    (void)state;
    slv_text text = {0};
    for (int k = 0; k < 100000; k++) slv_text_add(&text, "[");
    expect_limit(&text, "nesting");

    slv_text_add(&text, "a0: &a0 [1, 1]\n");
    for (int k = 1; k < 30; k++)
        slv_text_add(&text, "a%d: &a%d [*a%d, *a%d, *a%d]\n", k, k, k - 1, k - 1, k - 1);
    expect_limit(&text, "aliases");

    slv_text_add(&text, "domain: {x: [0, 1]}\nmodel:\n  equations:\n");
    for (int k = 0; k <= SLV_MAX_VARIABLES; k++) slv_text_add(&text, "    u%d: {flux: u0}\n", k);
    expect_limit(&text, "variables");
}

static void paths_that_are_no_case(void **state)
{
    (void)state;
    const char *path = BINARY_DIR "/not-a-case";
    const slv_case_source source = {.file = path};
    unlink(path);
    expect(refusal(source), (const char *const[3]){path, "No such file"});
    assert_int_equal(mkfifo(path, 0600), 0);
    expect(refusal(source), (const char *const[3]){path, "pipe"});
    unlink(path);
    write_file(path, "");
    assert_int_equal(truncate(path, 1L << 30U), 0);
    expect(refusal(source), (const char *const[3]){path, "limit"});
    unlink(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_in_a_file), cmocka_unit_test(mistakes_in_settings),
        cmocka_unit_test(limits), cmocka_unit_test(paths_that_are_no_case)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
