"""Streams over a real link: flying through the village at 720p with no other flag, behind `Line`."""

import io
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any, Callable

import cv2
import numpy as np
from harness import Daemon, metadata
from line import Line
from PIL import Image
from streams import WebSocket
from video import VideoSocket, play, said
from watching import tour

LEG_SECONDS = 12  # as a path has by default
WARM_UP_SECONDS = 3
STAGE_SECONDS = 10  # of each of the line's three rates
SETTLED_SHARE = 0.8  # of the frames that are rendered; and once the line is back, of their size on loopback
SETTLED_AGE = 0.15  # seconds more than before the fall
LUMA = np.array([0.299, 0.587, 0.114])


@dataclass
class Arrival:
    """One frame, with when it came by the daemon's clock."""

    at: float
    age: float
    size: int
    seq: int


def rate(arrivals: list[Arrival]) -> float:
    return (len(arrivals) - 1) / (arrivals[-1].at - arrivals[0].at)


def median_age(arrivals: list[Arrival]) -> float:
    return statistics.median(arrival.age for arrival in arrivals)


def megabits(arrivals: list[Arrival]) -> float:
    return sum(arrival.size for arrival in arrivals[1:]) / (arrivals[-1].at - arrivals[0].at) / 125_000


def joined(first: list[Arrival], second: list[Arrival]) -> list[Arrival]:
    """Returns two flights as one, with no time between them."""
    return first + [replace(arrival, at=arrival.at + first[-1].at - second[0].at) for arrival in second[1:]]


def receive(stream: WebSocket, seconds: float) -> list[Arrival]:
    arrivals, end = [], time.time() + seconds
    while time.time() < end:
        frame, now = stream.frame(), time.time()
        stamp = stream.describe(frame)
        arrivals.append(Arrival(now, now - stamp["unix_ms"] / 1000, len(frame), stamp["seq"]))
    return arrivals


def settling_time(arrivals: list[Arrival], is_good: Callable[[list[Arrival]], bool]) -> float:
    """Seconds until the first frame after which every stretch of two seconds is good."""
    settled = arrivals[0].at
    for first in arrivals:
        stretch = [arrival for arrival in arrivals if first.at <= arrival.at <= first.at + 2]
        if first.at + 2 <= arrivals[-1].at and (len(stretch) < 2 or not is_good(stretch)):
            settled = first.at
    return settled - arrivals[0].at


def ssim(a: Any, b: Any) -> tuple[float, float]:
    """Wang's structural similarity with the usual Gaussian window: of red, green and blue, and of luma alone."""
    def mean(picture: Any) -> Any:
        return cv2.GaussianBlur(picture, (11, 11), 1.5)

    x, y = (np.dstack([rgb, rgb @ LUMA]).astype(np.float32) for rgb in (a, b))
    mx, my = mean(x), mean(y)
    covariance, variances = mean(x * y) - mx * my, mean(x * x + y * y) - mx * mx - my * my
    alike = (2 * mx * my + 6.5025) * (2 * covariance + 58.5225) / ((mx * mx + my * my + 6.5025) * (variances + 58.5225))
    return float(alike[..., :3].mean()), float(alike[..., 3].mean())


def as_jpeg(picture: Any, quality: int) -> tuple[float, float, int]:
    """Returns both SSIMs and the size of the picture as a JPEG, subsampled as the daemon's are."""
    Image.fromarray(picture).save(file := io.BytesIO(), "JPEG", quality=quality, subsampling="4:2:0")
    return *ssim(picture, np.asarray(Image.open(file))), file.getbuffer().nbytes


class Far:
    """Each measurement flies the same route from its start."""

    def __init__(self, row: Callable[..., None], seconds: float, daemon: Daemon) -> None:
        self.row, self.seconds, self.daemon = row, seconds, daemon
        self.start = daemon.get("camera")
        self.fly(VideoSocket, seconds=3 * STAGE_SECONDS)  # to meet every shader once

    def take_off(self) -> None:
        self.daemon.patch("camera", {"path": None, **{key: self.start[key] for key in ("position", "yaw", "pitch")}})
        tour(self.daemon, LEG_SECONDS)

    def fly(self, client: Any, *line: float, seconds: float = 0) -> list[Arrival]:
        self.take_off()
        with Line(self.daemon, *line) as far, client(self.daemon, "ack=1", port=far.port) as stream:
            receive(stream, WARM_UP_SECONDS)
            return receive(stream, seconds or 2 * self.seconds)

    def measure_bytes(self) -> None:
        """JPEG at quality 100 stands for the unencoded frames, and every twelfth of them is compared."""
        self.daemon.patch("stream", {"jpeg_quality": 100})
        self.take_off()
        with VideoSocket(self.daemon, "adapt=0") as video, WebSocket(self.daemon, "adapt=0") as stills:
            originals, end = {}, time.time() + 3 * self.seconds
            while time.time() < end:
                video.frame()
                jpeg = stills.frame()
                originals[metadata(jpeg)["seq"]] = jpeg
        self.daemon.patch("stream", {"jpeg_quality": None})
        pairs = [(np.asarray(Image.open(io.BytesIO(originals[said(unit)["seq"]]))), frame)
                 for unit, frame in list(zip(video.units, play(b"".join(video.units))))[::12]
                 if said(unit)["seq"] in originals]
        scores, size = np.mean([ssim(*pair) for pair in pairs], axis=0), statistics.mean(map(len, video.units))
        curve = np.mean([[as_jpeg(pair[0], quality) for quality in (10, 15, 20, 30, 45, 80)] for pair in pairs], axis=0)
        for index, kind in enumerate(["colour", "luma"]):
            equal = float(np.interp(scores[index], curve[:, index], curve[:, 2], left=np.nan, right=np.nan))
            self.row(f"H.264's bytes against JPEG's at the same SSIM of {kind}",
                     f"{size / 1000:.1f} and {equal / 1000:.1f} kB at {scores[index]:.3f}", size / equal, most=1 / 3)

    def measure_rates(self) -> None:
        """The machine's speed drifts, so each flight is made twice, in opposite orders."""
        kinds: list[tuple[Any, ...]] = [(WebSocket, 100, 0.15), (WebSocket,), (VideoSocket,), (VideoSocket, 5, 0.08)]
        flights = [self.fly(*kind, seconds=self.seconds) for kind in kinds + kinds[::-1]]
        distant, jpeg, video, narrow = map(joined, flights[:len(kinds)], flights[::-1])
        for what, far, near in [("H.264's frame rate against JPEG's, on loopback", video, jpeg),
                                ("H.264 at 5 Mbit/s and 80 ms against loopback", narrow, video),
                                ("JPEG with acks at 100 Mbit/s and 150 ms against loopback", distant, jpeg)]:
            self.row(what, f"{rate(far):.1f} and {rate(near):.1f} fps; {megabits(far):.1f} and {megabits(near):.1f} "
                           "Mbit/s", rate(far) / rate(near), least=0.8)
        ages = 1000 * median_age(narrow), 1000 * median_age(video)
        self.row("Median age of an H.264 frame at 5 Mbit/s and 80 ms, beyond that on loopback",
                 f"{ages[0]:.0f} and {ages[1]:.0f} ms", ages[0] - ages[1], most=150, unit=" ms")

    def measure_fall(self) -> None:
        """Settled is as smooth and as fresh as before; and on the way up, with most of the bytes again.

        The machine's speed drifts, so a viewer on loopback takes the same frames meanwhile. Its limit on the frame
        rate is never reached, and keeps it from sharing an encoder.
        """
        self.take_off()
        with (Line(self.daemon, 5, 0.08) as line, VideoSocket(self.daemon, "ack=1", port=line.port) as stream,
              VideoSocket(self.daemon, "ack=1&adapt=0&fps=120") as beside, ThreadPoolExecutor() as pool):
            watching = pool.submit(receive, beside, WARM_UP_SECONDS + 3 * STAGE_SECONDS + 1)
            receive(stream, WARM_UP_SECONDS)
            before = receive(stream, STAGE_SECONDS)
            line.megabits = 1.5
            down = receive(stream, STAGE_SECONDS)
            line.megabits = 5
            up = receive(stream, STAGE_SECONDS)
            near = watching.result()

        def twin(stretch: list[Arrival]) -> list[Arrival]:
            return [each for each in near if stretch[0].seq <= each.seq <= stretch[-1].seq]

        def lag(stretch: list[Arrival]) -> float:
            return median_age(stretch) - median_age(twin(stretch))

        def is_smooth(stretch: list[Arrival]) -> bool:
            return len(stretch) >= SETTLED_SHARE * len(twin(stretch)) and lag(stretch) <= lag(before) + SETTLED_AGE

        def is_restored(stretch: list[Arrival]) -> bool:
            sizes = [sum(each.size for each in arrivals) for arrivals in (stretch, twin(stretch))]
            return is_smooth(stretch) and sizes[0] >= SETTLED_SHARE * sizes[1]

        freeze = float(np.diff([arrival.at for arrival in before[-1:] + down + up]).max())
        self.row("The link falls to 1.5 Mbit/s and comes back: the longest freeze", "", freeze, most=1, unit=" s")
        for way, arrivals, is_good in [("fall", down, is_smooth), ("return", up, is_restored)]:
            late = arrivals[len(arrivals) // 2:]
            self.row(f"Settled after the {way}", f"then {rate(late):.1f} of {rate(twin(late)):.1f} fps, and "
                     f"{megabits(late):.1f} of {megabits(twin(late)):.1f} Mbit/s",
                     settling_time(arrivals, is_good), most=5, unit=" s")
