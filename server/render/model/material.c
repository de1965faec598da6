#include "render/model/material.h"

#include "render/constants.h"

static const char *const map_options[MAP_COUNT] = {"BASE_MAP",      "NORMAL_MAP",   "METAL_ROUGH_MAP",
                                                   "OCCLUSION_MAP", "EMISSIVE_MAP", "LAYERS_MAP"};

static bool same_lookup(const struct material_map *a, const struct material_map *b)
{
    bool same = a->image == b->image && a->uv_set == b->uv_set;
    for (int i = 0; i < 6; i++)
        same = same && a->transform[i / 3][i % 3] == b->transform[i / 3][i % 3];
    return same;
}

static GLenum gl_wrap(enum texture_wrap wrap)
{
    return wrap == WRAP_REPEAT ? GL_REPEAT : wrap == WRAP_MIRROR ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE;
}

// Gives the two rows that turn (u0, v0, u1, v1) into the map's coordinates, and the offset to add.
static void write_transform(const struct material_map *map, vec4s rows[3])
{
    for (int row = 0; row < 2; row++) {
        rows[row].raw[2 * (size_t)map->uv_set] = map->transform[row][0];
        rows[row].raw[2 * (size_t)map->uv_set + 1] = map->transform[row][1];
        rows[2].raw[row] = map->transform[row][2];
    }
}

static int wear_of(const struct material_use *use)
{
    static const int kinds[SUBSTANCE_DRIFT + 1] = {
        [SUBSTANCE_BOARDS] = WEAR_PAINT, [SUBSTANCE_STONE] = WEAR_STAINS, [SUBSTANCE_ROCK] = WEAR_STAINS};
    enum substance substance = use->material->substance;
    if (!use->shaded || use->texture || !kinds[substance])
        return 0;
    return use->fine && substance == SUBSTANCE_ROCK ? WEAR_ROCK : use->smooth ? WEAR_TIDE : kinds[substance];
}

// Of the alpha test, and what chance adds to it.
static vec2s cutoff_of(const struct material_use *use)
{
    const vec2s twigs = {{TWIG_HAZE_CUTOFF, TWIG_HAZE_CHANCE}}, leaflets = {{0.14F, 0.3F}};
    return !use->hazy                                                   ? (vec2s){{use->cutoff, 0}}
           : use->material->substance == SUBSTANCE_FRONDS && !use->bare ? leaflets
                                                                        : twigs;
}

static void set_substance(struct gpu *gpu, const struct material_use *use)
{
    enum substance substance = use->material->substance;
    gpu_option(gpu, "WEAR", wear_of(use));
    gpu_option(gpu, "ROOM", use->shaded && !use->texture && substance == SUBSTANCE_WINDOW);
    gpu_option(gpu, "FRONDS", use->shaded && use->fine && !use->texture && substance == SUBSTANCE_FRONDS);
    gpu_option(gpu, "SNOW", substance >= SUBSTANCE_SNOW);
}

void material_use(struct gpu *gpu, const struct material_use *use, struct pipeline pipeline)
{
    static const struct material_map whole_picture = {.transform = {{1, 0, 0}, {0, 1, 0}}};
    const struct material *material = use->material;
    vec4s transforms[MAP_COUNT][3] = {0};
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        bool replaced = slot == MAP_BASE_COLOR && use->texture;
        const struct material_map *map = replaced ? &whole_picture : &material->maps[slot];
        bool wanted = map->image >= 0 && (use->shaded || (slot == MAP_BASE_COLOR && use->cutoff > 0));
        wanted = wanted && !(slot == MAP_NORMAL && (use->smooth || wear_of(use) == WEAR_ROCK));
        bool shared = wanted && slot == MAP_OCCLUSION && same_lookup(map, &material->maps[MAP_METAL_ROUGH]);
        gpu_option(gpu, map_options[slot], shared ? OCCLUSION_WITH_METAL : wanted);
        if (!wanted || shared)
            continue;
        const struct texture *image =
            replaced ? use->texture : resident_image(gpu, use->resident, map->image);
        enum texture_filter filter = image->desc.filter == FILTER_LINEAR ? FILTER_LINEAR : use->filter;
        gpu_bind_sharpened(gpu, slot, image, map->nearest ? FILTER_NEAREST : filter, gl_wrap(map->wrap[0]),
                           gl_wrap(map->wrap[1]), use->sharpening);
        write_transform(map, transforms[slot]);
    }
    set_substance(gpu, use);
    gpu_option(gpu, "MASKED", use->cutoff > 0);
    gpu_use(gpu, pipeline);
    gpu_set(gpu, "map_transforms", transforms[0][0].raw);
    gpu_set(gpu, "cutoff", cutoff_of(use).raw);
    GPU_SET(gpu, "normal_scale", material->normal_scale);
    GPU_SET(gpu, "occlusion_strength", material->occlusion_strength);
    GPU_SET(gpu, "translucency", material->translucency);
    GPU_SET(gpu, "crown_hold", use->bare ? TWIG_HOLD : 1);
    gpu_set(gpu, "extinction", material->extinction);
    GPU_SET(gpu, "alpha_blended", material->alpha_mode == ALPHA_BLEND);
}
