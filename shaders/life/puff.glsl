// A quad that faces the eye, and fades into what it crosses.

#include "common/canvas.glsl"
#include "sky/air.glsl"

VARYING vec2 v_within;       // from -1 to 1
flat VARYING vec4 v_color;   // premultiplied
flat VARYING vec2 v_station; // its distance, and the metres over which it fades

#if defined(VERTEX)
// Two normal deviates, by Box and Muller.
vec2 normal_pair(inout uint state)
{
    const float RAREST = 0.02; // cuts the tail at 2.8 deviations
    float radius = sqrt(-2.0 * log(max(random(state), RAREST)));
    return radius * turn_by(random(state));
}

// It lives again and again, and is another one in each life. Gives the share of this one that has passed.
float age_of(float seconds, float head_start, inout uint state)
{
    float lives = round(TIME_PERIOD / seconds), lived = lives * u_seconds / TIME_PERIOD + head_start;
    state += hash(uint(mod(floor(lived), lives)));
    return fract(lived);
}

// Takes six vertices. `half_size` is in metres, and it fades into what it crosses over `softness` of them.
void place_puff(vec3 center, vec2 half_size, vec4 color, float softness)
{
    const float TOO_NEAR = 0.2, NEAR_ENOUGH = 1.0; // metres: one at the lens would fill the picture
    float range = range_of(center) + 1e-3;
    vec3 direction = direction_of(center, range);
    vec2 size = max(half_size, pixel_span(range));
    Veil veil = veil_toward(direction, range);
    v_color = vec4(color.rgb * veil.through + veil.added * color.a, color.a);
    v_color *= half_size.x * half_size.y / (size.x * size.y) * ramp(TOO_NEAR, NEAR_ENOUGH, range);
    v_within = quad_corner(gl_VertexID % 6);
    v_station = vec2(dot(center, u_axis), max(softness, 0.5 * pixel_span(range)));

    vec3 side = normalize(cross(direction, vec3(0.0, 1.0, 0.0)) + 1e-5);
    vec3 corner = center + side * size.x * v_within.x + cross(side, direction) * size.y * v_within.y;
    // Drawn nearer along its ray, so that it is not cut off by what it crosses.
    gl_Position = u_projection * vec4(drawn_nearer(corner, min(v_station.y / apparent_range(range), 0.7)), 1.0);
}
#else
float puff_clearance() { return saturate(0.5 + 0.5 * (distance_at(ivec2(gl_FragCoord.xy)) - v_station.x) / v_station.y); }
#endif
