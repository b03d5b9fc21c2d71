#include "output/schedule.h"

#include "base/number.h"

#include <float.h>
#include <math.h>

/* Times this close, relative to their size, differ only by the rounding of a product or a sum. */
static const double SAME_TIME = 1e-13;
enum { TYPED_DIGITS = 12 }; /* more than anyone types, and well short of rounding errors */

bool slv_time_reached(double time, double mark)
{
    return time >= mark - SAME_TIME * fabs(mark);
}

/* 3 * 0.1 should be the 0.3 that a user would type as an end time. */
static double as_typed(double time)
{
    double typed = time;
    slv_read_number(slv_rounded(time, TYPED_DIGITS).text, &typed);
    return fabs(typed - time) <= 2 * DBL_EPSILON * time ? typed : time;
}

/* An interval too short to tell from rounding has no next multiple; the time itself stands in. */
static double next_multiple(double interval, double time)
{
    double count = floor(time / interval) + 1;
    if (slv_time_reached(time, count * interval)) count++;
    return SLV_MAX(count * interval, time);
}

double slv_next_output_time(const slv_description *description, double time)
{
    const slv_outputs *output = &description->output;
    double next = description->time.end;
    if (output->every > 0) {
        double multiple = next_multiple(output->every, time);
        if (!slv_time_reached(time, multiple)) next = SLV_MIN(next, as_typed(multiple));
    }
    size_t from = 0, to = output->time_count;
    while (from < to) {
        size_t middle = from + (to - from) / 2;
        if (slv_time_reached(time, output->times[middle]))
            from = middle + 1;
        else
            to = middle;
    }
    if (from < output->time_count) next = SLV_MIN(next, output->times[from]);
    return slv_time_reached(next, description->time.end) ? description->time.end : next;
}

bool slv_checkpoint_due(const slv_description *description, double before, double after)
{
    double every = description->output.checkpoint_every;
    return every > 0 && slv_time_reached(after, next_multiple(every, before));
}
