"""The lens: tone curves, bloom, antialiasing, occlusion, blur and filters, and the channels beside the colour."""

import numpy as np
import pytest

from harness import decode, metadata
from models import picture
from pictures import NIGHT, Shot, box, luminance, size, to_linear

pytestmark = pytest.mark.once

AHEAD = {"position": [0, 1, 4]}
THINGS = {
    "red": {**box([-1, 1, 0], 1, "#c03020"), "rotation": [20, 30, 10]},
    "ball": {"shape": "sphere", "position": [1, 0.8, 0], "material": {"color": "#2060d0"}},
}


def shifted(image, right, down):
    return np.pad(image, ((1, 1), (1, 1), (0, 0)), "edge")[
        1 + down:image.shape[0] + 1 + down, 1 + right:image.shape[1] + 1 + right
    ]


def convolve(image, kernel):
    return sum(weight * shifted(image, i % 3 - 1, i // 3 - 1) for i, weight in enumerate(kernel))


FILTERS = {
    "invert": lambda image: 255 - image,
    "grayscale": lambda image: np.repeat(luminance(image)[..., None], 3, axis=2),
    "blur": lambda image: convolve(image, [1 / 9] * 9),
    "sharpen": lambda image: convolve(image, [-1] * 4 + [9] + [-1] * 4),
    "edge": lambda image: convolve(image, [1] * 4 + [-8] + [1] * 4),
    "sobel": lambda image: np.hypot(
        convolve(image, [-1, 0, 1, -2, 0, 2, -1, 0, 1]), convolve(image, [-1, -2, -1, 0, 0, 0, 1, 2, 1])
    ),
    "enhance": lambda image: 10 * abs(shifted(image, 1, 0) - shifted(image, -1, 0))
    + 10 * abs(shifted(image, 0, 1) - shifted(image, 0, -1)),
}


def through(daemon, **post):
    return Shot(daemon, AHEAD, {"tonemap": "agx", "antialias": "fxaa", **post}, objects=THINGS).pixels.astype(float)


def assert_matches(actual, expected):
    assert np.abs(actual - np.clip(expected, 0, 255)).max() <= 2


@pytest.mark.parametrize(
    "names", [[name] for name in FILTERS] + [["edge", "invert"], ["invert", "edge", "blur"]], ids="+".join
)
def test_filters_match_numpy(daemon, names):
    expected = through(daemon)
    for name in names:
        expected = np.clip(FILTERS[name](expected), 0, 255).round()
    assert_matches(through(daemon, filters=names), expected)


def test_a_kernel_runs_from_the_top_left(daemon):
    kernel = [0.5, 0.25, 0, -1, 1, 0, 0, 0, 0.125]
    assert_matches(through(daemon, kernel=kernel), convolve(through(daemon), kernel))


@pytest.mark.parametrize("mode, keep, sign", [("add", 1, 1), ("subtract", 1, -1), ("blend", 0.5, 1)])
def test_an_image_is_laid_over_the_picture(daemon, mode, keep, sign):
    daemon.put("assets/overlay.png", picture([[(200, 40, 0)], [(0, 100, 60)]]))
    result, plain = through(daemon, composite={"image": "overlay.png", "mode": mode, "amount": 0.5}), through(daemon)
    assert_matches(result[:35], keep * plain[:35] + sign * np.array([100, 20, 0]))
    assert_matches(result[55:], keep * plain[55:] + sign * np.array([0, 50, 30]))


def swatch(daemon, color, **post):
    return (
        Shot(daemon, AHEAD, post, objects={"it": box([0, 1, 0], 2, color, unlit=True)})
        .pixels[35:55, 70:90]
        .mean(axis=(0, 1))
    )


def test_without_a_curve_colours_come_out_as_written(daemon):
    assert swatch(daemon, "#d2053c", exposure=2) == pytest.approx([0xD2, 0x05, 0x3C], abs=1)


def test_neutral_takes_four_hundredths_from_ordinary_colours(daemon):
    written = to_linear([0xC8, 0x80, 0x5A])
    assert to_linear(swatch(daemon, "#c8805a", tonemap="neutral")) == pytest.approx(written - 0.04, abs=0.006)
    assert to_linear(swatch(daemon, "#a08070", tonemap="neutral", exposure=1)) == pytest.approx(
        2 * to_linear([0xA0, 0x80, 0x70]) - 0.04, abs=0.008
    )


def test_agx_bleaches_a_bright_colour_instead_of_clipping_it(daemon):
    dim, middle, bright = (swatch(daemon, "#ff0000", tonemap="agx", exposure=stops) for stops in (-4, -2, 5))
    assert dim[0] < middle[0] < bright[0]
    assert dim[1] < 0.3 * dim[0] and bright[1] > 0.7 * bright[0]


def test_bloom_spreads_from_what_is_brighter_than_white(daemon):
    def beside(strength, bloom):
        glow = box([0, 1, 0], 0.4, "#000000", emissive="#ffffff", emissive_strength=strength)
        return Shot(daemon, AHEAD, {"bloom": bloom}, time=NIGHT, objects={"it": glow}).light_at([0.6, 1.3, 0])

    assert beside(0.9, 0.5) == beside(20, 0) < beside(20, 0.1) - 0.02 < beside(20, 0.5) - 0.1


EDGE = {
    "dark": {**box([0, 1, 0], [1.5, 1.5, 0.01], "#000000", unlit=True), "rotation": [0, 0, 12]},
    "light": box([0, 1, -1], [20, 20, 0.1], "#ffffff", unlit=True),
}


def greys(pixels):
    return ((pixels[:55, :, 1] > 40) & (pixels[:55, :, 1] < 230)).sum()


def true_edges(daemon):
    """The share of each pixel of EDGE's upper part that is white."""
    return Shot(daemon, AHEAD, objects=EDGE, options=size(1280, 720)).light.reshape(90, 8, 160, 8).mean((1, 3))[:55]


def misfit(values, truth):
    return np.square(values[:55, :, 1] - truth).sum()


@pytest.mark.parametrize("quality", ["low", "medium"])
def test_fxaa_brings_an_edge_nearer_to_the_truth_and_leaves_no_burrs(daemon, quality):
    truth = true_edges(daemon)
    jagged, smooth = (
        Shot(daemon, AHEAD, {"antialias": mode}, objects=EDGE, render={"quality": quality}).pixels
        for mode in ("off", "fxaa")
    )
    assert greys(jagged) == 0 and greys(smooth) > 30  # two at each of 20 steps
    assert misfit(smooth / 255, truth) < 0.4 * misfit(jagged / 255, truth)
    assert smooth[:55, :, 1][truth == 1].min() > 240


def test_averaged_samples_are_sharpened_from_high_up_without_haloes(daemon):
    def across_a_line(quality):
        objects = {"pale": box([0.02, 1, 0], [0.04, 10, 0.01], "#909090", unlit=True),
                   "dark": box([0, 1, -0.1], [20, 10, 0.01], "#404040", unlit=True)}
        return Shot(daemon, AHEAD, {"tonemap": "agx", "antialias": "auto", "vignette": 0, "grain": 0}, {"samples": 4},
                    objects=objects, render={"quality": quality}).pixels[30:60, 74:86, 1].mean(axis=0)

    plain, crisp = across_a_line("medium"), across_a_line("high")
    assert crisp[[0, -1]] == pytest.approx(plain[[0, -1]], abs=1)
    assert 2 < crisp.max() - plain.max() < 8 and 2 < plain.min() - crisp.min() < 8


def test_agx_keeps_a_bright_sky_blue_and_leaves_grey_alone(daemon):
    def shown(color):
        return Shot(daemon, AHEAD, {"tonemap": "agx"},
                    objects={"it": box([0, 1, 0], [9, 9, 1], color, unlit=True)}).pixels.mean(axis=(0, 1))

    red, green, blue = shown("#80b0f0")
    assert (green - red) / (blue - red) < 0.49 and np.ptp(shown("#a0a0a0")) < 1


def test_samples_soften_edges(daemon):
    assert greys(Shot(daemon, AHEAD, objects=EDGE, options={"samples": 8}).pixels) > 40


def watch_edges_with_taa(daemon, **sections):
    view = {
        "camera": {**AHEAD, "pitch": 0},
        "post": {"antialias": "taa", "tonemap": "none"},
        "stream": {"jpeg_quality": 100},
    }
    daemon.snapshot()  # a frame without it ends any history
    daemon.patch("state", {"objects": EDGE, "views": {"main": view}, **sections})


def test_temporal_antialiasing_finds_the_true_edge_in_ten_frames_and_leaves_no_trail(daemon):
    truth, jagged = true_edges(daemon), Shot(daemon, AHEAD, objects=EDGE).linear
    watch_edges_with_taa(daemon)
    frames = {}
    while len(frames) < 10:  # snapshots within one step of the world are the same frame
        jpeg = daemon.snapshot()
        frames[metadata(jpeg)["seq"]] = jpeg
    assert greys(decode(jpeg)) > 40
    assert misfit(to_linear(decode(jpeg)), truth) < 0.4 * misfit(jagged, truth)  # FXAA leaves 0.6 of it
    daemon.delete("objects/dark")
    assert decode(daemon.snapshot())[:55].min() > 245


def test_a_frame_without_history_is_antialiased_too(daemon):
    watch_edges_with_taa(daemon, clock={"paused": True})
    assert greys(decode(daemon.snapshot())) > 30


def test_ssao_darkens_a_corner_and_not_the_open(daemon):
    objects = {"wall": box([0, 2, 0], [8, 4, 0.2]), "side": box([1, 2, 1], [0.2, 4, 2])}
    off, on = (
        Shot(
            daemon,
            {"position": [-1, 3, 4], "yaw": 15},
            {"ssao": amount},
            objects=objects,
            weather={"clouds": 1},
            options=size(320, 180),
        )
        for amount in (0, 1)
    )
    assert on.light_at([0.83, 3, 0.1]) < 0.8 * off.light_at([0.83, 3, 0.1])
    assert on.light_at([-1.5, 3, 0.1]) == pytest.approx(off.light_at([-1.5, 3, 0.1]), rel=0.02)


def test_depth_of_field_is_sharp_in_range_and_blurs_both_sides(daemon):
    places = {distance: [x * distance, 20, -distance] for distance, x in ((2, -0.6), (10, -0.2), (14, 0.2), (40, 0.6))}
    objects = {
        f"card-{distance}": box(place, [distance / 5, distance / 5, 0.001], "#ffffff", unlit=True)
        for distance, place in places.items()
    }

    def edges(focus):
        shot = Shot(
            daemon,
            {"position": [0, 20, 0]},
            {"depth_of_field": focus},
            objects=objects,
            time=NIGHT,
            options=size(320, 180),
        )
        columns = [shot.place(np.add(place, [distance / 10, 0, 0]))[1] for distance, place in places.items()]
        return [
            ((shot.light[85:95, at - 12:at + 12] > 0.25) & (shot.light[85:95, at - 12:at + 12] < 0.9)).sum() / 10
            for at in columns
        ]

    assert edges({}) == [0, 0, 0, 0]
    near, focused, just_beyond, far = edges({"near": 8, "far": 12, "falloff": 4, "blur": 0.04})
    assert focused == 0 and near > 3 and far > 3
    assert just_beyond == pytest.approx(far / 2, rel=0.35)


def test_an_open_shutter_smears_a_still_of_what_moves(daemon):
    def brightest_flakes(shutter):
        shot = Shot(
            daemon,
            AHEAD,
            {"motion_blur": shutter},
            weather={"snow": 0.3, "wind_speed": 6},
            options=size(320, 180, samples=6),
            objects={"backdrop": box([0, 1, -4], [30, 30, 0.1], "#000000", unlit=True)},
        )
        return np.percentile(shot.light[:100], 99.9)

    assert brightest_flakes(1) < 0.6 * brightest_flakes(0)


@pytest.mark.parametrize("shutter, blurred", [(0, False), (1, True)])
def test_a_turning_camera_blurs_live_frames(daemon, shutter, blurred):
    post = {"antialias": "off", "tonemap": "none", "motion_blur": shutter}
    daemon.patch(
        "state",
        {
            "clock": {"paused": True},
            "objects": EDGE,
            "views": {"main": {"camera": {**AHEAD, "pitch": 0}, "post": post, "stream": {"jpeg_quality": 100}}},
        },
    )
    daemon.snapshot()
    daemon.patch("camera", {"yaw": 4})
    assert (greys(decode(daemon.snapshot())) > 100) == blurred


def test_the_channels_line_up_with_the_colour_and_measure_a_known_box(daemon):
    objects = {"it": {**box([0.5, 1, -20], [6, 2, 4], "#ff0000", unlit=True), "tag": 54321}}
    color, depth, normal, tag = (
        Shot(daemon, AHEAD, objects=objects, options={"channel": name}) for name in ("color", "depth", "normal", "tag")
    )
    red = (color.pixels[..., 0] > 250) & (color.pixels[..., 1] < 30)
    assert red.sum() > 100 and (red == (tag.pixels == 54321)).all()
    assert depth.pixels[red] == pytest.approx(22, rel=0.001)
    assert np.abs(normal.pixels[red] - [127.5, 127.5, 255]).max() <= 1
    assert (
        np.isposinf(depth.pixels[tag.pixels == 0]).all()
        and (tag.pixels[:30] == 0).all()
        and (tag.pixels[60:] == 1).all()
    )
    assert depth.pixels[80, 80] == pytest.approx(45 / np.tan(np.radians(25)) / 35.5, rel=0.001)
