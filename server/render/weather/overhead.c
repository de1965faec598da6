// What stands between the ground and the sky near the camera. It keeps snow and rain out from under roofs,
// and darkens the ground where things meet it. Writes BLOCK_OVERHEAD and SLOT_OVERHEAD.
#include "render/light/depth_map.h"

static const float DEPTH = 1000; // metres

struct overhead {
    struct texture depth, texture;
    struct depth_map map;
    struct buffer block;
};

static bool run(struct job *job, void *memory)
{
    struct overhead *overhead = memory;
    struct gpu *gpu = job->gpu;
    if (job->stage->sets[STAGE_FIXED].instances.count == 0)
        return false;
    int size = job->tier->overhead_size;
    float radius = job->tier->overhead_radius;
    bool fresh = texture_ensure(gpu, &overhead->depth,
                                (struct texture_desc){.format = GL_DEPTH_COMPONENT32F, size, size});
    texture_ensure(gpu, &overhead->texture, (struct texture_desc){.format = GL_RGBA32F, size, size});

    // Seen from above, `across` is east and `up` is north.
    struct depth_window window = depth_window_at(vec3_of(0, 1, 0), job->eye->focus, radius, DEPTH);
    if (job_is_fleeting(job) && !fresh) {
        bool aloft = job_clearance(job) > radius; // from where nothing that it does can be made out
        window = aloft ? overhead->map.shown.window
                       : depth_map_draft(job, &overhead->map, window, 1U << STAGE_FIXED);
    }
    bool drew = depth_map_update(job, &overhead->map, window, &overhead->depth, 0, fresh, 1U << STAGE_FIXED);
    struct overhead_constants constants = {
        .overhead_center = {{window.center.x, -window.center.y}},
        .overhead_scale = 0.5F / window.radius,
    };
    gpu_constants(gpu, BLOCK_OVERHEAD, &overhead->block, &constants, sizeof constants);
    if (drew) {
        gpu_target(gpu, (struct target){&overhead->texture});
        gpu_use(gpu, (struct pipeline){"weather/overhead.prog"});
        gpu_bind(0, &overhead->depth);
        GPU_SET(gpu, "depth_to_height", 2 * DEPTH, window.center.z - DEPTH);
        gpu_fill(gpu);
    }
    gpu_bind(SLOT_OVERHEAD, &overhead->texture);
    gpu_option(gpu, "OVERHEAD", 1);
    return drew;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct overhead *overhead = memory;
    depth_map_finish(gpu, &overhead->map);
    texture_finish(gpu, &overhead->depth);
    texture_finish(gpu, &overhead->texture);
    buffer_finish(gpu, &overhead->block);
}

const struct pass overhead_pass = {"overhead", sizeof(struct overhead), .per_view = true, run, finish};
