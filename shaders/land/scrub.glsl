// From afar, the crowns of scrub stipple the lower slopes.

#include "common/pebbles.glsl"
#include "common/surface.glsl"
#include "land/detail.glsl"
#include "land/woods.glsl"

struct Scrub {
    float share; // of the ground that it hides
    vec3 color, normal;
};

// Crowns stand up, so they are round however aslant a slope is seen. Their picture is laid on from above, or from the
// nearest of sixteen sides to the eye.
vec4 crowns_at(vec3 offset, vec3 normal, out vec3 across)
{
    const float SIZE = 113.0; // metres across one repeat
    const float RAGGED = 0.7, SIDES = 16.0;
    vec3 direction = direction_of(offset), position = u_eye + offset;
    float rise = length(normal.xz), from_above = step(0.6 * rise, -direction.y);
    vec2 side = turn_by(round(SIDES * atan(direction.x, -direction.z) / TAU) / SIDES);
    across = from_above == 1.0 ? vec3(1.0, 0.0, 0.0) : vec3(side.x, 0.0, side.y);
    vec2 place = vec2(dot(position, across), mix(position.y, position.z, from_above));
    float blur = log2(pixel_span(range_of(offset))) - 0.5;
    return pebbles_at(place, SIZE, blur) + RAGGED * pebbles_at(place.yx, 0.37 * SIZE, blur).yxzw;
}

Scrub scrub_at(Ground ground, Detail detail, vec3 offset)
{
#if FINE
    const float GROVES_SIZE = 610.0; // metres across one repeat of the noise
    const vec3 HUES = vec3(1.2, 0.5, 0.0);
    vec3 position = u_eye + offset, across;
    float groves = noise_at(position.xz, GROVES_SIZE, detail.blur).a + 0.3 * ground.hollow + 0.5 * (detail.broad - 0.5);
    float climb = position.y / max(grass_line, 1.0), inland = position.y - max(sand_line, u_water_level);
    float thicket = ramp(0.1, 0.36, groves - 0.55 * climb) * ramp(0.52, 0.68, ground.normal.y) * ramp(4.0, 14.0, inland) *
                    step(climb, 1.0) * ramp(-2.6, -1.2, detail.blur) * (1.0 - dryness);
    vec4 crowns = crowns_at(offset, ground.normal, across);
    // From farther still single ones are lost, so clumps of them take over.
    crowns.zw += 0.35 * ramp(-0.5, 1.0, detail.blur) * detail.specks.w * vec2(0.5, 2.0);
    float share = ramp(0.0, 0.05, crowns.z + 0.24 * thicket - 0.11) * saturate(4.0 * thicket);
    float turned = 0.3 * crowns.w + 1.5 * (groves + detail.broad - 1.0); // whole groves are of one hue
    vec3 color = 0.8 * broadleaf_color * max(1.0 + 1.1 * crowns.w + HUES * turned, 0.2) * ramp(-0.24, 0.08, crowns.z);
    // Taller stands shade the lower ones beside them, and the damp gullies hold the darkest.
    const float STANDS_SIZE = 470.0;
    const vec3 DARK_STAND = vec3(0.3, 0.42, 0.5);
    float stands = noise_at(position.xz + 1.3 * position.y * vec2(1.0, -1.0), STANDS_SIZE, detail.blur).a - 0.5;
    color *= mix(vec3(1.1), DARK_STAND, ramp(0.0, 0.14, stands + 0.18 * ground.hollow + 0.3 * crowns.w - 0.12 * climb));
    return Scrub(share * (1.0 - imagery_at(position.xz, detail.blur).a), color,
                 normalize(ground.normal - 2.2 * (crowns.x * across + vec3(0.0, crowns.y, 0.0))));
#else
    return Scrub(0.0, vec3(0.0), vec3(0.0));
#endif
}

Surface scrubbed(Surface s, Scrub scrub)
{
    s.albedo = mix(s.albedo, scrub.color, scrub.share);
    s.normal = normalize(mix(s.normal, scrub.normal, scrub.share));
    return s;
}
