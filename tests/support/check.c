#include "support/check.h"

double random_between(uint64_t *seed, double least, double most)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U; /* Knuth's 64-bit generator */
    return least + (most - least) * ldexp((double)(*seed >> 11), -53);
}
