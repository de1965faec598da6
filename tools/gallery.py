"""Renders contact sheets: every bookmark of every scene, through the day and in each weather, at each tier."""

import argparse
import sys
import tempfile
from pathlib import Path
from typing import Any

from harness import BUILD, ROOT, Daemon
from PIL import Image, ImageDraw

AS_IS = "as-is"
TIMES = ["dawn", "noon", "sunset", "night"]
WEATHERS = sorted(path.stem for path in (ROOT / "assets/weather").glob("*.json"))
SCENES = sorted(path.stem for path in (ROOT / "assets/scenes").glob("*.json") if path.stem != "empty")
DAWN_ELEVATION, SUNSET_ELEVATION = 3, 1  # degrees
SHEET_WIDTH, CAPTION_HEIGHT = 2000, 16  # pixels


def hours_of_day(daemon: Daemon) -> dict[str, float]:
    """Finds the hours of TIMES at the live scene's place and date, to five minutes."""
    elevations: dict[float, float] = {}
    for step in range(24 * 12):
        daemon.patch("time", {"hour": step / 12})
        elevations[step / 12] = daemon.get("status")["sun"]["elevation"]
    noon = max(elevations, key=elevations.__getitem__)

    def nearest(elevation: float, morning: bool) -> float:
        half_day = (hour for hour in elevations if ((hour - noon) % 24 > 12) == morning)
        return min(half_day, key=lambda hour: abs(elevations[hour] - elevation))

    return {"dawn": nearest(DAWN_ELEVATION, True), "noon": noon, "sunset": nearest(SUNSET_ELEVATION, False),
            "night": (noon + 12) % 24}


def patch_for(condition: str, hours: dict[str, float]) -> dict[str, Any]:
    """Returns what a condition changes in a scene."""
    if condition in TIMES:
        return {"time": {"hour": hours[condition]}}
    return {} if condition == AS_IS else {"weather": {"preset": condition}}


def contact_sheet(tiles: dict[str, Image.Image], per_bookmark: int) -> Image.Image:
    """Lays captioned tiles out in rows. Where a bookmark has several, it starts a row of its own."""
    width, height = next(iter(tiles.values())).size
    group = per_bookmark if per_bookmark > 1 else len(tiles)
    columns = max(1, min(group, SHEET_WIDTH // width))
    rows_per_group = -(-group // columns)
    sheet = Image.new("RGB", (columns * width, len(tiles) // group * rows_per_group * (height + CAPTION_HEIGHT)))
    for index, (caption, tile) in enumerate(tiles.items()):
        row, column = divmod(index % group, columns)
        top = (index // group * rows_per_group + row) * (height + CAPTION_HEIGHT)
        ImageDraw.Draw(sheet).text((column * width + 4, top + 3), caption)
        sheet.paste(tile, (column * width, top + CAPTION_HEIGHT))
    return sheet


def render_scene(daemon: Daemon, scene: str, options: argparse.Namespace) -> None:
    """Writes one sheet for each tier, and each tile as a file of its own."""
    known = list(daemon.patch("state", {"scene": scene})["bookmarks"])
    bookmarks = [name for name in known if not options.bookmark or name in options.bookmark]
    if not bookmarks:
        print(f"{scene}: no such bookmark; it has {', '.join(known) or 'none'}", file=sys.stderr)
        return
    hours = hours_of_day(daemon) if set(options.condition) & set(TIMES) else {}
    width, height = map(int, options.size.split("x"))
    for quality in options.quality:
        tiles = {}
        for bookmark in bookmarks:
            for condition in options.condition:
                state = {"scene": scene, "render": {"quality": quality}, **patch_for(condition, hours),
                         "views": {"main": {"camera": {"bookmark": bookmark}}}}
                tile = Image.fromarray(daemon.still(state, width=width, height=height, samples=options.samples))
                tile.save(options.output / "tiles" / f"{scene}-{bookmark}-{condition}-{quality}.png")
                tiles[f"{bookmark}, {condition}"] = tile
        path = options.output / f"{scene}-{quality}.png"
        contact_sheet(tiles, len(options.condition)).save(path)
        print(path, flush=True)


def main() -> None:
    """Each filter takes several values."""
    conditions = [AS_IS, *TIMES, *WEATHERS]
    parser = argparse.ArgumentParser(prog="./run gallery", description=__doc__)
    parser.add_argument("--scene", nargs="+", choices=SCENES, default=SCENES)
    parser.add_argument("--bookmark", nargs="+")
    parser.add_argument("--condition", nargs="+", choices=conditions, default=conditions)
    parser.add_argument("--quality", nargs="+", choices=["low", "medium", "high", "ultra"], default=["low", "high"])
    parser.add_argument("--size", default="400x225", help="of a tile")
    parser.add_argument("--samples", type=int, default=1)
    parser.add_argument("-o", "--output", type=Path, default=BUILD / "gallery")
    options = parser.parse_args()

    (options.output / "tiles").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Daemon(Path(folder), "--scene", "empty") as daemon:
        for scene in options.scene:
            render_scene(daemon, scene, options)


if __name__ == "__main__":
    main()
