/* The carriers of an inequality. In each cell that its surface may cut, each of its smooth branches
 * is interpolated linearly on six tetrahedra. Newton's method lifts the result onto the branch, and
 * what is not the solid's surface is trimmed away like any part that is dry. */
#include "base/vectors.h"
#include "geometry/space/branches.h"
#include "geometry/space/survey.h"

#include <stdlib.h>

enum { CORNERS = 8, MOST_STEPS = 12, MOST_HALVINGS = 3 };
/* In spacings: cells start this far before the domain, so that no face runs along theirs. */
static const double BORDER = 0.37130271;
/* A cell is halved for a branch whose normals differ by more than this. */
static const double LEAST_COSINE = 0.5;
/* Carriers in cells of different sizes do not join up. So all of a branch's cells are halved if
 * more than this part of it needs that. */
static const double MOST_UNEVEN = 0.02;

typedef struct slv_level {
    slv_program *program; /* its value and its gradient */
    slv_inputs inputs;
    bool linear;
    double areas[MOST_HALVINGS + 1]; /* roughly, in cells halved so many times */
    int halvings;                    /* of every cell */
    /* In the present cell: */
    double values[CORNERS];
    bool near;
} level;

typedef struct {
    slv_survey *survey;
    level *levels;
    size_t count;
    bool scouting; /* this pass only finds the areas */
} mapper;

static double evaluate(const level *level, const double x[SLV_AXES], double gradient[SLV_AXES])
{
    double results[1 + SLV_AXES];
    slv_inputs inputs = level->inputs;
    inputs.of[SLV_POSITION] = slv_same(x);
    slv_program_run(level->program, &inputs, 1, results, 1);
    slv_scale(results + 1, 1, gradient);
    return results[0];
}

static bool project(const slv_survey *survey, double x[SLV_AXES], double normal[SLV_AXES])
{
    const slv_geometry *geometry = survey->geometry;
    for (int step = 0; step < MOST_STEPS; step++) {
        double distance = evaluate(survey->face.level, x, normal);
        distance /= slv_normalize(normal);
        if (!(fabs(distance) < 2 * geometry->spacing)) return false;
        slv_add_scaled(x, -distance, normal, x);
        if (fabs(distance) < geometry->tolerance) return true;
    }
    return false;
}

/* The ratio of areas is that of a tiny triangle, lifted too. */
static void lift_to_level(const slv_survey *survey, bool weighed, slv_surface_point *point)
{
    double size = survey->geometry->margin, across[2][SLV_AXES], corners[2][SLV_AXES],
           normal[SLV_AXES];
    bool good = true;
    slv_complete_frame(survey->face.normal, across);
    for (int k = 0; weighed && k < 2; k++) {
        slv_add_scaled(point->x, size, across[k], corners[k]);
        good &= project(survey, corners[k], normal);
    }
    if (!good || !project(survey, point->x, point->normal))
        point->weight = NAN;
    else if (weighed)
        point->weight =
            slv_triangle_normal(point->x, corners[0], corners[1], normal) / (size * size);
}

bool slv_turn_inward(const slv_survey *survey, slv_surface_point *point)
{
    bool inside[2];
    for (int k = 0; k < 2; k++) {
        double x[SLV_AXES];
        slv_add_scaled(point->x, (k ? 1 : -1) * SLV_STANDOFF * survey->geometry->tolerance,
                       point->normal, x);
        inside[k] = slv_inequality_over(survey->body->inequality, x, x) == SLV_ALWAYS;
    }
    if (inside[0]) slv_scale(point->normal, -1, point->normal);
    return inside[0] != inside[1];
}

/* A cube of cells, counted in eighths of a spacing. */
typedef struct {
    slv_ijk first;
    slv_index size;
} cube;

static cube part_of(cube whole, int corner)
{
    whole.size /= 2;
    for (int d = 0; d < SLV_AXES; d++) whole.first.of[d] += corner / (1L << d) % 2 * whole.size;
    return whole;
}

static void find_corner(const slv_grid *grid, cube cube, int corner, double x[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) {
        slv_index eighths = cube.first.of[d] + corner / (1L << d) % 2 * cube.size;
        x[d] = grid->lo[d] +
               (ldexp((double)eighths, -MOST_HALVINGS) - BORDER * (1 + 0.1 * d)) * grid->spacing[d];
    }
}

/* Splits a flat carrier along the other flat branches, from this one on. */
static void split_flat(const mapper *m, const slv_flat *carrier, size_t next)
{
    const level *own = m->survey->face.level;
    if (carrier->count < 3) return;
    if (carrier->count > SLV_MOST_FIRST_CORNERS) {
        slv_flat halves[2];
        slv_flat_halve(carrier, halves);
        for (int k = 0; k < 2; k++) split_flat(m, &halves[k], next);
        return;
    }
    for (; own->linear && next < m->count; next++) {
        const level *other = &m->levels[next];
        if (other == own || !other->near || !other->linear) continue;
        slv_divider plane;
        slv_flat parts[2];
        double height = evaluate(other, carrier->x[0], plane.normal);
        height /= slv_normalize(plane.normal);
        plane.level = slv_dot(carrier->x[0], plane.normal) - height;
        slv_flat_split(carrier, plane, m->survey->geometry->tolerance, true, parts);
        if (!parts[0].count || !parts[1].count ||
            fabs(slv_dot(plane.normal, m->survey->face.normal)) > 1 - 1e-15)
            continue;
        for (int k = 0; k < 2; k++) split_flat(m, &parts[k], next + 1);
        return;
    }
    slv_survey_carrier(m->survey, carrier);
}

static void cut_tetrahedron(const mapper *m, double x[CORNERS][SLV_AXES], const double *values,
                            const int corners[4])
{
    int sides[2][4], counts[2] = {0};
    for (int k = 0; k < 4; k++) {
        if (!isfinite(values[corners[k]])) return;
        bool above = values[corners[k]] > 0;
        sides[above][counts[above]++] = corners[k];
    }
    slv_flat carrier = {0};
    for (int i = 0; i < counts[0]; i++)
        for (int j = 0; j < counts[1]; j++) {
            int a = sides[0][i], b = sides[1][i % 2 ? counts[1] - 1 - j : j];
            double place[SLV_AXES];
            slv_way(x[a], x[b], place);
            slv_add_scaled(x[a], values[a] / (values[a] - values[b]), place, place);
            slv_flat_add(&carrier, place, false);
        }
    if (carrier.count < 3) return;
    /* The edges run along the three axes in turn, so each gives a part of the gradient. */
    slv_face *face = &m->survey->face;
    for (int k = 0; k < 3; k++) {
        int axis = (corners[k + 1] - corners[k]) / 2;
        face->normal[axis] = (values[corners[k + 1]] - values[corners[k]]) /
                             (x[corners[k + 1]][axis] - x[corners[k]][axis]);
    }
    if (face->level->linear) evaluate(face->level, carrier.x[0], face->normal);
    slv_normalize(face->normal);
    split_flat(m, &carrier, 0);
}

/* Gives the branch's values at the corners, and whether its normals there agree. */
static bool sample(const mapper *m, const level *level, cube cell, double x[CORNERS][SLV_AXES],
                   double values[CORNERS])
{
    double normals[CORNERS][SLV_AXES];
    bool agree = true;
    for (int k = 0; k < CORNERS; k++) {
        find_corner(m->survey->geometry->grid, cell, k, x[k]);
        values[k] = evaluate(level, x[k], normals[k]);
        slv_normalize(normals[k]);
        for (int other = 0; other < k; other++)
            agree &= slv_dot(normals[k], normals[other]) >= LEAST_COSINE;
    }
    return agree;
}

static bool may_be_cut(const mapper *m, cube cube)
{
    const slv_grid *grid = m->survey->geometry->grid;
    slv_box box;
    find_corner(grid, cube, 0, box.lo);
    find_corner(grid, cube, CORNERS - 1, box.hi);
    box = slv_box_widened(
        box, ldexp((double)SLV_MIN(cube.size, 1L << MOST_HALVINGS), -MOST_HALVINGS - 2) *
                 m->survey->geometry->spacing);
    for (int d = 0; d < SLV_AXES; d++)
        if (box.lo[d] > grid->hi[d]) return false;
    return slv_inequality_over(m->survey->body->inequality, box.lo, box.hi) == SLV_SOMETIMES;
}

static void cut_cell(const mapper *m, cube cell, int halvings)
{
    static const int tetrahedra[][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                        {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
    double x[CORNERS][SLV_AXES], values[CORNERS];
    level *level = m->survey->face.level;
    if (halvings < level->halvings || (!sample(m, level, cell, x, values) && cell.size > 1)) {
        for (int k = 0; k < CORNERS; k++)
            if (may_be_cut(m, part_of(cell, k))) cut_cell(m, part_of(cell, k), halvings + 1);
    } else if (m->scouting) {
        int above = 0;
        for (int k = 0; k < CORNERS; k++) above += values[k] > 0;
        if (above % CORNERS) level->areas[halvings] += (double)(cell.size * cell.size);
    } else {
        for (size_t k = 0; k < SLV_COUNT(tetrahedra); k++)
            cut_tetrahedron(m, x, values, tetrahedra[k]);
    }
}

static void choose_halvings(level *level)
{
    double all = 0;
    for (int k = 0; k <= MOST_HALVINGS; k++) all += level->areas[k];
    for (double finer = all - level->areas[0];
         level->halvings < MOST_HALVINGS && finer > MOST_UNEVEN * all;)
        finer -= level->areas[++level->halvings];
}

/* Two comparisons may turn on the same surface, as x < 1 and 2*x > 2 do. */
static bool are_alike(const double a[CORNERS], const double b[CORNERS])
{
    double aa = 0, ab = 0, bb = 0, apart = 0;
    for (int k = 0; k < CORNERS; k++) aa += a[k] * a[k], ab += a[k] * b[k], bb += b[k] * b[k];
    for (int k = 0; k < CORNERS; k++) apart = fmax(apart, fabs(b[k] - a[k] * ab / aa));
    return aa > 0 && bb > 0 && apart <= 1e-10 * sqrt(bb);
}

static void map_cell(mapper *m, cube cell)
{
    size_t near = 0, curved = 0;
    for (level *level = m->levels; level < m->levels + m->count; level++) {
        double x[CORNERS][SLV_AXES], least = INFINITY, most = -INFINITY;
        bool plain = sample(m, level, cell, x, level->values);
        for (int k = 0; k < CORNERS; k++) {
            least = fmin(least, level->values[k]);
            most = fmax(most, level->values[k]);
        }
        level->near = fabs(least + most) <= (plain ? 1.5 : 4) * (most - least) && least < most;
        for (const struct slv_level *other = m->levels; level->near && other < level; other++)
            level->near = !other->near || !are_alike(other->values, level->values);
        near += level->near;
        curved += level->near && !level->linear;
    }
    for (size_t k = 0; k < m->count; k++) {
        level *level = &m->levels[k];
        if (!level->near) continue;
        m->survey->face = (slv_face){.number = k,
                                     .lift = level->linear ? NULL : lift_to_level,
                                     .level = level,
                                     .contested = near > 1 && curved > 0};
        cut_cell(m, cell, 0);
    }
}

static void map_cube(mapper *m, cube cube)
{
    if (m->survey->geometry->failure.status != SLV_OK || !may_be_cut(m, cube)) return;
    if (cube.size == 1L << MOST_HALVINGS)
        map_cell(m, cube);
    else
        for (int k = 0; k < CORNERS; k++) map_cube(m, part_of(cube, k));
}

static slv_status make_level(const slv_description *description, slv_expr branch, level *level,
                             slv_error *error)
{
    slv_formulas *pool = description->formulas;
    slv_expr formulas[1 + SLV_AXES] = {branch};
    level->linear = true;
    for (int d = 0; d < SLV_AXES; d++) {
        formulas[1 + d] = slv_derive(pool, branch, slv_symbol(pool, SLV_POSITION, d));
        level->linear &= !(slv_formula_reads(pool, formulas[1 + d]) & SLV_KIND(SLV_POSITION));
    }
    level->inputs = slv_inputs_at(description, (slv_sample){.time = NULL});
    SLV_TRY(slv_formulas_check(pool, description->grid.where, error));
    return slv_program_create(pool, formulas, SLV_COUNT(formulas), &level->program, error);
}

void slv_survey_inequality(slv_survey *survey)
{
    slv_geometry *geometry = survey->geometry;
    slv_error *failure = &geometry->failure;
    slv_formula_list branches = {0};
    mapper m = {.survey = survey, .scouting = true};
    if (slv_list_branches(geometry, survey->body->solid, &branches, failure) == SLV_OK) {
        m.levels = calloc(branches.count + 1, sizeof *m.levels);
        if (!m.levels) (void)slv_no_memory(failure);
    }
    for (; m.levels && m.count < branches.count && failure->status == SLV_OK; m.count++)
        make_level(geometry->description, branches.items[m.count], &m.levels[m.count], failure);
    cube all = {.size = 1L << MOST_HALVINGS};
    while (all.size < (slv_longest_axis(geometry->grid) + 3) * (1L << MOST_HALVINGS)) all.size *= 2;
    map_cube(&m, all);
    for (size_t k = 0; k < m.count; k++) choose_halvings(&m.levels[k]);
    m.scouting = false;
    map_cube(&m, all);
    for (size_t k = 0; k < m.count; k++)
        if (m.levels[k].program) slv_program_destroy(m.levels[k].program);
    free(m.levels);
    free(branches.items);
}
