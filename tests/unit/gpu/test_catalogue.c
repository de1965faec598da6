// How many programs a context keeps, and which. The driver is a pretence that only counts them.
#include "unit.h"

#include "gpu/catalogue.h"

static int built, alive;

static GLuint create_program(void)
{
    alive++;
    return (GLuint)++built;
}

static void delete_program(GLuint id)
{
    alive -= id != 0;
}

static void answer(GLuint id, GLenum question, GLint *result)
{
    (void)id;
    *result = question != GL_ACTIVE_UNIFORMS;
}

static GLuint ignore(void)
{
    return 1;
}

#define IGNORE(function) function = (__typeof__(function))(void (*)(void))ignore

static void pretend(void)
{
    built = alive = 0;
    glCreateProgram = create_program;
    glDeleteProgram = delete_program;
    glGetShaderiv = glGetProgramiv = answer;
    IGNORE(glCreateShader), IGNORE(glShaderSource), IGNORE(glCompileShader), IGNORE(glGetShaderInfoLog);
    IGNORE(glAttachShader), IGNORE(glDeleteShader), IGNORE(glLinkProgram), IGNORE(glGetAttachedShaders);
    IGNORE(glGetProgramInfoLog);
}

static void use(struct catalogue *catalogue, int variant)
{
    catalogue_set_option(catalogue, "FINE", variant);
    assert_non_null(
        catalogue_choose(catalogue, variant % 2 ? "lens/fxaa.prog" : "sky/sky.prog", &(struct problem){0}));
}

TEST(programs_are_bounded_and_those_in_use_are_not_built_again)
{
    enum { PICTURES = 3 * CATALOGUE_PROGRAMS };
    struct catalogue catalogue = {0};
    pretend();
    for (int picture = 1; picture <= PICTURES; picture++) {
        catalogue_begin_picture(&catalogue, false);
        assert_in_range(alive, 0, CATALOGUE_PROGRAMS);
        use(&catalogue, picture);
        if (picture % 50 == 1)
            use(&catalogue, 0);
    }
    use(&catalogue, PICTURES - CATALOGUE_PROGRAMS / 2);
    assert_int_equal(built, PICTURES + 1);
    use(&catalogue, 1);
    assert_int_equal(built, PICTURES + 2);
    catalogue_finish(&catalogue);
    assert_int_equal(alive, 0);
}

TEST(a_picture_that_needs_more_keeps_them_all)
{
    enum { NEEDED = 2 * CATALOGUE_PROGRAMS };
    struct catalogue catalogue = {0};
    pretend();
    for (int picture = 0; picture < 3; picture++) {
        catalogue_begin_picture(&catalogue, false);
        for (int variant = 0; variant < NEEDED; variant++)
            use(&catalogue, variant);
    }
    assert_int_equal(built, NEEDED);
    catalogue_finish(&catalogue);
}

// Gives the sum of their programs' numbers.
static GLuint draw_with(struct catalogue *catalogue, bool hurried, const char *option, int value)
{
    static const char *const shaders[] = {"model/opaque.prog", "light/lighting.prog", "land/lit_ground.prog"};
    GLuint sum = 0;
    catalogue_begin_picture(catalogue, hurried);
    catalogue_set_option(catalogue, option, value);
    for (size_t i = 0; i < COUNT_OF(shaders); i++)
        sum += catalogue_choose(catalogue, shaders[i], &(struct problem){0})->id;
    return sum;
}

TEST(a_hurried_picture_builds_one_program_while_others_stand_in)
{
    struct catalogue catalogue = {0};
    pretend();
    assert_int_equal(draw_with(&catalogue, true, "WET", 0), 1 + 2 + 3);
    assert_false(catalogue.improvised);
    assert_int_equal(draw_with(&catalogue, true, "WET", 1), 4 + 2 + 3);
    assert_true(catalogue.improvised);
    assert_int_equal(draw_with(&catalogue, true, "WET", 1), 4 + 5 + 3);
    assert_int_equal(draw_with(&catalogue, true, "WET", 1), 4 + 5 + 6);
    assert_false(catalogue.improvised);
    catalogue_finish(&catalogue);
}

TEST(none_stands_in_that_would_hide_a_command_or_spoil_a_still)
{
    static const struct {
        const char *option;
        int from, to;
        bool hurried;
        int builds;
    } cases[] = {{"SNOW_COVER", 1, 0, true, 1}, {"SNOW_COVER", 0, 1, true, 3}, {"WALKER", 0, 1, true, 1},
                 {"FINE", 1, 0, true, 3},       {"FINE", 0, 1, true, 3},       {"WET", 0, 1, false, 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct catalogue catalogue = {0};
        pretend();
        draw_with(&catalogue, false, cases[i].option, cases[i].from);
        draw_with(&catalogue, cases[i].hurried, cases[i].option, cases[i].to);
        assert_int_equal(built - 3, cases[i].builds);
        catalogue_finish(&catalogue);
    }
}

RUN_TESTS(cmocka_unit_test(a_hurried_picture_builds_one_program_while_others_stand_in),
          cmocka_unit_test(none_stands_in_that_would_hide_a_command_or_spoil_a_still),
          cmocka_unit_test(programs_are_bounded_and_those_in_use_are_not_built_again),
          cmocka_unit_test(a_picture_that_needs_more_keeps_them_all))
