"""How far live frames are from stills of eight samples at their own pose and moment."""

import io
import time
from typing import Any

import numpy as np
from far import ssim
from harness import Daemon, metadata
from PIL import Image
from streams import WebSocket

SAMPLES = 8
DRIFTING = [("weather", "wind_offset"), ("sky", "cloud_offset")]  # evenly with the clock, in a steady wind


def record(daemon: Daemon, seconds: float, count: int) -> tuple[float, list[bytes]]:
    """Returns the frame rate, and some frames from evenly along the way."""
    with WebSocket(daemon, "ack=1&adapt=0") as stream:
        start = time.perf_counter()
        while time.perf_counter() < start + 2:
            stream.frame()
        frames, start = [], time.perf_counter()
        while (elapsed := time.perf_counter() - start) < seconds:
            frames.append(stream.frame())
    return len(frames) / elapsed, [frames[(2 * i + 1) * len(frames) // (2 * count)] for i in range(count)]


def state_of(said: dict[str, Any], before: dict[str, Any], after: dict[str, Any]) -> dict[str, Any]:
    """Returns the patch that a frame shows, given two states of the same run."""
    share = (said["seconds"] - before["clock"]["seconds"]) / (after["clock"]["seconds"] - before["clock"]["seconds"])
    pose = {key: said["camera"][key] for key in ("position", "yaw", "pitch", "fov")}
    state = {"clock": {"seconds": said["seconds"]}, "render": {"quality": "low"},
             "views": {"main": {"camera": {**pose, "path": None, "mode": "fly"}}}}
    for section, key in DRIFTING:
        state[section] = {key: [a + (b - a) * share for a, b in zip(before[section][key], after[section][key])]}
    return state


def measure(daemon: Daemon, seconds: float, count: int) -> tuple[float, list[float]]:
    """Returns the frame rate, and 1 - SSIM of colour for some of the frames."""
    before = daemon.get("state")
    fps, frames = record(daemon, seconds, count)
    after = daemon.get("state")
    errors = []
    for jpeg in frames:
        live = np.asarray(Image.open(io.BytesIO(jpeg)))
        still = daemon.still(state_of(metadata(jpeg), before, after), width=live.shape[1], height=live.shape[0],
                             samples=SAMPLES)
        errors.append(1 - ssim(live, still)[0])
    return fps, errors
