// What shows through glass: KHR_materials_transmission, _ior and _volume.

#include "light/sky_response.glsl"

#pragma option GLASS 2 // 0, or one of the interface's

layout(binding = SLOT_BEHIND) uniform sampler2D behind_map;

uniform vec3 extinction;     // per metre
uniform float roundness;     // 0 for flat faces, 1 for a ball
uniform float longest_shift; // pixels

struct Passage {
    vec3 exit, direction;
    float metres;
};

// The far side is not known. Between flat faces a ray leaves as it came; a round body is taken for a ball.
Passage pass_through(vec3 offset, vec3 direction, vec3 normal, float ior, float thickness)
{
    const float LONGEST_SLANT = 3.0; // times the thickness
    vec3 inside = refract(direction, normal, 1.0 / ior);
    float cosine = max(-dot(inside, normal), 1.0 / LONGEST_SLANT);
    float metres = thickness * mix(1.0 / cosine, cosine, roundness);
    vec3 from_ball = -reflect(direction, inside); // by symmetry, it turns as much again
    vec3 outside = normalize(mix(direction, from_ball, thickness > 0.0 ? roundness : 0.0));
    return Passage(offset + inside * metres, outside, metres);
}

// The share of light that is not mirrored at the surface.
float unmirrored(Surface s, vec3 to_eye)
{
    vec2 table = split_sum(abs(dot(s.normal, to_eye)), s.roughness);
    return (1.0 - saturate(s.reflectance * table.x + table.y)) * (1.0 - coat_share(s, to_eye));
}

vec3 look_at_pixel(vec2 pixel, vec2 shift)
{
    shift *= min(longest_shift / max(length(shift), 1.0), 1.0);
    return textureLod(behind_map, (pixel + shift) * u_pixel_size, 0.0).rgb;
}

// The picture where a passage leads, or the sky where that is outside it. Rough glass blurs both.
vec3 light_behind(Passage passage, vec2 pixel, float roughness, float ior)
{
    const float BACKDROP = 2.0; // times the way through the glass: how far behind it things are taken to be
    const float BLUR = 0.12;    // radians, at a roughness of 1
    const float EDGE = 0.1;     // of the picture, outside it, over which the sky takes over
    const int TAPS = FINE == 1 ? 12 : 4;
    vec4 clip = u_projection * vec4(passage.exit + passage.direction * (BACKDROP * passage.metres), 1.0);
    vec2 uv = clip.xy / max(clip.w, NEAR) * 0.5 + 0.5;
    vec2 shift = uv / u_pixel_size - pixel;
    float spread = square(roughness) * saturate(2.0 * (ior - 1.0));
    float radius = BLUR * spread / u_pixel_angle, turn = picture_noise(pixel, u_noise_shift);
    vec3 sum = vec3(0.0);
    for (int i = 0; i < TAPS; i++) {
        vec2 point = even_point(i, TAPS);
        sum += look_at_pixel(pixel, shift + turn_by(point.x + turn) * sqrt(point.y) * radius);
    }
    uv = (pixel + shift * min(longest_shift / max(length(shift), 1.0), 1.0)) * u_pixel_size;
    float outside = ramp(0.5, 0.5 + EDGE, max(abs(uv.x - 0.5), abs(uv.y - 0.5)));
    return mix(sum / float(TAPS), environment_light(passage.direction, sqrt(spread)), outside);
}
