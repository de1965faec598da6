"""The day, the night, clouds and skyboxes, measured on their pixels."""

import itertools

import numpy as np
import pytest

from harness import decode
from models import archive, picture
from pictures import FROM_ABOVE, MOONLIT, NIGHT, Shot, box, luminance, size

pytestmark = pytest.mark.once

EYE = [0, 2, 0]
UPWARD = {"position": EYE, "pitch": 55, "fov": 65}
AGX = {"tonemap": "agx"}


def toward(bearing):
    return {"position": EYE, "yaw": bearing["azimuth"], "pitch": bearing["elevation"]}


def status_at(daemon, time):
    daemon.patch("time", time)
    return daemon.get("status")


def cloudiness(shot):
    """Clear sky is far bluer than any cloud."""
    return shot.linear[..., 0] > 0.55 * shot.linear[..., 2]


def test_the_sun_is_drawn_where_status_says(daemon):
    sun = status_at(daemon, {"hour": 17})["sun"]
    light = Shot(daemon, {**toward(sun), "fov": 20}, {**AGX, "exposure": -4}, time={"hour": 17}).light
    rows, columns = np.nonzero(light > 0.8 * light.max())
    assert (rows.mean(), columns.mean()) == pytest.approx((44.5, 79.5), abs=0.6)


def test_the_sky_after_sunset_is_blue_and_not_purple(daemon):
    time = {"date": "2026-02-20", "hour": 17.4, "latitude": 67.9, "longitude": 13.1, "utc_offset": 1}
    red, green, blue = Shot(daemon, {"position": EYE, "pitch": 25}, time=time).linear.mean(axis=(0, 1))
    assert blue > 1.5 * green and red < 1.05 * green


def test_noon_is_blue_and_sunset_is_orange(daemon):
    red, green, blue = Shot(daemon, UPWARD).linear.mean(axis=(0, 1))
    assert blue > 1.5 * green > 2.25 * red
    west = Shot(daemon, {"position": EYE, "yaw": 307}, {**AGX, "exposure": -2}, time={"hour": 20.1})
    red, green, blue = west.linear[41:44].mean(axis=(0, 1))
    assert red > 1.2 * green > 2 * blue


def test_the_four_phases_grow_darker_but_never_black(daemon):
    def ground(time):
        return Shot(daemon, FROM_ABOVE, AGX, time=time, weather={"snow_cover": 1}).pixels.mean(axis=(0, 1))

    day, twilight, dusk, moonlit = (ground({**MOONLIT, "hour": hour}) for hour in (12, 16.3, 17.2, 0))
    assert luminance(day) > luminance(twilight) > luminance(moonlit) > luminance(dusk) > 25
    assert luminance(moonlit) < 0.6 * luminance(day)
    assert moonlit[2] > 1.25 * moonlit[0]


def test_the_moon_casts_shadows(daemon):
    shot = Shot(daemon, FROM_ABOVE, time=MOONLIT, objects={"slab": box([0, 6, 3], [2, 0.1, 2])})
    assert shot.light_at([0, 0, 0.4]) < 0.5 * shot.light_at([5, 0, 0.4])


def test_the_moon_shows_its_phase(daemon):
    def lit_area(time):
        moon = status_at(daemon, time)["moon"]
        return (Shot(daemon, {**toward(moon), "fov": 5}, time=time).light > 0.5).sum()

    assert lit_area({"date": "2026-01-25", "hour": 21}) / lit_area(MOONLIT) == pytest.approx(0.44, abs=0.1)


def test_stars_shine_by_night_and_turn_about_the_pole(daemon):
    def stars(hour):
        light = Shot(
            daemon, {"position": EYE, "pitch": 50, "fov": 30}, time={**NIGHT, "hour": hour}, options=size(200, 200)
        ).light
        return light > np.median(light) + 0.08

    first, later = stars(21 - 5.9836), stars(21)  # by day
    assert first.sum() == 0
    assert later.sum() > 20
    quarter_turn_on = Shot(
        daemon,
        {"position": EYE, "pitch": 50, "fov": 30},
        options=size(200, 200),
        time={"date": "2026-01-19", "hour": 21 + 5.9836 - 24},
    ).light
    assert quarter_turn_on[np.rot90(later)].min() > np.median(quarter_turn_on) + 0.03


def test_a_whole_day_has_no_pop(daemon):
    """Every step through dusk, sun to moon included, is small and like its neighbours."""
    hours = np.arange(15, 18.2, 0.05)
    means = [
        Shot(
            daemon, {"position": EYE, "yaw": 140}, AGX, time={**MOONLIT, "hour": hour}, options=size(32, 18)
        ).pixels.mean()
        for hour in hours
    ]
    assert np.abs(np.diff(means)).max() < 9
    assert np.abs(np.diff(means, 2)).max() < 5


@pytest.mark.parametrize("quality", ["low", "high"])
def test_cover_rises_with_clouds(daemon, quality):
    covers = [
        cloudiness(
            Shot(daemon, {**UPWARD, "pitch": 40}, AGX, weather={"clouds": amount}, render={"quality": quality})
        ).mean()
        for amount in (0, 0.3, 0.55, 1)
    ]
    assert covers[0] < 0.1 and covers[-1] > 0.98
    assert (np.diff(covers) > 0.08).all()


def test_the_ground_is_dark_where_a_cloud_hides_the_sun(daemon):
    weather = {"clouds": 0.55}
    ground = Shot(daemon, {"position": [0, 1300, 0], "pitch": -90, "fov": 110}, weather=weather)
    spots = [[x, 0, z] for x in range(-2400, 2401, 200) for z in range(-1400, 1401, 200)]
    darkest, brightest = min(spots, key=ground.light_at), max(spots, key=ground.light_at)
    assert ground.light_at(darkest) < 0.55 * ground.light_at(brightest)

    def sun_from(spot):
        camera = {**toward(daemon.get("status")["sun"]), "position": [spot[0], 1, spot[2]], "fov": 5}
        return Shot(
            daemon, camera, {**AGX, "exposure": -5}, weather=weather, render={"quality": "high"}, options=size(16, 16)
        ).light[8, 8]

    assert sun_from(darkest) < 0.3 * sun_from(brightest)


def test_cloud_rims_are_brighter_toward_the_sun(daemon):
    def rims(yaw):
        camera, lens = {"position": EYE, "yaw": yaw, "pitch": 25, "fov": 30}, {**AGX, "exposure": -2}
        clouded, clear = (
            Shot(daemon, camera, lens, weather={"clouds": amount}, time={"hour": 17.4}).light for amount in (0.5, 0)
        )
        return np.percentile(clouded - clear, 97)

    assert rims(275) > 1.5 * rims(185)


def test_a_cloud_before_the_sun_shades_the_haze_in_front_of_it(daemon):
    camera, lens = {"position": EYE, "yaw": 268, "pitch": 14, "fov": 16}, {**AGX, "exposure": -1}
    clouded, clear = (Shot(daemon, camera, lens, weather={"clouds": amount, "fog": 0.4},
                           time={"date": "2026-03-20", "hour": 17.4}).light for amount in (0.5, 0))
    assert np.percentile(clouded / clear, 5) < 0.6


@pytest.mark.parametrize(
    "setting",
    [
        {"cloud_density": 1},
        {"cloud_type": 0},
        {"cloud_color": "#ff6060"},
        {"cloud_base": 3000},
        {"cloud_thickness": 400},
        {"cloud_offset": [700, 0]},
    ],
)
def test_each_cloud_setting_changes_the_clouds(daemon, setting):
    before, after = (
        Shot(daemon, {**UPWARD, "pitch": 35}, AGX, weather={"clouds": 0.5}, sky=sky).pixels for sky in ({}, setting)
    )
    assert np.abs(before.astype(int) - after).mean() > 3


def test_live_clouds_follow_a_transition_smoothly_and_arrive(daemon):
    daemon.patch("state", {"weather": {"clouds": 0.2, "wind_speed": 0}, "views": {"main": {"camera": {"pitch": 35}}}})
    frames = [decode(daemon.snapshot()).astype(int)]
    daemon.patch("weather?transition=2", {"clouds": 1})
    while daemon.get("weather")["clouds"] < 1 or len(frames) < 4:
        frames.append(decode(daemon.snapshot()).astype(int))
    distinct = (jpeg for jpeg, _ in itertools.groupby(iter(daemon.snapshot, None)))  # a quick client gets repeats
    frames += [decode(jpeg).astype(int) for jpeg in itertools.islice(distinct, 45)]  # three rounds of the sky map
    whole = np.abs(frames[0] - frames[-1]).mean()
    assert np.abs(frames[-1] - daemon.still()).mean() < 0.1 * whole
    assert sum(np.abs(a - b).mean() > 0.01 * whole for a, b in itertools.pairwise(frames)) > 4


COMPASS = {0: (255, 0, 0), 90: (0, 255, 0), 180: (0, 0, 255), 270: (255, 255, 0)}


def assert_compass(daemon, name, turn=0):
    for yaw, color in COMPASS.items():
        shot = Shot(
            daemon, {"position": EYE, "yaw": yaw + turn, "pitch": 10}, sky={"skybox": name, "skybox_rotation": turn}
        )
        assert shot.pixels[45, 80] == pytest.approx(color, abs=8)


def test_a_panorama_has_its_middle_to_the_north(daemon):
    south, west, north, east = (COMPASS[yaw] for yaw in (180, 270, 0, 90))
    daemon.put("assets/panorama.png", picture([[south, west, west, north, north, east, east, south]] * 4))
    assert_compass(daemon, "panorama.png")
    assert_compass(daemon, "panorama.png", turn=40)


def test_six_faces_make_a_skybox_that_lights_the_scene_and_dims_at_night(daemon):
    faces = {
        "front": COMPASS[0],
        "right": COMPASS[90],
        "back": COMPASS[180],
        "left": COMPASS[270],
        "top": (0, 0, 0),
        "bottom": (0, 0, 0),
    }
    daemon.put("assets/cube.zip", archive({f"{name}.png": picture([[color]]) for name, color in faces.items()}))
    assert_compass(daemon, "cube.zip")
    night = Shot(
        daemon,
        {"position": [0, 1, -4], "yaw": 180},
        sky={"skybox": "cube.zip"},
        time=NIGHT,
        objects={"it": box([0, 1, 0])},
    )
    assert 0.01 < night.linear[5, 80, 2] < 0.15
    red, _, blue = night.color_at([0, 1, -0.5])
    assert red > 2 * blue
