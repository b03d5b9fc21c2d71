#include "formula/evaluate.h"

#include "formula/lookup.h"
#include "formula/root.h"
#include "formula/walk.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_BATCH = 128,    /* points per operation: enough to hide the dispatch */
    SCRATCH_VALUES = 131072 /* 1 MB; a wide graph takes shorter batches to stay within it */
};

/* What the search for a root needs. */
typedef struct {
    slv_equation equation;
    slv_program *sample;
    int *argument_rows;
    double *extra;
} searcher;

/* A sub-expression whose operands are rows of the scratch space. */
typedef struct {
    slv_subexpr subexpr;
    const slv_data_table *table; /* of a lookup or an address */
    searcher *root;
    unsigned reads;
    int row;
} instruction;

struct slv_program {
    instruction *instructions;
    size_t length, result_count, batch;
    int *result_rows;
    double *scratch;
    slv_arena arena;
};

/* Gives each step a row, taking over those whose last reader has passed. Returns how many. */
static size_t assign_rows(const slv_formulas *pool, const slv_walk *walk, int *last_reader,
                          int *vacant, instruction *instructions)
{
    int rows = 0, vacancies = 0;
    for (int s = 0; s < (int)walk->count; s++) {
        const slv_step *step = &walk->steps[s];
        instruction *next = &instructions[s];
        next->subexpr = slv_subexpr_of(pool, step->formula);
        if (step->operation == SLV_LOOKUP || step->operation == SLV_ADDRESS)
            next->table = slv_table_numbered(pool, next->subexpr.index);
        next->reads = slv_formula_reads(pool, step->formula);
        for (int k = 0; k < step->arity; k++) {
            const int operand = step->operand[k];
            next->subexpr.operand[k] = instructions[operand].row;
            if (last_reader[operand] != s) continue;
            vacant[vacancies++] = instructions[operand].row;
            last_reader[operand] = -1;
        }
        next->row = vacancies ? vacant[--vacancies] : rows++;
    }
    return (size_t)rows;
}

static bool prepare_search(const slv_formulas *pool, const slv_walk *walk, size_t s,
                           slv_program *program)
{
    instruction *next = &program->instructions[s];
    searcher *root = next->root = SLV_NEW(&program->arena, searcher, 1);
    if (!root) return false;
    root->equation = slv_equation_numbered(pool, next->subexpr.index);
    const int count = root->equation.argument_count;
    root->argument_rows = SLV_NEW(&program->arena, int, count);
    root->extra = SLV_NEW(&program->arena, double, (1 + count) * SLV_SEARCH_BATCH);
    if (program->arena.failed) return false;
    for (int k = 0, list = walk->steps[s].operand[0]; k < count; k++) {
        root->argument_rows[k] = program->instructions[walk->steps[list].operand[0]].row;
        list = walk->steps[list].operand[1];
    }
    return slv_program_create(pool, root->equation.sample, SLV_SAMPLE_SIZE, &root->sample,
                              &(slv_error){0}) == SLV_OK;
}

static bool lay_out(const slv_formulas *pool, const slv_walk *walk, const slv_expr *formulas,
                    slv_program *program, slv_arena *temporary)
{
    int *last_reader = SLV_NEW(temporary, int, walk->count);
    int *vacant = SLV_NEW(temporary, int, walk->count);
    program->instructions = SLV_NEW(&program->arena, instruction, walk->count);
    program->result_rows = SLV_NEW(&program->arena, int, program->result_count);
    if (temporary->failed || program->arena.failed) return false;
    program->length = walk->count;

    for (size_t s = 0; s < walk->count; s++)
        for (int k = 0; k < walk->steps[s].arity; k++)
            last_reader[walk->steps[s].operand[k]] = (int)s;
    for (size_t k = 0; k < program->result_count; k++)
        last_reader[slv_step_of(walk, formulas[k])] = INT_MAX;
    for (size_t s = 0; s < walk->count; s++)
        if (walk->steps[s].operation == SLV_PAIR) last_reader[walk->steps[s].operand[0]] = INT_MAX;
    const size_t rows = assign_rows(pool, walk, last_reader, vacant, program->instructions);
    for (size_t s = 0; s < walk->count; s++)
        if (walk->steps[s].operation == SLV_ROOT && !prepare_search(pool, walk, s, program))
            return false;
    for (size_t k = 0; k < program->result_count; k++)
        program->result_rows[k] = program->instructions[slv_step_of(walk, formulas[k])].row;

    while (program->batch > 1 && rows * program->batch > SCRATCH_VALUES) program->batch /= 2;
    program->scratch = SLV_NEW(&program->arena, double, rows * program->batch);
    return program->scratch != NULL;
}

static slv_status create(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                         size_t batch, slv_program **program, slv_error *error)
{
    *program = NULL;
    SLV_TRY(slv_formulas_check(pool, (slv_where){0}, error));
    slv_program *made = calloc(1, sizeof *made);
    if (!made) return slv_no_memory(error);
    made->result_count = count;
    made->batch = batch;
    slv_walk walk;
    slv_arena temporary = {0};
    const bool sound = slv_walk_create(pool, formulas, count, SLV_ALL_KINDS, &walk) &&
                       lay_out(pool, &walk, formulas, made, &temporary);
    slv_arena_free(&temporary);
    slv_walk_free(&walk);
    if (!sound) {
        slv_program_destroy(made);
        return slv_no_memory(error);
    }
    *program = made;
    return SLV_OK;
}

slv_status slv_program_create(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                              slv_program **program, slv_error *error)
{
    return create(pool, formulas, count, LONGEST_BATCH, program, error);
}

void slv_program_destroy(slv_program *program)
{
    if (!program) return;
    for (size_t s = 0; s < program->length; s++)
        if (program->instructions[s].root)
            slv_program_destroy(program->instructions[s].root->sample);
    slv_arena_free(&program->arena);
    free(program);
}

static double *row_of(const slv_program *program, int row)
{
    return program->scratch + (size_t)row * program->batch;
}

static void search(const slv_program *program, const instruction *next, size_t count, double *out)
{
    const searcher *root = next->root;
    for (size_t first = 0; first < count; first += SLV_SEARCH_BATCH) {
        const size_t some = SLV_MIN(SLV_SEARCH_BATCH, count - first);
        for (ptrdiff_t k = 0; k < root->equation.argument_count; k++)
            memcpy(root->extra + (1 + k) * SLV_SEARCH_BATCH,
                   row_of(program, root->argument_rows[k]) + first, some * sizeof *out);
        slv_search_roots(root->sample, root->equation.has_range, root->extra,
                         row_of(program, next->subexpr.operand[1]) + first,
                         row_of(program, next->subexpr.operand[2]) + first, some, out + first);
    }
}

static void execute(const slv_program *program, const instruction *next, const slv_inputs *inputs,
                    size_t first, size_t count, double *out)
{
    const slv_subexpr *subexpr = &next->subexpr;
    if (subexpr->operation == SLV_NUMBER) {
        out[0] = subexpr->number;
    } else if (subexpr->operation == SLV_SYMBOL) {
        const slv_input input = inputs->of[subexpr->kind];
        const double *values = input.data + subexpr->index * input.symbol_stride;
        for (size_t i = 0; i < count; i++)
            out[i] = values[(ptrdiff_t)(first + i) * input.point_stride];
    } else if (subexpr->operation == SLV_ADDRESS) {
        const uint64_t address = (uintptr_t)next->table;
        memcpy(out, &address, sizeof address);
    } else if (subexpr->operation == SLV_ROOT) {
        search(program, next, count, out);
    } else if (subexpr->operation == SLV_LOOKUP) {
        slv_table_apply(next->table, subexpr->query, row_of(program, subexpr->operand[0]),
                        row_of(program, subexpr->operand[1]), count, out);
    } else {
        slv_apply(subexpr->operation, row_of(program, subexpr->operand[0]),
                  row_of(program, subexpr->operand[1]), row_of(program, subexpr->operand[2]), count,
                  out);
    }
}

void slv_program_run(slv_program *program, const slv_inputs *inputs, size_t points, double *results,
                     size_t stride)
{
    unsigned varying = 0;
    for (int kind = 0; kind < SLV_SYMBOL_KINDS; kind++)
        if (inputs->of[kind].point_stride) varying |= SLV_KIND(kind);
    for (size_t first = 0; first < points; first += program->batch) {
        const size_t count = SLV_MIN(program->batch, points - first);
        for (size_t s = 0; s < program->length; s++) {
            /* What is the same at every point is computed at the first and repeated. */
            const instruction *next = &program->instructions[s];
            const size_t distinct = next->reads & varying ? count : 1;
            double *out = row_of(program, next->row);
            execute(program, next, inputs, first, distinct, out);
            const double same = out[0];
            SLV_VECTORISED
            for (size_t i = distinct; i < count; i++) out[i] = same;
        }
        for (size_t k = 0; k < program->result_count; k++)
            memcpy(results + k * stride + first, row_of(program, program->result_rows[k]),
                   count * sizeof *results);
    }
}

slv_status slv_evaluate(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                        const slv_inputs *inputs, double *results, slv_error *error)
{
    slv_program *program;
    SLV_TRY(create(pool, formulas, count, 1, &program, error));
    slv_program_run(program, inputs, 1, results, 1);
    slv_program_destroy(program);
    return SLV_OK;
}
