"""What a real camera does to a picture: dark corners, grain, and stopping down toward a low sun."""

import numpy as np
import pytest

from harness import decode
from pictures import Shot, box, luminance, size, to_linear

pytestmark = pytest.mark.once

AHEAD = {"position": [0, 5, 4]}
WALL = {"wall": box([0, 5, 0], [40, 40, 0.1], "#808080", unlit=True)}
AGX = {"tonemap": "agx"}
HIGH = {"quality": "high"}


def corner_share(light):
    return light[:2, :2].mean() / light[40:50, 75:85].mean()


def noise_in(shot):
    return shot.pixels[30:60, 65:95, 1].std()


def test_a_vignette_takes_its_share_from_the_corners(daemon):
    assert corner_share(Shot(daemon, AHEAD, {"vignette": 0.4}, objects=WALL).light) == pytest.approx(0.61, abs=0.02)


def test_grain_is_noise_that_repeats_only_at_the_same_moment(daemon):
    plain, first, again, later = (
        Shot(daemon, AHEAD, {"grain": grain}, objects=WALL, clock={"seconds": seconds})
        for grain, seconds in ((0, 0), (1, 0), (1, 0), (1, 1)))
    assert noise_in(plain) == 0 and 3 < noise_in(first) < 6
    assert first.pixels.mean() == pytest.approx(plain.pixels.mean(), abs=1)
    assert np.array_equal(first.pixels, again.pixels) and not np.array_equal(first.pixels, later.pixels)


@pytest.mark.parametrize("camera, post, quality, marked", [
    ({}, AGX, "high", True), ({}, AGX, "medium", False), ({}, {"tonemap": "neutral"}, "high", False),
    ({}, {**AGX, "vignette": 0, "grain": 0}, "high", False), ({"projection": "orthographic"}, AGX, "high", False),
])
def test_unset_they_show_only_in_a_plain_cameras_stills_from_high_up(daemon, camera, post, quality, marked):
    shot = Shot(daemon, {**AHEAD, **camera}, post, objects=WALL, render={"quality": quality})
    assert (corner_share(shot.light) < 0.9, noise_in(shot) > 0.9) == (marked, marked)


def test_a_live_frame_at_low_has_the_vignette_that_is_asked_for(daemon):
    daemon.patch("state", {"objects": WALL, "render": {"quality": "low"}, "views": {"main": {
        "camera": {**AHEAD, "yaw": 0, "pitch": 0}, "post": {"tonemap": "none", "bloom": 0, "vignette": 0.4}}}})
    light = luminance(to_linear(decode(daemon.snapshot())))
    assert corner_share(light) == pytest.approx(0.61, abs=0.03)


@pytest.mark.parametrize("post, weather, stops_down", [
    (AGX, {"clouds": 0}, True), (AGX, {"clouds": 1}, False), ({"tonemap": "neutral"}, {"clouds": 0}, False)])
def test_a_camera_stops_down_toward_a_low_sun(daemon, post, weather, stops_down):
    cards = {name: box([x, 5, 0], [0.1, 9, 9], "#808080", unlit=True) for name, x in (("west", -2), ("east", 2))}
    toward, away = (
        Shot(daemon, {"position": [0, 5, 0], "yaw": yaw}, post, size(32, 18), objects=cards, weather=weather,
             time={"date": "2026-03-20", "hour": 17.4}).light.mean() for yaw in (270, 90))
    assert toward < 0.7 * away if stops_down else toward == pytest.approx(away, rel=0.02)


def test_it_stops_down_less_when_a_mountain_hides_the_sun(daemon):
    def card(x):
        relief = {"landforms": [{"kind": "mountain", "at": [x, 0], "radius": 500, "height": 400}]}
        return Shot(daemon, {"position": [0, 30, 0], "yaw": 270}, AGX, size(32, 18), weather={"clouds": 0},
                    objects={"card": box([-2, 30, 0], [0.1, 9, 9], "#808080", unlit=True)},
                    terrain={"kind": "shaped", "relief": relief},
                    time={"date": "2026-03-20", "hour": 17.4}).light.mean()

    assert card(-900) > 1.3 * card(900)
