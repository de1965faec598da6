// Lengths in this file are kilometres, and `mu` is the cosine of an angle to the zenith.
#include "world/sky/atmosphere.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum {
    TRANSMITTANCE_WIDTH = 256,
    TRANSMITTANCE_HEIGHT = 64,
    SCATTERING_SIZE = 32,
    SCATTERING_DIRECTIONS = 32,
    STEPS = 20,
};

static const float GROUND_RADIUS = 6360;
static const float AIR_DEPTH = 100;
// The sky is seen from this, and from each step above it.
static const float EYE_ALTITUDE = 0.2F, ALTITUDE_STEP = 0.8F, HIGHEST_EYE = 30;
static const float GROUND_ALBEDO = 0.3F;
static const vec3s RAYLEIGH = {{5.802e-3F, 13.558e-3F, 33.1e-3F}};
// Fitted to sRGB. The paper's 0.650 for red is at 680 nm, past ozone's band. sRGB's red lies inside that
// band, and without its absorption twilight comes out magenta instead of blue.
static const vec3s OZONE = {{1.65e-3F, 1.8e-3F, 0.085e-3F}};
static const float MIE_SCATTERING = 3.996e-3F;
static const float MIE_EXTINCTION = 4.44e-3F;
static const float MIE_G = 0.8F;
static const double SUN_STEP = 0.25;  // degrees between the sky views that are blended
static const double LOWEST_SUN = -18; // below this the sun lights nothing

struct atmosphere {
    vec3s transmittance[TRANSMITTANCE_HEIGHT * TRANSMITTANCE_WIDTH];
    vec3s scattering[SCATTERING_SIZE * SCATTERING_SIZE]; // light that has bounced twice or more
    struct {
        int step, floor;
        struct sky_view sky;
    } cached[3][2]; // the lowest floor, an odd one and an even one; each with an even step of the sun and an
                    // odd one
};

struct air {
    vec3s rayleigh, extinction;
    float mie;
};

static struct air air_at(float altitude)
{
    float haze = expf(-altitude / 1.2F);
    struct air air = {.rayleigh = glms_vec3_scale(RAYLEIGH, expf(-altitude / 8)),
                      .mie = MIE_SCATTERING * haze};
    air.extinction = glms_vec3_muladds(OZONE, saturate(1 - fabsf(altitude - 25) / 15), air.rayleigh);
    air.extinction = glms_vec3_adds(air.extinction, MIE_EXTINCTION * haze);
    return air;
}

static vec3s fade(vec3s extinction, float distance)
{
    return vec3_of(expf(-extinction.x * distance), expf(-extinction.y * distance),
                   expf(-extinction.z * distance));
}

// How far a ray goes before it leaves the air or meets the ground.
static float ray_length(float altitude, float mu, bool *grounded)
{
    double radius = (double)GROUND_RADIUS + altitude;
    double top = GROUND_RADIUS + AIR_DEPTH;
    double miss_squared = radius * radius * (1 - (double)mu * mu);
    double ground_squared = (double)GROUND_RADIUS * GROUND_RADIUS;
    *grounded = mu < 0 && miss_squared < ground_squared;
    double past_closest = *grounded ? -sqrt(ground_squared - miss_squared) : sqrt(top * top - miss_squared);
    return (float)(past_closest - radius * mu);
}

// Both tables crowd their columns at the horizon and their rows at the ground.
static float mu_of_column(int column, int width)
{
    float signed_root = 2 * (float)column / (float)(width - 1) - 1;
    return signed_root * fabsf(signed_root);
}

static float altitude_of_row(int row, int height)
{
    float root = (float)row / (float)(height - 1);
    return 0.01F + root * root * (AIR_DEPTH - 0.02F);
}

static vec3s look_up(const vec3s *table, int width, int height, float altitude, float mu)
{
    float x = clampf(0.5F + 0.5F * copysignf(sqrtf(fabsf(mu)), mu), 0, 0.9999F) * (float)(width - 1);
    float y = sqrtf(clampf(altitude / AIR_DEPTH, 0, 0.9999F)) * (float)(height - 1);
    const vec3s *corner = &table[(int)y * width + (int)x];
    float across = x - (float)(int)x;
    return glms_vec3_lerp(glms_vec3_lerp(corner[0], corner[1], across),
                          glms_vec3_lerp(corner[width], corner[width + 1], across), y - (float)(int)y);
}

static vec3s sunlight_at(const struct atmosphere *atmosphere, float altitude, float mu)
{
    return look_up(atmosphere->transmittance, TRANSMITTANCE_WIDTH, TRANSMITTANCE_HEIGHT, altitude, mu);
}

static vec3s transmit(float altitude, float mu)
{
    bool grounded = false;
    float step = ray_length(altitude, mu, &grounded) / (2 * STEPS);
    vec3s depth = {0};
    for (int i = 0; i < 2 * STEPS && !grounded; i++) {
        float along = ((float)i + 0.5F) * step;
        float radius = hypotf(GROUND_RADIUS + altitude + along * mu, along * sqrtf(1 - mu * mu));
        depth = glms_vec3_muladds(air_at(radius - GROUND_RADIUS).extinction, step, depth);
    }
    return grounded ? vec3_of(0, 0, 0) : fade(depth, 1);
}

struct ray {
    float altitude;
    vec3s direction, sun;
    float rayleigh_phase, mie_phase;
    bool multiple; // add the light of the multiple-scattering table
};

struct gathered {
    vec3s radiance;
    vec3s feedback; // what would come back from an even glow of 1 all round
};

static struct gathered march(const struct atmosphere *atmosphere, struct ray ray)
{
    bool grounded = false;
    float length = ray_length(ray.altitude, ray.direction.y, &grounded);
    struct gathered sum = {0};
    vec3s through = vec3_of(1, 1, 1);
    float sun_mu = 0;
    for (int i = 0; i < STEPS; i++) {
        float middle = ((float)i + 0.5F) / STEPS; // squared, so that steps are short in the dense air
        vec3s point = glms_vec3_muladds(ray.direction, length * middle * middle,
                                        vec3_of(0, GROUND_RADIUS + ray.altitude, 0));
        float radius = glms_vec3_norm(point);
        float altitude = glm_max(radius - GROUND_RADIUS, 0);
        sun_mu = glms_vec3_dot(point, ray.sun) / radius;

        struct air air = air_at(altitude);
        vec3s scattering = glms_vec3_adds(air.rayleigh, air.mie);
        vec3s phased =
            glms_vec3_adds(glms_vec3_scale(air.rayleigh, ray.rayleigh_phase), air.mie * ray.mie_phase);
        vec3s source = glms_vec3_mul(phased, sunlight_at(atmosphere, altitude, sun_mu));
        if (ray.multiple)
            source = glms_vec3_muladd(
                scattering,
                look_up(atmosphere->scattering, SCATTERING_SIZE, SCATTERING_SIZE, altitude, sun_mu), source);

        vec3s beyond = glms_vec3_mul(through, fade(air.extinction, length * 2 * middle / STEPS));
        vec3s weight = glms_vec3_div(glms_vec3_sub(through, beyond), air.extinction);
        sum.radiance = glms_vec3_muladd(source, weight, sum.radiance);
        sum.feedback = glms_vec3_muladd(scattering, weight, sum.feedback);
        through = beyond;
    }
    if (grounded)
        sum.radiance = glms_vec3_muladds(glms_vec3_mul(through, sunlight_at(atmosphere, 0, sun_mu)),
                                         saturate(sun_mu) * GROUND_ALBEDO / GLM_PIf, sum.radiance);
    return sum;
}

// The second bounce from all round, times the geometric series of all that follow it.
static vec3s scatter_many_times(const struct atmosphere *atmosphere, float altitude, float sun_mu)
{
    const float even_phase = 1 / (4 * GLM_PIf);
    const float golden_angle = 137.508F;
    struct ray ray = {altitude, .sun = vec3_of(sqrtf(1 - sun_mu * sun_mu), sun_mu, 0), even_phase,
                      even_phase};
    struct gathered mean = {0};
    for (int i = 0; i < SCATTERING_DIRECTIONS; i++) {
        double height = (2.0 * i + 1) / SCATTERING_DIRECTIONS - 1;
        ray.direction = direction_of(golden_angle * (float)i, degrees(asin(height)));
        struct gathered one = march(atmosphere, ray);
        mean.radiance = glms_vec3_muladds(one.radiance, 1.0F / SCATTERING_DIRECTIONS, mean.radiance);
        mean.feedback = glms_vec3_muladds(one.feedback, 1.0F / SCATTERING_DIRECTIONS, mean.feedback);
    }
    return glms_vec3_div(mean.radiance, glms_vec3_sub(vec3_of(1, 1, 1), mean.feedback));
}

struct atmosphere *atmosphere_create(void)
{
    struct atmosphere *atmosphere = allocate(1, sizeof *atmosphere);
    for (int i = 0; i < 3 * 2; i++)
        atmosphere->cached[i / 2][i % 2].step = INT_MIN;
    for (int row = 0; row < TRANSMITTANCE_HEIGHT; row++)
        for (int column = 0; column < TRANSMITTANCE_WIDTH; column++)
            atmosphere->transmittance[row * TRANSMITTANCE_WIDTH + column] = transmit(
                altitude_of_row(row, TRANSMITTANCE_HEIGHT), mu_of_column(column, TRANSMITTANCE_WIDTH));
    for (int row = 0; row < SCATTERING_SIZE; row++)
        for (int column = 0; column < SCATTERING_SIZE; column++)
            atmosphere->scattering[row * SCATTERING_SIZE + column] = scatter_many_times(
                atmosphere, altitude_of_row(row, SCATTERING_SIZE), mu_of_column(column, SCATTERING_SIZE));
    return atmosphere;
}

void atmosphere_destroy(struct atmosphere *atmosphere)
{
    free(atmosphere);
}

vec3s atmosphere_transmittance(const struct atmosphere *atmosphere, double altitude, double elevation)
{
    return sunlight_at(atmosphere, (float)altitude / 1000, (float)sin(radians(elevation)));
}

static vec3s sky_radiance(const struct atmosphere *atmosphere, float altitude, vec3s direction, vec3s sun)
{
    float cosine = glms_vec3_dot(direction, sun);
    float spread = 1 + MIE_G * MIE_G - 2 * MIE_G * cosine;
    struct ray ray = {
        .altitude = altitude,
        .direction = direction,
        .sun = sun,
        .rayleigh_phase = 3 / (16 * GLM_PIf) * (1 + cosine * cosine),
        .mie_phase = (1 - MIE_G * MIE_G) / (4 * GLM_PIf * spread * sqrtf(spread)),
        .multiple = true,
    };
    return march(atmosphere, ray).radiance;
}

static void view_sky(const struct atmosphere *atmosphere, double sun_elevation, float altitude,
                     struct sky_view *sky)
{
    vec3s sun = direction_of(0, sun_elevation);
    // On twilight's long paths, three wavelengths still leave more red than a whole spectrum does.
    vec3s tint = vec3_of(mix(1, 0.66F, smoothstep(1, -4.5F, (float)sun_elevation)), 1, 1);
    vec3s sum = {0};
    float total = 0;
    for (int row = 0; row < SKY_HEIGHT; row++) {
        double root = (double)row / (SKY_HEIGHT - 1);
        for (int column = 0; column < SKY_WIDTH; column++) {
            double half_sine = (double)column / (SKY_WIDTH - 1);
            vec3s direction = direction_of(2 * degrees(asin(half_sine)), degrees(asin(root * root)));
            vec3s radiance = glms_vec3_mul(sky_radiance(atmosphere, altitude, direction, sun), tint);
            sky->radiance[row][column] = glms_vec4(radiance, 1);
            // The texel's solid angle, times its cosine to the zenith.
            float weight = (float)(root * root * root / sqrt(1.005 - half_sine * half_sine));
            sum = glms_vec3_muladds(radiance, weight, sum);
            total += weight;
        }
    }
    sky->average = glms_vec3_divs(sum, total);
}

static void add_sky(struct atmosphere *atmosphere, int step, int floor, float weight, struct sky_view *sum)
{
    __typeof__(atmosphere->cached[0][0]) *cached =
        &atmosphere->cached[floor == 0 ? 0 : 1 + floor % 2][step & 1];
    if (cached->step != step || cached->floor != floor)
        view_sky(atmosphere, step * SUN_STEP, EYE_ALTITUDE + ALTITUDE_STEP * (float)floor, &cached->sky);
    cached->step = step;
    cached->floor = floor;
    for (int row = 0; row < SKY_HEIGHT; row++)
        for (int column = 0; column < SKY_WIDTH; column++)
            sum->radiance[row][column] =
                glms_vec4_muladds(cached->sky.radiance[row][column], weight, sum->radiance[row][column]);
    sum->average = glms_vec3_muladds(cached->sky.average, weight, sum->average);
}

void atmosphere_sky(struct atmosphere *atmosphere, double sun_elevation, double altitude,
                    struct sky_view *sky)
{
    double steps = fmax(sun_elevation, LOWEST_SUN) / SUN_STEP;
    double floors = clamp(altitude / 1000 - EYE_ALTITUDE, 0, HIGHEST_EYE) / ALTITUDE_STEP;
    float later = (float)(steps - floor(steps)), higher = (float)(floors - floor(floors));
    memset(sky, 0, sizeof *sky);
    for (int corner = 0; corner < 4; corner++) {
        float weight = (corner % 2 ? later : 1 - later) * (corner / 2 ? higher : 1 - higher);
        if (weight > 0)
            add_sky(atmosphere, (int)floor(steps) + corner % 2, (int)floors + corner / 2, weight, sky);
    }
}
