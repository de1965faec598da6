// Land, its mesh, and the hierarchy that culls what stands on it.
#include "unit.h"

#include <stdlib.h>

#include "base/bvh.h"
#include "base/noise.h"
#include "content/land/cache.h"
#include "content/land/land.h"
#include "content/land/mesh.h"

static struct relief make_relief(void)
{
    struct relief relief = {.seed = 3, .size = 3000, .base = -10, .roughness = 0.5, .erosion = 0.6};
    relief.landforms.items[0] =
        (struct landform){LANDFORM_MOUNTAIN, {0, -500}, {NAN, NAN}, 400, 300, NAN, 10};
    relief.landforms.items[1] = (struct landform){LANDFORM_LEVEL, {0, 0}, {100, 0}, 20, 4, 14, 10};
    relief.landforms.count = 2;
    return relief;
}

static struct land *make_land(void)
{
    struct relief relief = make_relief();
    return land_create(&relief, (struct land_sources){0});
}

// Each inner edge of a whole mesh is walked once in each direction, so a sum that changes sign with the
// direction comes to 0.
static double open_edges(const struct land_mesh *mesh, float border)
{
    double sum = 0;
    for (size_t i = 0; i < mesh->indices.count; i++) {
        vec3s from = mesh->vertices.items[mesh->indices.items[i]];
        vec3s to = mesh->vertices.items[mesh->indices.items[i % 3 == 2 ? i - 2 : i + 1]];
        if (glm_max(fabsf(from.x), fabsf(from.z)) < border && glm_max(fabsf(to.x), fabsf(to.z)) < border) {
            double one = hash_unit(hash_cell((int)(from.x * 64), (int)(from.z * 64), 1));
            double other = hash_unit(hash_cell((int)(to.x * 64), (int)(to.z * 64), 1));
            sum += one * other * (one - other);
        }
    }
    return sum;
}

// What is stored may stand on a mountain at a height of its own.
TEST(a_relief_keeps_its_heights_unless_it_asks_for_rounding)
{
    const double heights[] = {320.381, 286.029, 206.398, 147.984};
    struct relief plain = make_relief(), worn = plain;
    worn.rounding = 1;
    assert_false(relief_equal(&plain, &worn));
    struct land_shape *shape = land_shape_create(&plain, (struct land_sources){0}, true);
    for (int i = 0; i < 4; i++)
        assert_near(land_shape_height(shape, 40.0F * (float)i, 30.0F * (float)i - 500), heights[i], 0.01);
    land_shape_destroy(shape);
    shape = land_shape_create(&worn, (struct land_sources){0}, true);
    assert_in_range((int)land_shape_height(shape, 0, -500), 280, 315);
    land_shape_destroy(shape);
}

TEST(ledges_break_a_flank_into_cliffs_and_shelves_and_leave_the_lowland)
{
    struct relief reliefs[2] = {make_relief(), make_relief()};
    reliefs[0].erosion = reliefs[1].erosion = reliefs[0].roughness = reliefs[1].roughness = 0;
    reliefs[1].ledges = 1;
    assert_false(relief_equal(&reliefs[0], &reliefs[1]));
    double bends[2] = {0}, lowland[2];
    for (int i = 0; i < 2; i++) {
        struct land_shape *shape = land_shape_create(&reliefs[i], (struct land_sources){0}, true);
        for (int z = -460; z < -240; z += 4)
            bends[i] +=
                fabsf(land_shape_height(shape, 0, (float)z - 4) + land_shape_height(shape, 0, (float)z + 4) -
                      2 * land_shape_height(shape, 0, (float)z));
        lowland[i] = land_shape_height(shape, 300, 300);
        land_shape_destroy(shape);
    }
    assert_true(bends[1] > 2 * bends[0]);
    assert_near(lowland[1], lowland[0], 1e-6);
}

TEST(talus_fills_the_low_gullies_and_leaves_the_summit_and_the_lowland)
{
    struct relief plain = make_relief(), buried = plain;
    buried.talus = 0.7;
    assert_false(relief_equal(&plain, &buried));
    struct land_shape *before = land_shape_create(&plain, (struct land_sources){0}, true);
    struct land_shape *after = land_shape_create(&buried, (struct land_sources){0}, true);
    float deepest = 0;
    for (int bearing = 0; bearing < 360; bearing += 5) {
        vec3s way = glms_vec3_scale(direction_of(bearing, 0), 220);
        float filled =
            land_shape_height(after, way.x, way.z - 500) - land_shape_height(before, way.x, way.z - 500);
        assert_true(filled >= 0);
        deepest = fmaxf(deepest, filled);
    }
    assert_true(deepest > 15);
    assert_near(land_shape_height(after, 0, -500), land_shape_height(before, 0, -500), 0);
    assert_near(land_shape_height(after, 300, 300), land_shape_height(before, 300, 300), 0);
    land_shape_destroy(before);
    land_shape_destroy(after);
}

TEST(land_has_its_forms_and_a_mesh_without_cracks)
{
    struct land *land = make_land();
    assert_near(land_height(land, 0, 5), 4, 1e-3);
    assert_near(land_height(land, 50, -5), 9, 1e-3);
    assert_near(land_height(land, 9000, 0), -10, 1e-3);
    assert_near(land->grids[0]->top, 300, 90);
    assert_true(land_normal(land, 0, -300).z > 0.2F);

    struct land_mesh mesh = {0};
    land_mesh_build(&mesh, land->grids[0], (struct land_sight){vec3_of(10, 20, 30), 0.004F});
    size_t near = mesh.indices.count;
    assert_near(open_edges(&mesh, 1490), 0, 1e-9);
    land_mesh_build(&mesh, land->grids[0], (struct land_sight){vec3_of(10, 3000, 30), 0.004F});
    assert_near(open_edges(&mesh, 1490), 0, 1e-9);
    assert_true(mesh.indices.count * 5 < near);
    land_mesh_finish(&mesh);
    land_release(land);
}

static bool is_in_sight(const struct land_grid *grid, vec3s eye, vec3s point)
{
    enum { STEPS = 300 };
    for (int step = 1; step < STEPS; step++) {
        vec3s at = glms_vec3_lerp(eye, point, (float)step / STEPS);
        if (at.y < land_grid_height(grid, at.x, at.z))
            return false;
    }
    return true;
}

static int compare_points(const void *a, const void *b)
{
    const vec3s *first = a, *second = b;
    float apart = first->x != second->x ? first->x - second->x : first->z - second->z;
    return (apart > 0) - (apart < 0);
}

// It sorts them, since a mesh may hold a point twice.
static size_t vertices_in_sight(const struct land_grid *grid, struct land_mesh *mesh, vec3s eye)
{
    vec3s *points = mesh->vertices.items;
    size_t count = 0;
    qsort(points, mesh->vertices.count, sizeof *points, compare_points);
    for (size_t i = 1; i < mesh->vertices.count; i++)
        count += compare_points(&points[i - 1], &points[i]) != 0 && is_in_sight(grid, eye, points[i]);
    return count;
}

TEST(what_a_mountain_hides_is_left_coarse_and_nothing_else)
{
    struct land *land = make_land();
    const struct land_grid *grid = land->grids[0];
    const vec3s eyes[] = {vec3_of(10, 20, 30), vec3_of(-700, 60, -450), vec3_of(500, 5, -1000)};
    struct land_mesh whole = {0}, thinned = {0};
    for (size_t i = 0; i < COUNT_OF(eyes); i++) {
        land_mesh_build(&whole, grid, (struct land_sight){eyes[i], 0.002F});
        land_mesh_build(&thinned, grid, (struct land_sight){eyes[i], 0.002F, .leeway = 24});
        assert_near(open_edges(&thinned, 1490), 0, 1e-9);
        assert_in_range(thinned.indices.count, 0, whole.indices.count * 4 / 5);
        size_t seen = vertices_in_sight(grid, &whole, eyes[i]);
        assert_true(seen > 1000);
        assert_int_equal(vertices_in_sight(grid, &thinned, eyes[i]), seen);
    }
    land_mesh_finish(&whole);
    land_mesh_finish(&thinned);
    land_release(land);
}

static void mark(void *visits, uint32_t index)
{
    ((int *)visits)[index]++;
}

TEST(the_hierarchy_finds_what_a_plain_search_finds)
{
    enum { COUNT = 3000 };
    static struct box boxes[COUNT];
    static int visits[COUNT];
    struct bvh bvh = {0};
    uint32_t random = 1;
    for (uint32_t i = 0; i < COUNT; i++) {
        vec3s at = vec3_of(0, 0, -5); // the first hundred share one place
        for (int axis = 0; axis < 3 && i >= 100; axis++)
            at.raw[axis] = 200 * random_unit(&random) - 100;
        boxes[i] = (struct box){glms_vec3_subs(at, 1), glms_vec3_adds(at, 1)};
        ARRAY_PUSH(&bvh.items, {boxes[i], i});
    }
    bvh_build(&bvh);
    struct frustum frustum = frustum_of(glms_perspective(1, 1.5F, 0.1F, 1000));
    bvh_visit(&bvh, &frustum, mark, visits);
    int seen = 0;
    for (int i = 0; i < COUNT; i++) {
        assert_int_equal(visits[i], frustum_touches(&frustum, boxes[i]));
        seen += visits[i];
    }
    assert_in_range(seen, 200, COUNT / 4);
    bvh_finish(&bvh);
}

RUN_TESTS(cmocka_unit_test(a_relief_keeps_its_heights_unless_it_asks_for_rounding),
          cmocka_unit_test(ledges_break_a_flank_into_cliffs_and_shelves_and_leave_the_lowland),
          cmocka_unit_test(talus_fills_the_low_gullies_and_leaves_the_summit_and_the_lowland),
          cmocka_unit_test(land_has_its_forms_and_a_mesh_without_cracks),
          cmocka_unit_test(what_a_mountain_hides_is_left_coarse_and_nothing_else),
          cmocka_unit_test(the_hierarchy_finds_what_a_plain_search_finds))
