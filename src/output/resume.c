/* Makes a run from the checkpoint in its folder. */
#include "base/number.h"
#include "output/change.h"
#include "output/checkpoint.h"

static slv_status restore(slv_checkpoint *checkpoint, slv_case_source source, const char *folder,
                          int threads, slv_run *run, slv_error *error)
{
    source.first_format = checkpoint->format == 1;
    slv_text file = {0};
    slv_text_add(&file, "%s/%s", checkpoint->folder, SLV_CASE_FILE);
    source.file = file.failed ? NULL : slv_arena_string(&run->arena, file.data, file.size);
    source.text = checkpoint->yaml.data;
    source.size = checkpoint->yaml.size;
    source.stands_alone = true;
    slv_text_free(&file);
    SLV_TRY(slv_ranks_agree(run->ranks, source.file ? SLV_OK : slv_no_memory(error), error));
    SLV_TRY(slv_run_create(&source, run->ranks, threads, run, error));
    SLV_TRY(slv_checkpoint_restore(checkpoint, run, error));
    if (slv_rank(run->ranks) == 0) slv_add_new_warnings(&run->warnings, &checkpoint->warnings);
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
    slv_status status = SLV_OK;
    for (size_t k = 0; k < count && status == SLV_OK; k++)
        status = slv_check_resumable(settings[k], error);
    SLV_TRY(slv_ranks_agree(ranks, status, error));
    slv_checkpoint checkpoint = {0};
    if (slv_rank(ranks) == 0) status = slv_folder_reopen(folder, &run->folder, error);
    SLV_TRY(slv_ranks_agree(ranks, status, error));
    status = slv_checkpoint_open(&checkpoint, folder, ranks, error);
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
    return slv_run_adopt_folder(run, error);
}
