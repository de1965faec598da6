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
        catalogue_begin_picture(&catalogue);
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
        catalogue_begin_picture(&catalogue);
        for (int variant = 0; variant < NEEDED; variant++)
            use(&catalogue, variant);
    }
    assert_int_equal(built, NEEDED);
    catalogue_finish(&catalogue);
}

RUN_TESTS(cmocka_unit_test(programs_are_bounded_and_those_in_use_are_not_built_again),
          cmocka_unit_test(a_picture_that_needs_more_keeps_them_all))
