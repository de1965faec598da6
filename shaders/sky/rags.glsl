// The rags of cloud that come with rain, far below the layer. They are painted, not marched.

#include "common/frame.glsl"

// A factor on the light of the sky, and of the haze before it: dark rags race along under the layer.
float pannus(vec3 direction)
{
    const float HEIGHT = 420.0, CURVATURE = 0.16, SIZE = 4096.0, DRIFT = 2.0; // the last against the wind's speed
    const float DARKEST = 0.5, BETWEEN = 1.12;
    vec2 place = (direction.xz * HEIGHT / (max(direction.y, 0.0) + CURVATURE) + u_eye.xz - DRIFT * u_wind_offset) / SIZE;
    vec4 broad = textureLod(noise_map, place, 0.0);
    float rags = broad.a + 0.3 * (textureLod(noise_map, 5.0 * place + 0.1 * broad.b, 0.0).a - 0.5);
    return mix(1.0, mix(BETWEEN, DARKEST, 0.65 * ramp(0.35, 0.75, rags) + 0.35 * ease(0.5, 0.58, rags)),
               u_rain * ramp(0.0, 0.14, direction.y) * ramp(HEIGHT, 0.5 * HEIGHT, u_eye.y - u_fog_floor));
}

// The opacity of those that hang on high ground, and of the spray at its foot.
float scud_over(vec3 offset, float range)
{
    const float SIZE = 4096.0, FLATNESS = 2.6, DRIFT = 2.0; // metres across one repeat; and against the wind's speed
    const float LOWEST = 90.0, THICK_AT = 520.0, NEAREST = 350.0, FAR = 900.0; // metres
    const float SPRAY_HEIGHT = 70.0, STORM_LOWERING = 3.6; // the second is how many times lower they hang in a gale
    // All that is beyond them has the same ones before it, or a hidden ridge would cut into a farther one.
    vec3 position = u_eye + offset * min(FAR / range, 1.0);
    float height = u_eye.y + offset.y - u_fog_floor;
    vec2 place = position.xz - DRIFT * u_wind_offset;
    float rags = textureLod(noise_map, vec2(place.x + place.y, FLATNESS * position.y + place.y) / SIZE, 0.0).a;
    float spray = u_surf * square(ramp(SPRAY_HEIGHT * rags, 0.0, height));
    height *= mix(1.0, STORM_LOWERING, u_surf);
    float cloud = ramp(LOWEST, 2.0 * LOWEST, height) *
                  ease(0.0, 0.55, 2.2 * (rags - 0.55) + (FINE == 1 ? 0.95 : 0.55) * ramp(LOWEST, THICK_AT, height));
    return ramp(0.1, 0.5, u_rain) * ramp(NEAREST, FAR - 300.0 * u_surf, range) * max(cloud, 0.7 * spray);
}
