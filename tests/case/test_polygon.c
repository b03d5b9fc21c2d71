/* Tables of vertices in their many forms, and the test for crossings against a plain one. */
#include "case/polygon.h"
#include "support/check.h"

static slv_status read_table(const char *text, slv_polygon *polygon, slv_text *warnings,
                             slv_error *error)
{
    SLV_TRY(slv_polygon_parse(text, strlen(text), "wing.dat", polygon, warnings, error));
    return slv_polygon_check(polygon, (slv_where){"wing.dat", 0, 0}, error);
}

/* The warning is "" for none, or NULL for any. */
static void expect_wing(const char *table, const char *warning)
{
    const double wing[4][2] = {{1, 0}, {0.5, 0.25}, {0, 0}, {0.5, -0.125}};
    slv_polygon polygon = {0};
    slv_text warnings = {0};
    slv_error error;
    if (read_table(table, &polygon, &warnings, &error) != SLV_OK)
        fail_msg("%s%s", table, error.message);
    if (polygon.count != 4) fail_msg("%s has %zu vertices", table, polygon.count);
    size_t tail = 0;
    while (tail < 3 && polygon.vertices[tail].at[0] != 1) tail++;
    for (size_t j = 0; j < 4; j++)
        for (int axis = 0; axis < 2; axis++)
            if (polygon.vertices[(tail + j) % 4].at[axis] != wing[j][axis]) fail_msg("%s", table);
    const char *said = warnings.data ? warnings.data : "";
    if (warning && (*warning ? !strstr(said, warning) : *said != 0)) fail_msg("%s%s", table, said);
    slv_text_free(&warnings);
    slv_polygon_free(&polygon);
}

static void tables_agree(void **state)
{
    (void)state;
    const char *tables[] = {
        "1 0\n0.5 0.25\n0 0\n0.5 -0.125",
        "1 0\n0.5 -0.125\n0 0\n0.5 0.25\n",
        "NACA 0012\n  1.0  0.0\n  .5  .25\n  0. 0.\n  0. 0.\n  .5 -.125\n  1.0  -1e-17\n",
        "2412\n1 0\n0.5 0.25\n0 0\n0.5 -0.125\n",
        "63-412 wing, 4 points\n  3.  3.\n\n0 0\n0.5 0.25\n1 0\n\n0 0\n0.5 -0.125\n1 0\n",
        "\xEF\xBB\xBFx,y\r\n1,0\r\n0.5,0.25\r\n,\r\n0,0\r\n0.5,-0.125\r\n",
        "1, 0,\r0.5, 0.25,\r0, 0,\r0.5, -0.125,\r",
        "sep=;\nx;y\n1;0\n0,5;0,25\n0;0\n0,5;-0,125\n;\n",
        "1\t0\n0,5\t0,25\n0\t0\n0,5\t-0,125\n",
        "\"x\",\"y\"\n\"1\",\"0\"\n\"0,5\",\"0,25\"\n\"0\",\"0\"\n\"0,5\",\"-0,125\"\n",
        "# fl\xFCgel\n+1 0 # tail\n5d-1 2.5E-01\n0 0\n0.5 \u22120.125\n% end\n",
        "1 0 7\n0.5 0.25 7\n0 0 7\n0.5 -0.125 7\n",
        ",y (m),x (m),note\n0,0,1,tail\n1,0.25,0.5,\n2,0,0,nose\n3,-0.125,0.5,\n",
        "x (m)\ty (m)\n1\t0\n0.5\t0.25\n0\t0\n0.5\t-0.125\n",
        "# y x\n0 1\n0.25 0.5\n0 0\n-0.125 0.5\n",
        "y [m]  x [m]\n0 1\n0.25 0.5\n0 0\n-0.125 0.5\n",
        ",1,0\n,0.5,0.25\n,0,0\n,0.5,-0.125\n",
    };
    for (size_t k = 0; k < SLV_COUNT(tables); k++) expect_wing(tables[k], NULL);
}

#define SELIG "1 0\n0.5 0.25\n0 0\n0.5 -0.125\n1 0\n"

static void what_is_skipped_is_named(void **state)
{
    (void)state;
    const char *tables[][2] = {
        {"1\t0\t# tail\n0.5 0.25 ! top, 25%\n0 0// nose\n0.5 -0.125 % belly\n", ""},
        {"(1, 0)\n[0.5, 0.25],\n(0, 0)\n(0.5, -0.125)\n", ""},
        {"WING\n5\n" SELIG "\nDrawn by eye\n-----\n", ""},
        {"0 0\n0.5 0.25\n1 0\n\n0 0\n0.5 -0.125\n1 0\n", ""},
        {"x,y_upper,y_lower\n0,0,0\n0.5,0.25,-0.125\n1,0,0\n", ""},
        {"X/L\tLower\tUpper\n1\t0\t0\n0.5\t-0.125\t0.25\n0\t0\t0\n", ""},
        {"xu yu xl yl\n0 0 0.5 -0.125\n0.5 0.25 1 0\n1 0 - -\n", ""},
        {"Upper X;Lower X;Lower Y;Upper Y\n0;1;0;0\n0,5;0,5;-0,125;0,25\n1;0;0;0\n", ""},
        {"xl\tyl\txu\tyu\n0.5\t-0.125\t0\t0\n1\t0\t0.5\t0.25\n\t\t1\t0\n", ""},
        {"x,y,x,y\n0,0,0,0\n0.5,0.25,0.5,-0.125\n1,0,,\n", ""},
        {SELIG "\nThickness: 37 %, redrawn in 1998\n12\nhttp://example.org/a#1\n", ":7: warning"},
        {"1.0000 0.0000\n0.5000 0.2500\n0.0000-0.0000\n0.5000-.12500\n", ""},
        {"Upper side\nx y\n0 0\n0.5 0.25\n1 0\n\nLOWER\nx y\n0 0\n0.5 -0.125\n1 0\n", ""},
        {"1 0\n0.5 0.25\n0 0\n\n1 0\n0.5 -0.125\n0 0\n", ""},
        {"5 5\n1 0\n1 0\n0.5 0.25\n0 0\n0 0\n0 0\n0 0\n0.5 -0.125\n1 0\n1 0\n", ""},
        {"x/c zu zl\n0 0 0\n0.5 0.25 -0.125\n1 0 0\n", ""},
        {SELIG "\nCamber line\nx y\n0 0\n0.5 0.06\n1 0\n", ":7: warning"},
        {"l.0 O.O1\n" SELIG, ":1: warning: this line has numbers"},
        {SELIG "20 May 2005\n", ":6: warning"},
        {SELIG "\n12 % thick\n", ":7: warning"},
        {SELIG "\nRe 200000\n", ":7: warning"},
        {SELIG "Camber 0.06\n", ":6: warning"},
        {SELIG "12/03/2004\n", ":6: warning"},
        {"WING\n-2.0 3.0 -2.5 3.5\n" SELIG, ":2: warning: this row is taken for the box"},
        {"WING\n5 2\n" SELIG, ":2: warning: this row is taken for the counts"},
        {"63 412 smoothed\n" SELIG, ":1: warning: this row is taken for a title"},
        {"2412\n" SELIG, ":1: warning: this number does not count"},
        {"tip 2 0\n" SELIG, ":1: warning: this line has numbers"},
        {SELIG "999.0 999.0\n", ":6: warning"},
        {"1,0,tail\n0.5,0.25,\n0,0,\n0.5,-0.125,\n", ":1: warning: the text beside"},
        {"1 0 - tail, sharp\n0.5 0.25 (top)\n0 0\n0.5 -0.125\n", ":1: warning: the text beside"},
        {"y x name\n0 1 the tail\n0.25 0.5\n0 0\n-0.125 0.5\n", ":2: warning: the text beside"},
        {"1 .....\n1 0\n0.5 (0.25)\n0 0\n0.5 (-0.125)\n", ":1: warning: column 2 gives no y"},
        {"x,y,cp\n1,0,1\n0.5,0.25,2\n0,0,3\n0.5,-0.125,4\n", ":2: warning: column 3 is skipped"},
        {"1 0 7\n0.5 0.25 7\n0 0 7\n0.5 -0.125 7\n", ":1: warning: column 3 is skipped"},
    };
    for (size_t k = 0; k < SLV_COUNT(tables); k++) expect_wing(tables[k][0], tables[k][1]);
}

static void doubtful_readings_get_a_warning(void **state)
{
    (void)state;
    const char *tables[][2] = {{"0 0\n1 3\n2 4\n3 5\n4 5\n5 4\n6 3\n7 2\n8 0\n", "half a body"},
                               {"0,1\n0.0,0.0\n1.0,0.0\n1.0,0.5\n", "numbers the columns"}};
    for (size_t k = 0; k < SLV_COUNT(tables); k++) {
        slv_polygon polygon = {0};
        slv_text warnings = {0};
        assert_int_equal(read_table(tables[k][0], &polygon, &warnings, &(slv_error){0}), SLV_OK);
        assert_mentions(warnings.data, tables[k][1]);
        slv_text_free(&warnings);
        slv_polygon_free(&polygon);
    }
}

static void doubtful_tables_are_refused(void **state)
{
    (void)state;
    const char *rows[][3] = {
        {"x y\n", "wing.dat", "no vertices"},
        {"0 0\n1 1\n0 0\n", "wing.dat", "at least 3"},
        {"0 0\n1 1\n2 2\n", "wing.dat:", "touches"},
        {"0 0\n1 1\n1 0\n0 1\n", "wing.dat:", "crosses"},
        {"0 0\n1\n1 1\n", "wing.dat:2", "lacks y"},
        {"0 0\n1 O\n1 1\n", "wing.dat:2", "'O' is not a number"},
        {"0 0.5x\n0 0\n1 0\n1 1\n", "wing.dat:1", "not a number"},
        {"0,\n0,0\n1,0\n1,1\n", "wing.dat:1", "lacks y"},
        {"nan 1\n0 0\n1 0\n1 1\n", "wing.dat:1", "not a number"},
        {"x y\nN/A 1\n0 0\n1 0\n1 1\n", "wing.dat:2", "not a number"},
        {"0,0\n#DIV/0!,1\n1,0\n1,1\n", "wing.dat:2", "not a number"},
        {"x,y\nabout 1.5,0\n0,0\n1,0\n1,1\n", "wing.dat:2", "not a number"},
        {"0 0\n1,250 0\n0 30\n", "wing.dat", "thousands"},
        {"0,5,0,5\n1,5,0,5\n1,5,1,5\n", "wing.dat:1", "4 columns"},
        {"1 0 0\n2 1 0.5\n3 1 1\n", "wing.dat:2", "3 columns"},
        {"0;0\n1.000;0\n0,5;1\n", "wing.dat:3", "ambiguous"},
        {"0 0\n1e999 0\n1 1\n", "wing.dat:2", "limit"},
        {"3 4\n0 0\n0.5 0.25\n1 0\n0 0\n0.5 -0.125\n1 0\n", "wing.dat:1", "Lednicer"},
        {SELIG "999 999\n2 0\n1.5 0.1\n1.5 0\n", "wing.dat:6", "elements"},
        {SELIG "Flap\n2 0\n1.5 0.1\n1.5 0\n", "wing.dat:6", "line 7"},
        {SELIG "0.9 O.1\n", "wing.dat:6", "not a number"},
        {SELIG "N/A 0.1\n", "wing.dat:6", "not a number"},
        {"-2 0.5 -2 2\n" SELIG, "wing.dat:1", "no box"},
        {"4 2\n1 0\n0.5 0.25\n0 0\n0.5 -0.125\n", "wing.dat:1", "counts"},
        {"1 0\n0.5 0.25\n0 0\n0.5 (0.125)\n", "wing.dat:4", "parentheses"},
        {"0 0 0\n0.5 0.25 -0.125\n1 0 0\n", "wing.dat:2", "y_upper"},
        {"x,y,y2\n0,0,0\n0.5,0.25,-0.125\n1,0,0\n", "wing.dat:2", "two surfaces"},
        {"x,y_upper,y_lower\n0,0,\n1,0.1,\n", "wing.dat:2", "column 3"},
        {"x,y_a,y_b\n0,0,0\n0.5,0.25,-0.125\n1,0,0\n", "wing.dat:2", "two surfaces"},
        {"xu yu xl yl\n0 0 0 0\n1 0 0.5 -0.125\n1 0\n", "wing.dat:4", "short row"},
        {"x yo yu\n0 0 0\n0.5 0.25 -0.125\n1 0 0\n", "wing.dat:2", "two surfaces"},
        {SELIG "Lower element\n2 0\n1.5 0.1\n1.5 0\n", "wing.dat:6", "one end"},
        {"1 0\n0.5 0.25\n0 0\n0.2:-0.1\n0.5:-0.1\n0.8:-0.1\n", "wing.dat:4", "damaged"},
        {"x y z\n1 0 0\n0.5 0 0.25\n0 0 0\n", "wing.dat:2", "same in every row"},
        {"x,y,x,y\n0,0,2,0\n1,0,3,0\n0,1,2,1\n", "wing.dat:2", "one end"},
    };
    for (size_t k = 0; k < SLV_COUNT(rows); k++) {
        slv_polygon polygon = {0};
        slv_error error;
        slv_text warnings = {0};
        if (read_table(rows[k][0], &polygon, &warnings, &error) != SLV_BAD_INPUT)
            fail_msg("%s", rows[k][0]);
        slv_text_free(&warnings);
        assert_mentions(error.message, rows[k][1]);
        assert_mentions(error.message, rows[k][2]);
        slv_polygon_free(&polygon);
    }
}

static double turn(const double *a, const double *b, const double *c)
{
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static bool lies_on(const double *a, const double *b, const double *c)
{
    return turn(a, b, c) == 0 && (a[0] - c[0]) * (b[0] - c[0]) + (a[1] - c[1]) * (b[1] - c[1]) <= 0;
}

/* Every pair of edges; exact for small whole coordinates. */
static bool is_simple(const slv_vertex *v, size_t n)
{
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++) {
            const double *a = v[i].at, *b = v[(i + 1) % n].at, *c = v[j].at, *d = v[(j + 1) % n].at;
            if (c != a && c != b && lies_on(a, b, c)) return false;
            if (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0)
                return false;
        }
    return true;
}

/* On a small lattice, edges are often vertical, collinear or touching. Each polygon is a simple
 * one with a vertex put in. */
static void the_sweep_agrees_with_all_pairs(void **state)
{
    (void)state;
    uint64_t seed = 2;
    int simple = 0, crossed = 0;
    for (int trial = 0; trial < 300; trial++) {
        slv_vertex kept[41] = {{.at = {0, 0}}, {.at = {3, 1}}, {.at = {1, 2}}};
        size_t n = 3;
        for (int attempt = 0; attempt < 200 && n < 40; attempt++) {
            slv_vertex next[41], new = {0};
            size_t place = (size_t)random_between(&seed, 0, (double)n);
            for (int axis = 0; axis < 2; axis++)
                new.at[axis] = floor(random_between(&seed, 0, 4 + trial % 8));
            const double *before = kept[(place + n - 1) % n].at, *after = kept[place].at;
            if (lies_on(before, before, new.at) || lies_on(after, after, new.at)) continue;
            for (size_t k = 0; k <= n; k++) next[k] = k == place ? new : kept[k - (k > place)];
            bool expected = is_simple(next, n + 1);
            slv_polygon polygon = {next, n + 1, n + 1};
            slv_error error;
            assert_int_equal(slv_polygon_check(&polygon, (slv_where){0}, &error) == SLV_OK,
                             expected);
            *(expected ? &simple : &crossed) += 1;
            if (!expected) continue;
            double area = 0;
            for (size_t k = 1; k < n; k++) area += turn(next[0].at, next[k].at, next[k + 1].at);
            assert_true(area > 0);
            memcpy(kept, next, ++n * sizeof *kept);
        }
    }
    assert_true(simple > 1000 && crossed > 1000);
}

/* Long spikes put most edges on the sweep line at once. */
static void a_star_of_many_spikes(void **state)
{
    (void)state;
    enum { COUNT = 100000 };
    slv_polygon star = {0};
    slv_error error;
    for (int k = 0; k < COUNT; k++) {
        double angle = 2 * SLV_PI * k / COUNT, radius = k % 2 ? 1 : 0.01;
        assert_ok(slv_polygon_add(
            &star, (slv_vertex){.at = {radius * cos(angle), radius * sin(angle)}}, &error));
    }
    assert_ok(slv_polygon_check(&star, (slv_where){0}, &error));
    star.vertices[12345].at[1] += 1e-3;
    assert_int_equal(slv_polygon_check(&star, (slv_where){0}, &error), SLV_BAD_INPUT);
    slv_polygon_free(&star);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tables_agree),
                                       cmocka_unit_test(what_is_skipped_is_named),
                                       cmocka_unit_test(doubtful_readings_get_a_warning),
                                       cmocka_unit_test(doubtful_tables_are_refused),
                                       cmocka_unit_test(the_sweep_agrees_with_all_pairs),
                                       cmocka_unit_test(a_star_of_many_spikes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
