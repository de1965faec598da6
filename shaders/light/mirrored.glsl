// What a glossy surface mirrors of the scene: its ray is followed through the map of what surrounds the camera.

#include "common/frame.glsl"

#pragma option SURROUNDINGS 2 late // 1 takes all of it to be far away, and 2 follows rays

#if SURROUNDINGS
BLOCK(surroundings_block, BLOCK_SURROUNDINGS, SURROUNDINGS_CONSTANTS)

layout(binding = SLOT_SURROUNDINGS) uniform sampler2D surroundings_map;
layout(binding = SLOT_SURROUNDINGS_NEARNESS) uniform sampler2D nearness_map;

// 1 on what the map shows in that direction, and more behind it.
float lateness(vec3 point) { return length(point) * textureLod(nearness_map, octahedron_uv(point), 0.0).r; }

// The way from the map's centre to where a ray ends. One that meets nothing is taken to go on for ever.
vec3 ray_end(vec3 start, vec3 direction, int steps)
{
    const float FIRST = 0.05, LAST = 40.0; // shares of the start's own distance
    const float GRAZE = 1.03;              // so that a surface does not meet itself
    const int HALVINGS = FINE == 1 ? 4 : 2;
    float growth = pow(LAST / FIRST, 1.0 / float(max(steps, 1)));
    float near = 0.0, far = FIRST * length(start);
    int left = steps;
    for (; left > 0; left--) {
        vec3 point = start + direction * far;
        float late = lateness(point);
        if (late > GRAZE && (late - 1.0) * length(point) < 1.5 * late * (far - near) + 0.3) // or it passes behind
            break;
        near = far;
        far *= growth;
    }
    for (int i = left > 0 ? 0 : HALVINGS; i < HALVINGS; i++) {
        float middle = 0.5 * (near + far);
        bool inside = lateness(start + direction * middle) > 1.0;
        far = inside ? middle : far;
        near = inside ? near : middle;
    }
    return left > 0 ? start + direction * far : direction;
}

vec4 surroundings_toward(vec3 end, float width)
{
    float level = u_surroundings_levels + quick_log2(vec3(width + 1e-4)).x - 1.0;
    return textureLod(surroundings_map, octahedron_uv(end), level);
}

// Seen aslant, a rough surface draws a reflection out along its normal, and hardly blurs it sideways.
vec4 streak_toward(vec3 end, vec3 normal, float width, float facing)
{
    const int TAPS = 5;
    const float LENGTH = 4.0, NARROWEST = 0.3; // against the lobe's width on the map
    float narrowing = clamp(facing, NARROWEST, 1.0);
    vec3 stride = normal * (LENGTH * width * (1.0 - narrowing) * length(end) / float(TAPS));
    width *= square(narrowing) + 0.1 * (1.0 - narrowing);
    vec4 sum = vec4(0.0);
    for (int i = -TAPS / 2; i <= TAPS / 2; i++)
        sum += surroundings_toward(end + float(i) * stride, width);
    return sum / float(TAPS);
}
#endif

// `sky` is what it would mirror with nothing in the way.
vec3 mirrored_scene(vec3 sky, vec3 offset, vec3 direction, vec3 normal, float roughness)
{
#if SURROUNDINGS
    const int STEPS = FINE == 1 ? 14 : 6;
    const float FOLLOWED_BELOW = FINE == 1 ? 0.45 : 0.2; // roughness
    const float FADE_FROM = 0.55, FADED_AT = 0.85;       // likewise
    const float LOBE = 0.7;                              // its width on the map, for each unit of GGX's alpha
    vec3 end = direction;
#if SURROUNDINGS == 2
    end = ray_end(offset + u_eye - u_surroundings_center, direction, roughness < FOLLOWED_BELOW ? STEPS : 0);
#endif
    float width = LOBE * square(roughness), facing = dot(direction, normal);
    vec4 scene = FINE == 1 ? streak_toward(end, normal, width, facing) : surroundings_toward(end, width);
    scene *= ramp(FADED_AT, FADE_FROM, roughness);
    return sky * (1.0 - scene.a) + scene.rgb;
#else
    return sky;
#endif
}
