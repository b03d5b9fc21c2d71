/* What the commands share. They see the library through selvage.h alone. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <selvage.h>

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

enum { EXIT_BAD_INPUT = 2 };

enum {
    FLAG_OUT = 1 << 0,
    FLAG_PLOT = 1 << 1,
    FLAG_NO_PLOT = 1 << 2,
    FLAG_OVERWRITE = 1 << 3,
    FLAG_LEVELS = 1 << 4,
    FLAG_SET = 1 << 5,
    FLAG_THREADS = 1 << 6,
    FLAG_JSON = 1 << 7,
    FLAG_QUIET = 1 << 8,
    FLAG_HELP = 1 << 9
};

/* One use of a command. */
typedef struct {
    FILE *out, *err; /* they discard everything on ranks other than 0 */
    const slv_team *team;
    bool leads; /* is rank 0 */

    unsigned given; /* flags */
    const char *operands[2];
    const char *folder, *picture;
    int levels, threads;
    const char **settings;
    size_t setting_count;
} request;

typedef struct {
    const char *name, *operands, *purpose;
    int least_operands, most_operands;
    unsigned flags;
    const char *details;
    int (*perform)(const request *);
} command;

/* ---- Commands; each returns the exit status ---- */

int run_command(const request *asked);
int resume_command(const request *asked);
int converge_command(const request *asked);
int check_command(const request *asked);
int list_command(const request *asked);
int new_command(const request *asked);
int plot_command(int argc, char **argv);

/* ---- arguments.c ---- */

/* Returns 0, or an exit status after a message. A null pointer ends the words, and `settings` must
 * have room for all of them. */
int read_arguments(const command *chosen, char **words, request *asked);
void print_help(const command *chosen, FILE *out);
/* Whether one name may be a slip for the other. */
bool resembles(const char *typed, const char *name);

/* The case that the first operand names, with the settings. */
slv_status load_case(const request *asked, slv_case **problem, slv_error *error);
/* "out/STEM" and the suffix, for the case's file; NULL without memory. Free it. */
char *default_path(const request *asked, const char *suffix);

/* ---- launch.c ---- */

/* The rank that a launcher gave this process, known without starting MPI; -1 without a launcher. */
long launched_rank(void);
/* Joins the other ranks, and refuses unless all were given the same command. Leave the team also
 * after a failure. */
slv_status join_ranks(request *asked, const char *name, bool understood, slv_team **team,
                      slv_error *error);

/* ---- print.c ---- */

/* Prints a message as the command's own, and returns the exit status. */
int complain(const request *asked, int status, const char *format, ...) PRINTF_LIKE(3, 4);
/* Prints the error unless the status is SLV_OK, and returns the exit status. */
int conclude(const request *asked, slv_status status, const slv_error *error);
slv_status out_of_memory(slv_error *error);

/* Prints users' text without the codes that steer a terminal, padded to a width. */
void print_text(FILE *out, const char *text, int width);
/* The title, the grid and the scheme of a summary or of facts. */
void print_case(FILE *out, const json_t *json);
json_t *parse_json(const char *json);
/* Prints the JSON itself if that was asked for, and otherwise has `print` make it readable. */
slv_status print_result(const request *asked, const char *json, void (*print)(FILE *, json_t *),
                        slv_error *error);

/* Replaces a file only with --overwrite. Returns 0, or an exit status after a message. */
int write_file(const request *asked, const char *path, const char *text);

/* NaN for what is missing or null. */
double number_at(const json_t *object, const char *key);
/* The width of a column for an object's keys under a heading. */
int key_width(json_t *object, const char *heading);

typedef struct {
    char text[32];
} phrase;

phrase duration(double seconds);

/* ---- progress.c ---- */

/* Starts as {.asked = ...}. */
typedef struct {
    const request *asked;
    bool silent_about_warnings, started;
    bool on_line;        /* whether the terminal shows a line that must be erased */
    int columns;         /* of the terminal; 0 for a log */
    double start, shown; /* by the clock */
    double first_time;
    int64_t first_step;
    size_t warned; /* bytes of warnings that are printed */
} progress;

/* From now on a signal to stop makes `follow` interrupt the run. */
void catch_signals(void);
/* An slv_callback whose data is a progress. */
int follow(slv_solver *solver, void *data);
/* Erases the line and prints the last warnings. The solver may be NULL. */
void stop_following(progress *state, slv_solver *solver);

#endif
