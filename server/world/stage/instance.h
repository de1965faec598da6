// Models as they stand in the world.
#pragma once

#include "base/bvh.h"
#include "content/model/model.h"
#include "protocol/sections/object.h"

static const float PLANT_DARKEST = 0.75F; // of its `shade`

struct instance {
    struct model *model; // held by the stage
    mat4s transform;
    struct box bounds;           // over all of its animation
    const struct object *object; // NULL for a plant
    uint32_t member;             // the object's place in the state's collection; a plant's among all plants
    struct model *texture;       // the image that its material names, or NULL; held by the stage
    const struct animation *animation; // NULL at rest; the model's, or held by the stage
    double animation_seconds;
    uint32_t milestones; // where the stage has those of its path
    float shade;         // a plant's own brightness, about 1
    bool wild; // a tree of the woods, which comes and goes with the camera and so is no instance in labels
};

// What makes a model dearer to draw.
enum trait {
    TRAIT_SEE_THROUGH = 1 << 0,
    TRAIT_REFRACTING = 1 << 1,
    TRAIT_LAYERED = 1 << 2, // it has a clear coat, or an index of refraction of its own
    TRAIT_POINTS = 1 << 3,
    TRAIT_METAL = 1 << 4,
};

struct instance_set {
    ARRAY(struct instance) instances;
    struct bvh bvh;
    uint64_t version; // rises whenever the instances change
    unsigned traits;  // that some part of some instance has
};
