// What grows on rock within the sea's reach.

#include "common/pebbles.glsl"
#include "common/surface.glsl"

#pragma option SNOW_COVER 1 spare

// In winter the ebb leaves a crust of ice, which thickens toward the snow.
Surface frozen(Surface s, vec2 place, float height, float blur, float tidal)
{
#if SNOW_COVER
    const vec3 ICE = vec3(0.5, 0.53, 0.55);
    const float CRUSTS_SIZE = 2.9, THINNEST = 0.14, THICKEST = 0.8;
    vec4 crusts = pebbles_at(place.yx, CRUSTS_SIZE, blur - 0.5);
    float thickness = 0.75 * min(height, 1.0) + 0.55 * s.normal.y + 1.6 * crusts.z + 0.5 * crusts.w;
    float ice = tidal * winter_at(u_water_level) * ramp(0.05, 0.25, height) * ramp(2.5, 1.5, height);
    s.albedo = mix(s.albedo, ICE, ice * mix(THINNEST, THICKEST, square(ramp(0.1, 1.05, thickness))));
#endif
    return s;
}

// Between the tides hangs wet wrack. Over it are barnacles, and then a black crust where the spray reaches.
// `place` is in metres across the rock, and `height` over the water.
Surface wracked(Surface s, vec2 place, float height, float blur, float tidal)
{
    const vec3 WRACK = vec3(0.044, 0.036, 0.018), BARNACLES = vec3(0.3, 0.27, 0.21);
    const float WRACK_TO = 0.3, BARNACLES_TO = 0.5, BLACK_TO = 0.8, LOW_WATER = -0.9; // metres from the level
    const float FRONDS_SIZE = 0.6, BLACKENED = 0.45;
    vec4 fronds = pebbles_at(place * vec2(1.0, 0.5), FRONDS_SIZE, blur);
    tidal *= ramp(LOW_WATER, -0.2, height);
    s.albedo *= mix(1.0, BLACKENED, tidal * ramp(BLACK_TO + 0.25, BLACK_TO - 0.15, height));
    float crust = tidal * ramp(BARNACLES_TO + 0.1, BARNACLES_TO, height) * ramp(0.05, -0.1, fronds.w);
    s.albedo = mix(s.albedo, BARNACLES, 0.4 * crust);
    float weed = tidal * ramp(0.04, -0.04, height - WRACK_TO - 0.8 * fronds.z);
    s.albedo = mix(s.albedo, WRACK * max(1.0 + 2.5 * fronds.w + 3.0 * fronds.z, 0.15), weed);
    s.normal = normalize(s.normal - 2.5 * weed * vec3(fronds.x, fronds.y, fronds.y));
    s.roughness = mix(s.roughness, 0.72, weed);
    s.occlusion *= 1.0 - 0.3 * weed; // its fronds shade each other
    return s;
}
