"""Large stills are drawn in tiles. FJORD_TILE cuts up a small one, which can then be held against the whole."""

import numpy as np
import pytest
from faults import FAULTY, panel_at
from harness import SMALL, Daemon
from models import picture
from pictures import NIGHT, box

pytestmark = pytest.mark.once

WIDTH, HEIGHT, TILE = 384, 216, 96
NEAR = {"position": [0, 1.2, 3], "yaw": 0, "pitch": -12, "fov": 60}
PILE = {f"box{i}": {**box([i % 5 - 2, 0.35 + i // 5 * 0.7, -(i % 3) * 0.4], 0.7, "#c0a080"), "rotation": [0, 9 * i, 0]}
        for i in range(12)}
SUNS = {f"sun{i}": box([i - 2.1, 0.4 + 0.3 * i, 0], 0.12, emissive="#ffd090", emissive_strength=30) for i in range(5)}


def lens(objects, quality="low", time=None, **post):
    return {"scene": "empty", "objects": objects, "render": {"quality": quality}, "time": time or {},
            "views": {"main": {"camera": NEAR, "post": post}}}


def place(scene, bookmark, quality="low", **sections):
    return {"scene": scene, "render": {"quality": quality}, "views": {"main": {"camera": {"bookmark": bookmark}}},
            **sections}


CASES = {
    "bloom": lens(SUNS, time=NIGHT, bloom=1),
    "focus": lens(PILE, depth_of_field={"near": 3.2, "far": 3.3, "falloff": 0.3, "blur": 0.05}),
    "occlusion": lens(PILE, "medium", ssao=1),
    "filters": lens({"a": {**box([0, 0.6, 0], 1.5), "outline": "#ff0000"}}, filters=["blur"] * 6,
                    composite={"image": "tiles-overlay.png", "mode": "blend", "amount": 0.5}),
    "grain": lens(PILE, vignette=0.5, grain=1),
    "village": place("village", "jetty", weather={"snow": 1}),
    "island": {"scene": "island", "time": NIGHT},
    "waterline": place("lagoon", "waterline"),
    "mirror": place("gallery", "mirror"),
}


@pytest.fixture(scope="module")
def tiling(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("tiling"), *SMALL, env={"FJORD_TILE": str(TILE)}) as started:
        yield started


def both_ways(daemon, tiling, state, **options):
    return [each.still(state, width=WIDTH, height=HEIGHT, **options).astype(float) for each in (daemon, tiling)]


def assert_alike(whole, tiled):
    """An edge that passes right through a pixel's centre may fall to its other side, but that is no seam."""
    differs = np.abs(tiled - whole).max(axis=2) > 2
    assert differs.mean() < 0.004
    assert max(differs.mean(axis=0).max(), differs.mean(axis=1).max()) < 0.06


@pytest.mark.parametrize("name", CASES)
def test_tiles_leave_no_seam(daemon, tiling, name):
    overlay = np.dstack([*np.mgrid[:256, :256], np.zeros((256, 256))]).astype(np.uint8)
    for each in (daemon, tiling):
        each.request("PUT", "assets/tiles-overlay.png", picture(overlay, cell=1)).ok()
    assert_alike(*both_ways(daemon, tiling, CASES[name]))


def test_samples_are_spread_over_the_shutter_in_every_tile(daemon, tiling):
    state = {**lens(PILE, motion_blur=1), "weather": {"snow": 1, "wind_speed": 15}}
    assert_alike(*both_ways(daemon, tiling, state, samples=4))


@pytest.mark.parametrize("channel", ["depth", "normal", "tag"])
def test_ground_truth_is_the_same_in_tiles(daemon, tiling, channel):
    whole, tiled = both_ways(daemon, tiling, {"scene": "village"}, channel=channel)
    assert np.isclose(tiled, whole, rtol=1e-3, atol=2 if channel == "normal" else 0).mean() > 0.995


def test_odd_sizes_are_covered(daemon, tiling):
    assert_alike(*[each.still(CASES["bloom"], width=203, height=107).astype(int) for each in (daemon, tiling)])


def peak_bytes(daemon):
    with open(f"/proc/{daemon.process.pid}/status") as status:
        return 1024 * int(next(line for line in status if line.startswith("VmHWM")).split()[1])


def test_the_largest_still_needs_little_memory(start_daemon, tmp_path):
    panel = panel_at(tmp_path / "panel")
    daemon = start_daemon(program=(FAULTY,), env={"FAULTY_DRIVER": str(tmp_path / "panel")})
    daemon.snapshot()
    before = peak_bytes(daemon)
    state = {"scene": "empty", "render": {"quality": "low"}}
    daemon.request("POST", "still", {"width": 7680, "height": 4320, "state": state}).ok()
    assert peak_bytes(daemon) - before < 600e6
    assert panel.peak_texels < 7680 * 4320 / 2
