// Hands the moment's water to the shaders. Writes SLOT_WAVES, SLOT_CAUSTICS, SLOT_FOAM and BLOCK_WATER.
#include <string.h>

#include "render/water/caustics.h"
#include "render/water/foam.h"
#include "render/water/water.h"

struct water_maps {
    uint64_t version; // of the waves that they show
    struct texture waves, caustic_map, foam;
    struct buffer block;
    vec4s shapes[WAVE_CASCADES][WAVE_PYRAMID];
    struct caustics caustics;
};

// Differences of the fourth order, since the shortest waves have only three texels each.
static vec4s derivative(const vec4s *tile, int column, int row, int across, int down, float texel)
{
    vec4s near = glms_vec4_sub(tile[wave_texel(column + across, row + down)],
                               tile[wave_texel(column - across, row - down)]);
    vec4s far = glms_vec4_sub(tile[wave_texel(column + 2 * across, row + 2 * down)],
                              tile[wave_texel(column - 2 * across, row - 2 * down)]);
    return glms_vec4_scale(glms_vec4_muladds(near, -8, far), -1 / (12 * texel));
}

// The slopes along X and Z, the squeeze (1 less the Jacobian), and the squared slope. In a mipmap the last
// keeps the steepness that the first two lose by averaging, so distant waves turn into roughness.
static void measure_shapes(vec4s shapes[WAVE_PYRAMID], const struct cascade *cascade)
{
    if (cascade->band.variance == 0) {
        memset(shapes, 0, WAVE_PYRAMID * sizeof *shapes);
        return;
    }
    float texel = (float)cascade->band.tile / WAVE_SIZE;
    for (int row = 0; row < WAVE_SIZE; row++) {
        for (int column = 0; column < WAVE_SIZE; column++) {
            vec4s east = derivative(cascade->displacements, column, row, 1, 0, texel);
            vec4s south = derivative(cascade->displacements, column, row, 0, 1, texel);
            float jacobian = (1 + east.x) * (1 + south.z) - east.z * south.x;
            shapes[wave_texel(column, row)] =
                (vec4s){{east.y, south.y, 1 - jacobian, east.y * east.y + south.y * south.y}};
        }
    }
    wave_pyramid_reduce(shapes);
}

static void upload_waves(struct gpu *gpu, struct water_maps *maps, const struct waves *waves)
{
    texture_ensure(gpu, &maps->waves,
                   (struct texture_desc){GL_TEXTURE_2D_ARRAY, GL_RGBA32F, WAVE_SIZE, WAVE_SIZE, WAVE_CASCADES,
                                         FILTER_TRILINEAR, GL_REPEAT, GL_REPEAT});
    for (int i = 0; i < WAVE_CASCADES; i++) {
        measure_shapes(maps->shapes[i], &waves->cascades[i]);
        for (int level = 0; level < WAVE_LEVELS; level++)
            texture_upload_layer(&maps->waves, level, i, GL_RGBA, GL_FLOAT,
                                 &maps->shapes[i][wave_pyramid_start(level)]);
    }
    caustics_focus(&maps->caustics, maps->shapes[WAVE_CASCADES - 1],
                   (float)waves->cascades[WAVE_CASCADES - 1].band.tile);
    texture_ensure(
        gpu, &maps->caustic_map,
        (struct texture_desc){.format = GL_R32F, CAUSTIC_SIZE, CAUSTIC_SIZE, .wrap_x = GL_REPEAT, GL_REPEAT});
    texture_upload(&maps->caustic_map, 0, maps->caustics.light);
}

// Per metre. The colour that goes farthest is down to a twentieth after `clarity` metres, and the others go
// sooner by as much as deep water lacks them.
static vec3s extinction_of(const struct water *water)
{
    vec3s color = glms_vec3_adds(color_to_linear(water->color), 1e-4F);
    vec3s extinction;
    for (int i = 0; i < 3; i++) {
        float lack = glm_min(logf(glms_vec3_max(color) / color.raw[i]), 3.5F);
        extinction.raw[i] = (3 + 2.6F * lack) / (float)water->clarity;
    }
    return extinction;
}

static struct water_constants gather(const struct job *job, const struct waves *waves)
{
    const struct water *water = &job->state->water;
    const struct daylight *daylight = job->daylight;
    // Snell's law, toward the light from under a level surface.
    vec2s bent = {
        {daylight->key_direction.x / (float)WATER_INDEX, daylight->key_direction.z / (float)WATER_INDEX}};
    float rise = sqrtf(1 - glms_vec2_norm2(bent));
    float sunshine =
        glm_max(daylight->key_direction.y, 0) * daylight->fog_dimming * (1 - daylight->overcast) / GLM_PIf;
    const struct cascade *ripples = &waves->cascades[WAVE_CASCADES - 1];
    return (struct water_constants){
        .water_color = color_to_linear(water->color),
        .water_clarity = (float)water->clarity,
        .water_extinction = extinction_of(water),
        .caustic_scale = ripples->band.tile > 0 ? 1 / (float)ripples->band.tile : 0,
        .water_sunshine = glms_vec3_scale(daylight->key_color, sunshine),
        .water_key = vec3_of(bent.x, rise, bent.y),
        .caustic_drift = ripples->drift,
    };
}

void water_set_waves(struct job *job)
{
    const struct waves *waves = water_waves(job);
    const struct water *water = &job->state->water;
    const struct terrain *terrain = &job->state->terrain;
    float scales[WAVE_CASCADES] = {0};
    float levels[WAVE_CASCADES];
    float drifts[2][WAVE_CASCADES];
    for (int i = 0; i < WAVE_CASCADES; i++) {
        const struct cascade *cascade = &waves->cascades[i];
        scales[i] = (float)(1 / cascade->band.tile);
        levels[i] = log2f(scales[i] * WAVE_SIZE);
        vec2s place = cascade_place(cascade, (vec2s){{job->eye->position.x, job->eye->position.z}});
        drifts[0][i] = place.x;
        drifts[1][i] = place.y;
    }
    gpu_set(job->gpu, "tile_scales", scales);
    gpu_set(job->gpu, "tile_levels", levels);
    gpu_set(job->gpu, "tile_east", drifts[0]);
    gpu_set(job->gpu, "tile_south", drifts[1]);
    GPU_SET(job->gpu, "wave_height", waves->height);
    GPU_SET(job->gpu, "bed_drop", water_bed(job).exists ? 0 : 1e5F);
    gpu_set(job->gpu, "bed_color", color_to_linear(job->stage->land ? terrain->sand : terrain->color).raw);
    GPU_SET(job->gpu, "downwind", (float)cos(waves->spectrum.heading), (float)sin(waves->spectrum.heading));
    GPU_SET(job->gpu, "sharpening", job->tier->sharpening * (job->averaging ? 1.5F : 0.5F));
    GPU_SET(job->gpu, "sample_spacing", exp2f(job->eye->sharpening * 0.6F));
    GPU_SET(job->gpu, "foaminess", (float)water->foam);
    GPU_SET(job->gpu, "whitecaps", smoothstep(2, 22, (float)job->state->weather.wind_speed));
}

static bool run(struct job *job, void *memory)
{
    struct water_maps *maps = memory;
    if (job->eye->water == WATER_UNSEEN)
        return false;
    const struct waves *waves = water_waves(job);
    if (!maps->foam.id)
        foam_make(job->gpu, &maps->foam);
    if (maps->version != waves->version)
        upload_waves(job->gpu, maps, waves);
    maps->version = waves->version;

    struct water_constants constants = gather(job, waves);
    gpu_constants(job->gpu, BLOCK_WATER, &maps->block, &constants, sizeof constants);
    gpu_bind_sampled(job->gpu, SLOT_WAVES, &maps->waves, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind_sampled(job->gpu, SLOT_FOAM, &maps->foam, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind(SLOT_CAUSTICS, &maps->caustic_map);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct water_maps *maps = memory;
    texture_finish(gpu, &maps->waves);
    texture_finish(gpu, &maps->caustic_map);
    texture_finish(gpu, &maps->foam);
    buffer_finish(gpu, &maps->block);
}

const struct pass water_maps_pass = {"water waves", sizeof(struct water_maps), .run = run, .finish = finish};
