"""What wheels, gales and rain do to the picture: ruts, heaps of snow, spray, stirred sand and rags of cloud."""

import numpy as np
import pytest

from pictures import Shot, box, size

pytestmark = pytest.mark.once

MEDIUM = {"quality": "medium"}
WINTER_NOON = {"date": "2026-02-20", "hour": 12, "latitude": 68, "longitude": 0, "utc_offset": 0}
LEVEL = {"roughness": 0, "erosion": 0, "base": 0, "size": 2000}
HEAP = b'{"parts": [{"shape": "drift", "size": [4, 0.8, 2]}, {"shape": "box", "position": [9, 0, 0], "size": 0.1}]}'


def rut_contrast(daemon, radius, others=()):
    """The light where wheels would run along a snowy path, against that between them."""
    path = {"kind": "path", "at": [0, -30], "to": [0, 30], "radius": radius, "blend": 2}
    terrain = {"kind": "shaped", "seasons": True, "sand_line": -50, "grass_density": 0,
               "relief": {**LEVEL, "landforms": [*others, path]}}
    shot = Shot(daemon, {"position": [0, 6, 0], "pitch": -90}, terrain=terrain, time=WINTER_NOON, render=MEDIUM,
                weather={"clouds": 1}, options=size(320, 180))
    left, middle, right = (shot.light[:, shot.place([x, 0, 0])[1]].mean() for x in (-0.74, 0, 0.74))
    return (left + right) / 2 / middle


def test_a_wide_path_has_ruts_and_a_footpath_none(daemon):
    assert rut_contrast(daemon, 1.3) < 0.88 and rut_contrast(daemon, 0.9) > 0.95


def test_of_many_paths_the_nearest_are_rutted(daemon):
    far = [{"kind": "path", "at": [50 + 10 * i, -30], "to": [50 + 10 * i, 30], "radius": 2} for i in range(12)]
    assert rut_contrast(daemon, 1.3, far) < 0.88


def test_a_drift_comes_and_goes_with_the_snow_and_is_terrain(daemon):
    daemon.request("PUT", "assets/heap", HEAP).ok()

    def from_above(cover, channel):
        return Shot(daemon, {"position": [0, 6, 0], "pitch": -90}, objects={"it": {"model": "heap", "tag": 9}},
                    weather={"clouds": 0, "wind_speed": 0, "snow_cover": cover}, options={"channel": channel}).pixels

    heights = [6 - from_above(cover, "depth").min() for cover in (0, 0.7, 1)]
    tags = from_above(1, "tag")
    daemon.delete("assets/heap")
    assert heights[0] == pytest.approx(0, abs=1e-3) and 0.1 < heights[1] < 0.7 * heights[2] and 0.5 < heights[2] < 1
    assert (tags == 1).all()


def test_a_gale_throws_spray_up_a_rock_in_the_open_sea_only(daemon):
    def veil(wind, fetch=100000):
        shot = Shot(daemon, {"position": [0, 8, 50], "fov": 30}, options=size(320, 180),
                    objects={"rock": box([0, 10, -5], [60, 26, 10], "#000000", unlit=True)},
                    terrain={"kind": "shaped", "relief": {**LEVEL, "base": -2}},
                    water={"enabled": True, "fetch": fetch}, weather={"clouds": 1, "wind_speed": wind})
        return [shot.light[shot.place([0, height, 0])[0]].mean() for height in (2.5, 18)]

    foot, top = veil(20)
    assert foot > 4 * max(top, veil(8)[0], veil(20, fetch=500)[0])


def test_surf_rises_over_a_skerry_and_comes_and_goes(daemon):
    def spray(seconds):
        """How much of a black wall, far behind it and on dry land, is hidden."""
        objects = {"rock": {"model": "skerry", "scale": 1.5},
                   "wall": box([0, 25, -120], [200, 48, 1], "#000000", unlit=True)}
        shot = Shot(daemon, {"position": [0, 5, 60], "fov": 20}, options=size(320, 180), objects=objects,
                    terrain={"kind": "none"}, water={"enabled": True}, clock={"seconds": seconds}, render=MEDIUM,
                    weather={"clouds": 1, "wind_speed": 20})
        above = shot.light[:shot.place([0, 5.5, 0])[0]]
        return (above > 3 * above.min()).mean()

    shares = [spray(seconds) for seconds in range(12)]
    assert max(shares) > 0.005 and min(shares) < 0.3 * max(shares)


def test_surf_bursts_after_a_crest_has_come(daemon):
    """A black wall stands across the waves, and fills the picture's upper half."""
    def shot(seconds, objects=None, **options):
        return Shot(daemon, {"position": [0, 3, 40], "fov": 14} if objects else {"position": [0, 9, 0], "pitch": -90},
                    objects=objects or {}, terrain={"kind": "none"}, clock={"seconds": seconds}, options=options,
                    water={"enabled": True, "waves": "sine"},
                    weather={"clouds": 1, "wind_speed": 20, "wind_direction": 0})

    wall = {"wall": box([0, 0, 0], [24, 20, 2], "#000000", unlit=True)}
    moments = np.arange(2, 32, 1.2)
    spray = [shot(seconds, wall, **size(160, 90)).light[:40].mean() for seconds in moments]
    sea = [-shot(seconds - 1, **size(9, 9, channel="depth")).pixels[4, 4] for seconds in moments]
    assert np.corrcoef(spray, sea)[0, 1] > 0.35


def test_a_summit_that_is_lost_in_rain_has_no_outline(daemon):
    def sky(objects):
        return Shot(daemon, {"position": [0, 2, 0], "pitch": 30, "fov": 12}, objects=objects, render=MEDIUM,
                    sky={"cloud_base": 2500}, weather={"clouds": 1, "rain": 0.6, "wetness": 1, "wind_speed": 0}).light

    wall = {"wall": box([0, 550, -1500], [3000, 1100, 1], "#000000", unlit=True)}
    assert np.median(abs(sky(wall) / sky({}) - 1)) < 0.02


def test_rain_darkens_a_dark_surface_more_than_a_white_one(daemon):
    def left(color):
        dry, wet = (Shot(daemon, {"position": [0, 1, 3]}, objects={"it": box([0, 1, 0], 1, color, roughness=1)},
                         weather={"clouds": 1, "wetness": wetness}, render=MEDIUM).light_at([0, 1, 0.5])
                    for wetness in (0, 1))
        return wet / dry

    assert left("#808080") < 0.8 * left("#f0f0f0")


def test_a_gale_stirs_up_sand_that_hides_a_shallow_bed(daemon):
    def bed_shows(wind):
        pale, dark = (Shot(daemon, {"position": [0, 30, 0], "pitch": -90}, weather={"clouds": 1, "wind_speed": wind},
                           terrain={"kind": "shaped", "sand": sand, "relief": {**LEVEL, "base": -2}},
                           water={"enabled": True, "foam": 0, "clarity": 20}).light.mean()
                      for sand in ("#ffffff", "#000000"))
        return pale - dark

    assert bed_shows(22) < 0.4 * bed_shows(8)


def test_a_downpour_has_dark_rags_under_its_clouds(daemon):
    def unevenness(rain):
        light = Shot(daemon, {"position": [0, 2, 0], "pitch": 45, "fov": 70}, render=MEDIUM,
                     weather={"clouds": 1, "rain": rain, "fog": 0.5, "wind_speed": 0}).light
        return np.percentile(light, 90) / np.percentile(light, 10)

    assert unevenness(1) > 1.25 * unevenness(0)


def test_spray_is_torn_under_a_clear_sky_too(daemon):
    """It takes its billows from the clouds' noise."""
    shot = Shot(daemon, {"position": [0, 8, 50], "fov": 30}, options=size(320, 180), render=MEDIUM,
                objects={"rock": box([0, 10, -5], [60, 26, 10], "#000000", unlit=True)},
                terrain={"kind": "shaped", "relief": {**LEVEL, "base": -2}},
                water={"enabled": True}, weather={"clouds": 0, "wind_speed": 20})
    row = shot.light[shot.place([0, 4, 0])[0]]
    assert row.max() > 0.2 and row.min() < 0.2 * row.max()


def test_rain_clouds_let_no_low_sun_through(daemon):
    state = {"scene": "island", "weather": {"preset": "storm", "lightning": 0}, "render": {"quality": "high"},
             "views": {"main": {"camera": {"bookmark": "cliff"}}}}
    sky = daemon.still(state, width=320, height=180)[:70].astype(int)
    assert (sky[..., 0] - sky[..., 2]).max() < 5


def test_rain_is_driven_onto_a_wall_under_eaves(daemon):
    def wall(wetness):
        objects = {"wall": box([0, 2, 0], [8, 4, 1], "#806040"), "roof": box([0, 4.1, 0], [8, 0.2, 3], "#806040")}
        return Shot(daemon, {"position": [0, 1.5, 8], "fov": 10}, objects=objects,
                    weather={"clouds": 1, "wetness": wetness}).linear[..., 0].mean()

    assert wall(1) < 0.8 * wall(0)


def test_rain_does_not_reach_a_wall_far_in_under_a_roof(daemon):
    def wall(wetness):
        objects = {"wall": box([0, 2, 0], [8, 4, 1], "#806040"), "roof": box([0, 4.1, 0], [12, 0.2, 9], "#806040")}
        return Shot(daemon, {"position": [0, 1.5, 8], "fov": 10}, objects=objects,
                    weather={"clouds": 1, "wetness": wetness}).linear[..., 0].mean()

    assert wall(1) > 0.9 * wall(0)


def test_a_gale_tears_spray_off_crests_in_open_water(daemon):
    def spray(wind):
        scene = {"render": MEDIUM, "objects": {"night": box([0, 0, -900], [4000, 400, 1], "#000000", unlit=True)},
                 "terrain": {"kind": "none"}, "water": {"enabled": True, "wave_height": 1.5},
                 "weather": {"clouds": 0, "wind_speed": wind}}
        camera = {"position": [0, 3.5, 0], "fov": 25}
        shot, depth = (Shot(daemon, camera, options=size(640, 180, channel=channel), **scene)
                       for channel in ("color", "depth"))
        wall = (depth.pixels > 850) & (depth.pixels < 950)
        wall &= np.roll(wall, -2, axis=0)
        return (shot.light[wall] > 0.1).sum()

    assert spray(22) > 20 and spray(11) == 0


def test_bare_twigs_hide_only_their_share_where_samples_are_averaged(daemon):
    shot = Shot(daemon, {"position": [0, 5, 70], "fov": 10}, options={**size(160, 160), "samples": 16},
                render={"quality": "high"}, time={"date": "2026-01-20", "hour": 12, "latitude": 55},
                terrain={"kind": "shaped", "seasons": True, "relief": LEVEL}, weather={"clouds": 1, "wind_speed": 0},
                objects={"tree": {"model": "birch"}, "wall": box([0, 5, -9], [40, 40, 1], "#ffffff", unlit=True)})
    crown = shot.light[20:100] / shot.light[:100].max()
    assert ((crown > 0.7) & (crown < 0.96)).sum() > 2.5 * (crown < 0.7).sum()


def test_rain_veils_what_is_a_stones_throw_off_and_not_what_is_near(daemon):
    def haze(distance, quality):
        wall = box([0, 2, -distance], [400, 400, 0.1], "#000000", unlit=True)
        shot = Shot(daemon, {"position": [0, 2, 0], "fov": 10}, objects={"wall": wall}, terrain={"kind": "none"},
                    weather={"clouds": 1, "rain": 0.5}, render={"quality": quality})
        return np.median(shot.light)

    assert haze(120, "medium") > 1.3 * haze(120, "low")
    assert haze(18, "medium") == pytest.approx(haze(18, "low"), rel=0.2)


def test_a_storm_hides_the_far_sea_in_spray(daemon):
    def row_contrast(metres):
        row = shot.light[shot.place([0, 0, -metres])[0]]
        return row.std() / row.mean()

    shot = Shot(daemon, {"position": [0, 30, 0], "pitch": -4, "fov": 12}, options=size(320, 180), render=MEDIUM,
                terrain={"kind": "none"}, water={"enabled": True, "wave_height": 1.5},
                weather={"preset": "storm", "lightning": 0, "fog": 0})
    assert row_contrast(600) < 0.2 * row_contrast(200)


def test_leaves_tremble_over_samples_only_in_a_wind(daemon):
    def crispness(wind):
        light = Shot(daemon, {"position": [0, 5, 14]}, options=size(320, 180, samples=8), render=MEDIUM,
                     terrain={"kind": "none"}, objects={"tree": {"model": "oak"}},
                     weather={"clouds": 0, "wind_speed": wind}).light
        return np.square(np.diff(light)).mean()

    assert crispness(6) < 0.85 * crispness(0)
