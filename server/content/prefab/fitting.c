#include "content/prefab/fitting.h"

#include "content/prefab/rig.h"
#include "content/recipe/fields.h"

// A spot shines along its own +Z.
static void add_light(struct model *model, const struct piece *piece, int joint)
{
    const struct prefab_part *part = &piece->part;
    mat4s axes = joint ? glms_mat4_mul(model->skins->joints[joint].inverse_bind, piece_transform(piece))
                       : piece_transform(piece);
    struct model_light light = {
        .node = joint,
        .position = glms_vec3(axes.col[3]),
        .color = linear_from_color(piece->surface.color),
        .lumens = (float)part->lumens,
        .flicker = (float)part->flicker,
        .at_night = part->at_night,
        .shadows = part->shadows,
    };
    if (!isnan(part->cone[0])) {
        light.direction = glms_vec3(axes.col[2]);
        light.cone[0] = (float)radians(part->cone[0]);
        light.cone[1] = (float)radians(part->cone[1]);
    }
    MODEL_ADD(model, lights, light_count, light);
}

bool fitting_add(struct model *model, const json_t *prefab, const struct piece *piece,
                 struct problem *problem)
{
    const struct prefab_part *part = &piece->part;
    int joint = rig_joint(prefab, part->joint);
    if (joint < 0 || rig_joint(prefab, part->lower_joint) < 0)
        return problem_set(problem, 422, "a part names \"%s\", which is not among the joints",
                           joint < 0 ? part->joint : part->lower_joint);
    vec3s position = glms_vec3(piece_transform(piece).col[3]);
    if (part->solid || part->shape == PIECE_COLLIDER)
        MODEL_ADD(model, colliders, collider_count,
                  box_transform(piece_bounds(piece), piece_transform(piece)));
    if (part->shape == PIECE_FIRE || part->shape == PIECE_SMOKE)
        MODEL_ADD(model, emitters, emitter_count,
                  (struct emitter){part->shape == PIECE_FIRE ? EMITTER_FIRE : EMITTER_SMOKE, position,
                                   (float)part->radius});
    if (part->shape == PIECE_DRIFT) {
        struct box heap = box_transform(piece_bounds(piece), piece_transform(piece));
        model->heaps = box_size(model->heaps).x > 0 ? box_union(model->heaps, heap) : heap;
    }
    if (part->shape == PIECE_LIGHT)
        add_light(model, piece, joint);
    return true;
}
