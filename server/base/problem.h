// Why something failed, in words a person can act on. The API sends it as problem+json and the command
// line prints it. A function that takes one returns false or NULL when it has filled it in.
#pragma once

#include <stdbool.h>

struct problem {
    int status;        // the HTTP status that fits: 400 malformed, 413 past a limit, 422 invalid, ...
    char pointer[512]; // JSON pointer to the field at fault, or empty
    char detail[1024]; // valid UTF-8
};

// Sets status and detail and leaves the pointer. Returns false: `return problem_set(...)`.
__attribute__((format(printf, 3, 4))) bool problem_set(struct problem *problem, int status,
                                                       const char *format, ...);
