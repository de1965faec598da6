"""Seasons, the depth of snow, and what lives in the picture: aurora, wakes, beams, reflections and wear."""

import numpy as np
import pytest

from harness import decode, wait_for
from pictures import FROM_ABOVE, NIGHT, Shot, box, luminance, size
from streams import WebSocket

pytestmark = pytest.mark.once

TERRAIN = 1
MEADOW = {"kind": "shaped", "seasons": True, "sand_line": -50, "relief": {"roughness": 0, "erosion": 0, "base": 0}}
SEA = {"water": {"enabled": True, "foam": 0}, "terrain": {"kind": "none"}}
CALM = {"clouds": 0, "wind_speed": 0}
SNOWED = {**CALM, "snow_cover": 1}


def at_noon(date, latitude=68):
    return {"date": date, "hour": 12, "latitude": latitude, "longitude": 0, "utc_offset": 0}


def ground_color(daemon, time, height=0, **terrain):
    terrain = {**MEADOW, "relief": {**MEADOW["relief"], "base": height}, "grass_line": 5000, "snow_line": 5000,
               **terrain}
    shot = Shot(daemon, {**FROM_ABOVE, "position": [0, height + 40, 0]}, time=time, terrain=terrain,
                weather={"clouds": 1, "wind_speed": 0})
    return shot.linear.mean(axis=(0, 1))


def is_white(color):
    return luminance(color) > 0.2 and color.min() > 0.7 * color.max()


@pytest.mark.parametrize("date, latitude, height, snowy", [
    ("2026-02-20", 68, 0, True), ("2026-07-10", 68, 0, False), ("2026-07-10", -60, 300, True),
    ("2026-01-20", -60, 300, False), ("2026-02-20", 40, 0, False), ("2026-02-20", 40, 2500, True),
])
def test_date_latitude_and_height_give_the_snow(daemon, date, latitude, height, snowy):
    assert is_white(ground_color(daemon, at_noon(date, latitude), height)) == snowy


def test_grass_withers_in_autumn_and_only_with_seasons(daemon):
    def redness(date, **terrain):
        red, green, _ = ground_color(daemon, at_noon(date), **terrain)
        return red / green

    assert redness("2026-07-10") < 1 < 1.15 < redness("2026-10-15")
    assert redness("2026-10-15", seasons=False) < 1


def test_leaves_turn_and_fall_and_the_labels_follow(daemon):
    def crown(date):
        sections = {"time": at_noon(date, 55), "terrain": {"seasons": True}, "weather": {"clouds": 1},
                    "objects": {"tree": {"model": "oak"}}}
        color, depth = (Shot(daemon, {"position": [0, 2, 25]}, options=size(320, 180, channel=channel), **sections)
                        for channel in ("color", "depth"))
        tree = (depth.pixels[:90] > 0) & (depth.pixels[:90] < 40)
        red, green, _ = color.linear[:90][tree].mean(axis=0)
        return tree.sum(), red / green

    (summer, greenish), (autumn, golden), (winter, _) = map(crown, ("2026-07-10", "2026-10-20", "2026-01-20"))
    assert golden > 1.4 * greenish and autumn > 0.8 * summer
    assert 0.1 * summer < winter < 0.75 * summer


def test_the_village_keeps_its_winter_in_any_weather(daemon):
    def roofs_and_lane(**state):
        camera = {"bookmark": "lane", "pitch": -40}
        return daemon.still({"scene": "village", "views": {"main": {"camera": camera}}, **state}).mean()

    summer = roofs_and_lane(weather={"preset": "overcast"}, time={"date": "2026-07-10"})
    for preset in ("overcast", "rain"):
        assert roofs_and_lane(weather={"preset": preset}) > 1.25 * summer


def heights(daemon, weather, model, channel="depth"):
    """Seen from 40 m above the model."""
    shot = Shot(daemon, {**FROM_ABOVE, "position": [0, 40, 0], "fov": 24}, weather=weather,
                objects={"it": {"model": model}}, options=size(240, 240, channel=channel), render={"quality": "high"})
    return 40 - shot.pixels if channel == "depth" else shot.pixels


def test_snow_is_thick_on_a_roof_and_drifts_against_walls(daemon):
    bare, thin, deep = (heights(daemon, {"snow_cover": cover}, "house") for cover in (0, 0.6, 1))
    roof, ground = bare > 3, bare < 0.01
    assert 0.03 < np.median((thin - bare)[roof]) < 0.2 < np.median((deep - bare)[roof]) < 0.4
    drift = ground & (deep > 0.05) & (deep < 1.5)
    assert drift.sum() > 500
    assert (heights(daemon, {"snow_cover": 1}, "house", "tag")[drift] == TERRAIN).mean() > 0.95


def test_snow_heaps_round_the_foot_of_a_post(daemon):
    def depth(cover):
        return Shot(daemon, {"position": [-1, 0.9, 0.2], "pitch": -90, "fov": 90},
                    weather={**CALM, "snow_cover": cover}, objects={"fence": {"model": "fence"}},
                    options=size(160, 160, channel="depth")).pixels

    bare = depth(0)
    rise = (bare - depth(1))[bare > 0.89]
    assert 0.05 < (rise > 0.03).mean() < 0.5 and np.median(rise) == 0


def test_a_path_through_snow_is_trodden(daemon):
    path = {"kind": "path", "at": [0, -30], "to": [0, 30], "radius": 1.5, "blend": 1}
    terrain = {**MEADOW, "grass_density": 0, "relief": {**MEADOW["relief"], "size": 2000, "landforms": [path]}}

    def pitting(x):
        light = Shot(daemon, {"position": [x, 2, 0], "pitch": -90}, terrain=terrain, time=at_noon("2026-02-20"),
                     weather={"clouds": 1}, render={"quality": "medium"}).light
        return abs(light[4:] - light[:-4]).mean() / light.mean()

    assert pitting(0) > 4.5 * pitting(20)


def test_snow_glitters_in_the_sun_only(daemon):
    def sparks(clouds):
        light = Shot(daemon, {"position": [0, 1.7, 0], "pitch": -45}, weather={**SNOWED, "clouds": clouds},
                     time=at_noon("2026-02-20"), render={"quality": "medium"}, options=size(480, 270)).light
        return (light[1:-1] > 1.3 * np.maximum(light[:-2], light[2:])).sum()

    assert sparks(0) > 20 and sparks(1) == 0


def test_a_walk_leaves_tracks_in_live_frames_and_none_in_stills(daemon):
    daemon.patch("state", {"weather": SNOWED, "time": {"hour": 12, "rate": 0}})
    daemon.patch("camera", {"position": [0, 1.7, 0], "yaw": 0, "pitch": 0, "mode": "walk"})
    with WebSocket(daemon) as client:
        client.send({"type": "input", "move": [0, 0, 1]})
        wait_for(lambda: daemon.snapshot() and daemon.get("camera")["position"][2] < -6, "the walk")
    daemon.patch("camera", {"mode": "fly", "position": [0, 3, -3], "pitch": -90})

    def darkest_on_the_way(pixels):
        light = luminance(pixels)
        return light[:, 70:90].min() / np.median(light)

    assert darkest_on_the_way(decode(daemon.snapshot())) < 0.92 < darkest_on_the_way(daemon.still())


def test_a_gale_drives_lying_snow_along_the_ground_in_streams(daemon):
    def veil(wind, cover=1):
        wall = {"wall": box([0, 5, -40], [200, 10, 0.1], "#000000", unlit=True)}
        return Shot(daemon, {"position": [0, 0.5, 0], "fov": 30}, objects=wall, options=size(320, 90),
                    weather={"clouds": 0, "snow_cover": cover, "wind_speed": wind}).light

    gale, foot, top = veil(22), 44, 20
    assert gale[foot].mean() > 3 * gale[top].mean() and gale[foot].std() > 0.15 * gale[foot].mean()
    assert gale[foot].mean() > 5 * max(veil(3)[foot].mean(), veil(22, cover=0)[foot].mean())


@pytest.mark.parametrize("preset", ["rain", "storm"])
def test_foul_weather_is_dull_and_readable(daemon, preset):
    ground = luminance(daemon.still({"scene": "island", "weather": {"preset": preset, "lightning": 0}}))[55:]
    assert 32 < np.median(ground) < 90


def greenness(shot, rows=slice(None)):
    red, green, blue = shot.linear[rows].mean(axis=(0, 1))
    return green / (red + blue)


def test_the_aurora_needs_a_dark_clear_sky_and_moves(daemon):
    def sky(aurora, clouds=0, **sections):
        return Shot(daemon, {"position": [0, 2, 0], "pitch": 35}, sky={"aurora": aurora}, weather={"clouds": clouds},
                    **{"time": NIGHT, **sections})

    assert greenness(sky(1)) > 1.3 * greenness(sky(0.3)) > 1.3 * 1.1 * greenness(sky(0))
    assert (sky(1, clouds=1).pixels == sky(0, clouds=1).pixels).all()
    assert (sky(1, time={"hour": 12}).pixels == sky(0, time={"hour": 12}).pixels).all()
    assert np.abs(sky(1).light - sky(1, clock={"seconds": 8}).light).mean() > 0.1 * sky(1).light.mean()


@pytest.mark.parametrize("ground", [{"weather": SNOWED}, {"weather": CALM, **SEA}], ids=["snow", "water"])
def test_the_aurora_shows_below_the_horizon(daemon, ground):
    dark, lit = (Shot(daemon, {"position": [0, 2, 0]}, sky={"aurora": aurora}, time=NIGHT, **ground)
                 for aurora in (0, 1))
    assert greenness(lit, slice(55, None)) > 1.4 * greenness(dark, slice(55, None))


def test_the_aurora_is_not_lost_in_still_water(daemon):
    def green(pitch):
        lit, dark = (Shot(daemon, {"position": [0, 2, 0], "pitch": pitch, "fov": 12}, sky={"aurora": aurora},
                          time=NIGHT, weather=CALM, **SEA).light.mean() for aurora in (1, 0))
        return lit - dark

    assert 0.2 < green(-22) / green(22) < 0.7  # Fresnel's share is 0.11


def test_a_boat_under_way_has_a_wake_behind_it(daemon):
    def water(points, start=0):
        boat = {"model": "ferry", "floats": True, "path": {"points": points, "speed": 3, "start": start}}
        return Shot(daemon, {**FROM_ABOVE, "position": [0, 40, 0]}, objects={"boat": boat}, weather=CALM,
                    clock={"seconds": 20}, **SEA).light

    moored, eastward = water([[0, 0, 0], [60, 0, 0]], start=100), water([[-60, 0, 0], [60, 0, 0]])
    change = np.abs(eastward - moored)
    assert change[:, 20:62].mean() > 0.1 * np.median(moored) and change[:, 100:].max() < 0.005


def test_metal_and_wet_ground_mirror_the_scene(daemon):
    def redness(shot, point):
        red, green, _ = shot.color_at(point)
        return red / green

    def wall(z):
        return {"wall": box([0, 4, z], [30, 8, 0.2], "#ff0000", unlit=True)}

    ball = {"ball": {"shape": "sphere", "position": [0, 2, 0], "material": {"metallic": 1, "roughness": 0.05}}}
    assert redness(Shot(daemon, {"position": [0, 2, 3]}, objects={**ball, **wall(6)}), [0, 2, 0.5]) > 4
    dry, wet = (Shot(daemon, {"position": [0, 1, 0]}, objects=wall(-12), weather={"wetness": wetness})
                for wetness in (0, 1))
    assert np.mean([redness(wet, [x, 0, -7]) / redness(dry, [x, 0, -7]) for x in range(-4, 5)]) > 1.3


def test_sunbeams_show_in_haze_where_the_sun_gets_through(daemon):
    def air(fog):
        """Before a black wall, toward a sun that a roof hides from the right of the picture."""
        objects = {"wall": box([0, 3, -60], [200, 6, 0.1], "#000000", unlit=True),
                   "roof": box([40, 6, -30], [80, 0.2, 80])}
        shot = Shot(daemon, {"position": [0, 3, 0]}, objects=objects, weather={**CALM, "fog": fog},
                    time=at_noon("2026-03-20", -68))
        return shot.light_at([-20, 3, -60]), shot.light_at([20, 3, -60])

    (sunlit, shaded), (clear, _) = air(0.4), air(0)
    assert sunlit > 1.5 * shaded and sunlit > 3 * clear
    sunlit, shaded = air(0.18)
    assert sunlit > 1.2 * shaded


def test_the_tide_marks_what_stands_in_the_sea(daemon):
    def wall(fetch):
        shot = Shot(daemon, {"position": [14, 3, 0], "yaw": 270, "fov": 30}, objects={"it": {"model": "house-white"}},
                    water={"enabled": True, "level": 1.2, "fetch": fetch}, terrain={"kind": "none"},
                    weather={"clouds": 1, "wind_speed": 0}, options=size(320, 180))
        return shot.light[:, 120:200].mean(axis=1)

    ratio = wall(5000) / wall(500)
    assert ratio.min() < 0.4 and ratio[:90] == pytest.approx(1, abs=0.03)


def test_a_hull_is_dark_at_its_waterline(daemon):
    def hull(floats):
        shot = Shot(daemon, {"position": [9, 0.5, 0], "yaw": 270, "fov": 12}, weather={"clouds": 1, "wind_speed": 0},
                    objects={"it": {"model": "fishing-boat", "floats": floats}}, options=size(320, 180),
                    water={"enabled": True, "wave_height": 0, "fetch": 100}, terrain={"kind": "none"})
        return shot.light[:, 140:180].mean(axis=1)

    ratio = hull(True) / hull(False)
    assert ratio[130:142].max() < 0.4 and ratio[40:60].min() > 0.95


def test_a_path_has_gravel_from_medium_up(daemon):
    def grit(quality):
        path = {"kind": "path", "at": [-20, 0], "to": [20, 0], "radius": 6}
        shot = Shot(daemon, {**FROM_ABOVE, "position": [0, 1.5, 0]}, time=at_noon("2026-07-10"), weather=CALM,
                    terrain={**MEADOW, "relief": {**MEADOW["relief"], "landforms": [path]}}, options=size(320, 180),
                    render={"quality": quality})
        return np.abs(np.diff(shot.light, axis=1)).mean() / shot.light.mean()

    assert grit("medium") > 0.125 > 5 * grit("low")  # the soil's own grain gives 0.09


@pytest.mark.parametrize("distance, fov, quality", [(12, 14, "medium"), (150, 1.08, "high")])
def test_eaves_shade_the_top_of_a_wall(daemon, distance, fov, quality):
    def wall(eaves):
        objects = {"wall": {"shape": "box", "position": [0, 2, 0], "scale": [8, 4, 1]},
                   "roof": {"shape": "box", "position": [0, 4.1, 0], "scale": [8, 0.2, 1 + 2 * eaves]}}
        shot = Shot(daemon, {"position": [0, 2.5, distance], "fov": fov}, {"ssao": 0}, objects=objects,
                    weather={"clouds": 1, "wind_speed": 0}, render={"quality": quality})
        return shot.light[:, 60:100].mean(axis=1)

    ratio = wall(0.6) / wall(0)
    assert ratio[6:16].max() < 0.7 and ratio[70:80] == pytest.approx(1, abs=0.05)


def test_a_still_sets_the_walker_down(daemon):
    def figure(height):
        views = {"main": {"camera": {"mode": "follow", "distance": 5}}}
        return daemon.still({"scene": "empty", "walker": {"position": [0, height, 0]}, "views": views}, channel="depth")

    assert figure(2) == pytest.approx(figure(0), rel=1e-3)


def test_a_spruce_in_the_deepest_snow_still_shows_its_needles(daemon):
    shot, tags = (Shot(daemon, {"position": [0, 5, 16]}, objects={"it": {"model": "spruce", "tag": 9}},
                       weather={**CALM, "clouds": 1, "snow_cover": 1}, render={"quality": "medium"},
                       options=size(320, 180, channel=channel)) for channel in ("color", "tag"))
    dark = shot.light[tags.pixels == 9] < 0.25 * np.median(shot.light[-1])
    assert 0.3 < dark.mean() < 0.9


def test_icicles_hang_from_snowy_eaves(daemon):
    def under_eaves(cover):
        shot = Shot(daemon, {"position": [12, 3.2, 0], "yaw": 270, "fov": 30}, objects={"it": {"model": "house"}},
                    weather={**CALM, "snow_cover": cover}, render={"quality": "high"},
                    options=size(480, 270, channel="depth"))
        top, bottom = (shot.place([3.5, height, 0])[0] for height in (3.48, 3.1))
        return (shot.pixels[top:bottom, 80:400] < 8.7).mean()

    assert under_eaves(0) == 0 and 0.005 < under_eaves(1) < 0.3


def test_in_rain_cloud_hides_the_summit_and_not_the_foot(daemon):
    def contrasts(rain):
        wall = {side: box([x, 400, -1500], [1500, 800, 1], color, unlit=True)
                for side, x, color in [("dark", -750, "#000000"), ("pale", 750, "#808080")]}
        shot = Shot(daemon, {"position": [0, 2, 0], "pitch": 14}, objects=wall,
                    weather={"clouds": 1, "rain": rain, "wetness": 1, "wind_speed": 0}, options=size(320, 180))
        return np.array([np.median([shot.light_at([x, height, -1500]) - shot.light_at([-x, height, -1500])
                                    for x in range(50, 700, 50)]) for height in (50, 700)])

    foot, summit = contrasts(0.6) / contrasts(0.01)
    assert foot > 0.1 and summit < 0.6 * foot


def test_cirrus_veils_the_sky_between_clouds(daemon):
    def blueness(clouds):
        sky = Shot(daemon, {"position": [0, 2, 0], "pitch": 60}, time=at_noon("2026-06-21", 45),
                   weather={"clouds": clouds}, sky={"cloud_density": 0, "cloud_thickness": 200}).linear
        return sky[..., 0] / sky[..., 2]

    clear = blueness(0)
    assert 0.05 < (blueness(0.45) > clear + 0.08).mean() < 0.9
    assert (blueness(0.1) > clear + 0.08).mean() < 0.02


def test_from_high_up_the_nearest_street_lamp_casts_shadows(daemon):
    def behind_wall(quality):
        objects = {"lamp": {"model": "street-lamp"}, "other": {"model": "street-lamp", "position": [200, 0, 0]},
                   "wall": box([0, 1, 2], [1, 2, 0.1], "#808080")}
        shot = Shot(daemon, {"position": [0, 6, 12], "pitch": -35}, objects=objects, time=NIGHT, weather=CALM,
                    render={"quality": quality})
        assert shot.light_at([0.8, 0, 0]) > shot.light_at([2.5, 0, 0])  # its own post casts none
        return shot.light_at([0, 0, 4]) / shot.light_at([-4, 0, 0])

    assert behind_wall("high") < 0.3 and behind_wall("medium") > 0.8


def test_the_wind_sweeps_knolls_of_heather_bare(daemon):
    hill = {"kind": "hill", "at": [0, 0], "radius": 300, "height": 40}
    terrain = {**MEADOW, "grass_line": 1, "relief": {**MEADOW["relief"], "landforms": [hill]}}  # too high for scrub
    light = Shot(daemon, {**FROM_ABOVE, "position": [120, 200, 0]}, options=size(320, 320), terrain=terrain,
                 water={"enabled": True, "level": -5}, time=at_noon("2026-02-20"),
                 weather={"clouds": 1, "wind_speed": 0}, render={"quality": "medium"}).light
    assert 0.03 < (light < 0.5 * np.median(light)).mean() < 0.3


def test_a_pane_has_no_bars(daemon):
    def middle(model):
        shot = Shot(daemon, {"position": [0, 1.62, 3], "fov": 10}, weather={"clouds": 1},
                    objects={"it": {"model": model, "position": [0, 1, 0]}})
        return shot.light[:, 50:110].max()

    assert middle("picture-window") < 0.3 * middle("window")
