// Textures that never change. Writes SLOT_NOISE, SLOT_CRAGS, SLOT_TREAD, SLOT_GRAVEL, SLOT_STONE and
// SLOT_BRDF.
#include <stdlib.h>

#include "render/grain/crags.h"
#include "render/grain/gravel.h"
#include "render/grain/lumps.h"
#include "render/grain/stone.h"
#include "render/grain/tread.h"
#include "render/pass.h"

enum { BRDF_SIZE = 32 };

struct tables {
    struct texture noise, crags, tread, gravel, stone, brdf;
};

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
    if (first)
        upload(job->gpu, &tables->noise, NOISE_TEXELS, lumps_paint());
    bool fine = job->tier->quality > QUALITY_LOW;
    if (!tables->brdf.id && fine)
        make_brdf(job->gpu, &tables->brdf);
    if (!tables->crags.id && (fine || job->stage->land))
        upload(job->gpu, &tables->crags, CRAG_TEXELS, crags_paint());
    if (!tables->tread.id && fine)
        upload(job->gpu, &tables->tread, TREAD_TEXELS, tread_paint());
    if (!tables->gravel.id && fine)
        upload(job->gpu, &tables->gravel, GRAVEL_TEXELS, gravel_paint());
    if (!tables->stone.id && fine)
        upload(job->gpu, &tables->stone, STONE_TEXELS, stone_paint());
    gpu_bind_sampled(job->gpu, SLOT_STONE, &tables->stone, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
    gpu_bind_sampled(job->gpu, SLOT_GRAVEL, &tables->gravel, job->tier->texture_filter, GL_REPEAT, GL_REPEAT);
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
    texture_finish(gpu, &tables->gravel);
    texture_finish(gpu, &tables->stone);
    texture_finish(gpu, &tables->brdf);
}

const struct pass tables_pass = {"tables", sizeof(struct tables), .run = run, .finish = finish};
