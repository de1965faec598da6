// The one pass over a picture's rows. It is built once for each set of instructions, as DEVELOP.
#include "darkroom/follow.h"
#include "darkroom/recall.h"

// Where a row of some of the channels goes.
struct outlet {
    uint8_t *rows[3];
    const uint32_t *overlay; // or NULL
    bool halved;             // it has a pixel for every second of the overlay's
    float dither;            // 0 for none
    int y;
};

static struct outlet outlet_for(const struct bench *bench, int y, bool halved)
{
    const struct negative *negative = bench->negative;
    size_t first = (size_t)y * (size_t)(halved ? bench->color.width : negative->width);
    uint8_t *chroma = bench->chroma + (size_t)(y % 2) * bench->stride;
    bool later = bench->planes.halved && !halved;
    const uint32_t *overlay = negative->overlay.data;
    return (struct outlet){{bench->planes.of[0] + first, later ? chroma : bench->planes.of[1] + first,
                            later ? chroma + 2 * bench->stride : bench->planes.of[2] + first},
                           negative->overlay.width ? overlay + (size_t)(y << halved) * (size_t)negative->width
                                                   : NULL,
                           halved,
                           negative->curve != TONEMAP_NONE,
                           y};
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
    EACH_CHANNEL (c)
        if (c >= first && c < end)
            store_octets(outlet->rows[c] + x, between(color.of[c] + 0.5F, 0, 255));
}

// After each second row, and the last.
static void halve_chroma(const struct bench *bench, int y)
{
    const int width = bench->negative->width, half = (width + 1) / 2;
    if (!bench->planes.halved || (y % 2 == 0 && y + 1 < bench->negative->height))
        return;
    for (size_t c = 0; c < 2; c++) {
        uint8_t *upper = bench->chroma + 2 * c * bench->stride,
                *lower = upper + (size_t)(y % 2) * bench->stride;
        uint8_t *restrict to = bench->planes.of[1 + c] + (size_t)(y / 2) * (size_t)half;
        upper[width] = upper[width - 1];
        lower[width] = lower[width - 1];
        for (size_t x = 0; x < (size_t)half; x++)
            to[x] = (uint8_t)((upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1] + 2) / 4);
    }
}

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

// A sample's weight in a pixel that is so many pixels away along one axis: close to a Gaussian.
static LANEWISE floats nearness(floats pixels, float narrowness)
{
    floats falling = most(1 - pixels * pixels * narrowness, all(0));
    return falling * falling;
}

// Where a row lies among the samples' rows.
static float place_of_row(const struct negative *negative, int y, int rows)
{
    return ((float)y + 0.5F) * (float)negative->light.height / (float)rows - 0.5F -
           negative->lineage.jitter.y;
}

static int nearest_row(const struct negative *negative, int y, int rows)
{
    return (int)floorf(place_of_row(negative, y, rows) + 0.5F);
}

// Each pixel is the mean of its history, of the nearest sample, and of a little of the blurred frame, which
// is all that it has where the others have no weight. This does the channels from `first` up to `end`.
static LANEWISE void gather_row(const struct bench *bench, const struct gathering gathering, int y, int first,
                                int end)
{
    const struct negative *negative = bench->negative;
    const struct outlet outlet = outlet_for(bench, y, gathering.width < negative->width);
    const int nearest = nearest_row(negative, y, gathering.height), planes = end - first + 1;
    const float below = place_of_row(negative, y, gathering.height) - (float)nearest, apart = fabsf(below);
    const float spacing = (float)gathering.width / (float)negative->light.width,
                shrinking = outlet.halved ? 0.5F : 1;
    const float narrowness = (float)GATHER_NARROWNESS / spacing;
    const floats row_weight = nearness(all(apart * spacing), narrowness);
    const float *rows[RING_GLOW], *others[3];
    for (int ring = 0; ring < RING_GLOW; ring++)
        rows[ring] = ring_row(bench, ring, nearest);
    EACH_CHANNEL (c)
        others[c] = ring_row(bench, RING_COLOR + c, nearest + (below < 0 ? -1 : 1));
    int16_t *next = gathering.next + (size_t)y * gathering.stride;
    const size_t plane_size = gathering.stride * (size_t)gathering.height;

    for (int x = 0; x < gathering.width; x += LANES) {
        struct flanks flanks = flanks_at(gathering.samples, x);
        struct flanks near = {gathering.samples.nearest[x],
                              load_ints(gathering.samples.nearest + x) - gathering.samples.nearest[x]};
        floats weight = row_weight * nearness(spacing * least(flanks.shares, 1 - flanks.shares), narrowness);
        floats doubt = left_of(rows[RING_DOUBT], near),
               blurred_weight = (float)GATHER_BLURRED + (float)GATHER_DOUBTED * doubt;
        weight *= 1 - (float)GATHER_DOUBTED_LOSS * doubt;
        floats right = left_of(rows[RING_FOLLOWED], near), down = left_of(rows[RING_FOLLOWED + 1], near);
        floats past[3] = {0};
        recall(&gathering, planes, x, y, right * shrinking, down * shrinking, past);
        floats past_weight = least(past[planes - 1] * (1 / HISTORY_WEIGHT), left_of(rows[RING_MEMORY], near));
        floats total = past_weight + weight + blurred_weight, share = 1 / total;
        struct color_lanes color = {0};
        EACH_CHANNEL (c) {
            if (c < first || c >= end)
                continue;
            floats blurred = blend(stretched(rows[c], flanks), stretched(others[c], flanks), all(apart));
            floats old = least(most(past[c - first] * (1 / HISTORY_COLOR), left_of(rows[RING_LOW + c], near)),
                               left_of(rows[RING_HIGH + c], near));
            color.of[c] = between(
                share * (past_weight * old + weight * left_of(rows[c], near) + blurred_weight * blurred), 0,
                255);
            store_shorts(next + (size_t)(c - first) * plane_size + x, color.of[c] * HISTORY_COLOR + 0.5F);
        }
        store_shorts(next + (size_t)(planes - 1) * plane_size + x, total * HISTORY_WEIGHT);
        put(&outlet, x, color, first, end);
    }
    for (int plane = 0; plane < planes; plane++, next += plane_size) {
        next[-1] = next[-2] = next[0];
        next[gathering.width] = next[gathering.width + 1] = next[gathering.width - 1];
    }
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
        for (; y < bench->luma.height && (row == last || nearest_row(negative, y, bench->luma.height) <= row);
             y++)
            gather_row(bench, bench->luma, y, 0, 1);
        for (; color_y < bench->color.height &&
               (row == last || nearest_row(negative, color_y, bench->color.height) <= row);
             color_y++) {
            gather_row(bench, bench->color, color_y, 1, 3);
            if (bench->color.width == negative->width)
                halve_chroma(bench, color_y);
        }
    }
}

void DEVELOP(const struct bench *bench)
{
    (bench->negative->gathered ? develop_gathered : develop_whole)(bench);
}
