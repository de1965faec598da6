"""Takes measurable pictures of the `empty` scene, and finds points of the world in them."""

from __future__ import annotations

from typing import Any

import numpy as np

from harness import Daemon

NIGHT = {"date": "2026-01-18", "hour": 0}  # new moon
MOONLIT = {"date": "2026-01-03", "hour": 0}  # full moon, high in the south
FROM_ABOVE = {"position": [0, 12, 0], "yaw": 0, "pitch": -90}


def to_linear(pixels: Any) -> Any:
    """Decodes 8-bit sRGB."""
    value = np.asarray(pixels) / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def luminance(color: Any) -> Any:
    """Of linear or encoded colours in the last axis."""
    return np.asarray(color) @ [0.2126, 0.7152, 0.0722]


class Shot:
    """A still without tone curve, bloom or antialiasing, unless `post` asks for them.

    Keyword arguments are sections of the state; `options` are the still's own, such as width or channel.
    """

    def __init__(self, daemon: Daemon, camera: dict[str, Any], post: dict[str, Any] | None = None,
                 options: dict[str, Any] | None = None, **sections: Any) -> None:
        self.camera = {"yaw": 0, "pitch": 0, "fov": 50, **camera}
        lens = {"tonemap": "none", "bloom": 0, "antialias": "off", **(post or {})}
        views = {**sections.pop("views", {}), "main": {"camera": self.camera, "post": lens}}
        self.pixels = daemon.still({"scene": "empty", **sections, "views": views}, **(options or {}))

    @property
    def linear(self) -> Any:
        """The colours as linear light."""
        return to_linear(self.pixels)

    @property
    def light(self) -> Any:
        """Each pixel's linear luminance."""
        return luminance(self.linear)

    def place(self, point: Any) -> tuple[int, int]:
        """Returns the row and column that show a point of the world."""
        yaw, pitch = np.radians([self.camera["yaw"], self.camera["pitch"]])
        forward = np.array([np.sin(yaw) * np.cos(pitch), np.sin(pitch), -np.cos(yaw) * np.cos(pitch)])
        right = np.array([np.cos(yaw), 0, np.sin(yaw)])
        offset = np.subtract(point, self.camera["position"])
        height, width = self.pixels.shape[:2]
        scale = height / 2 / np.tan(np.radians(self.camera["fov"]) / 2) / (offset @ forward)
        row, column = height / 2 + offset @ np.cross(forward, right) * scale, width / 2 + offset @ right * scale
        assert 0 <= row < height and 0 <= column < width, f"{point} is outside the picture"
        return int(row), int(column)

    def color_at(self, point: Any) -> Any:
        """The linear colour at a point of the world."""
        return to_linear(self.pixels[self.place(point)])

    def light_at(self, point: Any) -> float:
        """Its luminance."""
        return float(luminance(self.color_at(point)))


def size(width: int, height: int, **options: Any) -> dict[str, Any]:
    """Options for a Shot of another size."""
    return {"width": width, "height": height, **options}


def box(position: Any, scale: Any = 1, color: str = "#ffffff", **material: Any) -> dict[str, Any]:
    """An object to put in a Shot."""
    return {"shape": "box", "position": position, "scale": scale, "material": {"color": color, **material}}
