"""The yard: nine copies of one model on a plain floor, for fjord and for the peer."""

import base64
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np
from chromium import start_chromium
from harness import Daemon, wait_for
from models import Gltf, archive, picture

HERE = Path(__file__).resolve().parent
LAYOUT: dict[str, Any] = {
    "width": 1280, "height": 720, "fov": 50,
    "size": 2.08,  # metres; Khronos's water bottle at scale 8
    "spots": [(x, z) for x in (-2.5, 0, 2.5) for z in (-2.5, 0, 2.5)],
    "radius": 8, "eye_height": 3, "degrees_per_second": 30,
}
# Chromium's own choice without a GPU is SwiftShader, at less than half the speed.
ON_MESA = ["--use-gl=angle", "--use-angle=gl-egl", "--enable-gpu", "--ignore-gpu-blocklist"]


def write_flask(path: Path) -> None:
    """Writes a lathed flask of 4,608 triangles with colour, metal and roughness, and normal maps."""
    rings, sides = 49, 49
    height, angle = np.meshgrid(np.linspace(0, 1, rings), np.linspace(0, 2 * np.pi, sides), indexing="ij")
    radius = np.interp(height, [0, 0.02, 0.62, 0.8, 0.98, 1], [0, 0.2, 0.2, 0.09, 0.1, 0])
    corner = np.arange(rings * sides).reshape(rings, sides)[:-1, :-1].reshape(-1, 1)
    normals = np.stack([np.sin(angle), -np.gradient(radius, axis=0) * rings, np.cos(angle)], -1)
    flask = Gltf()
    flask.primitive["indices"] = flask.accessor((corner + [0, 1, sides + 1, 0, sides + 1, sides]).ravel(), "uint16")
    points = np.stack([radius * np.sin(angle), height, radius * np.cos(angle)], -1).reshape(-1, 3)
    flask.primitive["attributes"] = {
        "POSITION": flask.accessor(points, min=points.min(0).tolist(), max=points.max(0).tolist()),
        "NORMAL": flask.accessor((normals / np.linalg.norm(normals, axis=-1, keepdims=True)).reshape(-1, 3)),
        "TEXCOORD_0": flask.accessor(np.stack([angle / (2 * np.pi), height], -1).reshape(-1, 2)),
    }

    def speckled(*mean: int) -> dict[str, Any]:
        return flask.texture(picture(np.random.default_rng(1).normal(mean, 12, (64, 64, 3)).clip(0, 255)))

    del flask.material["extensions"]
    flask.material["normalTexture"] = speckled(128, 128, 250)
    flask.material["pbrMetallicRoughness"] = {"baseColorTexture": speckled(200, 150, 70),
                                              "metallicRoughnessTexture": speckled(255, 90, 200)}
    path.write_bytes(flask.binary())


def circle(_elapsed: float, step: float) -> dict[str, list[float]]:
    """Drives the orbit round the yard."""
    return {"look": [-LAYOUT["degrees_per_second"] * step, 0]}


def set_up(daemon: Daemon, model: Path) -> None:
    """Loads the yard, with an orbiting camera."""
    name, content = model.name, model.read_bytes()
    if model.suffix == ".gltf":
        files = [path for path in model.parent.rglob("*") if path.is_file()]
        name, content = "yard.zip", archive({str(path.relative_to(model.parent)): path.read_bytes() for path in files})
    daemon.put(f"assets/{quote(name)}", content)
    target, rise = [0, LAYOUT["size"] / 2, 0], LAYOUT["eye_height"] - LAYOUT["size"] / 2
    daemon.patch("state", {
        "scene": "empty",
        "render": {"quality": "low", "shadows": "pcf"},
        "objects": {f"{x},{z}": {"model": name, "position": [x, 0, z], "fit": LAYOUT["size"]}
                    for x, z in LAYOUT["spots"]},
        "views": {"main": {
            "camera": {"mode": "orbit", "target": target, "distance": float(np.hypot(LAYOUT["radius"], rise)),
                       "pitch": -float(np.degrees(np.arctan2(rise, LAYOUT["radius"]))), "fov": LAYOUT["fov"]},
            "post": {"antialias": "off", "bloom": 0},
            "stream": {"width": LAYOUT["width"], "height": LAYOUT["height"], "fps": 240, "jpeg_quality": 80}}},
    })


class QuietFiles(SimpleHTTPRequestHandler):
    """Serves a folder without a line for each request."""

    def log_message(self, *_: Any) -> None:
        pass


def measure_peer(model: Path, seconds: float, folder: Path) -> dict[str, Any]:
    """Returns the peer's `fps`, `device`, `version` and last `picture`. `folder` is scratch space."""
    (folder / "peer").symlink_to(HERE)
    (folder / "model").symlink_to(model.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietFiles, directory=str(folder))) as server, \
            start_chromium(*ON_MESA) as browser:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        browser.get(f"http://127.0.0.1:{server.server_port}/peer/peer.html")
        wait_for(lambda: bool(browser.execute_script("return Boolean(window.measure)")), "three.js to load")
        browser.set_script_timeout(seconds + 120)
        result: dict[str, Any] = browser.execute_script(
            "return measure(...arguments)", {**LAYOUT, "model": f"/model/{quote(model.name)}"}, seconds)
        server.shutdown()
    return {**result, "picture": base64.b64decode(result["picture"].split(",")[1])}
