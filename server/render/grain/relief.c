#include "render/grain/relief.h"

#include "base/memory.h"
#include "base/scalar.h"

uint8_t *relief_paint(struct relief_map map, float steepness)
{
    uint8_t(*texels)[4] = allocate((size_t)map.size * map.size, sizeof *texels);
    for (int at = 0; at < map.size * map.size; at++) {
        int x = at % map.size, y = at / map.size;
        texels[at][0] = centred_byte(steepness / 2 * (*relief_at(map, x + 1, y) - *relief_at(map, x - 1, y)));
        texels[at][1] = centred_byte(steepness / 2 * (*relief_at(map, x, y + 1) - *relief_at(map, x, y - 1)));
        texels[at][2] = centred_byte(map.heights[at]);
    }
    return texels[0];
}
