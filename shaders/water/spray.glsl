// Spray as a volume: jets that run out along the throw, with billows on them that shade each other. A point is named
// by the velocity that gets water there, as a share of the fastest.

#include "common/frame.glsl"

layout(binding = SLOT_CLOUD_DETAIL) uniform sampler3D billow_map;

struct Spray {
    float age;  // from 0 to 1
    float size; // metres
    vec3 seed;
    float grain; // of the drops at this pixel, about 0
};

float billows_at(vec3 place) { return textureLod(billow_map, place, 0.0).r - 0.5; }

// Above 0 where there is water, before it is torn into drops.
float spray_body(Spray spray, vec3 thrown)
{
    const float JETS = 0.3, BILLOWS_SIZE = 9.0; // repeats in a radian; and metres across one
    float speed = length(thrown);
    float jets = billows_at(JETS * thrown * vec3(1.0, 0.4, 1.0) / (speed + 0.2) + spray.seed);
    float billows = billows_at(thrown * vec3(0.6, 1.0, 0.6) * spray.size / BILLOWS_SIZE + spray.seed.yzx);
    return 0.52 + 0.9 * jets + 0.6 * billows - speed - 0.42 * spray.age;
}

// The share of the light that it sends on, premultiplied; and its opacity.
vec2 spray_along(Spray spray, vec2 thrown, float stagger)
{
    const int STEPS = FINE == 1 ? 14 : 1;
    const float DROPS_SIZE = 2.0, TORN = 0.72; // metres across one repeat, and how far they eat into it
    const float DENSITY = FINE == 1 ? 110.0 : 9.0, THINNING = 2.6, MIST = 0.3;
    const mat3 ASKEW = mat3(0.8, 0.48, -0.36, -0.6, 0.64, -0.48, 0.0, 0.6, 0.8); // or its repeats would line up
    const vec3 TOWARD_LIGHT = vec3(0.04, 0.13, -0.03);
    float half_way = sqrt(saturate(1.0 - dot(thrown, thrown))), stride = 2.0 * half_way / float(STEPS);
    vec2 sum = vec2(0.0);
    for (int i = 0; i < STEPS; i++) {
        vec3 at = vec3(thrown, stride * (float(i) + stagger) - half_way);
        float body = spray_body(spray, at), above = FINE == 1 ? spray_body(spray, at + TOWARD_LIGHT) : body - 0.15;
        vec3 streaked = at / (length(at) + 0.15) * 0.25 + 0.55 * at;
        streaked = ASKEW * streaked * spray.size / DROPS_SIZE + 1.5 * (body + at.yzx * at.zxy);
        float drops = FINE == 1 ? billows_at(streaked) : 0.25; // one slice stands for all
        float water = max(body + spray.grain + TORN * drops, 0.0);
        float within = square(saturate(1.0 - dot(at, at)));
        float density = DENSITY * water * min(4.0 * water, 1.0) * within * exp(-THINNING * square(spray.age)) +
                        MIST * (0.3 + spray.age) * within * saturate(1.0 + 1.5 * body);
        float lit = mix(0.1, 0.95, exp(-11.0 * max(above + 0.1 + 0.5 * (body - water), 0.0) * (1.0 - 0.6 * spray.age)));
        sum += (1.0 - sum.y) * (1.0 - exp(-density * stride)) * vec2(lit, 1.0);
    }
    return sum;
}
