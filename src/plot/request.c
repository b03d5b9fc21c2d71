#include "plot/request.h"

#include "base/number.h"
#include "base/suggest.h"
#include "plot/save.h"

#include <string.h>

#define REFUSE(...) slv_refuse(error, (slv_where){0}, __VA_ARGS__)

typedef enum {
    FIELD,
    FRAME,
    TIME,
    STYLE,
    CUT,
    SLICE,
    WITH,
    LABEL,
    PROBE,
    SURFACE,
    SHOW,
    RANGE,
    WINDOW,
    SCALE,
    LEVELS,
    COLORS,
    TITLE,
    DPI,
    FORMAT,
    OUT,
    KEYS
} key;

static const char *const key_names[] = {"field",  "frame", "time",   "style",   "cut",   "slice",
                                        "with",   "label", "probe",  "surface", "show",  "range",
                                        "window", "scale", "levels", "colors",  "title", "dpi",
                                        "format", "out",   NULL};

#define BIT(k) (1U << (k))

enum { MOST_LEVELS = 200, LEAST_DPI = 30, MOST_DPI = 1200 };

/* Sets `index` to the place of a word in a list that ends with NULL. */
static slv_status choose(const char *what, const char *word, const char *const *words, int *index,
                         slv_error *error)
{
    slv_suggestion nearest = {.typed = word};
    for (*index = 0; words[*index]; ++*index) {
        if (strcmp(word, words[*index]) == 0) return SLV_OK;
        slv_suggest(&nearest, words[*index]);
    }
    slv_text list = {0};
    for (int k = 0; words[k]; k++) slv_text_add(&list, k ? ", %s" : "; choose from %s", words[k]);
    const char *hint = nearest.best || list.failed ? nearest.hint : list.data;
    slv_status status = REFUSE("unknown %s '%s'%s", what, word, hint);
    slv_text_free(&list);
    return status;
}

/* Reads up to `most` numbers between commas, and returns how many; 0 if the text is
 * anything else. */
static int read_numbers(const char *text, double *numbers, int most)
{
    for (int count = 0; count < most; text++) {
        text += strspn(text, " ");
        size_t length = slv_read_number(text, &numbers[count]);
        if (length == 0 || fabs(numbers[count++]) > SLV_GREATEST_VALUE) return 0;
        text += length + strspn(text + length, " ");
        if (*text != ',') return *text ? 0 : count;
    }
    return 0;
}

static bool read_whole(const char *text, double least, double most, double *value)
{
    return read_numbers(text, value, 1) && *value == floor(*value) && *value >= least &&
           *value <= most;
}

/* Fields are separated by the commas outside brackets. */
static slv_status read_fields(slv_request *request, const char *text, slv_error *error)
{
    for (const char *end = text;; text = ++end) {
        for (int depth = 0; *end && (*end != ',' || depth > 0); end++)
            depth += (*end == '(') - (*end == ')');
        text += strspn(text, " ");
        if (text == end) return REFUSE("--field has an empty entry");
        if (request->selection.field_count == SLV_MOST_FIELDS)
            return REFUSE("one picture holds at most %d fields", SLV_MOST_FIELDS);
        const char *name = slv_arena_string(&request->arena, text, (size_t)(end - text));
        if (!name) return slv_no_memory(error);
        request->fields[request->selection.field_count++] = name;
        if (!*end) return SLV_OK;
    }
}

static slv_status take_cut(slv_request *request, const double *n, int count, const char *text,
                           slv_error *error)
{
    request->view.has_cut = true;
    request->cut_count = count;
    memcpy(request->cut, n, sizeof request->cut);
    for (int k = 0; (count == 4 || count == 6) && k < count / 2; k++)
        if (n[k] != n[k + count / 2]) return SLV_OK;
    return REFUSE("--cut takes two different points as x0,y0,x1,y1 or x0,y0,z0,x1,y1,z1, not '%s'",
                  text);
}

static slv_status take_window(slv_view *view, const double *n, int count, const char *text,
                              slv_error *error)
{
    bool rising = count > 0 && count % 2 == 0;
    for (int axis = 0; axis < count / 2; axis++, n += 2) {
        view->window[axis] = (slv_interval){n[0], n[1]};
        rising &= n[0] < n[1];
    }
    if (rising) return SLV_OK;
    return REFUSE("--window takes x0,x1 or x0,x1,y0,y1 or x0,x1,y0,y1,z0,z1, each pair rising, not "
                  "'%s'",
                  text);
}

/* "z=0.5", or several such between commas. */
static slv_status read_slices(slv_slices *slices, const char *text, slv_error *error)
{
    for (const char *rest = text;; rest++) {
        rest += strspn(rest, " ");
        slv_slice slice = {*rest - 'x', 0};
        if (slice.across < 0 || slice.across >= SLV_AXES) break;
        rest += 1 + strspn(rest + 1, " ");
        if (*rest != '=') break;
        rest += 1 + strspn(rest + 1, " ");
        size_t length = slv_read_number(rest, &slice.at);
        rest += length + strspn(rest + length, " ");
        if (length == 0 || (*rest && *rest != ',')) break;
        if (slices->count == SLV_MOST_SLICES)
            return REFUSE("one picture holds at most %d slices", SLV_MOST_SLICES);
        slices->items[slices->count++] = slice;
        if (!*rest) return SLV_OK;
    }
    return REFUSE("--slice takes an axis and a number, as in z=0.5, not '%s'", text);
}

static slv_status read_numeric(slv_request *request, key k, const char *text, slv_error *error)
{
    slv_view *view = &request->view;
    double n[2 * SLV_AXES] = {0};
    int count = read_numbers(text, n, SLV_COUNT(n));
    switch (k) {
    case FRAME:
        request->every_frame = strcmp(text, "all") == 0;
        if (request->every_frame || read_whole(text, -1e9, 1e9, &request->frame)) return SLV_OK;
        return REFUSE("--frame takes a whole number or 'all', not '%s'", text);
    case TIME:
        request->time = n[0];
        return count == 1 ? SLV_OK : REFUSE("--time takes a number, not '%s'", text);
    case CUT: return take_cut(request, n, count, text, error);
    case RANGE:
        view->range = (slv_interval){n[0], n[1]};
        if (count == 2 && n[0] < n[1]) return SLV_OK;
        return REFUSE("--range takes lo,hi with lo below hi, not '%s'", text);
    case WINDOW: return take_window(view, n, count, text, error);
    case LEVELS:
        if (!read_whole(text, 1, MOST_LEVELS, n))
            return REFUSE("--levels takes a number from 1 to %d, not '%s'", MOST_LEVELS, text);
        view->levels = (int)n[0];
        return SLV_OK;
    default:
        if (read_whole(text, LEAST_DPI, MOST_DPI, &view->dpi)) return SLV_OK;
        return REFUSE("--dpi takes a number from %d to %d, not '%s'", LEAST_DPI, MOST_DPI, text);
    }
}

static slv_status read_word(slv_request *request, key k, const char *text, slv_error *error)
{
    static const char *const words[KEYS][5] = {[STYLE] = {"map", "contour", "schlieren"},
                                               [SHOW] = {"fields", "totals", "geometry"},
                                               [SCALE] = {"linear", "log"},
                                               [COLORS] = {"sea", "fire", "diverging", "gray"},
                                               [FORMAT] = {"png", "svg", "pdf"}};
    int index;
    SLV_TRY(choose(key_names[k], text, words[k], &index, error));
    if (k == STYLE) request->view.style = (slv_style)(SLV_MAP + index);
    if (k == SHOW) request->subject = (slv_subject)index;
    if (k == SCALE) request->view.logarithmic = index;
    if (k == COLORS) request->view.palette = (slv_palette)(SLV_SEA + index);
    if (k == FORMAT) request->view.format = slv_picture_format(text);
    return SLV_OK;
}

static slv_status read_value(slv_request *request, key k, const char *text, slv_error *error)
{
    size_t labels = 0;
    switch (k) {
    case FIELD: return read_fields(request, text, error);
    case SLICE: return read_slices(&request->view.slices, text, error);
    case STYLE:
    case SHOW:
    case SCALE:
    case COLORS:
    case FORMAT: return read_word(request, k, text, error);
    case WITH:
        if (request->run_count == SLV_MOST_RUNS)
            return REFUSE("one picture holds at most %d runs", SLV_MOST_RUNS);
        request->folders[request->run_count++] = text;
        return SLV_OK;
    case LABEL:
        while (labels < SLV_MOST_RUNS && request->view.labels[labels]) labels++;
        if (labels == SLV_MOST_RUNS) return REFUSE("there are more labels than runs");
        request->view.labels[labels] = text;
        return SLV_OK;
    case PROBE:
    case SURFACE:
        request->subject = SLV_SHOW_SERIES;
        request->selection.record = k == PROBE ? SLV_PROBE : SLV_SURFACE;
        request->selection.probe = text;
        return SLV_OK;
    case TITLE: request->view.title = text; return SLV_OK;
    case OUT: request->out = text; return SLV_OK;
    default: return read_numeric(request, k, text, error);
    }
}

/* An option that would have no effect is refused, not passed over. */
static slv_status check_pairs(const slv_request *request, unsigned given, slv_error *error)
{
    const unsigned of_maps = BIT(STYLE) | BIT(LEVELS) | BIT(COLORS);
    const unsigned of_frames = BIT(FRAME) | BIT(TIME), of_fields = of_maps | BIT(CUT);
    unsigned bars[KEYS] = {[FRAME] = BIT(TIME),
                           [CUT] = of_maps,
                           [PROBE] = of_fields | of_frames | BIT(SURFACE) | BIT(SHOW) | BIT(SLICE),
                           [SURFACE] = of_fields | BIT(SHOW)};
    if (request->subject != SLV_SHOW_FIELDS) bars[SHOW] = of_fields | of_frames;
    if (request->subject == SLV_SHOW_SERIES) bars[SHOW] |= BIT(SLICE);
    if (request->subject == SLV_SHOW_GEOMETRY)
        bars[SHOW] |= BIT(FIELD) | BIT(WITH) | BIT(LABEL) | BIT(RANGE) | BIT(SCALE);
    for (int a = 0; a < KEYS; a++)
        for (int b = 0; given & BIT(a) && b < KEYS; b++)
            if (bars[a] & given & BIT(b))
                return REFUSE("--%s does not go with --%s", key_names[b], key_names[a]);
    return SLV_OK;
}

static slv_status complete(slv_request *request, slv_error *error)
{
    slv_view *view = &request->view;
    if (request->run_count < SLV_MOST_RUNS && view->labels[request->run_count])
        return REFUSE("there are more labels than runs; add the others with --with");
    for (size_t run = 0; request->run_count > 1 && run < request->run_count; run++)
        if (!view->labels[run]) view->labels[run] = request->folders[run];
    if (view->logarithmic && slv_interval_given(view->range) &&
        !(view->range.lo > 0 && view->range.hi / view->range.lo <= SLV_WIDEST_RATIO))
        return REFUSE("a logarithmic scale needs a --range above 0, of at most 100 decades");
    if (view->levels && !view->style) view->style = SLV_CONTOUR;
    if (view->levels && view->style != SLV_CONTOUR) return REFUSE("--levels needs --style contour");
    unsigned format = view->format ? view->format : SLV_PNG;
    if (request->out) SLV_TRY(slv_picture_format_of(request->out, &format, error));
    if (view->format && view->format != format)
        return REFUSE("--format disagrees with the ending of '%s'", request->out);
    view->format = format;
    return SLV_OK;
}

slv_status slv_request_read(const char *folder, const char *const *options, size_t count,
                            slv_request *request, slv_error *error)
{
    *request = (slv_request){.folders = {folder}, .run_count = 1, .frame = -1, .time = NAN};
    request->selection.fields = request->fields;
    unsigned given = 0;
    for (size_t n = 0; n < count; n++) {
        size_t length = strcspn(options[n], "=");
        const char *name = slv_arena_string(&request->arena, options[n], length);
        if (!name) return slv_no_memory(error);
        int k;
        SLV_TRY(choose("option", name, key_names, &k, error));
        if (!options[n][length]) return REFUSE("--%s needs a value", name);
        if (given & BIT(k) & ~(BIT(FIELD) | BIT(SLICE) | BIT(WITH) | BIT(LABEL)))
            return REFUSE("--%s is given twice", name);
        given |= BIT(k);
        SLV_TRY(read_value(request, (key)k, options[n] + length + 1, error));
    }
    SLV_TRY(check_pairs(request, given, error));
    return complete(request, error);
}
