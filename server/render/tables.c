// Textures that never change. Writes SLOT_NOISE, SLOT_CRAGS, SLOT_TREAD and SLOT_BRDF.
#include <stdlib.h>

#include "base/noise.h"
#include "render/crags.h"
#include "render/pass.h"
#include "render/tread.h"

enum { NOISE_SIZE = 256, NOISE_FEATURES = 8, BRDF_SIZE = 32 };

struct tables {
    struct texture noise, crags, tread, brdf;
};

// Rounded lumps with creases between them, under finer grain: it reads as rock, as drifts and as soil.
static float lumps(int column, int row)
{
    float x = (float)column * NOISE_FEATURES / NOISE_SIZE;
    float y = (float)row * NOISE_FEATURES / NOISE_SIZE;
    float height = 0;
    for (int octave = 0; octave < 5; octave++) {
        float scale = (float)(1 << octave);
        height +=
            (fabsf(noise2(x * scale, y * scale, NOISE_FEATURES << octave, 7 + (uint32_t)octave)) - 0.33F) /
            scale;
    }
    return height;
}

// Frees the texels.
static void upload(struct gpu *gpu, struct texture *texture, int size, void *texels)
{
    texture_ensure(gpu, texture,
                   (struct texture_desc){
                       .format = GL_RGBA8, size, size, .filter = FILTER_NEAREST_MIP, GL_REPEAT, GL_REPEAT});
    texture_upload(texture, 0, texels);
    texture_make_mipmaps(texture);
    free(texels);
}

// The slope of the lumps in red and green, their height in blue, and an unrelated smooth noise in alpha.
static void make_noise(struct gpu *gpu, struct texture *texture)
{
    float(*heights)[NOISE_SIZE] = allocate(NOISE_SIZE, sizeof *heights);
    uint8_t(*texels)[4] = allocate((size_t)NOISE_SIZE * NOISE_SIZE, sizeof *texels);
    for (int at = 0; at < NOISE_SIZE * NOISE_SIZE; at++)
        heights[at / NOISE_SIZE][at % NOISE_SIZE] = lumps(at % NOISE_SIZE, at / NOISE_SIZE);
    for (int at = 0; at < NOISE_SIZE * NOISE_SIZE; at++) {
        int x = at % NOISE_SIZE;
        int y = at / NOISE_SIZE;
        const float to_units = (float)NOISE_FEATURES / NOISE_SIZE;
        texels[at][0] = centred_byte(2.5F * (heights[y][(x + 1) % NOISE_SIZE] - heights[y][x]));
        texels[at][1] = centred_byte(2.5F * (heights[(y + 1) % NOISE_SIZE][x] - heights[y][x]));
        texels[at][2] = centred_byte(0.7F * heights[y][x]);
        texels[at][3] =
            centred_byte(0.6F * fractal2((float)x * to_units, (float)y * to_units, NOISE_FEATURES, 4, 99));
    }
    upload(gpu, texture, NOISE_SIZE, texels);
    free(heights);
}

static void make_brdf(struct gpu *gpu, struct texture *texture)
{
    texture_ensure(gpu, texture, (struct texture_desc){.format = GL_RG32F, BRDF_SIZE, BRDF_SIZE});
    gpu_target(gpu, (struct target){.color = texture});
    gpu_use(gpu, (struct pipeline){"light/brdf_table.prog"});
    gpu_fill(gpu);
}

static bool run(struct job *job, void *memory)
{
    struct tables *tables = memory;
    bool first = !tables->noise.id;
    if (first) {
        make_noise(job->gpu, &tables->noise);
        make_brdf(job->gpu, &tables->brdf);
    }
    bool fine = job->tier->quality > QUALITY_LOW;
    if (!tables->crags.id && (fine || job->stage->land))
        upload(job->gpu, &tables->crags, CRAGS_SIZE, crags_paint());
    if (!tables->tread.id && fine)
        upload(job->gpu, &tables->tread, TREAD_SIZE, tread_paint());
    gpu_bind_sampled(job->gpu, SLOT_TREAD, &tables->tread, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind_sampled(job->gpu, SLOT_NOISE, &tables->noise, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind_sampled(job->gpu, SLOT_CRAGS, &tables->crags, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind(SLOT_BRDF, &tables->brdf);
    return first;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct tables *tables = memory;
    texture_finish(gpu, &tables->noise);
    texture_finish(gpu, &tables->crags);
    texture_finish(gpu, &tables->tread);
    texture_finish(gpu, &tables->brdf);
}

const struct pass tables_pass = {"tables", sizeof(struct tables), .run = run, .finish = finish};
