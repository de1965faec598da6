#include "content/prefab/lettering.h"

#include <limits.h>
#include <string.h>

enum { GLYPH_WIDTH = 4, GLYPH_HEIGHT = 6, ADVANCE = 6 };

// Each pair of digits is a point's column and row, from the bottom left. The brush lifts at a space.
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

bool lettering_check(const char *text, struct problem *problem)
{
    for (size_t i = 0; text[i]; i++)
        if (!glyphs[(unsigned char)text[i]])
            return problem_set(problem, 422,
                               "lettering has only A to Z, digits, spaces, dots and hyphens, and character "
                               "%zu of its `text` is none of them",
                               i + 1);
    return text[0] || problem_set(problem, 422, "lettering needs a `text`");
}

// Where a glyph's grid lies on the piece.
struct grid {
    vec2s origin, cell;
    float brush; // half of its width
};

static vec2s grid_point(const struct grid *grid, const char digits[2])
{
    vec2s place = {{(float)(digits[0] - '0'), (float)(digits[1] - '0')}};
    return glms_vec2_add(grid->origin, glms_vec2_mul(place, grid->cell));
}

static void add_stroke(vec2s from, vec2s to, float brush, struct mesh_builder *builder)
{
    vec2s along = glms_vec2_scale_as(glms_vec2_sub(to, from), brush), right = {{along.y, -along.x}};
    const vec2s ends[2] = {glms_vec2_muladds(along, -0.6F, from), glms_vec2_muladds(along, 0.6F, to)};
    for (int corner = 0; corner < 4; corner++) {
        vec2s point = glms_vec2_muladds(right, corner % 2 ? 1 : -1, ends[corner / 2]);
        builder_vertex(builder, piece_flat_vertex(vec3_of(point.x, point.y, 0), vec3_of(0, 0, 1)));
    }
    builder_grid(builder, 2, 2);
}

static void add_glyph(const char *strokes, const struct grid *grid, struct mesh_builder *builder)
{
    for (const char *at = strokes; at[0] && at[2]; at += at[2] == ' ' ? 3 : 2)
        if (at[2] != ' ')
            add_stroke(grid_point(grid, at), grid_point(grid, at + 2), grid->brush, builder);
}

void lettering_build(const struct piece *piece, float error, struct mesh_builder *builder)
{
    vec3s size = vec3_from_doubles(piece->part.size);
    float columns = (float)(ADVANCE * (strlen(piece->part.text) - 1) + GLYPH_WIDTH + 1);
    vec2s cell = {{size.x / columns, size.y / (GLYPH_HEIGHT + 1)}};
    if (piece_too_narrow(size.y / 4, error))
        return;
    struct grid grid = {{{(cell.x - size.x) / 2, cell.y / 2}}, cell, 0.42F * fminf(cell.x, cell.y)};
    for (const char *letter = piece->part.text; *letter; letter++) {
        add_glyph(glyphs[(unsigned char)*letter], &grid, builder);
        grid.origin.x += ADVANCE * cell.x;
    }
}
