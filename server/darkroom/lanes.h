// Vectors as wide as the instructions that this file is built for. Only the few operations that C's own
// operators lack are written for each.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__) && defined(WIDE_LANES)
#include <immintrin.h>
#define LANES 16
#define NATIVE(name) _mm512_##name
#elif defined(__AVX2__) && defined(WIDE_LANES)
#include <immintrin.h>
#define LANES 8
#define NATIVE(name) _mm256_##name
#else
#define LANES 4
#endif

typedef float floats __attribute__((vector_size(4 * LANES)));
typedef int32_t ints __attribute__((vector_size(4 * LANES))); // a comparison gives 0 or -1 in each
typedef int16_t shorts __attribute__((vector_size(2 * LANES)));
typedef uint8_t octets __attribute__((vector_size(LANES)));

#define LANEWISE inline __attribute__((always_inline, unused))
#define EACH_LANE(i) for (int i = 0; (i) < LANES; (i)++)

static LANEWISE floats all(float x)
{
    return x - (floats){0};
}

static LANEWISE floats to_floats(ints x)
{
    return __builtin_convertvector(x, floats);
}

// Toward zero.
static LANEWISE ints to_ints(floats x)
{
    return __builtin_convertvector(x, ints);
}

// From `first` upward.
static LANEWISE floats counting(int first)
{
    floats x;
    EACH_LANE (i)
        x[i] = (float)i;
    return x + (float)first;
}

static LANEWISE floats load(const float *from)
{
    floats x;
    memcpy(&x, from, sizeof x);
    return x;
}

static LANEWISE ints load_ints(const void *from)
{
    ints x;
    memcpy(&x, from, sizeof x);
    return x;
}

static LANEWISE void store(float *to, floats x)
{
    memcpy(to, &x, sizeof x);
}

static LANEWISE floats choose(ints mask, floats yes, floats no)
{
#if LANES == 8
    return _mm256_blendv_ps(no, yes, (floats)mask);
#else
    return (floats)((mask & (ints)yes) | (~mask & (ints)no));
#endif
}

#if LANES == 16

static LANEWISE floats load_shorts(const int16_t *from)
{
    return _mm512_cvtepi32_ps(_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)from)));
}

// Lane i becomes lane from[i].
static LANEWISE floats permute(floats x, ints from)
{
    return _mm512_permutexvar_ps((__m512i)from, x);
}

static LANEWISE floats gather(const float *values, ints at)
{
    return _mm512_i32gather_ps((__m512i)at, values, 4);
}

// None may be negative, or the last in its memory.
static LANEWISE floats gather_shorts(const int16_t *values, ints at)
{
    return to_floats((ints)_mm512_i32gather_epi32((__m512i)at, values, 2) & 0xffff);
}

// A bit for each lane.
static LANEWISE unsigned bits_of(ints mask)
{
    return _mm512_movepi32_mask((__m512i)mask);
}

static LANEWISE floats floor_of(floats x)
{
    return _mm512_roundscale_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
}

// Lanes 0, 2, 4 and so on of the two together, or with `odd` the others.
static LANEWISE ints alternate(ints a, ints b, int odd)
{
    return (ints)_mm512_permutex2var_epi32((__m512i)a, (__m512i)(2 * to_ints(counting(0)) + odd), (__m512i)b);
}

#elif LANES == 8

static LANEWISE floats load_shorts(const int16_t *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)from)));
}

static LANEWISE floats permute(floats x, ints from)
{
    return _mm256_permutevar8x32_ps(x, (__m256i)from);
}

static LANEWISE floats gather(const float *values, ints at)
{
    return _mm256_i32gather_ps(values, (__m256i)at, 4);
}

static LANEWISE floats gather_shorts(const int16_t *values, ints at)
{
    return to_floats((ints)_mm256_i32gather_epi32((const void *)values, (__m256i)at, 2) & 0xffff);
}

static LANEWISE unsigned bits_of(ints mask)
{
    return (unsigned)_mm256_movemask_ps((floats)mask);
}

static LANEWISE floats floor_of(floats x)
{
    return _mm256_floor_ps(x);
}

static LANEWISE ints alternate(ints a, ints b, int odd)
{
    ints from = 2 * to_ints(counting(0)) + odd;
    return (ints)_mm256_blend_ps(permute((floats)a, from), permute((floats)b, from), 0xf0);
}

#else

static LANEWISE floats load_shorts(const int16_t *from)
{
    shorts x;
    memcpy(&x, from, sizeof x);
    return to_floats(__builtin_convertvector(x, ints));
}

static LANEWISE floats permute(floats x, ints from)
{
    return (floats){x[from[0]], x[from[1]], x[from[2]], x[from[3]]};
}

static LANEWISE floats gather(const float *values, ints at)
{
    return (floats){values[at[0]], values[at[1]], values[at[2]], values[at[3]]};
}

static LANEWISE floats gather_shorts(const int16_t *values, ints at)
{
    return (floats){values[at[0]], values[at[1]], values[at[2]], values[at[3]]};
}

static LANEWISE unsigned bits_of(ints mask)
{
    mask &= (ints){1, 2, 4, 8};
    return (unsigned)(mask[0] | mask[1] | mask[2] | mask[3]);
}

// For numbers that fit an int.
static LANEWISE floats floor_of(floats x)
{
    floats whole = to_floats(to_ints(x));
    return whole + to_floats(whole > x);
}

static LANEWISE ints alternate(ints a, ints b, int odd)
{
    return (ints){a[odd], a[2 + odd], b[odd], b[2 + odd]};
}

#endif

// Both give `b` if either is not a number.
static LANEWISE floats least(floats a, floats b)
{
#ifdef NATIVE
    return NATIVE(min_ps)(a, b);
#else
    return choose(a < b, a, b);
#endif
}

static LANEWISE floats most(floats a, floats b)
{
#ifdef NATIVE
    return NATIVE(max_ps)(a, b);
#else
    return choose(a > b, a, b);
#endif
}

static LANEWISE floats root(floats x)
{
#ifdef NATIVE
    return NATIVE(sqrt_ps)(x);
#else
    EACH_LANE (i)
        x[i] = __builtin_sqrtf(x[i]);
    return x;
#endif
}

static LANEWISE floats between(floats x, float low, float high)
{
    return least(most(x, all(low)), all(high));
}

static LANEWISE floats blend(floats a, floats b, floats share)
{
    return a + (b - a) * share;
}

static LANEWISE floats magnitude(floats x)
{
    return (floats)((ints)x & INT32_MAX);
}

// For positive numbers that fit. These three round down.
static LANEWISE shorts to_shorts(floats x)
{
#if LANES == 8
    __m256i whole = (__m256i)to_ints(x);
    return (shorts)_mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
#else
    return __builtin_convertvector(to_ints(x), shorts);
#endif
}

static LANEWISE void store_shorts(int16_t *to, floats x)
{
    shorts narrow = to_shorts(x);
    memcpy(to, &narrow, sizeof narrow);
}

static LANEWISE void store_octets(uint8_t *to, floats x)
{
#if LANES == 8
    __m128i narrow = _mm_packus_epi16((__m128i)to_shorts(x), _mm_setzero_si128());
#else
    octets narrow = __builtin_convertvector(to_shorts(x), octets);
#endif
    memcpy(to, &narrow, LANES);
}

struct color_lanes {
    floats of[3];
};

#define EACH_CHANNEL(c) _Pragma("GCC unroll 3") for (int c = 0; (c) < 3; (c)++)
