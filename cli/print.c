/* Messages, and pieces of readable results. */
#include "cli.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void print_text(FILE *out, const char *text, int width)
{
    char plain[256]; /* standard error has no buffer of its own */
    size_t used = 0;
    for (const unsigned char *c = (const unsigned char *)text; c && *c; c++) {
        bool steers = (*c < ' ' && *c != '\n') || *c == 0x7f;
        plain[used++] = (char)(steers ? '?' : *c);
        width -= (*c & 0xc0) != 0x80; /* a character of UTF-8 has one byte that is not 10xxxxxx */
        if (used == sizeof plain || !c[1]) {
            fwrite(plain, 1, used, out);
            used = 0;
        }
    }
    if (width > 0) fprintf(out, "%*s", width, "");
}

int complain(const request *asked, int status, const char *format, ...)
{
    char message[sizeof(slv_error)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("selvage: ", asked->err);
    print_text(asked->err, message, 0);
    fputc('\n', asked->err);
    return status;
}

int conclude(const request *asked, slv_status status, const slv_error *error)
{
    if (status == SLV_OK) return 0;
    fflush(asked->out);
    if (status != SLV_BAD_INPUT) return complain(asked, EXIT_FAILURE, "%s", error->message);
    /* No prefix, so that editors find the file and line at the start. */
    print_text(asked->err, error->message, 0);
    fputc('\n', asked->err);
    return EXIT_BAD_INPUT;
}

slv_status out_of_memory(slv_error *error)
{
    *error = (slv_error){SLV_NO_MEMORY, "out of memory"};
    return SLV_NO_MEMORY;
}

double number_at(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

int key_width(json_t *object, const char *heading)
{
    size_t width = strlen(heading);
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        size_t length = strlen(json_object_iter_key(at));
        if (length > width) width = length;
    }
    return (int)width + 1;
}

phrase duration(double seconds)
{
    phrase out;
    double minutes = floor(round(seconds) / 60);
    if (seconds < 59.5)
        snprintf(out.text, sizeof out.text, "%.*f s", seconds < 1 ? 3 : seconds < 10, seconds);
    else if (minutes < 60)
        snprintf(out.text, sizeof out.text, "%.0f min %02.0f s", minutes, fmod(round(seconds), 60));
    else
        snprintf(out.text, sizeof out.text, "%g h %02.0f min", floor(minutes / 60),
                 fmod(minutes, 60));
    return out;
}

void print_case(FILE *out, const json_t *json)
{
    const char *title = json_string_value(json_object_get(json, "title"));
    if (title && *title) {
        print_text(out, title, 0);
        fputc('\n', out);
    }
    const json_t *shape = json_object_get(json_object_get(json, "grid"), "points");
    double points = 1;
    for (size_t axis = 0; axis < json_array_size(shape); axis++) {
        double along = json_number_value(json_array_get(shape, axis));
        fprintf(out, "%s%.0f", axis ? " x " : "", along);
        points *= along;
    }
    fputs(" points", out);
    if (number_at(json, "points") < points)
        fprintf(out, " (%.0f fluid)", number_at(json, "points"));
    const json_t *geometry = json_object_get(json_object_get(json, "grid"), "geometry");
    if (json_is_string(geometry)) fprintf(out, ", %s", json_string_value(geometry));
    const json_t *scheme = json_object_get(json, "scheme");
    fprintf(out, ", order %.0f, %s, %s reconstruction\n", number_at(scheme, "order"),
            json_string_value(json_object_get(scheme, "integrator")),
            json_string_value(json_object_get(scheme, "reconstruction")));
}

/* Jansson's parser crashes if an allocation fails within a string. */
static void *allocate_or_exit(size_t size)
{
    void *memory = malloc(size);
    if (memory) return memory;
    fputs("selvage: out of memory\n", stderr);
    exit(EXIT_FAILURE);
}

json_t *parse_json(const char *json)
{
    json_set_alloc_funcs(allocate_or_exit, free);
    json_t *tree = json_loads(json, 0, NULL);
    json_set_alloc_funcs(malloc, free);
    return tree;
}

slv_status print_result(const request *asked, const char *json, void (*print)(FILE *, json_t *),
                        slv_error *error)
{
    if (!asked->leads) return SLV_OK;
    if (asked->given & FLAG_JSON) {
        fputs(json, asked->out);
        return SLV_OK;
    }
    json_t *tree = parse_json(json);
    if (!tree) return out_of_memory(error);
    print(asked->out, tree);
    json_decref(tree);
    return SLV_OK;
}

int write_file(const request *asked, const char *path, const char *text)
{
    FILE *file = fopen(path, asked->given & FLAG_OVERWRITE ? "w" : "wx");
    if (!file && errno == EEXIST)
        return complain(asked, EXIT_BAD_INPUT,
                        "%s exists; choose another name, or replace it with --overwrite", path);
    if (!file) return complain(asked, EXIT_FAILURE, "cannot write %s: %s", path, strerror(errno));
    bool written = fputs(text, file) >= 0;
    if (fclose(file) == 0 && written) return 0;
    int status = complain(asked, EXIT_FAILURE, "cannot write %s: %s", path, strerror(errno));
    if (!(asked->given & FLAG_OVERWRITE)) remove(path);
    return status;
}
