#include "gpu/source.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/resource.h"

static void append_line(struct source *source, const char *line)
{
    size_t length = strlen(line);
    source->text.items =
        reserve(source->text.items, &source->text.capacity, source->text.count + length + 2, 1);
    sprintf(source->text.items + source->text.count, "%s\n", line);
    source->text.count += length + 1;
}

static void append_position(struct source *source, int line, size_t file)
{
    char directive[48];
    snprintf(directive, sizeof directive, "#line %d %zu", line, file);
    append_line(source, directive);
}

static bool is_included(const struct source *source, const char *path)
{
    for (size_t i = 0; i < source->files.count; i++)
        if (strcmp(source->files.items[i].path, path) == 0)
            return true;
    return false;
}

static bool add_option(struct source *source, const char *name, const char *terms, struct problem *problem)
{
    if (source->option_count == SOURCE_MAX_OPTIONS)
        return problem_set(problem, 500, "%s has too many options", source->files.items[0].path);
    struct source_option *option = &source->options[source->option_count++];
    snprintf(option->name, sizeof option->name, "%s", name);
    option->highest = (int)strtol(terms, NULL, 10);
    option->late = strstr(terms, " late") != NULL;
    option->spare = strstr(terms, " spare") != NULL;
    append_line(source, "");
    return true;
}

bool source_load(struct source *source, const char *dev_dir, const char *path, struct problem *problem)
{
    if (is_included(source, path))
        return true;
    char resource[SOURCE_NAME_SIZE + 16];
    snprintf(resource, sizeof resource, "shaders/%s", path);
    struct bytes bytes;
    if (!resource_read(dev_dir, resource, &bytes))
        return problem_set(problem, 500, "there is no shader %s", resource);
    size_t file = source->files.count;
    snprintf(ARRAY_PUSH(&source->files, {0})->path, SOURCE_NAME_SIZE, "%s", path);
    append_position(source, 1, file);

    bool loaded = true;
    char *rest = bytes.data;
    for (int number = 1; rest && loaded; number++) {
        const char *line = strsep(&rest, "\n");
        char name[SOURCE_NAME_SIZE];
        char terms[32];
        if (sscanf(line, "#include \"%63[^\"]\"", name) == 1) {
            loaded = source_load(source, dev_dir, name, problem);
            append_position(source, number + 1, file);
        } else if (sscanf(line, "#pragma option %63s %31[^/]", name, terms) == 2) {
            loaded = add_option(source, name, terms, problem);
        } else {
            append_line(source, line);
        }
    }
    free(bytes.data);
    return loaded;
}

void source_finish(struct source *source)
{
    free(source->text.items);
    free(source->files.items);
    *source = (struct source){0};
}
