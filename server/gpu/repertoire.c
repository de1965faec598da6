#include "gpu/repertoire.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

void repertoire_forget_shaders(struct repertoire *repertoire)
{
    for (size_t i = 0; i < repertoire->shaders.count; i++)
        shader_finish(&repertoire->shaders.items[i]);
    repertoire->shaders.count = 0;
}

void repertoire_finish(struct repertoire *repertoire)
{
    repertoire_forget_shaders(repertoire);
    free(repertoire->shaders.items);
    free(repertoire->options.items);
    *repertoire = (struct repertoire){0};
}

bool repertoire_reload(struct repertoire *repertoire)
{
    bool changed = false;
    for (size_t i = 0; i < repertoire->shaders.count; i++) {
        struct shader *old = &repertoire->shaders.items[i];
        struct shader fresh = {0};
        struct problem ignored;
        const char *path = old->source.files.items[0].path;
        if (!source_load(&fresh.source, repertoire->dev_dir, path, &ignored) ||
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
static bool drop_stalest(struct repertoire *repertoire)
{
    struct shader *owner = NULL;
    size_t count = 0, place = 0;
    uint64_t earliest = repertoire->pictures;
    for (size_t i = 0; i < repertoire->shaders.count; i++) {
        struct shader *shader = &repertoire->shaders.items[i];
        count += shader->programs.count;
        for (size_t j = 0; j < shader->programs.count; j++) {
            if (shader->programs.items[j].last_picture >= earliest)
                continue;
            earliest = shader->programs.items[j].last_picture;
            owner = shader;
            place = j;
        }
    }
    if (count <= REPERTOIRE_PROGRAMS || !owner)
        return false;
    shader_drop_program(owner, place);
    return true;
}

void repertoire_begin_picture(struct repertoire *repertoire)
{
    while (drop_stalest(repertoire))
        continue;
    repertoire->pictures++;
}

static struct repertoire_option *find_option(struct repertoire *repertoire, const char *name)
{
    struct repertoire_option *options = repertoire->options.items;
    for (size_t i = 0; i < repertoire->options.count; i++)
        if (options[i].name[0] == name[0] && strcmp(options[i].name, name) == 0)
            return &options[i];
    return NULL;
}

int repertoire_set_option(struct repertoire *repertoire, const char *name, int value)
{
    struct repertoire_option *option = find_option(repertoire, name);
    if (!option)
        option = ARRAY_PUSH(&repertoire->options, {name});
    int before = option->value;
    option->value = value;
    return before;
}

static struct shader *find_shader(struct repertoire *repertoire, const char *path, struct problem *problem)
{
    for (size_t i = 0; i < repertoire->shaders.count; i++)
        if (strcmp(repertoire->shaders.items[i].source.files.items[0].path, path) == 0)
            return &repertoire->shaders.items[i];
    struct shader shader = {0};
    if (source_load(&shader.source, repertoire->dev_dir, path, problem))
        return ARRAY_PUSH(&repertoire->shaders, shader);
    shader_finish(&shader);
    return NULL;
}

const struct program *repertoire_choose(struct repertoire *repertoire, const char *path,
                                        struct problem *problem)
{
    struct shader *shader = find_shader(repertoire, path, problem);
    if (!shader)
        return NULL;
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; i < shader->source.option_count; i++) {
        const struct repertoire_option *option = find_option(repertoire, shader->source.options[i].name);
        values[i] = option ? option->value : 0;
    }
    struct program *program = shader_program(shader, values, repertoire->software, problem);
    program->last_picture = repertoire->pictures;
    return program->id ? program : NULL;
}

bool repertoire_check(struct repertoire *repertoire, const char *path, struct problem *problem)
{
    struct shader *shader = find_shader(repertoire, path, problem);
    int values[SOURCE_MAX_OPTIONS] = {0};
    for (int i = 0; shader && i < shader->source.option_count; i++)
        values[i] = shader->source.options[i].highest;
    return shader && shader_program(shader, values, repertoire->software, problem)->id;
}
