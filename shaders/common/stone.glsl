// The grain of rock, from the picture of server/render/grain/stone.h, and the specks on all that lies out of doors.

#include "common/frame.glsl"

layout(binding = SLOT_STONE) uniform sampler2D stone_map;

// Each is about 0.
struct Stone {
    vec3 slope; // to take from the normal
    float prominence, paleness;
};

// Laid on from three sides, in repeats of `size` metres. `blur` is log2 of the metres that a pixel covers.
Stone stone_at(vec3 position, vec3 normal, float size, float blur)
{
    const mat2 DIP = mat2(0.975, 0.222, -0.222, 0.975); // so that its joints are not upright
    float level = blur + log2(STONE_TEXELS / size);
    vec3 shares = normal * normal;
    shares = max(shares - 0.8 * largest(shares), 0.0);
    shares /= length(shares); // or the mean of two would have less contrast than one
    shares *= ramp(-3.5, -1.5, level); // enlarged, its cracks would be smears
    position /= size;
    vec4 east = shares.x * (textureLod(stone_map, DIP * position.zy, level) - 0.5);
    vec4 above = shares.y * (textureLod(stone_map, DIP * position.xz, level) - 0.5);
    vec4 south = shares.z * (textureLod(stone_map, DIP * position.xy, level) - 0.5);
    vec3 slope = vec3(0.0);
    slope.zy += east.xy * DIP;
    slope.xz += above.xy * DIP;
    slope.xy += south.xy * DIP;
    vec2 shade = east.zw + above.zw + south.zw;
    return Stone(slope - normal * dot(slope, normal), shade.x, shade.y);
}

Stone overlaid(Stone under, Stone over, float share)
{
    return Stone(under.slope + share * over.slope, under.prominence + share * over.prominence,
                 under.paleness + share * over.paleness);
}

// A place in a texture that is laid on from above and aslant, so that it is smeared on neither tops nor most sides.
vec2 askew(vec3 position) { return position.xz + position.y * vec2(0.7, -0.6); }

// Likewise, but from whichever of three sides the normal is nearest. It has seams, which a fine grain hides.
vec2 squarely(vec3 position, vec3 normal)
{
    vec3 sides = abs(normal);
    return sides.y > max(sides.x, sides.z) ? position.xz : sides.x > sides.z ? position.zy : position.xy;
}

// A slope in such a texture, as one to take from the normal.
vec3 unsquared(vec2 slope, vec3 normal)
{
    vec3 sides = abs(normal);
    return sides.y > max(sides.x, sides.z) ? vec3(slope.x, 0.0, slope.y)
         : sides.x > sides.z               ? vec3(0.0, slope.yx)
                                           : vec3(slope, 0.0);
}

// Nature has grain at every scale. This fades from each size of it to the next, as a pixel grows: a slope in xyz, and
// a height about 0 in w.
vec4 specks_at(vec3 position, vec3 normal, float blur)
{
    const float TEXELS = 2.2; // in a pixel
    float level = floor(blur), size = exp2(level) * CRAG_TEXELS / TEXELS, share = blur - level;
    vec2 place = squarely(position, normal) / size;
    float mipmap = log2(TEXELS) - 0.5;
    vec3 specks = sqrt(1.0 - share) * (textureLod(crag_map, place, mipmap).rgb - 0.5) +
                  sqrt(share) * (textureLod(crag_map, 0.5 * place, mipmap).rgb - 0.5);
    return vec4(specks.x, 0.0, specks.yz);
}
