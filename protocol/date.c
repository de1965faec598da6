#include "protocol/date.h"

#include <string.h>
#include <time.h>

static const long seconds_per_day = (long)SECONDS_PER_HOUR * HOURS_PER_DAY;

bool date_parse(const char *text, long *day)
{
    struct tm parts = {0};
    if (!strptime(text, "%F", &parts))
        return false;
    *day = timegm(&parts) / seconds_per_day;
    // The 30th of February, or anything but the usual digits, does not come back the same.
    char again[16];
    date_format(*day, again, sizeof again);
    return *day >= FIRST_DAY && *day <= LAST_DAY && strcmp(again, text) == 0;
}

void date_format(long day, char *text, size_t size)
{
    struct tm parts;
    memset(text, 0, size);
    strftime(text, size, "%F", gmtime_r(&(time_t){day * seconds_per_day}, &parts));
}
