"""Snow, rain, fog and lightning, measured on their pixels."""

import itertools

import numpy as np
import pytest

from harness import decode
from pictures import FROM_ABOVE, NIGHT, Shot, box, size

pytestmark = pytest.mark.once

EYE = {"position": [0, 3, 0]}
BACKDROP = {"backdrop": box([0, 20, -9], [60, 40, 0.1], "#000000", unlit=True)}
PRESETS = ["clear", "cloudy", "overcast", "fog", "rain", "storm", "light_snow", "snow", "blizzard"]


def specks(shot):
    """How many pixels are peaks of light, on a dark backdrop."""
    light = shot.light[:200]
    around = np.max(
        [np.roll(light, shift, (0, 1)) for shift in itertools.product((-1, 0, 1), repeat=2) if any(shift)], axis=0
    )
    return ((light > around) & (light > np.median(light) + 0.02)).sum()


def falling(daemon, weather, objects=None, **sections):
    return Shot(
        daemon,
        EYE,
        weather={**weather, "wind_speed": 0},
        objects={**BACKDROP, **(objects or {})},
        options=size(480, 270),
        **sections,
    )


def test_the_snow_levels_stand_as_one_to_two_to_four(daemon):
    light, medium, heavy = (
        specks(falling(daemon, {"preset": name, "fog": 0})) for name in ("light_snow", "snow", "blizzard")
    )
    assert light > 40
    assert medium / light == pytest.approx(2, rel=0.25)
    assert heavy / light == pytest.approx(4, rel=0.25)


@pytest.mark.parametrize("kind", ["snow", "rain"])
def test_nothing_falls_under_a_roof(daemon, kind):
    roof = {"roof": box([0, 6, 0], [70, 0.2, 70], "#000000", unlit=True)}
    assert specks(falling(daemon, {kind: 1})) > 50
    assert specks(falling(daemon, {kind: 1}, roof)) <= 2


def test_flakes_go_where_the_air_goes(daemon):
    """Seen from a camera that has moved with most of them, the flakes have hardly moved."""

    def flakes(offset, x):
        weather = {"snow": 0.3, "wind_speed": 0, "wind_offset": [offset, 0]}
        return Shot(daemon, {"position": [x, 3, 0]}, weather=weather, objects=BACKDROP).light[:60].ravel()

    start = flakes(0, 0)
    assert np.corrcoef(start, flakes(0.2, 0.175))[0, 1] > 0.6 > 2 * np.corrcoef(start, flakes(0.2, 0))[0, 1]


def test_month_three_looks_like_minute_one(daemon):
    early = falling(daemon, {"snow": 1}, clock={"seconds": 60.25}).pixels
    late = falling(daemon, {"snow": 1, "wind_offset": [4096 * 5000, 0]}, clock={"seconds": 60.25 + 1024 * 7000}).pixels
    assert (early == late).all()


def test_snow_lies_on_top_and_not_on_walls_or_under_roofs(daemon):
    objects = {"block": box([-3, 0.5, 0], [2, 1, 2], "#400000"), "roof": box([3, 2.5, 0], [4, 0.2, 4], "#400000")}
    shot = Shot(
        daemon,
        {"position": [0, 2, 7], "pitch": -10},
        objects=objects,
        weather={"snow_cover": 1},
        terrain={"color": "#400000"},
        render={"shadows": "off"},
    )
    for snowy in ([-3, 1, 0.3], [0, 0, 2]):
        assert shot.color_at(snowy)[1] > 0.5
    for bare in ([-3, 0.5, 1], [3, 0, 0]):
        assert shot.color_at(bare)[1] < 0.1


def test_more_ground_is_white_as_the_cover_grows(daemon):
    shares = [
        (Shot(daemon, FROM_ABOVE, weather={"snow_cover": cover}, terrain={"color": "#303030"}).light > 0.4).mean()
        for cover in (0, 0.25, 0.4, 0.8)
    ]
    assert shares[0] == 0 < shares[1] < shares[2] < shares[3] == 1


def test_shadows_on_snow_are_blue(daemon):
    shot = Shot(daemon, FROM_ABOVE, weather={"snow_cover": 1}, objects={"wall": box([0, 3, 2], [8, 6, 0.2])})
    red, _, blue = shot.color_at([0, 0, 0])
    assert blue > 1.8 * red > 0.03


def test_wet_ground_is_darker_and_its_puddles_mirror_the_sky(daemon):
    dry, wet = (Shot(daemon, FROM_ABOVE, weather={"wetness": amount}, time={"hour": 8}).light for amount in (0, 1))
    assert np.median(wet) < 0.7 * np.median(dry)
    grazing = Shot(
        daemon, {"position": [0, 1, 0], "pitch": -12, "fov": 15}, weather={"wetness": 1}, terrain={"color": "#301000"}
    )
    blue = grazing.linear[..., 2]
    assert 0.03 < (blue > 1.6 * np.median(blue, axis=1, keepdims=True)).mean() < 0.5


def test_fog_lowers_far_contrast_more_than_near(daemon):
    objects = {}
    for name, x, distance in (("near", -3, 10), ("far", 30, 100)):
        for side, color in ((-1, "#000000"), (1, "#ffffff")):
            objects[f"{name}{side}"] = box(
                [x + side * distance / 10, 3, -distance], [distance / 5, 5, 0.1], color, unlit=True
            )

    def contrasts(fog):
        shot = Shot(daemon, EYE, objects=objects, weather={"fog": fog})
        return [
            shot.light_at([x + far / 10, 3, -far]) - shot.light_at([x - far / 10, 3, -far])
            for x, far in ((-3, 10), (30, 100))
        ]

    assert contrasts(0) == pytest.approx([1, 1], abs=0.02)
    visibility = 40000 * (50 / 40000) ** 0.8
    assert contrasts(0.8) == pytest.approx([0.05 ** (10.4 / visibility), 0.05 ** (104 / visibility)], abs=0.03)


def test_lightning_flashes_now_and_then(daemon):
    def skies(lightning):
        return np.array(
            [
                Shot(
                    daemon,
                    {**EYE, "pitch": 40},
                    time=NIGHT,
                    weather={"clouds": 1, "lightning": lightning},
                    clock={"seconds": step / 4},
                    options=size(32, 18),
                ).light.mean()
                for step in range(10)
            ]
        )

    calm, stormy = skies(0), skies(1)
    assert calm.max() < 1.01 * calm.min()
    assert stormy.max() > 5 * np.median(stormy)


def test_every_preset_is_whole_in_the_next_snapshot_and_unlike_the_others(daemon):
    daemon.patch("stream", {"jpeg_quality": 100})
    daemon.patch(
        "state",
        {
            "clock": {"paused": True},
            "objects": {"wall": box([0, 3, -30], [30, 6, 1], "#802020")},
            "views": {"main": {"camera": {**EYE, "pitch": 10}}},
        },
    )
    pictures = []
    for name in PRESETS:
        daemon.patch("weather", {"preset": name})
        pictures.append(decode(daemon.snapshot()).astype(int))
        assert np.abs(pictures[-1] - daemon.still()).mean() < 3, name
    for (first, one), (second, other) in itertools.combinations(zip(PRESETS, pictures), 2):
        assert np.abs(one - other).mean() > 6, (first, second)
