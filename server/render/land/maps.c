// Uploads the land's heights and its surface map. Writes SLOT_LAND_HEIGHTS and SLOT_LAND_MAP.
#include "render/pass.h"

struct land_maps {
    struct land_grid *land;
    struct texture heights, surface;
};

static void finish(struct gpu *gpu, void *memory)
{
    struct land_maps *maps = memory;
    texture_finish(gpu, &maps->heights);
    texture_finish(gpu, &maps->surface);
    land_grid_release(maps->land);
}

static bool run(struct job *job, void *memory)
{
    struct land_maps *maps = memory;
    struct land_grid *land = job->grid;
    bool changed = land != maps->land;
    if (changed) {
        finish(job->gpu, maps);
        maps->land = land_grid_retain(land);
    }
    if (changed && land) {
        texture_ensure(job->gpu, &maps->heights,
                       (struct texture_desc){.format = GL_R32F, LAND_POINTS, LAND_POINTS});
        texture_upload(&maps->heights, 0, land->heights);
        texture_ensure(job->gpu, &maps->surface,
                       (struct texture_desc){.format = GL_RGBA8, LAND_MAP_SIZE, LAND_MAP_SIZE});
        texture_upload(&maps->surface, 0, land->map);
    }
    gpu_bind(SLOT_LAND_HEIGHTS, &maps->heights);
    gpu_bind(SLOT_LAND_MAP, &maps->surface);
    gpu_option(job->gpu, "LAND", land != NULL);
    gpu_option(job->gpu, "ASPHALT", land && job->state->terrain.asphalt);
    return changed;
}

const struct pass land_maps_pass = {"land maps", sizeof(struct land_maps), .run = run, .finish = finish,
                                    .per_place = true};
