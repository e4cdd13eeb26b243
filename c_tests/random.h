/* Random numbers that are the same on every system, which those of rand are not. */
#ifndef CVD_TEST_RANDOM_H
#define CVD_TEST_RANDOM_H

#include <stdint.h>

static uint64_t random_state;

static inline void seed_random(uint64_t seed) { random_state = seed * 0x9e3779b97f4a7c15u; }

static inline uint32_t below(uint32_t limit) {
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((random_state >> 32) * limit >> 32);
}

#endif
