// Draws the one pixel that is asked about, and reads its depth and its identity.
#include "render/pick.h"

#include <stdio.h>

// An eye of one pixel, which looks along a line of the whole picture's and sees as much detail as that.
static struct eye eye_along(const struct eye *whole, double x, double y, struct sight_line line)
{
    struct optics optics = whole->optics;
    mat3s axes = whole->axes;
    if (eye_is_warped(whole)) {
        vec3s ahead = glms_vec3_normalize(glms_mat3_mulv(axes, line.direction));
        vec3s right = glms_vec3_normalize(glms_vec3_ortho(ahead));
        axes = (mat3s){.col = {right, glms_vec3_cross(ahead, right), ahead}};
        optics = (struct optics){OPTICS_PINHOLE, .focal = {optics.focal[1], optics.focal[1]}, {x, y}};
    }
    optics.width = optics.height = 1;
    optics.center[0] += 0.5 - x;
    optics.center[1] += 0.5 - y;
    struct eye pixel = eye_of_optics(&optics, whole->position, axes, whole->canvas), eye = *whole;
    eye.optics = eye_is_warped(whole) ? optics : whole->optics;
    eye.width = eye.height = 1;
    eye.forward = pixel.forward;
    eye.right = pixel.right;
    eye.down = pixel.down;
    eye.axis = pixel.axis;
    return eye;
}

struct pick pick_at(struct studio *studio, struct frame *frame, double x, double y)
{
    frame->channels = 1U << CHANNEL_DEPTH;
    struct job job = studio_job(studio, frame, &studio->still, NULL);
    job.labelling = true;
    struct eye whole = job_camera_eye(&job, 1, &studio->still.canvas);
    struct sight_line line;
    if (!optics_line(&whole.optics, x * whole.width, y * whole.height, &line))
        return (struct pick){0};
    struct eye eye = eye_along(&whole, x * whole.width, y * whole.height, line);
    passes_run(&job, &eye, PHASE_WORLD, PHASE_AIR);
    float depth = 0;
    uint32_t identity = TAG_SKY;
    readback_fetch(job.gpu, &studio->readback, &eye.canvas->depth, (struct rectangle){0}, &depth, 0);
    readback_fetch(job.gpu, &studio->readback, &eye.canvas->identities, (struct rectangle){0}, &identity, 0);
    if (!(depth > 0))
        return (struct pick){0};

    struct pick pick = {.hit = true, .whereabouts = frame->whereabouts};
    vec3s offset = eye_offset(&eye, 0, 0, eye_distance(&eye, depth));
    for (int axis = 0; axis < 3; axis++)
        pick.position[axis] = job.view->camera.position[axis] + offset.raw[axis];
    size_t member = identity - FIRST_INSTANCE_IDENTITY;
    if (member < collection_count(frame->state.objects))
        snprintf(pick.object, sizeof pick.object, "%s", collection_id(frame->state.objects, member));
    return pick;
}
