// Repeatable randomness: the same arguments give the same result on every run and thread.
#pragma once

#include <stdint.h>

// A well-mixed 32-bit hash.
static inline uint32_t hash32(uint32_t x)
{
    x = (x ^ (x >> 16)) * 0x7feb352dU;
    x = (x ^ (x >> 15)) * 0x846ca68bU;
    return x ^ (x >> 16);
}

static inline uint32_t hash_cell(int x, int y, uint32_t seed)
{
    return hash32((uint32_t)x * 0x9e3779b1U + (uint32_t)y * 0x85ebca77U + seed * 0xc2b2ae3dU);
}

// A hash as a number in [0, 1).
static inline float hash_unit(uint32_t hash)
{
    return (float)(int)(hash >> 8) * 0x1p-24F;
}

// The next number in [0, 1) of the sequence that `state` walks. Any start is a good seed.
static inline float random_unit(uint32_t *state)
{
    *state += 0x9e3779b9U;
    return hash_unit(hash32(*state));
}

static inline float random_between(uint32_t *state, float low, float high)
{
    return low + (high - low) * random_unit(state);
}

// The three cells round `cell`, which is not negative, on a grid that repeats after `period` of them.
static inline void neighbouring_cells(int cell, int period, int cells[3])
{
    cells[1] = cell % period;
    cells[0] = (cells[1] == 0 ? period : cells[1]) - 1;
    cells[2] = cells[1] + 1 == period ? 0 : cells[1] + 1;
}

// Gradient noise in about [-1, 1], with one feature per unit. It repeats every `period` units, or never if
// that is 0.
float noise2(float x, float y, int period, uint32_t seed);

// Octaves of noise2, each twice as fine and half as strong, in about [-1, 1].
float fractal2(float x, float y, int period, int octaves, uint32_t seed);
