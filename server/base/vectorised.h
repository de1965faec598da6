// Marks a function whose loops the compiler can take several steps at a time. On x86-64 it is built for AVX2
// as well, and the loader chooses. Neither build fuses a product with a sum, so they give the same bits.
#pragma once

// ThreadSanitizer is not ready when the loader chooses, and Clang 14 links such a function only within its
// file.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define VECTORISED
#endif
