// A line round chosen objects, even where others hide them. Their silhouettes are drawn into a stencil
// texture, which is then widened on the finished picture, so the line is even on any shape.
#include "render/lens/lens.h"
#include "render/model/draws.h"
#include "render/wide/warp.h"

static const float WIDTH = 1 / 200.0F; // of the picture's height

static void set_color(struct job *job, struct box bounds, void *context)
{
    (void)bounds;
    const struct color *color = context;
    GPU_SET(job->gpu, "line_color", color->r, color->g, color->b);
}

static float line_width(const struct job *job)
{
    return glm_max(WIDTH * job_height(job), 2);
}

static float reach(const struct job *job)
{
    return line_width(job) + 1;
}

struct outline {
    struct texture stencil, face;
    struct warp warp;
};

// Gives the box round those that the present eye may see.
static struct box draw_silhouettes(struct job *job, struct texture *stencil)
{
    struct box all = box_empty();
    for (size_t i = 0; i < job->stage->featured.count; i++) {
        const struct instance *instance = job->stage->featured.items[i];
        struct color color = instance->object->outline;
        if (isnan(color.r) || eye_cover(job->eye, instance->bounds).width == 0)
            continue;
        if (all.min.x > all.max.x) {
            texture_ensure(job->gpu, stencil,
                           (struct texture_desc){.format = GL_RGBA8, job->eye->width, job->eye->height});
            gpu_target(job->gpu, (struct target){stencil});
            gpu_clear_color(job->gpu, (float[]){0, 0, 0, 0});
        }
        all = box_union(all, instance->bounds);
        if (eye_is_warped(job->eye))
            continue;
        draws_begin(job, &(struct draw_list_desc){viewpoint_of_eye(job->eye),
                                                  DRAW_ALL,
                                                  {"lens/silhouette.prog"},
                                                  .prepare = set_color,
                                                  .context = &color});
        draws_add(job, instance);
        draws_submit(job);
    }
    return all;
}

static void draw_faces(struct job *job, struct outline *outline)
{
    struct eye *picture = job->eye;
    warp_plan(&outline->warp, job);
    for (int side = 0; side < WARP_SIDES; side++) {
        struct face face = warp_face(&outline->warp, job, side);
        if (face.block_count == 0)
            continue;
        struct eye eye = warp_eye(&outline->warp, &face, outline->warp.sides[side].part, picture->canvas);
        passes_bind_eye(job, &eye);
        struct box seen = draw_silhouettes(job, &outline->face);
        passes_bind_eye(job, picture);
        gpu_target(job->gpu, (struct target){&outline->stencil});
        if (seen.min.x <= seen.max.x)
            warp_draw(&outline->warp, job, &face, &eye, &outline->face, WARP_SOFT);
    }
}

static bool run(struct job *job, void *memory)
{
    struct outline *outline = memory;
    struct gpu *gpu = job->gpu;
    struct box all = draw_silhouettes(job, &outline->stencil);
    if (all.min.x > all.max.x)
        return false;
    if (eye_is_warped(job->eye))
        draw_faces(job, outline);

    float width = line_width(job);
    int margin = (int)width + 1;
    struct rectangle cover = eye_cover(job->eye, all);
    gpu_target(gpu, (struct target){job_print(job),
                                    .scissor = {cover.x - margin, cover.y - margin, cover.width + 2 * margin,
                                                cover.height + 2 * margin}});
    gpu_use(gpu, (struct pipeline){"lens/outline.prog", BLEND_OVER});
    lens_read(gpu, &outline->stencil);
    GPU_SET(gpu, "width", width);
    gpu_fill(gpu);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct outline *outline = memory;
    texture_finish(gpu, &outline->stencil);
    texture_finish(gpu, &outline->face);
    warp_finish(gpu, &outline->warp);
}

const struct pass outline_pass = {"outline", sizeof(struct outline), .per_view = true, run, finish, reach};
