#include "jit/loop_printer.h"

#include "formula/walk.h"

#include <stdio.h>
#include <stdlib.h>

/* The extra symbols after those of the sums and the columns hold what no turn changes. */
enum { FIRST_HOISTED = SLV_MAX_SUMS + SLV_MAX_COLUMNS };

typedef struct slv_loop_statement {
    int count;
    const char *array;
    int base;
    const int *places;
    slv_expr formula;
    bool adds;
} statement;

size_t slv_append_uniforms(slv_formulas *pool, slv_uniforms *uniforms, const slv_expr *formulas,
                           int count)
{
    const size_t first = uniforms->count;
    if (!slv_reserve(&uniforms->formulas, &uniforms->capacity, first + (size_t)count,
                     sizeof *formulas)) {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
        return 0;
    }
    for (int k = 0; k < count; k++) uniforms->formulas[uniforms->count++] = formulas[k];
    return first;
}

size_t slv_append_whole_numbers(slv_formulas *pool, slv_uniforms *uniforms, const int *numbers,
                                int count)
{
    const size_t first = uniforms->count;
    for (int k = 0; k < count; k++)
        slv_append_uniforms(pool, uniforms, &(slv_expr){slv_number(pool, numbers[k])}, 1);
    return first;
}

int *slv_places_of(slv_loop_printer *printer, int column)
{
    const slv_column *variables = &printer->rolled->columns[column];
    int *places = SLV_NEW(&printer->arena, int, variables->count);
    if (!places) slv_pool_fail(printer->pool, SLV_POOL_NO_MEMORY);
    for (int turn = 0; places && turn < variables->count; turn++)
        places[turn] = slv_column_variable(printer->pool, variables, turn);
    return places;
}

static void queue(slv_loop_printer *printer, statement next)
{
    if (slv_reserve(&printer->queue, &printer->capacity, printer->count + 1, sizeof next))
        printer->queue[printer->count++] = next;
    else
        slv_pool_fail(printer->pool, SLV_POOL_NO_MEMORY);
}

void slv_queue_set(slv_loop_printer *printer, int count, const char *array, int base,
                   const int *places, slv_expr formula)
{
    queue(printer, (statement){count, array, base, places, formula, false});
}

void slv_queue_add(slv_loop_printer *printer, int count, const char *array, int base,
                   const int *places, slv_expr formula)
{
    if (formula != SLV_ZERO) queue(printer, (statement){count, array, base, places, formula, true});
}

/* Places that are evenly spaced need no table. */
static void print_place(slv_loop_printer *printer, int base, const int *places, int count)
{
    if (!places) return;
    const int stride = count > 1 ? places[1] - places[0] : 0;
    bool is_even = true;
    for (int turn = 0; turn < count; turn++) is_even &= places[turn] == places[0] + turn * stride;
    if (is_even)
        slv_text_add(printer->code, "%d + %d * turn", base + places[0], stride);
    else
        slv_text_add(printer->code, "%d + (int)at->uniform[%zu + turn]", base,
                     slv_append_whole_numbers(printer->pool, printer->uniforms, places, count));
}

/* The formulas of one loop, apart from what they read before it. */
typedef struct {
    slv_assignment *inside, *before;
    int before_count;
    bool reads_sum[SLV_MAX_SUMS], reads_column[SLV_MAX_COLUMNS];
} body;

static slv_expr hoisted(slv_formulas *pool, body *loop, slv_expr formula)
{
    if (!(slv_formula_reads(pool, formula) & SLV_VARYING_KINDS)) return formula;
    int k = 0;
    while (k < loop->before_count && loop->before[k].formula != formula) k++;
    if (k == loop->before_count)
        loop->before[loop->before_count++] = (slv_assignment){"extra", FIRST_HOISTED + k, formula};
    return slv_symbol(pool, SLV_EXTRA, FIRST_HOISTED + k);
}

/* Notes a symbol, and returns whether it changes from turn to turn. */
static bool note_symbol(const slv_formulas *pool, slv_expr formula, body *loop)
{
    const slv_subexpr symbol = slv_subexpr_of(pool, formula);
    if (symbol.operation != SLV_SYMBOL) return false;
    if (symbol.kind == SLV_VARIABLE) return loop->reads_column[symbol.index] = true;
    if (symbol.kind != SLV_EXTRA) return false;
    if (symbol.index >= SLV_MAX_SUMS) return loop->reads_column[symbol.index - SLV_MAX_SUMS] = true;
    loop->reads_sum[symbol.index] = true;
    return false;
}

/* Moves what no turn changes before the loop, with the reciprocals of such divisors. */
static bool split_body(slv_loop_printer *printer, const slv_expr *formulas, size_t count,
                       body *loop)
{
    slv_formulas *pool = printer->pool;
    slv_walk walk;
    bool *changes =
        slv_walk_with_items(pool, formulas, count, SLV_VARYING_KINDS, sizeof(bool), &walk);
    slv_expr *images = SLV_NEW(&printer->arena, slv_expr, walk.count);
    loop->before = SLV_NEW(&printer->arena, slv_assignment, 2 * walk.count);
    loop->inside = SLV_NEW(&printer->arena, slv_assignment, count);
    const bool ready = changes && !printer->arena.failed;
    for (size_t s = 0; ready && s < walk.count; s++) {
        const slv_step *step = &walk.steps[s];
        images[s] = step->formula;
        changes[s] = note_symbol(pool, step->formula, loop);
        for (int k = 0; k < step->arity; k++) changes[s] |= changes[step->operand[k]];
        /* A list of arguments has no value, so only its entries can move. */
        if (!step->arity || (!changes[s] && step->operation != SLV_PAIR)) continue;
        const int *operand = step->operand;
        if (step->operation == SLV_DIVIDE && !changes[operand[1]]) {
            const slv_expr reciprocal = slv_divide(pool, SLV_ONE, walk.steps[operand[1]].formula);
            images[s] = slv_multiply(pool, images[operand[0]], hoisted(pool, loop, reciprocal));
            continue;
        }
        for (int k = 0; k < step->arity; k++)
            if (!changes[operand[k]] && walk.steps[operand[k]].operation != SLV_PAIR)
                images[operand[k]] = hoisted(pool, loop, walk.steps[operand[k]].formula);
        images[s] = slv_rebuild(pool, step, images);
    }
    for (size_t k = 0; ready && k < count; k++) {
        const int s = slv_step_of(&walk, formulas[k]);
        loop->inside[k] = (slv_assignment){
            "out", (int)k, changes[s] ? images[s] : hoisted(pool, loop, formulas[k])};
    }
    free(changes);
    slv_walk_free(&walk);
    return ready;
}

static void print_column(slv_loop_printer *printer, int c, int turns)
{
    const slv_column *column = &printer->rolled->columns[c];
    if (c >= printer->rolled->column_count && c != SLV_ARGUMENT_COLUMN) {
        const struct slv_call_column *use = &printer->calls.columns[c - SLV_FIRST_CALL_COLUMN];
        slv_text_add(printer->code, "extra[%d] = call_%d[", SLV_MAX_SUMS + c, use->call);
        print_place(printer, 0, use->places, turns);
        slv_text_add(printer->code, "];\n");
        return;
    }
    if (c < printer->rolled->column_count && column->of_variables) {
        slv_text_add(printer->code, "u[%d] = all[", c);
        if (printer->one_turn)
            slv_text_add(printer->code, "0");
        else
            print_place(printer, 0, slv_places_of(printer, c), column->count);
        slv_text_add(printer->code, "];\n");
        return;
    }
    if (!printer->table_of[c])
        printer->table_of[c] = 1 + slv_append_uniforms(printer->pool, printer->uniforms,
                                                       column->entries, column->count);
    slv_text_add(printer->code, "extra[%d] = splat(at->uniform[%zu + turn]);\n", SLV_MAX_SUMS + c,
                 printer->table_of[c] - 1);
}

static void print_loop(slv_loop_printer *printer, const statement *statements,
                       const slv_expr *formulas, size_t count)
{
    slv_text *code = printer->code;
    body loop = {0};
    if (!split_body(printer, formulas, count, &loop)) {
        code->failed = true;
        return;
    }
    slv_text_add(code,
                 "{\nvec u[%d], extra[%d], out[%zu], total[%zu] = {0};\n(void)u, (void)extra, "
                 "(void)total;\n",
                 printer->rolled->column_count + 1, FIRST_HOISTED + loop.before_count, count,
                 count);
    for (int a = 0; a < SLV_MAX_SUMS; a++)
        if (loop.reads_sum[a]) slv_text_add(code, "extra[%d] = sum[%d];\n", a, a);
    slv_print_c(printer->pool, loop.before, (size_t)loop.before_count, printer->uniforms,
                printer->functions, code);
    if (!printer->one_turn) slv_text_add(code, "EACH (turn, %d) ", statements->count);
    slv_text_add(code, "{\n");
    for (int c = 0; c < SLV_MAX_COLUMNS; c++)
        if (loop.reads_column[c]) print_column(printer, c, statements->count);
    slv_print_c(printer->pool, loop.inside, count, printer->uniforms, printer->functions, code);
    for (size_t k = 0; k < count; k++) {
        const statement *next = &statements[k];
        if (next->places) {
            slv_text_add(code, "%s[", next->array);
            print_place(printer, next->base, next->places, next->count);
        } else {
            slv_text_add(code, "total[%zu", k);
        }
        slv_text_add(code, "] %s out[%zu];\n", next->adds ? "+=" : "=", k);
    }
    slv_text_add(code, "}\n");
    for (size_t k = 0; k < count; k++)
        if (!statements[k].places)
            slv_text_add(code, "%s[%d] += total[%zu];\n", statements[k].array, statements[k].base,
                         k);
    slv_text_add(code, "}\n");
}

static void print_call(slv_loop_printer *printer, int number)
{
    const struct slv_kept_call *call = &printer->calls.kept[number];
    int *places = SLV_NEW(&printer->arena, int, call->count);
    char name[24];
    printer->code->failed |= !places;
    for (int turn = 0; places && turn < call->count; turn++) places[turn] = turn;
    snprintf(name, sizeof name, "call_%d", number);
    slv_text_add(printer->code, "vec %s[%d];\n", name, call->count);
    printer->table_of[SLV_ARGUMENT_COLUMN] =
        1 + slv_append_uniforms(printer->pool, printer->uniforms, call->arguments, call->count);
    print_loop(printer, &(statement){.count = call->count, .array = name, .places = places},
               &call->formula, 1);
}

static void print_statements(slv_loop_printer *printer, const statement *statements, size_t count)
{
    slv_expr *formulas = SLV_NEW(&printer->arena, slv_expr, count);
    printer->code->failed |= !formulas;
    if (!formulas) return;
    for (size_t k = 0; k < count; k++) formulas[k] = statements[k].formula;
    int printed = printer->calls.kept_count;
    if (!printer->one_turn)
        slv_keep_calls(printer->pool, printer->rolled, formulas, count, &printer->arena,
                       &printer->calls);
    while (printed < printer->calls.kept_count) print_call(printer, printed++);
    print_loop(printer, statements, formulas, count);
}

void slv_print_loops(slv_loop_printer *printer)
{
    statement *alike = SLV_NEW(&printer->arena, statement, printer->count);
    printer->code->failed |= !alike;
    while (alike && printer->count) {
        const int turns = printer->queue->count;
        size_t taken = 0, left = 0;
        for (size_t k = 0; k < printer->count; k++)
            if (printer->queue[k].count == turns)
                alike[taken++] = printer->queue[k];
            else
                printer->queue[left++] = printer->queue[k];
        printer->count = left;
        print_statements(printer, alike, taken);
    }
}

void slv_loop_printer_free(slv_loop_printer *printer)
{
    free(printer->queue);
    slv_arena_free(&printer->arena);
}
