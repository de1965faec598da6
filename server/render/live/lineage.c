#include "render/live/lineage.h"

#include <string.h>

// At half size, four of these sample each pixel of the picture once, and the next four elsewhere in it.
static const vec2s PHASES[LINEAGE_PHASES] = {
    {{-0.33F, -0.31F}}, {{0.17F, 0.19F}}, {{0.33F, -0.31F}}, {{-0.17F, 0.19F}},
    {{-0.17F, -0.19F}}, {{0.33F, 0.31F}}, {{0.17F, -0.19F}}, {{-0.33F, 0.31F}},
};

// The R2 sequence is even at any length, and so suits any scale.
static vec2s jitter_of(unsigned frame, float scale)
{
    return scale >= 0.5F ? PHASES[frame % LINEAGE_PHASES]
                         : (vec2s){{(float)wrap(0.5 + frame * 0.7548776662, 1) - 0.5F,
                                    (float)wrap(0.5 + frame * 0.5698402910, 1) - 0.5F}};
}

static bool same_view(const struct eye *a, const struct eye *b)
{
    return glms_vec3_eqv(a->position, b->position) && glms_vec3_eqv(a->forward, b->forward) &&
           glms_vec3_eqv(a->right, b->right) && glms_vec3_eqv(a->down, b->down);
}

struct lineage lineage_next(struct ancestry *ancestry, const struct eye *eye, float scale, bool jumped)
{
    bool follows = ancestry->eye.width > 0 && !jumped && ancestry->eye.optics.kind == eye->optics.kind;
    const struct eye *before = follows ? &ancestry->eye : eye;
    struct lineage lineage = {
        .follows = follows,
        .still = follows && same_view(before, eye),
        .water_depth = eye_is_parallel(eye) ? 1 : (float)GATHER_WATER_DEPTH,
        .jitter = jitter_of(++ancestry->frames, scale),
    };
    mat4s unprojection = glms_mat4_inv(eye_projection(eye));
    mat4s past = glms_translate(eye_projection(before), glms_vec3_sub(eye->position, before->position));
    memcpy(lineage.unprojection, unprojection.raw, sizeof lineage.unprojection);
    memcpy(lineage.past_projection, past.raw, sizeof lineage.past_projection);
    memcpy(lineage.to_past, glms_mat4_mul(past, unprojection).raw, sizeof lineage.to_past);
    ancestry->eye = *eye;
    return lineage;
}
