// A fire's flames, as a glowing sheet round a cone of gas that eddies tear apart as it rises. Lengths are in the
// fire's radii, from its foot.

#include "common/frame.glsl"

const float FLAMES_HEIGHT = 4.6, FLAMES_BOUND = 3.2; // the second is the radius of a ball that holds them

vec3 flames_middle(vec2 lean) { return vec3(0.3 * lean, 0.4 * FLAMES_HEIGHT).xzy; }

// Each wave shears what the last has made, and runs upward faster than it.
vec3 eddied(vec3 at, float seed)
{
    const int WAVES = FINE == 1 ? 5 : 3;
    const float COARSEST = 3.9, FINER = 1.62, RISING = 1.2, DRAWN_OUT = 0.5; // RISING in hertz, for the largest
    const mat3 TURN = mat3(0.62, 0.3, 0.72, 0.0, 0.92, -0.39, -0.78, 0.24, 0.57);
    const vec3 SHEAR = vec3(0.62, 2.2, 0.62); // mostly upward, which makes tongues
    float torn = 0.55 + 0.22 * at.y, frequency = COARSEST;
    mat3 axes = TURN;
    for (int i = 0; i < WAVES; i++) {
        vec3 place = vec3(at.xz * mat2(axes), dot(at.xz, axes[2].xz)) + DRAWN_OUT * at.y * vec3(1.0, 0.83, 1.2);
        vec3 phase = frequency * place + seed - TAU * cycle(RISING * pow(frequency / COARSEST, 0.8));
        at += torn * SHEAR * sin(phase.yzx) / frequency;
        axes *= TURN;
        frequency *= FINER;
    }
    return at;
}

// The light of a unit of the ray, times white, and its opacity, which keeps a fire's colour by day.
vec4 flames_at(vec3 at, vec2 lean, float seed, float stride)
{
    const float WIDEST = 1.25, SHEET = 0.09, FILLED = 0.05, SOOT = 1.2, TONGUES = 0.4;
    const vec3 HOT = vec3(3.0, 1.15, 0.14), COOL = vec3(1.3, 0.32, 0.025), CORE = vec3(6.0, 2.9, 0.5);
    float lit = ramp(-0.3, 0.1, at.y);
    at.xz -= lean * square(at.y / FLAMES_HEIGHT);
    at = eddied(at, seed);
    float risen = saturate(at.y / FLAMES_HEIGHT), within = WIDEST * (1.0 - 1.3 * risen) - length(at.xz);
    within += TONGUES * (sin(4.3 * at.x + seed) * sin(3.7 * at.z + 2.0 * seed) - 0.5) * (0.6 + 2.0 * risen);
    float blur = max(0.7 * stride / SHEET, 1.0); // a sheet that is thinner than a step would be speckled
    within /= blur;
    float glow = lit * ramp(-0.5 * SHEET, 0.3 * SHEET, within) * mix(1.0 / blur, FILLED, ramp(0.0, 2.0 * SHEET, within));
    float core = lit * square(ramp(0.35, 1.0, blur * within));
    return glow * vec4(mix(HOT, COOL, ramp(0.0, 0.5, risen)), SOOT) + core * vec4(CORE, 0.0);
}

// What a ray from `start` meets before it has gone `reach`. Premultiplied.
vec4 flames_along(vec3 start, vec3 direction, float reach, vec2 lean, float seed, float stagger)
{
    const int STEPS = FINE == 1 ? 48 : 14;
    const float DEPTH = 1.7; // of the march, on each side of the middle
    float half_way = mix(DEPTH, FLAMES_BOUND, square(direction.y)), stride = 2.0 * half_way / float(STEPS);
    float gone = dot(flames_middle(lean) - start, direction) - half_way + stagger * stride;
    vec4 sum = vec4(0.0);
    for (int i = 0; i < STEPS && gone < reach; i++, gone += stride)
        sum += (1.0 - sum.a) * stride * step(0.0, gone) * flames_at(start + direction * gone, lean, seed, stride);
    return sum;
}
