// A grid of rays is refracted through the ripples and counted where it lands, which gives the ratio of each
// cell's area at the surface to its area on the bed.
#include "render/water/caustics.h"

#include <string.h>

static const float BEND = 1 - 1 / 1.333F; // of a ray from overhead, for each unit of slope
static const float DEEPEST_FOCUS = 9;     // metres: gentler ripples are left out of focus
static const float FOLDING = 1.05F;       // the usual squeeze of the grid; at 1 it folds into bright lines

static int texel(int column, int row)
{
    return (row & (CAUSTIC_SIZE - 1)) * CAUSTIC_SIZE + (column & (CAUSTIC_SIZE - 1));
}

// Blurs along rows with taps `step` apart, and writes them as columns: twice is a blur both ways.
static void blur_and_turn(const vec2s *from, vec2s *to, int step)
{
    for (int row = 0; row < CAUSTIC_SIZE; row++) {
        for (int column = 0; column < CAUSTIC_SIZE; column++) {
            vec2s near = glms_vec2_add(from[texel(column - 1, row)], from[texel(column + 1, row)]);
            vec2s far = glms_vec2_add(from[texel(column - step, row)], from[texel(column + step, row)]);
            vec2s sum = glms_vec2_muladds(near, 0.25F, glms_vec2_scale(from[texel(column, row)], 0.25F));
            to[texel(row, column)] = glms_vec2_muladds(far, 0.125F, sum);
        }
    }
}

// The shortest ripples focus just under the surface, and only add grain lower down.
static void smooth_slopes(struct caustics *caustics, const vec4s *shapes)
{
    for (int i = 0; i < CAUSTIC_TEXELS; i++) {
        vec4s shape = shapes[wave_texel(i % CAUSTIC_SIZE / 2, i / CAUSTIC_SIZE / 2)];
        caustics->slopes[i] = (vec2s){{shape.x, shape.y}};
    }
    for (int step = 2; step <= 4; step++) {
        blur_and_turn(caustics->slopes, caustics->scratch, step);
        blur_and_turn(caustics->scratch, caustics->slopes, step);
    }
}

// Texels that a ray moves for each unit of slope.
static float throw_of(const struct caustics *caustics, float width)
{
    float squares = 1e-12F;
    for (int i = 0; i < CAUSTIC_SIZE * CAUSTIC_SIZE; i += 3) {
        int column = i % CAUSTIC_SIZE;
        int row = i / CAUSTIC_SIZE;
        float curvature = caustics->slopes[texel(column + 1, row)].x - caustics->slopes[i].x +
                          caustics->slopes[texel(column, row + 1)].y - caustics->slopes[i].y;
        squares += curvature * curvature;
    }
    return glm_min(FOLDING / sqrtf(3 * squares / CAUSTIC_TEXELS),
                   BEND * DEEPEST_FOCUS * CAUSTIC_SIZE / width);
}

static void land_ray(float *light, float x, float y, float energy)
{
    int column = (int)(x + CAUSTIC_SIZE);
    int row = (int)(y + CAUSTIC_SIZE);
    float right = x + CAUSTIC_SIZE - (float)column;
    float lower = (y + CAUSTIC_SIZE - (float)row) * energy;
    light[texel(column, row)] += (1 - right) * (energy - lower);
    light[texel(column + 1, row)] += right * (energy - lower);
    light[texel(column, row + 1)] += (1 - right) * lower;
    light[texel(column + 1, row + 1)] += right * lower;
}

void caustics_focus(struct caustics *caustics, const vec4s shapes[WAVE_TEXELS], float width)
{
    smooth_slopes(caustics, shapes);
    float throw = throw_of(caustics, width);
    const vec2s *slopes = caustics->slopes;
    memset(caustics->light, 0, sizeof caustics->light);
    // Rays start at the texels and between them, or they would land too far apart where the light spreads.
    for (int row = 0; row < CAUSTIC_SIZE; row++) {
        for (int column = 0; column < CAUSTIC_SIZE; column++) {
            vec2s at = {{(float)column, (float)row}};
            vec2s first = glms_vec2_muladds(slopes[texel(column, row)], throw, at);
            vec2s both = glms_vec2_add(slopes[texel(column + 1, row)], slopes[texel(column, row + 1)]);
            vec2s second = glms_vec2_muladds(both, throw / 2, glms_vec2_adds(at, 0.5F));
            land_ray(caustics->light, first.x, first.y, 0.5F);
            land_ray(caustics->light, second.x, second.y, 0.5F);
        }
    }
}
