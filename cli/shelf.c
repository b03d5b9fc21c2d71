/* The commands list and new. */
#include "cli.h"

#include <limits.h>
#include <string.h>

/* Prints the title, or else the first line if that is a comment. */
static void print_purpose(FILE *out, const char *yaml)
{
    const char *title =
        strncmp(yaml, "title:", strlen("title:")) == 0 ? yaml : strstr(yaml, "\ntitle:");
    const char *text = title ? strchr(title, ':') + 1 : *yaml == '#' ? yaml + 1 : "";
    text += strspn(text, " ");
    int length = (int)strcspn(text, "\n");
    bool quoted = length >= 2 && (*text == '"' || *text == '\'') && text[length - 1] == *text;
    fprintf(out, "%.*s\n", length - 2 * quoted, text + quoted);
}

static void print_shelf(FILE *out, slv_shelf shelf)
{
    int width = 0;
    const char *name, *yaml;
    for (size_t k = 0; (name = slv_shipped_name(shelf, k)); k++)
        if ((int)strlen(name) > width) width = (int)strlen(name);
    for (size_t k = 0; (name = slv_shipped_name(shelf, k)); k++) {
        slv_error error;
        if (slv_shipped_text(shelf, name, &yaml, &error) != SLV_OK) continue;
        fprintf(out, "  %-*s  ", width, name);
        print_purpose(out, yaml);
    }
}

int list_command(const request *asked)
{
    fputs("Examples; copy one with 'selvage new NAME':\n", asked->out);
    print_shelf(asked->out, SLV_EXAMPLES);
    fputs("\nModels; use one with 'model: NAME' in a case, or copy it with 'selvage new "
          "models/NAME':\n",
          asked->out);
    print_shelf(asked->out, SLV_MODELS);
    return 0;
}

int new_command(const request *asked)
{
    static const char prefix[] = "models/";
    const char *name = asked->operands[0], *file = asked->operands[1], *yaml;
    bool model = strncmp(name, prefix, strlen(prefix)) == 0;
    if (model) name += strlen(prefix);
    slv_error error, other;
    if (slv_shipped_text(model ? SLV_MODELS : SLV_EXAMPLES, name, &yaml, &error) != SLV_OK) {
        model = slv_shipped_text(SLV_MODELS, name, &yaml, &other) == SLV_OK;
        if (!model)
            return complain(asked, EXIT_BAD_INPUT, "%s ('selvage list' shows them)", error.message);
    }
    if (file && strcmp(file, "-") == 0) {
        fputs(yaml, asked->out);
        return 0;
    }
    char usual[NAME_MAX];
    snprintf(usual, sizeof usual, "%s%s.yaml", name, model ? "-model" : "");
    if (!file) file = usual;
    int status = asked->leads ? write_file(asked, file, yaml) : 0;
    if (status == 0)
        fprintf(asked->out,
                model ? "Wrote %s; use it in a case with 'model: %s'\n"
                      : "Wrote %s; solve it with 'selvage run %s'\n",
                file, file);
    return status;
}
