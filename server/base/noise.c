#include "base/noise.h"

#include "base/scalar.h"
#include "base/vectorised.h"

enum { LANES = 4 };
typedef float floats __attribute__((vector_size(4 * LANES)));
typedef double doubles __attribute__((vector_size(8 * LANES)));
typedef int ints __attribute__((vector_size(4 * LANES)));
typedef uint32_t words __attribute__((vector_size(4 * LANES)));

// `periods` are `period` times powers of two.
static inline ints tile(ints cells, ints periods, int period)
{
    if ((period & (period - 1)) == 0) // or 0, which leaves them as they are
        return cells & (periods - 1);
    doubles shares = __builtin_convertvector(cells, doubles) / __builtin_convertvector(periods, doubles);
    cells -= periods * __builtin_convertvector(shares, ints); // no processor divides integers in lanes
    return cells + (periods & (cells < 0));
}

static inline ints cells_of(floats x)
{
    return __builtin_convertvector(x, ints) + (x < 0);
}

// As hash_cell.
static inline words hash_cells(ints x, ints y, words seeds)
{
    words hash = (words)x * 0x9e3779b1U + (words)y * 0x85ebca77U + seeds * 0xc2b2ae3dU;
    hash = (hash ^ (hash >> 16)) * 0x7feb352dU;
    hash = (hash ^ (hash >> 15)) * 0x846ca68bU;
    return hash ^ (hash >> 16);
}

static inline floats slopes_at(words hash, floats dx, floats dy)
{
    return (__builtin_convertvector((ints)(hash & 0xffffU), floats) - 32767.5F) * 0x1p-15F * dx +
           (__builtin_convertvector((ints)(hash >> 16), floats) - 32767.5F) * 0x1p-15F * dy;
}

static inline floats fade(floats t)
{
    return t * t * t * (t * (t * 6 - 15) + 10);
}

static inline floats blend(floats from, floats to, floats amount)
{
    return from + (to - from) * amount;
}

// Each lane takes a corner of the cell.
VECTORISED float noise2(float x, float y, int period, uint32_t seed)
{
    const ints east = {0, 1, 0, 1}, south = {0, 0, 1, 1}, periods = period + (ints){0};
    floats xs = {x, x, x, x}, ys = {y, y, y, y};
    ints column = cells_of(xs), row = cells_of(ys);
    floats dx = xs - __builtin_convertvector(column, floats), dy = ys - __builtin_convertvector(row, floats);
    floats corners =
        slopes_at(hash_cells(tile(column + east, periods, period), tile(row + south, periods, period),
                             seed + (words){0}),
                  dx - __builtin_convertvector(east, floats), dy - __builtin_convertvector(south, floats));
    floats rows = blend(corners, __builtin_shufflevector(corners, corners, 1, 1, 3, 3), fade(dx));
    return 1.6F * mix(rows[0], rows[2], fade(dy)[0]);
}

// Each lane takes an octave.
static inline floats octaves_from(int first, float x, float y, int period, uint32_t seed)
{
    ints scales = (ints){1, 2, 4, 8} << first, periods = period * scales;
    words seeds = seed + (uint32_t)first + (words){0, 1, 2, 3};
    floats scale = __builtin_convertvector(scales, floats);
    ints column = cells_of(x * scale), row = cells_of(y * scale);
    floats dx = x * scale - __builtin_convertvector(column, floats),
           dy = y * scale - __builtin_convertvector(row, floats);
    ints x0 = tile(column, periods, period), x1 = tile(column + 1, periods, period);
    ints y0 = tile(row, periods, period), y1 = tile(row + 1, periods, period);
    floats near = blend(slopes_at(hash_cells(x0, y0, seeds), dx, dy),
                        slopes_at(hash_cells(x1, y0, seeds), dx - 1, dy), fade(dx));
    floats far = blend(slopes_at(hash_cells(x0, y1, seeds), dx, dy - 1),
                       slopes_at(hash_cells(x1, y1, seeds), dx - 1, dy - 1), fade(dx));
    return 1.6F * blend(near, far, fade(dy)) / scale;
}

VECTORISED float fractal2(float x, float y, int period, int octaves, uint32_t seed)
{
    float sum = 0;
    for (int first = 0; first < octaves; first += LANES) {
        floats values = octaves_from(first, x, y, period, seed);
        for (int lane = 0; lane < LANES; lane++)
            sum += first + lane < octaves ? values[lane] : 0;
    }
    return sum * 0.7F;
}
