// The built-in models, as the library gives them.
#include "unit.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/parallel.h"
#include "base/resource.h"
#include "content/library.h"
#include "content/model/check.h"
#include "content/model/pose.h"

static void check_built_in(struct library *library, const char *name)
{
    assert_true(library_has(library, name, REFERS_TO_MODEL));
    struct model *model = library_model(library, name);
    if (!model || model_fault(model))
        fail_msg("%s: %s", name, model ? model_fault(model) : "not generated");
    uint64_t coarsest = 0;
    for (uint32_t i = 0; model && i < model->mesh_count; i++)
        coarsest += model->meshes[i].levels[model->meshes[i].level_count - 1].count / 3;
    if (coarsest > 180 && coarsest > model_triangles(model) / 2)
        fail_msg("%s keeps %d triangles far away", name, (int)coarsest);
    model_release(model);
}

TEST(every_built_in_model_is_sound_and_cheap_far_away)
{
    struct library *library = library_create(NULL);
    int count = 0;
    for (const struct resource *resource = embedded_resources; resource->path; resource++) {
        char name[NAME_SIZE];
        if (sscanf(resource->path, "assets/prefabs/%100[^.]", name) == 1 ||
            sscanf(resource->path, "assets/trees/%100[^.]", name) == 1) {
            check_built_in(library, name);
            count++;
        }
    }
    assert_true(count > 30);
    assert_false(library_has(library, "../scenes/empty", REFERS_TO_MODEL));
    library_destroy(library);
}

TEST(the_walkers_legs_swing_in_turn)
{
    enum { LEFT_SHIN = 6, RIGHT_SHIN = 10 };
    struct library *library = library_create(NULL);
    struct model *walker = library_model(library, "walker");
    assert_non_null(pose_find_animation(walker, "Idle"));
    struct pose pose = {0};
    for (int half = 0; half < 2; half++) {
        pose_evaluate(&pose, walker, pose_find_animation(walker, "Walk"), 0.5 * half);
        assert_near(pose.nodes[LEFT_SHIN].m32 - pose.nodes[RIGHT_SHIN].m32, half ? -0.35 : 0.35, 0.1);
    }
    pose_finish(&pose);
    model_release(walker);
    library_destroy(library);
}

struct race {
    struct library *library;
    struct model *models[8];
};

static void ask(void *context, int index)
{
    struct race *race = context;
    race->models[index] = library_model(race->library, index / 4 ? "boulder" : "house");
}

TEST(threads_that_ask_at_once_get_one_model)
{
    struct race race = {library_create(NULL)};
    parallel_for(COUNT_OF(race.models), ask, &race);
    for (size_t i = 0; i < COUNT_OF(race.models); i++) {
        assert_ptr_equal(race.models[i], race.models[i / 4 * 4]);
        assert_int_equal(race.models[i]->references, 5 - i % 4);
        model_release(race.models[i]);
    }
    library_destroy(race.library);
}

RUN_TESTS(cmocka_unit_test(threads_that_ask_at_once_get_one_model),
          cmocka_unit_test(every_built_in_model_is_sound_and_cheap_far_away),
          cmocka_unit_test(the_walkers_legs_swing_in_turn))
