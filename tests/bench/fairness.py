"""Whatever one client does within the limits, another's /healthz and small commands answer within 0.25 s."""

import io
import itertools
import multiprocessing
import statistics
import tempfile
import threading
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Callable, Iterator, Protocol

import numpy as np
from harness import Daemon, metadata, wait_for
from loads import READING_FLOODS, UPGRADE, Flood, boxes, convoy, message, request
from PIL import Image
from streams import Connection, Mjpeg, metric

STANDARD_SECONDS = 0.25
MOST_OBJECTS = 20_000
MOST_UPLOADS = 1000
LARGE_UPLOADS = 20
RESTARTS = 9
FORESTS = {"width": 1920, "height": 1080, "samples": 256, "state": {
    "scene": "empty", "render": {"quality": "ultra"},
    "scatter": {f"wood-{i}": {"model": "birch", "count": 20_000} for i in range(16)}}}


class Row(Protocol):
    def __call__(self, workload: str, measured: str, value: float, *, most: float, unit: str) -> None: ...


def timed(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


class Commander(Connection):
    """Sends small commands over a WebSocket. It does not parse the news, which would be timed with them."""

    def __init__(self, daemon: Daemon) -> None:
        super().__init__(daemon)
        self.socket.sendall(UPGRADE)
        assert self.read_piece().startswith(b"HTTP/1.1 101")
        self.command()

    def command(self) -> None:
        self.socket.sendall(message("PATCH", "/water", {}))
        opening, seen = b'{"id":null,"status":200,', b""
        while opening not in seen:
            seen = seen[-len(opening):] + self.read_piece()


class Bystander:
    """Another client: it asks for /healthz, sends small commands both ways and watches a stream, each on a thread."""

    def __init__(self, daemon: Daemon) -> None:
        self.daemon = daemon
        self.worst = {"health": 0.0, "command": 0.0, "message": 0.0, "gap": 0.0}
        self.failures: list[BaseException] = []
        self.stopping = threading.Event()
        self.seq = -1

    def repeat(self, what: str, action: Callable[[], object], pause: float) -> None:
        try:
            while not self.stopping.wait(pause):
                seconds = timed(action)
                self.worst[what] = max(self.worst[what], seconds)
        except (AssertionError, OSError, EOFError) as failure:
            self.failures.append(failure)

    def await_frame(self, stream: Mjpeg) -> None:
        while (seq := metadata(stream.frame())["seq"]) == self.seq and not self.stopping.is_set():
            pass
        self.seq = seq

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Its commands change the picture, so that frames are due in a paused world too."""
        daemon, exposures = self.daemon, itertools.cycle([0, 0.01, 0.02])
        with Mjpeg(daemon) as stream, Commander(daemon) as commander:
            self.await_frame(stream)
            jobs = [("health", lambda: daemon.request("GET", "/healthz").ok(), 0.01),
                    ("command", lambda: daemon.patch("post", {"exposure": next(exposures)}), 0.02),
                    ("message", commander.command, 0.02),
                    ("gap", lambda: self.await_frame(stream), 0)]
            threads = [threading.Thread(target=self.repeat, args=job) for job in jobs]
            for thread in threads:
                thread.start()
            try:
                yield
            finally:
                self.stopping.set()
                for thread in threads:
                    thread.join()
        assert not self.failures, self.failures


class Fairness:
    """Each `measure_` method prints the rows of one kind of load."""

    def __init__(self, row: Row, seconds: float, scratch: Path) -> None:
        self.row, self.seconds, self.scratch = row, seconds, scratch

    def start(self, objects: int = 0) -> Daemon:
        """The picture is small, so that a gap in the stream is the loop's doing and not the renderer's."""
        daemon = Daemon(Path(tempfile.mkdtemp(dir=self.scratch)), "--scene", "empty", "--size", "160x90", "--quality",
                        "low", debug=False)
        daemon.patch("state", boxes(objects))
        daemon.snapshot()
        return daemon

    def under(self, daemon: Daemon, name: str, load: Callable[[], object]) -> None:
        """The load has a process of its own, so that it does not hold up the bystander's threads."""
        bystander = Bystander(daemon)
        go = multiprocessing.Event()
        process = multiprocessing.get_context("fork").Process(target=lambda: go.wait() and load(), daemon=True)
        process.start()
        with bystander.watching():
            go.set()
            process.join()
        assert process.exitcode == 0, f"the load failed: {name}"
        health, command, sent, gap = (1000 * seconds for seconds in bystander.worst.values())
        self.row(name, f"`/healthz` {health:.0f}, command {command:.0f}, by WebSocket {sent:.0f}, between frames "
                 f"{gap:.0f} ms", max(health, command, sent) / 1000, most=STANDARD_SECONDS, unit=" s")

    def measure_reading(self) -> None:
        with self.start(MOST_OBJECTS) as daemon:
            self.under(daemon, "20,000 objects, and no load", lambda: time.sleep(self.seconds))
            for name, flood in READING_FLOODS.items():
                self.under(daemon, name, partial(flood().run, daemon, self.seconds))
            self.under(daemon, "500 WebSockets being greeted", partial(Flood(500, b"", True).run, daemon, self.seconds))

    def measure_writing(self) -> None:
        moves = [boxes(MOST_OBJECTS, height) for height in (-60, -50)]
        floods = {
            "200 connections, pipelined small commands": Flood(200, request("PATCH", "/api/v1/sky", {}) * 2000),
            "200 WebSockets, small commands that each is told of": Flood(
                200, message("PATCH", "/sky", {}) * 2000, True),
            "Patches of 20,000 objects, each saved": Flood(
                4, b"".join(request("PATCH", "/api/v1/state", move) for move in moves) * 20),
            "The same, from and to 48 WebSockets": Flood(
                48, b"".join(message("PATCH", "/state", move) for move in moves) * 2, True),
            "Patches that give 20,000 objects paths, in a million values": Flood(
                2, b"".join(request("PATCH", "/api/v1/state", convoy(MOST_OBJECTS, height)) for height in (0, 1)) * 4),
        }
        for name, flood in floods.items():
            with self.start(MOST_OBJECTS) as daemon:
                self.under(daemon, name, partial(flood.run, daemon, self.seconds))

    def measure_transitions(self) -> None:
        def step() -> None:
            daemon.post("step", {"ticks": 36_000})
            time.sleep(1)

        def ease() -> None:
            daemon.request("PATCH", "state?transition=600", boxes(MOST_OBJECTS, -90)).ok()
            time.sleep(self.seconds)

        def save() -> None:
            daemon.request("POST", "scene/save", {"name": "crowd"}).ok()
            daemon.request("GET", "scenes/crowd").ok()
            daemon.request("PATCH", "state", {"scene": "crowd"}).ok()

        with self.start(2000) as daemon:
            daemon.patch("state?transition=1200", {**boxes(2000, -90), "clock": {"paused": True}})
            self.under(daemon, "A step of 36,000 ticks with 2,000 objects in transition", step)
        with self.start(MOST_OBJECTS) as daemon:
            self.under(daemon, "20,000 objects in transition", ease)
            self.under(daemon, "The same, told to a WebSocket", partial(Flood(1, b"", True).run, daemon, self.seconds))
            self.under(daemon, "Keeping, reading and loading a scene of 20,000 objects", save)

    def measure_uploads(self) -> None:
        def restart() -> tuple[float, float]:
            seconds = []
            for _ in range(RESTARTS):
                daemon.stop()
                seconds.append(timed(daemon.start))
            return statistics.median(seconds), metric(daemon, "process_resident_memory_bytes") / 1e6

        def use() -> None:
            daemon.put("objects/poster", {"shape": "box", "material": {"texture": "0.jpg"}})
            daemon.snapshot()

        with self.start() as daemon:
            empty = restart()
            large, small = jpeg(8192, 4096), jpeg(64, 64)
            for index in range(MOST_UPLOADS):
                daemon.put(f"assets/{index}.jpg", large if index < LARGE_UPLOADS else small)
            full = restart()
            for what, unit, index in [("Start-up", "s", 0), ("Memory", "MB", 1)]:
                self.row(f"{what} with 1,000 unused uploads, 20 of them 8192×4096, against none",
                         f"{full[index]:.3g} and {empty[index]:.3g} {unit}", full[index] / empty[index], most=1.2,
                         unit="×")
            daemon.snapshot()
            self.under(daemon, "First use of an 8192×4096 upload", use)
            head = b"PUT /api/v1/assets/a.obj HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n"
            upload = head % (250 << 20) + bytes(250 << 20)
            self.under(daemon, "Two uploads of 250 MiB", partial(Flood(2, upload).run, daemon, self.seconds))

    def measure_stills(self) -> None:
        @contextmanager
        def forests() -> Iterator[None]:
            with Connection(daemon) as client:
                client.socket.sendall(request("POST", "/api/v1/still", FORESTS))
                wait_for(lambda: metric(daemon, "fjord_pending_stills") == 1, "the still to be taken on", 10)
                yield

        def pick() -> None:
            daemon.post("pick", {"x": 0.5, "y": 0.75})

        with self.start() as daemon:
            pick()
            with forests():
                self.under(daemon, "A still with 16 scatters of 20,000 plants", lambda: time.sleep(self.seconds))
                self.row("A pick during that still", "", timed(pick), most=1, unit=" s")
            self.row("From abandoning that still to the next one's answer", "", timed(daemon.still), most=2, unit=" s")
            with forests():
                time.sleep(self.seconds / 2)
                self.row("From SIGTERM during that still to the exit", "", timed(daemon.stop), most=5, unit=" s")


def jpeg(width: int, height: int) -> bytes:
    cells = np.random.default_rng(1).integers(0, 256, (height // 32, width // 32, 3), np.uint8)
    file = io.BytesIO()
    Image.fromarray(cells).resize((width, height)).save(file, "JPEG")
    return file.getvalue()


LOADS: dict[str, Callable[[Fairness], None]] = {
    name.removeprefix("measure_"): method for name, method in vars(Fairness).items() if name.startswith("measure_")}
