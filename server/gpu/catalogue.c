#include "gpu/catalogue.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

void catalogue_forget_shaders(struct catalogue *catalogue)
{
    for (size_t i = 0; i < catalogue->shaders.count; i++)
        shader_finish(&catalogue->shaders.items[i]);
    catalogue->shaders.count = 0;
}

void catalogue_finish(struct catalogue *catalogue)
{
    catalogue_forget_shaders(catalogue);
    free(catalogue->shaders.items);
    free(catalogue->options.items);
    *catalogue = (struct catalogue){0};
}

bool catalogue_reload(struct catalogue *catalogue)
{
    bool changed = false;
    for (size_t i = 0; i < catalogue->shaders.count; i++) {
        struct shader *old = &catalogue->shaders.items[i];
        struct shader fresh = {0};
        struct problem ignored;
        const char *path = old->source.files.items[0].path;
        if (!source_load(&fresh.source, catalogue->dev_dir, path, &ignored) ||
            strcmp(fresh.source.text.items, old->source.text.items) == 0) {
            shader_finish(&fresh);
            continue;
        }
        log_info("reloading shaders/%s", path);
        shader_finish(old);
        *old = fresh;
        changed = true;
    }
    return changed;
}

// False if there is none to spare.
static bool drop_stalest(struct catalogue *catalogue)
{
    struct shader *owner = NULL;
    size_t count = 0, place = 0;
    uint64_t earliest = catalogue->pictures;
    for (size_t i = 0; i < catalogue->shaders.count; i++) {
        struct shader *shader = &catalogue->shaders.items[i];
        count += shader->programs.count;
        for (size_t j = 0; j < shader->programs.count; j++) {
            if (shader->programs.items[j].last_picture >= earliest)
                continue;
            earliest = shader->programs.items[j].last_picture;
            owner = shader;
            place = j;
        }
    }
    if (count <= CATALOGUE_PROGRAMS || !owner)
        return false;
    shader_drop_program(owner, place);
    return true;
}

void catalogue_begin_picture(struct catalogue *catalogue, bool hurried)
{
    while (drop_stalest(catalogue))
        continue;
    catalogue->pictures++;
    catalogue->hurried = hurried;
    catalogue->has_built = catalogue->improvised = false;
}

static struct catalogue_option *find_option(struct catalogue *catalogue, const char *name)
{
    struct catalogue_option *options = catalogue->options.items;
    for (size_t i = 0; i < catalogue->options.count; i++)
        if (options[i].name[0] == name[0] && strcmp(options[i].name, name) == 0)
            return &options[i];
    return NULL;
}

int catalogue_set_option(struct catalogue *catalogue, const char *name, int value)
{
    struct catalogue_option *option = find_option(catalogue, name);
    if (!option)
        option = ARRAY_PUSH(&catalogue->options, {name});
    int before = option->value;
    option->value = value;
    return before;
}

static struct shader *find_shader(struct catalogue *catalogue, const char *path, struct problem *problem)
{
    for (size_t i = 0; i < catalogue->shaders.count; i++)
        if (strcmp(catalogue->shaders.items[i].source.files.items[0].path, path) == 0)
            return &catalogue->shaders.items[i];
    struct shader shader = {0};
    if (source_load(&shader.source, catalogue->dev_dir, path, problem))
        return ARRAY_PUSH(&catalogue->shaders, shader);
    shader_finish(&shader);
    return NULL;
}

static struct program *provide(struct catalogue *catalogue, struct shader *shader, const int *values,
                               struct problem *problem)
{
    struct program *program = shader_find_program(shader, values);
    if (program)
        return program;
    program = catalogue->hurried && catalogue->has_built ? shader_find_stand_in(shader, values) : NULL;
    catalogue->improvised |= program != NULL;
    catalogue->has_built = true;
    return program ? program : shader_program(shader, values, catalogue->software, problem);
}

const struct program *catalogue_choose(struct catalogue *catalogue, const char *path, struct problem *problem)
{
    struct shader *shader = find_shader(catalogue, path, problem);
    if (!shader)
        return NULL;
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; i < shader->source.option_count; i++) {
        const struct catalogue_option *option = find_option(catalogue, shader->source.options[i].name);
        values[i] = option ? option->value : 0;
    }
    struct program *program = provide(catalogue, shader, values, problem);
    program->last_picture = catalogue->pictures;
    return program->id ? program : NULL;
}

bool catalogue_check(struct catalogue *catalogue, const char *path, struct problem *problem)
{
    struct shader *shader = find_shader(catalogue, path, problem);
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; shader && i < shader->source.option_count; i++)
        values[i] = shader->source.options[i].highest;
    return shader && shader_program(shader, values, catalogue->software, problem)->id;
}
