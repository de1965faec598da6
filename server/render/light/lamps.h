// A lamp as shaders/light/lamp.glsl reads it.
#pragma once

#include "render/pass.h"

struct lamp_record {
    vec4s position;    // relative to the eye; w is the range
    vec4s color;       // w is the bulb's size
    vec4s attenuation; // w is unused
    vec4s beam;
};

static inline struct lamp_record lamp_record(const struct lamp *lamp, const struct eye *eye)
{
    return (struct lamp_record){
        glms_vec4(glms_vec3_sub(lamp->position, eye->position), lamp->range),
        glms_vec4(lamp->color, lamp->size),
        glms_vec4(lamp->attenuation, 0),
        lamp->beam,
    };
}

// The one lamp that casts shadows.
struct caster {
    const struct lamp *lamp; // or NULL
    float strength;
};

struct caster lamps_caster(const struct job *job);

// Sets the array `lamps` of the pipeline in use to the BLENDED_LAMPS that are brightest at a box.
void lamps_set_brightest(struct job *job, struct box bounds);
