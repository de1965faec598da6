// A subcommand's flags, read from one table that also gives its help.
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/problem.h"

enum { EXIT_USAGE = 2, MAX_REPEATS = 256 };

// The strings are the program's own arguments or environment.
struct option_list {
    const char *items[MAX_REPEATS];
    size_t count;
};

// Exactly one of `text`, `list` and `flag` is set, and receives the value.
struct option_row {
    const char *name;       // without the dashes
    const char *value_name; // NULL for a flag
    const char *help;
    const char **text;
    struct option_list *list;
    bool *flag;
    char letter;
};

struct options_desc {
    const char *command;
    const char *usage; // what follows the command's name
    const char *summary;
    const struct option_row *rows;
    size_t count;
    struct option_list *operands; // NULL if the command takes none
    // --state-dir falls back on FJORD_STATE_DIR, and so on. A list is separated by spaces or commas there.
    bool from_environment;
};

// False when the command is not to run, after printing help or a mistake; `status` is then the exit status.
bool options_parse(const struct options_desc *desc, int argc, char **argv, int *status);

// "1280x720".
bool options_size(const char *text, int *width, int *height, struct problem *problem);

// Logs a problem on one line, and gives the exit status for a failure.
int options_fail(const struct problem *problem);
