/* A table saved in another ordinary way gives the same samples, or a message with the cause. */
#include "table/cases.h"
#include "table/stored.h"

typedef struct {
    const char *text, *setting, *words;
} file;

#define COLUMNS "tables.f.columns=[time, discharge]"

static const file series[] = {
    {"0 0.5\n600 -2\n1800.5 1250\n", NULL, NULL},
    {"time (s),discharge (m2/s)\r\n0,0.5\r\n600,-2\r\n1800.5,1250", NULL, NULL},
    {"\xEF\xBB\xBFsep=;\nPegel K\xF6ln, "
     "2020;;\n;;\nZeit;Abfluss;\ns;m\xB3/s;\n0;0,5;\n600;-2;\n1800,5;1250;\n;;\n",
     NULL, NULL},
    {"time(s)    water surface(m)\n0.0E+00\t5.0D-01\n6e2\t\xE2\x88\x92"
     "2\n1800.5\t+1250\n",
     NULL, NULL},
    {"time(s)    water surface(m)\t\n0\t0.5 \t\n600\t-2 \t\n1800.5\t1250 \t\n", NULL, NULL},
    {"# gauge 12\n1800,5\t1250\n\n600\t-2 # low\n0\t0,5\n", NULL, NULL},
    {"\"t\",\"q\"\r\"0\",\"0,5\"\r\"600\",\"-2\"\r\"600\",\"-2\"\r\"1800,5\",\"1250\"\r", NULL,
     NULL},
    {",,\n,t,q\n,0,0.5\n,600,-2\n,1800.5,1250\n", NULL, NULL},
    {"   0  |  0.5\n 600  |  -2\n1800.5 | 1250\n", NULL, NULL},
    {"id,Discharge [m2/s],flag,time (s)\n-,m2/s,-,s\nA1,0.5,ok,0\nA1,-2,,600\nA1,1250,ok,1800.5\n",
     COLUMNS, NULL},
    {"# time (s)   water level   discharge\n0 7 0.5\n600 7 -2\n1800.5 7 1250\n", COLUMNS, NULL},
    {"time\tlevel\tdischarge\tnote\n0\t\t0.5\t\n600\t3\t-2\tlow tide\n1800.5\t\t1250\t\n", COLUMNS,
     NULL},
    {"a 0.5 0\nb -2 600\nc 1250 1800.5\n", "tables.f.columns=[3, 2]", NULL},
    {"0;0,5\n600;-2\n1.800,5;1.250\n", "tables.f.decimal=comma", NULL},
    {"0,0.5\n600,-2\n\"1,800.5\",\"1,250\"\n", "tables.f.decimal=point", NULL},
    {"site\tt\tq\nGauge 7\t0\t0.5\nGauge 7\t600\t-2\nGauge 7\t1800.5\t1250\n",
     "tables.f.columns=[2, 3]", NULL},
    {"time\tdischarge\tnote\n0\t0,5\tdry, calm\n600\t-2\t\n1800,5\t1 250\t\n",
     "tables.f={file: data, columns: [1, 2], decimal: comma}", NULL},
    {"time\tdischarge\n0\t0.5\n600\t\t-2\n1800.5 1250\n", NULL, NULL},
    {"date,time,discharge\n2024-01-01 00:00,0,0.5\n2024-01-01 00:10,600,-2\n"
     "2024-01-01 00:30,1800.5,1250\n",
     COLUMNS, NULL},
    {"note,\"time\n(s)\",discharge\n\"dry; calm\",0,0.5\n\"two\nlines\",600,-2\ngauge "
     "#1,1800.5,1250\n",
     COLUMNS, NULL},
    {",time,discharge\n0,0,0.5\n1,600,-2\n2,1800.5,1250\n", COLUMNS, NULL},
    {"3\n0 0.5\n600 -2\n1800.5 1250\n", NULL, "data:1: warning: '3' is taken for a title"}};

static void series_read_alike(void **state)
{
    (void)state;
    for (const file *f = series; f < series + SLV_COUNT(series); f++) {
        write_data(f->text);
        slv_description *d = open_case(SETTINGS("source.u=f(t)", f->setting));
        const slv_data_table *table = d->tables->items;
        assert_int_equal(table->axis[0].count, 3);
        assert_memory_equal(table->axis[0].knot, ((double[]){0, 600, 1800.5}), sizeof(double[3]));
        assert_memory_equal(table->values, ((double[]){0.5, -2, 1250}), sizeof(double[3]));
        assert_int_equal(d->warnings.size > 0, f->words != NULL);
        if (f->words) assert_mentions(d->warnings.data, f->words);
        slv_description_destroy(d);
    }
}

#define HEADER "ncols 3\nnrows 2\nxllcorner 500000\nyllcorner 5000000\ncellsize 0.5\n"

static const file rasters[] = {
    {HEADER "4 5 -9999\n1 2.5 3\n", NULL, NULL},
    {"\xEF\xBB\xBFNCOLS\t3\r\nNROWS\t2\r\nXLLCENTER 500000,25\r\nYLLCENTER 5000000,25\r\nDX 0,5\r\n"
     "DY 0,5\r\nNODATA_VALUE -3,40282e38\r\n\r\n 4 5\r\n-3,4028234663852886e+38 1\r\n2,5 3\r\n\x1A",
     NULL, NULL},
    {HEADER "nodata_value nan\n4 5 NaN 1 2.5 3", NULL, NULL},
    {HEADER "4 5 0\n1 2.5 3\n", "tables.f.missing=0", NULL},
    {"500000.25 5000000.75 4\n500000.75 5000000.75 5\n500001.25 5000000.25 3\n"
     "500000.7500000001 5000000.25 2.5\n500000.25 5000000.25 1\n",
     NULL, NULL},
    {"POINT_Y,POINT_X,z\n5000000.25,500000.25,1\n5000000.25,500000.75,2.5\n5000000.25,500001.25,3\n"
     "5000000.75,500000.25,4\n5000000.75,500000.75,5\n",
     NULL, NULL},
    {"z;Northing;Easting\nm;m;m\n"
     "1;5000000,25;500000,25\n4;5000000,75;500000,25\n2,5;5000000,25;500000,75\n"
     "5;5000000,75;500000,75\n3;5000000,25;500001,25\n#N/A;5000000,75;500001,25\n",
     NULL, NULL}};

static void rasters_read_alike(void **state)
{
    (void)state;
    for (const file *f = rasters; f < rasters + SLV_COUNT(rasters); f++) {
        write_data(f->text);
        slv_description *d = open_case(SETTINGS("title=raster", f->setting));
        assert_true(look_up(d, 500000.25, 5000000.25) == 1);
        assert_true(look_up(d, 500001.25, 5000000.25) == 3);
        assert_true(look_up(d, 500000.5, 5000000.5) == (1 + 2.5 + 4 + 5) / 4);
        assert_true(look_up(d, 500000, 5000001) == 4);
        assert_true(isnan(look_up(d, 500001.25, 5000000.75)));
        slv_description_destroy(d);
    }
}

static const file mistakes[] = {
    {"", NULL, "data: there are no rows of numbers"},
    {"q\n1\n2\n", NULL, "data:3: there is only one column"},
    {"0,1,ok\n1,2,ok\n", NULL, "data:2: every row holds text"},
    {"t,q\n0,1\n", NULL, "needs at least 2 samples"},
    {"t,q\n0,1\n1,2x\n", NULL, "data:3: '2x' is not a number"},
    {"t,q\nO,1\n1,2\n2,3\n", NULL, "data:2: 'O,1' is not a row of 2 numbers"},
    {"0,one\n1,2\n2,3\n", NULL, "data:1: '0,one' is not a row of 2 numbers"},
    {"t,q\n0,1\n1,2\nTotal,3\n", NULL, "data:4: 'Total' is not a number"},
    {"t,q\n0,1\n,2\n3,3\n", NULL, "data:3: this row lacks its argument"},
    {"0,1\n1,2,5\n", NULL, "data:2: '1,2,5' has 3 columns, but the table has 2"},
    {"t,q\n0,5,1,5\n1,5,2,5\n", NULL, "With decimal commas, separate the columns by ';'"},
    {"t,q\n0,1,5\n0,2,5\n1,1,5\n1,2,7\n", NULL, "data:2: this row has 3 columns, but the headings"},
    {"0 1\n2 1\n1 1\n3 1\n", NULL, "data:3: 1 follows 2"},
    {"0 1\n1 1\n1 2\n", NULL, "data:3: line 2 has another value for 1"},
    {"0 1\n1 1e999\n", NULL, "data:2: '1e999' is too large"},
    {"0 1\n1 inf\n", NULL, "data:2: 'inf' is not a number"},
    {"0;1.5\n1;2,5\n", NULL, "data:2: '2,5' is ambiguous, since line 1 has '1.5'"},
    {"0;980\n1;1.250\n", NULL, "data:2: it is ambiguous whether the mark in '1.250'"},
    {"0\t980\n1\t1,250\n", NULL, "data:2: it is ambiguous whether the mark in '1,250'"},
    {"0;980\n1;1.250,5\n", NULL, "data:2: '1.250,5' has thousands separators"},
    {"0;980\n1;1.25\n", "tables.f.decimal=comma",
     "data:2: '1.25' is not a number with a decimal comma"},
    {"date,q\n2024-01-05,1\n2024-01-06,2\n", NULL, "data:2: '2024-01-05' is a date"},
    {"date,q\n2024-01-05T00:00:00Z,1\n", NULL, "is a date or a time of day"},
    {"0 1\n1 -9999\n2 3\n", NULL, "add 'missing: -9999'"},
    {"q,time\n1,0\n2,1\n", NULL, "data:1: 'time' is the second column"},
    {"bed,x\n1,0\n2,1\n", NULL, "data:1: 'x' is the second column"},
    {"0 800\n1 -999\n2 7000\n", NULL, "add 'missing: -999'"},
    {"0 800\n1 1e30\n2 7000\n", NULL, "far from its other values"},
    {"t,q\nabout 0,0.5\n1,2\n2,3\n", NULL, "data:2: 'about 0,0.5' is not a row of 2 numbers"},
    {"0,0.5,start\n1,2\n2,3\n", NULL, "data:1: '0,0.5,start' is not a row of 2 numbers"},
    {"\"t\n(s)\",q\n0,1\n1,2x\n", NULL, "data:4: '2x' is not a number"},
    {"0\t\t5\t9\n1\t\t6\t9\n", "tables.f.columns=[1, 3]",
     "data:1: it is ambiguous whether each tab"},
    {",t,q\n0,0,5\n1,1,6\n", NULL, "data:1: column 1 has no heading, like the index"},
    {"ncols,2\nnrows,2\ncellsize,1\n1,2\n3,4\n", NULL, "data:1: 'ncols,2' belongs to an ESRI grid"},
    {"ncols 2\nnrows 2\nxllcentre 0\n", NULL, "data:3: 'xllcentre' is no key"},
    {"t,a,b\n0,1,5\n1,2,6\n2,4,9\n", NULL, "form no grid"},
    {"t,a,b,c\n0,1,5,1\n1,2,6,1\n", NULL, "this table has 4 columns (t,a,b,c)"},
    {"0 0 1\n1 0 1\n0 1 1\n0 0 2\n", NULL, "data:4: line 1 has another value at (0, 0)"},
    {"Gauge\ntime,flow\n0,1\n1,2\n", COLUMNS,
     "data:2: no column is headed 'discharge' in 'time,flow'"},
    {"time,discharge,discharge\n0,1,2\n", COLUMNS, "more than one column is headed 'discharge'"},
    {"0,1\n1,2\n", COLUMNS, "there are no headings"},
    {"0,1\n1,2\n", "tables.f.columns=[1, 3]", "different ones among the 2"},
    {"0,1\n1,2\n", "tables.f.layer=z", "'layer' does not apply"},
    {"0,1\n1,2\n", "tables.f.interpolation=cubik", "did you mean 'cubic'?"},
    {"0,1\n1,2\n", "tables.f.file=absent", "cannot read the table 'absent'"},
    {"0,1\n1,2\n", "tables.sin=data", "a table cannot be named 'sin'"},
    {"PK\3\4", NULL, "save the sheet as CSV"},
    {HEADER "4 5 6\n", NULL, "announces 2 rows of 3 values, but 3 values follow"},
    {HEADER "4 5 6\n1 2\n", NULL, "data:7: this row has 2 values, but 'ncols' is 3"},
    {HEADER "4 5 6\n1 2 *\n", NULL, "data:7: '*' is not a number"},
    {HEADER "4 5 6\n1 2 3\n", COLUMNS, "is an ESRI grid, to which 'columns' does not apply"},
    {"ncols 2\nnrows 2\nxllcorner 0\ncellsize 1\n1 2\n3 4\n", NULL, "lacks 'yllcorner'"},
    {"ncols 9e6\nnrows 9e6\nxllcorner 0\nyllcorner 0\ncellsize 1\n1\n", NULL, "the file has only"},
    {"ncols 2\nnrows 2\nxllcorner 1e20\nyllcorner 0\ncellsize 1\n1 2\n3 4\n", NULL,
     "must all rise or all fall"}};

static void mistakes_are_named(void **state)
{
    (void)state;
    for (const file *f = mistakes; f < mistakes + SLV_COUNT(mistakes); f++) {
        write_data(f->text);
        expect_refusal(SETTINGS("title=mistake", f->setting), f->words);
    }
}

static slv_status keep(void *text, const void *bytes, size_t size, slv_error *error)
{
    (void)error;
    slv_text_add_bytes(text, bytes, size);
    return SLV_OK;
}

static void write_large_grid(void)
{
    slv_text text = {0};
    slv_text_add(&text, "ncols 600\nnrows 500\nxllcorner -100\nyllcorner -300\ncellsize 1\n");
    uint64_t seed = 3;
    for (int k = 0; k < 600 * 500; k++) {
        char word[] = "1.00 ";
        for (int digit = 2; digit < 4; digit++)
            word[digit] = (char)('0' + (int)random_between(&seed, 0, 10));
        slv_text_add_bytes(&text, word, 5);
        if (k % 600 == 599) slv_text_add_bytes(&text, "\n", 1);
    }
    write_data(text.data);
    slv_text_free(&text);
}

#define CUBIC "tables.f.interpolation=cubic"

static void a_part_and_its_copy_have_the_bits_of_the_whole(void **state)
{
    (void)state;
    write_large_grid();
    slv_description *whole = open_case(SETTINGS(CUBIC, "source.u=f(u, u)"));
    slv_description *part =
        open_case(SETTINGS(CUBIC, "parameters.a=f(9, 30)", "source.u=a*f(x + 10, 2*y)"));
    const slv_data_table *table = part->tables->items;
    assert_int_equal(whole->tables->items->axis[0].count * whole->tables->items->axis[1].count,
                     300000);
    assert_true(table->axis[0].count * table->axis[1].count < 1000);
    assert_true(part->parameters[0] == look_up(whole, 9, 30));
    slv_text bytes = {0};
    slv_error error;
    assert_ok(slv_table_store(table, keep, &bytes, &error));
    write_bytes(bytes.data, bytes.size);
    slv_description *copy = open_case(SETTINGS(CUBIC));
    uint64_t seed = 4;
    for (int n = 0; n < 500; n++) {
        const double x = random_between(&seed, 6, 18), y = random_between(&seed, -8, 16);
        assert_true(look_up(part, x, y) == look_up(whole, x, y));
        assert_true(look_up(copy, x, y) == look_up(whole, x, y));
    }
    expect_refusal(SETTINGS("source.u=f(x + 50, y)"),
                   "outside the part of the table 'f' that was kept");
    write_bytes(bytes.data, bytes.size - 8);
    expect_refusal(NULL, "damaged or incomplete");
    bytes.data[bytes.size / 2] ^= 1;
    write_bytes(bytes.data, bytes.size);
    expect_refusal(NULL, "damaged or incomplete");
    bytes.data[strlen(SLV_STORED_TABLE)] = '2';
    write_bytes(bytes.data, bytes.size);
    expect_refusal(NULL, "not of format 1");
    slv_text_free(&bytes);
    slv_description_destroy(whole);
    slv_description_destroy(part);
    slv_description_destroy(copy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(series_read_alike), cmocka_unit_test(rasters_read_alike),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_part_and_its_copy_have_the_bits_of_the_whole)};
    return cmocka_run_group_tests(tests, enter_scratch, leave_scratch);
}
