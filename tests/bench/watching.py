"""Measuring as a client: a frame counts when its whole JPEG is here, and a repeat does not count."""

import selectors
import socket
import statistics
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Callable, Iterator

from harness import Daemon, metadata
from streams import Mjpeg, WebSocket

WARM_UP_FRAMES = 4  # the first ones compile shaders and fill tables

Steering = Callable[[float, float], dict[str, list[float]]]  # from the time so far and the last frame's, an input


def wander(elapsed: float, step: float) -> dict[str, list[float]]:
    """Drifts sideways and pans, to and fro, so that the view stays much the one that was composed."""
    way = 1 if (elapsed + 1) % 4 < 2 else -1
    return {"move": [0.15 * way, 0, 0], "look": [8 * way * step, 0]}


def tour(daemon: Daemon, leg_seconds: float) -> Steering:
    """Sends the camera round the scene's bookmarks, which needs no further steering."""
    daemon.patch("camera", {"path": list(daemon.get("bookmarks")), "leg_seconds": leg_seconds})
    return lambda elapsed, step: {}


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[min(int(len(values) * share), len(values) - 1)]


@dataclass
class Run:
    """What one viewer saw."""

    intervals: list[float] = field(default_factory=list)  # seconds between frames
    passes: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # mean milliseconds
    cpu_ms: dict[int, float] = field(default_factory=dict)  # of the render thread, by the number of the frame
    triangles: float = 0
    picture: bytes = b""

    @property
    def fps(self) -> float:
        return len(self.intervals) / sum(self.intervals)

    @property
    def frame_time(self) -> float:
        return statistics.median(self.intervals)


def watch(daemon: Daemon, seconds: float, steer: Steering) -> Run:
    """Watches the main view while steering it."""
    run, samples = Run(), []
    with WebSocket(daemon, "ack=1&adapt=0") as stream:
        for _ in range(WARM_UP_FRAMES):
            stream.send({"type": "input", **steer(0, 0.01)})  # any other look would end a tour
            stream.frame()
        start = last = time.perf_counter()
        while last - start < seconds:
            run.picture = stream.frame()
            now = time.perf_counter()
            run.intervals.append(now - last)
            stream.send({"type": "input", **steer(now - start, now - last)})
            stream.send({"id": "status", "method": "GET", "path": "/status"})
            last = now
        for _ in run.intervals:
            samples.append(stream.message(id="status")["body"]["views"]["main"])
    for sample in samples:
        run.cpu_ms[sample["frames"]] = sample["cpu_ms"]
        run.triangles += sample["triangles"] / len(samples)
        for name, milliseconds in {**sample["passes"], "(encoding)": sample["encode_ms"]}.items():
            run.passes[name] += milliseconds / len(samples)
    return run


@contextmanager
def crowd(daemon: Daemon, paths: list[str]) -> Iterator[None]:
    """Holds an MJPEG viewer on each path. They take all that comes and keep none, to leave the CPU to the daemon."""
    stopping = threading.Event()
    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        for path in paths:
            selector.register(stack.enter_context(Mjpeg(daemon, path)).socket, selectors.EVENT_READ)

        def drain() -> None:
            nowhere = bytearray(1 << 20)
            while not stopping.is_set():
                for key, _ in selector.select(0.1):
                    assert isinstance(key.fileobj, socket.socket)
                    key.fileobj.recv_into(nowhere, 0, socket.MSG_TRUNC)

        thread = threading.Thread(target=drain)
        thread.start()
        try:
            yield
        finally:
            stopping.set()
            thread.join()


def command_latencies(daemon: Daemon, seconds: float, frame_time: float) -> list[float]:
    """Times commands, sent at all phases of a frame, until the first frame that shows each."""
    latencies: list[float] = []
    with WebSocket(daemon, "adapt=0") as stream:
        stream.send({"type": "input", "move": [0.02, 0, 0]})
        stream.frame()
        end = time.perf_counter() + seconds
        while time.perf_counter() < end:
            time.sleep(frame_time * (len(latencies) * 0.618 % 1))
            sent = time.perf_counter()
            revision = stream.call("PATCH", "/post", {"exposure": len(latencies) % 2 / 100})["revision"]
            while metadata(stream.frame())["revision"] < revision:
                pass
            latencies.append(time.perf_counter() - sent)
    return latencies


def longest_gap(daemon: Daemon, patch: object, frames: int = 25) -> tuple[float, float]:
    """Returns the longest time between the frames that follow a change of state, and the median."""
    with WebSocket(daemon, "ack=1&adapt=0") as stream:
        for _ in range(WARM_UP_FRAMES):
            stream.frame()
        stream.send({"id": 1, "method": "PATCH", "path": "/state", "body": patch})
        times = [time.perf_counter()]
        for _ in range(frames):
            stream.frame()
            times.append(time.perf_counter())
    gaps = [later - earlier for earlier, later in zip(times, times[1:])]
    return max(gaps), statistics.median(gaps)


def rest_latencies(daemon: Daemon, seconds: float) -> list[float]:
    """Times small requests, each on a new connection as curl's are, while a moving view is streamed flat out."""
    latencies = []
    with crowd(daemon, ["/stream.mjpg"]), WebSocket(daemon, "frames=0") as driver:
        driver.send({"type": "input", "move": [0.02, 0, 0]})
        end = time.perf_counter() + seconds
        while (sent := time.perf_counter()) < end:
            daemon.request("GET", "weather")
            latencies.append(time.perf_counter() - sent)
            time.sleep(0.01)
    return latencies
