#include "output/earlier.h"

#include "base/number.h"
#include "output/checkpoint.h"
#include "plot/results.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    slv_checkpoint checkpoint;
    slv_earlier_state state;
    slv_text case_file;
} earlier_run;

static slv_status read_range(void *data, slv_range range, double *kinds, double *values,
                             slv_error *error)
{
    earlier_run *earlier = data;
    return slv_checkpoint_read(&earlier->checkpoint, earlier->state.description, range, kinds,
                               values, error);
}

static slv_status expect_checkpoint(const slv_description *description, slv_error *error)
{
    const char *folder = description->earlier_run;
    slv_text checkpoint = {0}, summary = {0};
    slv_text_add(&checkpoint, "%s/%s", folder, SLV_CHECKPOINT_FILE);
    slv_text_add(&summary, "%s/%s", folder, SLV_SUMMARY_FILE);
    slv_status status = checkpoint.failed || summary.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK && access(checkpoint.data, F_OK) != 0)
        status = slv_refuse(error, description->initial.where, "'%s' %s", folder,
                            access(summary.data, F_OK) == 0
                                ? "has no checkpoint to start from; a run writes one at its end, "
                                  "unless output.formats is []"
                                : "is not the output folder of a run: it has no checkpoint.h5");
    slv_text_free(&checkpoint);
    slv_text_free(&summary);
    return status;
}

static slv_status read_case(earlier_run *earlier, slv_error *error)
{
    const slv_checkpoint *checkpoint = &earlier->checkpoint;
    earlier->state.time = checkpoint->time;
    slv_text_add(&earlier->case_file, "%s/%s", checkpoint->folder, SLV_CASE_FILE);
    if (earlier->case_file.failed) return slv_no_memory(error);
    const slv_case_source source = {.file = earlier->case_file.data,
                                    .text = checkpoint->yaml.size ? checkpoint->yaml.data : "",
                                    .size = checkpoint->yaml.size,
                                    .stands_alone = true,
                                    .first_format = checkpoint->format == 1};
    return slv_description_read(&source, &earlier->state.description, error);
}

/* Only the summary tells why a run stopped short of its end. */
static slv_status warn_if_unfinished(slv_run *run, const slv_earlier_state *state, slv_error *error)
{
    const slv_description *description = run->description;
    const slv_timing *timing = &state->description->time;
    slv_results results;
    slv_status status = slv_results_open(description->earlier_run, &results, error);
    const char *word = json_string_value(json_object_get(results.summary, "status"));
    const char *fate = state->time < timing->end ? "is unfinished" : NULL;
    if (word && strcmp(word, "failed") == 0) fate = "failed";
    if (word && strcmp(word, "interrupted") == 0) fate = "was interrupted";
    if (word && fate && strcmp(word, "finished") == 0)
        fate = slv_json_value(results.summary, "steps") == (double)timing->max_steps
                   ? "was ended by time.max_steps"
                   : NULL;
    slv_results_close(&results);
    if (fate)
        slv_warn(&run->warnings, description->initial.where,
                 "the run in '%s' %s; this one starts from its state at t = %s of %s",
                 description->earlier_run, fate, slv_rounded(state->time, 6).text,
                 slv_rounded(timing->end, 6).text);
    return status == SLV_NO_MEMORY ? status : SLV_OK;
}

slv_status slv_start_from_earlier(slv_run *run, bool resumes, int threads, slv_error *error)
{
    earlier_run earlier = {.state = {.resumes = resumes, .read = read_range, .data = &earlier}};
    slv_status status =
        slv_rank(run->ranks) == 0 ? expect_checkpoint(run->description, error) : SLV_OK;
    SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    status =
        slv_checkpoint_open(&earlier.checkpoint, run->description->earlier_run, run->ranks, error);
    if (status == SLV_OK) status = read_case(&earlier, error);
    if (status == SLV_OK && !resumes && slv_rank(run->ranks) == 0)
        status = warn_if_unfinished(run, &earlier.state, error);
    status = slv_ranks_agree(run->ranks, status, error);
    if (status == SLV_OK)
        status = slv_stepper_create_from(run->description, &earlier.state, run->ranks, threads,
                                         &run->warnings, &run->stepper, error);
    slv_description_destroy(earlier.state.description);
    slv_checkpoint_close(&earlier.checkpoint);
    slv_text_free(&earlier.case_file);
    return status;
}

slv_status slv_spare_earlier(const slv_run *run, const char *folder, slv_error *error)
{
    const slv_description *description = run->description;
    if (!description->earlier_run || run->phase != SLV_RUN_NEW) return SLV_OK;
    struct stat from, to;
    slv_status status = SLV_OK;
    if (stat(description->earlier_run, &from) == 0 && stat(folder, &to) == 0 &&
        from.st_dev == to.st_dev && from.st_ino == to.st_ino)
        status = slv_refuse(error, description->initial.where,
                            "the run starts from '%s', so it cannot replace the results there; "
                            "choose another output folder",
                            folder);
    return slv_ranks_agree(run->ranks, status, error);
}
