#include "gpu/program.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/timing.h"

// PARAMETER in shaders/common/stage.glsl gives its uniforms this prefix.
#define STORED "stored_"

enum { PRELUDE_SIZE = 128 + SOURCE_MAX_OPTIONS * (SOURCE_NAME_SIZE + 24) };

// Drivers open a message with the number of the #line directive's file.
static bool report(const struct source *source, const char *log, struct problem *problem)
{
    const char *message = strncmp(log, "ERROR: ", 7) == 0 ? log + 7 : log;
    char *rest = NULL;
    size_t file = strtoul(message, &rest, 10);
    const char *program = source->files.items[0].path;
    if (rest == message || file >= source->files.count)
        return problem_set(problem, 500, "shaders/%s: %s", program, log);
    return problem_set(problem, 500, "shaders/%s%s (building %s)", source->files.items[file].path, rest,
                       program);
}

static bool attach_stage(const struct source *source, const struct program *program, GLenum stage,
                         bool software, struct problem *problem)
{
    const char *macro = stage == GL_VERTEX_SHADER     ? "VERTEX"
                        : stage == GL_FRAGMENT_SHADER ? "FRAGMENT"
                                                      : "COMPUTE";
    char prelude[PRELUDE_SIZE];
    int length = sprintf(prelude, "#version 450 core\n#define %s\n#define SOFTWARE %d\n", macro, software);
    for (int i = 0; i < source->option_count; i++)
        length += sprintf(prelude + length, "#define %s %d\n", source->options[i].name, program->values[i]);

    GLuint id = glCreateShader(stage);
    glShaderSource(id, 2, (const char *[]){prelude, source->text.items}, NULL);
    glCompileShader(id);
    GLint compiled = 0;
    char log[768] = "";
    glGetShaderiv(id, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(id, sizeof log, NULL, log);
    glAttachShader(program->id, id);
    glDeleteShader(id);
    return compiled || report(source, log, problem);
}

// A linked program has no more use for them, and each can hold half a megabyte in Mesa.
static void release_stages(const struct program *program)
{
    GLuint stages[2];
    GLsizei count = 0;
    glGetAttachedShaders(program->id, 2, &count, stages);
    for (GLsizei i = 0; i < count; i++)
        glDetachShader(program->id, stages[i]);
}

static bool link_program(const struct source *source, const struct program *program, bool software,
                         struct problem *problem)
{
    if (strstr(source->files.items[0].path, ".comp")) {
        if (!attach_stage(source, program, GL_COMPUTE_SHADER, software, problem))
            return false;
    } else if (!attach_stage(source, program, GL_VERTEX_SHADER, software, problem) ||
               !attach_stage(source, program, GL_FRAGMENT_SHADER, software, problem)) {
        return false;
    }
    glLinkProgram(program->id);
    release_stages(program);
    GLint linked = 0;
    char log[768] = "";
    glGetProgramiv(program->id, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program->id, sizeof log, NULL, log);
    return linked || report(source, log, problem);
}

static void list_parameters(struct program *program)
{
    GLint count = 0;
    glGetProgramiv(program->id, GL_ACTIVE_UNIFORMS, &count);
    for (GLint i = 0; i < count; i++) {
        struct program_parameter parameter = {0};
        char name[SOURCE_NAME_SIZE];
        glGetActiveUniform(program->id, (GLuint)i, sizeof name, NULL, &parameter.length, &parameter.type,
                           name);
        parameter.location = glGetUniformLocation(program->id, name);
        name[strcspn(name, "[")] = '\0';
        size_t skip = strncmp(name, STORED, strlen(STORED)) == 0 ? strlen(STORED) : 0;
        snprintf(parameter.name, sizeof parameter.name, "%s", name + skip);
        if (parameter.location >= 0)
            ARRAY_PUSH(&program->parameters, parameter);
    }
}

static bool build(const struct source *source, struct program *program, bool software,
                  struct problem *problem)
{
    program->id = glCreateProgram();
    if (link_program(source, program, software, problem)) {
        list_parameters(program);
        return true;
    }
    glDeleteProgram(program->id);
    program->id = 0;
    return false;
}

struct program *shader_find_program(struct shader *shader, const int values[SOURCE_MAX_OPTIONS])
{
    for (size_t i = 0; i < shader->programs.count; i++)
        if (memcmp(shader->programs.items[i].values, values, sizeof shader->programs.items[i].values) == 0)
            return &shader->programs.items[i];
    return NULL;
}

// How ill it would serve, or INT_MAX if not at all. To lack anything is worse than to have all to spare.
static int unfitness(const struct source *source, const struct program *program, const int *values)
{
    int sum = 0;
    for (int i = 0; i < source->option_count; i++) {
        bool lacks = program->values[i] < values[i];
        bool spares = program->values[i] > values[i];
        if ((lacks && !source->options[i].late) || (spares && !source->options[i].spare))
            return INT_MAX;
        sum += lacks ? SOURCE_MAX_OPTIONS : spares;
    }
    return program->id ? sum : INT_MAX;
}

struct program *shader_find_stand_in(struct shader *shader, const int values[SOURCE_MAX_OPTIONS])
{
    struct program *best = NULL;
    int least = INT_MAX;
    for (size_t i = 0; i < shader->programs.count; i++) {
        int own = unfitness(&shader->source, &shader->programs.items[i], values);
        best = own < least ? &shader->programs.items[i] : best;
        least = own < least ? own : least;
    }
    return best;
}

struct program *shader_program(struct shader *shader, const int values[SOURCE_MAX_OPTIONS], bool software,
                               struct problem *problem)
{
    struct program *known = shader_find_program(shader, values);
    if (known)
        return known;

    double start = timing_monotonic();
    struct program *program = ARRAY_PUSH(&shader->programs, {0});
    memcpy(program->values, values, sizeof program->values);
    // Constants go as flat inputs on the CPU, unless a program reads more of them than fit.
    if (!software || !build(&shader->source, program, true, &(struct problem){0}))
        build(&shader->source, program, false, problem);
    log_debug("built %s in %.0f ms", shader->source.files.items[0].path, (timing_monotonic() - start) * 1e3);
    return program;
}

void shader_drop_program(struct shader *shader, size_t place)
{
    struct program *program = &shader->programs.items[place];
    glDeleteProgram(program->id);
    free(program->parameters.items);
    *program = shader->programs.items[--shader->programs.count];
}

void shader_finish(struct shader *shader)
{
    while (shader->programs.count > 0)
        shader_drop_program(shader, shader->programs.count - 1);
    free(shader->programs.items);
    source_finish(&shader->source);
    *shader = (struct shader){0};
}

static void upload(const struct program_parameter *parameter, const float *values)
{
    GLint at = parameter->location;
    GLint length = parameter->length;
    switch (parameter->type) {
    case GL_FLOAT:
        glUniform1fv(at, length, values);
        break;
    case GL_FLOAT_VEC2:
        glUniform2fv(at, length, values);
        break;
    case GL_FLOAT_VEC3:
        glUniform3fv(at, length, values);
        break;
    case GL_FLOAT_VEC4:
        glUniform4fv(at, length, values);
        break;
    case GL_FLOAT_MAT3:
        glUniformMatrix3fv(at, length, GL_FALSE, values);
        break;
    case GL_FLOAT_MAT4:
        glUniformMatrix4fv(at, length, GL_FALSE, values);
        break;
    default:
        log_error("GL error: the parameter %s is not made of floats", parameter->name);
    }
}

void program_set(const struct program *program, const char *name, const float *values)
{
    for (size_t i = 0; i < program->parameters.count; i++)
        if (strcmp(program->parameters.items[i].name, name) == 0)
            upload(&program->parameters.items[i], values);
}
