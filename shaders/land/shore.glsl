// A shore that is dark or steep is of boulders, which the tide marks as it does any rock.

#include "land/detail.glsl"
#include "water/wrack.glsl"

Surface bouldered(Surface s, Ground ground, Detail detail, Cover cover, vec3 position)
{
    const float LARGE = 23.0, SMALL = 8.3; // metres across one repeat
    const float STEEPNESS = 2.6, CONTRAST = 1.7, CREVICES = 5.0;
    const float BELT = 2.2;                // metres over the water
    float height = position.y - u_water_level;
    float stony = max(cover.rock, shingle_share() * (1.0 - cover.grass)) * (1.0 - ground.worn) *
                  ramp(0.995, 0.97, ground.normal.y);
    float share = stony * ramp(BELT + 1.0, BELT, abs(height));
    vec2 place = position.xz - 1.2 * height * normalize(ground.normal.xz + 1e-4) * detail.steep;
    vec4 large = pebbles_at(place, LARGE, detail.blur), small = pebbles_at(place.yx, SMALL, detail.blur).yxzw;
    vec4 stones = share * mix(small, large, ramp(-0.01, 0.05, large.z));
    s.albedo = mix(s.albedo, 1.25 * rock_color, 0.7 * share) *
               max(1.0 + CONTRAST * stones.w + 3.0 * min(stones.z, 0.0), 0.2);
    s.normal = normalize(s.normal - STEEPNESS * vec3(stones.x, 0.0, stones.y));
    s.occlusion *= max(1.0 + CREVICES * min(stones.z, 0.0), 0.15);
    s.roughness = mix(s.roughness, 0.9, share);
    height += 0.9 * (detail.fine - 0.5) + stones.z - 0.2;
    return frozen(wracked(s, place, height, detail.blur, tidal * stony), place, height, detail.blur, tidal);
}
