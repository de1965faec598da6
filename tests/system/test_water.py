"""The sea in pictures: from above, at the waterline and from below."""

import numpy as np
import pytest

from harness import decode
from pictures import NIGHT, Shot, box, size

MODELS = ("sine", "gerstner", "noise", "fft")
NO_GROUND = {"kind": "none"}
TAG_WATER = 2
LOOKING_DOWN = {"position": [0, 7, 0], "pitch": -90}


def sea(daemon, camera, wind=0, water=None, weather=None, terrain=None, **sections):
    """A Shot of a bottomless sea at height 0, unless told otherwise."""
    return Shot(daemon, camera, water={"enabled": True, **(water or {})}, terrain=terrain or NO_GROUND,
                weather={"wind_speed": wind, **(weather or {})}, **sections)


def pool(daemon, camera, wind=0, water=None, **sections):
    """A Shot of clear water 3 m deep over the flat floor."""
    water = {"level": 3, "clarity": 60, "fetch": 1500, **(water or {})}
    return sea(daemon, camera, wind, water, terrain={"kind": "flat"}, **sections)


def heights(daemon, wind, water, height=30, rows=90, **sections):
    """The drawn surface's height in each pixel, from straight above."""
    camera = {"position": [0, height, 0], "pitch": -90, "fov": 90}
    options = size(rows * 16 // 9, rows, channel="depth")
    return height - sea(daemon, camera, wind, water, options=options, **sections).pixels


def contrast(light):
    return light.std() / light.mean()


def test_fresnel_reflectance_follows_schlick(daemon):
    ceiling = box([0, 20, 0], [4000, 1, 4000], unlit=True)
    for angle in (20, 50, 65, 75, 83):
        camera = {"position": [0, 2, 0], "pitch": angle - 90, "fov": 10}
        shot = sea(daemon, camera, water={"color": "#000000"}, objects={"ceiling": ceiling}, time=NIGHT)
        expected = 0.02 + 0.98 * (1 - np.cos(np.radians(angle))) ** 5
        assert shot.light[44:46, 70:90].mean() == pytest.approx(expected, rel=0.04), angle


@pytest.mark.parametrize("level", [0, 40])
def test_a_red_box_is_reflected_where_geometry_puts_it(daemon, level):
    shot = sea(daemon, {"position": [0, level + 2, 0], "pitch": -5}, water={"level": level}, time=NIGHT,
               objects={"red": box([4, level + 2.5, -15], [2, 2, 0.01], "#ff0000", unlit=True)},
               options=size(320, 180))
    horizon = shot.place([0, level + 2, -15])[0]
    red = shot.linear[..., 0] - shot.linear[..., 2]
    rows, columns = np.nonzero(red[horizon + 15:] > 0.06)
    top, left = shot.place([3, level - 1.5, -15])
    bottom, right = shot.place([5, level - 3.5, -15])
    found = [rows.min() + horizon + 15, rows.max() + horizon + 15, columns.min(), columns.max()]
    assert found == pytest.approx([top, bottom, left, right], abs=3)


def test_calm_water_mirrors_the_clouds(daemon):
    shot = sea(daemon, {"position": [0, 2, 0], "fov": 30}, weather={"clouds": 0.5})
    sky, mirrored = shot.linear[15:35, :, 0], shot.linear[55:75, :, 0][::-1]
    across = [(rows - rows.mean(1, keepdims=True)).ravel() for rows in (sky, mirrored)]
    assert np.corrcoef(*across)[0, 1] > 0.8


# Waves that look under 14 pixels high get half the cells, so `low` is measured where they look higher than that.
@pytest.mark.parametrize("quality, rows, over_breeze", [("low", 576, 9), ("high", 90, 30)])
@pytest.mark.parametrize("model", MODELS)
def test_the_drawn_sea_rises_with_the_wind(daemon, model, quality, rows, over_breeze):
    water = {"waves": model, "fetch": 20000}
    calm, breeze, gale = (heights(daemon, wind, water, height, rows, render={"quality": quality})
                          for wind, height in ((0, 30), (6, over_breeze), (18, 30)))
    assert np.abs(calm).max() < 0.002
    assert 0.7 < 4 * gale.std() / 1.47 < 1.05  # JONSWAP's height, less the waves too short for this coarse mesh
    assert 0.2 < 4 * breeze.std() < 2 * gale.std()


@pytest.mark.parametrize("model", MODELS)
def test_the_coarsest_mesh_keeps_the_long_waves_where_they_are(daemon, model):
    water = {"waves": model, "fetch": 20000}
    coarse, fine = (heights(daemon, 18, water, render={"quality": quality}) for quality in ("low", "ultra"))
    assert np.corrcoef(coarse.ravel(), fine.ravel())[0, 1] > 0.7
    assert coarse.std() > 0.5 * fine.std()


@pytest.mark.parametrize("model", MODELS)
def test_a_float_rides_the_drawn_surface(daemon, model):
    raft = {**box([3, 0.15, -2], [0.45, 0.002, 0.45]), "floats": True}  # clear of the water, so that it can be seen
    camera = {"position": [3, 4, -2], "pitch": -90}
    water, depth = {"waves": model}, size(33, 33, channel="depth")
    surfaces = []
    for seconds in (0, 1.3, 2.9, 1e7):
        moment = {"clock": {"seconds": seconds}, "options": depth}
        surface = 4 - sea(daemon, camera, 7, water, **moment).pixels[16, 16]
        deck = 4 - sea(daemon, camera, 7, water, objects={"raft": raft}, **moment).pixels[16, 16]
        assert deck - 0.15 == pytest.approx(surface, abs=0.03)
        surfaces.append(surface)
    assert np.ptp(surfaces) > 0.15


def test_the_sea_reaches_the_horizon_without_a_gap(daemon):
    for camera in ({"position": [0, 9, 0]}, {"position": [9e4, 300, -9e4], "yaw": 133, "fov": 110}):
        tags = sea(daemon, camera, 20, options={"channel": "tag"}).pixels
        assert (tags[45:] == TAG_WATER).all() and (tags[:44] == 0).all()


def test_normals_and_picks_find_the_surface(daemon):
    flat = sea(daemon, LOOKING_DOWN, options={"channel": "normal"}).pixels.astype(int)
    rough = sea(daemon, LOOKING_DOWN, 10, options={"channel": "normal"}).pixels
    assert np.abs(flat - [128, 255, 128]).max() <= 1 and rough[..., 0].std() > 5
    daemon.patch("state", {"water": {"enabled": True, "level": 2}, "weather": {"wind_speed": 0},
                           "views": {"main": {"camera": {"position": [0, 7, 0], "yaw": 0, "pitch": -45}}}})
    assert daemon.post("pick", {"x": 0.5, "y": 0.5})["position"] == pytest.approx([0, 2, -5], abs=0.01)


def test_depth_and_clarity_hide_the_bed_in_the_waters_colour(daemon):
    def color(level, **water):
        camera = {"position": [0, level + 4, 0], "pitch": -60}
        return pool(daemon, camera, water={"level": level, **water}).linear[45, 80]

    deep = sea(daemon, {"position": [0, 4, 0], "pitch": -60}).linear[45, 80]
    shallow, deeper = color(0.3, clarity=12), color(2, clarity=12)
    assert shallow[0] > 3 * deeper[0] and deeper[2] / deeper[0] > 2 * shallow[2] / shallow[0]
    assert color(2)[0] > 2 * deeper[0]
    assert color(30, clarity=12) == pytest.approx(deep, abs=0.004)
    assert color(30, clarity=12, color="#604010").argmax() == 0


def test_waves_bend_what_lies_under_them(daemon):
    def wander(wind):
        stripe = box([0, 0.1, 0], [0.4, 0.1, 30], unlit=True)
        light = pool(daemon, LOOKING_DOWN, wind, objects={"stripe": stripe}, time=NIGHT, options=size(320, 180)).light
        lit = light > light.max() / 2
        return ((lit * np.arange(320)).sum(1) / lit.sum(1)).std()

    assert wander(0) < 0.1 and wander(5) > 0.7


def test_glass_shows_both_under_and_over_the_surface(daemon):
    def redness(height):
        pane = box([0, height, 0], [2, 0.01, 2], "#ff0000", unlit=True, opacity=0.5)
        return sea(daemon, LOOKING_DOWN, objects={"pane": pane}, time=NIGHT).linear[45, 80, 0]

    assert redness(1) == pytest.approx(0.5, abs=0.02)
    assert redness(-0.05) == pytest.approx(0.47, abs=0.03)
    assert 0.05 < redness(-1) < 0.3


@pytest.mark.parametrize("time", [{"date": "2026-01-18", "hour": 12}, {"date": "2026-06-30", "hour": 0}],
                         ids=["sun", "moon"])
def test_glitter_lies_under_the_light(daemon, time):
    camera = {"position": [0, 6, 0], "pitch": -30}
    # Glitter is cut off at white, so leave out the far water, which mirrors a sky that is a third of that.
    toward, away = (sea(daemon, {**camera, "yaw": yaw}, 4, time=time).light[20:] for yaw in (180, 0))
    assert np.percentile(toward, 99) > 5 * np.percentile(away, 99)


def test_a_lamp_glitters_on_the_water(daemon):
    lamp = {"position": [3, 3, -14], "intensity": 3000}
    shot = sea(daemon, {"position": [0, 3, 0], "pitch": -25, "fov": 35}, 4, lights={"lamp": lamp}, time=NIGHT)
    column = shot.place([1.5, 0, -7])[1]
    assert np.percentile(shot.light[:, column - 10:column + 10], 95) > 10 * np.percentile(shot.light[:, :50], 95)


def test_foam_comes_with_a_gale_and_on_a_shore(daemon):
    def white(wind, **water):
        return (sea(daemon, {"position": [0, 40, 0], "pitch": -50}, wind, water).linear[..., 0] > 0.3).mean()

    assert white(4) == 0 and white(22, foam=0) < 0.004 and white(22) > 0.02
    reef = {"reef": box([0, -5.45, 0], [4, 10, 30], "#000000", unlit=True)}
    surf, plain = (sea(daemon, LOOKING_DOWN, 7, {"foam": foam}, objects=reef).light for foam in (1, 0))
    assert (surf - plain)[:, 60:100].mean() > 0.03 > 5 * (surf - plain)[:, :30].mean()


def test_rain_makes_rings(daemon):
    def ruffled(rain):
        shot = sea(daemon, {"position": [0, 2, 0], "pitch": -90}, weather={"rain": rain}, options={"channel": "normal"})
        return (np.abs(shot.pixels[..., 0] - 127.5) > 4).mean()

    assert ruffled(0) == 0 < ruffled(0.2) < ruffled(1) / 2


@pytest.mark.parametrize("model", MODELS)
def test_caustics_move_and_vanish_without_the_sun(daemon, model):
    def bed(seconds=0, **sections):
        camera = {"position": [0, 2, 0], "pitch": -90}
        return pool(daemon, camera, 4, {"waves": model}, clock={"seconds": seconds}, **sections).light

    now, later = bed(), bed(0.4)
    assert contrast(now) > 0.2 and np.corrcoef(now.ravel(), later.ravel())[0, 1] < 0.5
    assert contrast(bed(time={"date": "2026-01-18", "hour": 16.9})) < 0.06  # just after sunset


def test_caustics_fall_on_objects_but_not_in_shade_or_in_air(daemon):
    def top(height, water=None, width=9, **objects):
        slab = box([0, height, 0], [width, 0.1, 9], "#a0a0a0")
        camera = {"position": [0, height + 1.2, 0], "pitch": -90}
        return pool(daemon, camera, 4, water, objects={"slab": slab, **objects}).light

    assert contrast(top(1)) > 0.2
    assert contrast(top(1, roof=box([0, 5, 0], [30, 0.1, 30]))) < 0.1
    # Some water must show beside the slab, or none of its light is worked out. The slab has a highlight of its own.
    over_water, over_land = (top(4, {"enabled": enabled}, width=1.4)[:, 30:130] for enabled in (True, False))
    assert contrast(over_water / over_land) < 0.01


def test_under_water_red_goes_first_and_distance_hides_everything(daemon):
    def seen(distance):
        wall = {"wall": box([0, -3, -distance], [200, 4, 0.01], unlit=True)} if distance else {}
        return sea(daemon, {"position": [0, -3, 0]}, objects=wall, time=NIGHT).linear[45, 80]

    assert seen(4)[2] == pytest.approx(np.exp(-3 * 4 / 12), abs=0.03)  # a twentieth is left at `clarity`
    assert seen(4)[0] < seen(4)[1] / 3
    assert seen(20) == pytest.approx(seen(None), abs=0.002)


def test_a_diver_near_the_surface_is_white_balanced(daemon):
    def redness(depth):
        card = {"card": box([0, -depth - 0.5, 0], [2, 0.01, 2])}
        red, _, blue = sea(daemon, {"position": [0, -depth, 0], "pitch": -90}, objects=card).linear[45, 80]
        return red / blue

    assert redness(1.6) == pytest.approx(redness(0.6), rel=0.1) and redness(4) < 0.6 * redness(1.6)


def test_from_medium_up_a_diver_sees_what_is_near_in_its_own_colours(daemon):
    def redness(distance):
        wall = {"wall": box([0, -3, -distance], [200, 4, 0.01], unlit=True)}
        red, green, _ = sea(daemon, {"position": [0, -3, 0]}, objects=wall, time=NIGHT,
                            render={"quality": "medium"}).linear[45, 80]
        return red / green

    assert redness(1.5) == pytest.approx(1, abs=0.05) and redness(6) < 0.4


def test_from_medium_up_a_diver_sees_finer_caustics(daemon):
    def fineness(quality):
        slab = {"slab": box([0, 1, 0], [9, 0.1, 9], "#a0a0a0")}
        light = pool(daemon, {"position": [0, 3, 0], "pitch": -90}, 4, objects=slab, render={"quality": quality}).light
        return abs(np.diff(light)).mean() / light.std()

    assert fineness("medium") > 1.5 * fineness("low")


def test_snells_window_is_97_degrees_wide(daemon):
    shot = sea(daemon, {"position": [0, -1, 0], "pitch": 90, "fov": 120}, water={"clarity": 200},
               options=size(180, 180))
    inside = np.nonzero(shot.linear[90, :, 0] > 0.03)[0]
    half_width = (np.ptp(inside) + 1) / 2 / 90 * np.tan(np.radians(60))
    assert np.degrees(np.arctan(half_width)) == pytest.approx(np.degrees(np.arcsin(1 / 1.333)), abs=1.5)


def test_light_under_water_sways_with_the_waves(daemon):
    def murk(wind, seconds):
        return sea(daemon, {"position": [0, -3, 0], "yaw": 180, "pitch": -30}, wind, clock={"seconds": seconds}).light

    assert (murk(0, 0) == murk(0, 1)).all()
    assert np.abs(murk(7, 0) / murk(7, 1) - 1).mean() > 0.02


def test_the_waterline_is_one_clean_line(daemon):
    stripe = {"wall": box([0, 0, -4], [40, 40, 0.01], unlit=True)}
    for seconds in (0, 0.7, 1.9):
        shot = sea(daemon, {"position": [0, 0, 0], "fov": 80}, 4, {"fetch": 1000}, objects=stripe, time=NIGHT,
                   clock={"seconds": seconds})
        red = shot.linear[..., 0]
        assert (red[0] > 0.9).all() and (red[-1] < 0.1).all()
        line = 89 - (red[::-1] > 0.2).argmax(0)  # the lowest row in air
        assert np.abs(np.diff(line)).max() <= 6


def test_water_out_of_sight_runs_no_pass(daemon):
    def water_passes(patch):
        daemon.patch("state", patch)
        daemon.snapshot()
        return [name for name in daemon.get("status")["views"]["main"]["passes"] if "water" in name]

    camera = {"position": [0, 5, 0], "yaw": 0, "pitch": 0}
    assert water_passes({"water": {"enabled": True, "level": 1}, "views": {"main": {"camera": camera}}})
    assert not water_passes({"views": {"main": {"camera": {"pitch": 40}}}})
    assert not water_passes({"views": {"main": {"camera": camera}}, "objects": {"wall": box([0, 5, -2], [20, 20, 1])}})
    assert not water_passes({"objects": {"wall": None}, "water": {"level": -5}})


def test_a_still_of_the_sea_repeats_to_the_byte(daemon):
    def still():
        return pool(daemon, {"position": [0, 3.05, 0]}, 6, clock={"seconds": 5}).pixels

    first = still()
    sea(daemon, {"position": [5, 9, 0], "pitch": -20}, 20, {"waves": "noise"})
    assert (still() == first).all()


def test_a_kept_reflection_follows_the_camera_and_the_scene(daemon):
    def red_column():
        pixels = decode(daemon.snapshot()).astype(int)[50:]
        red = (pixels[..., 0] - pixels[..., 2] > 50).sum(0)
        return red @ np.arange(160) / red.sum()

    view = {"camera": {"position": [0, 1, 0], "yaw": 0, "pitch": 0, "fov": 50}, "post": {"tonemap": "none"}}
    daemon.patch("state", {"water": {"enabled": True}, "terrain": NO_GROUND, "weather": {"wind_speed": 0},
                           "time": NIGHT, "clock": {"speed": 0.01}, "views": {"main": view},
                           "objects": {"red": box([0, 1, -10], [2, 2, 0.01], "#ff0000", unlit=True)}})
    pixels_a_metre = 45 / np.tan(np.radians(25)) / 10
    for east in (0, 0.1, 0.5, 0.75):
        daemon.patch("camera", {"position": [east, 1, 0]})
        assert red_column() == pytest.approx(79.5 - east * pixels_a_metre, abs=1.2)
    for yaw in (-1.8, 0):
        daemon.patch("camera", {"yaw": yaw})
        assert red_column() == pytest.approx(79.5 - (0.75 + 10 * np.radians(yaw)) * pixels_a_metre, abs=1.2)
    for east in (2, -2):
        daemon.patch("objects/red", {"position": [0.75 + east, 1, -10]})
        assert red_column() == pytest.approx(79.5 + east * pixels_a_metre, abs=1.5)


@pytest.mark.parametrize("quality", ["low", "medium"])
def test_the_water_beyond_a_thing_does_not_mirror_it(daemon, quality):
    shot = Shot(daemon, {"position": [0, 12, 0], "pitch": -8, "fov": 24}, options=size(320, 180),
                objects={"it": box([0, 2, -60], [12, 4, 0.2], "#ff0000", unlit=True)}, terrain={"kind": "none"},
                water={"enabled": True, "fetch": 1500}, weather={"clouds": 1, "wind_speed": 7},
                render={"quality": quality})
    redness = shot.linear[..., 0] - shot.linear[..., 2]
    beyond = redness[shot.place([0, 11, -60])[0]:shot.place([0, 4.3, -60])[0]]
    assert abs(beyond[:, 130:190].mean(axis=1) - beyond[:, 40:100].mean(axis=1)).max() < 0.025
    assert redness[shot.place([0, -1, -60])[0], 130:190].mean() > 0.02
