/* A small case whose table `f` is the file "data". */
#ifndef TESTS_TABLE_CASES_H
#define TESTS_TABLE_CASES_H

#include "case/read.h"
#include "solver/checks/gaps.h"
#include "table/tables.h"

#define TABLED                                                                                     \
    "model: {equations: {u: {flux_x: u, flux_y: a*u}}}\n"                                          \
    "tables: {f: {file: data}}\n"                                                                  \
    "domain: {x: [0, 4], y: [0, 4]}\n"                                                             \
    "parameters: {a: 1}\n"                                                                         \
    "grid: {spacing: 1}\n"                                                                         \
    "initial: {u: 1}\n"                                                                            \
    "boundary: {default: outflow}\n"                                                               \
    "time: {end: 10}\n"

/* Reads the case, and checks it as a run would. Gives null if it is refused. */
static inline slv_description *try_case(const char *const *settings, slv_error *error)
{
    const slv_case_source source = source_of(TABLED, settings);
    slv_description *description;
    slv_geometry *geometry = NULL;
    bool sound = slv_description_read(&source, &description, error) == SLV_OK &&
                 slv_geometry_create(description, &geometry, error) == SLV_OK &&
                 slv_check_coverage(description, geometry, NULL, error) == SLV_OK;
    slv_geometry_destroy(geometry);
    if (sound) return description;
    assert_int_equal(error->status, SLV_BAD_INPUT);
    slv_description_destroy(description);
    return NULL;
}

static inline slv_description *open_case(const char *const *settings)
{
    slv_error error;
    slv_description *description = try_case(settings, &error);
    if (description) return description;
    fail_msg("%s", error.message);
    abort();
}

static inline void expect_refusal(const char *const *settings, const char *words)
{
    slv_error error;
    if (try_case(settings, &error)) fail_msg("not refused, though: %s", words);
    assert_mentions(error.message, words);
}

static inline double look_up(const slv_description *description, double a, double b)
{
    return slv_table_at(description->tables->items, (slv_query){0}, a, b);
}

#endif
