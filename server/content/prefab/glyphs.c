#include "content/prefab/glyphs.h"

#include <limits.h>
#include <stddef.h>

// clang-format off
static const char *const glyphs[UCHAR_MAX + 1] = {
    ['0'] = "100105163645413010", ['1'] = "142620", ['2'] = "0516364544010040",
    ['3'] = "05163645443323 334241301001", ['4'] = "30360242", ['5'] = "460604344341301001",
    ['6'] = "4536160501103041423303", ['7'] = "064610", ['8'] = "13040516364544331302011030414233",
    ['9'] = "0110304145361605041343", ['A'] = "002640 1232", ['B'] = "00063645443303 3342413000",
    ['C'] = "4536160501103041", ['D'] = "00063645413000", ['E'] = "46060040 0333", ['F'] = "460600 0333",
    ['G'] = "45361605011030414323", ['H'] = "0006 4046 0343", ['I'] = "2026", ['J'] = "4641301001",
    ['K'] = "0006 4602 1340", ['L'] = "060040", ['M'] = "0006224640", ['N'] = "00064046",
    ['O'] = "100105163645413010", ['P'] = "00063645443303", ['Q'] = "100105163645413010 2240",
    ['R'] = "00063645443303 2340", ['S'] = "453616050413334241301001", ['T'] = "0646 2620",
    ['U'] = "060110304146", ['V'] = "062046", ['W'] = "0610243046", ['X'] = "0046 0640",
    ['Y'] = "062346 2320", ['Z'] = "06460040", ['-'] = "1333", ['.'] = "2021", [' '] = "",
};
// clang-format on

const char *glyph_strokes(char character)
{
    return glyphs[(unsigned char)character];
}

bool glyphs_check(const char *text, struct problem *problem)
{
    for (size_t i = 0; text[i]; i++)
        if (!glyph_strokes(text[i]))
            return problem_set(problem, 422,
                               "lettering has only A to Z, digits, spaces, dots and hyphens, and character "
                               "%zu of its `text` is none of them",
                               i + 1);
    return text[0] || problem_set(problem, 422, "lettering needs a `text`");
}
