// The shaders that one context has read, the programs built from them, and the options that choose among
// those. Used by gpu.c alone.
#pragma once

#include "gpu/program.h"

// Every scene, weather and tier has programs of its own, thousands in all, and Mesa holds two or three
// megabytes for each. So only those that were used last are kept. One picture takes about sixty.
enum { REPERTOIRE_PROGRAMS = 160 };

struct repertoire_option {
    const char *name; // static
    int value;
};

// Zeroed but for the first two, it is ready for use.
struct repertoire {
    const char *dev_dir;
    bool software;
    ARRAY(struct shader) shaders;
    ARRAY(struct repertoire_option) options;
    uint64_t pictures; // begun so far
};

void repertoire_finish(struct repertoire *repertoire);
void repertoire_forget_shaders(struct repertoire *repertoire);
// Forgets those whose files have changed in the checkout. True if there were any.
bool repertoire_reload(struct repertoire *repertoire);

// Lets go of the programs beyond the limit, but of none that the last picture used.
void repertoire_begin_picture(struct repertoire *repertoire);

// Returns its old value.
int repertoire_set_option(struct repertoire *repertoire, const char *name, int value);

// The shader's program for the present options, good until the next call. NULL if it cannot be built.
const struct program *repertoire_choose(struct repertoire *repertoire, const char *path,
                                        struct problem *problem);
// Builds the one with every option at its highest.
bool repertoire_check(struct repertoire *repertoire, const char *path, struct problem *problem);
