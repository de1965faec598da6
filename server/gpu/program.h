// Shader programs, compiled when first used, one for each set of option values.
#pragma once

#include <epoxy/gl.h>

#include "gpu/source.h"

struct program_parameter {
    char name[SOURCE_NAME_SIZE];
    GLint location, length;
    GLenum type;
};

struct program {
    GLuint id; // 0 if it failed to build
    int values[SOURCE_MAX_OPTIONS];
    uint64_t last_picture; // that it was used in
    ARRAY(struct program_parameter) parameters;
};

// A file and the programs built from it so far.
struct shader {
    struct source source;
    ARRAY(struct program) programs;
};

// NULL unless it has been built, or tried.
struct program *shader_find_program(struct shader *shader, const int values[SOURCE_MAX_OPTIONS]);
// Of those that are built, the nearest that the source lets stand in for it; or NULL.
struct program *shader_find_stand_in(struct shader *shader, const int values[SOURCE_MAX_OPTIONS]);
// The program for these values of the source's options; good until the next call. A failure is told when it
// is built, with file and line.
struct program *shader_program(struct shader *shader, const int values[SOURCE_MAX_OPTIONS], bool software,
                               struct problem *problem);
void shader_drop_program(struct shader *shader, size_t place);
void shader_finish(struct shader *shader);

// Sets a PARAMETER from as many floats as its type has. One that the compiler dropped is passed over.
void program_set(const struct program *program, const char *name, const float *values);
