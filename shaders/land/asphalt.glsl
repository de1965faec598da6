// The surface of a made road: old, mended in patches, and crumbling at its edges.

#include "common/pebbles.glsl"
#include "common/surface.glsl"
#include "land/detail.glsl"

// The share of the ground that it covers.
float asphalt_share(Ground ground, Detail detail, Ruts ruts)
{
    float mapped = ramp(0.8, 0.95, ground.worn); // which must do from afar, since only the nearest lanes are known
#if ASPHALT && FINE
    const float WANDER = 0.7, CRUMBLING = 0.35; // metres by which each noise moves its edge
    float inset = ruts.inset + WANDER * (detail.fine - 0.5) + CRUMBLING * detail.gravel.w;
    return mix(ramp(0.0, max(0.03, exp2(detail.blur)), inset), mapped, ramp(-1.0, 0.0, detail.blur));
#elif ASPHALT
    return mapped;
#else
    return 0.0;
#endif
}

#if ASPHALT && FINE
// A factor on its colour: trenches that have been filled with newer asphalt, and cracks that have been tarred.
float mended(Detail detail, Ruts ruts)
{
    const vec2 PATCH = vec2(4.3, 1.45);          // metres, along and across
    const float CRACKS_SIZE = 37.0, TAR = 0.035; // metres: across one repeat of the noise, and across a line
    vec2 cell = ruts.place / PATCH + vec2(0.0, 0.3);
    vec4 chance = unpackUnorm4x8(hash(ivec2(floor(cell))));
    bool patched = chance.x < 0.25 && all(lessThan(abs(fract(cell) - 0.5), 0.25 + 0.3 * chance.yz));
    vec4 noise = noise_at(ruts.place * vec2(0.6, 1.0) + 0.12 * detail.grain.xz, CRACKS_SIZE, -9.0);
    float width = max(TAR, exp2(detail.blur)), apart = 9.0 * abs(noise.a - 0.5);
    float crack = ramp(width, 0.5 * width, apart) * TAR / width * ramp(0.42, 0.5, detail.broad + 0.3 * (noise.b - 0.5));
    return patched ? mix(0.55, 0.8, chance.w) : 1.0 - 0.7 * crack;
}

// The broken line along each edge, which ploughs have half scraped off.
float painted(Detail detail, Ruts ruts)
{
    const float INSET = 0.42, HALF_WIDTH = 0.06, PERIOD = 6.0; // metres
    float width = max(HALF_WIDTH, 0.5 * exp2(detail.blur));
    float line = ramp(width, 0.7 * width, abs(ruts.inset - INSET)) * HALF_WIDTH / width;
    return line * step(fract(ruts.place.x / PERIOD), 0.55) *
           ramp(-0.45, 0.2, 0.6 * (detail.specks.w + detail.gravel.w) + detail.fine - 0.5);
}
#endif

Surface paved(Surface s, Ground ground, Detail detail, Ruts ruts, float height, float share)
{
#if ASPHALT
    const vec3 COLOR = vec3(0.105, 0.104, 0.102);
    const float ROUGHNESS = 0.75, ICY = 0.3, CHIPPINGS = 0.7, STAINS = 0.9, STREAKS = 0.5, POLISHED = 0.14;
    vec3 albedo = COLOR * (1.0 + CHIPPINGS * detail.specks.w + STAINS * (detail.fine - 0.5) + STREAKS * ruts.scores +
                           POLISHED * ruts.depth);
#if FINE
    const vec3 PAINT = vec3(0.42);
    const float DUSTY_WITHIN = 0.6; // metres of its edge
    albedo = mix(albedo * mended(detail, ruts), PAINT, painted(detail, ruts));
    albedo = mix(albedo, soil_color, 0.5 * square(ramp(DUSTY_WITHIN, 0.0, ruts.inset)));
    ground.normal -= 0.12 * detail.specks.xyz + 0.03 * detail.grain.xyz;
#endif
    s.albedo = mix(s.albedo, albedo, share);
    s.normal = normalize(mix(s.normal, ground.normal, share));
    s.roughness = mix(s.roughness, mix(ROUGHNESS, ICY, snow_cover_at(height)), share);
    s.occlusion = mix(s.occlusion, 1.0, share);
#endif
    return s;
}

#if ASPHALT && WET && FINE
// 1 in a hollow that is full to the brim, and down to -1 where water drains away.
float pooled(Detail detail, Ruts ruts)
{
    const vec2 SIZE = vec2(47.0, 11.0); // metres across one repeat of the noise: along the road, and across it
    float level = noise_at(ruts.place * SIZE.y / SIZE, SIZE.y, -9.0).a - 0.5;
    level += 0.1 * (ruts.depth + detail.specks.w) + 0.12 * detail.gravel.w;
    return ramp(0.07, 0.2, level) - ramp(0.05, -0.3, level);
}
#endif

// Rain lies on it as a film, which the chippings break except where wheels have worn it smooth. `dip` is the sine of
// the angle by which the eye looks down on it.
Surface filmed(Surface s, Ground ground, Detail detail, Ruts ruts, float dip, float share)
{
#if ASPHALT && WET
    const float BROKEN = FINE == 1 ? 0.22 : 0.3, SMOOTH = 0.07, PUDDLE = 0.05; // roughnesses
    float film = saturate(0.45 + 0.5 * ruts.depth - 0.5 * (detail.fine - 0.5) + 0.15 * ruts.scores + 0.4 * detail.specks.w);
    share *= ramp(0.1, 0.75, u_wetness) * ramp(0.3, 0.15, s.albedo.b);
#if FINE
    // Chippings that stand out of the water shade each other, and break its sheen.
    const float GRIT_SIZE = 1.9; // metres across one repeat
    float pool = pooled(detail, ruts), full = max(pool, 0.0);
    float grit = pebbles_at(ruts.place, GRIT_SIZE, detail.blur - 1.5).w + 0.5 * detail.specks.w;
    float fine_grit = pebbles_at(ruts.place.yx, 0.31 * GRIT_SIZE, detail.blur - 2.5).w;
    film = max(0.9 * film * (1.0 + 0.6 * min(pool, 0.0)), full);
    float sheen = saturate(mix(0.82, 0.97, film) + 0.3 * grit + 0.3 * fine_grit);
    sheen *= mix(1.0, mix(0.3, 0.75, film), ramp(0.04, 0.26, dip)); // from above one sees down between them
    s.occlusion *= mix(1.0, sheen, share * (1.0 - full));
    detail.specks *= 1.0 - full;
#endif
    s.roughness = s.roughness < PUDDLE ? s.roughness : mix(s.roughness, mix(BROKEN, SMOOTH, film), share);
    s.albedo *= 1.0 - 0.62 * share;
    vec3 smoothed = ground.normal - 0.04 * (1.0 - 0.6 * film) * detail.specks.xyz;
    s.normal = normalize(mix(s.normal, smoothed, share * step(PUDDLE, s.roughness)));
#endif
    return s;
}
