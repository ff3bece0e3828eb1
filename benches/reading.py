"""Times reading alone, with `inpa check`, and prints a Markdown table.

usage: python benches/reading.py BINARY

Each time is the least CPU time of five runs of the whole process. The last transportation problem is ten
times the size of the one before it, and each format holds the same 90,000-variable model.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from problems import network

SIDES = {"900": 30, "10k": 100, "90k": 300, "900k": 949}


def cost(binary: str, path: Path) -> tuple[float, float]:
    """Seconds and megabytes."""
    runs = []
    for _ in range(5):
        # GNU time is small, so the peak that it reports is inpa's and not that of this script's fork.
        command = ["/usr/bin/time", "-f", "%M", binary, "check", str(path)]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
            _, status, usage = os.wait4(process.pid, 0)
            report = process.communicate()[1]
        if status != 0:
            sys.exit(report.decode())
        runs.append((usage.ru_utime + usage.ru_stime, int(report.split()[-1]) / 1024))
    return min(runs)


def main(binary: str, folder: Path) -> None:
    print("| File | Time | Peak memory |\n|---|---|---|")
    paths = [folder / f"transport-{name}.toml" for name in SIDES]
    for path, side in zip(paths, SIDES.values(), strict=True):
        network(random.Random(1), path, side, side, 3)
    for extension in (".lp", ".mps"):
        paths.append(paths[2].with_suffix(extension))
        subprocess.run([binary, "convert", paths[2], paths[-1]], check=True, capture_output=True)
    costs = [cost(binary, path) for path in paths]
    for path, (seconds, megabytes) in zip(paths, costs, strict=True):
        print(f"| {path.name} | {seconds * 1000:.1f} ms | {megabytes:.0f} MB |")
    time, memory = (large / small for small, large in zip(costs[2], costs[3], strict=True))
    print(f"\nTen times the size takes {time:.1f} times the time and {memory:.1f} times the memory.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
