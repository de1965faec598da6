// Where clouds are, and a march through them (after Schneider 2015 and Häggström 2018).

#include "common/frame.glsl"

BLOCK(cloud_block, BLOCK_CLOUDS, CLOUD_CONSTANTS)

layout(binding = SLOT_CLOUD_SHAPE) uniform sampler3D cloud_shape_map;
layout(binding = SLOT_CLOUD_DETAIL) uniform sampler3D cloud_detail_map;
layout(binding = SLOT_CLOUD_WEATHER) uniform sampler2D cloud_weather_map;

// Metres across one repeat of each noise. Both divide CLOUD_PERIOD.
const float SHAPE_PERIOD = CLOUD_PERIOD / 6.0;
const float DETAIL_PERIOD = CLOUD_PERIOD / 37.0;

const float OPAQUE_AT = 0.02;  // a ray that lets less through is ended
const float CLEAR_BODY = 0.08; // erosion leaves nothing of less

// What the weather map says about one column of air.
struct Column {
    float cover, top, density;
};

// Metres over the base, for a column whose weather map gives it this share of the greatest height.
float top_for(float stature)
{
    const float STRATUS_TOP = 0.2, CUMULUS_TOP = 0.75, TOWERING_TOP = 1.2; // shares of the layer's thickness
    const float THINNEST = 50.0;                                           // metres
    float share = mix(STRATUS_TOP, mix(CUMULUS_TOP, TOWERING_TOP, u_cloud_type) * stature, ease(0.0, 0.5, u_cloud_type));
    return clamp(share * u_cloud_thickness, THINNEST, u_cloud_thickness);
}

float highest_top() { return top_for(1.0); }

// Points are in the clouds' own space: drifting with them, and with y counted from their base.
Column column_at(vec3 point)
{
    const float RAINING = 0.9; // the least cover under a downpour, which has no chinks
    vec4 weather = textureLod(cloud_weather_map, point.xz / CLOUD_PERIOD + u_cloud_variety * vec2(1.0, 7.0), 0.0);
    float cover = u_cloud_cover * max(weather.r, saturate(u_cloud_cover - 0.5) * 2.0 * weather.g);
    cover = mix(cover, max(cover, RAINING), ramp(0.6, 1.0, u_rain) * ramp(0.9, 1.0, u_cloud_cover));
    return Column(cover, top_for(weather.b), weather.a);
}

// From 0 outside a cloud to 1 at its heart, before erosion.
float cloud_body(vec3 point, Column column)
{
    const float STRATUS_FLATNESS = 2.4;               // times as wide as tall
    const float BASE_WIDTH = 0.6, BASE_HEIGHT = 0.07; // a cloud draws in below this share of its height
    const float TAPER = 0.75, TAPER_FROM = 0.15;      // and narrows toward its top
    const float COVER_GAIN = 1.27;                    // so that the share of the sky that is hidden follows the cover
    const float LEAST_COVER = 0.4;                    // under this, clouds get thinner as well as fewer
    const float FADE_FROM = 0.85;                     // the share of its height above which it thins away

    float height = point.y / column.top;
    vec3 stretch = vec3(1.0, mix(STRATUS_FLATNESS, 1.0, ease(0.0, 0.6, u_cloud_type)), 1.0);
    float shape = textureLod(cloud_shape_map, point * stretch / SHAPE_PERIOD, 0.0).r;
    // The last gaps close from above, which leaves the underside its hollows and rags.
    shape = mix(shape, mix(0.85 * shape - 0.12, 0.5 + 0.5 * shape, ramp(0.05, 0.55, height)),
                ramp(0.7, 1.0, u_cloud_cover));
    float rounded = mix(BASE_WIDTH, 1.0, ease(0.0, BASE_HEIGHT, height)) *
                    (1.0 - TAPER * square(ramp(TAPER_FROM, 1.0, height)));
    float body = (shape * rounded - 1.0 + COVER_GAIN * column.cover) / max(column.cover, LEAST_COVER);
    return height > 0.0 && height < 1.0 ? saturate(body) * ramp(1.0, FADE_FROM, height) : 0.0;
}

// Extinction per metre.
float cloud_extinction(float body, Column column)
{
    const float FIRMEST = 6.0, SOFTEST = 1.6;          // it is at its full density from a body of 1 / this
    const float THIN_COLUMN = 0.5, DENSE_COLUMN = 1.3; // factors, by the weather map
    const float LEAST_EXTINCTION = 0.0022;             // per metre, at a density of 0
    const float DOUBLINGS = 5.2;                       // from there to a density of 1

    // A dense cloud starts more gently, or its edge would be thinner than a step.
    float firmness = mix(FIRMEST, SOFTEST, ramp(0.35, 0.9, u_cloud_density));
    return saturate(body * firmness) * mix(THIN_COLUMN, DENSE_COLUMN, column.density) * LEAST_EXTINCTION *
           exp2(DOUBLINGS * u_cloud_density);
}

float eroded(float body, vec3 point, Column column)
{
    const float FINER = 4.0, FINER_SHARE = 0.36;       // a second octave's frequency and weight
    const float FINEST = 9.0, FINEST_SHARE = 0.26;    // and a third's
    const float LEAST_BITE = 0.08, BILLOW_BITE = 0.54; // of the body: what is always taken, and what the noise takes
    const float WISPY_BELOW = 0.1;                     // the share of its height under which billows turn to wisps
    float lift = point.y, height = lift / column.top;
#if FINE
    // The wind grows with height, and draws out what is low and thin into strands.
    const vec3 SHEAR = vec3(0.5, 0.0, 0.3);
    float layered = ramp(0.65, 0.2, u_cloud_type);
    point += SHEAR * point.y * mix(0.3, 1.0, layered);
    point.y *= mix(1.0, 1.4, layered);
#endif
    float billows = textureLod(cloud_detail_map, point / DETAIL_PERIOD, 0.0).r;
    billows = mix(billows, textureLod(cloud_detail_map, point.zxy * (FINER / DETAIL_PERIOD), 0.0).r, FINER_SHARE);
#if FINE
    // The larger billows drag the finest about, which tears a thin edge into wisps.
    vec3 dragged = point.yzx * (FINEST / DETAIL_PERIOD) + billows * vec3(1.3, -0.9, 1.1);
    billows += FINEST_SHARE * (textureLod(cloud_detail_map, dragged, 0.0).r - 0.5);
#endif
    float bite = LEAST_BITE + BILLOW_BITE * mix(billows, 1.0 - billows, ramp(0.0, WISPY_BELOW, height));
#if FINE
    // Between broken clouds the air is dry, and eats far into their flanks and their bases.
    const float DEEPER = 1.25, BASE_BITE = 1.8, RAGGED_BELOW = 130.0; // the last in metres
    float dry = ramp(1.0, 0.75, u_cloud_cover), low = square(ramp(RAGGED_BELOW, 0.0, lift));
    bite = min(bite + dry * (DEEPER * max(bite - 0.3, 0.0) + BASE_BITE * low * max(bite - 0.2, 0.0)), 1.0);
#endif
    float left = max(body - bite, 0.0) / (1.0 - 0.5 * bite);
    // Only a growing top has a firm edge. Lower down, and in thin columns, a cloud is dissolving.
    float fringe = mix(0.34, 0.1, ramp(0.15, 0.6, height)) * mix(1.7, 0.6, column.density);
#if FINE
    // What the dry air has eaten lingers round a flat cloud as a veil, in strands that the wind has drawn out.
    const vec3 STRANDS = vec3(11.0, 118.0, 37.0); // repeats in CLOUD_PERIOD
    const float VEIL = 0.045;
    float strands = textureLod(cloud_detail_map, (point + 260.0 * billows) * STRANDS / CLOUD_PERIOD, 0.0).r;
    float torn = dry * layered;
    left = max(left - 0.8 * torn * max(0.66 - strands, 0.0), 0.0);
    fringe *= 1.0 + 0.4 * torn;
    float veil = VEIL * torn * ramp(CLEAR_BODY, 0.3, body) * square(ramp(0.48, 0.85, strands));
    left = left * mix(0.1, 1.0, ramp(0.0, fringe, left)) + veil;
#endif
    return left;
}

// Optical depth toward the key light, in steps that grow. The first sees the billows, so they shade each other.
float depth_toward_light(vec3 point, Column column, float body)
{
    const int STEPS = FINE == 1 ? 3 : 2;
    const float FIRST_STRIDE = 110.0;           // metres
    const float GROWTH = FINE == 1 ? 2.0 : 2.8; // fewer steps grow faster, to reach about as far
    const float MEAN_BITE = 0.3;                // stands for the erosion, which later steps do not look up
    const float CLOSED = 0.0003, RAINING = 0.004; // extinctions per metre
    float stride = FIRST_STRIDE;
    vec3 toward = point + u_cloud_light * 0.5 * stride;
    float first = FINE == 1 ? cloud_body(toward, column) : body;
    float depth = stride * cloud_extinction(eroded(first, toward, column), column);
    float reach = stride;
    for (int i = 0; i < STEPS; i++) {
        stride *= GROWTH;
        float next = cloud_body(point + u_cloud_light * (reach + 0.5 * stride), column);
        depth += stride * cloud_extinction(max(next - MEAN_BITE, 0.0), column);
        reach += stride;
    }
    // Beyond those steps, a low sun has a long way to come through a closed layer.
    float beyond = (column.top - point.y) / max(u_cloud_light.y, 0.02) - reach;
    return depth + mix(CLOSED, RAINING, u_rain) * max(beyond, 0.0) * square(ramp(0.88, 1.0, u_cloud_cover));
}

// How much of the light that has scattered once (the silver lining), a few times and often goes on at an angle.
vec3 cloud_phases(float cosine)
{
    // Each has a forward lobe, and a part that is sent evenly every way.
    const float ONCE_LOBE = 0.55, ONCE_FORWARDNESS = 0.75, ONCE_EVEN = 0.05;
    const float FEW_LOBE = 1.3, FEW_FORWARDNESS = 0.3, FEW_EVEN = 0.06;
    const float OFTEN_EVEN = 0.035;
    const float OVERCAST_FROM = 0.6; // cover: the ambient light of an overcast already holds the last

    return vec3(ONCE_LOBE * henyey_greenstein(cosine, ONCE_FORWARDNESS) + ONCE_EVEN,
                FEW_LOBE * henyey_greenstein(cosine, FEW_FORWARDNESS) + FEW_EVEN,
                OFTEN_EVEN * (1.0 - ramp(OVERCAST_FROM, 1.0, u_cloud_cover)));
}

// Beer's law for light that has scattered once, with two weaker terms that go deeper for light that has
// scattered often. The powder term darkens the thin edges that face the light, where little has gathered yet.
float scattered_key(float depth, float body, vec3 phases, float cosine)
{
    const float DIFFUSION = 0.45;                 // lower lets light deeper into a cloud
    const float POWDER = 0.6, POWDER_FADE = 25.0; // how dark the very edge is, and how soon the body ends that
    // Close to the sun, light that has been bent only a little counts as that too, and broadens the lining.
    float once = mix(exp(-depth), 0.4 * exp(-0.25 * depth), 0.4 * ramp(0.8, 0.97, cosine));
    float often = 1.0 / (1.0 + DIFFUSION * depth);
    float powder = mix(1.0, 1.0 - POWDER / (1.0 + POWDER_FADE * body), saturate(0.6 - 0.6 * cosine));
    return (phases.x * once + phases.y * often * often + phases.z * often) * powder;
}

// Where erosion has cut deep, a point lies in a crease between billows, which less light reaches.
float crease_shade(float rough_body, float body) { return mix(1.15, 0.65, ramp(0.2, 0.55, rough_body - 0.8 * body)); }

// The share of the ambient light that a point of a cloud sends on.
float scattered_ambient(vec3 point, Column column, float body)
{
    const float LOOK_UP = 220.0;                    // metres above the point at which its cover is sampled
    const float LOSS = 0.012;                       // per metre of cloud overhead
    const float BURIED = 0.38, OPEN = 1.3;          // deep in a cloud, and at its top
    const float RAGS = 0.42, HOLLOWS = 1.7;         // under a closed layer, what hangs lowest is darkest
    const float ROOF_FROM = 0.65, ROOF_SHARE = 0.8; // the cover at which that starts, and how far it takes over

    float above = FINE == 1 ? cloud_body(point + vec3(0.0, LOOK_UP, 0.0), column) : body;
    float overhead = above * column.density * max(column.top - point.y, 0.0);
    float ambient = mix(BURIED, OPEN, 1.0 / (1.0 + overhead * LOSS * u_cloud_density + body));
    float roof = mix(RAGS, HOLLOWS, ramp(0.0, 0.4, point.y / column.top)) * (1.45 - 0.8 * column.density);
    return mix(ambient, roof, ROOF_SHARE * ramp(ROOF_FROM, 1.0, u_cloud_cover));
}

// How far a rising ray goes before it is `height` above the curved ground.
float distance_to_height(float height, float rise)
{
    return 2.0 * height / (rise + sqrt(rise * rise + 2.0 * height / PLANET_RADIUS) + 1e-6);
}

// Every 2 x 2 block holds the same four offsets, which cloud_smooth.prog then averages away.
float block_jitter(vec2 pixel)
{
    ivec2 corner = ivec2(pixel) & 1;
    return (float(2 * (corner.x ^ corner.y) + corner.y) + 0.5) / 4.0;
}

// Amounts of the key light and of ambient light that the clouds along a ray send to an eye below them, in x and y, and
// their opacity in w. `jitter`, from 0 to 1, staggers the steps of neighbouring rays.
vec4 march_clouds(vec3 origin, vec3 direction, float jitter)
{
    const float LEAST_HEADROOM = 30.0;   // metres: the base is kept this far above any eye
    const float LONGEST_MARCH = 14000.0; // metres
    const float CLOUD_SIGHT = 30000.0;   // metres in which haze dims a cloud to 1 / e
    const float HORIZON_FADE = 0.02;     // radians above the horizon in which clouds fade out
    // Steps start short, where a closed layer ends the march, and grow. These two add up to 1.
    const float FIRST_STEP = 0.4, STEP_GROWTH = 0.6;
    const float WITHIN = FINE == 1 ? 0.35 : 1.0; // of a step, inside a cloud: a whole one would show its jitter

    float below = max(u_cloud_base - origin.y, LEAST_HEADROOM);
    float rise = max(direction.y, 0.0);
    float start = distance_to_height(below, rise);
    float end = min(distance_to_height(below + u_cloud_thickness, rise), start + LONGEST_MARCH);
    float stride = (end - start) / u_cloud_steps;
    float cosine = dot(direction, u_cloud_light);
    vec3 phases = cloud_phases(cosine);

    vec3 light = vec3(0.0);
    float through = 1.0;
    vec3 from = vec3(origin.x - u_cloud_drift.x, -below, origin.z - u_cloud_drift.y);
    float step = jitter, found_at = -1.0;
    while (step < u_cloud_steps && through > OPAQUE_AT) {
        // Clear air is crossed in a loop of its own: neighbouring rays run in step, and pay for each other.
        float share, along, rough_body;
        vec3 point;
        Column column;
        float entered = step;
        do {
            share = step / u_cloud_steps;
            along = start + stride * step * (FIRST_STEP + STEP_GROWTH * share);
            point = from + direction * along + vec3(0.0, along * along / (2.0 * PLANET_RADIUS), 0.0);
            column = column_at(point);
            rough_body = cloud_body(point, column);
            step += 1.0;
        } while (rough_body < CLEAR_BODY && step < u_cloud_steps && step > found_at + 1.0);
        // A whole step that has found a cloud is taken back, and made again in short ones.
        bool overshot = FINE == 1 && step > entered + 1.5 && step > found_at + 1.5 && rough_body >= CLEAR_BODY;
        found_at = overshot ? step - 1.0 : found_at;
        step += WITHIN - (overshot ? 2.0 : 1.0);
        float body = eroded(rough_body, point, column);
        float metres = overshot ? 0.0 : WITHIN * stride * (FIRST_STEP + 2.0 * STEP_GROWTH * share);
        float taken = through * (1.0 - exp(-cloud_extinction(body, column) * metres));
        float ambient = scattered_ambient(point, column, rough_body);
        float key = scattered_key(depth_toward_light(point, column, rough_body), body, phases, cosine);
        light += taken * vec3(vec2(key, ambient) * crease_shade(rough_body, body), along);
        through -= taken;
    }
    float opacity = 1.0 - through;
    // A march that ended early counts as opaque, or the sun would pierce it.
    float whole = min(opacity / (1.0 - OPAQUE_AT), 1.0) / max(opacity, 1e-4);
    float haze = exp(-light.z / max(opacity, 1e-4) / CLOUD_SIGHT);
    haze = mix(haze, 1.0, square(haze)) * ease(0.0, HORIZON_FADE, direction.y);
    return vec4(light.xy, 0.0, opacity) * whole * haze;
}
