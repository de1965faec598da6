// A shader file with its includes resolved. One file holds all stages of a program, told apart by the macros
// VERTEX, FRAGMENT and COMPUTE. Two directives are handled here:
//
//   #include "light/brdf.glsl"   a file under shaders/, taken once and whatever #if it is in
//   #pragma option SHADOWS 4     a macro set by gpu_option, from 0 to the number given
//
// Two words may follow that number. They say which program may stand in while a stream waits for the right
// one: `late`, one with a lower value, which lacks something; and `spare`, one with a higher, which draws the
// same more slowly.
#pragma once

#include "base/memory.h"
#include "base/problem.h"

enum { SOURCE_NAME_SIZE = 64, SOURCE_MAX_OPTIONS = 32 };

struct source_file {
    char path[SOURCE_NAME_SIZE];
};

struct source_option {
    char name[SOURCE_NAME_SIZE];
    int highest;
    bool late, spare;
};

struct source {
    ARRAY(char) text;                // ends with a NUL
    ARRAY(struct source_file) files; // indexed by the numbers in #line, and so in the driver's messages
    struct source_option options[SOURCE_MAX_OPTIONS];
    int option_count;
};

// `path` is under shaders/. The source must be finished even when this fails.
bool source_load(struct source *source, const char *dev_dir, const char *path, struct problem *problem);
void source_finish(struct source *source);
