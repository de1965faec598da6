#include "render/meter.h"

#include "content/land/grid.h"

// From 0 to 1: how far the land hides the sun from the camera.
static float sun_hidden(const struct job *job)
{
    enum { STEPS = 48 };
    const float first = 30, growth = 1.13F, dusk = 0.05F; // metres; a factor for each step; and a tangent
    vec3s eye = vec3_from_doubles(job->view->camera.position), sun = job->daylight->key_direction;
    float most = -1, range = first;
    for (int i = 0; i < STEPS && job->grid; i++) {
        vec3s at = glms_vec3_muladds(sun, range, eye);
        most = fmaxf(most, (land_grid_height(job->grid, at.x, at.z) - at.y) / range);
        range *= growth;
    }
    return smoothstep(0, dusk, most);
}

// Haze glows round a low sun. A camera that is turned to it stops down, or half of the picture would be
// white.
static float glare_stops(const struct job *job)
{
    const float most = 1.5F, thick_within = 5000; // stops; and metres in which fog dims light to 1 / e
    const float aureole = 0.3F;                   // the share that is left when the land hides the sun
    const struct daylight *daylight = job->daylight;
    const struct camera *camera = &job->view->camera;
    if (camera->projection != PROJECTION_PERSPECTIVE || job->state->sky.skybox[0])
        return 0;
    vec3s ahead = direction_of(camera->yaw, camera->pitch);
    float facing = smoothstep(0.6F, 0.97F, glms_vec3_dot(ahead, daylight->key_direction));
    float height = daylight->key_direction.y;
    float low = smoothstep(0.5F, 0.25F, height) * smoothstep(-0.12F, -0.04F, height);
    float hazy = mix(0.55F, 1, saturate(thick_within * daylight->fog_density)) * daylight->fog_dimming;
    float glare = facing * low * hazy * (1 - daylight->overcast) * (1 - daylight->night);
    return glare > 0 ? most * glare * mix(1, aureole, sun_hidden(job)) : 0;
}

float meter_gain(const struct job *job)
{
    const struct post *post = &job->view->post;
    float stops = (float)post->exposure - (post->tonemap == TONEMAP_AGX ? glare_stops(job) : 0);
    return post->tonemap == TONEMAP_NONE ? 1 : exp2f(stops);
}
