// The shaders that one context has read, the programs built from them, and the options that choose among
// those. Only gpu.c changes it.
#pragma once

#include "gpu/program.h"

// Every scene, weather and tier has programs of its own, thousands in all, and Mesa holds two or three
// megabytes for each. So only those that were used last are kept. One picture takes about sixty.
enum { CATALOGUE_PROGRAMS = 160 };

struct catalogue_option {
    const char *name; // static
    int value;
};

// Zeroed but for the first two, it is ready for use.
struct catalogue {
    const char *dev_dir;
    bool software;
    ARRAY(struct shader) shaders;
    ARRAY(struct catalogue_option) options;
    uint64_t pictures; // begun so far

    // Of the present picture.
    bool hurried; // it builds one program, and more only where none can stand in
    bool has_built;
    bool improvised; // one has stood in
};

void catalogue_finish(struct catalogue *catalogue);
void catalogue_forget_shaders(struct catalogue *catalogue);
// Forgets those whose files have changed in the checkout. True if there were any.
bool catalogue_reload(struct catalogue *catalogue);

// Lets go of the programs beyond the limit, but of none that the last picture used.
void catalogue_begin_picture(struct catalogue *catalogue, bool hurried);

// Returns its old value.
int catalogue_set_option(struct catalogue *catalogue, const char *name, int value);

// The shader's program for the present options, good until the next call. NULL if it cannot be built.
const struct program *catalogue_choose(struct catalogue *catalogue, const char *path,
                                       struct problem *problem);
// Builds the one with every option at its highest.
bool catalogue_check(struct catalogue *catalogue, const char *path, struct problem *problem);
