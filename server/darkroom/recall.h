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

// A vector of pixels, and those below it. All of its rows have moved alike.
struct stack {
    int x, y, rows;
};

// What each plane of a history has for them.
typedef floats memories[3][STACKED_ROWS];

static LANEWISE floats cubic_across(const int16_t *at, const floats weights[4])
{
    return weights[0] * load_shorts(at - 1) + weights[1] * load_shorts(at) +
           weights[2] * load_shorts(at + 1) + weights[3] * load_shorts(at + 2);
}

// These two write the lanes that are `served`.
static LANEWISE void recall_sharply(const struct gathering *gathering, struct stack stack, floats right,
                                    floats down, ints served, floats *found)
{
    floats across[4], upright[4], lines[3];
    cubic_weights(right, across);
    cubic_weights(down, upright);
#pragma GCC unroll 3
    for (int i = 0; i < 3; i++)
        lines[i] = cubic_across(history_row(gathering, 0, stack.y + i - 1) + stack.x, across);
    for (int row = 0; row < stack.rows; row++) {
        floats next = cubic_across(history_row(gathering, 0, stack.y + row + 2) + stack.x, across);
        floats sum =
            upright[0] * lines[0] + upright[1] * lines[1] + upright[2] * lines[2] + upright[3] * next;
        found[row] = choose(served, sum, found[row]);
        lines[0] = lines[1];
        lines[1] = lines[2];
        lines[2] = next;
    }
}

static LANEWISE void recall_softly(const struct gathering *gathering, int plane, struct stack stack,
                                   floats right, floats down, ints served, floats *found)
{
    const int16_t *at = history_row(gathering, plane, stack.y) + stack.x;
    floats upper = blend(load_shorts(at), load_shorts(at + 1), right);
    for (int row = 0; row < stack.rows; row++) {
        at = history_row(gathering, plane, stack.y + row + 1) + stack.x;
        floats lower = blend(load_shorts(at), load_shorts(at + 1), right);
        found[row] = choose(served, blend(upper, lower, down), found[row]);
        upper = lower;
    }
}

// Neighbours nearly always move by the same whole pixels, so plain loads serve them all. A vector that lies
// across an edge takes a round for each side.
static LANEWISE void recall_moved(const struct gathering *gathering, int planes, struct stack stack,
                                  floats right, floats down, memories found)
{
    enum { MOST_ROUNDS = 6 };
    floats columns = floor_of(right), rows = floor_of(down);
    floats place = counting(stack.x) + right, line = (float)stack.y + down;
    ints pending = (place > -0.5F) & (place < (float)gathering->width - 0.5F) & (line > -0.5F) &
                   (line < (float)(gathering->height - stack.rows) + 0.5F);
    unsigned bits = bits_of(pending);
    for (int round = 0; bits && round < MOST_ROUNDS; round++) {
        int lane = __builtin_ctz(bits);
        ints served = pending & (columns == columns[lane]) & (rows == rows[lane]);
        struct stack past = {stack.x + (int)columns[lane], stack.y + (int)rows[lane], stack.rows};
#pragma GCC unroll 3
        for (int plane = 0; plane < planes; plane++) {
            if (planes == 2 && plane == 0)
                recall_sharply(gathering, past, right - columns, down - rows, served, found[plane]);
            else
                recall_softly(gathering, plane, past, right - columns, down - rows, served, found[plane]);
        }
        bits &= ~bits_of(served);
    }
}

// For pixels that were so far right and down. Those that were outside the history get zeros.
static LANEWISE void recall(const struct gathering *gathering, int planes, struct stack stack, floats right,
                            floats down, memories found)
{
    bool stayed = gathering->past && !bits_of((right != 0) | (down != 0));
    for (int row = 0; row < stack.rows; row++)
#pragma GCC unroll 3
        for (int plane = 0; plane < planes; plane++)
            found[plane][row] =
                stayed ? load_shorts(history_row(gathering, plane, stack.y + row) + stack.x) : all(0);
    if (gathering->past && !stayed)
        recall_moved(gathering, planes, stack, right, down, found);
}
