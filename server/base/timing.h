// The machine's clocks, in seconds. The world's own clock is in the state.
#pragma once

double timing_monotonic(void);
double timing_unix(void);
