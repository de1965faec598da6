"""Live pictures that are gathered from small frames, against stills of the same pose and moment."""

import numpy as np
import pytest
from harness import Daemon, decode, metadata, wait_for
from pictures import box
from PIL import Image
from streams import WebSocket, frame_showing
from video import VideoSocket, play

WIDTH, HEIGHT = 640, 500  # tall enough to be drawn at half size
FENCE = {f"post-{i}": box([i * 0.11 - 2.2, 1.9, -9], [0.035, 1.4, 0.035], "#202020") for i in range(40)}
ROUND = {"points": [[0, 0, 0], [7, 0, 0], [7, 0, 1], [0, 0, 1]], "loop": True}  # all of it in sight
CART, RACER = ({**box([-3.5, 0.5, -7], 1, "#e02020"), "path": {**ROUND, "speed": speed}} for speed in (2.5, 14))
WORLD = {"scene": "empty", "terrain": {"kind": "flat"}, "weather": {"clouds": 0}, "time": {"rate": 0},
         "objects": FENCE, "render": {"quality": "auto"},
         "views": {"main": {"camera": {"position": [0, 2, 0], "yaw": 0, "pitch": -8},
                            "stream": {"width": WIDTH, "height": HEIGHT, "fps": 240, "jpeg_quality": 95}}}}
JPEG_LOSS = 0.5  # levels
POSTS = np.s_[130:215, 230:410]


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("gathering"), "--scene", "empty") as started:
        yield started


@pytest.fixture
def stream(studio):
    """No CPU draws so many frames a second, so they are small."""
    studio.patch("state", WORLD)
    with WebSocket(studio, "ack=1&adapt=0") as opened:
        wait_for(lambda: opened.frame() and status(studio)["inner_scale"] == 0.5, "frames of half size")
        yield opened
    studio.check_log()


def status(daemon):
    return daemon.get("status")["views"]["main"]


def after(stream, frames, seconds=0.7):
    """Returns the frame that follows so many more, once the world has run for a while."""
    start = metadata(stream.frame())["seconds"]
    wait_for(lambda: metadata(stream.frame())["seconds"] > start + seconds)
    return [stream.frame() for _ in range(frames)][-1]


def still_of(daemon, jpeg, shrinking=1, **state):
    said = metadata(jpeg)
    camera = {key: said["camera"][key] for key in ("position", "yaw", "pitch")}
    still = daemon.still({"clock": {"seconds": said["seconds"]}, "render": {"quality": "low"}, **state,
                          "views": {"main": {"camera": camera}}},
                         width=WIDTH // shrinking, height=HEIGHT // shrinking, samples=8 if shrinking == 1 else 1)
    return np.asarray(Image.fromarray(still).resize((WIDTH, HEIGHT), Image.BILINEAR)).astype(int)


def gain(daemon, jpeg):
    """Returns the frame's error on the posts, as a share of that of a small picture enlarged."""
    truth = still_of(daemon, jpeg)
    return abs(decode(jpeg) - truth)[POSTS].mean() / abs(still_of(daemon, jpeg, 2) - truth)[POSTS].mean()


def test_a_resting_picture_is_sharp_and_mostly_kept(studio, stream):
    assert gain(studio, after(stream, 24)) < 0.45
    triangles = sorted(stream.frame() and status(studio)["triangles"] for _ in range(9))
    assert triangles[4] < 12 * len(FENCE) / 2


def test_passes_are_listed_in_every_frame_and_timed_again_and_again(studio, stream):
    lists = [stream.frame() and status(studio)["passes"] for _ in range(40)]
    assert all("sky" in passes and "darkroom" in passes for passes in lists)
    assert len({str(passes) for passes in lists}) > 2


@pytest.mark.parametrize("post", [{}, {"kernel": [0, 0, 0, 0, 1, 0, 0, 0, 0]}], ids=["darkroom", "shader"])
def test_a_turning_picture_is_sharper_than_its_frames(studio, stream, post):
    studio.patch("post", post)
    for _ in range(24):
        stream.send({"type": "input", "look": [0.13, 0]})
        jpeg = stream.frame()
    assert ("darkroom" in status(studio)["passes"]) == (not post)
    assert gain(studio, jpeg) < 0.75


@pytest.mark.parametrize("post", [{}, {"kernel": [0, 0, 0, 0, 1, 0, 0, 0, 0]}], ids=["darkroom", "shader"])
@pytest.mark.parametrize("cart", [CART, RACER], ids=["slow", "fast"])
def test_what_moves_leaves_neither_ghost_nor_shadow_behind(studio, stream, post, cart):
    studio.patch("state", {"objects": {"cart": cart}, "views": {"main": {"post": post}}})
    for jpeg in [after(stream, 12, seconds=1)] + [stream.frame() for _ in range(6)][2::3]:
        truth = still_of(studio, jpeg)
        wrong = abs(decode(jpeg) - truth)[250:].max(axis=2) > 25
        inside = wrong[:-4, :-4] & wrong[4:, :-4] & wrong[:-4, 4:] & wrong[4:, 4:] & wrong[2:-2, 2:-2]
        assert inside.sum() < 20  # edges may differ
    assert (abs(truth - still_of(studio, jpeg, objects={"cart": None})).max(axis=2) > 25).sum() > 3000


@pytest.mark.parametrize("change", [{"objects": {"wall": box([0, 2, -5], [3, 3, 0.1], "#2040e0")}},
                                    {"weather": {"fog": 0.9}}, {"time": {"hour": 0}}], ids=["object", "fog", "night"])
def test_a_command_shows_in_its_first_frame(studio, stream, change):
    before = decode(after(stream, 16))[POSTS].mean(axis=(0, 1))
    jpeg = frame_showing(stream, stream.call("PATCH", "/state", change)["revision"])
    truth = still_of(studio, jpeg)[POSTS].mean(axis=(0, 1))
    assert abs(truth - before).max() > 15
    assert abs(decode(jpeg)[POSTS].mean(axis=(0, 1)) - truth).max() < 4


def test_wetness_reaches_every_surface(studio, stream):
    """Its programs are built one in a frame, and dry ones stand in until then."""
    floor = box([0, 0, -5], [20, 0.2, 10], "#c0c0c0", roughness=0.6, metallic=0.2)  # glossy, wet or dry
    studio.patch("state", {"objects": {"floor": floor}, "weather": {"snow_cover": 0.01}, "clock": {"speed": 0.01}})
    before = decode(after(stream, 24, seconds=0.007))[300:].mean()
    studio.patch("weather", {"wetness": 1})
    jpeg = after(stream, 40, seconds=0.007)
    truth = still_of(studio, jpeg)[300:].mean()
    assert abs(truth - before) > 10 and abs(decode(jpeg)[300:].mean() - truth) < 3


def test_flakes_are_of_full_size_and_leave_no_trails(studio, stream):
    studio.patch("state", {"weather": {"snow": 0.2, "wind_speed": 0, "snow_cover": 0},
                           "objects": {"wall": box([0, 0, -7], [40, 40, 0.1], "#000000", unlit=True)}})
    jpegs = [after(stream, 12)] + [after(stream, 1, seconds=0.3) for _ in range(2)]  # one has too few to judge by
    flakes, truth = (np.array([picture[:250, :, 1] - np.median(picture[:250, :, 1]) > 40 for picture in pictures])
                     for pictures in (map(decode, jpegs), [still_of(studio, jpeg) for jpeg in jpegs]))
    assert truth.sum() > 200 * len(jpegs)
    assert (flakes & truth).sum() > 0.7 * (flakes | truth).sum()


@pytest.mark.parametrize("view", [{"stream": {"width": 333, "height": 611, "jpeg_quality": 80}},
                                  {"camera": {"projection": "orthographic", "pitch": -40, "position": [0, 9, 0]}},
                                  {"camera": {"roll": 30, "fov": 100}},
                                  {"post": {"depth_of_field": {"near": 1, "far": 20}, "motion_blur": 0.5}}],
                         ids=["odd size", "parallel", "rolled", "lens"])
def test_it_goes_on_through_a_change_of_view(studio, stream, view):
    after(stream, 8)
    studio.patch("state", {"objects": {"cart": CART}, "water": {"enabled": True, "level": -1}, "views": {"main": view}})
    jpeg = after(stream, 16)
    live = decode(jpeg).astype(int)
    moment = {"clock": {"seconds": metadata(jpeg)["seconds"]}, "render": {"quality": "low"}}
    height, width = live.shape[:2]
    truth = studio.still(moment, width=width, height=height, samples=8).astype(int)
    enlarged = Image.fromarray(studio.still(moment, width=width // 2, height=height // 2, samples=1)).resize(
        (width, height), Image.BILINEAR)
    assert status(studio)["inner_scale"] < 1
    assert abs(live - truth).mean() < abs(np.asarray(enlarged) - truth).mean() + JPEG_LOSS


def test_video_has_the_colours_of_the_jpegs(studio, stream):
    studio.put("objects/wall", box([0, 2, -5], [3, 3, 0.1], "#e07020"))
    jpeg = decode(after(stream, 8))
    with VideoSocket(studio) as video:
        for _ in range(8):
            video.frame()
    assert list(play(b"".join(video.units)))[-1][POSTS].mean(axis=(0, 1)) == pytest.approx(
        jpeg[POSTS].mean(axis=(0, 1)), abs=3)
