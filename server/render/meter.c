#include "render/meter.h"

// Haze glows round a low sun. A camera that is turned to it stops down, or half of the picture would be
// white.
static float glare_stops(const struct job *job)
{
    const float most = 1.5F, thick_within = 5000; // stops; and metres in which fog dims light to 1 / e
    const struct daylight *daylight = job->daylight;
    const struct camera *camera = &job->view->camera;
    if (camera->projection != PROJECTION_PERSPECTIVE || job->state->sky.skybox[0])
        return 0;
    vec3s ahead = direction_of(camera->yaw, camera->pitch);
    float facing = smoothstep(0.6F, 0.97F, glms_vec3_dot(ahead, daylight->key_direction));
    float height = daylight->key_direction.y;
    float low = smoothstep(0.5F, 0.25F, height) * smoothstep(-0.12F, -0.04F, height);
    float hazy = mix(0.55F, 1, saturate(thick_within * daylight->fog_density)) * daylight->fog_dimming;
    return most * facing * low * hazy * (1 - daylight->overcast) * (1 - daylight->night);
}

float meter_gain(const struct job *job)
{
    const struct post *post = &job->view->post;
    float stops = (float)post->exposure - (post->tonemap == TONEMAP_AGX ? glare_stops(job) : 0);
    return post->tonemap == TONEMAP_NONE ? 1 : exp2f(stops);
}
