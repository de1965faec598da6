"""What gives the ground its relief from near by: pebbles, clods, and the shade of what stands round about."""

import numpy as np
import pytest

from pictures import Shot, box, size

pytestmark = pytest.mark.once

TERRAIN = 1
LANE = {"kind": "path", "at": [0, -30], "to": [0, 30], "radius": 2, "blend": 2}
FIELD = {"kind": "shaped", "sand_line": -50, "grass_density": 0,
         "relief": {"roughness": 0, "erosion": 0, "base": 0, "size": 2000, "landforms": [LANE]}}


def from_above(daemon, x, channel="depth", quality="medium", snow=0):
    return Shot(daemon, {"position": [x, 3, 0], "pitch": -90}, options=size(320, 180, channel=channel), terrain=FIELD,
                weather={"clouds": 1, "snow_cover": snow}, render={"quality": quality}).pixels


def raised(depth):
    return (depth < 3 - 0.003).mean()


def test_pebbles_stand_on_a_path_and_hardly_on_turf(daemon):
    path = from_above(daemon, 0)
    assert 0.01 < raised(path) < 0.3 and 0.02 < 3 - path.min() < 0.15
    assert raised(from_above(daemon, 20)) < 0.1 * raised(path)
    assert raised(from_above(daemon, 0, quality="low")) == 0


def test_pebbles_are_terrain_and_face_the_eye(daemon):
    assert (from_above(daemon, 0, "tag") == TERRAIN).all()
    upward = from_above(daemon, 0, "normal")[..., 1][from_above(daemon, 0) < 3 - 0.003]
    assert upward.std() > 0.05 and np.median(upward) > 0.6


def test_no_pebble_sticks_through_a_floor(daemon):
    depth = Shot(daemon, {"position": [0, 3, 0], "pitch": -90}, options=size(320, 180, channel="depth"), terrain=FIELD,
                 objects={"mat": box([0, 0, 0], [9, 0.01, 9])}, render={"quality": "medium"}).pixels
    assert depth.min() > 3 - 0.006


def test_clods_lie_along_a_snowy_lane_and_leave_a_field_smooth(daemon):
    assert raised(from_above(daemon, 3, snow=1)) > 0.007 and raised(from_above(daemon, 20, snow=1)) == 0


def test_tall_walls_hide_the_sky_from_ground_that_is_metres_away(daemon):
    def middle(height):
        walls = {f"wall-{x}": box([x, height / 2, 0], [4, height, 40], "#000000") for x in (-5, 5)}
        return Shot(daemon, {"position": [0, 3, 0], "pitch": -90}, {"ssao": 0}, objects=walls, weather={"clouds": 1},
                    render={"quality": "medium"}).light_at([0, 0, 0])

    assert 0.4 < middle(6) / middle(0.2) < 0.8


def test_a_fresh_fall_fills_the_ruts_of_a_snowy_lane(daemon):
    def marks(snow):
        light = Shot(daemon, {"position": [0, 3, 0], "pitch": -90}, terrain={**FIELD, "seasons": True},
                     time={"date": "2026-02-20", "latitude": 68}, weather={"clouds": 1, "snow_cover": snow},
                     render={"quality": "medium"}).light
        return abs(np.diff(light.mean(axis=0))).mean() / light.mean()

    assert marks(1) < 0.5 * marks(0.3)


def test_trails_cross_the_snow_near_a_lane_and_not_far_from_one(daemon):
    def trodden(x):
        light = Shot(daemon, {"position": [x, 50, 0], "pitch": -90}, options=size(320, 180),
                     terrain={**FIELD, "seasons": True}, time={"date": "2026-02-20", "latitude": 68},
                     weather={"clouds": 1}, render={"quality": "medium"}).light
        return (light < 0.8 * np.median(light)).mean()

    assert trodden(50) > trodden(300) + 0.01


def test_snow_lights_the_shaded_foot_of_a_wall(daemon):
    def foot(snow):
        shot = Shot(daemon, {"position": [0, 1.5, 6]}, objects={"wall": box([0, 4, 0], [20, 8, 1], "#808080")},
                    weather={"clouds": 1, "snow_cover": snow}, terrain={"color": "#d0d2d8"},
                    render={"quality": "medium"})
        return shot.light_at([0, 0.4, 0.5]) / shot.light_at([0, 3.8, 0.5])

    assert foot(1) > 1.15 * foot(0)


def test_the_leaves_of_a_crown_face_every_way(daemon):
    def scatter(quality):
        def channel(name):
            return Shot(daemon, {"position": [0, 1, 5]}, options=size(320, 180, channel=name), terrain={"kind": "none"},
                        objects={"bush": {"model": "bush"}}, render={"quality": quality}).pixels

        normals, near = channel("normal"), abs(np.diff(np.nan_to_num(channel("depth"), posinf=0), axis=1))
        return np.median(np.linalg.norm(np.diff(normals.astype(float), axis=1), axis=2)[(near > 0) & (near < 0.02)])

    assert scatter("medium") > 3 * scatter("low")


def test_a_fire_lights_the_ground_round_it_before_sunset(daemon):
    def glow(objects):
        shot = Shot(daemon, {"position": [0, 8, 0], "pitch": -90}, objects=objects, time={"hour": 19.5},
                    weather={"clouds": 1, "wind_speed": 0})
        return shot.color_at([2.4, 0, 0])

    red, _, blue = glow({"fire": {"model": "bonfire"}}) / glow({})
    assert red > 1.08 * blue


@pytest.mark.parametrize("quality", ["low", "medium"])
def test_asphalt_makes_a_lane_grey_and_leaves_the_field(daemon, quality):
    def colors(asphalt):
        shot = Shot(daemon, {"position": [0, 12, 0], "pitch": -90}, weather={"clouds": 1}, render={"quality": quality},
                    terrain={**FIELD, "soil": "#905020", "asphalt": asphalt})
        return shot.linear[:, 72:88].mean(axis=(0, 1)), shot.linear[:, :16].mean(axis=(0, 1))

    (soil, field), (road, field_beside) = colors(False), colors(True)
    assert soil[0] > 2 * soil[2] and road[0] < 1.3 * road[2]
    assert field_beside == pytest.approx(field, rel=0.02)


def test_nothing_grows_or_lies_on_asphalt(daemon):
    def standing(asphalt):
        terrain = {**FIELD, "grass_density": 1, "asphalt": asphalt}
        return raised(Shot(daemon, {"position": [0, 3, 0], "pitch": -90, "fov": 35}, terrain=terrain,
                           options=size(320, 180, channel="depth"), render={"quality": "medium"}).pixels)

    assert standing(True) == 0 < standing(False)


def test_wet_asphalt_mirrors_what_stands_at_the_end_of_the_lane(daemon):
    def redness(wetness, asphalt=True):
        sign = box([0, 4, -12], [8, 8, 0.2], "#ff0000", unlit=True)
        shot = Shot(daemon, {"position": [0, 1.5, 0]}, terrain={**FIELD, "soil": "#606060", "asphalt": asphalt},
                    objects={"sign": sign}, weather={"clouds": 1, "wetness": wetness}, render={"quality": "medium"})
        red, _, blue = shot.linear[shot.place([0, 0, -7])[0]:shot.place([0, 0, -4])[0], 70:90].mean(axis=(0, 1))
        return red / blue

    assert redness(1) > 2 * max(redness(0), redness(1, asphalt=False))


def test_a_sunlit_wall_throws_its_colour_on_the_ground_before_it(daemon):
    def redness(z, ssao):
        shot = Shot(daemon, {"position": [0, 3, 9], "pitch": -15}, {"ssao": ssao}, size(320, 180),
                    objects={"wall": box([0, 2, 0], [12, 4, 0.2], "#ff1010")}, time={"hour": 12, "date": "2026-12-01"},
                    weather={"clouds": 0}, render={"quality": "high"})
        red, green, _ = shot.linear[shot.place([0, 0, z])[0], 130:190].mean(axis=0)
        return red / green

    assert redness(0.5, 0.7) > 1.15 * redness(0.5, 0)
    assert redness(5, 0.7) == pytest.approx(redness(5, 0), rel=0.03)


@pytest.mark.parametrize("quality", ["low", "medium"])
def test_flames_are_yellow_at_the_foot_and_red_at_the_tips_and_lean_with_the_wind(daemon, quality):
    parts = [{"shape": "fire", "radius": 0.5}, {"shape": "box", "material": "iron", "size": 0.01}]
    daemon.request("PUT", "assets/flames", {"parts": parts}).ok()
    objects = {"fire": {"model": "flames"}, "dark": box([0, 0, -3], [30, 30, 1], "#000000", unlit=True)}

    def glow(wind_direction):
        weather = {"clouds": 1, "wind_speed": 12, "wind_direction": wind_direction}
        light = np.mean([Shot(daemon, {"position": [0, 1, 4]}, {"tonemap": "neutral", "exposure": -2}, objects=objects,
                              clock={"seconds": seconds}, render={"quality": quality}, weather=weather).linear
                         for seconds in (1, 2.3, 3.7)], axis=0)
        return np.maximum(light - light[..., 2:], 0)  # less the smoke's grey

    east, west = glow(270), glow(90)
    foot, tips = (east[rows].sum(axis=(0, 1)) for rows in (slice(56, 66), slice(25, 42)))
    assert foot[1] / foot[0] > 1.3 * tips[1] / tips[0] > 0
    middles = [np.average(range(160), weights=each[:48, :, 0].sum(axis=0)) for each in (east, west)]
    assert middles[0] > middles[1] + 3


def test_a_wet_road_is_far_darker_underfoot_than_ahead(daemon):
    shot = Shot(daemon, {"position": [0, 1.6, 25], "pitch": -8, "fov": 30}, terrain={**FIELD, "asphalt": True},
                options=size(320, 180), weather={"clouds": 1, "wetness": 0.8}, render={"quality": "medium"})
    near, far = (np.median(shot.light[shot.place([0, 0, z])[0], 160 - half:160 + half])
                 for z, half in ((20, 80), (0, 16)))
    assert near < 0.3 * far


def test_tyres_print_ribs_7_cm_apart_along_a_snowy_lane(daemon):
    light = Shot(daemon, {"position": [0, 1.5, 0], "pitch": -90}, terrain={**FIELD, "seasons": True},
                 options=size(320, 180), time={"date": "2026-02-20", "latitude": 68}, weather={"clouds": 1},
                 render={"quality": "medium"}).light
    power = (abs(np.fft.rfft(light, axis=0)) ** 2).mean(axis=1)
    ribs = round(2 * 1.5 * np.tan(np.radians(25)) / 0.07)
    assert power[ribs] > 1.5 * max(power[ribs - 3], power[ribs + 3])
