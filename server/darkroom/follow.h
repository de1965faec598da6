// Works out, for each sample of a small frame, where its history is and how far that can be trusted. Part of
// loop.c; shaders/lens/gather.prog does the same on a GPU.
#pragma once

#include "darkroom/recall.h"
#include "darkroom/tone.h"
#include "shaders/common/interface.h"

// Where a matrix sends points of clip space that share a row.
static LANEWISE floats component(const float matrix[4][4], int row, floats x, float y, floats depth)
{
    return matrix[0][row] * x + matrix[2][row] * depth + (matrix[1][row] * y + matrix[3][row]);
}

static inline vec2s clip_place(const struct negative *negative, float x, float y)
{
    vec2s jitter = negative->lineage.jitter;
    return (vec2s){{2 * (x + 0.5F + jitter.x) / (float)negative->light.width - 1,
                    2 * (y + 0.5F + jitter.y) / (float)negative->light.height - 1}};
}

// Few samples show something that moves by itself.
static void follow_movers(const struct bench *bench, int y)
{
    const struct negative *negative = bench->negative;
    const struct layer *motion = &negative->motion;
    if (y < motion->y || y >= motion->y + motion->height)
        return;
    const vec4s *texels = (const vec4s *)motion->data + (size_t)(y - motion->y) * (size_t)motion->width;
    const float *depths = ring_row(bench, RING_DEPTH, y);
    float *right = ring_row(bench, RING_MOTION, y), *down = ring_row(bench, RING_MOTION + 1, y);
    for (int x = motion->x; x < motion->x + motion->width; x++, texels++) {
        uint32_t identity;
        memcpy(&identity, texels, sizeof identity);
        if (identity == 0)
            continue;
        vec2s now = clip_place(negative, (float)x, (float)y);
        const struct lineage *lineage = &negative->lineage;
        float weight = component(lineage->unprojection, 3, all(now.x), now.y, all(depths[x]))[0], past[4];
        for (int row = 0; row < 4; row++)
            past[row] = lineage->to_past[0][row] * now.x + lineage->to_past[1][row] * now.y +
                        lineage->to_past[2][row] * depths[x] + lineage->to_past[3][row] +
                        weight * (lineage->past_projection[0][row] * texels->y +
                                  lineage->past_projection[1][row] * texels->z +
                                  lineage->past_projection[2][row] * texels->w);
        float near = 1 / (past[3] > 1e-9F ? past[3] : 1e-9F);
        right[x] = (past[0] * near - now.x) * (float)negative->width / 2;
        down[x] = (past[1] * near - now.y) * (float)negative->height / 2;
        ring_row(bench, RING_PAST_DEPTH, y)[x] = past[2] * near;
    }
}

// Fills a row of RING_DEPTH, RING_MOTION and RING_PAST_DEPTH.
static void motion_row(const struct bench *bench, int y)
{
    const struct negative *negative = bench->negative;
    const int width = negative->light.width;
    const float *source = (const float *)negative->depth.data + (size_t)y * (size_t)width;
    const vec2s start = clip_place(negative, 0, (float)y);
    const float moved = negative->lineage.still ? 0 : 1; // rounding must not make a resting picture creep
    const float *restless = ring_row(bench, RING_RESTLESS, y);
    float *rows[4];
    for (int i = 0; i < 4; i++)
        rows[i] = ring_row(bench, RING_DEPTH + i, y);
    for (int x = 0; x < width; x += LANES) {
        floats depth = load(source + x), across = start.x + counting(x) * (2 / (float)width);
        // What water mirrors lies far behind it.
        floats seen = choose(magnitude(load(restless + x) - (float)RESTLESS_WATER) < 0.01F,
                             depth * negative->lineage.water_depth, depth);
        floats near = 1 / most(component(negative->lineage.to_past, 3, across, start.y, seen), all(1e-9F));
        store(rows[0] + x, depth);
        store(rows[1] + x, (component(negative->lineage.to_past, 0, across, start.y, seen) * near - across) *
                               (moved * (float)negative->width / 2));
        store(rows[2] + x, (component(negative->lineage.to_past, 1, across, start.y, seen) * near - start.y) *
                               (moved * (float)negative->height / 2));
        store(rows[3] + x, component(negative->lineage.to_past, 2, across, start.y, depth) * near);
    }
    follow_movers(bench, y);
    for (int i = 0; i < 4; i++)
        repeat_ends(rows[i], width);
}

static void surprise_row(const struct bench *bench, int y)
{
    const struct negative *negative = bench->negative;
    const struct gathering *luma = &bench->luma;
    const int width = negative->light.width;
    const vec2s jitter = negative->lineage.jitter;
    const float spacing = (float)luma->width / (float)width;
    const float line = ((float)y + 0.5F + jitter.y) * (float)luma->height / (float)negative->light.height;
    const float *right = ring_row(bench, RING_MOTION, y), *down = ring_row(bench, RING_MOTION + 1, y);
    const float *samples = ring_row(bench, RING_COLOR, y), *restless = ring_row(bench, RING_RESTLESS, y);
    float *surprise = ring_row(bench, RING_SURPRISE, y);
    for (int x = 0; x < width; x += LANES) {
        store(surprise + x, all(0));
        ints fresh = load(restless + x) > 0;
        if (!luma->past || !bits_of(fresh))
            continue;
        floats column = (counting(x) + 0.5F + jitter.x) * spacing + load(right + x);
        ints at = to_ints(between(line + load(down + x), 0, (float)luma->height - 1)) * (int)luma->stride +
                  to_ints(between(column, 0, (float)luma->width - 1));
        floats past = gather_shorts(luma->past, at) * (1 / HISTORY_COLOR);
        store(surprise + x, choose(fresh, load(samples + x) - past, all(0)));
    }
    repeat_ends(surprise, width);
}

// A row of a ring with those above and below it.
struct band {
    const float *rows[3];
};

static inline struct band band_of(const struct bench *bench, int ring, int y)
{
    return (struct band){
        {ring_row(bench, ring, y - 1), ring_row(bench, ring, y), ring_row(bench, ring, y + 1)}};
}

struct range {
    floats low, high;
};

// Over three by three samples.
static LANEWISE struct range range_round(struct band band, int x)
{
    struct range range = {load(band.rows[1] + x), load(band.rows[1] + x)};
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        floats value = load(band.rows[i / 3] + x + i % 3 - 1);
        range = (struct range){least(range.low, value), most(range.high, value)};
    }
    return range;
}

// Detail surprises the samples round a place both ways. A shadow that has come or gone does so one way.
static LANEWISE floats credence(const struct band *bands, int x)
{
    floats sum = {0};
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++)
        sum += load(bands[RING_SURPRISE].rows[i / 3] + x + i % 3 - 1);
    struct range range = range_round(bands[RING_COLOR], x);
    floats share = magnitude(sum) / (9 * (range.high - range.low + 255 * (float)GATHER_FAINT));
    return between(2 - share * (float)(1 / GATHER_SURPRISE), 0, 1);
}

struct course {
    floats right, down, past_depth;
};

// An edge moves with what is in front.
static LANEWISE struct course course_of_nearest(const struct band bands[4], int x)
{
    static const int places[5][2] = {{0, 1}, {-1, 1}, {1, 1}, {0, 0}, {0, 2}};
    struct course course = {0};
    floats nearest = all(-1);
#pragma GCC unroll 5
    for (int i = 0; i < 5; i++) {
        int at = x + places[i][0], row = places[i][1];
        floats depth = load(bands[0].rows[row] + at);
        ints nearer = depth > nearest * (float)GATHER_SAME_DEPTH;
        nearest = choose(nearer, depth, nearest);
        course = (struct course){choose(nearer, load(bands[1].rows[row] + at), course.right),
                                 choose(nearer, load(bands[2].rows[row] + at), course.down),
                                 choose(nearer, load(bands[3].rows[row] + at), course.past_depth)};
    }
    return course;
}

// Whether all that the last frame showed round there was in front of it.
static LANEWISE ints was_hidden(const struct bench *bench, struct course course, int x, int y)
{
    const struct negative *negative = bench->negative;
    float width = (float)bench->past_width, height = (float)bench->past_height;
    floats column = (counting(x) + 0.5F) * (width / (float)negative->light.width) +
                    course.right * (width / (float)negative->width);
    floats row = ((float)y + 0.5F) * (height / (float)negative->light.height) +
                 course.down * (height / (float)negative->height);
    ints at =
        to_ints(between(row, 0, height - 1)) * bench->past_width + to_ints(between(column, 0, width - 1));
    return gather(bench->past_traces.farthest, at) > course.past_depth * (float)GATHER_SAME_DEPTH + 1e-6F;
}

static LANEWISE ints is_swift(struct band motion, int x)
{
    const float swift = 0.4F; // pixels
    struct range range = range_round(motion, x);
    return most(range.high, -range.low) > swift;
}

// What is known of a vector of samples.
struct verdict {
    struct course course;
    floats restless, calm; // the second is 1 where the history is beyond doubt
    floats memory, doubt;
};

// Also leaves their traces. While the camera is `still`, those of the last frame are of the same places.
static LANEWISE struct verdict judge(const struct bench *bench, const struct band *bands, int x, int y,
                                     bool still)
{
    const float solid = (float)RESTLESS_SOLID;
    const size_t at = (size_t)y * (size_t)bench->negative->light.width + (size_t)x;
    struct verdict verdict = {course_of_nearest(bands + RING_DEPTH, x)};
    floats before = still ? load(bench->past_traces.restless + at) : all(solid + (float)GATHER_CALMING);
    floats speed = magnitude(verdict.course.right) + magnitude(verdict.course.down);
    verdict.restless =
        most(range_round(bands[RING_RESTLESS], x).high, magnitude(before) - (float)GATHER_CALMING);
    verdict.calm = between(1 - verdict.restless * (1 / solid), 0, 1);
    verdict.memory =
        (float)GATHER_CALM_MEMORY * verdict.calm * verdict.calm +
        (float)GATHER_MEMORY / ((1 + (float)GATHER_FORGETTING * most(verdict.restless - solid, all(0))) *
                                (1 + (float)GATHER_MOTION_LOSS * least(speed, all(GATHER_FASTEST))));
    verdict.memory *= credence(bands, x);
    if (still) // what rushes past has also turned, and the surprise is only of luma
        verdict.memory *= between(2 - speed * (float)(2 / GATHER_DOUBTED_SPEED), 0, 1);
    ints passed_over = (before < 0) & (speed == 0); // by the rim of something, which was too thin to hide it
    if (bench->past_width)
        verdict.memory =
            choose(passed_over | was_hidden(bench, verdict.course, x, y), all(0), verdict.memory);
    verdict.doubt = most((verdict.restless - solid) * (float)(1 / (RESTLESS_WATER - RESTLESS_SOLID)),
                         speed * (float)(1 / GATHER_DOUBTED_SPEED) - 1);
    verdict.doubt = choose(bench->past_width ? verdict.memory == 0 : ~(ints){0}, all(1), verdict.doubt);
    ints stirred = still ? is_swift(bands[RING_MOTION], x) | is_swift(bands[RING_MOTION + 1], x) : (ints){0};
    store(bench->next_traces.restless + at, choose(stirred, -verdict.restless, verdict.restless));
    store(bench->next_traces.farthest + at, range_round(bands[RING_DEPTH], x).low);
    return verdict;
}

// Most of a resting picture has been kept for a while, and needs no judging.
static LANEWISE bool pass_as_calm(const struct bench *bench, const struct band *bands, float *const *rows,
                                  int x, int y)
{
    const size_t at = (size_t)y * (size_t)bench->negative->light.width + (size_t)x;
    if (bits_of((range_round(bands[RING_RESTLESS], x).high > 0) |
                (load(bench->past_traces.restless + at) != 0)))
        return false;
    store(bench->next_traces.restless + at, all(0));
    store(bench->next_traces.farthest + at, range_round(bands[RING_DEPTH], x).low);
    store(rows[RING_FOLLOWED] + x, all(0));
    store(rows[RING_FOLLOWED + 1] + x, all(0));
    store(rows[RING_MEMORY] + x, all((float)(GATHER_CALM_MEMORY + GATHER_MEMORY)));
    store(rows[RING_DOUBT] + x, all(0));
    EACH_CHANNEL (c) {
        store(rows[RING_LOW + c] + x, all(0));
        store(rows[RING_HIGH + c] + x, all(255));
    }
    return true;
}

// Fills a row of the rings from RING_FOLLOWED to RING_DOUBT.
static void trust_row(const struct bench *bench, int y)
{
    const struct negative *negative = bench->negative;
    const int width = negative->light.width;
    const bool still =
        negative->lineage.still && bench->past_width == width && bench->past_height == negative->light.height;
    struct band bands[RING_FOLLOWED];
    float *rows[RING_GLOW];
    for (int ring = 0; ring < RING_FOLLOWED; ring++)
        bands[ring] = band_of(bench, ring, y);
    for (int ring = RING_FOLLOWED; ring < RING_GLOW; ring++)
        rows[ring] = ring_row(bench, ring, y);
    for (int x = 0; x < width; x += LANES) {
        if (still && pass_as_calm(bench, bands, rows, x, y))
            continue;
        struct verdict verdict = judge(bench, bands, x, y, still);
        store(rows[RING_FOLLOWED] + x, between(verdict.course.right, -1e5F, 1e5F));
        store(rows[RING_FOLLOWED + 1] + x, between(verdict.course.down, -1e5F, 1e5F));
        store(rows[RING_MEMORY] + x, verdict.memory);
        store(rows[RING_DOUBT] + x, between(verdict.doubt, 0, 1));
        floats slack = 255 * (verdict.calm * verdict.calm) * (verdict.calm * verdict.calm);
        EACH_CHANNEL (c) {
            struct range range = range_round(bands[RING_COLOR + c], x);
            floats room = slack + (float)GATHER_SLACK * (range.high - range.low);
            store(rows[RING_LOW + c] + x, range.low - room);
            store(rows[RING_HIGH + c] + x, range.high + room);
        }
    }
    for (int ring = RING_FOLLOWED; ring < RING_GLOW; ring++)
        repeat_ends(rows[ring], width);
}
