#include "content/prefab/lettering.h"

#include <string.h>

#include "content/prefab/glyphs.h"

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
    float columns = (float)(GLYPH_ADVANCE * (strlen(piece->part.text) - 1) + GLYPH_WIDTH + 1);
    vec2s cell = {{size.x / columns, size.y / (GLYPH_HEIGHT + 1)}};
    if (piece_too_narrow(size.y / 4, error))
        return;
    struct grid grid = {{{(cell.x - size.x) / 2, cell.y / 2}}, cell, 0.42F * fminf(cell.x, cell.y)};
    for (const char *letter = piece->part.text; *letter; letter++) {
        add_glyph(glyph_strokes(*letter), &grid, builder);
        grid.origin.x += GLYPH_ADVANCE * cell.x;
    }
}
