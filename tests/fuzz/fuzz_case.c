/* Any bytes are either refused with a message, or give a case whose resolved form reads back.
 * What follows a line "--set" is a setting. */
#include "case/case.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *what)
{
    if (holds) return;
    fprintf(stderr, "%s\n", what);
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char mark[] = "\n--set\n";
    slv_case_source source = {.text = (const char *)data, .size = size, .stands_alone = true};
    const uint8_t *cut = memmem(data, size, mark, strlen(mark));
    char *setting = NULL;
    if (cut) {
        source.size = (size_t)(cut - data);
        setting = strndup((const char *)cut + strlen(mark), size - source.size - strlen(mark));
        source.settings = (const char *const *)&setting;
        source.setting_count = setting != NULL;
        source.halvings = 1;
    }
    slv_description *first, *second;
    slv_error error = {0};
    if (slv_description_read(&source, &first, &error) == SLV_OK) {
        slv_case_source again = {
            .text = first->resolved, .size = strlen(first->resolved), .stands_alone = true};
        require(slv_description_read(&again, &second, &error) == SLV_OK, error.message);
        for (int axis = 0; axis < SLV_AXES; axis++)
            require(first->grid.points[axis] == second->grid.points[axis] &&
                        first->grid.spacing[axis] == second->grid.spacing[axis],
                    "the resolved case has another grid");
        slv_description_destroy(first);
        slv_description_destroy(second);
    } else {
        require(error.status == SLV_BAD_INPUT && error.message[0], "a refusal without a cause");
    }
    free(setting);
    return 0;
}
