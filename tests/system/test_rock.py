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


def test_rock_streams_in_a_gale_unless_there_are_no_waves(daemon, slab):
    def face(wind, waves):
        """From too near for any spray."""
        return Shot(daemon, {"position": [0, 1.6, 1.5]}, objects={"it": slab}, render=MEDIUM, terrain=NO_LAND,
                    water={"enabled": True, "level": -1, "wave_height": waves, "waves": "sine"},
                    weather={"clouds": 1, "wind_speed": wind}).light.mean()

    calm = face(3, 1)
    assert face(20, 1) > 1.1 * calm and face(20, 0) == pytest.approx(calm, rel=0.01)


def test_rock_is_encrusted_only_under_water(daemon, slab):
    def contrast(level):
        light = Shot(daemon, {"position": [0, 2, 1.5]}, objects={"it": slab}, weather=OVERCAST, render=MEDIUM,
                     terrain=NO_LAND, water={"enabled": True, "level": level, "clarity": 60}).light
        return light.std() / light.mean()

    assert contrast(4.5) > 1.4 * contrast(-20)


def test_a_dark_shore_is_of_boulders_and_a_pale_one_is_not(daemon):
    def contrast(sand):
        relief = {"base": -8, "roughness": 0, "erosion": 0, "size": 2000,
                  "landforms": [{"kind": "level", "at": [0, -60], "radius": 40, "height": 8, "blend": 40}]}
        light = Shot(daemon, {"position": [0, 40, 0], "pitch": -90, "fov": 8}, weather=OVERCAST, render=MEDIUM,
                     terrain={"kind": "shaped", "sand": sand, "sand_line": 9, "relief": relief},
                     water={"enabled": True, "level": -1.4, "fetch": 100}).light[:40]  # above the water
        return light.std() / light.mean()

    assert contrast("#605c58") > 0.4 and contrast("#dfd4b8") < 0.2


def test_snow_lies_up_against_the_foot_of_a_rock(daemon, slab):
    def foot(cover):
        land = {"kind": "shaped", "grass_density": 0, "relief": {"base": 0, "roughness": 0, "erosion": 0}}
        shot = Shot(daemon, {"position": [0, 0.5, 3.5]}, objects={"it": {**slab, "position": [0, 0.3, 0]}},
                    terrain=land, weather={**OVERCAST, "snow_cover": cover}, render=MEDIUM)
        return shot.light[shot.place([0, 0.12, 0.5])[0]].mean() / shot.light[shot.place([0, 1.5, 0.5])[0]].mean()

    assert foot(1) > 3 and foot(0) < 1.2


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


def test_winter_leaves_ice_on_rock_between_the_wrack_and_the_snow(daemon, slab):
    def belt(date):
        shot = Shot(daemon, {"position": [0, 1, 6], "fov": 30}, objects={"it": slab}, weather=OVERCAST, render=MEDIUM,
                    terrain={**NO_LAND, "seasons": True}, time={"date": date, "latitude": 68},
                    water={"enabled": True, "fetch": 4000})
        return shot.light[shot.place([0, 0.65, 0.5])[0]].mean() / shot.light[shot.place([0, 2.3, 0.5])[0]].mean()

    assert belt("2026-02-20") > 2 * belt("2026-07-20")


def test_fresh_snow_lodges_in_an_upright_rock(daemon, slab):
    def face(snow):
        light = Shot(daemon, {"position": [0, 2.5, 3], "fov": 30}, objects={"it": slab}, terrain=NO_LAND, render=MEDIUM,
                     weather={**OVERCAST, "snow_cover": snow}).light
        return np.percentile(light, 90) / np.percentile(light, 10)

    assert face(1) > 1.5 * face(0.6)
