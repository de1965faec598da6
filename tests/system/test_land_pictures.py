"""Terrain, grass, forests, fire and the walker, measured on their pixels."""

import numpy as np
import pytest

from models import picture
from pictures import NIGHT, Shot, size

pytestmark = pytest.mark.once

PLANT = 3
TAGS = {"channel": "tag"}
LAND = {
    "kind": "shaped",
    "sand_line": 2,
    "sand": "#ff0000",
    "grass": "#00ff00",
    "rock": "#0000ff",
    "soil": "#ffff00",
    "relief": {
        "base": 0,
        "size": 4000,
        "landforms": [
            {"kind": "mountain", "at": [0, -700], "radius": 400, "height": 450},
            {"kind": "level", "at": [0, 0], "radius": 60, "height": 10, "blend": 60},
            {"kind": "path", "at": [20, -30], "to": [20, 30], "radius": 2, "blend": 1},
        ],
    },
}
ON_THE_MEADOW = {"position": [0, 11.5, 0], "pitch": -20}


def test_sand_soil_grass_and_rock_lie_by_height_and_slope(daemon):
    shot = Shot(daemon, {"position": [0, 260, 0], "pitch": -90}, terrain=LAND, options=size(320, 180))
    assert shot.color_at([170, 0, 0]).argmax() == 0
    assert shot.color_at([-20, 10, 0]).argmax() == 1
    assert shot.color_at([20, 10, 0])[:2].min() > 0.5
    peak = Shot(daemon, {"position": [0, 200, 0], "fov": 10}, terrain=LAND)
    assert np.median(peak.linear[:, 70:90], axis=(0, 1)).argmax() == 2


@pytest.mark.parametrize(
    "camera", [{"position": [3, 30, 7], "pitch": -30}, {"position": [90, 700, -600], "pitch": -80, "fov": 90}]
)
def test_the_land_has_no_cracks(daemon, camera):
    assert np.isfinite(Shot(daemon, camera, terrain=LAND, options=size(640, 360, channel="depth")).pixels).all()


def test_grass_shades_its_neighbours_unless_shadows_are_off(daemon):
    def share_left(shadows):
        """By the screen-space effects, of which occlusion alone is there without shadows."""
        off, on = (Shot(daemon, {**ON_THE_MEADOW, "yaw": 90, "position": [0, 11, 0]}, {"ssao": amount, "exposure": -1},
                        size(320, 180), terrain={**LAND, "grass": "#306020"}, time={"hour": 17}, weather={"clouds": 0},
                        render={"quality": "medium", "shadows": shadows}).light[120:].mean() for amount in (0, 0.6))
        return on / off

    assert share_left("pcf") < 0.92 * share_left("off")


def test_no_wrack_lies_on_the_bed_of_the_sea(daemon):
    bed = {"kind": "shaped", "sand": "#cdc1a5", "relief": {"base": -3, "roughness": 0}}
    shot, depth = (Shot(daemon, {"position": [0, -1, 0], "pitch": -90}, {"ssao": 0},
                        size(320, 180, channel=channel), terrain=bed, water={"enabled": True, "clarity": 40},
                        weather={"clouds": 1}, render={"quality": "medium"}) for channel in ("color", "depth"))
    clear_of_pebbles = np.lib.stride_tricks.sliding_window_view(depth.pixels, (3, 3)).min(axis=(2, 3)) > 2 - 1e-4
    sand = shot.light[1:-1, 1:-1][clear_of_pebbles]
    assert sand.size > 0.85 * depth.pixels.size and sand.min() > 0.45 * np.median(sand)


def test_a_mountain_casts_its_shadow_on_the_land(daemon):
    def north_over_east(shadows):
        shot = Shot(
            daemon,
            {"position": [0, 1200, -1300], "pitch": -90},
            terrain=LAND,
            time={"date": "2026-12-21"},
            render={"shadows": shadows},
        )
        return shot.light_at([0, 0, -1300]) / shot.light_at([700, 0, -1300])

    assert north_over_east("auto") < 0.6 < 0.85 < north_over_east("off")


def test_a_height_map_sets_the_ground_north_up(daemon):
    daemon.put("assets/heights.png", picture([[65535, 32768], [0, 16384]], dtype="uint16"))
    relief = {
        "size": 1000,
        "roughness": 0,
        "height_map": "heights.png",
        "height_map_size": 100,
        "height_map_height": 40,
    }
    shot = Shot(
        daemon,
        {"position": [0, 200, 0], "pitch": -90},
        terrain={"kind": "shaped", "relief": relief},
        options={"channel": "depth"},
    )
    for point in ([-25, 40, -25], [25, 20, -25], [-25, 0, 25], [25, 10, 25]):
        assert 200 - shot.pixels[shot.place(point)] == pytest.approx(point[1], abs=0.3)


def test_grass_grows_on_the_meadow_and_not_on_the_path_or_under_snow(daemon):
    def tufts(camera=ON_THE_MEADOW, snow_cover=0, **terrain):
        shot = Shot(daemon, camera, terrain={**LAND, **terrain}, weather={"snow_cover": snow_cover}, options=TAGS)
        return (shot.pixels == PLANT).mean()

    assert tufts(grass_density=1) > 1.5 * tufts(grass_density=0.3) > 0.1
    assert tufts(grass_density=0) == tufts(snow_cover=1) == tufts({"position": [20, 11.5, 0], "pitch": -90}) == 0


def test_the_wind_moves_the_grass(daemon):
    def changed(wind):
        first, second = (
            Shot(
                daemon,
                ON_THE_MEADOW,
                terrain=LAND,
                weather={"wind_speed": wind},
                clock={"seconds": seconds},
                options=TAGS,
            ).pixels
            for seconds in (0, 0.4)
        )
        return (first != second).mean()

    assert changed(0) == 0 < 0.05 < changed(10)


@pytest.mark.parametrize("side", [1, -1], ids=["sunlit", "against the sun"])
def test_a_distant_tree_keeps_its_size_and_colour(daemon, side):
    """Four times the pixels draws the same tree by its meshes instead of its impostor."""

    def tree(scale):
        sections = {"scatter": {"one": {"model": "oak", "count": 1, "radius": 0.1, "scale": [1, 1], "clumping": 0}}}
        camera = {"position": [0, 6, 45 * side], "yaw": 90 - 90 * side}
        color, tags = (
            Shot(daemon, camera, options=size(160 * scale, 90 * scale, channel=channel), **sections)
            for channel in ("color", "tag")
        )
        return (tags.pixels == PLANT).mean(), color.linear[tags.pixels == PLANT].mean(axis=0)

    (far_area, far_color), (near_area, near_color) = tree(1), tree(4)
    assert far_area == pytest.approx(near_area, rel=0.3) and far_area > 0.005
    assert far_color == pytest.approx(near_color, rel=0.35)


@pytest.mark.parametrize("model, alike", [("spruce", False), ("barrel", True)])
def test_scattered_plants_differ_in_girth_and_other_things_do_not(daemon, model, alike):
    def covered(seed):
        one = {"model": model, "count": 1, "radius": 1, "seed": seed, "scale": [1, 1], "clumping": 0}
        camera = {"position": [0, 200, 0], "pitch": -90, "fov": 4 if model == "spruce" else 1}
        tags = Shot(daemon, camera, scatter={"one": one}, options=size(180, 180, channel="tag")).pixels
        return (tags != tags[0, 0]).sum()

    areas = [covered(seed) for seed in range(5)]
    assert min(areas) > 300 and (max(areas) < 1.15 * min(areas)) == alike


def test_a_scatter_keeps_out_of_its_clearings(daemon):
    forest = {
        "model": "spruce",
        "count": 400,
        "radius": 100,
        "clumping": 0,
        "clearings": [{"at": [40, 0], "radius": 35}],
    }
    shot = Shot(
        daemon,
        {"position": [0, 250, 0], "pitch": -90},
        scatter={"forest": forest},
        options=size(320, 180, channel="tag"),
    )

    def wooded(x):
        row, column = shot.place([x, 0, 0])
        return (shot.pixels[row - 12:row + 12, column - 12:column + 12] == PLANT).mean()

    assert wooded(40) == 0 < 0.05 < wooded(-40)


def test_a_fire_flickers_and_lights_the_ground(daemon):
    shots = [
        Shot(
            daemon,
            {"position": [0, 1.5, 5]},
            time=NIGHT,
            objects={"fire": {"model": "bonfire"}},
            clock={"seconds": seconds},
        )
        for seconds in (1, 1.3, 1.7, 2.1, 2.6, 3.2)
    ]
    for shot in shots:
        red, _, blue = shot.linear[50:62, 72:88].reshape(-1, 3).max(axis=0)
        assert red > 0.8 and red > blue
        assert shot.color_at([3.5, 0, -2])[0] > 1.5 * shot.color_at([3.5, 0, -2])[2]
    assert np.ptp([shot.light_at([3.5, 0, -2]) for shot in shots]) > 0.003
    assert np.abs(shots[0].light - shots[1].light)[40:62, 70:90].max() > 0.1


def test_the_walker_is_drawn_while_a_camera_follows_it(daemon):
    def figure(mode):
        return (daemon.still({"views": {"main": {"camera": {"mode": mode}}}}, channel="tag") > PLANT).sum()

    assert figure("follow") > 30 and figure("fly") == 0
