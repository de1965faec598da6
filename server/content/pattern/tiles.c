// Each painter is a function of a place in the tile: u to the right and v downward, both from 0 to 1. Their
// numbers were chosen by eye.
#include "content/pattern/tiles.h"
#include "base/noise.h"
#include "base/scalar.h"

static float fraction(float x)
{
    return x - floorf(x);
}

// Tiling noise with `cells` features across.
static float blotches(float u, float v, int cells, int octaves, uint32_t seed)
{
    return fractal2(u * (float)cells, v * (float)cells, cells, octaves, seed);
}

// Tiling noise drawn out along v: `across` features one way and `along` the other.
static float streaks(float u, float v, int across, int along, uint32_t seed)
{
    float x = u * (float)across;
    float y = v * (float)along;
    int column = (int)floorf(x);
    int row = (int)floorf(y);
    float rows[2];
    for (int i = 0; i < 2; i++) {
        int line = ((row + i) % along + along) % along;
        rows[i] = mix(hash_unit(hash_cell((column % across + across) % across, line, seed)),
                      hash_unit(hash_cell(((column + 1) % across + across) % across, line, seed)),
                      smoothstep(0, 1, fraction(x)));
    }
    return 2 * mix(rows[0], rows[1], smoothstep(0, 1, fraction(y))) - 1;
}

static float grain(float u, float v, uint32_t seed)
{
    float bent = u + 0.006F * blotches(u, v, 4, 1, seed);
    return 0.55F * streaks(bent, v, 110, 5, seed) + 0.45F * streaks(bent, v, 37, 3, seed + 1);
}

// From -1 to 1, the same for all of one board or stone.
static float lot(int column, int row, uint32_t seed)
{
    return 2 * hash_unit(hash_cell(column, row, seed)) - 1;
}

static struct paint planks(float u, float v)
{
    enum { BOARDS = 16 };
    int board = (int)(u * BOARDS);
    float across = fraction(u * BOARDS), from_joint = fminf(across, 1 - across);
    float face = smoothstep(0.02F, 0.09F, from_joint);
    float fibres = grain(u, v, (uint32_t)board);
    float wear = smoothstep(0.1F, 0.6F, blotches(u, v, 3, 3, 5) + 0.5F * fibres);
    float butt = smoothstep(0.005F, 0.001F, fabsf(fraction(v + lot(board, 5, 1)) - 0.5F)) *
                 saturate(4 * lot(board, 6, 1));
    return (struct paint){.shade = (0.62F + 0.085F * lot(board, 0, 1) + 0.08F * fibres + 0.12F * wear) *
                                   mix(0.42F, 1, face) * (1 - 0.45F * butt),
                          .warmth = 0.05F * lot(board, 1, 1) - 0.04F * wear,
                          .height = 0.007F * face + 0.0009F * fibres + 0.0035F * across * lot(board, 2, 1),
                          .lot = lot(board, 4, 1)};
}

// Each board is flat, and shades a thin line on the next: thicker where it has warped.
static struct paint clapboard(float u, float v)
{
    enum { BOARDS = 16 };
    v = fraction(v + 1 + 0.0035F * streaks(u, v, 2, 13, 7)); // none is quite straight
    int board = (int)(v * BOARDS);
    float down = fraction(v * BOARDS), along = fraction(u + lot(board, 3, 2));
    float fibres = grain(v, u, (uint32_t)board);
    float gap = 0.11F + 0.05F * streaks(u, 0, 3, 1, (uint32_t)board);
    float lit = smoothstep(gap - 0.04F, gap + 0.04F, down) * (0.93F + 0.07F * down);
    float butt = smoothstep(0.005F, 0.001F, fabsf(along - 0.5F)) * saturate(4 * lot(board, 6, 2));
    return (struct paint){
        .shade = (0.8F + 0.025F * lot(board, 0, 2) + 0.035F * fibres + 0.04F * blotches(u, v, 3, 3, 6)) *
                 mix(0.48F, 1, lit) * (1 - 0.3F * butt),
        .warmth = 0.012F * lot(board, 1, 2),
        .height = (0.007F + 0.003F * lot(board, 2, 2)) * down + 0.0005F * fibres,
        .lot = lot(board, 4, 2)};
}

static struct paint wood(float u, float v)
{
    float fibres = grain(u, v, 3);
    float crack = smoothstep(0.75F, 0.95F, streaks(u, v, 70, 4, 9));
    return (struct paint){.shade = (0.68F + 0.15F * fibres + 0.1F * streaks(u, v, 128, 40, 10) +
                                    0.17F * blotches(u, v, 3, 5, 4)) *
                                   (1 - 0.6F * crack),
                          .warmth = 0.05F * blotches(u, v, 3, 2, 8),
                          .height = 0.001F * fibres - 0.002F * crack};
}

// A stone in courses whose joints do not line up.
struct block {
    int column, row;
    float down; // from its top edge, 0 to 1
    float edge; // distance to the nearest joint, in tiles
};

static struct block block_at(float u, float v, int columns, int rows, float unevenness)
{
    struct block block = {.row = (int)(fraction(v) * (float)rows) % rows, .down = fraction(v * (float)rows)};
    float x = fraction(u) * (float)columns + 0.5F * (float)block.row + unevenness * lot(0, block.row, 3);
    int column = (int)floorf(x) - 1;
    float joints[4];
    for (int i = 0; i < 4; i++)
        joints[i] = (float)(column + i) + unevenness * lot((column + i + columns) % columns, block.row, 4);
    int left = x < joints[1] ? 0 : x < joints[2] ? 1 : 2;
    block.column = (column + left + columns) % columns;
    block.edge = fminf(fminf(x - joints[left], joints[left + 1] - x) / (float)columns,
                       fminf(block.down, 1 - block.down) / (float)rows);
    return block;
}

static struct paint stones(float u, float v, int columns, int rows, float raggedness)
{
    struct block block = block_at(u + 0.008F * raggedness * blotches(u, v, 9, 2, 1),
                                  v + 0.008F * raggedness * blotches(u, v, 7, 2, 2), columns, rows, 0.27F);
    float face = smoothstep(0.001F, 0.007F, block.edge);
    float pitting = blotches(u, v, 22, 3, (uint32_t)(block.column + 9 * block.row));
    float tone =
        0.62F + 0.14F * lot(block.column, block.row, 5) + 0.13F * pitting + 0.12F * blotches(u, v, 3, 3, 7);
    return (struct paint){.shade = tone * mix(0.42F, 1, face),
                          .warmth = 0.06F * lot(block.column, block.row, 6),
                          .height = raggedness *
                                    (0.016F * smoothstep(0, 0.016F, block.edge) + 0.009F * pitting * face)};
}

static struct paint masonry(float u, float v)
{
    return stones(u, v, 5, 9, 1);
}

static struct paint paving(float u, float v)
{
    return stones(u, v, 4, 6, 0.35F);
}

static struct paint rock(float u, float v)
{
    float mass = blotches(u, v, 4, 5, 11);
    float crack = smoothstep(0.045F, 0, fabsf(blotches(u, v, 3, 4, 12))) *
                  smoothstep(-0.2F, 0.3F, blotches(u, v, 5, 1, 16));
    float lichen = smoothstep(0.25F, 0.4F, blotches(u, v, 9, 3, 13));
    float spall = floorf(7 * mass + 1.5F * blotches(u, v, 11, 2, 17)) / 7; // flakes that have come away
    return (struct paint){
        .shade =
            (0.52F + 0.36F * spall + 0.3F * blotches(u, v, 40, 3, 14) + 0.3F * lichen) * (1 - 0.7F * crack),
        .warmth = 0.09F * blotches(u, v, 3, 2, 15) + 0.05F * lichen,
        .height = 0.03F * mass + 0.05F * spall + 0.006F * blotches(u, v, 22, 3, 22) - 0.016F * crack};
}

static struct paint shingles(float u, float v)
{
    struct block block = block_at(u, v, 9, 10, 0.1F);
    float face = smoothstep(0, 0.005F, block.edge);
    float tone = 0.66F + 0.17F * lot(block.column, block.row, 7) + 0.14F * blotches(u, v, 4, 4, 17);
    return (struct paint){.shade = tone * mix(0.4F, 1, face * smoothstep(0, 0.3F, block.down)),
                          .warmth = 0.05F * lot(block.column, block.row, 8),
                          .height = (0.012F + 0.005F * lot(block.column, block.row, 9)) * block.down * face};
}

// Sheets of iron that lap over each other, and rust from their lower edges up.
static struct paint corrugated(float u, float v)
{
    enum { SHEETS = 5, COURSES = 2, RIBS = 30 };
    int sheet = (int)(u * SHEETS), course = (int)(v * COURSES);
    float down = fraction(v * COURSES), rib = cosf(2 * GLM_PIf * RIBS * u);
    float lap = smoothstep(0, 0.025F, down) * smoothstep(0, 0.03F, fraction(u * SHEETS));
    float rust = smoothstep(0.45F, 1.2F,
                            0.7F * down * down + 0.5F * streaks(u, v, 60, 3, 41) +
                                0.45F * lot(sheet, course, 10) + 0.6F * blotches(u, v, 5, 4, 42));
    return (struct paint){.shade = (0.66F + 0.1F * lot(sheet, course, 11) + 0.07F * rib) * mix(0.5F, 1, lap) *
                                   (1 - 0.45F * rust),
                          .warmth = 0.55F * rust,
                          .height = 0.009F * rib + 0.006F * down,
                          .lot = lot(sheet, course, 12)};
}

// Welded steel, which has sunk between its frames. Rust runs from the seams.
static struct paint plates(float u, float v)
{
    enum { FRAMES = 9, STRAKES = 4 };
    struct block plate = block_at(u, v, 2, STRAKES, 0.1F);
    float seam = smoothstep(0.005F, 0.001F, plate.edge);
    float sunk = fabsf(sinf(GLM_PIf * FRAMES * u) * sinf(GLM_PIf * plate.down)) *
                 (1 + 0.6F * lot((int)(u * FRAMES), plate.row, 13));
    float rust = smoothstep(0.65F, 1.2F,
                            0.6F * streaks(u, v, 80, 4, 45) + 0.7F * blotches(u, v, 6, 3, 46) +
                                0.4F * (1 - plate.down));
    return (struct paint){
        .shade = (0.8F + 0.025F * lot(plate.column, plate.row, 14) + 0.05F * blotches(u, v, 7, 4, 47)) *
                 (1 - 0.15F * seam) * (1 - 0.4F * rust),
        .warmth = 0.5F * rust,
        .height = 0.003F * seam - 0.007F * sunk};
}

static struct paint plaster(float u, float v)
{
    float trowel = blotches(u, v, 12, 4, 18);
    return (struct paint){.shade = 0.82F + 0.09F * blotches(u, v, 3, 4, 19) + 0.04F * trowel +
                                   0.025F * streaks(u, v, 30, 2, 20),
                          .warmth = 0.03F * blotches(u, v, 2, 2, 21),
                          .height = 0.006F * trowel};
}

static struct paint cloth(float u, float v)
{
    float weave = 0.5F * (streaks(u, v, 128, 24, 22) + streaks(v, u, 128, 24, 23));
    float creases = fabsf(streaks(u + v + 0.06F * blotches(u, v, 4, 2, 41), v, 11, 3, 42)) +
                    fabsf(streaks(u - v + 0.06F * blotches(u, v, 3, 2, 43), v, 7, 4, 44));
    return (struct paint){.shade = 0.58F + 0.16F * weave + 0.26F * blotches(u, v, 3, 5, 24) + 0.12F * creases,
                          .height = 0.0005F * weave + 0.006F * streaks(u, v, 9, 2, 25) +
                                    0.012F * fabsf(blotches(u, v, 4, 3, 36)) + 0.011F * creases};
}

static struct paint checker(float u, float v)
{
    enum { SQUARES = 4 };
    int column = (int)(u * SQUARES);
    int row = (int)(v * SQUARES);
    float face = smoothstep(0.5F, 0.475F,
                            fmaxf(fabsf(fraction(u * SQUARES) - 0.5F), fabsf(fraction(v * SQUARES) - 0.5F)));
    float tone = ((column + row) % 2 ? 0.92F : 0.12F) * (1 + 0.07F * blotches(u, v, 8, 3, 26));
    return (struct paint){.shade = mix(0.4F, tone, face), .height = 0.003F * face};
}

static struct paint bark(float u, float v)
{
    float bent = u + 0.025F * blotches(u, v, 5, 3, 27);
    float ridge =
        smoothstep(0, 0.55F, fabsf(streaks(bent, v, 17, 4, 28) + 0.35F * streaks(bent, v, 41, 11, 29)));
    float flakes = blotches(u, v, 28, 3, 30);
    return (struct paint){.shade = mix(0.25F, 0.75F, ridge) + 0.14F * flakes,
                          .warmth = 0.08F * blotches(u, v, 3, 2, 31),
                          .height = 0.016F * ridge + 0.004F * flakes};
}

static struct paint birch(float u, float v)
{
    float pores = smoothstep(0.6F, 0.85F, streaks(v, u, 70, 7, 32));
    float scar = smoothstep(0.28F, 0.6F, streaks(v, u, 9, 3, 33) + 0.5F * blotches(u, v, 16, 3, 34));
    return (struct paint){.shade = (0.8F + 0.25F * blotches(u, v, 3, 3, 35)) * (1 - 0.6F * pores) *
                                   (1 - 0.9F * scar),
                          .height = -0.003F * scar};
}

// From 0 between them to 1 on the top of a round knob, of which there are `cells` across.
static float knobs(float u, float v, int cells, uint32_t seed)
{
    float x = u * (float)cells, y = v * (float)cells, highest = 0;
    int columns[3], rows[3];
    neighbouring_cells((int)x, cells, columns);
    neighbouring_cells((int)y, cells, rows);
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 3; column++) {
            uint32_t random = hash_cell(columns[column], rows[row], seed);
            float across = (float)column - 1 + random_unit(&random) - fraction(x);
            float down = (float)row - 1 + random_unit(&random) - fraction(y);
            highest = glm_max(highest, random_between(&random, 0.3F, 0.7F) - across * across - down * down);
        }
    return sqrtf(highest / 0.7F);
}

// Knobs with pale tips, and pitted all over.
static struct paint coral(float u, float v)
{
    float large = knobs(u, v, 9, 37), small = knobs(u, v, 31, 38), patches = blotches(u, v, 3, 3, 39);
    float holes = smoothstep(0.3F, 0.4F, blotches(u, v, 7, 3, 53));
    return (struct paint){
        .shade = (0.06F + 0.5F * large * large + 0.42F * small * small + 0.3F * fmaxf(patches, -0.2F)) *
                 (1 - 0.9F * holes),
        .warmth = 0.16F * blotches(u, v, 2, 3, 40) + 0.25F * (0.6F - large),
        .height = 0.026F * large + 0.007F * small};
}

// Dressed long ago. Its face has flaked off in patches, and rain has pitted it and blackened it in runs.
static struct paint limestone(float u, float v)
{
    float flaked = smoothstep(0.02F, 0.07F, blotches(u, v, 4, 5, 45)), rough = blotches(u, v, 26, 3, 46);
    float pits = smoothstep(0.3F, 0.55F, blotches(u, v, 61, 2, 47) + 0.15F * flaked);
    float runs = 0.5F * streaks(u, v, 23, 2, 49) + 0.3F * streaks(u, v, 67, 3, 54);
    float black = smoothstep(-0.2F, 0.9F, 0.7F * blotches(u, v, 2, 4, 48) + runs);
    float lichen =
        smoothstep(0.3F, 0.42F, 0.8F * blotches(u, v, 37, 2, 50) + 0.5F * blotches(u, v, 3, 1, 51));
    float shade = (0.66F + 0.1F * rough + 0.04F * flaked) * (1 - 0.35F * pits) * (1 - 0.55F * black);
    return (struct paint){.shade = mix(shade, 0.9F, 0.5F * lichen),
                          .warmth = 0.04F * flaked + 0.05F * blotches(u, v, 5, 3, 52) - 0.05F * black,
                          .height = (0.003F + 0.009F * flaked) * rough - 0.012F * flaked - 0.006F * pits};
}

// Two casements of three panes in a wide frame, with curtains behind.
static struct paint window(float u, float v)
{
    static const float frame = 0.07F;
    float x = (u - frame) / (1 - 2 * frame);
    float y = (v - frame) / (1 - 2 * frame);
    float opening = smoothstep(0.5F, 0.48F, fmaxf(fabsf(x - 0.5F), fabsf(y - 0.5F)));
    float glass = opening * smoothstep(0.455F, 0.44F, fabsf(fraction(2 * x) - 0.5F)) *
                  smoothstep(0.48F, 0.46F, fabsf(fraction(3 * y) - 0.5F));
    float curtain = smoothstep(0, 0.03F, fabsf(x - 0.5F) - 0.24F - 0.16F * sqrtf(saturate(y * 1.4F)));
    float folds = 0.75F + 0.25F * sinf(95 * x);
    return (struct paint){.shade = mix(0.95F - 0.15F * opening, 0.015F + 0.26F * curtain * folds, glass),
                          .height = -0.006F * (opening + glass),
                          .glow = glass * mix(1, 0.4F * folds, curtain)};
}

// One sheet of glass in a thin frame, with a curtain drawn back to one side.
static struct paint pane(float u, float v)
{
    float glass = smoothstep(0.475F, 0.465F, fmaxf(fabsf(u - 0.5F), fabsf(v - 0.5F)));
    float curtain = smoothstep(0.19F, 0.17F, u + 0.01F * sinf(7 * v)), folds = 0.75F + 0.25F * sinf(140 * u);
    return (struct paint){.shade = mix(0.85F, 0.015F + 0.2F * curtain * folds, glass),
                          .height = -0.012F * glass,
                          .glow = glass * mix(1, 0.4F * folds, curtain)};
}

void paint_surface(enum pattern_kind kind, struct paint *canvas)
{
    static struct paint (*const painters[PATTERN_COUNT])(float u, float v) = {
        [PATTERN_PLANKS] = planks,       [PATTERN_CLAPBOARD] = clapboard,
        [PATTERN_WOOD] = wood,           [PATTERN_MASONRY] = masonry,
        [PATTERN_PAVING] = paving,       [PATTERN_ROCK] = rock,
        [PATTERN_SHINGLES] = shingles,   [PATTERN_PLASTER] = plaster,
        [PATTERN_CLOTH] = cloth,         [PATTERN_CHECKER] = checker,
        [PATTERN_BARK] = bark,           [PATTERN_BIRCH] = birch,
        [PATTERN_CORAL] = coral,         [PATTERN_CORRUGATED] = corrugated,
        [PATTERN_LIMESTONE] = limestone, [PATTERN_WINDOW] = window,
        [PATTERN_PANE] = pane,           [PATTERN_PLATES] = plates,
    };
    for (int y = 0; y < PATTERN_SIDE; y++)
        for (int x = 0; x < PATTERN_SIDE; x++)
            *canvas++ = painters[kind](((float)x + 0.5F) / PATTERN_SIDE, ((float)y + 0.5F) / PATTERN_SIDE);
}
