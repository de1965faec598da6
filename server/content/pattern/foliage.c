// Cards of foliage, painted stroke by stroke. Places run from 0 to 1 with y upward, and angles are radians
// clockwise from straight up. The numbers were chosen by eye.
#include "content/pattern/foliage.h"
#include "base/noise.h"
#include "base/scalar.h"

struct brush {
    struct paint *canvas;
    uint32_t random;
};

// A leaf, a needle or a stalk.
struct stroke {
    vec2s from;
    float angle, length, width;
    float fullness; // 0 keeps its width to the ends, 1 is pointed at both
    float shade, warmth;
};

static vec2s ahead(vec2s from, float angle, float distance)
{
    return (vec2s){{from.x + sinf(angle) * distance, from.y + cosf(angle) * distance}};
}

static void dab(struct paint *paint, const struct stroke *stroke, float along, float across)
{
    if (along <= 0 || along >= 1)
        return;
    float half_width = 0.5F * stroke->width * mix(1, sinf(GLM_PIf * powf(along, 0.75F)), stroke->fullness);
    float cover = saturate((half_width - fabsf(across)) * PATTERN_SIDE + 0.5F);
    // One half of a leaf faces the light more than the other, and both are darker toward the stalk.
    float shade = stroke->shade * (across > 0 ? 1 : 1 - 0.22F * stroke->fullness) * mix(0.8F, 1, along);
    paint->shade = mix(paint->shade, shade, cover);
    paint->warmth = mix(paint->warmth, stroke->warmth, cover);
    paint->hole *= 1 - cover;
}

static void draw(struct brush *brush, struct stroke stroke)
{
    vec2s heading = ahead((vec2s){0}, stroke.angle, 1);
    vec2s to = ahead(stroke.from, stroke.angle, stroke.length);
    int low[2];
    int high[2];
    for (int axis = 0; axis < 2;
         axis++) { // the outermost texels stay clear, since the card's edge repeats them
        low[axis] = (int)fmaxf((fminf(stroke.from.raw[axis], to.raw[axis]) - stroke.width) * PATTERN_SIDE, 1);
        high[axis] = (int)fminf((fmaxf(stroke.from.raw[axis], to.raw[axis]) + stroke.width) * PATTERN_SIDE,
                                PATTERN_SIDE - 2);
    }
    for (int y = low[1]; y <= high[1]; y++)
        for (int x = low[0]; x <= high[0]; x++) {
            vec2s offset = {{((float)x + 0.5F) / PATTERN_SIDE - stroke.from.x,
                             ((float)y + 0.5F) / PATTERN_SIDE - stroke.from.y}};
            dab(&brush->canvas[(PATTERN_SIDE - 1 - y) * PATTERN_SIDE + x], &stroke,
                glms_vec2_dot(offset, heading) / stroke.length, glms_vec2_cross(offset, heading));
        }
}

static void draw_stalk(struct brush *brush, vec2s from, float angle, float length, float width)
{
    draw(brush, (struct stroke){from, angle, length, width, .shade = 0.16F, .warmth = 0.5F});
}

static float alternate(int i)
{
    return i % 2 ? 1 : -1;
}

// Leaves hang every way, and those that are seen edge on are narrow.
static void leafy_twig(struct brush *brush, vec2s from, float angle, float length)
{
    draw_stalk(brush, from, angle, length, 0.005F);
    int count = (int)(length / 0.017F);
    float shade = random_between(&brush->random, 0.6F, 1);
    for (int i = 1; i <= count; i++) {
        float size = random_between(&brush->random, 0.05F, 0.08F),
              turn = angle + alternate(i) * random_between(&brush->random, 0.2F, 2.2F);
        vec2s stem = ahead(from, angle, length * sqrtf((float)i / (float)count));
        draw(brush, (struct stroke){ahead(stem, turn, random_between(&brush->random, 0, 0.04F)), turn, size,
                                    size * random_between(&brush->random, 0.35F, 0.85F), 1,
                                    shade * random_between(&brush->random, 0.35F, 1),
                                    random_between(&brush->random, -0.12F, 0.16F)});
    }
}

static void paint_leaves(struct brush *brush)
{
    enum { TWIGS = 11 };
    vec2s foot = {{0.5F, 0}};
    draw_stalk(brush, foot, 0, 0.6F, 0.008F);
    for (int i = 0; i < TWIGS; i++) {
        float up = (float)i / TWIGS;
        leafy_twig(brush, ahead(foot, 0, 0.06F + 0.6F * up),
                   alternate(i) * (mix(1.15F, 0.5F, up) + random_between(&brush->random, -0.3F, 0.3F)),
                   random_between(&brush->random, 0.2F, 0.42F));
    }
    leafy_twig(brush, ahead(foot, 0, 0.55F), 0.05F, 0.33F);
}

// This year's growth, at the tip, is paler.
static void needled_shoot(struct brush *brush, vec2s from, float angle, float length, float shade)
{
    int count = (int)(length / 0.005F);
    draw(brush, (struct stroke){from, angle, length, 0.011F, 0.5F, 0.7F * shade, 0});
    for (int i = 0; i < count; i++) {
        float along = (float)i / (float)count;
        draw(brush, (struct stroke){ahead(from, angle, length * along),
                                    angle + alternate(i) * random_between(&brush->random, 0.45F, 0.95F),
                                    random_between(&brush->random, 0.011F, 0.021F), 0.005F, 0.4F,
                                    shade * random_between(&brush->random, 0.7F, 1) * mix(0.8F, 1.25F, along),
                                    0.12F * along});
    }
}

static void needled_twig(struct brush *brush, vec2s from, float angle, float length)
{
    float shade = random_between(&brush->random, 0.22F, 0.85F);
    int shoots = (int)(length / 0.06F);
    for (int i = 1; i < shoots; i++) {
        float along = (float)i / (float)shoots;
        needled_shoot(brush, ahead(from, angle, length * along),
                      angle + alternate(i) * random_between(&brush->random, 0.55F, 0.85F),
                      0.03F + 0.2F * length * (1 - along), 0.85F * shade);
    }
    needled_shoot(brush, from, angle, length, shade);
}

static void paint_needles(struct brush *brush)
{
    enum { TWIGS = 20 };
    vec2s foot = {{0.5F, 0}};
    draw(brush, (struct stroke){foot, 0, 0.8F, 0.12F, 1, 0.2F, 0}); // the depth of the bough, under its twigs
    for (int i = 0; i < TWIGS; i++) {
        float up = (float)i / TWIGS;
        float outline = smoothstep(-0.25F, 0.25F, up) * (1.06F - up * up) * (1 - 0.25F * up);
        needled_twig(brush, ahead(foot, 0, 0.03F + 0.85F * up),
                     alternate(i) * (mix(1.1F, 0.7F, up) + random_between(&brush->random, -0.1F, 0.1F)),
                     outline * random_between(&brush->random, 0.33F, 0.55F));
    }
    draw_stalk(brush, foot, 0, 0.5F, 0.01F);
    needled_shoot(brush, ahead(foot, 0, 0.4F), 0, 0.57F, 0.75F);
}

static void paint_fronds(struct brush *brush)
{
    enum { BLADES = 19, PIECES = 24 };
    for (int blade = 0; blade < BLADES; blade++) {
        float side = 2 * (float)(blade * 4 % BLADES) / (BLADES - 1) - 1;
        vec2s at = {{0.5F + 0.27F * side, 0}};
        float step = random_between(&brush->random, 0.35F, 0.97F) / PIECES;
        float phase = random_between(&brush->random, 0, 2 * GLM_PIf);
        float shade = random_between(&brush->random, 0.55F, 1);
        for (int piece = 0; piece < PIECES; piece++) {
            float along = (float)piece / PIECES;
            float angle = 0.17F * side + 0.25F * sinf(phase + 8 * along);
            draw(brush, (struct stroke){at, angle, 1.4F * step, 0.02F * sinf(GLM_PIf * mix(0.2F, 1, along)),
                                        0, shade * mix(0.55F, 1, along), 0.15F * along});
            at = ahead(at, angle, step);
        }
    }
}

// Thinner ones leave it at a narrow angle. Where many crossed, mipmaps would keep only the crossings, as
// dots.
static void bare_twig(struct brush *brush, vec2s from, float angle, float length, int forks)
{
    draw(brush, (struct stroke){from, angle, length, 0.0032F + 0.0036F * (float)forks, 0.45F,
                                random_between(&brush->random, 0.25F, 0.45F), 0});
    for (int i = 1; i <= 3 && forks > 0; i++)
        bare_twig(brush,
                  ahead(from, angle, length * ((float)i - random_between(&brush->random, 0, 0.6F)) / 4.5F),
                  angle + alternate(i + forks) * random_between(&brush->random, 0.18F, 0.42F),
                  length * random_between(&brush->random, 0.4F, 0.58F), forks - 1);
}

static void paint_twigs(struct brush *brush)
{
    bare_twig(brush, (vec2s){{0.5F, 0}}, 0.36F, 0.78F, 2);
    bare_twig(brush, (vec2s){{0.5F, 0}}, -0.4F, 0.72F, 2);
    bare_twig(brush, (vec2s){{0.5F, 0}}, 0.02F, 0.92F, 2);
}

// One frond. Its leaflets are torn here and there, and dry toward their tips.
static void paint_palm(struct brush *brush)
{
    enum { LEAFLETS = 92 };
    vec2s foot = {{0.5F, 0}};
    for (int i = 0; i < LEAFLETS; i++) {
        float up = (float)i / LEAFLETS, dryness = random_unit(&brush->random);
        float length =
            0.5F * sinf(GLM_PIf * mix(0.28F, 0.92F, up)) * random_between(&brush->random, 0.88F, 1);
        length *= saturate(1 + 0.2F * noise2(11 * up, 3.5F * alternate(i), 0, 1));
        float angle = mix(1.42F, 0.95F, up * up) + random_between(&brush->random, -0.05F, 0.05F);
        draw(brush, (struct stroke){ahead(foot, 0, 0.1F + 0.82F * up), alternate(i) * angle, length, 0.0105F,
                                    0.8F, random_between(&brush->random, 0.45F, 0.95F),
                                    0.3F * dryness * dryness * dryness});
    }
    draw(brush, (struct stroke){foot, 0, 0.97F, 0.03F, 0.3F, 1, 0.25F});
}

// A clump of tall weeds, with umbels on some.
static void paint_herbs(struct brush *brush)
{
    enum { STEMS = 34, LEAVES = 10, FLORETS = 9 };
    for (int stem = 0; stem < STEMS; stem++) {
        float side = random_between(&brush->random, -1, 1),
              length = random_between(&brush->random, 0.35F, 0.88F) * (1 - 0.3F * side * side);
        float angle = 0.22F * side + random_between(&brush->random, -0.12F, 0.12F),
              shade = random_between(&brush->random, 0.25F, 0.6F);
        vec2s foot = {{0.5F + 0.26F * side, 0}};
        draw(brush, (struct stroke){foot, angle, length, 0.006F, 0, shade, 0.1F});
        for (int i = 0; i < LEAVES; i++)
            draw(brush, (struct stroke){ahead(foot, angle, length * (float)i / (LEAVES + 1)),
                                        angle + alternate(i) * random_between(&brush->random, 0.6F, 1.4F),
                                        0.11F - 0.007F * (float)i, 0.012F, 1,
                                        shade * random_between(&brush->random, 0.7F, 1.3F), 0});
        for (int i = 0; i < FLORETS && length > 0.55F; i++)
            draw(brush,
                 (struct stroke){ahead(foot, angle, length), angle + random_between(&brush->random, -1, 1),
                                 0.05F, 0.008F, 0, 1, 0.3F});
    }
}

// Diamond meshes, of twine that is not quite taut.
static void paint_net(struct brush *brush)
{
    enum { MESHES = 7 };
    for (int i = -MESHES; i <= 2 * MESHES; i++)
        for (int way = 0; way < 2; way++)
            draw(brush,
                 (struct stroke){{{(float)i / MESHES, 0}},
                                 alternate(way) * (GLM_PI_4f + random_between(&brush->random, -0.03F, 0.03F)),
                                 1.5F,
                                 0.03F,
                                 0,
                                 random_between(&brush->random, 0.6F, 1),
                                 0});
}

static void fork_on(struct brush *brush, vec2s from, float angle, float length, int forks)
{
    draw(brush, (struct stroke){from, angle, 1.1F * length, 0.004F + 0.0012F * (float)forks, 0,
                                random_between(&brush->random, 0.6F, 1) - 0.04F * (float)forks, 0});
    for (int i = 0; i < 2 && forks > 0; i++)
        fork_on(brush, ahead(from, angle, length * random_between(&brush->random, 0.7F, 1)),
                0.92F * angle + alternate(i) * random_between(&brush->random, 0.15F, 0.55F),
                length * random_between(&brush->random, 0.72F, 0.92F), forks - 1);
}

// A sea fan, which forks again and again in one plane.
static void paint_fan(struct brush *brush)
{
    for (int i = -1; i <= 1; i++)
        fork_on(brush, (vec2s){{0.5F, 0}}, 0.42F * (float)i, i ? 0.15F : 0.21F, 7);
}

void paint_foliage(enum pattern_kind kind, struct paint *canvas)
{
    for (int i = 0; i < PATTERN_SIDE * PATTERN_SIDE; i++)
        canvas[i] = (struct paint){.shade = 0.55F, .hole = 1}; // filtering blends this shade into the edges
    struct brush brush = {canvas, kind};
    static void (*const painters[PATTERN_COUNT])(struct brush *) = {
        [PATTERN_LEAVES] = paint_leaves, [PATTERN_NEEDLES] = paint_needles, [PATTERN_FRONDS] = paint_fronds,
        [PATTERN_TWIGS] = paint_twigs,   [PATTERN_PALM] = paint_palm,       [PATTERN_HERBS] = paint_herbs,
        [PATTERN_NET] = paint_net,       [PATTERN_FAN] = paint_fan};
    painters[kind](&brush);
}
