#include "render/light/depth_map.h"

#include "render/model/draws.h"

enum {
    STEPS_ACROSS = 8,       // divides every map's size, so a step is a whole number of texels
    UNKNOWN_SLICES = 16,    // of a draft that is of another size than the last
    FRAMES_TO_CROSS = 24,   // a window that the camera leaves in fewer is not worth drawing
    SLICE_TRIANGLES = 6000, // of a draft, in one frame
};

static const float LOW_COARSENESS = 1.6F;   // of the models
static const float TEXEL_PER_FRAME = 0.04F; // metres

// Steps from a window's centre. The first is over a half, so that a camera on a border redraws nothing.
static const float GOOD_ENOUGH = 0.9F, LONGEST_LAG = 3.5F;
static const float FLEETING_ENOUGH = 1.9F, FLEETING_LAG = 40;

static vec3s steps_of(const struct depth_window *window)
{
    return glms_vec3_scale(vec3_of(window->radius, window->radius, window->depth / 2), 2.0F / STEPS_ACROSS);
}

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
    window.focus =
        glms_mat3_mulv(glms_mat3_transpose((mat3s){.col = {window.across, window.up, toward}}), point);
    vec3s steps = steps_of(&window);
    for (int axis = 0; axis < 3; axis++)
        window.center.raw[axis] = steps.raw[axis] * roundf(window.focus.raw[axis] / steps.raw[axis]);
    return window;
}

static bool same_window(const struct depth_window *a, const struct depth_window *b)
{
    return glms_vec3_eqv(a->toward, b->toward) && glms_vec3_eqv(a->center, b->center) &&
           a->radius == b->radius && a->depth == b->depth;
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
        .pixel_size =
            2 * window->radius / (float)size * (job->tier->quality == QUALITY_LOW ? LOW_COARSENESS : 1),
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
    struct job *job;
    const struct instance *instances;
    mat4s projection; // from the world
    struct box cover;
};

static void add_cover(void *context, uint32_t index)
{
    struct coverage *coverage = context;
    if (!job_shows_shadow(coverage->job, &coverage->instances[index]))
        return;
    draws_add(coverage->job, &coverage->instances[index]);
    coverage->cover =
        box_union(coverage->cover, box_transform(coverage->instances[index].bounds, coverage->projection));
}

// Adds what moves in the window to the list, and gives its texels: zeroed if there is nothing.
static struct rectangle moving_texels(struct job *job, const struct viewpoint *viewpoint, mat4s projection,
                                      int size)
{
    const struct instance_set *moving = &job->stage->sets[STAGE_MOVING];
    struct coverage coverage = {job, moving->instances.items,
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
    bool waits = job->gpu->software && job_may_lag(job) &&
                 ++map->frames_waited < (int)(texel / TEXEL_PER_FRAME) * (job_is_fleeting(job) ? 2 : 1);
    map->frames_waited = waits ? map->frames_waited : 0;
    return waits;
}

// The shadows of far woods and of lying snow can wait until the window moves or the camera rests.
static bool is_current(const struct job *job, const struct depth_sheet *sheet)
{
    return sheet->slices > 0 && sheet->detail == job->tier->model_error &&
           (job_is_streamed_small(job) ? sheet->planted_version == job->planted_version
                                       : sheet->version == job->resting_version);
}

static bool holds(const struct job *job, const struct depth_sheet *sheet, const struct depth_window *window)
{
    return is_current(job, sheet) && sheet->slices_drawn == sheet->slices &&
           same_window(&sheet->window, window);
}

static void begin_sheet(struct job *job, struct depth_sheet *sheet, struct depth_window window,
                        struct texture_desc like, unsigned slices)
{
    *sheet = (struct depth_sheet){sheet->texture,         window, job->resting_version, job->planted_version,
                                  job->tier->model_error, slices};
    texture_ensure(job->gpu, &sheet->texture,
                   (struct texture_desc){.format = like.format, like.width, like.height});
    gpu_target(job->gpu, (struct target){.depth = &sheet->texture});
    gpu_clear_depth(job->gpu);
}

static void draw_slice(struct job *job, struct depth_sheet *sheet, unsigned sets)
{
    unsigned before = job->gpu->counters.triangles;
    mat4s projection;
    begin_list(job, &sheet->window, sheet->texture.desc.width, &projection);
    draws_add_slice(job, STAGE_FIXED, sheet->slices_drawn, sheet->slices);
    if (sets & 1U << STAGE_PLANTS)
        draws_add_slice(job, STAGE_PLANTS, sheet->slices_drawn, sheet->slices);
    gpu_target(job->gpu, (struct target){.depth = &sheet->texture});
    draws_submit(job);
    sheet->slices_drawn++;
    sheet->triangles += job->gpu->counters.triangles - before;
}

static bool is_within(const struct depth_window *window, vec3s point, float steps)
{
    return glms_vec3_max(
               glms_vec3_abs(glms_vec3_div(glms_vec3_sub(point, window->center), steps_of(window)))) < steps;
}

static void drop_draft(struct job *job, struct depth_map *map)
{
    texture_finish(job->gpu, &map->draft.texture);
    map->draft = (struct depth_sheet){0};
}

struct depth_window depth_map_draft(struct job *job, struct depth_map *map, struct depth_window wanted,
                                    unsigned sets)
{
    struct depth_sheet *draft = &map->draft;
    const struct depth_sheet *shown = &map->shown;
    // A fleeting frame would rather have shadows that are coarse, or lack some, than wait for them all.
    bool fleeting = job_is_fleeting(job),
         same_size = shown->window.radius == wanted.radius && shown->window.depth == wanted.depth;
    float lag = fleeting ? FLEETING_LAG : LONGEST_LAG;
    bool usable =
        is_current(job, shown) && (same_size || fleeting) && is_within(&shown->window, wanted.focus, lag);
    bool good = same_size && glms_vec3_eqv(shown->window.toward, wanted.toward) &&
                is_within(&shown->window, wanted.focus, fleeting ? FLEETING_ENOUGH : GOOD_ENOUGH) &&
                (shown->version == job->resting_version || !job->frame->resting);
    float speed = glms_vec3_distance(wanted.focus, map->last_focus); // metres in a frame
    map->last_focus = wanted.focus;
    bool outrun = fleeting && same_size && speed * FRAMES_TO_CROSS > wanted.radius &&
                  glms_vec3_eqv(shown->window.toward, wanted.toward);
    if (!usable || good || outrun) {
        drop_draft(job, map);
        return usable ? shown->window : wanted;
    }
    // A draft is finished even if the camera has moved on, or a flight would never see the end of one.
    if (!is_current(job, draft) || !glms_vec3_eqv(draft->window.toward, wanted.toward) ||
        draft->window.depth != wanted.depth || !is_within(&draft->window, wanted.focus, lag))
        begin_sheet(job, draft, wanted, shown->texture.desc,
                    MAX(1 + shown->triangles / SLICE_TRIANGLES, same_size ? 1 : UNKNOWN_SLICES));
    if (draft->slices_drawn < draft->slices &&
        (!fleeting || job->gpu->counters.triangles < SLICE_TRIANGLES / 4))
        draw_slice(job, draft, sets);
    return draft->slices_drawn == draft->slices ? draft->window : shown->window;
}

static void replace_shown(struct job *job, struct depth_map *map, struct depth_window window,
                          struct texture_desc like, unsigned sets)
{
    if (holds(job, &map->draft, &window)) {
        struct depth_sheet old = map->shown;
        map->shown = map->draft;
        map->draft = old;
    } else {
        begin_sheet(job, &map->shown, window, like, 1);
        draw_slice(job, &map->shown, sets);
    }
    drop_draft(job, map);
}

bool depth_map_update(struct job *job, struct depth_map *map, struct depth_window window,
                      const struct texture *texture, int layer, bool fresh, unsigned sets)
{
    int size = texture->desc.width;
    bool stale = fresh || !holds(job, &map->shown, &window) ||
                 (map->draft.version != map->shown.version && holds(job, &map->draft, &window));
    if (stale) {
        replace_shown(job, map, window, texture->desc, sets);
        map->moved = (struct rectangle){0, 0, size, size};
    }
    if (!stale && can_wait(job, map, 2 * window.radius / (float)size))
        return false;
    mat4s projection;
    struct viewpoint viewpoint = begin_list(job, &window, size, &projection);
    struct rectangle moving =
        sets & 1U << STAGE_MOVING ? moving_texels(job, &viewpoint, projection, size) : (struct rectangle){0};
    if (!stale && !moving.width && !map->moved.width)
        return false;

    if (map->moved.width)
        texture_copy(&map->shown.texture, 0, texture, layer, map->moved);
    if (moving.width) {
        gpu_target(job->gpu, (struct target){.depth = texture, .layer = layer, .scissor = moving});
        draws_submit(job);
    }
    map->moved = moving;
    return true;
}

void depth_map_finish(struct gpu *gpu, struct depth_map *map)
{
    texture_finish(gpu, &map->shown.texture);
    texture_finish(gpu, &map->draft.texture);
}
