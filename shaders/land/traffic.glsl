// What feet and wheels do to the ground.

#include "land/color.glsl"
#include "land/tread.glsl"
#include "weather/marks.glsl"

// Feet churn a path, and stray from it in snow. Dry sand keeps old prints as dimples.
float tread_on(Ground ground, Detail detail, Cover cover, vec3 position)
{
    const float IN_MUD = 0.3, IN_SAND = 0.8;
    float snow = snow_cover_at(position.y), above_water = position.y - u_water_level;
    float path = ramp(0.0, 0.5, ground.worn * (0.6 + 3.0 * (detail.fine - 0.4))) *
                 mix(IN_MUD * cover.soil, unburied(), snow);
    float sand = (1.0 - cover.soil) * (1.0 - snow) * ramp(0.18, 0.3, luminance(sand_color)) * ramp(0.25, 0.55, above_water) *
                 ramp(0.3, 0.55, detail.fine);
    return max(path, IN_SAND * sand) * (1.0 - cover.rock);
}

// Near a lane, people and dogs have crossed the snow. Their trails are the contours of smooth noise.
float trails_at(vec3 position, Detail detail, Ruts ruts)
{
    const float SIZE = 310.0, APART = 0.085, HALF_WIDTH = 0.3; // metres across one repeat; in the noise; and metres
    vec2 place = position.xz / SIZE;
    float level = textureLod(noise_map, place, 3.0).a;
    vec2 slope = vec2(textureLod(noise_map, place + vec2(0.5 / SIZE, 0.0), 3.0).a,
                      textureLod(noise_map, place + vec2(0.0, 0.5 / SIZE), 3.0).a) - level;
    float aside = 0.5 * APART * abs(fract(level / APART) - 0.5) / (length(slope) + 1e-5);
    return ruts.homely * snow_cover_at(position.y) * unburied() * (1.0 - detail.steep) *
           ramp(1.6 * HALF_WIDTH, 0.5 * HALF_WIDTH, abs(aside + 1.2 * (detail.fine - 0.5)));
}

// Wheels pack snow into grey ice, and press the stones of a road into its soil. Water lies level in their tracks.
Surface rutted(Surface s, Ruts ruts, float worn)
{
    const float PACKED = 0.2, SCORED = 0.75; // how far each changes the colour
    worn *= ramp(0.1, 0.3, s.roughness);
    s.albedo *= 1.0 + worn * (SCORED * ruts.scores - PACKED * ruts.depth);
    s.normal = normalize(s.normal - worn * vec3(ruts.slope.x, 0.0, ruts.slope.y));
    return s;
}

// The last few cars have each pressed a pair of sharp tracks, with a lip on either side and the ribs of their tread.
Surface tyre_marked(Surface s, Ruts ruts, vec3 position, float blur, float snow)
{
    const int CARS = 3;
    const float HALF_GAUGE = 0.76, HALF_WIDTH = 0.1, STRAYING = 4.5, STRAYING_SIZE = 130.0, RIB = 0.07; // metres
    const vec3 PRESSED = vec3(0.8, 0.8, 0.82);
    float edge = max(0.012, 0.5 * exp2(blur));
    for (int i = 0; i < CARS; i++) {
        float strayed = textureLod(noise_map, position.xz / STRAYING_SIZE + GOLDEN_SHARE * float(i), 2.0).a - 0.5;
        float off = abs(ruts.place.y - STRAYING * strayed - 0.25 * float(i - 1)) - HALF_GAUGE;
        float within = ramp(edge, -edge, abs(off) - HALF_WIDTH);
        float lip = (1.0 - within) * ramp(0.03 + edge, 0.0, abs(abs(off) - HALF_WIDTH - 0.02));
        float ribs = (abs(fract((ruts.place.x + abs(off)) / RIB) - 0.5) - 0.25) * ramp(-3.5, -5.5, blur);
        s.albedo *= mix(vec3(1.0), PRESSED * (1.0 + 0.7 * ribs), snow * within) * (1.0 + 0.14 * snow * lip);
        s.normal = normalize(mix(s.normal, vec3(0.0, 1.0, 0.0), 0.6 * snow * within));
    }
    return s;
}

// The share of the snow on asphalt that wheels have worn away.
float cleared(Detail detail, Ruts ruts)
{
    float wear = 0.55 * ruts.depth + 0.15 * ruts.driven + 1.1 * ruts.scores + 0.7 * (detail.fine - 0.5 + detail.specks.w);
    return FINE == 1 ? unburied() * ramp(0.3, 0.85, wear) : -0.2; // without ruts, thin snow would leave blots
}

// The marks of traffic that only snow takes.
Surface packed_down(Surface s, Ground ground, Detail detail, Ruts ruts, vec3 position, float trail)
{
    // Wheels throw crumbs of snow aside, and grit is strewn on what they pack.
    const vec3 GRIT = vec3(0.42, 0.36, 0.3);
    float snow = step(0.1, snow_cover_at(position.y)) * ramp(0.3, 0.5, s.albedo.b) * ramp(0.0, 0.4, ground.worn);
    float rolled = ruts.driven * ramp(0.62, 0.42, detail.fine - 0.3 * ruts.depth + 0.5 * ruts.scores);
    s = clodded(s, position, detail.blur, 0.7 * snow * (1.0 - rolled));
    float grit = ramp(0.2, 0.45, detail.specks.w + 0.5 * (detail.fine - 0.5));
    s.albedo *= mix(vec3(1.0), GRIT, snow * unburied() * ground.worn * grit);
    // Tyres grind it in, and leave all of a lane greyer and browner than the fields.
    const vec3 SOILED = vec3(0.86, 0.82, 0.77);
    s.albedo *= mix(vec3(1.0), SOILED, snow * unburied() * ruts.driven * saturate(0.8 + 2.0 * (detail.fine - 0.5)));
    // Where most have run, it is polished into dark ice with ragged edges.
    const vec3 ICE = vec3(0.5, 0.49, 0.5);
    float polish = 0.5 * ruts.depth + 1.1 * ruts.scores + 0.75 * detail.specks.w + 0.8 * (detail.fine - 0.5);
    float ice = snow * unburied() * ground.worn * ramp(0.42, 0.52, polish);
    s.albedo *= mix(vec3(1.0), ICE, ice);
    s.roughness = mix(s.roughness, 0.45, ice);
    // From afar single prints are lost, and what shows is their shade.
    const vec3 TRODDEN = vec3(0.56, 0.6, 0.66);
    float prints = ramp(-5.0, -3.0, detail.blur) * saturate(0.7 + 2.5 * detail.specks.w);
    float walked = 0.75 * snow * unburied() * ground.worn * (1.0 - 0.7 * ruts.driven);
    s.albedo *= mix(vec3(1.0), TRODDEN, prints * max(trail, walked));
    return tyre_marked(s, ruts, position, detail.blur, snow * unburied() * ruts.beside);
}

// For a surface that has had its weather.
Surface travelled(Surface s, Ground ground, Detail detail, Cover cover, Ruts ruts, vec3 offset, float asphalt)
{
    const float DARKENING = 0.08, FOOTPRINTS = 0.5; // of trodden snow: evenly, and by the grain
    vec3 position = u_eye + offset;
    float grain = detail.grain.w + 0.8 * detail.specks.w;
    ground.worn *= 1.0 - asphalt * ramp(0.3, 0.15, s.albedo.b); // nothing marks it where it is bare
    s.albedo *= 1.0 - ground.worn * snow_cover_at(position.y) * (DARKENING - FOOTPRINTS * grain);
#if FINE
    float trail = SNOW_COVER == 1 ? min(2.0 * trails_at(position, detail, ruts), 1.0) * (1.0 - ground.worn) : 0.0;
    float erased = max(0.8 * ruts.depth, 0.7 * ruts.driven * snow_cover_at(position.y));
    float tread = max(tread_on(ground, detail, cover, position) * (1.0 - erased), trail);
    s = rutted(trodden(s, position, direction_of(offset), detail.blur, tread), ruts, ground.worn * unburied());
#if SNOW_COVER
    s = packed_down(s, ground, detail, ruts, position, trail);
#endif
#elif ASPHALT && SNOW_COVER
    const vec3 DRIVEN = vec3(0.42, 0.38, 0.33); // a tint, in place of ruts
    s.albedo *= mix(vec3(1.0), DRIVEN, asphalt * unburied() * snow_cover_at(position.y) * (1.25 - 0.8 * detail.fine));
#endif
    return s;
}
