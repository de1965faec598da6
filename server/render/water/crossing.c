// Draws the sea's mesh into the canvas's `crossings`, wherever nothing solid is in front of it. Shading comes
// later and once for each pixel, so thin triangles waste none of it. Writes SLOT_CROSSINGS.
#include "render/water/mesh.h"
#include "render/water/water.h"

struct crossing {
    struct sea_mesh mesh;
    struct buffer vertices, indices;
    struct layout layout;
};

static const struct attribute attributes[] = {
    {0, 3, .offset = offsetof(struct sea_vertex, offset)},
    {0, 2, .offset = offsetof(struct sea_vertex, rest)},
};

static void update_mesh(struct job *job, struct crossing *crossing)
{
    struct sea_mesh *mesh = &crossing->mesh;
    // The lens and not the size of the picture decides the cells, so that a pick finds the surface drawn.
    float lens = (float)tan(radians(job->view->camera.fov) / 2);
    sea_mesh_build(mesh, &(struct sea_mesh_desc){
                             .waves = water_waves(job),
                             .bed = water_bed(job),
                             .eye = job->eye->position,
                             .frustum = eye_frustum(job->eye),
                             .pixel_angle = job->eye->pixel_angle,
                             .cell_angle = 2 * atanf(lens) / (float)job->tier->sea_cells,
                             .reach = waves_reach(job->state),
                         });
    buffer_write(job->gpu, &crossing->vertices, mesh->vertices.items,
                 mesh->vertices.count * sizeof(struct sea_vertex));
    buffer_write(job->gpu, &crossing->indices, mesh->indices.items, mesh->indices.count * sizeof(uint32_t));
    layout_ensure(job->gpu, &crossing->layout,
                  &(struct layout_desc){attributes,
                                        COUNT_OF(attributes),
                                        {{&crossing->vertices, sizeof(struct sea_vertex)}},
                                        &crossing->indices});
}

static bool run(struct job *job, void *memory)
{
    static const float nothing[4] = {0};
    struct crossing *crossing = memory;
    struct gpu *gpu = job->gpu;
    const struct eye *eye = job->eye;
    struct canvas *canvas = eye->canvas;
    if (eye->water == WATER_UNSEEN)
        return false;
    update_mesh(job, crossing);

    int columns = job->surfaces_only ? eye->width : (int)ceilf((float)eye->width * job->tier->sea_columns);
    struct texture_desc desc = {.format = GL_RGBA32F, columns, eye->height, .filter = FILTER_NEAREST};
    texture_ensure(gpu, &canvas->crossings, desc);
    desc.format = GL_DEPTH_COMPONENT32F;
    texture_ensure(gpu, &canvas->crossing_depth, desc);
    gpu_target(gpu, (struct target){&canvas->crossings, &canvas->crossing_depth});
    gpu_clear_color(gpu, nothing);
    gpu_clear_depth(gpu);
    gpu_target(gpu,
               (struct target){&canvas->crossings, &canvas->crossing_depth, .scissor = water_columns(eye)});
    gpu_use(gpu, (struct pipeline){"water/crossing.prog", .depth = DEPTH_WRITE, .clip = true});
    GPU_SET(gpu, "column_width", (float)eye->width / (float)columns);
    GPU_SET(gpu, "port", job->surfaces_only || eye->kind != EYE_CAMERA ? 0 : (float)WATER_PORT);
    gpu_draw(gpu, (struct draw){&crossing->layout, .indexed = true,
                                .count = (unsigned)crossing->mesh.indices.count});
    gpu_bind(SLOT_CROSSINGS, &canvas->crossings);

    // Where nothing lies beyond the surface, no pass will write the light that the surface reads.
    gpu_target(gpu, (struct target){.color = &canvas->light, .scissor = eye->water_cover});
    gpu_clear_color(gpu, nothing);
    return true;
}

static void finish(struct gpu *gpu, void *memory)
{
    struct crossing *crossing = memory;
    layout_finish(gpu, &crossing->layout);
    buffer_finish(gpu, &crossing->vertices);
    buffer_finish(gpu, &crossing->indices);
    sea_mesh_finish(&crossing->mesh);
}

const struct pass water_mesh_pass = {"water mesh", sizeof(struct crossing), .run = run, .finish = finish};
