/* Fills a frame from a folder: with the fields that the run wrote, and formulas of them. */
#include "plot/results.h"
#include "plot/table.h"
#include "plot/vti.h"

#include <string.h>

typedef struct {
    slv_quantities fields;
    int *columns; /* the output field that each one is, or -1 to compute it */
    int shown;
} plan;

static int find_column(const slv_description *description, slv_expr formula)
{
    int k = description->output.fields.count - 1;
    while (k >= 0 && description->output.fields.items[k].formula != formula) k--;
    return k;
}

static void add_field(plan *p, const slv_description *description, slv_quantity field)
{
    p->columns[p->fields.count] = find_column(description, field.formula);
    p->fields.items[p->fields.count++] = field;
}

static slv_status add_named(plan *p, const slv_results *results, const char *name, slv_error *error)
{
    slv_description *description = results->description;
    slv_quantities written = description->output.fields;
    slv_quantity field = {.name = name};
    int k = written.count - 1;
    while (k >= 0 && strcmp(written.items[k].name, name) != 0) k--;
    if (k >= 0) {
        field.formula = written.items[k].formula;
    } else {
        SLV_TRY(slv_description_formula(description, name, &field.formula, error));
        field.formula = slv_wet_or_dry(description, field.formula);
    }
    /* A picture may keep only some of the points, and differences of those would be too coarse. */
    if (slv_formula_reads(description->formulas, field.formula) & SLV_KIND(SLV_EXTRA) &&
        find_column(description, field.formula) < 0)
        return slv_refuse(
            error, (slv_where){.file = results->folder},
            "'%.200s' takes 'diff' of the variables, which only a run computes; add it "
            "to output.fields and run it again",
            name);
    add_field(p, description, field);
    return SLV_OK;
}

/* Adds the conserved variables that were written, and checks that no formula needs another. */
static slv_status add_variables(plan *p, const slv_results *results, slv_error *error)
{
    const slv_description *description = results->description;
    for (int v = 0; v < description->model.variables.count; v++) {
        slv_quantity variable = description->model.variables.items[v];
        bool written = find_column(description, variable.formula) >= 0, present = false;
        for (int k = 0; k < p->shown; k++) {
            slv_expr formula = p->fields.items[k].formula, without;
            present |= formula == variable.formula;
            if (written || p->columns[k] >= 0) continue;
            slv_substitute(description->formulas, &(slv_binding){variable.formula, SLV_ONE}, 1,
                           &formula, 1, &without);
            if (without != formula)
                return slv_refuse(error, (slv_where){.file = results->folder},
                                  "'%s' needs the variable '%s', which the run did not write; add "
                                  "either to output.fields and run it again",
                                  p->fields.items[k].name, variable.name);
        }
        if (written && !present) add_field(p, description, variable);
    }
    return slv_formulas_check(description->formulas, (slv_where){0}, error);
}

static void add_once(plan *p, const slv_description *description, slv_quantity quantity)
{
    for (int k = 0; k < p->fields.count; k++)
        if (p->fields.items[k].formula == quantity.formula) return;
    add_field(p, description, quantity);
}

/* The ground follows from the case. With it, the level stands in for a depth that is missing. */
static void add_land(plan *p, const slv_description *description)
{
    if (description->model.dry.variable < 0) return;
    slv_land_terms terms = slv_land_terms_of(description);
    add_once(p, description, terms.ground);
    if (find_column(description, terms.depth.formula) < 0 &&
        find_column(description, terms.level.formula) >= 0)
        add_once(p, description, terms.level);
}

typedef struct {
    slv_frame *frame;
    const int *columns;
    double *values; /* of the frame's fields, at one point */
    double rows;
} filler;

static const char *take_point(void *data, const double *row)
{
    filler *f = data;
    const slv_grid *grid = &f->frame->description->grid;
    slv_ijk point = {0};
    for (int axis = 0; axis < grid->dimension; axis++) {
        double i = (row[axis] - grid->lo[axis]) / grid->spacing[axis] - grid->offset;
        if (!(i > -1 && i < (double)grid->points[axis] && fabs(i - round(i)) < 0.01))
            return "this point is not on the case's grid";
        point.of[axis] = llround(i);
    }
    f->rows++;
    for (int k = 0; k < f->frame->fields.count; k++)
        if (f->columns[k] >= 0) f->values[k] = row[grid->dimension + f->columns[k]];
    slv_frame_put(f->frame, point, 1, f->values, 1, &(unsigned char){1});
    return NULL;
}

static slv_status read_values(slv_results *results, size_t index, const int *columns,
                              slv_frame *frame, slv_error *error)
{
    const slv_description *description = results->description;
    const char *vti = slv_results_file(results, index, "vtk");
    if (vti) return slv_vti_read(vti, columns, frame, error);
    const char *csv = slv_results_file(results, index, "csv");
    if (results->arena.failed) return slv_no_memory(error);
    if (!csv)
        return slv_refuse(error, (slv_where){.file = results->folder},
                          "frame %zu has no values to draw; add csv or vtk to output.formats and "
                          "run it again",
                          index);
    filler f = {frame, columns, SLV_NEW(&frame->arena, double, frame->fields.count), 0};
    if (!f.values) return slv_no_memory(error);
    slv_table_file file = {csv, description->grid.dimension + description->output.fields.count,
                           false};
    SLV_TRY(slv_table_scan(file, take_point, &f, error));
    double points = slv_json_value(results->summary, "points");
    if (f.rows != points)
        return slv_refuse(error, (slv_where){.file = csv},
                          "the file is damaged: it has %.0f rows for %.0f points", f.rows, points);
    return SLV_OK;
}

/* Evaluates field k row by row, wherever the field `witness` has a value. */
static slv_status compute(slv_frame *frame, int k, int witness, slv_error *error)
{
    const slv_description *description = frame->description;
    const slv_lattice *lattice = &frame->lattice;
    slv_index width = lattice->count[0];
    slv_program *program;
    SLV_TRY(slv_program_create(description->formulas, &frame->fields.items[k].formula, 1, &program,
                               error));
    slv_arena arena = {0};
    double *state = SLV_NEW(&arena, double, description->model.variables.count *width);
    double *position = SLV_NEW(&arena, double, (SLV_AXES * width));
    slv_inputs inputs =
        slv_inputs_at(description, (slv_sample){.u = (slv_input){state, width, 1},
                                                .x = (slv_input){position, width, 1},
                                                .time = &frame->time});
    for (slv_index j = 0; state && position && j < lattice->count[1]; j++) {
        for (int v = 0; v < description->model.variables.count; v++) {
            int field = slv_frame_variable(frame, v);
            if (field >= 0)
                memcpy(state + v * width, slv_frame_values(frame, field) + j * width,
                       (size_t)width * sizeof *state);
        }
        for (slv_index i = 0; i < width; i++) {
            slv_position place = slv_frame_position(frame, j * width + i);
            for (int axis = 0; axis < SLV_AXES; axis++) position[axis * width + i] = place.x[axis];
        }
        double *row = slv_frame_values(frame, k) + j * width;
        slv_program_run(program, &inputs, (size_t)width, row, (size_t)width);
        for (slv_index i = 0; i < width; i++) {
            bool solid = isnan(slv_frame_values(frame, witness)[j * width + i]);
            row[i] = solid ? NAN : slv_fluid_value(row[i]);
        }
    }
    slv_status status = arena.failed ? slv_no_memory(error) : SLV_OK;
    slv_arena_free(&arena);
    slv_program_destroy(program);
    return status;
}

static slv_status fill(slv_results *results, size_t index, const plan *p, slv_frame *frame,
                       int witness, slv_error *error)
{
    slv_frame_start(frame, slv_results_time(results, index));
    SLV_TRY(read_values(results, index, p->columns, frame, error));
    slv_frame_finish(frame);
    for (; frame; frame = frame->next) {
        frame->shown = p->shown;
        for (int k = 0; k < p->fields.count; k++)
            if (p->columns[k] < 0) SLV_TRY(compute(frame, k, witness, error));
    }
    return SLV_OK;
}

slv_status slv_results_load(slv_results *results, size_t index, const char *const *fields,
                            size_t count, const slv_slices *slices, size_t most_values,
                            slv_frame **frame, slv_error *error)
{
    *frame = NULL;
    SLV_TRY(slv_results_read_geometry(results, error));
    slv_description *description = results->description;
    slv_quantities written = description->output.fields;
    if (written.count == 0)
        return slv_refuse(error, (slv_where){.file = results->folder}, "the run wrote no fields");
    plan p = {.shown = count ? (int)count : written.count};
    int room = p.shown + description->model.variables.count + 3;
    p.fields.items = SLV_NEW(&results->arena, slv_quantity, room);
    p.columns = SLV_NEW(&results->arena, int, room);
    if (!p.fields.items || !p.columns) return slv_no_memory(error);
    for (int k = 0; k < p.shown; k++)
        SLV_TRY(add_named(&p, results, count ? fields[k] : written.items[k].name, error));
    SLV_TRY(add_variables(&p, results, error));
    add_land(&p, description);

    /* Some field that was written must tell where the fluid is. */
    int witness = p.fields.count - 1;
    while (witness >= 0 && p.columns[witness] < 0) witness--;
    if (witness < 0) {
        witness = p.fields.count;
        add_field(&p, description, written.items[0]);
    }
    SLV_TRY(slv_frame_of_fields(description, results->geometry, p.fields, slices, most_values,
                                frame, error));
    slv_status status = fill(results, index, &p, *frame, witness, error);
    if (status != SLV_OK) {
        slv_frame_destroy(*frame);
        *frame = NULL;
    }
    return status;
}
