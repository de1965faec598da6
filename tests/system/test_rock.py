"""Rock and the shore: its grain, the marks of the tide, and what the sea does round it."""

import numpy as np
import pytest

from pictures import Shot, box, size

pytestmark = pytest.mark.once

MEDIUM = {"quality": "medium"}
OVERCAST = {"clouds": 1, "wind_speed": 0}
NO_LAND = {"kind": "none"}
SLAB = b'{"parts": [{"shape": "box", "material": "rock", "position": [0, -2, 0], "size": [12, 6, 1]}]}'


@pytest.fixture
def slab(daemon):
    daemon.request("PUT", "assets/slab", SLAB).ok()
    yield {"model": "slab"}
    daemon.delete("assets/slab")


def test_a_rock_has_sharp_grain_that_goes_with_it(daemon, slab):
    def face(x, quality="medium"):
        return Shot(daemon, {"position": [x, 2, 2]}, objects={"it": {**slab, "position": [x, 0, 0]}},
                    weather=OVERCAST, render={"quality": quality}).light

    def sharpness(light):
        return abs(np.diff(light)).mean() / light.mean()

    here = face(0)
    assert sharpness(here) > 2 * sharpness(face(0, "low"))
    assert np.corrcoef(here.ravel(), face(7.3).ravel())[0, 1] > 0.95


def test_wrack_hangs_on_rock_only_where_there_is_a_tide(daemon, slab):
    def foot(fetch):
        shot = Shot(daemon, {"position": [0, 1, 6], "fov": 30}, objects={"it": slab}, weather=OVERCAST, render=MEDIUM,
                    terrain=NO_LAND, water={"enabled": True, "fetch": fetch})
        return shot.light[shot.place([0, 0.2, 0.5])[0]].mean() / shot.light[shot.place([0, 1.8, 0.5])[0]].mean()

    assert foot(4000) < 0.5 * foot(100)


def test_a_gale_churns_up_foam_round_a_rock(daemon):
    def sea(objects, wind):
        shot = Shot(daemon, {"position": [0, 60, 0], "pitch": -90, "fov": 30}, objects=objects, render=MEDIUM,
                    terrain=NO_LAND, water={"enabled": True}, weather={"clouds": 1, "wind_speed": wind, "wetness": 1})
        return shot.light[:, shot.place([1.6, 0, 0])[1]].mean()

    rock = {"rock": box([0, 0, 0], [2, 12, 60], "#808080")}
    assert sea(rock, 20) > 1.5 * sea({}, 20) and sea(rock, 3) < 1.2 * sea({}, 3)


def test_a_choppy_sea_still_mirrors_what_stands_in_it(daemon):
    def water(color):
        shot = Shot(daemon, {"position": [0, 2, 14]}, objects={"wall": box([0, 10, 0], [60, 20, 1], color, unlit=True)},
                    water={"enabled": True, "fetch": 2000, "color": "#000000"}, terrain=NO_LAND,
                    weather={"clouds": 1, "wind_speed": 7})
        return shot.light[shot.place([0, 0, 3])[0]].mean()

    assert water("#000000") < 0.15 * water("#ffffff")


def test_weed_grows_in_patches_on_a_bed_that_is_deep_enough(daemon):
    def patchiness(depth):
        light = Shot(daemon, {"position": [0, 200, 0], "pitch": -90}, weather=OVERCAST,
                     terrain={"kind": "shaped", "sand": "#d6c7a6", "relief": {"base": -depth, "roughness": 0}},
                     water={"enabled": True, "clarity": 40}).light
        return np.percentile(light, 5) / np.percentile(light, 80)

    assert patchiness(2.5) < 0.6 and patchiness(0.2) > 0.75


def test_motes_drift_under_water_and_not_in_air(daemon):
    def specks(level):
        wall = box([0, 5, -3], [20, 8, 1], "#000000", unlit=True)
        light = Shot(daemon, {"position": [0, 5, 0]}, objects={"wall": wall},
                     water={"enabled": True, "level": level, "clarity": 40}, weather=OVERCAST, render=MEDIUM,
                     options=size(480, 270)).light
        return (np.diff(light) > 0.01).sum()

    assert specks(6.5) > 20 and specks(0) == 0
