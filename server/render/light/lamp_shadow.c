// The shadows of the one lamp that casts them, as six layers that look along +X, -X, +Y, -Y, +Z and -Z.
// Writes SLOT_LAMP_SHADOW.
#include "render/light/lamps.h"
#include "render/model/draws.h"

struct lamp_shadow {
    struct texture texture;
    vec4s sphere; // the lamp's position and range when it was drawn
    uint64_t versions[2];
    bool had_moving;
};

static void set_projection(struct job *job, struct box bounds, void *projection)
{
    (void)bounds;
    gpu_set(job->gpu, "depth_projection", ((mat4s *)projection)->raw[0]);
}

static void draw_face(struct job *job, const struct texture *texture, int face, vec4s sphere,
                      const struct instance *bearer)
{
    int axis = face / 2;
    struct eye eye = {
        .width = texture->desc.width, .height = texture->desc.height, .position = glms_vec3(sphere)};
    eye.forward.raw[axis] = face % 2 ? -1 : 1;
    eye.right.raw[(axis + 1) % 3] = eye.down.raw[(axis + 2) % 3] = LAMP_FACE_REACH;
    eye.pixel_angle = 2 * LAMP_FACE_REACH / (float)eye.height;
    eye.clip_plane =
        glms_vec4(glms_vec3_negate(eye.forward), glms_vec3_dot(eye.forward, eye.position) + sphere.w);
    mat4s projection = eye_projection(&eye);
    draws_begin(job, &(struct draw_list_desc){
                         .viewpoint = viewpoint_of_eye(&eye),
                         .filter = DRAW_SOLID,
                         .except = bearer,
                         .pipeline = {"model/depth.prog", .depth = DEPTH_WRITE},
                         .prepare = set_projection,
                         .context = &projection,
                     });
    for (int set = 0; set < STAGE_SETS; set++)
        draws_add_set(job, set);
    gpu_target(job->gpu, (struct target){.depth = texture, .layer = face});
    gpu_clear_depth(job->gpu);
    draws_submit(job);
}

static bool anything_moves_within(const struct stage *stage, const struct lamp *lamp)
{
    const struct instance_set *moving = &stage->sets[STAGE_MOVING];
    for (size_t i = 0; i < moving->instances.count; i++)
        if (box_distance(moving->instances.items[i].bounds, lamp->position) < lamp->range)
            return true;
    return false;
}

static bool run(struct job *job, void *memory)
{
    struct lamp_shadow *shadow = memory;
    const struct lamp *lamp = lamps_caster(job).lamp;
    if (!lamp)
        return false;
    int size = job->tier->shadow_size / 2;
    const struct instance_set *sets = job->stage->sets;
    vec4s sphere =
        glms_vec4(lamp->position, exp2f(ceilf(log2f(lamp->range)))); // the range creeps with exposure
    bool moving = anything_moves_within(job->stage, lamp);
    bool stale = texture_ensure(job->gpu, &shadow->texture,
                                (struct texture_desc){GL_TEXTURE_2D_ARRAY, GL_DEPTH_COMPONENT32F, size, size,
                                                      6, FILTER_NEAREST}) ||
                 !job->live || moving || shadow->had_moving || !glms_vec4_eqv(sphere, shadow->sphere) ||
                 shadow->versions[0] != sets[STAGE_FIXED].version ||
                 shadow->versions[1] != sets[STAGE_PLANTS].version;
    *shadow = (struct lamp_shadow){
        shadow->texture, sphere, {sets[STAGE_FIXED].version, sets[STAGE_PLANTS].version}, moving};
    for (int face = 0; face < 6 && stale; face++)
        draw_face(job, &shadow->texture, face, sphere, lamp->volunteer);
    gpu_bind(SLOT_LAMP_SHADOW, &shadow->texture);
    return stale;
}

static void finish(struct gpu *gpu, void *memory)
{
    texture_finish(gpu, &((struct lamp_shadow *)memory)->texture);
}

const struct pass lamp_shadow_pass = {"lamp shadow", sizeof(struct lamp_shadow), .run = run,
                                      .finish = finish};
