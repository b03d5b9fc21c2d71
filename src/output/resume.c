/* Makes a run from the checkpoint in its folder. */
#include "base/number.h"
#include "base/suggest.h"
#include "output/checkpoint.h"

#include <stdio.h>
#include <string.h>

/* Keys that leave the equations, the grid and the files already written as they are. */
static const char *const CHANGEABLE[] = {"title",
                                         "time",
                                         "time.end",
                                         "time.cfl",
                                         "time.step",
                                         "time.max_steps",
                                         "time.tolerance",
                                         "time.until_steady",
                                         "output.every",
                                         "output.times",
                                         "output.checkpoint_every"};

static slv_status check_setting(const char *setting, slv_error *error)
{
    char key[128];
    setting += strspn(setting, " ");
    snprintf(key, sizeof key, "%.*s", (int)strcspn(setting, "= "), setting);
    slv_suggestion nearest = {.typed = key};
    for (size_t k = 0; k < SLV_COUNT(CHANGEABLE); k++) {
        if (strcmp(key, CHANGEABLE[k]) == 0) return SLV_OK;
        slv_suggest(&nearest, CHANGEABLE[k]);
    }
    return slv_refuse(error, (slv_where){0},
                      "a resumed run cannot change '%s', only title, time, output.every, "
                      "output.times and output.checkpoint_every%s",
                      key, nearest.hint);
}

static slv_status share_text(const slv_ranks *ranks, slv_text *text, slv_error *error)
{
    size_t size = text->size;
    slv_ranks_broadcast(ranks, 0, &size, sizeof size);
    bool room = slv_reserve(&text->data, &text->capacity, size + 1, 1);
    SLV_TRY(slv_ranks_agree(ranks, room ? SLV_OK : slv_no_memory(error), error));
    slv_ranks_broadcast(ranks, 0, text->data, size + 1);
    text->size = size;
    return SLV_OK;
}

/* Adds the earlier warnings that have not just been given again, from another file and line. */
static void recall_warnings(slv_text *warnings, const slv_text *earlier)
{
    static const char marker[] = "warning: ";
    for (size_t at = 0; at < earlier->size;) {
        const char *line = earlier->data + at;
        size_t length = strcspn(line, "\n");
        const char *cause = memmem(line, length, marker, strlen(marker));
        if (!cause) cause = line;
        if (!warnings->size ||
            !memmem(warnings->data, warnings->size, cause, length - (size_t)(cause - line)))
            slv_text_add(warnings, "%.*s\n", (int)length, line);
        at += length + 1;
    }
}

static slv_status restore(slv_checkpoint *checkpoint, slv_case_source source, const char *folder,
                          int threads, slv_run *run, slv_error *error)
{
    SLV_TRY(share_text(run->ranks, &checkpoint->yaml, error));
    slv_ranks_broadcast(run->ranks, 0, &checkpoint->format, sizeof checkpoint->format);
    source.first_format = checkpoint->format == 1;
    slv_text file = {0};
    slv_text_add(&file, "%s/%s", folder, SLV_CASE_FILE);
    source.file = file.failed ? NULL : slv_arena_string(&run->arena, file.data, file.size);
    source.text = checkpoint->yaml.data;
    source.size = checkpoint->yaml.size;
    source.stands_alone = true;
    slv_text_free(&file);
    SLV_TRY(slv_ranks_agree(run->ranks, source.file ? SLV_OK : slv_no_memory(error), error));
    SLV_TRY(slv_run_create(&source, run->ranks, threads, run, error));
    SLV_TRY(slv_checkpoint_restore(checkpoint, run, error));
    recall_warnings(&run->warnings, &checkpoint->warnings);
    if (run->description->time.end >= run->resumed_from) return SLV_OK;
    return slv_refuse(error, (slv_where){.file = folder},
                      "time.end is %s, but the checkpoint is already at t = %s",
                      slv_rounded(run->description->time.end, 10).text,
                      slv_rounded(run->resumed_from, 10).text);
}

slv_status slv_run_resume(const char *folder, const char *const *settings, size_t count,
                          const slv_ranks *ranks, int threads, slv_run *run, slv_error *error)
{
    run->ranks = ranks;
    for (size_t k = 0; k < count; k++) SLV_TRY(check_setting(settings[k], error));
    slv_checkpoint checkpoint = {0};
    slv_status status = SLV_OK;
    if (slv_rank(ranks) == 0) status = slv_folder_reopen(folder, &run->folder, error);
    if (run->folder) status = slv_checkpoint_open(&checkpoint, run->folder, error);
    status = slv_ranks_agree(ranks, status, error);
    if (status == SLV_OK)
        status =
            restore(&checkpoint, (slv_case_source){.settings = settings, .setting_count = count},
                    folder, threads, run, error);
    slv_checkpoint_close(&checkpoint);
    SLV_TRY(status);

    /* Until here the folder is as it was. */
    if (run->folder)
        status = slv_folder_rewind(run->folder, run->description, run->frame_count, error);
    SLV_TRY(slv_ranks_agree(ranks, status, error));
    return slv_run_adopt_folder(run, folder, error);
}
