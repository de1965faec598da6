// Looks pixels up in the history. Part of loop.c.
#pragma once

#include "darkroom/bench.h"
#include "darkroom/lanes.h"
#include "shaders/common/interface.h"

static const float HISTORY_COLOR = 128, HISTORY_WEIGHT = 1024; // steps in a level, and in a sample's weight

// Keys's cubic, which keeps what many lookups in a row would blur.
static LANEWISE void cubic_weights(floats t, floats weights[4])
{
    floats s = 1 - t;
    weights[0] = -(float)GATHER_SHARPNESS * t * s * s;
    weights[3] = -(float)GATHER_SHARPNESS * s * t * t;
    weights[1] = 1 - t * t * (3 - 2 * t) - weights[3];
    weights[2] = 1 - weights[0] - weights[1] - weights[3];
}

static LANEWISE const int16_t *history_row(const struct gathering *gathering, int plane, int y)
{
    y = y < 0 ? 0 : y < gathering->height ? y : gathering->height - 1;
    return gathering->past + (size_t)(plane * gathering->height + y) * gathering->stride;
}

static LANEWISE floats recall_sharply(const struct gathering *gathering, int x, int y, const floats across[4],
                                      const floats down[4])
{
    floats sum = {0};
#pragma GCC unroll 4
    for (int row = 0; row < 4; row++) {
        const int16_t *at = history_row(gathering, 0, y + row - 1) + x;
        sum += down[row] * (across[0] * load_shorts(at - 1) + across[1] * load_shorts(at) +
                            across[2] * load_shorts(at + 1) + across[3] * load_shorts(at + 2));
    }
    return sum;
}

static LANEWISE floats recall_softly(const struct gathering *gathering, int plane, int x, int y,
                                     floats across, floats down)
{
    const int16_t *upper = history_row(gathering, plane, y) + x,
                  *lower = history_row(gathering, plane, y + 1) + x;
    return blend(blend(load_shorts(upper), load_shorts(upper + 1), across),
                 blend(load_shorts(lower), load_shorts(lower + 1), across), down);
}

// Neighbours nearly always move by the same whole pixels, so plain loads serve them all. A vector that lies
// across an edge takes a round for each side.
static LANEWISE void recall_moved(const struct gathering *gathering, int planes, int x, int y, floats right,
                                  floats down, floats *found)
{
    enum { MOST_ROUNDS = 6 };
    floats columns = floor_of(right), rows = floor_of(down), across[4], upright[4];
    floats place = counting(x) + right, line = (float)y + down;
    ints pending = (place > -0.5F) & (place < (float)gathering->width - 0.5F) & (line > -0.5F) &
                   (line < (float)gathering->height - 0.5F);
    right -= columns;
    down -= rows;
    cubic_weights(right, across);
    cubic_weights(down, upright);
    unsigned bits = bits_of(pending);
    for (int round = 0; bits && round < MOST_ROUNDS; round++) {
        int lane = __builtin_ctz(bits);
        ints served = pending & (columns == columns[lane]) & (rows == rows[lane]);
        int left = x + (int)columns[lane], top = y + (int)rows[lane];
#pragma GCC unroll 3
        for (int plane = 0; plane < planes; plane++)
            found[plane] =
                choose(served,
                       planes == 2 && plane == 0 ? recall_sharply(gathering, left, top, across, upright)
                                                 : recall_softly(gathering, plane, left, top, right, down),
                       found[plane]);
        bits &= ~bits_of(served);
    }
}

// What the history's planes have for a vector of pixels that were so far right and down. `found` is left as
// it is for those that were outside it.
static LANEWISE void recall(const struct gathering *gathering, int planes, int x, int y, floats right,
                            floats down, floats *found)
{
    if (gathering->past && bits_of((right != 0) | (down != 0))) {
        recall_moved(gathering, planes, x, y, right, down, found);
    } else if (gathering->past) {
#pragma GCC unroll 3
        for (int plane = 0; plane < planes; plane++)
            found[plane] = load_shorts(history_row(gathering, plane, y) + x);
    }
}
