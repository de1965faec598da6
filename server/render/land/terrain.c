// Draws the ground in two steps: its triangles leave only depth and a mark, and the marked pixels are then
// given their surface all at once, which spares the many pixels that small triangles shade in vain. The mesh
// is made for the cell of space that the eye is in. When the eye leaves that cell, live frames go on with the
// old mesh while the next is built and sent.
#include <stdlib.h>

#include "render/cascade_sizes.h"
#include "render/land/ground.h"
#include "render/land/mesh_copy.h"
#include "render/land/mesher.h"
#include "render/water/water.h"

static const float CELL = 4;               // metres
static const float FINEST_ERROR = 2.5e-4F; // radians; bounds the mesh of a very large or zoomed picture

// An old mesh will do for a moment, unless the eye has jumped or zoomed further than this.
static const float LONGEST_LAG = 15; // cells
static const float PATIENT_CELLS = 4;
static const float LEEWAY = 6;       // cells: about how far the eye may go before it sees what was hidden
static const float COARSEST_LAG = 3; // times the error that is allowed
static const size_t BYTES_A_FRAME = 1 << 20;

struct ground {
    struct mesher mesher;
    struct mesh_order shown; // its land is retained
    __typeof__(((struct land_mesh *)NULL)->patches) patches;
    struct mesh_copy copies[2];
    int front;    // the copy that is shown
    bool sending; // the mesher's mesh, into the other
};

struct terrain_meshes {
    struct ground of[EYE_KINDS];
};

// From high up, all the land is far away.
static float cell_size(const struct job *job)
{
    const float cells_down = 16;
    return exp2f(floorf(log2f(glm_max(job_clearance(job) / cells_down, CELL))));
}

static struct mesh_order order_for(const struct job *job)
{
    const struct eye *eye = job->eye;
    struct land_sight sight = {eye->position,
                               glm_max(eye->pixel_angle * job->tier->land_error, FINEST_ERROR)};
    float cell = cell_size(job);
    for (int axis = 0; axis < 3; axis++)
        sight.eye.raw[axis] = cell * roundf(sight.eye.raw[axis] / cell);
    if (eye_is_parallel(eye)) {
        sight.axis = eye->axis;
        sight.radius = eye_radius(eye) + CELL;
        sight.tolerance *= eye->apparent_range / sight.radius;
    } else if (job->grid && (eye->kind == EYE_CAMERA || eye->kind == EYE_SURROUNDINGS) &&
               eye->position.y > land_grid_height(job->grid, eye->position.x, eye->position.z)) {
        sight.leeway = LEEWAY * cell;
    }
    return (struct mesh_order){job->grid, sight};
}

static bool is_shown(const struct ground *ground, const struct mesh_order *order)
{
    const struct land_sight *shown = &ground->shown.sight, *wanted = &order->sight;
    return ground->shown.land == order->land && glms_vec3_eqv(shown->eye, wanted->eye) &&
           shown->tolerance == wanted->tolerance && glms_vec3_eqv(shown->axis, wanted->axis) &&
           shown->radius == wanted->radius && shown->leeway == wanted->leeway;
}

static bool may_lag(const struct job *job, const struct ground *ground, const struct mesh_order *order)
{
    const struct mesh_order *shown = &ground->shown;
    return job_may_lag(job) && order->land && shown->land == order->land &&
           glms_vec3_distance(shown->sight.eye, order->sight.eye) < LONGEST_LAG * cell_size(job) &&
           shown->sight.tolerance < COARSEST_LAG * order->sight.tolerance;
}

static void show_sent(struct ground *ground)
{
    struct land_mesh *mesh = &ground->mesher.mesh;
    land_grid_release(ground->shown.land);
    ground->shown = ground->mesher.order;
    land_grid_retain(ground->shown.land);
    __typeof__(mesh->patches) spare = ground->patches;
    ground->patches = mesh->patches;
    mesh->patches = spare;
    ground->front = !ground->front;
    ground->sending = false;
}

// Takes the mesher's mesh a step on its way to being shown or, with `at_once`, all the way.
static void advance(struct gpu *gpu, struct ground *ground, bool at_once)
{
    const struct land_mesh *mesh = &ground->mesher.mesh;
    struct mesh_copy *back = &ground->copies[!ground->front];
    if (mesher_collect(&ground->mesher, at_once)) {
        mesh_copy_begin(gpu, back, mesh);
        ground->sending = true;
    }
    if (ground->sending && mesh_copy_send(gpu, back, mesh, at_once ? SIZE_MAX : BYTES_A_FRAME))
        show_sent(ground);
}

static void update_mesh(struct job *job, struct ground *ground)
{
    struct mesh_order order = order_for(job);
    if (is_shown(ground, &order))
        return;
    advance(job->gpu, ground, !may_lag(job, ground, &order));
    if (is_shown(ground, &order) || ground->mesher.busy || ground->sending)
        return;
    bool beside = may_lag(job, ground, &order);
    // The mesher would take a tenth of the cores from a flight, if it began again at each cell.
    float patience = cell_size(job) * (job->eye->kind == EYE_CAMERA ? PATIENT_CELLS : 2 * PATIENT_CELLS);
    if (beside && job_is_fleeting(job) && !job->frame->resting &&
        glms_vec3_distance(ground->shown.sight.eye, order.sight.eye) < patience)
        return;
    mesher_start(&ground->mesher, order, beside);
    if (!beside)
        advance(job->gpu, ground, true);
}

// Ground is far if it lies beyond the shadow cascades and above `dry`, which no wave reaches.
static int mark_of(const struct job *job, struct box patch, float shadowed, float dry)
{
    bool far = !eye_is_parallel(job->eye) && box_distance(patch, job->eye->position) > shadowed;
    return job->grid && far && patch.min.y > dry && ground_is_lit_at_once(job) ? MARK_FAR_GROUND
                                                                               : MARK_GROUND;
}

static void draw_patches(struct job *job, const struct ground *ground, int mark)
{
    const struct eye *eye = job->eye;
    gpu_use(job->gpu, (struct pipeline){"land/relief.prog", .depth = DEPTH_WRITE, .mark = mark,
                                        .cull = CULL_BACK, .clockwise = eye->mirrored, .clip = true});
    vec4s sight = water_sight_plane(job);
    vec4s plane = eye->kind == EYE_CAMERA ? sight : eye->clip_plane;
    plane.w += glms_vec3_dot(glms_vec3(plane), eye->position);
    gpu_set(job->gpu, "clip_plane", plane.raw);
    struct frustum frustum = eye_frustum(eye);
    frustum.planes[frustum.count++] = sight;
    const struct water *water = &job->state->water;
    float dry = water->enabled ? (float)water->level + waves_reach(job->state) : -INFINITY;

    float shadowed = cascades_reach(job);

    // Of patches that follow one another.
    struct draw run = {&ground->copies[ground->front].layout, .indexed = true};
    for (size_t i = 0; i < ground->patches.count; i++) {
        const struct land_patch *patch = &ground->patches.items[i];
        if (!frustum_touches(&frustum, patch->bounds) || mark_of(job, patch->bounds, shadowed, dry) != mark)
            continue;
        if (patch->first != run.first + run.count) {
            gpu_draw(job->gpu, run);
            run.first = patch->first;
            run.count = 0;
        }
        run.count += patch->count;
        eye_note_mark(job->eye, mark, patch->bounds);
        if (patch->bounds.max.y > job->state->sky.cloud_base)
            eye_note_height(job->eye, patch->bounds, (float)job->state->sky.cloud_base);
    }
    gpu_draw(job->gpu, run);
}

static bool run(struct job *job, void *memory)
{
    if (job->state->terrain.kind == TERRAIN_NONE)
        return false;
    struct ground *ground = &((struct terrain_meshes *)memory)->of[job->eye->kind];
    update_mesh(job, ground);
    gpu_target(job->gpu, (struct target){.depth = &job->eye->canvas->depth, .scissor = job->eye->scissor});
    draw_patches(job, ground, MARK_GROUND);
    draw_patches(job, ground, MARK_FAR_GROUND);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    for (int kind = 0; kind < EYE_KINDS; kind++) {
        struct ground *ground = &((struct terrain_meshes *)memory)->of[kind];
        mesh_copy_finish(gpu, &ground->copies[0]);
        mesh_copy_finish(gpu, &ground->copies[1]);
        mesher_finish(&ground->mesher);
        free(ground->patches.items);
        land_grid_release(ground->shown.land);
    }
}

const struct pass terrain_pass = {"terrain", sizeof(struct terrain_meshes), .per_view = true, run,
                                  finish,    .shared_by_faces = true};
