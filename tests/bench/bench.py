"""Measures fjord from outside, as a client sees it, beside three.js on the same machine and in the same run."""

import argparse
import os
import re
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Callable, Iterator

import drivers
import fairness
import far
import numpy as np
import sharpness
import yard
from harness import BUILD, STAND_IN, Daemon
from streams import Mjpeg, metric
from watching import Run, command_latencies, crowd, longest_gap, percentile, rest_latencies, tour, wander, watch

SCENES = ["village", "island", "lagoon", "gallery"]
VIEWERS = 500
OBJECT_TAG = 4
RELEASED_ERRORS = {"at rest": 0.13, "flying": 0.25}  # 1 - SSIM
ENCODED_VIEWS = 16  # the world steps 60 times a second, so it takes several views to keep the encoders busy


class Bench:
    """Each `measure_` method prints the rows of one workload."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch, self.seconds = options, scratch, float(options.seconds)
        self.peer_rates: list[float] = []
        self.runs: dict[str, Run] = {}
        self.model: Path = options.model.resolve() if options.model else scratch / "flask.glb"
        if not options.model:
            yard.write_flask(self.model)

    @contextmanager
    def daemon(self, scene: str, size: str = "640x360", **variables: str) -> Iterator[Daemon]:
        """A fresh daemon at `low`, with no cap on its frame rate that matters."""
        with Daemon(Path(tempfile.mkdtemp(dir=self.scratch)), "--scene", scene, "--size", size, "--fps", 240,
                    "--quality", "low", env=variables, debug=False) as started:
            yield started

    @staticmethod
    def row(workload: str, measured: str, value: float, least: float | None = None, most: float | None = None,
            unit: str = "×") -> None:
        """Prints a row with its figure and its target, which is either `least` or `most`."""
        met = value >= least if least is not None else most is not None and value <= most
        target = f"≥ {least:g}" if least is not None else f"≤ {most:.3g}"
        figure, verdict = ("", "") if np.isnan(value) else (f"{value:.3g}{unit}", "met" if met else "MISSED")
        print(f"| {workload} | {measured} | {figure} | {target}{unit} | {verdict} |", flush=True)

    def keep(self, name: str, run: Run) -> Run:
        self.runs[name] = run
        (self.options.output / f"{name}.jpg").write_bytes(run.picture)
        return run

    def time_peer(self) -> dict[str, Any]:
        peer = yard.measure_peer(self.model, self.seconds, Path(tempfile.mkdtemp(dir=self.scratch)))
        self.peer_rates.append(peer["fps"])
        return peer

    def compare(self, rates: dict[str, float], least: float) -> None:
        """A machine's speed drifts, so rates are held against the peer's just before and just after them."""
        if self.peer_rates:
            self.time_peer()
        peer = statistics.mean(self.peer_rates[-2:] or [float("nan")])
        for workload, fps in rates.items():
            self.row(workload, f"{fps:.1f} fps" + (f", peer {peer:.1f}" if self.peer_rates else ""), fps / peer, least)

    def measure_peer(self) -> None:
        peer = self.time_peer()
        (self.options.output / "peer.jpg").write_bytes(peer["picture"])
        print(f"| Peer on the yard: three.js r{peer['version']}, {peer['device']} | {peer['fps']:.1f} fps | | | |")

    def measure_default(self) -> None:
        """The village as it comes, but for the cap on its frame rate. A flight is one whole round of its bookmarks."""
        with Daemon(self.scratch / "default", "--fps", 60, debug=False) as daemon:
            sharpness.record(daemon, 3, 1)  # which meets the shaders, and fills what is kept
            for what, share in [("at rest", 1), ("flying", 2 / 3)]:
                seconds, count = self.seconds, 2
                if what == "flying":
                    tour(daemon, far.LEG_SECONDS)
                    seconds, count = far.LEG_SECONDS * len(daemon.get("bookmarks")), 12
                fps, errors = sharpness.measure(daemon, seconds, count)
                self.compare({f"`village` with no flags, {what}": fps}, least=4)
                self.row(f"Its error {what}, 1 − SSIM against a still", f"{min(errors):.3f} to {max(errors):.3f}",
                         statistics.mean(errors), most=share * RELEASED_ERRORS[what], unit="")

    def measure_changes(self) -> None:
        """Two daemons make each change, and the second finds its shaders in Mesa's cache."""
        changes: dict[str, list[Any]] = {
            "weather": [{"weather": {"preset": name}} for name in ("clear", "blizzard", "rain", "fog")],
            "scene": [{"scene": "island"}]}
        cache = {"MESA_SHADER_CACHE_DIR": str(self.scratch / "changes")}
        for caches in ("cold", "warm"):
            with Daemon(self.scratch / f"changes-{caches}", env=cache, debug=False) as daemon:
                sharpness.record(daemon, 3, 1)
                for kind, patches in changes.items():
                    gap, usual = max(longest_gap(daemon, patch) for patch in patches)
                    self.row(f"Longest gap at a new {kind}, {caches} caches, in frame times",
                             f"{gap * 1000:.0f} and {usual * 1000:.0f} ms", gap / usual, most=3)

    def measure_yard(self) -> None:
        with self.daemon("empty") as daemon:
            yard.set_up(daemon, self.model)
            run = self.keep("yard", watch(daemon, self.seconds, yard.circle))
            assert (daemon.still(channel="tag") == OBJECT_TAG).mean() > 0.02, "the camera has lost sight of the yard"
        self.compare({"Yard, 1280×720": run.fps}, least=4.5)

    def measure_scenes(self) -> None:
        for scene in self.options.scene:
            with self.daemon(scene) as daemon:
                run = self.keep(scene, watch(daemon, self.seconds, wander))
                others = {}
                for bookmark in daemon.get("bookmarks") if self.options.bookmarks else []:
                    daemon.patch("camera", {"bookmark": bookmark})
                    others[bookmark] = watch(daemon, self.seconds / 2, wander).fps
            rates = {"opening view": run.fps, **others}
            self.compare({f"`{scene}`, {name}, 640×360": fps for name, fps in rates.items()}, least=4.5)

    def measure_terrain(self) -> None:
        """A tile of one arc second, with mountains of every size."""
        rows, columns = np.indices((3601, 3601), "f4")
        turns = np.random.default_rng(1).uniform(0, 2 * np.pi, (8, 3))
        heights = 1200 + sum(900 / 1.9 ** i * abs(np.sin((rows * np.cos(a) + columns * np.sin(a)) * 2 ** i / 170 + b))
                             for i, (a, b, _) in enumerate(turns))
        tile = np.asarray(heights).astype(">i2").tobytes()
        with self.daemon("village") as daemon:
            village = watch(daemon, self.seconds, wander).fps
            start = time.perf_counter()
            daemon.put("assets/N46E008.hgt", tile)
            daemon.patch("state", {"scene": "empty", "terrain": {"relief": {"elevation": "N46E008.hgt"}},
                                   "weather": {"clouds": 0.4}, "views": {"main": {"camera": {"geo": [46.5, 8.5]}}}})
            daemon.snapshot()
            self.row("A 3601×3601 tile, upload to first frame", "", time.perf_counter() - start, most=15, unit=" s")
            real = self.keep("real land", watch(daemon, self.seconds, wander)).fps
        self.row("Real land against `village`", f"{real:.1f} and {village:.1f} fps", real / village, least=0.8)

    def measure_latency(self) -> None:
        with self.daemon("village") as daemon:
            run = watch(daemon, self.seconds, wander)
            frame, slow = run.frame_time, percentile(run.intervals, 0.99)
            shown = statistics.median(command_latencies(daemon, self.seconds, frame))
            answered = percentile(rest_latencies(daemon, self.seconds), 0.99)
        self.row("Command to its frame, median, in frame times", f"{shown * 1000:.0f} ms", shown / frame, most=2)
        self.row("Frame time, 99th percentile against the median", f"{slow * 1000:.0f} and {frame * 1000:.0f} ms",
                 slow / frame, most=2)
        self.row("REST while rendering, 99th percentile, in frame times", f"{answered * 1000:.1f} ms",
                 answered / frame, most=0.25)

    def measure_shim(self) -> None:
        """With a GPU that costs nothing, the time that is left is fjord's own and the driver's."""
        with self.daemon("village", "1920x1080", **drivers.shim_environment()) as daemon:
            daemon.patch("render", {"quality": "high"})
            steering = tour(daemon, 3 * self.seconds / len(daemon.get("bookmarks")))
            watch(daemon, 3 * self.seconds, steering)  # which meets each shader and model for the first time
            times = list(watch(daemon, 3 * self.seconds, steering).cpu_ms.values())
        usual, slow = statistics.median(times), percentile(times, 0.99)
        self.row("CPU time of a frame on radeonsi's shim, flying at 1080p and `high`, 99th percentile against median",
                 f"{slow:.1f} and {usual:.1f} ms", slow / usual, most=2)

    def measure_viewers(self) -> None:
        with self.daemon("village") as daemon:
            alone = watch(daemon, self.seconds, wander).fps
            with crowd(daemon, ["/stream.mjpg?adapt=0"] * (VIEWERS - 1)):
                counters = ["fjord_sent_frames_total", 'fjord_view_frames_total{view="main"}']
                before = np.array([metric(daemon, name) for name in counters])
                together = watch(daemon, self.seconds, wander).fps
                sent, rendered = [metric(daemon, name) for name in counters] - before
        together *= min(sent / rendered / VIEWERS, 1)  # less the frames that the others missed
        self.row(f"{VIEWERS} viewers against one", f"{together:.1f} and {alone:.1f} fps", together / alone, least=0.9)

    def measure_instances(self) -> None:
        """The camera looks north at a thousand boxes; nine thousand more stand behind it."""
        def boxes(first: int, end: int, way: int) -> dict[str, object]:
            return {str(i): {"shape": "box", "position": [(i % 40 - 20) * 1.5, 0.5, way * (30 + i // 40 * 1.5)]}
                    for i in range(first, end)}

        with self.daemon("empty") as daemon:
            daemon.patch("state", {"objects": boxes(0, 1000, -1)})
            few = watch(daemon, self.seconds, wander).frame_time
            daemon.patch("state", {"objects": boxes(1000, 10000, 1)})
            many = watch(daemon, self.seconds, wander).frame_time
        self.row("Frame time with 10,000 instances against 1,000", f"{many * 1000:.1f} and {few * 1000:.1f} ms",
                 many / few, most=1.3)

    def measure_idle(self) -> None:
        def report(daemon: Daemon, what: str) -> None:
            time.sleep(2)
            before = metric(daemon, "process_cpu_seconds_total")
            time.sleep(self.seconds)
            used = metric(daemon, "process_cpu_seconds_total") - before
            self.row(f"Share of a core, {what}", f"{used * 1000:.0f} ms in {self.seconds:g} s",
                     100 * used / self.seconds, most=1, unit=" %")

        with self.daemon("village") as daemon:
            daemon.snapshot()
            report(daemon, "nobody watching")
            daemon.patch("clock", {"paused": True})
            with crowd(daemon, ["/stream.mjpg"]):
                daemon.snapshot()
                report(daemon, "watched but paused")

    def measure_start(self) -> None:
        cache = str(self.scratch / "cache")
        for caches, most in [("cold", 10), ("warm", 3)]:
            start = time.perf_counter()
            with self.daemon("village", "1280x720", XDG_CACHE_HOME=cache, MESA_SHADER_CACHE_DIR=cache) as daemon, \
                    Mjpeg(daemon) as stream:
                stream.frame()
                self.row(f"Start to the first frame of `village`, {caches} caches", "", time.perf_counter() - start,
                         most=most, unit=" s")

    def measure_memory(self) -> None:
        with self.daemon("village", "1280x720") as daemon:
            sizes = []
            for seconds in [self.seconds, self.options.memory_seconds]:
                watch(daemon, seconds, wander)
                sizes.append(metric(daemon, "process_resident_memory_bytes") / 1e6)
        self.row("Resident memory in `village`, 1280×720",
                 f"{sizes[1] - sizes[0]:+.1f} MB in {self.options.memory_seconds:g} s", sizes[1], most=450, unit=" MB")

    def measure_encoding(self) -> None:
        """A frame of the village goes through the daemon on a pretend GPU, and through libjpeg-turbo alone."""
        with self.daemon("village") as daemon:
            pixels = np.pad(daemon.still(width=1920, height=1080), [(0, 0), (0, 0), (0, 1)])
        path = self.scratch / "frame.rgbx"
        path.write_bytes(pixels.tobytes())
        count = f"{self.seconds * 200:.0f}"
        bare = float(subprocess.check_output([STAND_IN.parent / "bare-jpeg", path, "1920", count]))
        with Daemon(self.scratch / "stand-in", "--scene", "empty", "--quality", "high", program=(STAND_IN,),
                    env={"STAND_IN_PICTURE": str(path)}) as daemon:
            views = ["main", *map(str, range(1, ENCODED_VIEWS))]
            daemon.patch("state", {"views": {view: {"stream": {"width": 1920, "height": 1080, "fps": 60}}
                                             for view in views}})
            with crowd(daemon, [f"/stream.mjpg?adapt=0&view={view}" for view in views]):
                time.sleep(1)
                before = metric(daemon, "fjord_sent_frames_total")
                time.sleep(self.seconds)
                fps = (metric(daemon, "fjord_sent_frames_total") - before) / self.seconds
        self.row("Copying, encoding and sending 1080p against bare libjpeg-turbo", f"{fps:.0f} and {bare:.0f} fps",
                 fps / bare, least=0.8)

    def measure_labels(self) -> None:
        """Each still is a moment after the last, as in a data set. The first of each kind meets its shaders."""
        everything = ["color", "depth", "normal", "tag", "instance", "flow"]
        orders: list[dict[str, Any]] = [{"format": "png"}, {"channels": everything}]
        with self.daemon("empty") as daemon:
            for quality in ("low", "high"):
                times: list[float] = []
                for i, what in enumerate(orders * 4):
                    state = {"scene": "village", "render": {"quality": quality}, "clock": {"seconds": i}}
                    began = time.monotonic()
                    daemon.request("POST", "still", {"width": 1280, "height": 720, "state": state, **what}).ok()
                    times.append(time.monotonic() - began)
                alone, together = statistics.median(times[2::2]), statistics.median(times[3::2])
                self.row(f"All six channels and their labels against colour alone, `village` at 720p and `{quality}`",
                         f"{together:.2f} and {alone:.2f} s", together / alone, most=1.5)

    def measure_link(self) -> None:
        with Daemon(self.scratch / "link", debug=False) as daemon:
            flights = far.Far(self.row, self.seconds, daemon)
            flights.measure_bytes()
            flights.measure_rates()
            flights.measure_fall()

    def measure_fairness(self) -> None:
        loads = fairness.Fairness(self.row, self.seconds, self.scratch)
        for name in self.options.load:
            fairness.LOADS[name](loads)

    def print_passes(self) -> None:
        """Prints the mean time of each pass, dearest first."""
        runs = self.runs.values()
        print(f"\n| Pass, ms | {' | '.join(self.runs)} |\n|---|{'---:|' * len(runs)}")
        names = {name for run in runs for name in run.passes}
        for name in sorted(names, key=lambda name: -sum(run.passes[name] for run in runs)):
            print(f"| {name} | {' | '.join(f'{run.passes[name]:.1f}' for run in runs)} |")
        print(f"| Triangles | {' | '.join(f'{run.triangles:,.0f}' for run in runs)} |")


WORKLOADS: dict[str, Callable[[Bench], None]] = {
    name.removeprefix("measure_"): method for name, method in vars(Bench).items() if name.startswith("measure_")}


def main() -> None:
    """Prints Markdown, and leaves each workload's last frame in the output folder."""
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("model", nargs="?", type=Path, help="the yard's .glb or .gltf (a generated flask)")
    parser.add_argument("--only", nargs="+", choices=WORKLOADS, default=list(WORKLOADS))
    parser.add_argument("--scene", nargs="+", default=SCENES, help="for the workload `scenes`")
    parser.add_argument("--load", nargs="+", choices=fairness.LOADS, default=list(fairness.LOADS),
                        help="for the workload `fairness`")
    parser.add_argument("--bookmarks", action="store_true", help="measure at each bookmark too")
    parser.add_argument("--seconds", type=float, default=8, help="of each measurement")
    parser.add_argument("--memory-seconds", type=float, default=30, help="over which memory should stay flat")
    parser.add_argument("-o", "--output", type=Path, default=BUILD / "bench")
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        with bench.daemon("empty") as daemon:
            device = daemon.get("status")["device"]["renderer"]
        processor = re.search(r"model name\s*: (.*)|$", Path("/proc/cpuinfo").read_text())
        print(f"{len(os.sched_getaffinity(0))} cores of {processor and processor[1]}; {device}; the yard's model is "
              f"{bench.model.name}; load average {os.getloadavg()[0]:.1f} at the start.\n\n"
              "| Workload | Measured | Figure | Target | |\n|---|---|---:|---:|---|")
        for name, measure in WORKLOADS.items():
            if name in options.only:
                measure(bench)
        if bench.runs:
            bench.print_passes()


if __name__ == "__main__":
    main()
