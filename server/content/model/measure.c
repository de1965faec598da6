#include "content/model/measure.h"

#include <sys/param.h>

#include "content/model/pose.h"

// `reach` is found by sampling each animation this often, and widened by a share of its size for what
// happens between the samples.
enum { REACH_SAMPLES = 48 };
static const float reach_margin = 0.03F;

static vec3s morphed_position(const struct mesh *mesh, const float *weights, uint32_t vertex)
{
    vec3s position = vec3_from_floats(mesh->vertices[vertex].position);
    for (size_t target = 0; target < mesh->morph_count; target++) {
        vec3s offset = vec3_from_floats(mesh->morphs[target * mesh->vertex_count + vertex].position);
        position = glms_vec3_muladds(offset, weights[target], position);
    }
    return position;
}

static vec3s skinned_position(const struct skin *skin, const struct vertex_joints *joints,
                              const struct pose *pose, vec3s position)
{
    vec3s sum = {0};
    for (int i = 0; i < 4; i++) {
        if (joints->weights[i] == 0)
            continue;
        const struct joint *joint = &skin->joints[joints->joints[i]];
        vec3s bound = glms_mat4_mulv3(joint->inverse_bind, position, 1);
        sum = glms_vec3_muladds(glms_mat4_mulv3(pose->nodes[joint->node], bound, 1), joints->weights[i], sum);
    }
    return sum;
}

// Looks at no more than about `budget` vertices of a mesh that bends, and none of a larger one that is rigid.
static struct box part_bounds(const struct model *model, const struct part *part, const struct pose *pose,
                              uint32_t budget)
{
    const struct mesh *mesh = &model->meshes[part->mesh];
    if (part->skin < 0 && mesh->morph_count == 0 && mesh->true_count > budget)
        return box_transform(mesh->bounds, pose->nodes[part->node]);

    const float *weights = pose->weights + model->nodes[part->node].first_weight;
    struct box bounds = box_empty();
    for (uint32_t i = 0; i < mesh->true_count; i += mesh->true_count / budget + 1) {
        vec3s position = morphed_position(mesh, weights, i);
        position = part->skin < 0
                       ? glms_mat4_mulv3(pose->nodes[part->node], position, 1)
                       : skinned_position(&model->skins[part->skin], &mesh->joints[i], pose, position);
        bounds = box_include(bounds, position);
    }
    return bounds;
}

static struct box pose_bounds(const struct model *model, const struct pose *pose, uint32_t budget)
{
    struct box bounds = box_empty();
    for (uint32_t i = 0; i < model->part_count; i++)
        if (!model_part_is_snow(model, &model->parts[i]))
            bounds = box_union(bounds, part_bounds(model, &model->parts[i], pose, budget));
    return bounds;
}

struct box model_bounds_at(const struct model *model, const struct animation *animation, double seconds)
{
    enum { VERTICES_PER_PART = 100000 };
    if (!animation)
        return model->bounds;
    struct pose pose = {0};
    pose_evaluate(&pose, model, animation, seconds);
    struct box bounds = pose_bounds(model, &pose, VERTICES_PER_PART);
    pose_finish(&pose);
    return bounds;
}

struct box model_reach(const struct model *model, const struct animation *animation)
{
    if (animation)
        return animation->reach;
    return box_size(model->heaps).x > 0 ? box_union(model->bounds, model->heaps) : model->bounds;
}

void model_measure_animation(const struct model *model, struct animation *animation)
{
    enum { VERTICES_PER_PART = 1000 };
    struct pose pose = {0};
    struct box reach = box_empty();
    double lowest_moment = 0;
    for (int sample = 0; sample <= REACH_SAMPLES; sample++) {
        double phase = fmin((double)sample / REACH_SAMPLES, 1 - 1e-6); // the very end is the start again
        pose_evaluate(&pose, model, animation, phase * animation->duration);
        struct box bounds = pose_bounds(model, &pose, VERTICES_PER_PART);
        lowest_moment = bounds.min.y < reach.min.y ? phase * animation->duration : lowest_moment;
        reach = box_union(reach, bounds);
    }
    pose_finish(&pose);
    animation->stance = model_bounds_at(model, animation, 0);
    animation->stance.min.y =
        fminf(animation->stance.min.y, model_bounds_at(model, animation, lowest_moment).min.y);
    reach = box_union(reach, animation->stance);
    vec3s margin = glms_vec3_broadcast(reach_margin * glms_vec3_max(box_size(reach)));
    animation->reach = (struct box){glms_vec3_sub(reach.min, margin), glms_vec3_add(reach.max, margin)};
}

static float roundness_of(const struct mesh *mesh)
{
    const float flat = 0.9999F; // the cosine between normals that are the same
    double curved = 0, total = DBL_MIN;
    for (uint32_t i = 0; i + 2 < mesh->levels[0].count && !mesh->points; i += 3) {
        const uint32_t *corners = &mesh->indices[mesh->levels[0].first + i];
        float area = glms_vec3_norm(triangle_normal(mesh_triangle(mesh, corners)));
        float *first = mesh->vertices[corners[0]].normal;
        total += area;
        if (fminf(glm_vec3_dot(first, mesh->vertices[corners[1]].normal),
                  glm_vec3_dot(first, mesh->vertices[corners[2]].normal)) < flat)
            curved += area;
    }
    return saturate((float)(curved / total));
}

void model_measure(struct model *model)
{
    if (model->part_count == 0)
        return;
    for (uint32_t i = 0; i < model->mesh_count; i++) {
        struct mesh *mesh = &model->meshes[i];
        mesh->roundness = roundness_of(mesh);
        mesh->true_count = 0;
        for (uint32_t corner = 0; corner < mesh->levels[0].count; corner++)
            mesh->true_count = MAX(mesh->true_count, mesh->indices[mesh->levels[0].first + corner] + 1);
        mesh->bounds = box_empty();
        for (uint32_t vertex = 0; vertex < mesh->true_count; vertex++)
            mesh->bounds = box_include(mesh->bounds, vec3_from_floats(mesh->vertices[vertex].position));
    }
    struct pose pose = {0};
    pose_evaluate(&pose, model, NULL, 0);
    model->bounds = pose_bounds(model, &pose, UINT32_MAX);
    pose_finish(&pose);
    for (uint32_t i = 0; i < model->animation_count; i++)
        model_measure_animation(model, &model->animations[i]);
}
