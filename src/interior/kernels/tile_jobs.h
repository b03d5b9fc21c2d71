/* What every job on a tile needs: the mode of its arithmetic, and a way to report points. */
#ifndef SLV_INTERIOR_KERNELS_TILE_JOBS_H
#define SLV_INTERIOR_KERNELS_TILE_JOBS_H

#include "jit/kernels/pointwise.h"

/* Numbers below 1e-308 count as 0 during a pass: on many CPUs each costs a hundred cycles, and a
 * reactant that has burnt away is full of them. Returns the mode to restore. */
INLINE unsigned flush_subnormals(void)
{
#ifdef X86
    const unsigned FLUSH_TO_ZERO = 0x8000;
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | FLUSH_TO_ZERO);
    return mode;
#else
    return 0;
#endif
}

INLINE void restore_mode(unsigned mode)
{
#ifdef X86
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

OUTLINE size_t report_failures(unsigned char *kind, mask lanes, unsigned cause)
{
    size_t count = 0;
    EACH (lane, LANES)
        if (lanes[lane]) kind[lane] |= cause, count++;
    return count;
}

#endif
