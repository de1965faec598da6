"""Snapshots, MJPEG and WebSocket frames: what they show, and what slow or rude clients cannot do to others."""

import io
import socket
import time
from contextlib import ExitStack

import pytest
from harness import decode, metadata, wait_for
from line import Line
from PIL import Image
from streams import Connection, Mjpeg, WebSocket, command, frame_showing, metric

TRANSPORTS = {
    "mjpeg": lambda daemon, query="", **options: Mjpeg(daemon, f"/stream.mjpg?{query}", **options),
    "websocket": lambda daemon, query="", **options: WebSocket(daemon, query, **options),
    "acknowledged": lambda daemon, query="", **options: WebSocket(daemon, f"ack=1&{query}", **options),
}
on_each_transport = pytest.mark.parametrize("watch", TRANSPORTS.values(), ids=TRANSPORTS)

# Frames that are several times the size of the kernel's buffers.
LARGE_FRAMES = {"width": 640, "height": 360, "jpeg_quality": 100, "fps": 240}


def view_status(daemon, view="main"):
    return daemon.get("status")["views"][view]


def settled_frame_count(daemon):
    """Waits until half a second goes by without a frame."""
    def settled():
        before = view_status(daemon)["frames"]
        time.sleep(0.6)
        return view_status(daemon)["frames"] == before and [before]
    return wait_for(settled, "rendering to stop", patience=30)[0]


@pytest.fixture
def paused(daemon):
    """The daemon with its clock stopped, so that each command makes exactly one frame."""
    daemon.patch("clock", {"paused": True})
    yield daemon
    wait_for(lambda: metric(daemon, "fjord_streams") == 0, "the streams to be closed")


def test_a_snapshot_describes_itself(daemon):
    before = time.time()
    revision = command(daemon, "camera", {"position": [1, 2, 3], "yaw": 40})
    jpeg = daemon.snapshot()
    said = metadata(jpeg)
    assert decode(jpeg).shape == (90, 160, 3)
    assert (said["view"], said["revision"]) == ("main", revision)
    assert said["camera"] == daemon.get("camera")
    assert before - 0.001 <= said["unix_ms"] / 1000 <= time.time()
    assert 0 <= said["seconds"] <= daemon.get("clock")["seconds"]
    assert metadata(daemon.snapshot())["seq"] >= said["seq"] >= 1


@pytest.mark.parametrize("path", ["/snapshot", "/?action=snapshot", "/snapshot.jpg?view=&1234567"])
def test_snapshots_answer_at_the_paths_that_camera_software_uses(daemon, path):
    reply = daemon.request("GET", path).ok()
    assert reply.headers["Content-Type"] == "image/jpeg"
    assert metadata(reply.body)["view"] == "main"


def test_the_very_next_snapshot_shows_a_command_while_others_stream(daemon):
    with Mjpeg(daemon) as stream:
        stream.frame()
        for exposure in [-6, 2] * 4:
            revision = command(daemon, "post", {"exposure": exposure})
            jpeg = daemon.snapshot()
            assert metadata(jpeg)["revision"] == revision
            assert (decode(jpeg).mean() > 100) == (exposure > 0)


@pytest.mark.parametrize("path", ["/stream.mjpg", "/stream", "/?action=stream"])
def test_mjpeg_is_framed_as_camera_clients_need(daemon, path):
    with Mjpeg(daemon, path) as stream:
        first, second = stream.frame(), stream.frame()
    assert stream.headers["Content-Type"] == "multipart/x-mixed-replace; boundary=fjord-frame"
    assert "Transfer-Encoding" not in stream.headers
    assert stream.part_headers["Content-Type"] == "image/jpeg"
    assert float(stream.part_headers["X-Timestamp"]) == pytest.approx(metadata(second)["unix_ms"] / 1000, abs=0.001)
    assert metadata(second)["seq"] >= metadata(first)["seq"]


def test_everyone_gets_the_same_bytes_from_one_render(paused):
    with ExitStack() as stack:
        streams = [stack.enter_context(watch(paused)) for watch in list(TRANSPORTS.values()) * 4]
        for stream in streams:
            stream.frame()
        before = view_status(paused)
        revision = command(paused, "camera", {"yaw": 90})
        assert {frame_showing(stream, revision) for stream in streams} == {paused.snapshot()}
        assert before["viewers"] == 12
        assert view_status(paused)["frames"] == before["frames"] + 1


def test_nothing_is_rendered_while_nobody_watches(daemon):
    with WebSocket(daemon) as stream:
        stream.frame()
    with WebSocket(daemon, "frames=0") as listener:
        count = settled_frame_count(daemon)
        listener.call("PATCH", "/weather", {"fog": 0.5})
        assert settled_frame_count(daemon) == count
        assert not listener.frames


def test_a_paused_stream_repeats_its_last_frame_without_rendering(paused):
    with Mjpeg(paused) as stream:
        first = stream.frame()
        count = view_status(paused)["frames"]
        assert stream.frame() == first
        assert view_status(paused)["frames"] == count


def test_auto_quality_refines_a_paused_picture_and_then_stops(paused):
    paused.patch("render", {"quality": "auto"})
    before = settled_frame_count(paused)
    with WebSocket(paused) as stream:
        wait_for(lambda: view_status(paused)["frames"] >= before + 9)
        count = settled_frame_count(paused)
        status = view_status(paused)
        while metadata(last := stream.frame())["seq"] < count:  # one that the next overtakes is never sent
            pass
        assert paused.snapshot() == last
    assert metadata(last)["seq"] == count == before + 9
    assert status["inner_scale"] == 1
    assert status["quality"] == ("low" if paused.get("status")["device"]["software"] else "high")


@on_each_transport
def test_fps_thins_one_stream_and_not_the_others(daemon, watch):
    with watch(daemon, "fps=4") as thin, watch(daemon) as full:
        full.frame()
        times = sorted({metadata(thin.frame())["unix_ms"] / 1000 for _ in range(5)})
    assert times[-1] - times[1] >= (len(times) - 3) / 4


@on_each_transport
def test_a_thinned_stream_still_gets_the_last_frame_before_a_rest(paused, watch):
    with watch(paused, "fps=4") as thin, watch(paused) as full:
        for yaw in range(3):
            newest = frame_showing(full, revision := command(paused, "camera", {"yaw": yaw}))
        assert frame_showing(thin, revision) == newest


def test_a_client_that_stops_acknowledging_gets_two_frames_and_later_the_newest(paused):
    with WebSocket(paused, "ack=1") as lazy, WebSocket(paused) as eager:
        lazy.frame(acknowledge=False)
        for yaw in range(1, 6):
            newest = frame_showing(eager, command(paused, "camera", {"yaw": yaw}))
        lazy.call("GET", "/clock")
        assert len(lazy.frames) == 1
        lazy.frame()
        assert lazy.frame() == newest


@pytest.mark.once
@on_each_transport
def test_a_reader_at_a_tenth_of_the_rate_stays_within_two_transfers_of_live(paused, watch):
    """Time is counted in frames: one is made for each tenth of a frame that the slow client reads."""
    live = command(paused, "stream", LARGE_FRAMES)
    size = len(paused.snapshot())
    assert size > 50_000
    with WebSocket(paused) as eager, watch(paused, "adapt=0", small_buffer=True) as slow:
        unpaid = 0

        def make_frames(read):
            nonlocal unpaid, live
            unpaid += read
            while unpaid >= size / 10:
                unpaid -= size / 10
                live = command(paused, "camera", {"yaw": live % 2 / 100})
                frame_showing(eager, live)

        slow.on_read = make_frames
        ages = [-metadata(slow.frame())["revision"] + live for _ in range(5)]
    assert max(ages) <= 21, ages
    assert min(ages[1:]) >= 8, "the reader was not slow"


@pytest.mark.parametrize("query, lean", [("", True), ("adapt=0", False)])
def test_a_slow_client_gets_smaller_jpegs_of_the_same_frames(paused, query, lean):
    paused.patch("stream", {"jpeg_quality": 95, "fps": 240})
    with WebSocket(paused) as eager, WebSocket(paused, f"ack=1&{query}") as slow:
        full = {}
        for yaw in range(60):
            jpeg = frame_showing(eager, command(paused, "camera", {"yaw": yaw}))
            full[metadata(jpeg)["seq"]] = jpeg
            if yaw % 6 == 5:
                time.sleep(0.05)  # on a fast machine six frames are within a link's slack
                last = slow.frame()
    original = full[metadata(last)["seq"]]
    assert len(last) < len(original) * 0.8 if lean else last == original


@pytest.mark.once
@pytest.mark.parametrize("query, shrinks", [("", False), ("resize=1", True)])
def test_jpegs_follow_a_line_down_and_up_in_steps_and_shrink_only_for_who_asks(daemon, query, shrinks):
    def looks(stream):
        picture = Image.open(io.BytesIO(stream.frame()))
        return picture.size, sum(picture.quantization[0])

    daemon.patch("state", {"weather": {"preset": "snow"}, "views": {"main": {"stream": {"width": 320, "height": 180}}}})
    with Line(daemon) as line, WebSocket(daemon, f"ack=1&{query}", port=line.port) as stream:
        best = looks(stream)
        line.megabits = 0.1
        wait_for(lambda: (seen := looks(stream))[0] < best[0] or seen[1] > 3 * best[1], "the picture to give way")
        way_up = [looks(stream) for _ in range(3)]
        line.megabits = 100
        wait_for(lambda: way_up.append(looks(stream)) or way_up[-1] == best, "the best picture to come back")
    assert len(set(way_up)) >= 4 and (min(way_up)[0] < best[0]) == shrinks


@on_each_transport
def test_a_stalled_client_that_half_closes_costs_nothing(paused, watch):
    """Such a socket is always readable, so a loop that waits for that spins."""
    revision = command(paused, "stream", LARGE_FRAMES)
    with watch(paused, small_buffer=True) as rude:
        with WebSocket(paused) as eager:
            for yaw in range(4):
                frame_showing(eager, revision)
                revision = command(paused, "camera", {"yaw": yaw})
        settled_frame_count(paused)
        rude.socket.shutdown(socket.SHUT_WR)
        before = metric(paused, "process_cpu_seconds_total")
        time.sleep(0.5)
        assert metric(paused, "process_cpu_seconds_total") - before < 0.1
        assert paused.patch("weather", {"fog": 0.25})["fog"] == 0.25


def test_a_hidden_tab_stops_the_rendering_and_comes_back_to_a_fresh_frame(daemon):
    with WebSocket(daemon, "ack=1") as tab:
        tab.frame(acknowledge=False)
        last = tab.frame(acknowledge=False)
        settled_frame_count(daemon)
        revision = command(daemon, "camera", {"yaw": 10})
        tab.send({"type": "ack", "seq": metadata(last)["seq"]})
        assert metadata(tab.frame())["revision"] == revision


def test_two_views_stream_their_own_cameras_and_sizes(daemon):
    daemon.put("views/up", {"camera": {"pitch": 80}, "stream": {"width": 64, "height": 48}})
    daemon.put("views/unwatched", {})
    with Mjpeg(daemon) as main, WebSocket(daemon, "view=up") as up:
        for _ in range(3):
            ahead, above = main.frame(), up.frame()
    assert (decode(ahead).shape, decode(above).shape) == ((90, 160, 3), (48, 64, 3))
    assert (metadata(above)["view"], metadata(above)["camera"]["pitch"]) == ("up", 80)
    assert view_status(daemon, "unwatched")["frames"] == 0


def test_removing_a_view_ends_its_streams(daemon):
    daemon.put("views/doomed", {"stream": {"width": 64, "height": 48}})
    with Mjpeg(daemon, "/stream?view=doomed") as mjpeg, WebSocket(daemon, "view=doomed") as websocket:
        mjpeg.frame()
        daemon.delete("views/doomed")
        assert websocket.close_code() == 1001
        mjpeg.read_to_end()
    assert daemon.request("GET", "/snapshot?view=doomed").status == 404


@pytest.mark.parametrize("path, status, words", [
    ("/snapshot.jpg?view=mian", 404, "main"),
    ("/stream.mjpg?fps=0", 422, "from 0.01 to 240"),
    ("/stream.mjpg?fps=nan", 422, "from 0.01 to 240"),
    ("/stream.mjpg?adapt=perhaps", 422, "0 or 1"),
    ("/snapshot.jpg?view=main%00x", 400, "%00"),
    ("/snapshot.jpg?view=%ff", 404, "unknown view"),
    ("/api/v1/weather?%ff=1", 400, "UTF-8"),
    ("/ws", 426, "Upgrade"),
    ("/weather", 404, "/api/v1"),
    ("/../meson.build", 404, "nothing at"),
])
def test_bad_urls_are_explained(daemon, path, status, words):
    reply = daemon.request("GET", path)
    assert (reply.status, reply.headers["Content-Type"]) == (status, "application/problem+json")
    assert words in reply.json["detail"]


def test_a_websocket_takes_a_command_in_fragments_and_refuses_binary(daemon):
    with WebSocket(daemon, "frames=0") as client:
        client.protocol.send_text(b'{"id": 1, "method": "PATCH", "path": "/weather",' + b" " * 100_000, fin=False)
        client.protocol.send_continuation(b'"body": {"fog": 0.5}}', fin=True)
        client.socket.sendall(b"".join(client.protocol.data_to_send()))
        assert client.message(id=1)["body"]["fog"] == 0.5
        client.send(b"\x00")
        assert client.close_code() == 1003


def test_a_still_whose_client_has_left_is_dropped(daemon):
    body = b'{"width": 1280, "height": 720, "samples": 256, "state": {"render": {"quality": "low"}}}'
    with ExitStack() as stack:
        for _ in range(16):
            stack.enter_context(Connection(daemon)).socket.sendall(
                b"POST /api/v1/still HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body))
        wait_for(lambda: metric(daemon, "fjord_pending_stills") == 16, "the stills to line up")
        refusal = daemon.request("POST", "still", {})
        assert (refusal.status, refusal.headers["Retry-After"].isdigit()) == (503, True)
        assert metadata(daemon.snapshot())["view"] == "main"
    wait_for(lambda: metric(daemon, "fjord_pending_stills") == 0, "the stills to be dropped")
