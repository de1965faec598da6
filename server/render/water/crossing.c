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
    const struct eye *eye = job->eye;
    sea_mesh_build(mesh, &(struct sea_mesh_desc){
                             .waves = water_waves(job),
                             .bed = water_bed(job),
                             .eye = eye->position,
                             .lookout = glms_vec3_add(eye->focus, vec3_of(0, eye->apparent_range, 0)),
                             .frustum = eye_frustum(eye),
                             .pixel_angle = eye->pixel_angle,
                             .cell_angle = eye->field / (float)job->tier->sea_cells,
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

static void draw_mesh(struct gpu *gpu, const struct crossing *crossing)
{
    gpu_draw(gpu, (struct draw){&crossing->layout, .indexed = true,
                                .count = (unsigned)crossing->mesh.indices.count});
}

static void draw_labels(struct job *job, const struct crossing *crossing)
{
    job_target_labels(job, job_label_depth(job));
    gpu_use(job->gpu, (struct pipeline){"water/labels.prog", .depth = DEPTH_WRITE});
    water_set_waves(job);
    draw_mesh(job->gpu, crossing);
}

static void draw_crossings(struct job *job, const struct crossing *crossing)
{
    static const float nothing[4] = {0};
    struct gpu *gpu = job->gpu;
    const struct eye *eye = job->eye;
    struct canvas *canvas = eye->canvas;
    int columns = (int)ceilf((float)eye->width * job->tier->sea_columns);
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
    GPU_SET(gpu, "port", eye->kind != EYE_CAMERA ? 0 : (float)WATER_PORT);
    draw_mesh(gpu, crossing);
    gpu_bind(SLOT_CROSSINGS, &canvas->crossings);

    // Where nothing lies beyond the surface, no pass will write the light that the surface reads.
    if (eye->layer != LAYERS_BOTH)
        return; // the kept light is dark there already
    gpu_target(gpu, (struct target){.color = &canvas->light, .scissor = eye->water_cover});
    gpu_clear_color(gpu, nothing);
}

static bool run(struct job *job, void *memory)
{
    if (job->eye->water == WATER_UNSEEN)
        return false;
    update_mesh(job, memory);
    gpu_option(job->gpu, "RINGS", job->state->weather.rain > 0);
    if (job_labels(job))
        draw_labels(job, memory);
    if (!job->surfaces_only)
        draw_crossings(job, memory);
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
