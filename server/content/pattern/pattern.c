#include "content/pattern/pattern.h"

#include <pthread.h>
#include <stdlib.h>

#include "content/pattern/foliage.h"
#include "content/pattern/tiles.h"

enum { TEXELS = PATTERN_SIDE * PATTERN_SIDE };

const char *const pattern_names[] = {"plain", "planks",   "clapboard",  "wood",      "masonry", "paving",
                                     "rock",  "shingles", "plaster",    "cloth",     "checker", "bark",
                                     "birch", "coral",    "corrugated", "limestone", "plates",  "window",
                                     "pane",  "leaves",   "needles",    "fronds",    "twigs",   "palm",
                                     "herbs", "net",      "fan",        NULL};

// Lower than a half, so that needles thinner than a texel survive.
static const float foliage_cutoff = 0.4F;

struct painting {
    struct image maps[MAP_COUNT]; // those it lacks have no pixels
    float gain; // brings its mean shade near 1, so that a surface has the colour it was given
};

struct patterns {
    pthread_mutex_t locks[PATTERN_COUNT];
    struct painting paintings[PATTERN_COUNT];
};

float pattern_tile(enum pattern_kind kind)
{
    static const float tiles[PATTERN_COUNT] = {
        [PATTERN_PLAIN] = 1,        [PATTERN_PLANKS] = 2.2F,   [PATTERN_CLAPBOARD] = 2.2F,
        [PATTERN_WOOD] = 1.2F,      [PATTERN_MASONRY] = 2.8F,  [PATTERN_PAVING] = 4,
        [PATTERN_ROCK] = 3,         [PATTERN_SHINGLES] = 2.4F, [PATTERN_PLASTER] = 3,
        [PATTERN_CLOTH] = 0.7F,     [PATTERN_CHECKER] = 2,     [PATTERN_BARK] = 1.2F,
        [PATTERN_BIRCH] = 1,        [PATTERN_CORAL] = 0.5F,    [PATTERN_CORRUGATED] = 4,
        [PATTERN_LIMESTONE] = 2.3F, [PATTERN_PLATES] = 5};
    return tiles[kind];
}

static bool is_foliage(enum pattern_kind kind)
{
    return kind >= PATTERN_LEAVES;
}

static enum substance substance_of(enum pattern_kind kind)
{
    static const enum substance substances[PATTERN_COUNT] = {
        [PATTERN_PLANKS] = SUBSTANCE_BOARDS,     [PATTERN_CLAPBOARD] = SUBSTANCE_BOARDS,
        [PATTERN_WOOD] = SUBSTANCE_BOARDS,       [PATTERN_MASONRY] = SUBSTANCE_STONE,
        [PATTERN_ROCK] = SUBSTANCE_ROCK,         [PATTERN_SHINGLES] = SUBSTANCE_STONE,
        [PATTERN_PLASTER] = SUBSTANCE_STONE,     [PATTERN_WINDOW] = SUBSTANCE_WINDOW,
        [PATTERN_CORRUGATED] = SUBSTANCE_BOARDS, [PATTERN_LIMESTONE] = SUBSTANCE_STONE,
        [PATTERN_HERBS] = SUBSTANCE_HERBS,       [PATTERN_PANE] = SUBSTANCE_WINDOW,
        [PATTERN_PALM] = SUBSTANCE_FRONDS,       [PATTERN_PLATES] = SUBSTANCE_BOARDS};
    return substances[kind];
}

static void store(struct image *image, int texel, vec3s value, float alpha, bool srgb)
{
    uint8_t *bytes = (uint8_t *)image->pixels + 4 * (size_t)texel;
    for (int c = 0; c < 3; c++)
        bytes[c] = (uint8_t)lrintf(255 * (srgb ? linear_to_srgb(saturate(value.raw[c])) : value.raw[c]));
    bytes[3] = (uint8_t)lrintf(255 * saturate(alpha));
}

static float height_at(const struct paint *canvas, int x, int y)
{
    return canvas[(y + PATTERN_SIDE) % PATTERN_SIDE * PATTERN_SIDE + (x + PATTERN_SIDE) % PATTERN_SIDE]
        .height;
}

// Their alpha is the lot.
static void develop_normals(const struct paint *canvas, float side, struct image *image)
{
    image_init(image, PATTERN_SIDE, PATTERN_SIDE, IMAGE_RGBA8);
    for (int y = 0; y < PATTERN_SIDE; y++)
        for (int x = 0; x < PATTERN_SIDE; x++) {
            vec3s normal = glms_vec3_normalize(
                vec3_of(height_at(canvas, x - 1, y) - height_at(canvas, x + 1, y),
                        height_at(canvas, x, y + 1) - height_at(canvas, x, y - 1), 2 * side / PATTERN_SIDE));
            store(image, y * PATTERN_SIDE + x, glms_vec3_adds(glms_vec3_scale(normal, 0.5F), 0.5F),
                  0.5F + 0.5F * canvas[y * PATTERN_SIDE + x].lot, false);
        }
    image_build_mipmaps(image, false, 0);
}

static void develop_glow(const struct paint *canvas, struct image *image)
{
    image_init(image, PATTERN_SIDE, PATTERN_SIDE, IMAGE_RGBA8);
    for (int i = 0; i < TEXELS; i++)
        store(image, i, glms_vec3_broadcast(canvas[i].glow), 1, true);
    image_build_mipmaps(image, true, 0);
}

// Gives the mean shade of what is not cut away.
static float develop_color(const struct paint *canvas, float alpha_cutoff, struct image *image)
{
    image_init(image, PATTERN_SIDE, PATTERN_SIDE, IMAGE_RGBA8);
    float shade = 0;
    float area = 0;
    for (int i = 0; i < TEXELS; i++) {
        const struct paint *paint = &canvas[i];
        store(image, i, glms_vec3_scale(vec3_of(1 + paint->warmth, 1, 1 - paint->warmth), paint->shade),
              1 - paint->hole, true);
        shade += paint->shade * (1 - paint->hole);
        area += 1 - paint->hole;
    }
    image_build_mipmaps(image, true, alpha_cutoff);
    return shade / area;
}

static struct painting paint_pattern(enum pattern_kind kind)
{
    static const float mean_shade = 0.9F; // leaves room for highlights on a white surface
    struct paint *canvas = allocate(TEXELS, sizeof *canvas);
    (is_foliage(kind) ? paint_foliage : paint_surface)(kind, canvas);
    struct painting painting = {0};
    float shade =
        develop_color(canvas, is_foliage(kind) ? foliage_cutoff : 0, &painting.maps[MAP_BASE_COLOR]);
    bool glazed = substance_of(kind) == SUBSTANCE_WINDOW;
    bool two_toned = glazed || kind == PATTERN_CHECKER; // its colour is that of the lighter
    painting.gain = two_toned ? 1 : mean_shade / shade;
    if (glazed)
        develop_glow(canvas, &painting.maps[MAP_EMISSIVE]);
    if (!is_foliage(kind))
        develop_normals(canvas, pattern_tile(kind) > 0 ? pattern_tile(kind) : 1, &painting.maps[MAP_NORMAL]);
    free(canvas);
    return painting;
}

struct patterns *patterns_create(void)
{
    struct patterns *patterns = allocate(1, sizeof *patterns);
    for (int kind = 0; kind < PATTERN_COUNT; kind++)
        pthread_mutex_init(&patterns->locks[kind], NULL);
    return patterns;
}

void patterns_destroy(struct patterns *patterns)
{
    if (!patterns)
        return;
    for (int kind = 0; kind < PATTERN_COUNT; kind++) {
        for (int slot = 0; slot < MAP_COUNT; slot++)
            image_finish(&patterns->paintings[kind].maps[slot]);
        pthread_mutex_destroy(&patterns->locks[kind]);
    }
    free(patterns);
}

// Gives the image's index in the model, several of whose materials may use it.
static int lend(struct model *model, struct image image)
{
    for (uint32_t i = 0; i < model->image_count; i++)
        if (model->images[i].pixels == image.pixels)
            return (int)i;
    image.borrowed = true;
    return MODEL_ADD(model, images, image_count, image);
}

void patterns_apply(struct patterns *patterns, enum pattern_kind kind, struct model *model,
                    struct material *material)
{
    if (kind == PATTERN_PLAIN)
        return;
    struct painting *painting = &patterns->paintings[kind];
    pthread_mutex_lock(&patterns->locks[kind]);
    if (!painting->maps[MAP_BASE_COLOR].pixels)
        *painting = paint_pattern(kind);
    pthread_mutex_unlock(&patterns->locks[kind]);

    for (int slot = 0; slot < MAP_COUNT; slot++) {
        struct image image = painting->maps[slot];
        if (!image.pixels)
            continue;
        struct material_map *map = &material->maps[slot];
        map->image = lend(model, image);
        map->wrap[0] = map->wrap[1] = pattern_tile(kind) > 0 ? WRAP_REPEAT : WRAP_CLAMP;
    }
    material->substance = substance_of(kind);
    glm_vec3_scale(material->base_color, painting->gain, material->base_color);
    if (is_foliage(kind)) {
        material->alpha_mode = ALPHA_MASK;
        material->alpha_cutoff = foliage_cutoff;
        material->double_sided = true;
    }
}
