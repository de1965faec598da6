"""What only a real GPU would make the daemon do, tried on the pretend one of tests/stand_in."""

import pytest
from harness import PATIENCE, STAND_IN, decode, metadata, wait_for
from streams import WebSocket, frame_showing


@pytest.fixture
def gpu(start_daemon):
    return start_daemon(program=(STAND_IN,), env={"STAND_IN_SECONDS": "0.08"})


def main_view(daemon):
    return daemon.get("status")["views"]["main"]


def test_frames_overlap_and_each_still_shows_its_own_state(gpu):
    with WebSocket(gpu) as stream:
        seqs = []
        for fog in [0.2, 0.8, 0.4, 1, 0]:
            jpeg = frame_showing(stream, stream.call("PATCH", "/weather", {"fog": fog})["revision"])
            assert decode(jpeg).mean() == pytest.approx(fog * 255, abs=2)
            seqs.append(metadata(jpeg)["seq"])
        assert seqs == sorted(set(seqs))
        wait_for(lambda: stream.frame() and main_view(gpu)["draws"] == 2, "two frames to be in flight")


def test_auto_is_high_shrinks_while_the_camera_moves_and_is_whole_when_paused(gpu):
    gpu.patch("state", {"render": {"quality": "auto"}, "views": {"main": {"stream": {"width": 64, "height": 720}}}})
    with WebSocket(gpu) as stream:
        stream.send({"type": "input", "move": [0, 0, 1]})
        wait_for(lambda: stream.frame() and main_view(gpu)["inner_scale"] < 0.7, "a smaller picture")
        assert main_view(gpu)["quality"] == "high"
        stream.send({"type": "input", "move": [0, 0, 0]})
        gpu.patch("clock", {"paused": True})
        wait_for(lambda: stream.frame() and main_view(gpu)["inner_scale"] == 1, "the full size")


def test_a_fixed_quality_is_never_scaled(gpu):
    gpu.patch("stream", {"width": 64, "height": 720})
    with WebSocket(gpu) as stream:
        stream.send({"type": "input", "move": [0, 0, 1]})
        assert {stream.frame() and main_view(gpu)["inner_scale"] for _ in range(12)} == {1}


def test_a_failed_frame_fails_a_snapshot_is_logged_once_and_leaves_streams_open(gpu):
    gpu.patch("weather", {"rain": 1})
    with WebSocket(gpu) as stream:
        for _ in range(2):
            reply = gpu.request("GET", "/snapshot.jpg")
            assert (reply.status, reply.json["detail"]) == (500, "the stand-in fails in the rain")
        assert frame_showing(stream, stream.call("PATCH", "/weather", {"rain": 0})["revision"])
    assert gpu.log.count("fails in the rain") == 1


def test_a_gpu_reset_saves_the_state_and_exits_with_a_failure(gpu):
    with WebSocket(gpu) as stream:
        stream.frame()
        gpu.patch("weather", {"lightning": 1, "fog": 0.25})
        assert gpu.process.wait(PATIENCE) == 1
    assert "GPU was reset" in gpu.log
    gpu.check_log()
    gpu.start()
    assert gpu.get("weather")["fog"] == 0.25


def test_a_reset_during_a_still_is_not_forgotten(gpu):
    gpu.patch("weather", {"fog": 0.25})
    reply = gpu.request("POST", "still", {"state": {"weather": {"lightning": 1}}})
    assert (reply.status, reply.json["detail"]) == (503, "the GPU was reset")
    assert gpu.process.wait(PATIENCE) == 1
    gpu.start()
    assert gpu.get("weather")["fog"] == 0.25
