// Prefabs: their solids, repeats, shading and limits.
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "content/model/check.h"
#include "content/prefab/prefab.h"
#include "json.h"

static void assert_at(vec3s point, float x, float y, float z)
{
    assert_near(glms_vec3_distance(point, vec3_of(x, y, z)), 0, 1e-3);
}

static struct model *build(const char *text, struct problem *problem)
{
    json_t *json = json_of(text);
    struct patterns *patterns = patterns_create();
    struct model *model = prefab_create(json, patterns, NULL, problem);
    patterns_destroy(patterns);
    json_decref(json);
    return model;
}

// By the divergence theorem: right only if the surface is closed and every triangle faces out.
static double volume(const struct mesh *mesh)
{
    double sum = 0;
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3) {
        vec3s corners[3];
        for (uint32_t c = 0; c < 3; c++)
            corners[c] = vec3_from_floats(mesh->vertices[mesh->indices[i + c]].position);
        sum += glms_vec3_dot(corners[0], glms_vec3_cross(corners[1], corners[2])) / 6;
    }
    return sum;
}

TEST(solids_are_closed_and_face_outward)
{
    static const struct {
        const char *json;
        double volume, tolerance;
    } solids[] = {
        {"{'parts': [{'shape': 'box', 'size': [2, 3, 4], 'position': [5, 6, 7]}]}", 24, 1e-3},
        {"{'parts': [{'shape': 'beam', 'size': 0.5, 'to': [3, 0, 4]}]}", 1.25, 1e-3},
        {"{'parts': [{'shape': 'prism', 'depth': 2, 'profile': [[0, 0], [0, 2], [1, 2], [1, 1], [2, 1], [2, "
         "0]]}]}",
         6, 1e-3},
        {"{'parts': [{'shape': 'lathe', 'sides': 64, 'profile': [[0, 0], [1, 0], [0, 3]]}]}", M_PI, 0.01},
        {"{'parts': [{'shape': 'tube', 'sides': 64, 'size': 0.5, 'profile': [[0, 0], [3, 4]]}]}",
         5 * M_PI / 16, 0.005},
        {"{'parts': [{'shape': 'tube', 'sides': 64, 'size': 0.2, 'profile': [[2, 0], [1.848, 0.765], [1.414, "
         "1.414], [0.765, 1.848], [0, 2]]}]}",
         M_PI * M_PI / 100, 0.001},
        {"{'parts': [{'shape': 'rock', 'size': 2, 'sides': 32}]}", 3.6, 0.7},
        {"{'parts': [{'shape': 'coral', 'size': 2, 'sides': 64}]}", 3.5, 0.4},
        {"{'parts': [{'shape': 'box', 'size': [2, 3, 4], 'taper': [0.5, 0.5]}]}", 14, 1e-3},
        // Steiner's formula for a box of 1 by 2 by 3 that has grown by 0.5, less what chords cut off.
        {"{'parts': [{'shape': 'box', 'size': [2, 3, 4], 'rounding': 0.5}]}",
         17 + 1.5 * M_PI + M_PI / 6 - 0.1, 0.1},
    };
    for (size_t i = 0; i < COUNT_OF(solids); i++) {
        struct model *model = build(solids[i].json, &(struct problem){0});
        assert_near(volume(model->meshes), solids[i].volume, solids[i].tolerance);
        model_release(model);
    }
}

TEST(a_hull_is_round_amidships_and_has_a_raked_stem_and_a_transom)
{
    struct model *model = build("{'parts': [{'shape': 'hull', 'depth': 1, 'sides': 32, 'profile': [[0.8, "
                                "-4], [1, -2], [1, 0], [1, 2], [0, 4]]}]}",
                                &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    assert_at(model->bounds.min, -1, -1, -4);
    assert_at(model->bounds.max, 1, 0, 4);
    // Its open top is in the plane y = 0, and so adds nothing. A box would hold 16, and a V under half of
    // that.
    assert_in_range((int)(10 * volume(mesh)), 95, 125);
    float keel_end = 0, astern = 0;
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3) {
        const struct vertex *corner = &mesh->vertices[mesh->indices[i]];
        vec3s normal = triangle_normal(mesh_triangle(mesh, mesh->indices + i));
        assert_true(glms_vec3_dot(normal, vec3_from_floats(corner->normal)) >= 0);
        astern += corner->normal[2] < -0.999F ? -normal.z / 2 : 0;
    }
    for (const struct vertex *at = mesh->vertices; at < mesh->vertices + mesh->vertex_count; at++)
        keel_end = at->position[1] < -0.999F ? fmaxf(keel_end, at->position[2]) : keel_end;
    assert_near(keel_end, 3.58, 0.01);
    assert_true(astern > 0.8F && astern < 1.6F);
    model_release(model);
}

TEST(a_hull_must_run_from_stern_to_bow)
{
    struct problem problem = {0};
    assert_null(build("{'parts': [{'shape': 'hull', 'profile': [[0, -1], [1, 2], [0, 1]]}]}", &problem));
    assert_non_null(strstr(problem.detail, "point 2 is not ahead"));
}

TEST(a_hull_or_a_tube_with_no_extent_does_no_harm)
{
    struct model *model =
        build("{'parts': [{'shape': 'box'}, {'shape': 'hull', 'profile': [[0, 0], [0, 1], [0, 2]]},"
              "{'shape': 'hull', 'profile': [[0, 0], [0, 1], [0, 2], [1, 3]]}, {'shape': 'tube', 'profile': "
              "[[1, 1], [1, 1], [1, 1]]}]}",
              &(struct problem){0});
    assert_null(model_fault(model));
    model_release(model);
}

TEST(a_rounded_or_tapered_box_is_shaded_as_it_is_shaped)
{
    struct model *model =
        build("{'parts': [{'shape': 'box', 'size': [2, 1, 4], 'rounding': 0.2, 'taper': [0.4, 0.7]}]}",
              &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3) {
        vec3s normal = glms_vec3_normalize(triangle_normal(mesh_triangle(mesh, mesh->indices + i)));
        assert_true(glms_vec3_dot(normal, vec3_from_floats(mesh->vertices[mesh->indices[i]].normal)) > 0.75F);
    }
    assert_near(model->bounds.max.y, 1, 1e-3);
    assert_int_equal(mesh->levels[mesh->level_count - 1].count, 36);
    model_release(model);
}

TEST(coral_has_lobes_with_darker_creases)
{
    struct model *model =
        build("{'grounded': false, 'parts': [{'shape': 'coral', 'size': 20, 'sides': 64, 'folds': 0.4}]}",
              &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    const struct vertex *deepest = mesh->vertices, *highest = mesh->vertices;
    for (const struct vertex *at = mesh->vertices; at < mesh->vertices + mesh->vertex_count; at++) {
        float radius = glms_vec3_norm(vec3_from_floats(at->position));
        deepest = radius < glms_vec3_norm(vec3_from_floats(deepest->position)) ? at : deepest;
        highest = radius > glms_vec3_norm(vec3_from_floats(highest->position)) ? at : highest;
    }
    assert_near(glms_vec3_norm(vec3_from_floats(highest->position)), 9.8, 0.5);
    assert_true(glms_vec3_norm(vec3_from_floats(deepest->position)) < 7);
    assert_true(deepest->color[0] < highest->color[0] / 2);
    model_release(model);
}

TEST(lettering_fills_its_size_and_faces_forward)
{
    struct model *model = build("{'parts': [{'shape': 'lettering', 'text': 'ABCDEFGHIJKLMNOPQRSTUVWXYZ "
                                "-.1234567890', 'size': [40, 1, 1]}]}",
                                &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    assert_near(glms_vec3_distance(model->bounds.min, vec3_of(-20, 0, 0)), 0, 0.05);
    assert_near(glms_vec3_distance(model->bounds.max, vec3_of(20, 1, 0)), 0, 0.05);
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3)
        assert_true(triangle_normal(mesh_triangle(mesh, mesh->indices + i)).z > 0);
    model_release(model);
}

TEST(an_l_is_two_strokes_that_meet_at_the_bottom_left)
{
    struct model *model =
        build("{'parts': [{'shape': 'lettering', 'text': 'L', 'size': [5, 7, 1]}]}", &(struct problem){0});
    assert_int_equal(model->meshes->levels[0].count, 12);
    for (uint32_t i = 0; i < model->meshes->vertex_count; i++)
        assert_true(model->meshes->vertices[i].position[0] < -1.5F ||
                    model->meshes->vertices[i].position[1] < 1);
    model_release(model);
}

TEST(lettering_that_cannot_be_written_is_refused)
{
    struct problem problem = {0};
    assert_null(build("{'parts': [{'shape': 'lettering', 'text': 'No 1'}]}", &problem));
    assert_non_null(strstr(problem.detail, "character 2 "));
    problem = (struct problem){0};
    assert_null(build("{'parts': [{'shape': 'lettering'}]}", &problem));
    assert_non_null(strstr(problem.detail, "needs a `text`"));
}

TEST(repeats_share_a_mesh_and_hidden_faces_go)
{
    struct model *model =
        build("{'parts': [{'shape': 'box', 'solid': true, 'repeat': {'count': 3, 'step': [1, 0, 0]}},"
              "{'shape': 'smoke', 'position': [0, 4, 0]}]}",
              &(struct problem){0});
    assert_int_equal(model->part_count, 3); // the boxes, the snow on them, and the snow round them
    for (int i = 0; i < 3; i++)
        assert_int_equal(model_part_is_snow(model, &model->parts[i]), i > 0);
    assert_int_equal(model_triangles(model), 3 * 12 - 4 * 2);
    assert_at(model->bounds.max, 2.5F, 1, 0.5F);
    assert_int_equal(model->collider_count, 3);
    assert_at(model->emitters[0].position, 0, 4, 0);
    model_release(model);
}

TEST(a_wall_is_darker_at_its_foot)
{
    struct model *model = build("{'parts': [{'shape': 'panel', 'size': 4}]}", &(struct problem){0});
    const struct vertex *vertices = model->meshes->vertices;
    assert_true(vertices[0].position[1] == 0 && vertices[0].color[0] < 0.9 * UINT16_MAX);
    assert_true(vertices[7].position[1] == 4 && vertices[7].color[0] > 0.99 * UINT16_MAX);
    model_release(model);
}

TEST(a_prefab_that_would_be_vast_is_refused)
{
    struct problem problem = {0};
    assert_null(build(
        "{'parts': [{'repeat': {'count': 5000}, 'parts': [{'prefab': 'house', 'repeat': {'count': 5000}}]}]}",
        &problem));
    assert_int_equal(problem.status, 413);
}

// Each was within the limits when the built-in prefabs had fewer parts.
TEST(what_borrows_from_built_in_prefabs_goes_on_loading)
{
    static const char *const prefabs[] = {
        "{'parts': [{'prefab': 'barrel', 'repeat': {'count': 80, 'step': [2, 0, 0]}}]}",
        "{'parts': [{'prefab': 'door', 'repeat': {'count': 520, 'step': [1.9, 0, 0]}}]}",
        "{'parts': [{'parts': [{'parts': [{'parts': [{'parts': [{'parts': [{'parts': [{'prefab': "
        "'rowboat'}]}]}]}]}]}]}]}",
    };
    for (size_t i = 0; i < COUNT_OF(prefabs); i++) {
        struct problem problem = {0};
        struct model *model = build(prefabs[i], &problem);
        assert_string_equal(problem.detail, "");
        assert_null(model_fault(model));
        model_release(model);
    }
}

TEST(stonework_fills_its_profile_with_stones_and_is_a_prism_from_afar)
{
    struct model *model =
        build("{'grounded': false, 'parts': [{'shape': 'stonework', 'size': [0.5, 0.3, 1], 'depth': 0.6,"
              "'profile': [[0, 0], [6, 0], [6, 1], [3, 1], [3, 3], [0, 3]]}]}",
              &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    double front = 0;
    uint16_t darkest = UINT16_MAX, palest = 0;
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3) {
        const struct vertex *corner = &mesh->vertices[mesh->indices[i]];
        front += fmaxf(triangle_normal(mesh_triangle(mesh, mesh->indices + i)).z, 0) / 2;
        assert_true(fabsf(corner->position[2]) <= 0.3F &&
                    (corner->position[0] < 3.1F || corner->position[1] < 1.3F));
        darkest = corner->normal[2] > 0.99F && corner->color[1] < darkest ? corner->color[1] : darkest;
        palest = corner->normal[2] > 0.99F && corner->color[1] > palest ? corner->color[1] : palest;
    }
    assert_true(front > 12 && front < 15); // the profile's area, and what stones overlap by
    assert_true(darkest < 0.7 * palest);
    assert_in_range(mesh->levels[0].count / 3, 60 * 20, 100 * 28); // about 80 stones
    assert_in_range(mesh->levels[mesh->level_count - 1].count / 3, 12, 20);
    model_release(model);
}

static double front_of_wall(const char *folds)
{
    char text[200];
    snprintf(text, sizeof text,
             "{'grounded': false, 'parts': [{'shape': 'stonework', 'size': [0.5, 0.3, 1], 'folds': %s,"
             "'profile': [[0, 0], [20, 0], [20, 0.6], [0, 0.6]]}]}",
             folds);
    struct model *model = build(text, &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    double front = 0;
    for (uint32_t i = 0; i < mesh->levels[0].count; i += 3)
        front += fmaxf(triangle_normal(mesh_triangle(mesh, mesh->indices + i)).z, 0) / 2;
    model_release(model);
    return front;
}

TEST(folds_wear_away_the_top_course_of_stonework)
{
    double left = front_of_wall("0.5") / front_of_wall("0");
    assert_true(left > 0.6 && left < 0.9);
}

TEST(a_ruin_is_broken_alike_at_each_level_of_detail)
{
    struct model *model = build("{'grounded': false, 'parts': [{'shape': 'stonework', 'size': [0.5, 0.3, 1],"
                                "'folds': 0.5, 'profile': [[0, 0], [6, 0], [6, 0.6], [0, 0.6]]}]}",
                                &(struct problem){0});
    const struct mesh *mesh = model->meshes;
    uint32_t coarser = 1;
    while (mesh->levels[coarser].count == mesh->levels[0].count)
        coarser++;
    for (uint32_t i = 0; i < mesh->levels[coarser].count; i++) {
        const float *corner = mesh->vertices[mesh->indices[mesh->levels[coarser].first + i]].position;
        float nearest = INFINITY;
        for (uint32_t j = 0; j < mesh->levels[0].count; j++) {
            const float *other = mesh->vertices[mesh->indices[j]].position;
            nearest = fminf(nearest, hypotf(corner[0] - other[0], corner[1] - other[1]));
        }
        assert_true(nearest < 1e-3F);
    }
    model_release(model);
}

TEST(stonework_of_tiny_stones_is_refused)
{
    struct problem problem = {0};
    assert_null(
        build("{'parts': [{'shape': 'stonework', 'size': 0.001, 'profile': [[0, 0], [0, 900], [0, 9]]}]}",
              &problem));
    assert_non_null(strstr(problem.detail, "200 stones high"));
    assert_null(build(
        "{'parts': [{'shape': 'stonework', 'size': [0.001, 1, 1], 'profile': [[0, 0], [900, 0], [0, 9]]}]}",
        &problem));
    assert_non_null(strstr(problem.detail, "30000 triangles"));
}

TEST(the_snow_on_a_rock_is_a_cushion_that_frays_at_its_edge)
{
    struct model *model =
        build("{'grounded': false, 'parts': [{'shape': 'rock', 'size': [3, 1.5, 3], 'sides': 48}]}",
              &(struct problem){0});
    const struct mesh *snow = &model->meshes[1];
    float deepest = 0;
    int frayed = 0;
    for (uint32_t i = 0; i < snow->levels[0].count; i++) {
        const struct vertex *vertex = &snow->vertices[snow->indices[i]];
        deepest = fmaxf(deepest, vertex->uv[1][0]);
        frayed += vertex->color[0] == 0;
        assert_true(vertex->uv[1][0] < 0.25F || vertex->color[0] == UINT16_MAX);
    }
    assert_true(deepest > 0.3F && frayed > 0);
    model_release(model);
}

RUN_TESTS(cmocka_unit_test(the_snow_on_a_rock_is_a_cushion_that_frays_at_its_edge),
          cmocka_unit_test(what_borrows_from_built_in_prefabs_goes_on_loading),
          cmocka_unit_test(stonework_fills_its_profile_with_stones_and_is_a_prism_from_afar),
          cmocka_unit_test(folds_wear_away_the_top_course_of_stonework),
          cmocka_unit_test(a_ruin_is_broken_alike_at_each_level_of_detail),
          cmocka_unit_test(stonework_of_tiny_stones_is_refused),
          cmocka_unit_test(solids_are_closed_and_face_outward),
          cmocka_unit_test(a_hull_is_round_amidships_and_has_a_raked_stem_and_a_transom),
          cmocka_unit_test(a_hull_must_run_from_stern_to_bow),
          cmocka_unit_test(a_hull_or_a_tube_with_no_extent_does_no_harm),
          cmocka_unit_test(a_rounded_or_tapered_box_is_shaded_as_it_is_shaped),
          cmocka_unit_test(coral_has_lobes_with_darker_creases),
          cmocka_unit_test(lettering_fills_its_size_and_faces_forward),
          cmocka_unit_test(an_l_is_two_strokes_that_meet_at_the_bottom_left),
          cmocka_unit_test(lettering_that_cannot_be_written_is_refused),
          cmocka_unit_test(repeats_share_a_mesh_and_hidden_faces_go),
          cmocka_unit_test(a_wall_is_darker_at_its_foot),
          cmocka_unit_test(a_prefab_that_would_be_vast_is_refused))
