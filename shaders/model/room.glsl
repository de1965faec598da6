// The room behind a window, which is a box that the ray goes on into. The pattern's glow tells glass from frame and
// curtain. Lengths are in the window's own size, from its middle.

#include "model/material.glsl"

#pragma option ROOM 1

#if defined(FRAGMENT) && EMISSIVE_MAP
// How bright the room is where the ray meets it.
float room_light(vec3 ray)
{
    const vec3 LOW = vec3(-1.3, -1.2, -2.6), HIGH = vec3(1.3, 0.9, 0.0);
    const vec3 LAMP = vec3(0.0, 0.55, -1.3);
    const float SHADES[3] = float[](0.8, 0.55, 1.0);  // the side walls, floor and ceiling, and the far wall
    const float FURNITURE = 0.35, TABLE_TOP = -0.35; // its shade, and its height

    vec3 start = vec3(v_base_uv.x - 0.5, 0.5 - v_base_uv.y, 0.0);
    vec3 reach = (mix(LOW, HIGH, step(0.0, ray)) - start) / ray;
    float nearest = min(reach.x, min(reach.y, reach.z));
    vec3 point = start + nearest * ray;
    float shade = nearest == reach.x ? SHADES[0] : nearest == reach.y ? SHADES[1] : SHADES[2];
    vec2 wall = abs(vec2(fract(0.45 * (point.x + point.z) + 5.0 * v_piece) - 0.5, point.y - 0.15));
    bool furnished = point.y < TABLE_TOP ? wall.x > 0.17 : wall.x < 0.13 && wall.y < 0.22; // or a picture hangs
    vec3 apart = point - LAMP;
    return shade * (furnished ? FURNITURE : 1.0) * 2.4 / (1.0 + dot(apart, apart));
}

Surface with_room(Surface s)
{
    const float REVEAL = 0.1;     // from the frame back to the glass
    const float UNLIT_SHARE = 0.25; // of the rooms
    const vec3 DAYLIT = vec3(0.012, 0.012, 0.013), BLIND = vec3(0.3, 0.28, 0.23);
    const vec3 COOL_LAMP = vec3(1.0, 1.35, 2.2); // a tint
    const float GLASS_ROUGHNESS = 0.08, FRAME_ROUGHNESS = 0.6;

    vec3 normal = shape_normal(), direction = direction_of(v_offset);
    vec3 ray = direction * mat3(v_tangent.xyz, cross(normal, v_tangent.xyz) * v_tangent.w, normal) + 1e-5;
    ray.z = min(ray.z, -0.2);
    float glow = texture(emissive_map, v_base_uv).r;
    float behind = texture(emissive_map, v_base_uv - REVEAL * vec2(ray.x, -ray.y) / ray.z).r;
    float opening = ramp(0.1, 0.45, glow), glass = opening * ramp(0.1, 0.45, behind);
    float clear = glass * ramp(0.72, 0.9, behind), room = room_light(ray);

    // Some have a blind, drawn part of the way.
    float blinded = FINE == 1 ? step(v_base_uv.y + REVEAL * ray.y / ray.z, 1.3 * fract(29.0 * v_piece) - 0.6) : 0.0;
    clear *= 1.0 - blinded;

    s.albedo = mix(s.albedo, (FINE == 1 ? 0.14 : 0.3) * v_color.rgb, opening - glass);
    s.albedo = mix(s.albedo, DAYLIT * room, clear);
#if FINE
    // Double glazing has four faces that mirror, which only a share of metal can give. No two panes are true.
    const float DULLEST = 0.02, SHINIEST = 0.13, WARP = 0.4, LEANING = 0.07; // the last brings the sky into them
    float mirrored = glass * mix(DULLEST, SHINIEST, square(fract(17.0 * v_piece)));
    // What stands opposite breaks up the sky that they mirror.
    vec3 opposite = reflect(direction, normal);
    vec2 skyline = vec2(opposite.x + opposite.z, 2.0 * opposite.y) + 0.05 * v_base_uv + v_piece;
    mirrored *= mix(0.3, 1.5, ramp(0.44, 0.56, textureLod(noise_map, skyline, 0.0).a));
    s.albedo = mix(s.albedo, BLIND, glass * blinded);
    s.albedo += mirrored * vec3(0.92, 1.0, 1.05);
    s.metallic = mirrored / (luminance(s.albedo) + 1e-4);
    normal.y += LEANING;
    normal += WARP * (textureLod(noise_map, 0.09 * v_base_uv + v_piece, 2.0).aaa - 0.5);
#endif
    // A pane that is smaller than a pixel would catch the sun in one frame and not in the next.
    float far = ramp(0.05, 0.4, pixel_span(range_of(v_offset)));
    s.roughness = mix(FRAME_ROUGHNESS, GLASS_ROUGHNESS, glass * (1.0 - far));
    s.normal = normalize(mix(s.normal, normal, glass));
    float lamp = step(UNLIT_SHARE, v_piece) * mix(0.45, 1.0, fract(7.0 * v_piece));
    s.emissive *= mix(0.7, 1.3 * room * sqrt(room), clear) * mix(0.4, 1.0, glass) * lamp *
                  mix(vec3(1.0), COOL_LAMP, square(fract(13.0 * v_piece)));
    return s;
}
#endif
