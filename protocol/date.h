// Dates of the Gregorian calendar, between their text and a count of days since 1970-01-01.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    SECONDS_PER_HOUR = 3600,
    HOURS_PER_DAY = 24,
    FIRST_DAY = -135140, // 1600-01-01
    LAST_DAY = 376199,   // 2999-12-31
};

// Takes "2026-02-20" and nothing else, and only days that exist, from FIRST_DAY to LAST_DAY.
bool date_parse(const char *text, long *day);
void date_format(long day, char *text, size_t size);
