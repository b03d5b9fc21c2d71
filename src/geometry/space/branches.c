#include "geometry/space/branches.h"

#include "formula/walk.h"

#include <stdlib.h>

/* A sub-expression with more forms than this keeps its kinks. */
enum { MOST_FORMS = 64 };

/* What a sub-expression is, for each way that its abs, min, max and if may go. */
typedef struct {
    slv_expr of[MOST_FORMS];
    int count; /* beyond MOST_FORMS if there are too many */
} forms;

static void add_form(forms *forms, slv_expr form)
{
    for (int k = 0; k < SLV_MIN(forms->count, MOST_FORMS); k++)
        if (forms->of[k] == form) return;
    if (forms->count++ < MOST_FORMS) forms->of[forms->count - 1] = form;
}

static bool is_comparison(slv_operation operation)
{
    return operation == SLV_LESS || operation == SLV_LESS_EQUAL;
}

static void find_forms(slv_formulas *pool, const slv_step *step, const forms *all, slv_expr *images,
                       forms *own)
{
    slv_operation operation = step->operation;
    const forms *a = &all[step->operand[0]], *b = &all[step->operand[step->arity > 1]];
    if (step->arity == 0) {
        add_form(own, step->formula);
    } else if (is_comparison(operation) || operation == SLV_AND || operation == SLV_OR ||
               operation == SLV_NOT) {
        add_form(own, SLV_ZERO);
        add_form(own, SLV_ONE);
    } else if (operation == SLV_LEAST || operation == SLV_GREATEST || operation == SLV_IF) {
        for (int k = operation == SLV_IF; k < step->arity; k++)
            for (int i = 0; i < all[step->operand[k]].count; i++)
                add_form(own, all[step->operand[k]].of[i]);
    } else if (operation == SLV_ABS) {
        for (int i = 0; i < 2 * a->count; i++)
            add_form(own, i % 2 ? slv_negate(pool, a->of[i / 2]) : a->of[i / 2]);
    } else {
        int others = a == b ? 1 : b->count;
        for (int k = 0; k < a->count * others && own->count <= MOST_FORMS; k++) {
            if (a != b) images[step->operand[1]] = b->of[k % others];
            images[step->operand[0]] = a->of[k / others];
            add_form(own, slv_rebuild(pool, step, images));
        }
    }
    if (own->count > MOST_FORMS) *own = (forms){{step->formula}, 1};
}

static bool may_be_negative(const slv_geometry *geometry, const slv_solid *solid, slv_expr formula)
{
    slv_expr negative = slv_binary(geometry->description->formulas, SLV_LESS, formula, SLV_ZERO);
    slv_box box = slv_box_widened(geometry->domain, geometry->spacing);
    slv_inequality *inequality;
    if (slv_inequality_create(geometry->description, negative, solid->where, &inequality,
                              &(slv_error){0}) != SLV_OK)
        return true;
    bool may = slv_inequality_over(inequality, box.lo, box.hi) != SLV_NEVER;
    slv_inequality_destroy(inequality);
    return may;
}

/* A surface a + b sqrt(c) = 0 turns steeply where c ends, as at the nose of a wing. There it is
 * better known as a^2 - b^2 c = 0. */
static slv_expr without_root(const slv_geometry *geometry, const slv_solid *solid, slv_expr level)
{
    slv_formulas *pool = geometry->description->formulas;
    slv_walk walk;
    slv_expr *images =
        slv_walk_with_items(pool, &level, 1, SLV_KIND(SLV_POSITION), sizeof *images, &walk);
    slv_expr root = slv_symbol(pool, SLV_EXTRA, 0), square = SLV_ZERO, general = level;
    for (size_t k = 0; images && k < walk.count; k++) {
        const slv_step *step = &walk.steps[k];
        images[k] = step->arity ? slv_rebuild(pool, step, images) : step->formula;
        if (step->arity && step->operation == SLV_SQRT && square == SLV_ZERO &&
            may_be_negative(geometry, solid, images[step->operand[0]])) {
            square = images[step->operand[0]];
            images[k] = root;
        }
        general = images[k];
    }
    free(images);
    slv_walk_free(&walk);
    slv_expr a, b = slv_derive(pool, general, root);
    slv_substitute(pool, &(slv_binding){root, SLV_ZERO}, 1, &general, 1, &a);
    if (square == SLV_ZERO || a == SLV_ZERO || slv_formula_reads(pool, b) & SLV_KIND(SLV_EXTRA))
        return level;
    return slv_subtract(pool, slv_multiply(pool, a, a),
                        slv_multiply(pool, slv_multiply(pool, b, b), square));
}

/* As a^2 = c, the two sides of a thin plate would be one surface that no corner of a cell sees. */
static bool add_roots(slv_formulas *pool, slv_expr square, slv_expr constant, forms *levels)
{
    slv_subexpr s = slv_subexpr_of(pool, square);
    bool is_square = s.operation == SLV_POWER
                         ? s.operand[1] == slv_number(pool, 2)
                         : s.operation == SLV_MULTIPLY && s.operand[0] == s.operand[1];
    if (!is_square || slv_formula_reads(pool, constant) & SLV_KIND(SLV_POSITION)) return false;
    slv_expr root = slv_unary(pool, SLV_SQRT, constant);
    add_form(levels, slv_subtract(pool, s.operand[0], root));
    add_form(levels, slv_add(pool, s.operand[0], root));
    return true;
}

/* The surfaces on which a comparison turns, or a function's domain ends. */
static void find_levels(slv_formulas *pool, const slv_step *step, const forms *all, forms *levels)
{
    slv_operation operation = step->operation;
    const forms *a = &all[step->operand[0]];
    forms other = {{SLV_ZERO}, 1};
    slv_subexpr exponent = slv_subexpr_of(pool, all[step->operand[step->arity > 1]].of[0]);
    if (is_comparison(operation))
        other = all[step->operand[1]];
    else if (operation == SLV_ASIN || operation == SLV_ACOS)
        other = (forms){{SLV_ONE, slv_number(pool, -1)}, 2};
    else if (operation == SLV_POWER
                 ? exponent.operation == SLV_NUMBER && exponent.number == round(exponent.number)
                 : operation != SLV_SQRT && operation != SLV_LOG)
        return;
    for (int k = 0; k < a->count * other.count && levels->count <= MOST_FORMS; k++) {
        slv_expr left = a->of[k / other.count], right = other.of[k % other.count];
        if (!add_roots(pool, left, right, levels) && !add_roots(pool, right, left, levels))
            add_form(levels, slv_subtract(pool, left, right));
    }
    if (levels->count <= MOST_FORMS) return;
    slv_subexpr whole = slv_subexpr_of(pool, step->formula);
    *levels = (forms){{slv_subtract(pool, whole.operand[0],
                                    is_comparison(operation) ? whole.operand[1] : SLV_ONE)},
                      1};
}

slv_status slv_list_branches(const slv_geometry *geometry, const slv_solid *solid,
                             slv_formula_list *branches, slv_error *error)
{
    slv_formulas *pool = geometry->description->formulas;
    slv_walk walk;
    forms *all =
        slv_walk_with_items(pool, &solid->inside, 1, SLV_KIND(SLV_POSITION), sizeof *all, &walk);
    slv_expr *images = calloc(walk.count + 1, sizeof *images);
    bool good = all && images;
    for (size_t k = 0; good && k < walk.count; k++) {
        const slv_step *step = &walk.steps[k];
        forms levels = {.count = 0};
        find_forms(pool, step, all, images, &all[k]);
        if (step->arity) find_levels(pool, step, all, &levels);
        for (int i = 0; good && i < levels.count; i++)
            if (slv_formula_reads(pool, levels.of[i]) & SLV_KIND(SLV_POSITION) &&
                (is_comparison(step->operation) || step->operation == SLV_ASIN ||
                 step->operation == SLV_ACOS || may_be_negative(geometry, solid, levels.of[i])))
                good = slv_formula_list_add(branches, without_root(geometry, solid, levels.of[i]));
    }
    free(images);
    free(all);
    slv_walk_free(&walk);
    SLV_TRY(slv_formulas_check(pool, solid->where, error));
    return good ? SLV_OK : slv_no_memory(error);
}
