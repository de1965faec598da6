// The lamps that are lit at one moment: the state's own, and those that models bring.
#pragma once

#include "world/sky/daylight.h"
#include "world/stage/stage.h"

struct lamp {
    vec3s position;
    vec3s color;       // exposed candelas
    vec3s attenuation; // the light is divided by x + y d + z d²
    vec4s beam;        // the share of it that goes along a unit vector v is saturate(dot(v, xyz) + w)²
    float range, size;
    bool shadows;
    bool fitted;                      // to a model, so it has a bulb to be seen
    const struct instance *volunteer; // its bearer, if it offers to cast them while no lamp has to
};

// Zeroed, it is empty. Free `items` when done.
typedef ARRAY(struct lamp) lamp_list;

void lamps_gather(lamp_list *lamps, const struct state *state, struct stage *stage,
                  const struct daylight *daylight);

// The share of its light that a lamp sends toward a point.
float lamp_share_toward(const struct lamp *lamp, vec3s point);
