#include "base/problem.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

// Length of the well-formed UTF-8 sequence at `text` (RFC 3629), or 0.
static int sequence_length(const unsigned char *text)
{
    unsigned char lead = text[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    int length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    unsigned char low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned char high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    for (int i = 1; i < length; i++, low = 0x80, high = 0xbf)
        if (text[i] < low || text[i] > high)
            return 0;
    return length;
}

bool problem_set(struct problem *problem, int status, const char *format, ...)
{
    char detail[sizeof problem->detail]; // a copy, since the old detail may be an argument
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);

    // Details quote users' bytes and may be cut short, and JSON carries only valid UTF-8.
    for (char *at = detail; *at;) {
        int length = sequence_length((const unsigned char *)at);
        if (length == 0)
            *at++ = '?';
        at += length;
    }
    problem->status = status;
    memcpy(problem->detail, detail, strlen(detail) + 1);
    return false;
}
