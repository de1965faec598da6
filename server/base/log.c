#include "base/log.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

// JOURNAL_STREAM is inherited by programs whose output goes elsewhere, so it must match the descriptor.
static bool writing_to_journal(void)
{
    const char *announced = getenv("JOURNAL_STREAM");
    struct stat stream;
    if (!announced || fstat(STDERR_FILENO, &stream) != 0)
        return false;
    char actual[48];
    snprintf(actual, sizeof actual, "%lu:%lu", (unsigned long)stream.st_dev, (unsigned long)stream.st_ino);
    return strcmp(announced, actual) == 0;
}

void log_write(enum log_level level, const char *format, ...)
{
    if (level == LOG_LEVEL_DEBUG && !getenv("FJORD_DEBUG"))
        return;
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *at = line; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = ' ';

    const char *label = level == LOG_LEVEL_ERROR ? "error: " : level == LOG_LEVEL_WARNING ? "warning: " : "";
    if (writing_to_journal())
        fprintf(stderr, "<%d>%s\n", (int)level, line);
    else
        fprintf(stderr, "fjord: %s%s\n", label, line);
}
