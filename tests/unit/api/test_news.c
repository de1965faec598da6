#include "api/news.h"
#include "api/weight.h"
#include "protocol/patch.h"
#include "unit.h"

static void ignore(void *context, struct blob *text, uint64_t greeting)
{
    (void)context;
    (void)text;
    (void)greeting;
}

// Gives whether the command's own reply would wait for its message.
static bool command(struct news *news, struct state *state, int objects, uint64_t revision)
{
    struct state before;
    state_copy(&before, state);
    json_t *members = json_object(), *patch = json_pack("{so}", "objects", members);
    for (int i = 0; i < objects; i++) {
        char id[ID_SIZE];
        snprintf(id, sizeof id, "%d", i);
        json_object_set_new(members, id, json_pack("{sI}", "tag", (json_int_t)revision));
    }
    assert_true(table_patch(&state_table, state, patch, NULL, &(struct problem){0}));
    news_post_command(news, &before, state, revision);
    json_decref(patch);
    state_finish(&before);
    return news_is_printing(news, revision);
}

// The loop does not run, so the first large message is never finished, and the rest queue and are merged.
TEST(a_small_command_never_waits_for_the_large_ones_that_it_is_merged_with)
{
    uv_loop_t loop;
    uv_loop_init(&loop);
    struct news *news = news_create(&(struct news_desc){.loop = &loop, .deliver = ignore});
    struct state state;
    state_init(&state);
    news_start(news, &state, 0);
    for (uint64_t revision = 1; revision < 60; revision += 2) {
        assert_true(command(news, &state, LIGHT_WEIGHT + 2, revision));
        assert_false(command(news, &state, 1, revision + 1));
    }
    news_destroy(news);
    uv_run(&loop, UV_RUN_DEFAULT);
    assert_int_equal(uv_loop_close(&loop), 0);
    state_finish(&state);
}

RUN_TESTS(cmocka_unit_test(a_small_command_never_waits_for_the_large_ones_that_it_is_merged_with))
