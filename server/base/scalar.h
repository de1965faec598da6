// Small functions of one number, named as in GLSL, and cglm's value-returning vector interface.
#pragma once

#include <cglm/struct.h>
#include <math.h>
#include <stdint.h>

static inline float clampf(float x, float low, float high)
{
    return x < low ? low : x > high ? high : x;
}

static inline double clamp(double x, double low, double high)
{
    return x < low ? low : x > high ? high : x;
}

static inline float saturate(float x)
{
    return clampf(x, 0, 1);
}

// From -0.5 to 0.5.
static inline uint8_t centred_byte(float x)
{
    return (uint8_t)(saturate(x + 0.5F) * 255 + 0.5F);
}

static inline float mix(float from, float to, float amount)
{
    return from + (to - from) * amount;
}

// The edges may come in either order.
static inline float smoothstep(float from, float to, float x)
{
    float t = saturate((x - from) / (to - from));
    return t * t * (3 - 2 * t);
}

static inline double radians(double angle)
{
    return angle * (M_PI / 180);
}

static inline double degrees(double angle)
{
    return angle * (180 / M_PI);
}

// `x` brought into [0, period).
static inline double wrap(double x, double period)
{
    double rest = x - period * floor(x / period);
    return rest >= 0 && rest < period ? rest : 0;
}

static inline float srgb_to_linear(float x)
{
    return x <= 0.04045F ? x / 12.92F : powf((x + 0.055F) / 1.055F, 2.4F);
}

static inline float linear_to_srgb(float x)
{
    return x <= 0.0031308F ? x * 12.92F : 1.055F * powf(x, 1 / 2.4F) - 0.055F;
}

static inline vec3s vec3_of(float x, float y, float z)
{
    return (vec3s){{x, y, z}};
}

static inline vec3s vec3_from_doubles(const double v[3])
{
    return vec3_of((float)v[0], (float)v[1], (float)v[2]);
}

// The unit vector at a compass bearing and a height above the horizon, both in degrees.
static inline vec3s direction_of(double bearing, double elevation)
{
    double level = cos(radians(elevation));
    return vec3_of((float)(sin(radians(bearing)) * level), (float)sin(radians(elevation)),
                   (float)(-cos(radians(bearing)) * level));
}

// For qsort.
static inline int compare_floats(const void *left, const void *right)
{
    return (*(const float *)left > *(const float *)right) - (*(const float *)left < *(const float *)right);
}

// How far along `run` lies the point of it that is nearest to `offset`, from 0 to 1. Both start at one place.
static inline float nearest_share(vec2s offset, vec2s run)
{
    return saturate(glms_vec2_dot(offset, run) / (glms_vec2_norm2(run) + 1e-6F));
}
