/* The selvage command: chooses a command and gives it its arguments. */
#include "cli.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_LEVELS = 4 };
enum { SOLVER_FLAGS = FLAG_SET | FLAG_THREADS | FLAG_JSON };

static const command COMMANDS[] = {
    {"run", "CASE", "Solve a case and write its results", 1, 1,
     SOLVER_FLAGS | FLAG_OUT | FLAG_OVERWRITE | FLAG_QUIET,
     "Without --out they go to out/NAME for the case NAME.yaml, or to out/NAME-2 and so on\n"
     "if that is taken. Ctrl-C stops the run with a checkpoint.\n",
     run_command},
    {"resume", "DIR", "Continue a run from the checkpoint in its folder", 1, 1,
     SOLVER_FLAGS | FLAG_QUIET,
     "--set time.end=T extends it. Only title, time, output.every, output.times and\n"
     "output.checkpoint_every can be set.\n",
     resume_command},
    {"check", "CASE", "Examine a case without running it", 1, 1,
     SOLVER_FLAGS | FLAG_PLOT | FLAG_NO_PLOT | FLAG_OVERWRITE,
     "Shows the wave speeds, the conditions that each boundary needs and has, the stiffness,\n"
     "and the expected memory and steps. Draws the geometry in out/NAME-geometry.png.\n",
     check_command},
    {"converge", "CASE", "Measure errors and orders on finer and finer grids", 1, 1,
     SOLVER_FLAGS | FLAG_LEVELS | FLAG_OUT | FLAG_PLOT | FLAG_OVERWRITE | FLAG_QUIET,
     "Each grid has half the spacing of the one before. Without 'exact' in the case, each is\n"
     "compared with the next. --out writes convergence.json and convergence.png.\n",
     converge_command},
    {"plot", "DIR", "Draw pictures from the results in a folder", 1, 1, 0, "", NULL},
    {"list", "", "List the examples and models that ship with selvage", 0, 0, 0, "", list_command},
    {"new", "NAME [FILE]", "Copy an example or a model to start from", 1, 2, FLAG_OVERWRITE,
     "An example goes to NAME.yaml and models/NAME to NAME-model.yaml, unless FILE is given;\n"
     "- is standard output.\n",
     new_command},
    {0},
};

static void print_usage(FILE *out)
{
    fputs("Usage: selvage COMMAND [ARGUMENT]...\n\n"
          "Solves hyperbolic systems with stiff sources, at high order up to any boundary.\n\n",
          out);
    for (const command *each = COMMANDS; each->name; each++)
        fprintf(out, "  %-9s%-13s%s\n", each->name, each->operands, each->purpose);
    fputs("\n'selvage COMMAND --help' lists a command's options, and 'selvage --version' the "
          "version.\nTo begin: selvage new shock-tube && selvage run shock-tube.yaml\n",
          out);
}

static int refuse_command(const request *asked, const char *name)
{
    const char *nearest = resembles(name, "help") ? "--help" : NULL;
    if (resembles(name, "version")) nearest = "--version";
    for (const command *each = COMMANDS; each->name && !nearest; each++)
        if (resembles(name, each->name)) nearest = each->name;
    if (strstr(name, ".yaml") || strstr(name, ".yml"))
        return complain(asked, EXIT_BAD_INPUT, "no command given; did you mean 'selvage run %s'?",
                        name);
    if (nearest)
        return complain(asked, EXIT_BAD_INPUT, "unknown command '%s'; did you mean '%s'?", name,
                        nearest);
    return complain(asked, EXIT_BAD_INPUT, "unknown command '%s'; see 'selvage --help'", name);
}

static bool asks_for_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 || strcmp(word, "help") == 0;
}

/* `status` is that of reading the arguments. */
static int perform_in_team(const command *chosen, request *asked, int status, int count,
                           char **words)
{
    slv_team *team;
    slv_error error;
    const slv_status joined = join_ranks(asked, chosen->name, status == 0, &team, &error);
    if (!team) asked->err = stderr; /* it cannot count on rank 0 to tell */
    if (joined != SLV_OK)
        status = conclude(asked, joined, &error);
    else if (status == 0 && chosen->perform)
        status = chosen->perform(asked);
    else if (status == 0 && asked->leads)
        status = plot_command(count, words);
    slv_team_leave(team);
    return status;
}

/* words[0] names the command, and a null pointer follows the last. */
static int perform(request *asked, int count, char **words)
{
    const command *chosen = COMMANDS;
    while (chosen->name && strcmp(chosen->name, words[0]) != 0) chosen++;
    if (!chosen->name) return refuse_command(asked, words[0]);
    if (!chosen->perform) {
        for (int k = 1; k < count; k++)
            if (strcmp(words[k], "--help") == 0 || strcmp(words[k], "-h") == 0)
                return asked->leads ? plot_command(count, words) : 0;
        return perform_in_team(chosen, asked, 0, count, words);
    }

    asked->settings = calloc((size_t)count, sizeof *asked->settings);
    if (!asked->settings) return complain(asked, EXIT_FAILURE, "out of memory");
    int status = read_arguments(chosen, words + 1, asked);
    if (status == 0 && (asked->given & FLAG_HELP))
        print_help(chosen, asked->out);
    else if (chosen->flags & FLAG_THREADS) /* it solves */
        status = perform_in_team(chosen, asked, status, count, words);
    else if (status == 0)
        status = chosen->perform(asked);
    free((void *)asked->settings);
    return status;
}

static int dispatch(request *asked, int argc, char **argv)
{
    if (argc < 2) {
        print_usage(asked->err);
        return EXIT_BAD_INPUT;
    }
    if (strcmp(argv[1], "--version") == 0) {
        fprintf(asked->out, "selvage %s\n", slv_version());
        return 0;
    }
    if (!asks_for_help(argv[1])) return perform(asked, argc - 1, argv + 1);
    if (argc > 2) return perform(asked, 2, (char *[]){argv[2], "--help", NULL});
    print_usage(asked->out);
    return 0;
}

int main(int argc, char **argv)
{
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size then fails the write, with a message */
    request asked = {
        .out = stdout, .err = stderr, .leads = launched_rank() <= 0, .levels = DEFAULT_LEVELS};
    FILE *nowhere = asked.leads ? NULL : fopen("/dev/null", "we");
    if (nowhere) asked.out = asked.err = nowhere;

    int status = dispatch(&asked, argc, argv);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == 0)
        status =
            complain(&asked, EXIT_FAILURE, "cannot write standard output: %s", strerror(errno));
    if (nowhere) fclose(nowhere);
    return status;
}
