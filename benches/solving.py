"""Times inpa beside the peers in tests/peers and prints the ratios, as Markdown tables.

usage: python benches/solving.py BINARY [--seed N] [--only peers|sweep|soft|functions|products|growth]

inpa is timed as a whole process, reading included, by the median of up to nine runs. The peers report
their own time, without start-up and reading. They need `pip install highspy pyscipopt numpy`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from problems import CHECKOUT, write_all

SHAPES = ["linear", "exponential", "hyperbolic"]
PEER_SECONDS = 100


@dataclass
class Timing:
    seconds: float
    answer: Any


def time_inpa(binary: str, *arguments: str | Path, runs: int = 9, patience: float | None = None) -> Timing:
    times: list[float] = []
    while len(times) < runs and sum(times) < 15:
        with tempfile.TemporaryFile() as output:
            began = time.perf_counter()
            subprocess.run(
                [binary, *arguments, "--json"], stdout=output, stderr=subprocess.DEVNULL, check=True, timeout=patience
            )
            times.append(time.perf_counter() - began)
            output.seek(0)
            answer = json.load(output)
        if answer.get("status", "optimal") != "optimal":
            sys.exit(f"no proven answer for {arguments}")
    return Timing(statistics.median(times), answer)


def peak_megabytes(binary: str, path: Path) -> float:
    """Measured by GNU time, since a child of this process would count Python's memory too."""
    command = ["/usr/bin/time", "--format=%M", binary, "solve", str(path), "--json"]
    return int(subprocess.run(command, capture_output=True, check=True).stderr.split()[-1]) / 1024


def beside_peer(binary: str, peer: str, path: Path, shape: str, script_name: str = "") -> None:
    ours = time_inpa(binary, "solve", path, "--shape", shape)
    script = CHECKOUT / "tests/peers" / f"{script_name or peer.lower()}_peer.py"
    try:
        command = [sys.executable, str(script), str(path), f"method.shape={shape}"]
        theirs = json.loads(subprocess.run(command, capture_output=True, timeout=PEER_SECONDS, check=True).stdout)
        gain = ours.answer["psi"] - theirs["psi"]
        verdict = f"{theirs['seconds']:.3f} s | {theirs['seconds'] / ours.seconds:.1f} | {gain:+.0e}"
    except subprocess.TimeoutExpired:
        verdict = f"no answer in {PEER_SECONDS} s | over {PEER_SECONDS / ours.seconds:.0f} | "
    except subprocess.CalledProcessError:
        verdict = "failed | | "
    print(f"| {path.stem} | {shape} | {ours.seconds:.3f} s | {peer} | {verdict} |", flush=True)


def heading(*columns: str) -> None:
    print(f"\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}")


def peers(binary: str, folder: Path) -> None:
    heading("Problem", "Shape", "inpa", "Peer", "Its time", "Times faster", "Our ψ less theirs")
    for name in ["transport-900", "transport-10k", "transport-90k", "sites"]:
        beside_peer(binary, "HiGHS", folder / f"{name}.toml", "linear")
    for name in ["transport-900", "six-objectives", "sites"]:
        for shape in SHAPES[1:]:
            beside_peer(binary, "SCIP", folder / f"{name}.toml", shape)
    for name in ["pooling", "price-demand"]:
        for shape in SHAPES:
            beside_peer(binary, "SCIP", CHECKOUT / f"tests/cases/{name}.toml", shape)


def sweep(binary: str, folder: Path) -> None:
    heading("Shape", "One solve", "101 values of η", "Ratio", "`why`")
    path = folder / "transport-10k.toml"
    for shape in SHAPES:
        one = time_inpa(binary, "solve", path, "--shape", shape).seconds
        many = time_inpa(binary, "sweep", path, "--shape", shape, "--over", "method.eta=0:1:0.01").seconds
        why = time_inpa(binary, "why", path, "--shape", shape).seconds
        print(f"| {shape} | {one:.3f} s | {many:.3f} s | {many / one:.1f} | {why:.3f} s |", flush=True)


def soft(binary: str, folder: Path) -> None:
    heading("Shape", "Hard", "All demands soft", "Ratio")
    for shape in SHAPES:
        paths = [folder / f"transport-10k{kind}.toml" for kind in ("", "-soft")]
        hard, stretched = (time_inpa(binary, "solve", path, "--shape", shape).seconds for path in paths)
        print(f"| {shape} | {hard:.3f} s | {stretched:.3f} s | {stretched / hard:.1f} |", flush=True)


def functions(binary: str, folder: Path) -> None:
    heading("Problem", "Shape", "inpa", "Peer", "Its time", "Times faster", "Our ψ less theirs")
    for path in [*sorted((CHECKOUT / "tests/cases/functions").glob("*.toml")), folder / "order-sizes-200.toml"]:
        for shape in ["linear", "hyperbolic"]:
            beside_peer(binary, "SCIP", path, shape, "functions")


def by_shape(binary: str, paths: list[Path]) -> None:
    heading("Problem", *SHAPES, "Peak memory")
    for path in paths:
        timings = [time_inpa(binary, "solve", path, "--shape", shape) for shape in SHAPES]
        cells = " | ".join(f"{timing.seconds:.3f} s" for timing in timings)
        print(f"| {path.stem} | {cells} | {peak_megabytes(binary, path):.0f} MB |", flush=True)


def products(binary: str, folder: Path) -> None:
    by_shape(binary, [CHECKOUT / "tests/cases/cloud-pricing.toml", folder / "cloud-5000.toml"])


def growth(binary: str, folder: Path) -> None:
    sizes = [folder / f"transport-{size}.toml" for size in ("900", "10k", "90k")]
    by_shape(binary, sizes + sorted(folder.glob("objectives-*.toml")))


def main() -> None:
    parts = {part.__name__: part for part in (peers, sweep, soft, functions, products, growth)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", choices=parts)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_all(Path(folder), options.seed)
        for name in [options.only] if options.only else parts:
            parts[name](options.binary, Path(folder))


if __name__ == "__main__":
    main()
