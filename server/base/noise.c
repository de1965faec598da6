#include "base/noise.h"

#include "base/scalar.h"

static inline int tile(int cell, int period)
{
    if ((period & (period - 1)) == 0) // or 0, which leaves it as it is
        return cell & (period - 1);
    cell %= period;
    return cell < 0 ? cell + period : cell;
}

static inline float slope_at(int x, int y, uint32_t seed, float dx, float dy)
{
    uint32_t hash = hash_cell(x, y, seed);
    return ((float)(hash & 0xffffU) - 32767.5F) * 0x1p-15F * dx +
           ((float)(hash >> 16) - 32767.5F) * 0x1p-15F * dy;
}

static float fade(float t)
{
    return t * t * t * (t * (t * 6 - 15) + 10);
}

float noise2(float x, float y, int period, uint32_t seed)
{
    int cell_x = (int)x - (x < 0);
    int cell_y = (int)y - (y < 0);
    float dx = x - (float)cell_x;
    float dy = y - (float)cell_y;
    int x0 = tile(cell_x, period);
    int x1 = tile(cell_x + 1, period);
    int y0 = tile(cell_y, period);
    int y1 = tile(cell_y + 1, period);
    float near = mix(slope_at(x0, y0, seed, dx, dy), slope_at(x1, y0, seed, dx - 1, dy), fade(dx));
    float far = mix(slope_at(x0, y1, seed, dx, dy - 1), slope_at(x1, y1, seed, dx - 1, dy - 1), fade(dx));
    return 1.6F * mix(near, far, fade(dy));
}

float fractal2(float x, float y, int period, int octaves, uint32_t seed)
{
    float sum = 0;
    for (int octave = 0; octave < octaves; octave++) {
        float scale = (float)(1 << octave);
        sum += noise2(x * scale, y * scale, period << octave, seed + (uint32_t)octave) / scale;
    }
    return sum * 0.7F;
}
