// From a row of light to Y, Cb and Cr. The curves are those of shaders/lens/curves.glsl. Part of loop.c.
#pragma once

#include "darkroom/bench.h"
#include "darkroom/lanes.h"
#include "shaders/common/interface.h"

// Of the lower 16 bits. What is negative, or too small to be a normal number, becomes 0.
static LANEWISE floats from_halves(ints halves)
{
    halves &= 0xffff;
    return (floats)(((halves << 13) + (112 << 23)) & (halves >= 0x400) & (halves < 0x8000));
}

// Within 2e-4, for positive numbers.
static LANEWISE floats log2_of(floats x)
{
    floats t = (floats)(((ints)x & 0x7fffff) | 0x3f800000) - 1;
    return to_floats(((ints)x >> 23) - 127) +
           t * (1.438068F + t * (-0.674666F + t * (0.317F + t * -0.080402F)));
}

// Within a quarter of an 8-bit level, by a fit to three roots.
static LANEWISE floats to_srgb(floats x)
{
    floats half = root(x), quarter = root(half);
    return choose(x < 0.0031308F, x * 12.92F,
                  0.6620027F * half + 0.6841221F * quarter - 0.3235836F * root(quarter) - 0.0225411F * x);
}

// The matrix is in rows.
static LANEWISE struct color_lanes transformed(const float matrix[3][3], struct color_lanes color)
{
    struct color_lanes result;
    EACH_CHANNEL (c)
        result.of[c] = matrix[c][0] * color.of[0] + matrix[c][1] * color.of[1] + matrix[c][2] * color.of[2];
    return result;
}

static LANEWISE struct color_lanes agx(struct color_lanes color)
{
    static const float inset[3][3] = {
        {0.8425F, 0.0784F, 0.0792F}, {0.0423F, 0.8785F, 0.0792F}, {0.0424F, 0.0784F, 0.8791F}};
    static const float outset[3][3] = {
        {1.1969F, -0.098F, -0.099F}, {-0.0529F, 1.1519F, -0.099F}, {-0.053F, -0.098F, 1.1511F}};
    const float grey_shown = (float)AGX_GREY_SHOWN, bent = (float)AGX_BENT;
    color = transformed(inset, color);
    EACH_CHANNEL (c) {
        floats stops = log2_of(most(color.of[c], all(1e-5F)) * (float)(1 / AGX_GREY));
        floats rise = stops * ((float)AGX_SLOPE + (float)AGX_BEND * between(stops, -bent, bent));
        floats cramped = rise * choose(rise < 0, all(1 / (grey_shown + (float)AGX_TOE)),
                                       all(1 / ((float)AGX_SHOULDER - grey_shown)));
        color.of[c] = grey_shown + rise / root(1 + cramped * cramped);
    }
    color = transformed(outset, color);
    color.of[1] -=
        (float)AGX_UNGREEN * most(least(color.of[2] - color.of[1], color.of[1] - color.of[0]), all(0));
    return color;
}

static LANEWISE struct color_lanes neutral(struct color_lanes color)
{
    const float start = 0.76F, desaturation = 0.15F;
    floats low = least(least(color.of[0], color.of[1]), color.of[2]);
    floats offset = choose(low < 0.08F, low - 6.25F * low * low, all(0.04F));
    floats peak = most(most(most(color.of[0], color.of[1]), color.of[2]) - offset, all(start));
    floats shown = 1 - (1 - start) * (1 - start) / (peak + 1 - 2 * start);
    floats kept = 1 / (desaturation * (peak - shown) + 1), scale = shown / peak;
    EACH_CHANNEL (c)
        color.of[c] = blend(shown, (color.of[c] - offset) * scale, kept);
    return color;
}

static LANEWISE struct color_lanes toned(struct color_lanes color, enum tonemap curve)
{
    if (curve == TONEMAP_AGX)
        return agx(color);
    if (curve == TONEMAP_NEUTRAL)
        color = neutral(color);
    EACH_CHANNEL (c)
        color.of[c] = to_srgb(between(color.of[c], 0, 1));
    return color;
}

// From sRGB between 0 and 255. `opacity` is what it is premultiplied by.
static LANEWISE struct color_lanes to_ycc(struct color_lanes color, floats opacity)
{
    static const float jfif[3][3] = {
        {0.299F, 0.587F, 0.114F}, {-0.168736F, -0.331264F, 0.5F}, {0.5F, -0.418688F, -0.081312F}};
    color = transformed(jfif, color);
    color.of[1] += 128 * opacity;
    color.of[2] += 128 * opacity;
    return color;
}

// The samples on either side of a vector of pixels.
struct flanks {
    int first;  // the one on the left of the first pixel
    ints lefts; // each pixel's, counted from that
    floats shares;
};

static LANEWISE struct flanks flanks_at(struct stretch stretch, int x)
{
    return (struct flanks){stretch.left[x], load_ints(stretch.left + x) - stretch.left[x],
                           load(stretch.share + x)};
}

static LANEWISE floats left_of(const float *row, struct flanks flanks)
{
    return permute(load(row + flanks.first), flanks.lefts);
}

static LANEWISE floats stretched(const float *row, struct flanks flanks)
{
    return blend(left_of(row, flanks), left_of(row + 1, flanks), flanks.shares);
}

static inline void repeat_ends(float *row, int width)
{
    row[-1] = row[-2] = row[0];
    row[width] = row[width + 1] = row[width - 1];
}

static void mix_glow(const struct bench *bench, int y)
{
    const struct layer *glow = &bench->negative->glow;
    float place = ((float)y + 0.5F) * (float)glow->height / (float)bench->negative->light.height - 0.5F;
    place = clampf(place, 0, (float)glow->height - 1);
    size_t upper = (size_t)place, lower = (size_t)ceilf(place);
    for (size_t c = 0; c < 3; c++) {
        const float *plane = bench->glow_planes + c * (size_t)glow->height * bench->glow_stride + MARGIN;
        float *row = ring_row(bench, RING_GLOW + (int)c, 0);
        for (int x = -1; x <= glow->width; x += LANES)
            store(row + x, blend(load(plane + upper * bench->glow_stride + x),
                                 load(plane + lower * bench->glow_stride + x), all(place - (float)upper)));
    }
}

// Fills a row of RING_COLOR and RING_RESTLESS.
static void tone_row(const struct bench *bench, int y)
{
    const struct negative *negative = bench->negative;
    const int width = negative->light.width;
    const uint32_t *pairs = (const uint32_t *)negative->light.data + 2 * (size_t)y * (size_t)width;
    float *rows[4], *glows[3];
    for (int c = 0; c < 4; c++)
        rows[c] = ring_row(bench, RING_COLOR + c, y);
    EACH_CHANNEL (c)
        glows[c] = ring_row(bench, RING_GLOW + c, 0);
    if (bench->glow_planes)
        mix_glow(bench, y);
    for (int x = 0; x < width; x += LANES, pairs += (size_t)2 * LANES) {
        ints first = load_ints(pairs), second = load_ints(pairs + LANES);
        ints red_green = alternate(first, second, 0), blue_rest = alternate(first, second, 1);
        struct color_lanes color = {
            {from_halves(red_green), from_halves(red_green >> 16), from_halves(blue_rest)}};
        EACH_CHANNEL (c) {
            if (bench->glow_planes)
                color.of[c] += stretched(glows[c], flanks_at(bench->glow, x));
            color.of[c] *= negative->exposure;
        }
        color = toned(color, negative->curve);
        EACH_CHANNEL (c)
            color.of[c] = 255 * between(color.of[c], 0, 1);
        color = to_ycc(color, all(1));
        EACH_CHANNEL (c)
            store(rows[c] + x, color.of[c]);
        store(rows[3] + x, least(from_halves(blue_rest >> 16), all(1)));
    }
    for (int c = 0; c < 4; c++)
        repeat_ends(rows[c], width);
}
