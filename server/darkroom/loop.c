// The one pass over a picture's rows. It is built once for each set of instructions, as DEVELOP.
#include "darkroom/follow.h"
#include "darkroom/gather.h"

// As shaders/lens/fxaa.prog does at the lowest tier.
static LANEWISE struct color_lanes smoothed(const struct band bands[3], int x)
{
    const float faint_edge = 0.04F * 255, clear_edge = 0.12F * 255, side_share = 0.29F;
    const float *const *luma = bands[0].rows;
    floats own = load(luma[1] + x), a = load(luma[0] + x - 1), b = load(luma[0] + x + 1);
    floats c = load(luma[2] + x - 1), d = load(luma[2] + x + 1);
    floats contrast = most(most(most(a, b), most(c, d)), own) - least(least(least(a, b), least(c, d)), own);
    floats strength = side_share * between((contrast - faint_edge) / (clear_edge - faint_edge), 0, 1);
    floats right = c + d - a - b, down = a + c - b - d;
    floats half = 0.5F * (most(magnitude(right), magnitude(down)) + 0.255F);
    ints level = magnitude(right) > half, upright = magnitude(down) > half, falling = right * down > 0;
    struct color_lanes color;
    EACH_CHANNEL (i) {
        const float *above = bands[i].rows[0] + x, *row = bands[i].rows[1] + x, *below = bands[i].rows[2] + x;
        floats slanted =
            choose(falling, load(above - 1) + load(below + 1), load(above + 1) + load(below - 1));
        floats sides = choose(level, choose(upright, slanted, load(row - 1) + load(row + 1)),
                              choose(upright, load(above) + load(below), 2 * load(row)));
        color.of[i] = load(row) + strength * (sides - 2 * load(row));
    }
    return color;
}

static void print_row(const struct bench *bench, int y)
{
    const struct outlet outlet = outlet_for(bench, y, false);
    struct band bands[3];
    EACH_CHANNEL (c)
        bands[c] = band_of(bench, RING_COLOR + c, y);
    for (int x = 0; x < bench->negative->width; x += LANES)
        put(&outlet, x,
            bench->negative->smoothed
                ? smoothed(bands, x)
                : (struct color_lanes){{load(bands[0].rows[1] + x), load(bands[1].rows[1] + x),
                                        load(bands[2].rows[1] + x)}},
            0, 3);
}

static void develop_whole(const struct bench *bench)
{
    tone_row(bench, 0);
    for (int y = 0; y < bench->negative->height; y++) {
        if (y + 1 < bench->negative->height)
            tone_row(bench, y + 1);
        print_row(bench, y);
        halve_chroma(bench, y);
    }
}

// Whether a row of the picture can be made once `row` of the samples has been judged.
static bool is_due(const struct negative *negative, int y, int height, int row)
{
    return y < height && (row == negative->light.height - 1 || nearest_row(negative, y, height) <= row);
}

// Each row of samples makes the picture's rows that are nearest to it.
static void develop_gathered(const struct bench *bench)
{
    const struct negative *negative = bench->negative;
    const int last = negative->light.height - 1;
    for (int row = -1, y = 0, color_y = 0; row <= last; row++) {
        if (row < last) {
            tone_row(bench, row + 1);
            motion_row(bench, row + 1);
            surprise_row(bench, row + 1);
        }
        if (row < 0)
            continue;
        trust_row(bench, row);
        while (is_due(negative, y, bench->luma.height, row))
            y += gather_rows(bench, bench->luma, y, (struct channels){0, 1});
        while (is_due(negative, color_y, bench->color.height, row)) {
            int end = color_y + gather_rows(bench, bench->color, color_y, (struct channels){1, 3});
            for (; color_y < end; color_y++)
                if (bench->color.width == negative->width)
                    halve_chroma(bench, color_y);
        }
    }
}

void DEVELOP(const struct bench *bench)
{
    (bench->negative->gathered ? develop_gathered : develop_whole)(bench);
}
