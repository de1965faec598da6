#include "render/pass.h"

enum { LANDING_STEPS = 256, LANDING_HALVINGS = 16 };

static bool is_buried(const struct job *job, vec3s point)
{
    const struct state *state = job->state;
    return (state->water.enabled && point.y < state->water.level &&
            job->view->camera.position[1] > state->water.level) ||
           point.y < land_height(job->stage->land, point.x, point.z);
}

// Where a parallel eye's middle ray meets the land or the sea. One that meets neither looks at what is near.
static vec3s landing_of(const struct job *job, const struct eye *eye)
{
    float near = 0, far = 0;
    for (int step = 1; !is_buried(job, glms_vec3_muladds(eye->axis, far, eye->position)); step++) {
        if (step > LANDING_STEPS)
            return glms_vec3_muladds(eye->axis, eye_radius(eye), eye->position);
        near = far;
        far = eye->depth_range * glm_pow2((float)step / LANDING_STEPS);
    }
    for (int i = 0; i < LANDING_HALVINGS; i++) {
        float middle = (near + far) / 2;
        *(is_buried(job, glms_vec3_muladds(eye->axis, middle, eye->position)) ? &far : &near) = middle;
    }
    return glms_vec3_muladds(eye->axis, near, eye->position);
}

struct eye job_camera_eye(const struct job *job, float scale, struct canvas *canvas)
{
    const struct camera *camera = &job->view->camera;
    struct optics optics = optics_of(camera, job->frame->width, job->frame->height);
    optics = optics_resized(&optics, (int)ceilf((float)optics.width * scale),
                            (int)ceilf((float)optics.height * scale));
    struct eye eye = eye_of_optics(&optics, vec3_from_doubles(camera->position),
                                   optics_axes(camera->yaw, camera->pitch, camera->roll), canvas);
    if (eye_is_parallel(&eye))
        eye.focus = landing_of(job, &eye);
    return eye;
}

static void ensure(const struct job *job, const struct eye *eye, struct texture *texture, GLenum format)
{
    texture_ensure(job->gpu, texture,
                   (struct texture_desc){.format = format,
                                         eye->width,
                                         eye->height,
                                         .filter = format == GL_RGBA16F ? FILTER_LINEAR : FILTER_NEAREST});
}

void job_ensure_canvas(const struct job *job, const struct eye *eye)
{
    struct canvas *canvas = eye->canvas;
    ensure(job, eye, &canvas->depth, GL_DEPTH32F_STENCIL8);
    if (!job->surfaces_only)
        ensure(job, eye, &canvas->light, GL_RGBA16F);
    if (eye_is_warped(eye))
        return;
    if (!job->surfaces_only)
        ensure(job, eye, &canvas->surfaces, GL_RGBA32UI);
    if (!job->labelling || eye->kind != EYE_CAMERA)
        return;
    ensure(job, eye, &canvas->identities, job->prospects ? GL_RGBA32UI : GL_R32UI);
    if (frame_has(job->frame, CHANNEL_NORMAL))
        ensure(job, eye, &canvas->normals, GL_RGBA8);
    if (!job->surfaces_only)
        ensure(job, eye, &canvas->label_depth, GL_DEPTH32F_STENCIL8);
}

static void aim(struct job *job, int labels, const struct texture *depth)
{
    struct canvas *canvas = job->eye->canvas;
    struct target target = {labels <= LABELS_TOO ? &canvas->surfaces : NULL, depth,
                            .scissor = job->eye->scissor};
    bool labelled = labels == LABELS_TOO || labels == LABELS_ALONE;
    bool normals = labelled && frame_has(job->frame, CHANNEL_NORMAL);
    target.extras[0] = labelled ? &canvas->identities : NULL;
    target.extras[1] = normals ? &canvas->normals : NULL;
    gpu_option(job->gpu, "LABELS", labels);
    gpu_option(job->gpu, "LABEL_NORMALS", normals);
    gpu_target(job->gpu, target);
}

void job_target_surfaces(struct job *job)
{
    int labels = job->covering        ? LABELS_COVER
                 : !job_labels(job)   ? 0
                 : job->surfaces_only ? LABELS_ALONE
                                      : LABELS_TOO;
    aim(job, labels, &job->eye->canvas->depth);
}

void job_target_labels(struct job *job, const struct texture *depth)
{
    aim(job, LABELS_ALONE, depth);
}

const struct texture *job_label_depth(const struct job *job)
{
    return job->surfaces_only ? &job->eye->canvas->depth : &job->eye->canvas->label_depth;
}

void pass_finish_texture(struct gpu *gpu, void *memory)
{
    texture_finish(gpu, memory);
}

bool job_may_lag(const struct job *job)
{
    return !job->jumped && !job->averaging && !job->state->clock.paused;
}

bool job_light_moved(const struct job *job, vec3s before, float tolerance)
{
    float moved = glms_vec3_distance(before, job->daylight->key_direction);
    return moved > (job->jumped ? 0 : radians(tolerance));
}

vec4s job_window(const struct job *job, struct rectangle area)
{
    if (!job->tile)
        return (vec4s){{0, 0, 1, 1}};
    float width = (float)job->tile->whole->width, height = (float)job->tile->whole->height;
    return (vec4s){{(float)area.x / width, (float)area.y / height, (float)area.width / width,
                    (float)area.height / height}};
}

float job_clearance(const struct job *job)
{
    vec3s eye = vec3_from_doubles(job->view->camera.position);
    const struct water *water = &job->state->water;
    if (job->state->terrain.kind == TERRAIN_NONE || job->view->camera.projection == PROJECTION_ORTHOGRAPHIC)
        return 0;
    return eye.y - glm_max(job->grid ? land_grid_height(job->grid, eye.x, eye.z) : 0,
                           water->enabled ? (float)water->level : -INFINITY);
}

const struct texture *job_print(struct job *job)
{
    if (job->overlay && job->picture != job->overlay) {
        texture_ensure(job->gpu, job->overlay,
                       (struct texture_desc){.format = GL_RGBA8, job->frame->width, job->frame->height});
        gpu_target(job->gpu, (struct target){job->overlay});
        gpu_clear_color(job->gpu, (float[4]){0});
        job->picture = job->overlay;
    }
    return job->picture;
}

bool job_shows_shadow(const struct job *job, const struct instance *moving)
{
    const float bird = 2.5F, high = 5; // metres
    vec3s center = box_center(moving->bounds);
    float floor = job->stage->land ? land_height(job->stage->land, center.x, center.z) : 0;
    floor = fmaxf(floor, job->state->water.enabled ? (float)job->state->water.level : -INFINITY);
    return !job->lineage || !job->gpu->software || glms_vec3_max(box_size(moving->bounds)) > bird ||
           center.y < floor + high;
}

float job_surf(const struct job *job)
{
    const struct water *water = &job->state->water;
    if (!water->enabled)
        return 0;
    return smoothstep(12, 19, (float)job->state->weather.wind_speed) *
           smoothstep(5e3F, 2e4F, (float)water->fetch) * saturate((float)water->wave_height);
}
