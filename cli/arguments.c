/* The words of the command line. */
#include "cli.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER = 4096 }; /* of threads or levels */
enum { MAX_NAME = 31 };     /* no flag or command is nearly as long */

typedef struct {
    unsigned bit;
    const char *name, *value, *meaning;
} flag;

static const flag FLAGS[] = {
    {FLAG_OUT, "--out", "DIR", "write the results into this folder"},
    {FLAG_PLOT, "--plot", "FILE", "draw into this .png, .svg or .pdf file"},
    {FLAG_NO_PLOT, "--no-plot", NULL, "draw nothing"},
    {FLAG_OVERWRITE, "--overwrite", NULL, "replace earlier results"},
    {FLAG_LEVELS, "--levels", "N", "the number of grids (default 4)"},
    {FLAG_SET, "--set", "KEY=VALUE", "replace a value of the case; may be repeated"},
    {FLAG_THREADS, "--threads", "N", "threads per process (default: what suits the grid)"},
    {FLAG_JSON, "--json", NULL, "print one JSON value on standard output"},
    {FLAG_QUIET, "--quiet", NULL, "show no progress, and no summary after a run"},
    {FLAG_HELP, "--help", NULL, "show this text"},
    {0, NULL, NULL, NULL},
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* A prefix, or at most one edit in three letters; a swap of neighbours is one edit. */
bool resembles(const char *typed, const char *name)
{
    typed += strspn(typed, "-");
    name += strspn(name, "-");
    size_t m = strlen(typed), n = strlen(name), edits[MAX_NAME + 1][MAX_NAME + 1];
    if (m == 0 || m > MAX_NAME || n > MAX_NAME) return false;
    if (strncmp(typed, name, least(m, n)) == 0) return true;
    for (size_t i = 0; i <= m; i++) {
        for (size_t j = 0; j <= n; j++) {
            size_t best = i + j;
            if (i && j)
                best = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + (typed[i - 1] != name[j - 1]));
            if (i > 1 && j > 1 && typed[i - 1] == name[j - 2] && typed[i - 2] == name[j - 1])
                best = least(best, edits[i - 2][j - 2] + 1);
            edits[i][j] = best;
        }
    }
    return 3 * edits[m][n] <= n;
}

static bool accepts(const command *chosen, const flag *option)
{
    return option->bit & (chosen->flags | FLAG_HELP);
}

void print_help(const command *chosen, FILE *out)
{
    fprintf(out, "Usage: selvage %s%s%s%s\n\n%s.\n%s\nOptions:\n", chosen->name,
            *chosen->operands ? " " : "", chosen->operands, chosen->flags ? " [OPTION]..." : "",
            chosen->purpose, chosen->details);
    for (const flag *option = FLAGS; option->name; option++)
        if (accepts(chosen, option))
            fprintf(out, "  %s %-*s%s\n", option->name, 18 - (int)strlen(option->name),
                    option->value ? option->value : "", option->meaning);
}

static int refuse_flag(const command *chosen, const char *name, const request *asked)
{
    for (const flag *option = FLAGS; option->name; option++)
        if (accepts(chosen, option) && resembles(name, option->name))
            return complain(asked, EXIT_BAD_INPUT, "'%s' has no option '%s'; did you mean '%s'?",
                            chosen->name, name, option->name);
    return complain(asked, EXIT_BAD_INPUT, "'%s' has no option '%s'; see 'selvage %s --help'",
                    chosen->name, name, chosen->name);
}

static int read_count(const flag *option, const char *value, int *count, const request *asked)
{
    char *end;
    long number = strtol(value, &end, 10);
    if (*end || number < 1 || number > MAX_NUMBER)
        return complain(asked, EXIT_BAD_INPUT, "%s needs a whole number from 1 to %d, not '%s'",
                        option->name, MAX_NUMBER, value);
    *count = (int)number;
    return 0;
}

static int take_value(const flag *option, const char *value, request *asked)
{
    if (!value || !*value)
        return complain(asked, EXIT_BAD_INPUT, "%s needs a value: %s %s", option->name,
                        option->name, option->value);
    if (option->bit != FLAG_SET && (asked->given & option->bit))
        return complain(asked, EXIT_BAD_INPUT, "%s is given twice", option->name);
    switch (option->bit) {
    case FLAG_LEVELS: return read_count(option, value, &asked->levels, asked);
    case FLAG_THREADS: return read_count(option, value, &asked->threads, asked);
    case FLAG_OUT: asked->folder = value; return 0;
    case FLAG_PLOT: asked->picture = value; return 0;
    default: asked->settings[asked->setting_count++] = value; return 0;
    }
}

/* Reads the flag at *words, and moves on to its value if that is the next word. */
static int read_flag(const command *chosen, char ***words, request *asked)
{
    const char *word = strcmp(**words, "-h") == 0 ? "--help" : **words;
    const char *equals = strchr(word, '='), *next = (*words)[1];
    char name[2 * MAX_NAME];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const flag *option = FLAGS;
    while (option->name && !(accepts(chosen, option) && strcmp(name, option->name) == 0)) option++;
    if (!option->name) return refuse_flag(chosen, name, asked);
    if (equals && !option->value) return complain(asked, EXIT_BAD_INPUT, "%s takes no value", name);

    const char *value = equals ? equals + 1 : NULL;
    if (option->value && !equals && next && strncmp(next, "--", 2) != 0) value = *++*words;
    int status = option->value ? take_value(option, value, asked) : 0;
    asked->given |= option->bit;
    return status;
}

int read_arguments(const command *chosen, char **words, request *asked)
{
    int operands = 0;
    bool flags_ended = false;
    for (; *words; words++) {
        const char *word = *words;
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = true;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            int status = read_flag(chosen, &words, asked);
            if (status) return status;
        } else if (operands < chosen->most_operands) {
            asked->operands[operands++] = word;
        } else {
            bool setting = (chosen->flags & FLAG_SET) && strchr(word, '=');
            return complain(asked, EXIT_BAD_INPUT, "unexpected argument '%s'%s", word,
                            setting ? "; each setting needs its own --set" : "");
        }
    }
    if (operands >= chosen->least_operands || (asked->given & FLAG_HELP)) return 0;
    return complain(asked, EXIT_BAD_INPUT, "an argument is missing: selvage %s %s", chosen->name,
                    chosen->operands);
}

slv_status load_case(const request *asked, slv_case **problem, slv_error *error)
{
    slv_status status = slv_case_from_file(asked->operands[0], problem, error);
    for (size_t k = 0; k < asked->setting_count && status == SLV_OK; k++)
        status = slv_case_set(*problem, asked->settings[k], error);
    return status;
}

char *default_path(const request *asked, const char *suffix)
{
    const char *file = asked->operands[0], *slash = strrchr(file, '/');
    const char *name = slash ? slash + 1 : file;
    name += strspn(name, ".");
    const char *dot = strrchr(name, '.');
    int length = (int)(dot ? (size_t)(dot - name) : strlen(name));
    char *path;
    return asprintf(&path, "out/%.*s%s", length, name, suffix) < 0 ? NULL : path;
}
