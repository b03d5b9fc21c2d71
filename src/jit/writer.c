#include "jit/writer.h"

enum {
    INLINE_LIMIT = 16000, /* characters; a longer function gains nothing from being inlined */
    DENSE_LIMIT = 64 /* entries; a larger array is cleared and only its other entries are set */
};

void slv_assign(slv_writer *w, const char *array, int first, const slv_expr *formulas, int count)
{
    if (!slv_reserve(&w->pending, &w->pending_capacity, w->pending_count + (size_t)count,
                     sizeof *w->pending)) {
        w->out->failed = true;
        return;
    }
    bool sparse = count > DENSE_LIMIT;
    if (sparse)
        slv_text_add(&w->body, "memset(%s + %d, 0, %d * sizeof(vec));\n", array, first, count);
    for (int k = 0; k < count; k++)
        if (!sparse || formulas[k] != SLV_ZERO)
            w->pending[w->pending_count++] = (slv_assignment){array, first + k, formulas[k]};
}

/* Prints the queued assignments together, so that they share sub-expressions. */
static void flush(slv_writer *w)
{
    slv_print_c(w->pool, w->pending, w->pending_count, w->uniforms, w->out, &w->body);
    w->pending_count = 0;
}

void slv_begin_case(slv_writer *w, const char *selector, int value)
{
    slv_text_add(&w->body, "if (%s == %d) {\n", selector, value);
}

void slv_end_case(slv_writer *w)
{
    flush(w);
    slv_text_add(&w->body, "return;\n}\n");
}

void slv_end_function(slv_writer *w, bool hot, const char *signature)
{
    flush(w);
    slv_text_add(w->out, "\n%s void %s\n{\n(void)u, (void)at;\n%s}\n",
                 hot && w->body.size < INLINE_LIMIT ? "INLINE" : "OUTLINE", signature,
                 w->body.data ? w->body.data : "");
    w->out->failed |= w->body.failed;
    slv_text_free(&w->body);
}

void slv_end_cases(slv_writer *w, bool hot, const char *signature)
{
    slv_text_add(&w->body, "__builtin_unreachable();\n");
    slv_end_function(w, hot, signature);
}

void slv_along_axis(slv_writer *w, int axis, const slv_expr *formulas, int count, slv_expr *results)
{
    slv_binding normal[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++)
        normal[d] =
            (slv_binding){slv_symbol(w->pool, SLV_NORMAL, d), d == axis ? SLV_ONE : SLV_ZERO};
    slv_substitute(w->pool, normal, SLV_AXES, formulas, (size_t)count, results);
}

void slv_define(slv_writer *w, const char *name, int value)
{
    slv_text_add(w->out, "#define %s %d\n", name, value);
}

/* Ends with a spare entry, since C has no empty arrays. */
void slv_table(slv_writer *w, const char *name, const int *values, int count)
{
    slv_text_add(w->out, "static const int %s[] __attribute__((unused)) = {", name);
    for (int k = 0; k < count; k++) slv_text_add(w->out, "%d, ", values[k]);
    slv_text_add(w->out, "0};\n");
}
