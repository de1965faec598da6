#include "render/light/depth_map.h"

#include "render/model/draws.h"

enum { STEPS_ACROSS = 8 }; // divides every map's size, so a step is a whole number of texels

static const float TEXEL_PER_FRAME = 0.04F; // metres

struct depth_window depth_window_at(vec3s toward, vec3s point, float radius, float depth)
{
    vec3s level = glms_vec3_cross(vec3_of(0, 1, 0), toward);
    struct depth_window window = {
        .toward = toward,
        .across = glms_vec3_norm(level) > 1e-4F ? glms_vec3_normalize(level) : vec3_of(1, 0, 0),
        .radius = radius * STEPS_ACROSS / (STEPS_ACROSS - 1),
        .depth = depth,
    };
    window.up = glms_vec3_cross(toward, window.across);
    float step = 2 * window.radius / STEPS_ACROSS;
    window.center = vec3_of(step * roundf(glms_vec3_dot(point, window.across) / step),
                            step * roundf(glms_vec3_dot(point, window.up) / step),
                            step * roundf(glms_vec3_dot(point, toward) / step));
    return window;
}

static bool same_window(const struct depth_window *a, const struct depth_window *b)
{
    return glms_vec3_eqv(a->toward, b->toward) && glms_vec3_eqv(a->center, b->center) &&
           a->radius == b->radius;
}

static void set_projection(struct job *job, struct box bounds, void *projection)
{
    (void)bounds;
    gpu_set(job->gpu, "depth_projection", ((mat4s *)projection)->raw[0]);
}

// `projection` must last until the list is submitted.
static struct viewpoint begin_list(struct job *job, const struct depth_window *window, int size,
                                   mat4s *projection)
{
    vec3s center =
        glms_mat3_mulv((mat3s){.col = {window->across, window->up, window->toward}}, window->center);
    *projection =
        glms_mat4_transpose((mat4s){.col = {
                                        glms_vec4(glms_vec3_divs(window->across, window->radius), 0),
                                        glms_vec4(glms_vec3_divs(window->up, window->radius), 0),
                                        glms_vec4(glms_vec3_divs(window->toward, 2 * window->depth), 0.5F),
                                        {{0, 0, 0, 1}},
                                    }});
    struct viewpoint viewpoint = {
        .position = center,
        .frustum = frustum_of(glms_translate(*projection, glms_vec3_negate(center))),
        .pixel_size = 2 * window->radius / (float)size,
    };
    viewpoint.frustum.planes[viewpoint.frustum.count++] =
        glms_vec4(window->toward, window->depth - window->center.z);
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint,
                         .filter = DRAW_SOLID,
                         .pipeline = {"model/depth.prog", .depth = DEPTH_WRITE, .clamp_depth = true},
                         .prepare = set_projection,
                         .context = projection,
                     });
    return viewpoint;
}

struct coverage {
    const struct instance *instances;
    mat4s projection; // from the world
    struct box cover;
};

static void add_cover(void *context, uint32_t index)
{
    struct coverage *coverage = context;
    coverage->cover =
        box_union(coverage->cover, box_transform(coverage->instances[index].bounds, coverage->projection));
}

// Zeroed if nothing moves in the window.
static struct rectangle moving_texels(const struct job *job, const struct viewpoint *viewpoint,
                                      mat4s projection, int size)
{
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    struct coverage coverage = {moving->instances.items,
                                glms_translate(projection, glms_vec3_negate(viewpoint->position)),
                                box_empty()};
    bvh_visit(&moving->bvh, &viewpoint->frustum, add_cover, &coverage);
    if (coverage.cover.min.x > coverage.cover.max.x)
        return (struct rectangle){0};
    float half = (float)size / 2;
    vec3s low =
        glms_vec3_clamp(glms_vec3_scale(glms_vec3_adds(coverage.cover.min, 1), half), 0, (float)size - 1);
    vec3s high =
        glms_vec3_clamp(glms_vec3_scale(glms_vec3_adds(coverage.cover.max, 1), half), 0, (float)size - 1);
    return (struct rectangle){(int)low.x, (int)low.y, (int)high.x + 1 - (int)low.x,
                              (int)high.y + 1 - (int)low.y};
}

// Where texels are large, nothing moves across one in a single frame.
static bool can_wait(const struct job *job, struct depth_map *map, float texel)
{
    bool waits = job->gpu->software && !job->jumped && ++map->frames_waited < (int)(texel / TEXEL_PER_FRAME);
    map->frames_waited = waits ? map->frames_waited : 0;
    return waits;
}

bool depth_map_update(struct job *job, struct depth_map *map, struct depth_window window,
                      const struct texture *texture, int layer, bool fresh, unsigned sets)
{
    const struct instance_set *staged = job->stage->sets;
    int size = texture->desc.width;
    mat4s projection;
    struct viewpoint viewpoint = begin_list(job, &window, size, &projection);
    struct rectangle moving =
        sets & 1U << STAGE_MOVING ? moving_texels(job, &viewpoint, projection, size) : (struct rectangle){0};
    bool stale = fresh || !same_window(&window, &map->window) || map->detail != job->tier->model_error ||
                 map->versions[0] != staged[STAGE_FIXED].version ||
                 map->versions[1] != staged[STAGE_PLANTS].version;
    if (!stale && ((!moving.width && !map->moved.width) || can_wait(job, map, viewpoint.pixel_size)))
        return false;

    if (stale) {
        gpu_target(job->gpu, (struct target){.depth = texture, .layer = layer});
        gpu_clear_depth(job->gpu);
        draws_add_set(job, STAGE_FIXED);
        if (sets & 1U << STAGE_PLANTS)
            draws_add_set(job, STAGE_PLANTS);
        draws_submit(job);
    } else if (map->moved.width) {
        texture_copy(&map->kept, 0, texture, layer, map->moved);
    }
    if (moving.width) {
        texture_ensure(job->gpu, &map->kept,
                       (struct texture_desc){.format = texture->desc.format, size, size});
        texture_copy(texture, layer, &map->kept, 0, moving);
        gpu_target(job->gpu, (struct target){.depth = texture, .layer = layer, .scissor = moving});
        begin_list(job, &window, size, &projection);
        draws_add_set(job, STAGE_MOVING);
        draws_submit(job);
    }
    *map = (struct depth_map){window,
                              {staged[STAGE_FIXED].version, staged[STAGE_PLANTS].version},
                              job->tier->model_error,
                              map->kept,
                              moving};
    return true;
}

void depth_map_finish(struct gpu *gpu, struct depth_map *map)
{
    texture_finish(gpu, &map->kept);
}
