"""What the daemon does when its driver runs out of memory, is reset, hangs or draws nothing."""

import json
import os
import resource
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from faults import FAULTY, OTHER_THREAD, RENDER_THREAD, STILLS_THREAD, panel_at
from harness import PATIENCE, decode, environment, wait_for
from pictures import box
from streams import Connection, WebSocket, frame_showing, metric

CRATE = {"scene": "empty", "render": {"quality": "low"}, "objects": {"crate": {"model": "crate", "fit": 3}}}
SMALL = {"width": 160, "height": 90, "format": "png", "state": CRATE}
LONG = {"width": 640, "height": 360, "samples": 1024, "state": CRATE}
MILLION = 1_000_000


@pytest.fixture
def panel(tmp_path):
    return panel_at(tmp_path / "panel")


@pytest.fixture
def faulty(start_daemon, panel, tmp_path):
    return start_daemon(program=(FAULTY,), env={"FAULTY_DRIVER": str(tmp_path / "panel")})


def order(daemon, still):
    """Asks for a still on a connection that the test can close."""
    connection, body = Connection(daemon), json.dumps(still).encode()
    connection.socket.sendall(b"POST /api/v1/still HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n"
                              b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    return connection


def health(daemon):
    return daemon.request("GET", "/healthz").status


def await_draws(panel, count=50):
    drawn = panel.still_draws
    wait_for(lambda: panel.still_draws > drawn + count, "the still to get on")


def assert_saved_and_failed(daemon, reason):
    assert daemon.process.wait(PATIENCE) == 1
    assert reason in daemon.log
    daemon.check_log()
    assert json.loads((daemon.state_dir / "state.json").read_text())["state"]["weather"]["fog"] == 0.25


@pytest.mark.parametrize("limit", [{"most_texels": 12 * MILLION}, {"most_buffer": MILLION}], ids=str)
def test_a_still_that_does_not_fit_gets_503_and_the_next_is_right(faulty, panel, limit):
    before = faulty.request("POST", "still", SMALL).ok().body
    for name, value in limit.items():
        setattr(panel, name, value)
    reply = faulty.request("POST", "still", {**SMALL, "width": 2000, "height": 1500, "samples": 2})
    assert reply.status == 503 and "memory" in reply.json["detail"]
    assert panel.still_texels == 0
    assert faulty.request("POST", "still", SMALL).ok().body == before
    assert health(faulty) == 200


@pytest.mark.once
def test_memory_may_run_out_at_any_point_of_a_frame(faulty, panel):
    still = {**SMALL, "state": {"scene": "gallery", "render": {"quality": "low"}, "weather": {"preset": "rain"}}}
    right = faulty.request("POST", "still", still).ok().body
    needed = panel.peak_texels
    panel.most_texels = 1
    faulty.request("POST", "still", {**SMALL, "width": 161})  # which leaves nothing allocated
    for eighths in range(1, 8):
        panel.most_texels = needed * eighths // 8
        assert faulty.request("POST", "still", still).status == 503
    panel.most_texels = 0
    assert faulty.request("POST", "still", still).ok().body == right


def test_a_stream_that_does_not_fit_is_drawn_smaller(faulty, panel):
    panel.most_texels = 5 * MILLION // 2
    faulty.patch("stream", {"width": 1280, "height": 720})
    with WebSocket(faulty) as stream:
        picture = decode(stream.frame())
    assert picture.shape == (720, 1280, 3) and picture.std() > 10
    assert faulty.get("status")["views"]["main"]["inner_scale"] < 1
    assert "out of memory" in faulty.log


def test_a_view_that_fits_at_no_size_says_so_and_comes_back(faulty, panel):
    panel.most_texels = 1000
    reply = faulty.request("GET", "/snapshot.jpg")
    assert reply.status == 503 and "memory" in reply.json["detail"]
    assert "memory" in faulty.get("status")["views"]["main"]["error"]
    panel.most_texels = 0
    assert decode(faulty.snapshot()).std() > 10
    assert "error" not in faulty.get("status")["views"]["main"]


@pytest.mark.once
def test_a_process_short_of_memory_refuses_a_large_still_and_lives(start_daemon):
    daemon = start_daemon()
    before = daemon.request("POST", "still", SMALL).ok().body
    with open(f"/proc/{daemon.process.pid}/statm") as statm:
        mapped = int(statm.read().split()[0]) * resource.getpagesize()
    resource.prlimit(daemon.process.pid, resource.RLIMIT_AS, (mapped + 340 * MILLION,) * 2)
    reply = daemon.request("POST", "still", {**SMALL, "width": 7680, "height": 4320, "samples": 4})
    assert reply.status == 503 and "memory" in reply.json["detail"]
    assert daemon.request("POST", "still", SMALL).ok().body == before


@pytest.mark.parametrize("path, body", [("still", SMALL), ("pick", {})])
def test_a_reset_during_a_still_or_a_pick_saves_and_exits(faulty, panel, path, body):
    faulty.patch("weather", {"fog": 0.25})
    panel.reset_after, panel.reset = 2, STILLS_THREAD
    reply = faulty.request("POST", path, body)
    assert (reply.status, reply.json["detail"]) == (503, "the GPU was reset")
    assert_saved_and_failed(faulty, "GPU was reset")


@pytest.mark.parametrize("thread", [RENDER_THREAD, STILLS_THREAD])
def test_a_reset_of_an_idle_context_saves_and_exits(faulty, panel, thread):
    faulty.request("POST", "still", SMALL).ok()
    faulty.patch("weather", {"fog": 0.25})
    panel.reset = thread
    assert_saved_and_failed(faulty, "GPU was reset")


def test_a_reset_during_a_live_frame_sends_no_unwritten_picture(faulty, panel):
    faulty.patch("weather", {"fog": 0.25})
    panel.reset_after, panel.reset = 3, RENDER_THREAD
    assert faulty.request("GET", "/snapshot.jpg").status == 503
    assert_saved_and_failed(faulty, "GPU was reset")


@pytest.mark.parametrize("thread, asking", [(RENDER_THREAD, ("GET", "/snapshot.jpg")),
                                            (STILLS_THREAD, ("POST", "still", SMALL))], ids=["live", "still"])
def test_a_hung_gpu_fails_the_health_check_and_then_the_request(faulty, panel, thread, asking):
    faulty.patch("state", {"weather": {"fog": 0.25}, "water": {"enabled": True, "level": -5}})
    panel.hang = thread
    with ThreadPoolExecutor() as pool:
        asked = pool.submit(faulty.request, *asking)
        wait_for(lambda: panel.waiting, "the hang")
        assert health(faulty) == 200
        panel.skew = 60
        assert health(faulty) == 503 and metric(faulty, "fjord_healthy") == 0
        panel.skew = 75
        assert asked.result().status == 503
    assert_saved_and_failed(faulty, "has not answered")


def test_a_thread_stuck_inside_the_driver_fails_the_health_check_and_does_not_hold_up_the_exit(faulty, panel):
    faulty.patch("weather", {"fog": 0.25})
    panel.freeze = STILLS_THREAD
    with order(faulty, SMALL):
        wait_for(lambda: panel.waiting, "the freeze")
        panel.skew = 60
        assert health(faulty) == 503
        faulty.stop()
    assert json.loads((faulty.state_dir / "state.json").read_text())["state"]["weather"]["fog"] == 0.25


def test_a_long_still_is_healthy_lets_picks_by_and_stops_when_abandoned(faulty, panel):
    before = faulty.request("POST", "still", SMALL).ok().body
    faulty.put("objects/wall", box([0, 0, 0], [400, 400, 1]))
    # It takes two sweeps of the connections to notice a close, in which a fast machine draws much of a small picture.
    with order(faulty, {**LONG, "width": 2560, "height": 1440}):
        for _ in range(4):
            panel.skew += 40
            await_draws(panel)
            assert health(faulty) == 200
        assert faulty.post("pick")["object"] == "wall"
        await_draws(panel)
        assert metric(faulty, "fjord_pending_stills") == 1
    wait_for(lambda: metric(faulty, "fjord_pending_stills") == 0, "the still to stop")
    assert panel.still_draws < LONG["samples"]
    assert faulty.request("POST", "still", SMALL).ok().body == before


def test_picks_in_the_middle_of_a_still_leave_it_as_it_is(faulty):
    still = {**SMALL, "samples": 48}
    alone = faulty.request("POST", "still", still).ok().body
    with ThreadPoolExecutor() as pool:
        drawing = pool.submit(faulty.request, "POST", "still", still)
        picks = 0
        while not drawing.done():
            picks += faulty.post("pick", {"y": 0.9})["position"] is not None
    assert picks > 1 and drawing.result().ok().body == alone


@pytest.mark.once
def test_a_forest_is_drawn_in_small_draws_and_one_sample_of_it_can_be_abandoned(faulty, panel):
    forest = {f"wood{i}": {"model": "spruce", "count": 20000, "radius": 150, "heights": [-1, 100]} for i in range(16)}
    still = {"width": 1280, "height": 720, "state": {"scene": "empty", "scatter": forest}}
    with order(faulty, still):
        await_draws(panel, 40)
        assert faulty.request("POST", "pick").status == 200
        assert metric(faulty, "fjord_pending_stills") == 1
    wait_for(lambda: metric(faulty, "fjord_pending_stills") == 0, "the still to stop")
    assert panel.most_vertices < 3 * 70_000 * len(os.sched_getaffinity(0))
    abandoned, panel.blank = panel.still_draws, 1
    faulty.request("POST", "still", still).ok()
    assert abandoned < (panel.still_draws - abandoned) / 5


@pytest.mark.once
def test_flying_builds_the_terrain_off_the_render_thread(faulty, panel):
    faulty.patch("terrain", {"kind": "shaped"})
    with WebSocket(faulty, "ack=1") as stream:
        stream.frame()
        at_rest = panel.meshes_of[RENDER_THREAD]
        for step in range(1, 6):
            frame_showing(stream, stream.call("PATCH", "/camera", {"position": [5 * step, 2, 8]})["revision"])
            wait_for(lambda: stream.frame() and panel.meshes_of[OTHER_THREAD] >= step, "another mesh", 20)
        assert panel.meshes_of[RENDER_THREAD] == at_rest > 0
        frame_showing(stream, stream.call("PATCH", "/camera", {"position": [900, 2, 8]})["revision"])
        assert panel.meshes_of[RENDER_THREAD] > at_rest


@pytest.mark.once
def test_check_fails_on_a_driver_that_draws_nothing(panel, tmp_path):
    panel.blank = 1
    done = subprocess.run([FAULTY, "check"], env=environment(FAULTY_DRIVER=str(tmp_path / "panel")), text=True,
                          capture_output=True, timeout=PATIENCE, check=False)
    assert done.returncode == 1 and "picture   FAILED" in done.stdout and "llvmpipe" in done.stdout
    assert "draws a red box as #" in done.stderr
