// Walks an L-system's word, and notes the wood and the leaves that it leaves behind.
#pragma once

#include "base/noise.h"
#include "content/tree/recipe.h"

enum { TREE_MAX_BRANCHES = 100000, TREE_MAX_LEAVES = 400000 };

// What one F draws.
struct branch {
    vec3s from, to;
    float radius;
    float reach;  // along the wood from the root to `to`
    int next;     // the thickest branch that starts at `to`, or -1
    bool follows; // it is another's `next`
};

struct leaf {
    vec3s stem, along, across; // the last two are as long as the leaf is long and wide
    float reach;
    bool bough; // placed by `@`: a whole spray, which is folded along its middle
};

// A point of its card: `along` from 0 to 1, and `across` from -0.5 to 0.5. A bough hangs on either side of
// its middle, so that it shows from the side, and lifts its tip.
static inline vec3s leaf_point_at(const struct leaf *leaf, float along, float across)
{
    vec3s face = glms_vec3_normalize(glms_vec3_cross(leaf->across, leaf->along));
    float hang = leaf->bough ? 0.85F * glms_vec3_norm(leaf->across) : 0;
    vec3s flat = glms_vec3_muladds(leaf->across, across, glms_vec3_muladds(leaf->along, along, leaf->stem));
    return glms_vec3_muladds(face, -hang * (fabsf(across) + 0.6F * along * (1 - along)), flat);
}

// A leaf has no number of its own, so its chances come from one of its coordinates.
static inline uint32_t seed_from(float metres)
{
    return hash32((uint32_t)(int)(1e4F * metres));
}

struct skeleton {
    ARRAY(struct branch) branches;
    ARRAY(struct leaf) leaves;
};

// The skeleton starts zeroed, and is to be finished whatever this returns.
bool turtle_walk(const struct tree_recipe *recipe, const word *modules, struct skeleton *skeleton,
                 struct problem *problem);
void skeleton_finish(struct skeleton *skeleton);
