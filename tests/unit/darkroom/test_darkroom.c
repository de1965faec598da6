// The darkroom, on negatives of a made-up scene whose picture is known.
#include "darkroom/darkroom.h"
#include "shaders/common/interface.h"
#include "unit.h"

enum { WIDTH = 203, HEIGHT = 75, PLANE = WIDTH * HEIGHT + LAYER_SLACK, EDGE = 12 };

struct scene {
    float pan;    // pixels by which the stripes move left in a frame
    float square; // pixels by which a white square in front of them moves right; 0 leaves it out
    float restless;
    int first_frame;
    bool colourful; // with a glow and an overlay too
};

struct print {
    uint8_t of[3][PLANE];
};

static uint16_t to_half(float x)
{
    int exponent;
    float mantissa = frexpf(x, &exponent);
    return x < 1e-4F ? 0 : (uint16_t)(((exponent + 13) << 10) + (int)lrintf(mantissa * 2048));
}

static bool in_square(struct scene scene, int frame, float x, float y)
{
    return scene.square > 0 && fabsf(x - 20 - scene.square * (float)frame) < 10 && fabsf(y - 40) < 10;
}

// In sRGB. The stripes are too fine for a frame of half the size.
static float shade_at(struct scene scene, int frame, float x, float y)
{
    return in_square(scene, frame, x, y)
               ? 1
               : 0.4F + 0.25F * sinf(1.3F * (x + scene.pan * (float)frame)) * cosf(0.4F * y);
}

static float to_light(float shade)
{
    return powf((shade + 0.055F) / 1.055F, 2.4F);
}

static void decorate(struct negative *negative)
{
    uint16_t *glow = layer_resize(&negative->glow, 0, 0, 13, 5, 8);
    for (int i = 0; i < 13 * 5 * 4; i++)
        glow[i] = to_half(0.03F * (float)(i % 7));
    uint32_t *overlay = layer_resize(&negative->overlay, 0, 0, WIDTH, HEIGHT, 4);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        overlay[i] = i % 37 < 3 ? 0x80106020 : 0;
    negative->glow_share = 0.5F;
}

static void expose(struct negative *negative, struct scene scene, int frame, int width, int height)
{
    vec2s jitter = {{(float)wrap(frame * 0.7548777, 1) - 0.5F, (float)wrap(frame * 0.5698403, 1) - 0.5F}};
    negative->width = WIDTH;
    negative->height = HEIGHT;
    negative->exposure = 1;
    negative->gathered = width < WIDTH;
    negative->lineage =
        (struct lineage){frame > 0, scene.pan == 0, negative->gathered ? jitter : glms_vec2_zero(), 1};
    for (int i = 0; i < 4; i++)
        negative->lineage.to_past[i][i] = negative->lineage.past_projection[i][i] =
            negative->lineage.unprojection[i][i] = 1;
    negative->lineage.to_past[3][0] = 2 * scene.pan / WIDTH;
    uint16_t *light = layer_resize(&negative->light, 0, 0, width, height, 8);
    float *depth = layer_resize(&negative->depth, 0, 0, width, height, 4);
    float *motion = layer_resize(&negative->motion, 0, 0, width, height, 16);
    for (int i = 0; i < width * height; i++, light += 4, motion += 4) {
        int row = i / width;
        float x = ((float)(i % width) + 0.5F + negative->lineage.jitter.x) * WIDTH / (float)width;
        float y = ((float)row + 0.5F + negative->lineage.jitter.y) * HEIGHT / (float)height;
        bool square = in_square(scene, frame, x, y);
        for (int c = 0; c < 3; c++)
            light[c] = to_half(to_light(shade_at(scene, frame, x, y)) *
                               (scene.colourful ? 1.5F + sinf(x / 9 + 2 * (float)c) : 1));
        light[3] = to_half(square ? (float)RESTLESS_SOLID : scene.restless);
        depth[i] = square ? 0.5F : 0.1F;
        memcpy(motion, (float[]){square, -2 * scene.square / WIDTH, 0, 0}, 16);
    }
    if (scene.colourful)
        decorate(negative);
}

static struct planes planes_of(struct print *print, bool halved)
{
    return (struct planes){{print->of[0], print->of[1], print->of[2]}, halved};
}

struct errors {
    double mean, worst;
};

// Of the last of some frames at half size, in levels of 255, away from the picture's edges and the square's.
static struct errors gather(struct scene scene, int frames)
{
    struct darkroom *darkroom = darkroom_create(darkroom_best());
    struct negative negative = {.curve = TONEMAP_NONE};
    struct print *print = allocate(1, sizeof *print);
    for (int frame = scene.first_frame; frame < frames; frame++) {
        expose(&negative, scene, frame, (WIDTH + 1) / 2, (HEIGHT + 1) / 2);
        darkroom_develop(darkroom, &negative, planes_of(print, true));
    }
    struct errors errors = {0};
    for (int y = EDGE; y < HEIGHT - EDGE; y++)
        for (int x = EDGE; x < WIDTH - EDGE; x++) {
            float away =
                fmaxf(fabsf((float)x - 20 - scene.square * (float)(frames - 1)), fabsf((float)y - 40));
            double error = fabsf((float)print->of[0][y * WIDTH + x] -
                                 255 * shade_at(scene, frames - 1, (float)x + 0.5F, (float)y + 0.5F));
            errors.mean += error / ((WIDTH - 2 * EDGE) * (HEIGHT - 2 * EDGE));
            errors.worst =
                scene.square > 0 && fabsf(away - 10) < 4 ? errors.worst : fmax(errors.worst, error);
        }
    free(print);
    negative_finish(&negative);
    darkroom_destroy(darkroom);
    return errors;
}

TEST(a_resting_picture_gains_the_detail_that_no_one_frame_has)
{
    double alone = gather((struct scene){0}, 1).mean;
    assert_true(alone > 8);
    assert_true(gather((struct scene){0}, 40).mean < alone / 2.5);
}

TEST(the_detail_follows_a_pan)
{
    struct scene scene = {.pan = 2.3F, .restless = (float)RESTLESS_SOLID};
    assert_true(gather(scene, 30).mean < gather(scene, 1).mean * 0.7);
}

// What has just come out from behind it is no better than a new picture, and must be little worse.
TEST(nothing_trails_behind_what_moves)
{
    double fresh = 0;
    for (int frame = 16; frame < 24; frame++)
        for (int age = 1; age <= 3; age++)
            fresh = fmax(fresh, gather((struct scene){.first_frame = frame}, frame + age).worst);
    assert_true(fresh < 90); // which is the least that white differs from the stripes by
    for (int frames = 20; frames < 24; frames++)
        assert_near(gather((struct scene){.square = 5}, frames).worst, 0, 1.15 * fresh);
}

TEST(the_curves_give_their_reference_values)
{
    static const struct {
        enum tonemap curve;
        float light, shown;
    } cases[] = {{TONEMAP_NONE, 0.2159F, 128},
                 {TONEMAP_NONE, 0.002F, 6.6F},
                 {TONEMAP_NONE, 5, 255},
                 {TONEMAP_NEUTRAL, 0.54F, 187.5F},
                 {TONEMAP_AGX, 0.15F, 117.3F}};
    struct darkroom *darkroom = darkroom_create(darkroom_best());
    struct negative negative = {0};
    struct print *print = allocate(1, sizeof *print);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        expose(&negative, (struct scene){0}, 0, WIDTH, HEIGHT);
        negative.curve = cases[i].curve;
        for (int at = 0; at < 4 * WIDTH * HEIGHT; at++)
            ((uint16_t *)negative.light.data)[at] = to_half(cases[i].light);
        darkroom_develop(darkroom, &negative, planes_of(print, false));
        assert_near(print->of[0][WIDTH * HEIGHT - 1], cases[i].shown, 1);
        assert_near(print->of[1][0], 128, 1);
        assert_near(print->of[2][WIDTH], 128, 1);
    }
    free(print);
    negative_finish(&negative);
    darkroom_destroy(darkroom);
}

// Frames of several sizes in turn, as a governor may ask for.
static void develop_medley(enum darkroom_kind kind, int variant, struct print *print)
{
    static const float scales[] = {0.35F, 0.5F, 0.84F, 1};
    struct darkroom *darkroom = darkroom_create(kind);
    struct negative negative = {.curve = variant % 3, .smoothed = true};
    for (int frame = 0; frame < 6; frame++) {
        float scale = scales[(variant / 2 + (frame < 2)) % 4];
        expose(&negative, (struct scene){1.7F, 3, 0.1F * (float)variant, .colourful = true}, frame,
               (int)ceilf(WIDTH * scale), (int)ceilf(HEIGHT * scale));
        darkroom_develop(darkroom, &negative, planes_of(print, variant % 2));
    }
    negative_finish(&negative);
    darkroom_destroy(darkroom);
}

TEST(vector_instructions_give_what_the_portable_loop_does)
{
    struct print *prints = allocate(2, sizeof *prints);
    for (int variant = 0; variant < 8; variant++) {
        develop_medley(DARKROOM_PORTABLE, variant, &prints[0]);
        for (enum darkroom_kind kind = DARKROOM_AVX2; kind < DARKROOM_KINDS && darkroom_can(kind); kind++) {
            develop_medley(kind, variant, &prints[1]);
            int strays = 0, chroma = variant % 2 ? (WIDTH + 1) / 2 * ((HEIGHT + 1) / 2) : WIDTH * HEIGHT;
            for (int plane = 0; plane < 3; plane++)
                for (int i = 0; i < (plane ? chroma : WIDTH * HEIGHT); i++)
                    strays += abs(prints[0].of[plane][i] - prints[1].of[plane][i]) > 1;
            assert_in_range(strays, 0, 3); // where rounding has tipped an edge's direction
        }
    }
    free(prints);
}

RUN_TESTS(cmocka_unit_test(a_resting_picture_gains_the_detail_that_no_one_frame_has),
          cmocka_unit_test(the_detail_follows_a_pan), cmocka_unit_test(nothing_trails_behind_what_moves),
          cmocka_unit_test(the_curves_give_their_reference_values),
          cmocka_unit_test(vector_instructions_give_what_the_portable_loop_does))
