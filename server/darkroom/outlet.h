// Writes finished pixels into the planes, under the overlay and with dither. Part of loop.c.
#pragma once

#include "darkroom/tone.h"

// Where a row of some of the channels goes.
struct outlet {
    uint8_t *rows[3];
    const uint32_t *overlay; // or NULL
    bool halved;             // it has a pixel for every second of the overlay's
    float dither;            // 0 for none
    int y, width;
};

static struct outlet outlet_for(const struct bench *bench, int y, bool halved)
{
    const struct negative *negative = bench->negative;
    size_t first = (size_t)y * (size_t)(halved ? bench->color.width : negative->width);
    uint8_t *chroma = bench->chroma + (size_t)(y % CHROMA_ROWS) * bench->stride;
    bool later = bench->planes.halved && !halved;
    const uint32_t *overlay = negative->overlay.data;
    return (struct outlet){{bench->planes.of[0] + first, later ? chroma : bench->planes.of[1] + first,
                            later ? chroma + CHROMA_ROWS * bench->stride : bench->planes.of[2] + first},
                           negative->overlay.width ? overlay + (size_t)(y << halved) * (size_t)negative->width
                                                   : NULL,
                           halved,
                           negative->curve != TONEMAP_NONE,
                           y,
                           halved ? bench->color.width : negative->width};
}

// Writes the channels from `first` up to `end`.
static LANEWISE void put(const struct outlet *outlet, int x, struct color_lanes color, int first, int end)
{
    ints over = {0};
    if (outlet->overlay)
        over = outlet->halved ? alternate(load_ints(outlet->overlay + 2 * (size_t)x),
                                          load_ints(outlet->overlay + 2 * (size_t)x + LANES), 0)
                              : load_ints(outlet->overlay + x);
    if (bits_of(over != 0)) {
        floats opacity = to_floats(over >> 24 & 255) * (1 / 255.0F);
        struct color_lanes added =
            to_ycc((struct color_lanes){{to_floats(over & 255), to_floats(over >> 8 & 255),
                                         to_floats(over >> 16 & 255)}},
                   opacity);
        EACH_CHANNEL (c)
            color.of[c] = color.of[c] * (1 - opacity) + added.of[c];
    }
    // Steps of the plastic number's inverse powers, which never bunch.
    floats noise = counting(x) * 0.7548777F + (float)outlet->y * 0.5698403F;
    color.of[0] += outlet->dither * (noise - floor_of(noise) - 0.5F);
    EACH_CHANNEL (c) {
        if (c < first || c >= end)
            continue;
        uint8_t last[LANES]; // the next row may have been written already
        bool fits = x + LANES <= outlet->width;
        store_octets(fits ? outlet->rows[c] + x : last, between(color.of[c] + 0.5F, 0, 255));
        for (int i = 0; !fits && x + i < outlet->width; i++)
            outlet->rows[c][x + i] = last[i];
    }
}

// After each second row, and the last.
static void halve_chroma(const struct bench *bench, int y)
{
    const int width = bench->negative->width, half = (width + 1) / 2;
    if (!bench->planes.halved || (y % 2 == 0 && y + 1 < bench->negative->height))
        return;
    for (size_t c = 0; c < 2; c++) {
        uint8_t *upper =
                    bench->chroma + (c * CHROMA_ROWS + (size_t)(y / 2 * 2 % CHROMA_ROWS)) * bench->stride,
                *lower = upper + (size_t)(y % 2) * bench->stride;
        uint8_t *restrict to = bench->planes.of[1 + c] + (size_t)(y / 2) * (size_t)half;
        upper[width] = upper[width - 1];
        lower[width] = lower[width - 1];
        for (size_t x = 0; x < (size_t)half; x++)
            to[x] = (uint8_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
    }
}
