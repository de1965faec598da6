// Where clouds are, and a march through them (after Schneider 2015 and Häggström 2018).

#include "common/frame.glsl"

BLOCK(cloud_block, BLOCK_CLOUDS, CLOUD_CONSTANTS)

layout(binding = SLOT_CLOUD_SHAPE) uniform sampler3D cloud_shape_map;
layout(binding = SLOT_CLOUD_DETAIL) uniform sampler3D cloud_detail_map;
layout(binding = SLOT_CLOUD_WEATHER) uniform sampler2D cloud_weather_map;

// Both divide CLOUD_PERIOD.
const float SHAPE_PERIOD = CLOUD_PERIOD / 6.0;
const float DETAIL_PERIOD = CLOUD_PERIOD / 37.0;
// Smaller than the Earth's, so that the layer meets the horizon before its noise turns to grain.
const float PLANET_RADIUS = 1.5e6;

// What the weather map says about one column of air.
struct Column {
    float cover, top, density;
};

// Points are in the clouds' own space: drifting with them, and with y counted from their base.
Column column_at(vec3 point)
{
    vec4 weather = textureLod(cloud_weather_map, point.xz / CLOUD_PERIOD + u_cloud_variety * vec2(1.0, 7.0), 0.0);
    float cover = u_cloud_cover * max(weather.r, saturate(u_cloud_cover - 0.5) * 2.0 * weather.g);
    float top = u_cloud_thickness * mix(0.2, mix(0.75, 1.2, u_cloud_type) * weather.b, ease(0.0, 0.5, u_cloud_type));
    return Column(cover, clamp(top, 50.0, u_cloud_thickness), weather.a);
}

// From 0 outside a cloud to 1 at its heart, before erosion.
float cloud_body(vec3 point, Column column)
{
    float height = point.y / column.top;
    vec3 stretch = vec3(1.0, mix(2.4, 1.0, ease(0.0, 0.6, u_cloud_type)), 1.0);
    float shape = textureLod(cloud_shape_map, point * stretch / SHAPE_PERIOD, 0.0).r;
    // The last gaps close from above, which leaves the underside its hollows and rags.
    shape = mix(shape, mix(0.85 * shape - 0.12, 0.5 + 0.5 * shape, ramp(0.05, 0.55, height)), ramp(0.7, 1.0, u_cloud_cover));
    float rounded = mix(0.6, 1.0, ease(0.0, 0.07, height)) * (1.0 - 0.75 * square(ramp(0.15, 1.0, height)));
    float body = (shape * rounded - 1.0 + 1.27 * column.cover) / max(column.cover, 0.4);
    return height > 0.0 && height < 1.0 ? saturate(body) * ramp(1.0, 0.85, height) : 0.0;
}

// Extinction per metre.
float cloud_extinction(float body, Column column)
{
    return saturate(body * 3.0) * mix(0.5, 1.3, column.density) * 0.0022 * exp2(5.2 * u_cloud_density);
}

float eroded(float body, vec3 point, Column column)
{
    float billows = textureLod(cloud_detail_map, point / DETAIL_PERIOD, 0.0).r;
#if FINE
    billows = mix(billows, textureLod(cloud_detail_map, point.zxy * (4.0 / DETAIL_PERIOD), 0.0).r, 0.36);
#endif
    float bite = 0.08 + 0.54 * mix(billows, 1.0 - billows, ramp(0.0, 0.1, point.y / column.top)); // wispy underneath
    return max(body - bite, 0.0) / (1.0 - 0.5 * bite);
}

// Optical depth toward the key light, in steps that grow. The first sees the billows, so they shade each other.
float depth_toward_light(vec3 point, Column column, float body)
{
    const int STEPS = FINE == 1 ? 3 : 2;
    float stride = 110.0;
    vec3 toward = point + u_cloud_light * 0.5 * stride;
    float depth = stride * cloud_extinction(eroded(FINE == 1 ? cloud_body(toward, column) : body, toward, column), column);
    float reach = stride;
    for (int i = 0; i < STEPS; i++) {
        stride *= FINE == 1 ? 2.0 : 2.8;
        depth += stride * cloud_extinction(max(cloud_body(point + u_cloud_light * (reach + 0.5 * stride), column) - 0.3, 0.0), column);
        reach += stride;
    }
    return depth;
}

// Beer's law for light that has scattered once, with two weaker terms that go deeper for light that has
// scattered often. The powder term darkens the thin edges that face the light, where little has gathered yet.
float scattered_key(float depth, float body, vec3 phases, float cosine)
{
    float once = exp(-depth);
    float often = 1.0 / (1.0 + 0.45 * depth);
    float powder = mix(1.0, 1.0 - 0.6 / (1.0 + 25.0 * body), saturate(0.6 - 0.6 * cosine));
    return (phases.x * once + phases.y * often * often + phases.z * often) * powder;
}

// How far a rising ray goes before it is `height` above the curved ground.
float distance_to_height(float height, float rise)
{
    return 2.0 * height / (rise + sqrt(rise * rise + 2.0 * height / PLANET_RADIUS) + 1e-6);
}

// Amounts of the key light and of ambient light that the clouds along a ray send to the eye, in x and y, and
// their opacity in w. `jitter`, from 0 to 1, staggers the steps of neighbouring rays.
vec4 march_clouds(vec3 origin, vec3 direction, float jitter)
{
    float below = max(u_cloud_base - origin.y, 30.0);
    float rise = max(direction.y, 0.0);
    float start = distance_to_height(below, rise);
    float end = min(distance_to_height(below + u_cloud_thickness, rise), start + 14000.0);
    float stride = (end - start) / u_cloud_steps;
    float cosine = dot(direction, u_cloud_light);
    vec3 phases = vec3(0.55 * henyey_greenstein(cosine, 0.75) + 0.05, 1.3 * henyey_greenstein(cosine, 0.3) + 0.06, 0.035);
    phases.z *= 1.0 - ramp(0.6, 1.0, u_cloud_cover); // the ambient light of an overcast already holds it

    vec3 light = vec3(0.0);
    float through = 1.0;
    vec3 from = vec3(origin.x - u_cloud_drift.x, -below, origin.z - u_cloud_drift.y);
    float step = jitter;
    while (step < u_cloud_steps && through > 0.02) {
        // Clear air is crossed in a loop of its own: neighbouring rays run in step, and pay for each other.
        float share, along, rough_body;
        vec3 point;
        Column column;
        do {
            share = step / u_cloud_steps;
            along = start + stride * step * (0.4 + 0.6 * share); // short steps first, where a closed layer ends it
            point = from + direction * along + vec3(0.0, along * along / (2.0 * PLANET_RADIUS), 0.0);
            column = column_at(point);
            rough_body = cloud_body(point, column);
            step += 1.0;
        } while (rough_body < 0.08 && step < u_cloud_steps);
        float body = eroded(rough_body, point, column);
        float extinction = cloud_extinction(body, column);
        float taken = through * (1.0 - exp(-extinction * stride * (0.4 + 1.2 * share)));
        float above = FINE == 1 ? cloud_body(point + vec3(0.0, 220.0, 0.0), column) : rough_body;
        float overhead = above * column.density * max(column.top - point.y, 0.0);
        float ambient = mix(0.38, 1.3, 1.0 / (1.0 + overhead * 0.012 * u_cloud_density + rough_body));
        // Under a closed layer, what hangs lowest is darkest.
        float roof = mix(0.42, 1.7, ramp(0.0, 0.4, point.y / column.top)) * (1.45 - 0.8 * column.density);
        ambient = mix(ambient, roof, 0.8 * ramp(0.65, 1.0, u_cloud_cover));
        light += taken * vec3(scattered_key(depth_toward_light(point, column, rough_body), body, phases, cosine), ambient, along);
        through -= taken;
    }
    float opacity = 1.0 - through;
    float whole = min(opacity / 0.98, 1.0) / max(opacity, 1e-4); // so that the sun does not pierce an early end
    float haze = exp(-light.z / max(opacity, 1e-4) / 30000.0);   // distant clouds sink into the sky
    haze = mix(haze, 1.0, square(haze)) * ease(0.0, 0.02, direction.y);
    return vec4(light.xy, 0.0, opacity) * whole * haze;
}
