/* selvage plot: its flags are the options of slv_plot. */
#include "selvage.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int plot_command(int argc, char **argv);

static const char help[] =
    "usage: selvage plot DIR [options]\n"
    "\n"
    "Draws the results in DIR. Without options: every field of the last frame, as DIR/plot.png.\n"
    "\n"
    "What to draw\n"
    "  --field A,B,...        fields, or formulas such as 'sqrt(u^2 + v^2)/c'\n"
    "  --frame N|all          a frame by number (-1 is the last), or each in a numbered file\n"
    "  --time T               the frame nearest to this time\n"
    "  --slice z=0.5          a plane of a run in three dimensions; may be repeated\n"
    "  --cut x0,y0,x1,y1      the values along a line; in space, x0,y0,z0,x1,y1,z1\n"
    "  --probe NAME           a probe over time\n"
    "  --surface NAME         a probe along its boundary\n"
    "  --show totals|geometry the totals over time, or the domain and its conditions\n"
    "  --with DIR             another run in the same picture; may be repeated\n"
    "\n"
    "How\n"
    "  --style map|contour|schlieren\n"
    "  --colors sea|fire|diverging|gray\n"
    "  --levels N             the number of contours (30)\n"
    "  --range lo,hi          the values that the colours or the upright axis span\n"
    "  --scale linear|log     of the values\n"
    "  --window x0,x1[,y0,y1] the part to show; in space, also x0,x1,y0,y1,z0,z1\n"
    "  --title TEXT           in place of the case's\n"
    "  --label TEXT           names a run in the legend; once for each run\n"
    "\n"
    "Where\n"
    "  --out FILE             ending in .png, .svg or .pdf\n"
    "  --format png|svg|pdf   for DIR/plot.png, .svg or .pdf\n"
    "  --dpi N                pixels per inch\n";

enum { DONE = 0, FAILED = 1, WRONG_INPUT = 2 };

typedef struct {
    const char *folder;
    char **options;
    size_t count;
} arguments;

static int complain(int status, const char *message, const char *word)
{
    fprintf(stderr, "selvage plot: %s%s\n", message, word);
    return status;
}

/* Turns `--key value` and `--key=value` into "key=value". */
static int gather(int argc, char **argv, arguments *given)
{
    for (int k = 1; k < argc; k++) {
        const char *word = argv[k];
        if (word[0] == '-' && word[1] != '-') return complain(WRONG_INPUT, "unknown flag ", word);
        if (word[0] != '-') {
            if (given->folder)
                return complain(WRONG_INPUT, "a second folder needs --with before it: ", word);
            given->folder = word;
            continue;
        }
        bool apart = !strchr(word, '=') && k + 1 < argc && strncmp(argv[k + 1], "--", 2) != 0;
        if (asprintf(&given->options[given->count], "%s%s%s", word + 2, apart ? "=" : "",
                     apart ? argv[++k] : "") < 0)
            return complain(FAILED, "out of memory", "");
        given->count++;
    }
    return DONE;
}

static const char *value_of(const arguments *given, const char *key, const char *otherwise)
{
    for (size_t k = 0; k < given->count; k++)
        if (strncmp(given->options[k], key, strlen(key)) == 0)
            return given->options[k] + strlen(key);
    return otherwise;
}

static void print_destination(const arguments *given)
{
    const char *out = value_of(given, "out=", NULL);
    const char *numbers = strcmp(value_of(given, "frame=", ""), "all") == 0 ? "-*" : "";
    size_t length = strlen(given->folder);
    if (out) {
        const char *ending = strrchr(out, '.');
        printf("%.*s%s%s\n", (int)(ending - out), out, numbers, ending);
    } else {
        printf("%s%splot%s.%s\n", given->folder,
               length == 0 || given->folder[length - 1] == '/' ? "" : "/", numbers,
               value_of(given, "format=", "png"));
    }
}

static int plot(const arguments *given)
{
    if (!given->folder)
        return complain(WRONG_INPUT, "name the folder of a run; see 'selvage plot --help'", "");
    slv_error error;
    slv_status status =
        slv_plot(given->folder, (const char *const *)given->options, given->count, &error);
    if (status != SLV_OK)
        return complain(status == SLV_BAD_INPUT ? WRONG_INPUT : FAILED, error.message, "");
    print_destination(given);
    return DONE;
}

int plot_command(int argc, char **argv)
{
    for (int k = 1; k < argc; k++)
        if (strcmp(argv[k], "--help") == 0 || strcmp(argv[k], "-h") == 0) {
            fputs(help, stdout);
            return DONE;
        }
    arguments given = {.options = calloc((size_t)argc, sizeof(char *))};
    if (!given.options) return complain(FAILED, "out of memory", "");
    int status = gather(argc, argv, &given);
    if (status == DONE) status = plot(&given);
    for (size_t k = 0; k < given.count; k++) free(given.options[k]);
    free(given.options);
    return status;
}
