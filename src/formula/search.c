#include "formula/kernels/search.h"

#include "formula/root.h"

void slv_search_roots(slv_program *sample, bool has_range, double *extra, const double *lo,
                      const double *hi, size_t count, double *roots)
{
    root_search searches[SLV_SEARCH_BATCH / LANES];
    const size_t vectors = (count + LANES - 1) / LANES;
    for (size_t v = 0; v < vectors; v++) {
        vec from = splat(NAN), to = from; /* lanes beyond the points are closed from the start */
        for (size_t i = v * LANES; i < SLV_MIN(count, (v + 1) * LANES); i++) {
            from[i % LANES] = lo[i];
            to[i % LANES] = hi[i];
        }
        searches[v] = has_range ? search_between(from, to) : search_near(from);
    }
    const slv_inputs inputs = {{[SLV_EXTRA] = {extra, SLV_SEARCH_BATCH, 1}}};
    double samples[SLV_SAMPLE_SIZE][SLV_SEARCH_BATCH] = {0};
    for (bool more = true; more;) {
        for (size_t v = 0; v < vectors; v++) store(extra + v * LANES, searches[v].at);
        slv_program_run(sample, &inputs, count, samples[0], SLV_SEARCH_BATCH);
        more = false;
        for (size_t v = 0; v < vectors; v++) {
            EACH (k, SLV_SAMPLE_SIZE) searches[v].sample[k] = load(samples[k] + v * LANES);
            more |= search_goes_on(&searches[v]);
        }
    }
    for (size_t i = 0; i < count; i++) roots[i] = searches[i / LANES].root[i % LANES];
}
