/* selvage: hyperbolic systems with stiff sources, at high order up to any boundary.
 *
 * Load a case, change its values, make a solver from it, and step or run that. The library never
 * prints and never exits. Handles share nothing, so a process may hold many; use each from one
 * thread at a time. Destroying NULL does nothing, and a call that fails to create leaves NULL. */
#ifndef SELVAGE_H
#define SELVAGE_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define SLV_API __attribute__((visibility("default")))
#else
#define SLV_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* "major.minor.patch" */
SLV_API const char *slv_version(void);

/* ---- Errors ---- */

typedef enum {
    SLV_OK = 0,
    SLV_FAILED = 1,      /* the run, the compiler or the file system failed */
    SLV_BAD_INPUT = 2,   /* the case or an argument is wrong */
    SLV_INTERRUPTED = 3, /* the caller asked the run to stop */
    SLV_NO_MEMORY = 4
} slv_status;

/* Filled in by a call that does not return SLV_OK. No call accepts NULL in its place. */
typedef struct {
    slv_status status;
    char message[2048];
} slv_error;

/* ---- Cases ---- */

/* A case and the changes made to it. It is read and checked when a solver is made from it. */
typedef struct slv_case slv_case;

SLV_API slv_status slv_case_from_file(const char *file, slv_case **problem, slv_error *error);
/* Paths in the text are relative to the working directory. */
SLV_API slv_status slv_case_from_string(const char *yaml, slv_case **problem, slv_error *error);
SLV_API void slv_case_destroy(slv_case *problem);

/* Replaces what stands at a dotted key with a YAML value: "grid.spacing=1/80". */
SLV_API slv_status slv_case_set(slv_case *problem, const char *setting, slv_error *error);
SLV_API slv_status slv_case_set_number(slv_case *problem, const char *key, double value,
                                       slv_error *error);

typedef enum { SLV_EXAMPLES, SLV_MODELS } slv_shelf;

/* The name of the k-th shipped example or model, or NULL past the last. */
SLV_API const char *slv_shipped_name(slv_shelf shelf, size_t k);
/* Its YAML, which lasts as long as the library is loaded. */
SLV_API slv_status slv_shipped_text(slv_shelf shelf, const char *name, const char **yaml,
                                    slv_error *error);

/* ---- Several processes ---- */

/* The processes that mpirun started; NULL stands for this process alone. With a team, each of them
 * makes every solver call that returns a status, and all get the same status. Arrays, warnings and
 * JSON are read and filled on rank 0 only. */
typedef struct slv_team slv_team;

/* Starts MPI only if a launcher started this process. Join once, and leave after the last solver
 * is destroyed. */
SLV_API slv_status slv_team_join(slv_team **team, slv_error *error);
/* A team of the processes in the host's own communicator, given as MPI_Comm_c2f gives it. Each of
 * them makes this call. The team works on a copy, and leaves the end of MPI to the host. */
SLV_API slv_status slv_team_from_communicator(int communicator, slv_team **team, slv_error *error);
SLV_API int slv_team_rank(const slv_team *team);
/* Refuses unless all ranks give the same text. Solvers compare their cases themselves; this is for
 * what else the ranks were told to do. */
SLV_API slv_status slv_team_agree(const slv_team *team, const char *command, slv_error *error);
SLV_API void slv_team_leave(slv_team *team);

/* ---- Solvers ---- */

typedef struct slv_solver slv_solver;

/* Checks the case, compiles its kernels unless they are cached, and sets the initial state. The
 * case may be changed or destroyed afterwards. `threads` is 0 for the default. */
SLV_API slv_status slv_solver_create(const slv_case *problem, const slv_team *team, int threads,
                                     slv_solver **solver, slv_error *error);

/* Continues from the checkpoint in a folder, and writes on into that folder. Settings are as for
 * slv_case_set, and may change `title`, `time`, and when frames and checkpoints are written. */
SLV_API slv_status slv_solver_resume(const char *folder, const char *const *settings, size_t count,
                                     const slv_team *team, int threads, slv_solver **solver,
                                     slv_error *error);
SLV_API void slv_solver_destroy(slv_solver *solver);

/* Changes a live solver, also from its callback: "parameters.NAME=VALUE", "time.end=2", and what
 * else slv_solver_resume takes. It takes all the settings or none, and refuses a parameter that
 * shapes the grid, a solid or the number of variables. Time and state stay, except that an initial
 * state that was neither stepped nor replaced follows the parameters. */
SLV_API slv_status slv_solver_set(slv_solver *solver, const char *const *settings, size_t count,
                                  slv_error *error);

/* What to do when a folder holds the results of an earlier run. */
typedef enum {
    SLV_KEEP,      /* refuse */
    SLV_OVERWRITE, /* remove the files that the earlier run wrote, and no others */
    SLV_RENUMBER   /* take the first free one of FOLDER-2, FOLDER-3, ... */
} slv_reuse;

/* Has the solver write the case's output into a folder; without this it writes no files. Call it
 * before the first step. The folder stays locked until the solver is destroyed. */
SLV_API slv_status slv_solver_write_to(slv_solver *solver, const char *folder, slv_reuse reuse,
                                       slv_error *error);

/* Takes one step and writes what is due; does nothing once the run is finished. After a failure
 * the state is that of the last good step. */
SLV_API slv_status slv_solver_step(slv_solver *solver, slv_error *error);

/* Called before the first step and after each. It may read and write fields. A result other than 0,
 * on any rank, ends the run with a checkpoint and SLV_INTERRUPTED; it can be run again. */
typedef int (*slv_callback)(slv_solver *solver, void *data);

/* Steps until the run is finished. The callback may be NULL. */
SLV_API slv_status slv_solver_run(slv_solver *solver, slv_callback callback, void *data,
                                  slv_error *error);

/* Later versions add members at the end. */
typedef struct {
    int finished;
    double time, end, last_step;
    int64_t steps, max_steps; /* max_steps is -1 for no limit */
    int dimension;
    int64_t shape[3];            /* points along each axis; 1 along an axis that the case lacks */
    size_t points, fluid_points; /* `points` is the product of the shape */
    size_t variable_count;
    const char *const *variables;
    const char *folder;   /* NULL if it writes no files */
    const char *warnings; /* one a line; the text only grows */
    int steady;           /* the state has met time.until_steady, which finishes the run */
    size_t parameter_count;
    const char *const *parameter_names;
    const double *parameters;
} slv_info;

/* Owned by the solver, and valid until the next call that returns a status. */
SLV_API const slv_info *slv_solver_info(slv_solver *solver);

/* Evaluates a formula of the case's quantities, position and time, such as "p" or "diff(u, y)",
 * at every point: x runs fastest, and solid points get NaN. `count` must be `points`. */
SLV_API slv_status slv_solver_field(slv_solver *solver, const char *formula, double *values,
                                    size_t count, slv_error *error);

/* The conserved variables, one field after another; `count` must be variable_count * points.
 * Setting ignores solid points, and refuses an inadmissible state without changing anything. */
SLV_API slv_status slv_solver_get_state(slv_solver *solver, double *values, size_t count,
                                        slv_error *error);
SLV_API slv_status slv_solver_set_state(slv_solver *solver, const double *values, size_t count,
                                        slv_error *error);

/* JSON, owned by the solver until it next hands out a text: the summary of the run so far, and the
 * wave speeds, boundaries, stiffness, memory and expected steps at the present state. */
SLV_API slv_status slv_solver_summary(slv_solver *solver, const char **json, slv_error *error);
SLV_API slv_status slv_solver_facts(slv_solver *solver, const char **json, slv_error *error);

/* Runs the case on `levels` grids, each with half the spacing of the one before, and gives errors
 * and observed orders as JSON. Release it with free(). The callback sees each level's solver. */
SLV_API slv_status slv_converge(const slv_case *problem, int levels, const slv_team *team,
                                int threads, slv_callback callback, void *data, char **json,
                                slv_error *error);

/* ---- Pictures ---- */

/* Draws the domain, its solids and its conditions in a file that ends in .png, .svg or .pdf.
 * `reuse` applies if the file holds something else; `written` is the name that it took. */
SLV_API slv_status slv_solver_draw(slv_solver *solver, const char *file, slv_reuse reuse,
                                   const char **written, slv_error *error);

/* Draws from the results in a folder. Options are "key=value", named as `selvage plot` names its
 * flags. */
SLV_API slv_status slv_plot(const char *folder, const char *const *options, size_t count,
                            slv_error *error);

/* Draws the JSON of slv_converge on logarithmic axes. */
SLV_API slv_status slv_plot_convergence(const char *json, const char *file, slv_error *error);

#ifdef __cplusplus
}
#endif

#endif
