/* Small cases for the tests to vary, and the values of their formulas. */
#ifndef TESTS_CASE_READ_H
#define TESTS_CASE_READ_H

#include "case/case.h"
#include "support/check.h"

#include <stdio.h>
#include <stdlib.h>

#define RELAXATION                                                                                 \
    "model:\n"                                                                                     \
    "  equations:\n"                                                                               \
    "    u: {flux: v}\n"                                                                           \
    "    v: {flux: u, source: -(u + v)/eps}\n"                                                     \
    "parameters: {eps: 0.5}\n"                                                                     \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {spacing: 1/20}\n"                                                                      \
    "exact: {u: exp(t + x), v: -exp(t + x)}\n"                                                     \
    "initial: exact\n"                                                                             \
    "boundary: {left: [u = exp(t)], right: outflow}\n"                                             \
    "time: {end: 1}\n"

#define BLAST                                                                                      \
    "model: euler\n"                                                                               \
    "define:\n"                                                                                    \
    "  inside: x^2 + y^2 <= 0.36\n"                                                                \
    "domain:\n"                                                                                    \
    "  x: [0, 2]\n"                                                                                \
    "  y: [0, 1]\n"                                                                                \
    "  solids: {post: {circle: {center: [1, 0.5], radius: 0.25}}}\n"                               \
    "grid: {spacing: 1/10}\n"                                                                      \
    "initial:\n"                                                                                   \
    "  rho: 1\n"                                                                                   \
    "  u: 0\n"                                                                                     \
    "  v: 0\n"                                                                                     \
    "  p: if(inside, 80, -x + 10)\n"                                                               \
    "boundary: {default: wall, right: copy}\n"                                                     \
    "time: {end: 0.5}\n"

#define TUBE                                                                                       \
    "model: euler\n"                                                                               \
    "domain: {x: [0, 1]}\n"                                                                        \
    "grid: {points: 10}\n"                                                                         \
    "initial: {rho: 1, u: 0, v: 0, p: 1 + y}\n"                                                    \
    "boundary: {default: wall}\n"                                                                  \
    "time: {end: 1}\n"

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* `settings` ends with NULL, or is null. */
static inline slv_case_source source_of(const char *text, const char *const *settings)
{
    slv_case_source source = {
        .file = "case.yaml", .text = text, .size = strlen(text), .settings = settings};
    while (settings && settings[source.setting_count]) source.setting_count++;
    return source;
}

static inline slv_description *read_source(slv_case_source source)
{
    slv_description *description;
    slv_error error;
    if (slv_description_read(&source, &description, &error) == SLV_OK) return description;
    fail_msg("%s", error.message);
    abort();
}

static inline slv_description *read_case(const char *text, const char *const *settings)
{
    return read_source(source_of(text, settings));
}

static inline slv_error refusal(slv_case_source source)
{
    slv_description *description;
    slv_error error = {SLV_OK, "the case was accepted"};
    slv_status status = slv_description_read(&source, &description, &error);
    slv_description_destroy(description);
    if (status != SLV_BAD_INPUT)
        fail_msg("%s: %.200s", error.message,
                 source.setting_count ? source.settings[0] : source.file);
    return error;
}

/* The text with every `old` replaced; free it with slv_text_free. */
static inline slv_text edited(const char *text, const char *old, const char *new)
{
    slv_text result = {0};
    assert_mentions(text, old);
    for (const char *at; (at = strstr(text, old)); text = at + strlen(old))
        slv_text_add(&result, "%.*s%s", (int)(at - text), text, new);
    slv_text_add(&result, "%s", text);
    return result;
}

static inline void write_file(const char *path, const char *text)
{
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

typedef struct {
    double u[SLV_MAX_VARIABLES], x[SLV_AXES], t, n[SLV_AXES];
} sample;

static inline double value_at(const slv_description *description, slv_expr formula,
                              const sample *at)
{
    slv_inputs inputs = slv_inputs_at(description, (slv_sample){.u = slv_same(at->u),
                                                                .x = slv_same(at->x),
                                                                .time = &at->t,
                                                                .normal = slv_same(at->n)});
    slv_error error;
    double value = NAN;
    assert_ok(slv_evaluate(description->formulas, &formula, 1, &inputs, &value, &error));
    return value;
}

static inline void add_values(slv_text *text, const slv_description *description,
                              const slv_expr *formulas, int count)
{
    static const sample at = {{1.1, 0.3, 0.2, 9, 0.05}, {0.37, 0.21}, 0.13, {0.6, 0.8}};
    for (int k = 0; k < count; k++)
        slv_text_add(text, " %a", value_at(description, formulas[k], &at));
}

/* The numbers of a description, and its formulas at one point, in exact digits. */
static inline slv_text fingerprint(const slv_description *d)
{
    slv_text text = {0};
    int n = d->model.variables.count;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        add_values(&text, d, d->model.flux[axis], n);
        slv_text_add(&text, " %a %a %a %ld", d->grid.lo[axis], d->grid.hi[axis],
                     d->grid.spacing[axis], (long)d->grid.points[axis]);
    }
    add_values(&text, d, d->model.source, n);
    add_values(&text, d, d->initial.quantity, n);
    add_values(&text, d, d->initial.value, n);
    for (int k = 0; k < SLV_SIDES + d->solid_count; k++) {
        slv_text_add(&text, " %s %d", d->boundaries[k].name, (int)d->boundaries[k].kind);
        add_values(&text, d, d->boundaries[k].equations, d->boundaries[k].equation_count);
        add_values(&text, d, d->boundaries[k].outside.value, d->boundaries[k].outside.count);
    }
    for (const slv_solid *solid = d->solids; solid < d->solids + d->solid_count; solid++) {
        slv_text_add(&text, " %a %a %a", solid->center[0], solid->center[1], solid->radius);
        for (size_t k = 0; k < solid->vertex_count; k++)
            slv_text_add(&text, " %a %a", solid->vertices[k][0], solid->vertices[k][1]);
    }
    slv_text_add(&text, " %a %a %d '%s'", d->time.end, d->time.step, d->scheme.order, d->title);
    return text;
}

/* Destroys both. */
static inline void assert_same_case(slv_description *a, slv_description *b)
{
    slv_text first = fingerprint(a), second = fingerprint(b);
    assert_string_equal(first.data, second.data);
    slv_text_free(&first);
    slv_text_free(&second);
    slv_description_destroy(a);
    slv_description_destroy(b);
}

#endif
