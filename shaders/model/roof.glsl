// Where a roof has lost its snow.

#include "model/material.glsl"

#if defined(FRAGMENT)
// 1 on a roof that is pitched more than `flattest`, a cosine, unless a fresh fall has covered it again.
float on_roof(float flattest)
{
    return ramp(flattest, flattest - 0.04, v_normal.y) * ramp(0.45, 0.6, v_normal.y) * step(2.3, v_height) *
           ramp(0.9, 0.3, u_snow_cover);
}

// The wind scours a roof in patches, until its slates show through the snow. Each house has lost its own share.
Surface scoured_roof(Surface s)
{
    const vec2 PATCH_SIZE = vec2(61.0, 37.0), SLATES_SIZE = vec2(4.1, 11.0); // metres across one repeat of each noise
    const vec3 SLATES = vec3(0.13, 0.13, 0.14);
    float thin = ramp(0.0, 0.2, textureLod(noise_map, v_place.xz / PATCH_SIZE, 0.0).a - mix(0.56, 0.42, v_age.x)) *
                 on_roof(0.945);
    vec3 slates = texture(crag_map, v_place.xz / SLATES_SIZE, -1.0).rgb - 0.5;
    s.albedo = mix(s.albedo, SLATES, 0.85 * ramp(0.0, 0.1, slates.b + 0.33 * thin - 0.3) * saturate(4.0 * thin));
    s.normal = normalize(s.normal - 0.6 * thin * (v_axes * vec3(slates.x, 0.0, slates.y)));
    return s;
}

// A heated house sheds its snow in sheets, which run down the roof's ribs.
Surface thawed_roof(Surface s)
{
    const vec2 SHEETS_SIZE = vec2(47.0, 90.0); // metres across one repeat of the noise
    const float RIB = 0.45;                    // metres
    const vec3 IRON = vec3(0.11, 0.112, 0.12);
    vec2 downhill = normalize((v_normal * v_axes).xz + 1e-4);
    float along = dot(v_place.xz, abs(downhill.x) > abs(downhill.y) ? vec2(0.0, 1.0) : vec2(1.0, 0.0));
    float sheets = textureLod(noise_map, vec2(RIB * floor(along / RIB), v_place.y) / SHEETS_SIZE + v_age, 0.0).a;
    float crumbs = texture(crag_map, v_place.xz / 5.3, -1.0).b - 0.5;
    float bare = ramp(0.0, 0.02, sheets + 0.24 * crumbs - mix(0.66, 0.4, fract(5.0 * v_age.y))) * on_roof(0.965);
    float frost = ramp(0.3, 0.5, abs(fract(along / RIB) - 0.5) + 0.6 * crumbs);
    s.albedo = mix(s.albedo, IRON, bare * (1.0 - 0.3 * frost));
    return s;
}
#endif
