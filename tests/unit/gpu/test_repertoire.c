// How many programs a context keeps, and which. The driver is a pretence that only counts them.
#include "unit.h"

#include "gpu/repertoire.h"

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

static void use(struct repertoire *repertoire, int variant)
{
    repertoire_set_option(repertoire, "FINE", variant);
    assert_non_null(
        repertoire_choose(repertoire, variant % 2 ? "lens/fxaa.prog" : "sky/sky.prog", &(struct problem){0}));
}

TEST(programs_are_bounded_and_those_in_use_are_not_built_again)
{
    enum { PICTURES = 3 * REPERTOIRE_PROGRAMS };
    struct repertoire repertoire = {0};
    pretend();
    for (int picture = 1; picture <= PICTURES; picture++) {
        repertoire_begin_picture(&repertoire);
        assert_in_range(alive, 0, REPERTOIRE_PROGRAMS);
        use(&repertoire, picture);
        if (picture % 50 == 1)
            use(&repertoire, 0);
    }
    use(&repertoire, PICTURES - REPERTOIRE_PROGRAMS / 2);
    assert_int_equal(built, PICTURES + 1);
    use(&repertoire, 1);
    assert_int_equal(built, PICTURES + 2);
    repertoire_finish(&repertoire);
    assert_int_equal(alive, 0);
}

TEST(a_picture_that_needs_more_keeps_them_all)
{
    enum { NEEDED = 2 * REPERTOIRE_PROGRAMS };
    struct repertoire repertoire = {0};
    pretend();
    for (int picture = 0; picture < 3; picture++) {
        repertoire_begin_picture(&repertoire);
        for (int variant = 0; variant < NEEDED; variant++)
            use(&repertoire, variant);
    }
    assert_int_equal(built, NEEDED);
    repertoire_finish(&repertoire);
}

RUN_TESTS(cmocka_unit_test(programs_are_bounded_and_those_in_use_are_not_built_again),
          cmocka_unit_test(a_picture_that_needs_more_keeps_them_all))
