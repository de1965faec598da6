// libuv's handles close on a later turn of the loop, so what holds them must be freed later too.
#pragma once

// Closes the handles, and frees `owner` after the last.
#define HANDLES_CLOSE(owner, ...) handles_close(owner, (void *const[]){__VA_ARGS__, NULL})

// `handles` ends with NULL.
void handles_close(void *owner, void *const *handles);
