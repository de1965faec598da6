#include "render/eye.h"

#include <sys/param.h>

// Parallel rays show things in as much detail as a lens of this angle would, with the same height in view.
static const float PARALLEL_FIELD = 0.9F;
static const float LEAST_DEPTH_RANGE = 16384; // metres. The depth buffer then has steps of a millimetre
static const float WIDEST_WARPED_FIELD = 1.2F;

// 1 for a narrow view, and 0 for one that is all round.
static float one_sidedness(const struct optics *optics)
{
    double half = fmax(optics->width / optics->focal[0], optics->height / optics->focal[1]) / 2;
    return optics->kind < OPTICS_FISHEYE ? 1 : (float)fmax(cos(fmin(half, M_PI)) + 0.5, 0) / 1.5F;
}

struct eye eye_of_optics(const struct optics *optics, vec3s position, mat3s axes, struct canvas *canvas)
{
    double across = optics->width / optics->focal[0] / 2, up = optics->height / optics->focal[1] / 2;
    vec3s middle = vec3_of((float)(across - optics->center[0] / optics->focal[0]),
                           (float)(up - optics->center[1] / optics->focal[1]), 1);
    struct eye eye = {
        .kind = EYE_CAMERA,
        .optics = *optics,
        .axes = axes,
        .width = optics->width,
        .height = optics->height,
        .position = position,
        .forward = glms_mat3_mulv(axes, middle),
        .right = glms_vec3_scale(axes.col[0], (float)across),
        .down = glms_vec3_scale(axes.col[1], (float)up),
        .axis = axes.col[2],
        .pixel_angle = (float)(1 / optics->focal[1]),
        .field = optics_is_warped(optics) ? fminf(2 * (float)up, WIDEST_WARPED_FIELD) : 2 * atanf((float)up),
        .focus = position,
        .ahead = glms_vec3_scale(axes.col[2], one_sidedness(optics)),
        .canvas = canvas,
    };
    if (optics->kind == OPTICS_PARALLEL) {
        eye.field = PARALLEL_FIELD;
        eye.apparent_range = 2 * (float)up / PARALLEL_FIELD;
        eye.pixel_angle /= eye.apparent_range;
        eye.depth_range = LEAST_DEPTH_RANGE + 2 * (fabsf(position.y) + eye.apparent_range);
        eye.ahead = glms_vec3_zero();
    }
    return eye;
}

vec3s eye_offset(const struct eye *eye, float x, float y, float distance)
{
    vec3s ray = glms_vec3_muladds(eye->down, y, glms_vec3_muladds(eye->right, x, eye->forward));
    return eye_is_parallel(eye) ? glms_vec3_muladds(eye->axis, distance - 1, ray)
                                : glms_vec3_scale(ray, distance);
}

float eye_depth(const struct eye *eye, float distance)
{
    return eye_is_parallel(eye) ? saturate(1 - distance / eye->depth_range)
                                : EYE_NEAR / glm_max(distance, EYE_NEAR);
}

float eye_radius(const struct eye *eye)
{
    const struct optics *optics = &eye->optics;
    return eye_is_parallel(eye)
               ? (float)hypot(optics->width / optics->focal[0], optics->height / optics->focal[1]) / 2
               : 0;
}

void eye_jitter(struct eye *eye, vec2s pixels)
{
    eye->forward = glms_vec3_muladds(eye->right, 2 * pixels.x / (float)eye->width, eye->forward);
    eye->forward = glms_vec3_muladds(eye->down, 2 * pixels.y / (float)eye->height, eye->forward);
}

struct eye eye_crop(const struct eye *eye, struct rectangle area)
{
    struct eye part = *eye;
    eye_jitter(&part, (vec2s){{(float)(2 * area.x + area.width - eye->width) / 2,
                               (float)(2 * area.y + area.height - eye->height) / 2}});
    part.right = glms_vec3_scale(eye->right, (float)area.width / (float)eye->width);
    part.down = glms_vec3_scale(eye->down, (float)area.height / (float)eye->height);
    part.width = area.width;
    part.height = area.height;
    part.corner = (vec2s){{(float)area.x, (float)area.y}};
    part.whole_size = (vec2s){{(float)eye->width, (float)eye->height}};
    part.slack = EYE_CROP_SLACK;
    return part;
}

static vec3s reflect(vec3s vector, vec3s normal)
{
    return glms_vec3_muladds(normal, -2 * glms_vec3_dot(vector, normal), vector);
}

struct eye eye_reflect(const struct eye *eye, vec4s plane, enum eye_kind kind, float scale,
                       struct canvas *canvas)
{
    vec3s normal = glms_vec3(plane);
    vec3s position = glms_vec3_muladds(normal, -2 * plane.w, reflect(eye->position, normal));
    return (struct eye){
        .kind = kind,
        .optics = eye->optics,
        .width = scale == 1 ? eye->width : eye_side((int)ceilf((float)eye->width * scale)),
        .height = scale == 1 ? eye->height : eye_side((int)ceilf((float)eye->height * scale)),
        .position = position,
        .forward = reflect(eye->forward, normal),
        .right = reflect(eye->right, normal),
        .down = reflect(eye->down, normal),
        .axis = reflect(eye->axis, normal),
        .corner = eye->corner,
        .slack = eye->slack,
        .pixel_angle = eye->pixel_angle * exp2f(eye->sharpening) / scale,
        .field = eye->field,
        .focus = eye_is_parallel(eye) ? eye->focus : position,
        .ahead = reflect(eye->ahead, normal),
        .apparent_range = eye->apparent_range,
        .depth_range = eye->depth_range,
        .mirrored = !eye->mirrored,
        .clip_plane = plane,
        .canvas = canvas,
    };
}

static mat4s parallel_projection(const struct eye *eye)
{
    vec3s start = eye_offset(eye, 0, 0, 0);
    vec3s across = glms_vec3_divs(eye->right, glms_vec3_norm2(eye->right));
    vec3s down = glms_vec3_divs(eye->down, glms_vec3_norm2(eye->down));
    return glms_mat4_transpose((mat4s){.col = {glms_vec4(across, -glms_vec3_dot(across, start)),
                                               glms_vec4(down, -glms_vec3_dot(down, start)),
                                               glms_vec4(glms_vec3_divs(eye->axis, -eye->depth_range), 1),
                                               {{0, 0, 0, 1}}}});
}

mat4s eye_projection(const struct eye *eye)
{
    if (eye_is_parallel(eye))
        return parallel_projection(eye);
    // The inverse of the rays' basis gives (x w, y w, w).
    mat3s to_picture = glms_mat3_inv((mat3s){.col = {eye->right, eye->down, eye->forward}});
    mat4s projection = {0};
    for (int axis = 0; axis < 3; axis++)
        projection.col[axis] =
            (vec4s){{to_picture.col[axis].x, to_picture.col[axis].y, 0, to_picture.col[axis].z}};
    projection.col[3].z = EYE_NEAR;
    return projection;
}

static mat4s world_projection(const struct eye *eye)
{
    return glms_translate(eye_projection(eye), glms_vec3_negate(eye->position));
}

static struct rectangle drawn_area(const struct eye *eye)
{
    return eye->scissor.width ? eye->scissor : (struct rectangle){0, 0, eye->width, eye->height};
}

struct frustum eye_frustum(const struct eye *eye)
{
    struct rectangle area = drawn_area(eye);
    mat4s crop = glms_scale_make(
        vec3_of((float)eye->width / (float)area.width, (float)eye->height / (float)area.height, 1));
    crop.col[3].x = (float)(eye->width - 2 * area.x - area.width) / (float)area.width;
    crop.col[3].y = (float)(eye->height - 2 * area.y - area.height) / (float)area.height;
    struct frustum frustum = frustum_of(glms_mat4_mul(crop, world_projection(eye)));
    for (int i = 0; i < frustum.count; i++)
        frustum.planes[i].w += eye->slack * glms_vec3_norm(glms_vec3(frustum.planes[i]));
    frustum.planes[frustum.count++] = eye->clip_plane;
    return frustum;
}

struct eye_constants eye_constants(const struct eye *eye)
{
    vec3s normal = glms_vec3(eye->clip_plane);
    return (struct eye_constants){
        .projection = eye_projection(eye),
        .eye = eye->position,
        .pixel_angle = eye->pixel_angle,
        .forward = eye->forward,
        .right = eye->right,
        .down = eye->down,
        .axis = eye->axis,
        .focus = eye->focus,
        .ahead = eye->ahead,
        .restless = eye->layer == LAYER_STILL ? 0 : (float)RESTLESS_SOLID,
        .apparent_range = eye->apparent_range,
        .depth_range = eye->depth_range,
        .clip_plane = glms_vec4(normal, eye->clip_plane.w + glms_vec3_dot(normal, eye->position)),
        .corner = eye->corner,
        .pixel_size = {{1 / (float)eye->width, 1 / (float)eye->height}},
        .whole_size =
            eye->whole_size.x > 0 ? eye->whole_size : (vec2s){{(float)eye->width, (float)eye->height}},
    };
}

struct rectangle eye_cover(const struct eye *eye, struct box box)
{
    if (eye_is_warped(eye))
        return drawn_area(eye);
    struct frustum frustum = eye_frustum(eye);
    if (!frustum_touches(&frustum, box))
        return (struct rectangle){0};
    struct rectangle area = drawn_area(eye);
    mat4s projection = world_projection(eye);
    struct box cover = box_empty();
    for (int i = 0; i < 8; i++) {
        vec4s corner = {
            {i & 1 ? box.max.x : box.min.x, i & 2 ? box.max.y : box.min.y, i & 4 ? box.max.z : box.min.z, 1}};
        vec4s clip = glms_mat4_mulv(projection, corner);
        if (clip.w < EYE_NEAR)
            return area;
        cover = box_include(cover, vec3_of((clip.x / clip.w + 1) * (float)eye->width / 2,
                                           (clip.y / clip.w + 1) * (float)eye->height / 2, 0));
    }
    int left = (int)glm_max(cover.min.x - 1, (float)area.x);
    int top = (int)glm_max(cover.min.y - 1, (float)area.y);
    int right = (int)glm_min(cover.max.x + 2, (float)(area.x + area.width));
    int bottom = (int)glm_min(cover.max.y + 2, (float)(area.y + area.height));
    return right > left && bottom > top ? (struct rectangle){left, top, right - left, bottom - top}
                                        : (struct rectangle){0};
}

void eye_forget_marks(struct eye *eye)
{
    for (int mark = 0; mark < MARKS; mark++)
        eye->marked[mark] = box_empty();
}

void eye_note_mark(struct eye *eye, int mark, struct box bounds)
{
    eye->marked[mark] = box_union(eye->marked[mark], bounds);
}

bool eye_narrow(const struct eye *eye, int mark, struct target *target)
{
    const float stray = 1; // metres that wind, or an impostor's margin, may add
    struct box bounds = eye->marked[mark];
    if (bounds.min.x > bounds.max.x)
        return false;
    target->scissor =
        eye_cover(eye, (struct box){glms_vec3_subs(bounds.min, stray), glms_vec3_adds(bounds.max, stray)});
    return target->scissor.width > 0;
}

struct target eye_light_target(const struct eye *eye)
{
    return (struct target){
        .color = &eye->canvas->light, .depth = &eye->canvas->depth, .scissor = eye->scissor};
}

void canvas_finish(struct gpu *gpu, struct canvas *canvas)
{
    texture_finish(gpu, &canvas->surfaces);
    texture_finish(gpu, &canvas->depth);
    texture_finish(gpu, &canvas->light);
    texture_finish(gpu, &canvas->behind);
    texture_finish(gpu, &canvas->crossings);
    texture_finish(gpu, &canvas->crossing_depth);
    texture_finish(gpu, &canvas->identities);
    texture_finish(gpu, &canvas->normals);
    texture_finish(gpu, &canvas->motion);
    texture_finish(gpu, &canvas->label_depth);
}

void eye_note_height(struct eye *eye, struct box bounds, float cloud_base)
{
    bounds.min.y = glm_max(bounds.min.y, cloud_base);
    if (bounds.min.y < bounds.max.y)
        eye->among_clouds = rectangle_union(eye->among_clouds, eye_cover(eye, bounds));
}
