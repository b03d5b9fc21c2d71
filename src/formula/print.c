/* Two passes: the first trades divisions for reciprocals, the second writes one statement a
 * sub-expression. Sub-expression k of the second walk is the constant vk, a mask if it is a
 * condition and else a vec. */
#include "formula/print.h"

#include "formula/lookup.h"
#include "formula/root.h"
#include "formula/walk.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#define VARYING SLV_VARYING_KINDS

/* Rewrites a/b as a (1/b) where b is uniform or divides more than once. */
static void share_reciprocals(slv_formulas *pool, slv_expr *formulas, size_t count)
{
    slv_walk walk;
    slv_expr *images = slv_walk_with_items(pool, formulas, count, VARYING, sizeof *images, &walk);
    int *divisions = calloc(walk.count + 1, sizeof *divisions);
    if (images && divisions) {
        for (size_t s = 0; s < walk.count; s++)
            if (walk.steps[s].arity && walk.steps[s].operation == SLV_DIVIDE)
                divisions[walk.steps[s].operand[1]]++;
        for (size_t s = 0; s < walk.count; s++) {
            const slv_step *step = &walk.steps[s];
            const int top = step->operand[0], bottom = step->operand[1];
            const bool traded =
                step->arity && step->operation == SLV_DIVIDE &&
                (divisions[bottom] > 1 || !(slv_formula_reads(pool, images[bottom]) & VARYING));
            images[s] =
                traded ? slv_multiply(pool, images[top], slv_divide(pool, SLV_ONE, images[bottom]))
                       : slv_rebuild(pool, step, images);
        }
        for (size_t k = 0; k < count; k++) formulas[k] = images[slv_step_of(&walk, formulas[k])];
    } else {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    }
    free(divisions);
    free(images);
    slv_walk_free(&walk);
}

typedef struct {
    int uses;
    bool fused; /* a product that is written as part of the sum that uses it */
} usage;

typedef struct {
    slv_formulas *pool;
    slv_walk walk;
    usage *usage;
    slv_uniforms *uniforms;
    slv_expr_map uniform_of;
    slv_text *functions, *code;
} printer;

static bool is_product(const slv_step *step)
{
    return step->arity && step->operation == SLV_MULTIPLY;
}

static void find_fusions(printer *p, const slv_expr *formulas, size_t count)
{
    const slv_step *steps = p->walk.steps;
    for (size_t k = 0; k < count; k++) p->usage[slv_step_of(&p->walk, formulas[k])].uses++;
    for (size_t s = 0; s < p->walk.count; s++)
        for (int k = 0; k < (steps[s].operation == SLV_PAIR ? 1 : steps[s].arity); k++)
            p->usage[steps[s].operand[k]].uses++;
    for (size_t s = 0; s < p->walk.count; s++) {
        if (steps[s].operation != SLV_ADD && steps[s].operation != SLV_SUBTRACT) continue;
        if (!steps[s].arity) continue;
        /* Fusing one of two products would make a b + c d differ from c d + a b. */
        const int *terms = steps[s].operand;
        const bool first = is_product(&steps[terms[0]]), second = is_product(&steps[terms[1]]);
        if (first != second) p->usage[terms[second]].fused = p->usage[terms[second]].uses == 1;
    }
}

static bool is_mask(const printer *p, int s)
{
    return p->walk.steps[s].arity && slv_is_condition(p->walk.steps[s].operation);
}

static void print_value(const printer *p, const char *before, int s)
{
    slv_text_add(p->code, is_mask(p, s) ? "%sindicator(v%d)" : "%sv%d", before, s);
}

static void print_condition(const printer *p, const char *before, int s)
{
    slv_text_add(p->code, is_mask(p, s) ? "%sv%d" : "%s(v%d != 0)", before, s);
}

/* As a whole number times a power of two, which is exact and has no decimal point. */
static void print_number(slv_text *code, double value)
{
    const char *sign = value < 0 ? "-" : "";
    if (!isfinite(value)) {
        slv_text_add(code, "splat(%s%s)", sign, isnan(value) ? "NAN" : "INFINITY");
        return;
    }
    int exponent;
    unsigned long long whole =
        (unsigned long long)ldexp(frexp(fabs(value), &exponent), DBL_MANT_DIG);
    for (exponent -= DBL_MANT_DIG; whole && whole % 2 == 0; whole /= 2) exponent++;
    slv_text_add(code, "splat(%s0x%llxp%d)", sign, whole, whole ? exponent : 0);
}

static int uniform_index(printer *p, slv_expr formula)
{
    slv_uniforms *uniforms = p->uniforms;
    int index = slv_expr_map_find(&p->uniform_of, formula);
    if (index < 0) {
        index = (int)uniforms->count;
        if (slv_reserve(&uniforms->formulas, &uniforms->capacity, uniforms->count + 1,
                        sizeof formula) &&
            slv_expr_map_add(&p->uniform_of, formula, index))
            uniforms->formulas[uniforms->count++] = formula;
        else
            slv_pool_fail(p->pool, SLV_POOL_NO_MEMORY);
    }
    return index;
}

static void print_leaf(printer *p, slv_expr formula)
{
    static const char *const arrays[SLV_SYMBOL_KINDS] = {[SLV_VARIABLE] = "u",
                                                         [SLV_POSITION] = "at->x",
                                                         [SLV_NORMAL] = "at->n",
                                                         [SLV_EXTRA] = "extra"};
    const slv_subexpr subexpr = slv_subexpr_of(p->pool, formula);
    if (subexpr.operation == SLV_NUMBER)
        print_number(p->code, subexpr.number);
    else if (!(slv_formula_reads(p->pool, formula) & VARYING))
        slv_text_add(p->code, "splat(at->uniform[%d])", uniform_index(p, formula));
    else if (subexpr.kind == SLV_TIME)
        slv_text_add(p->code, "at->t");
    else
        slv_text_add(p->code, "%s[%d]", arrays[subexpr.kind], subexpr.index);
}

static void print_infix(const printer *p, const slv_step *step, const char *sign)
{
    print_value(p, "", step->operand[0]);
    print_value(p, sign, step->operand[1]);
}

static void print_sum(const printer *p, const slv_step *step)
{
    const bool subtract = step->operation == SLV_SUBTRACT;
    const int side = p->usage[step->operand[1]].fused;
    if (!p->usage[step->operand[side]].fused) {
        print_infix(p, step, subtract ? " - " : " + ");
        return;
    }
    const slv_step *product = &p->walk.steps[step->operand[side]];
    print_value(p, subtract && side == 1 ? "vfma(-" : "vfma(", product->operand[0]);
    print_value(p, ", ", product->operand[1]);
    print_value(p, subtract && side == 0 ? ", -" : ", ", step->operand[1 - side]);
    slv_text_add(p->code, ")");
}

/* The functions of elementary.h. */
static void print_call(const printer *p, const slv_step *step, const char *name)
{
    slv_text_add(p->code, "v%s", name);
    for (int k = 0; k < step->arity; k++) print_value(p, k ? ", " : "(", step->operand[k]);
    slv_text_add(p->code, ")");
}

/* A coordinate, or one operation on it. Then nothing is fused, so the bits are the same anywhere.
 */
static bool is_plain_argument(const printer *p, const slv_step *step)
{
    if (slv_formula_reads(p->pool, step->formula) & VARYING & ~SLV_KIND(SLV_POSITION)) return false;
    for (int k = 0; k < step->arity; k++)
        if (p->walk.steps[step->operand[k]].arity) return false;
    return true;
}

/* A lookup's number among the stored ones, or -1. */
static int stored_index(const printer *p, const slv_step *step)
{
    slv_uniforms *uniforms = p->uniforms;
    for (int k = 0; k < 2; k++)
        if (!uniforms->stores || !is_plain_argument(p, &p->walk.steps[step->operand[k]])) return -1;
    for (int k = 0; k < uniforms->stored_count; k++)
        if (uniforms->stored[k] == step->formula) return k;
    if (uniforms->stored_count == SLV_MAX_STORED) return -1;
    uniforms->stored[uniforms->stored_count] = step->formula;
    return uniforms->stored_count++;
}

/* The table comes as a uniform, so the text does not change with its samples. */
static void print_lookup(printer *p, const slv_step *step)
{
    const slv_subexpr lookup = slv_subexpr_of(p->pool, step->formula);
    const bool extended =
        lookup.query.question == SLV_VALUE && slv_is_extended(p->pool, step->formula);
    const int stored = stored_index(p, step);
    if (stored >= 0)
        slv_text_add(p->code, "at->stored ? load(at->stored + %d * at->pitch) : ", stored);
    slv_text_add(p->code, "vlookup(at->uniform + %d, (slv_query){%d, {%d, %d}}",
                 uniform_index(p, slv_table_address(p->pool, lookup.index)),
                 extended ? SLV_NEAREST : lookup.query.question, lookup.query.order[0],
                 lookup.query.order[1]);
    for (int k = 0; k < 2; k++) print_value(p, ", ", step->operand[k]);
    slv_text_add(p->code, ")");
}

/* The function is `const`, so that the compiler searches once where a kernel's parts share a point.
 * The uniforms do not change while a kernel runs. */
static void print_search(const printer *p, int number)
{
    const slv_equation equation = slv_equation_numbered(p->pool, number);
    slv_assignment sample[SLV_SAMPLE_SIZE];
    for (int k = 0; k < SLV_SAMPLE_SIZE; k++)
        sample[k] = (slv_assignment){"search.sample", k, equation.sample[k]};
    slv_text body = {0}, *out = p->functions;
    slv_print_c(p->pool, sample, SLV_SAMPLE_SIZE, p->uniforms, out, &body);
    slv_text_add(
        out,
        "\n#ifndef ROOT_%d\n#define ROOT_%d\n#include \"formula/kernels/search.h\"\n"
        "static __attribute__((noinline, unused, const)) vec root_%d(const double *uniform, "
        "vec lo, vec hi",
        number, number, number);
    for (int k = 1; k <= equation.argument_count; k++) slv_text_add(out, ", vec a%d", k);
    slv_text_add(out,
                 ")\n{\nconst place *at = &(place){.uniform = uniform};\n(void)at, (void)hi;\n"
                 "root_search search = %s;\ndo {\nconst vec extra[] = {search.at",
                 equation.has_range ? "search_between(lo, hi)" : "search_near(lo)");
    for (int k = 1; k <= equation.argument_count; k++) slv_text_add(out, ", a%d", k);
    slv_text_add(out, "};\n%s} while (search_goes_on(&search));\nreturn search.root;\n}\n#endif\n",
                 body.data ? body.data : "");
    out->failed |= body.failed;
    slv_text_free(&body);
}

static void print_root(const printer *p, const slv_step *step)
{
    const int number = slv_subexpr_of(p->pool, step->formula).index;
    print_search(p, number);
    slv_text_add(p->code, "root_%d(at->uniform", number);
    for (int k = 1; k < 3; k++) print_value(p, ", ", step->operand[k]);
    for (const slv_step *list = &p->walk.steps[step->operand[0]]; list->operation == SLV_PAIR;
         list = &p->walk.steps[list->operand[1]])
        print_value(p, ", ", list->operand[0]);
    slv_text_add(p->code, ")");
}

static void print_operation(printer *p, const slv_step *step)
{
    switch (step->operation) {
    case SLV_LOOKUP: print_lookup(p, step); break;
    case SLV_ROOT: print_root(p, step); break;
    case SLV_NEGATE: print_value(p, "-", step->operand[0]); break;
    case SLV_NOT: print_condition(p, "~", step->operand[0]); break;
    case SLV_ADD:
    case SLV_SUBTRACT: print_sum(p, step); break;
    case SLV_MULTIPLY: print_infix(p, step, " * "); break;
    case SLV_DIVIDE: print_infix(p, step, " / "); break;
    case SLV_LESS: print_infix(p, step, " < "); break;
    case SLV_LESS_EQUAL: print_infix(p, step, " <= "); break;
    case SLV_POWER: print_call(p, step, "pow"); break;
    case SLV_LEAST: print_call(p, step, "least"); break;
    case SLV_GREATEST: print_call(p, step, "greatest"); break;
    case SLV_AND:
    case SLV_OR:
        print_condition(p, "", step->operand[0]);
        print_condition(p, step->operation == SLV_AND ? " & " : " | ", step->operand[1]);
        break;
    case SLV_IF:
        print_condition(p, "choose(", step->operand[0]);
        print_value(p, ", ", step->operand[1]);
        print_value(p, ", ", step->operand[2]);
        slv_text_add(p->code, ")");
        break;
    default: print_call(p, step, slv_function_name(step->operation));
    }
}

/* A block of its own, whose assignments come after all reading: they may overwrite the inputs. */
static void print_block(printer *p, const slv_assignment *assignments, const slv_expr *formulas,
                        size_t count)
{
    find_fusions(p, formulas, count);
    slv_text_add(p->code, "    {\n");
    for (int s = 0; s < (int)p->walk.count; s++) {
        const slv_step *step = &p->walk.steps[s];
        /* A list of arguments and its end have no value. */
        if (p->usage[s].fused || !p->usage[s].uses || step->operation == SLV_PAIR) continue;
        slv_text_add(p->code, "        const %s v%d = ", is_mask(p, s) ? "mask" : "vec", s);
        if (step->arity)
            print_operation(p, step);
        else
            print_leaf(p, step->formula);
        slv_text_add(p->code, ";\n");
    }
    for (size_t k = 0; k < count; k++) {
        slv_text_add(p->code, "        %s[%d]", assignments[k].array, assignments[k].index);
        print_value(p, " = ", slv_step_of(&p->walk, formulas[k]));
        slv_text_add(p->code, ";\n");
    }
    slv_text_add(p->code, "    }\n");
}

void slv_print_c(slv_formulas *pool, const slv_assignment *assignments, size_t count,
                 slv_uniforms *uniforms, slv_text *functions, slv_text *code)
{
    if (!count) return;
    slv_expr *formulas = calloc(count, sizeof *formulas);
    if (!formulas) {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
        return;
    }
    for (size_t k = 0; k < count; k++) formulas[k] = assignments[k].formula;
    share_reciprocals(pool, formulas, count);

    printer p = {.pool = pool, .uniforms = uniforms, .functions = functions, .code = code};
    p.usage = slv_walk_with_items(pool, formulas, count, VARYING, sizeof *p.usage, &p.walk);
    if (p.walk.count > SLV_MAX_PRINTED) slv_pool_fail(pool, SLV_POOL_TOO_MUCH_CODE);
    for (size_t k = 0; k < uniforms->count; k++)
        if (slv_expr_map_find(&p.uniform_of, uniforms->formulas[k]) < 0 &&
            !slv_expr_map_add(&p.uniform_of, uniforms->formulas[k], (int)k))
            slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    if (p.usage && !slv_pool_failed(pool)) print_block(&p, assignments, formulas, count);
    free(p.uniform_of.slots);
    free(p.usage);
    slv_walk_free(&p.walk);
    free(formulas);
}
