"""Times inpa on planning models, portfolios and many objectives, as Markdown tables.

usage: python benches/planning.py BINARY [--only peer|solvers|convex|objectives] [--keep DIR]

`solvers` needs a build with HiGHS, and runs only when it is named. `--keep` writes the planning
models of each seed into DIR, for `cargo bench --bench what_if`.
"""

import argparse
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from solving import SHAPES, heading, peak_megabytes, time_inpa

from problems import CHECKOUT

MODELS = ["closed-loop", "assignment", "sourcing", "fixed-charge", "lot-sizing", "roster", "large-counts", "stock"]
SEEDS = [1, 2, 3]
PATIENCE = 20


def redrawn(folder: Path, name: str, seed: int) -> Path:
    """Seed 1 is the test case itself. Any other draws each table anew, between its least and greatest number."""
    dice = random.Random(seed)

    def table(found: re.Match[str]) -> str:
        numbers = [int(number) for number in re.findall(r"\d+", found[0])]
        low, high = min(numbers), max(numbers)
        return re.sub(r"\d+", lambda _: str(dice.randint(low, high)), found[0])

    text = (CHECKOUT / f"tests/cases/finish/{name}.toml").read_text()
    path = folder / f"seed-{seed}" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text if seed == 1 else re.sub(r"values = \[[\d\[\], ]*\]", table, text))
    return path


def listed(seconds: list[float]) -> str:
    return ", ".join(f"{value:.2f}" for value in seconds)


def peer(binary: str, folder: Path) -> None:
    heading("Problem", "inpa, s", "HiGHS script, s", "Least ratio", "Peak memory")
    ratios: list[float] = []
    for name in MODELS:
        ours, theirs, memory = [], [], 0.0
        for seed in SEEDS:
            path = redrawn(folder, name, seed)
            timing = time_inpa(binary, "solve", path, runs=3)
            command = [sys.executable, str(CHECKOUT / "tests/peers/highs_peer.py"), str(path)]
            script = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            if abs(timing.answer["psi"] - script["psi"]) > 1e-5:
                print(f"{path}: ψ is {timing.answer['psi']} against {script['psi']}", file=sys.stderr)
            ours.append(timing.seconds)
            theirs.append(script["seconds"])
            memory = max(memory, peak_megabytes(binary, path))
        own = [slow / quick for slow, quick in zip(theirs, ours, strict=True)]
        ratios += own if name != "large-counts" else []
        print(f"| {name} | {listed(ours)} | {listed(theirs)} | {min(own):.1f} | {memory:.0f} MB |", flush=True)
    print(f"\nGeometric mean of the ratios, large-counts aside: {statistics.geometric_mean(ratios):.1f}")


def solvers(binary: str, folder: Path) -> None:
    names = ["auto", "microlp", "highs"]
    heading("Problem", *(f"`{solver}`, s" for solver in names))
    for name in MODELS:
        cells: list[list[float]] = [[], [], []]
        for seed in SEEDS:
            path = redrawn(folder, name, seed)
            # The two quick ones take turns, so that the machine's drift falls on both alike.
            turns = [
                (s, time_inpa(binary, "solve", path, "--solver", s, runs=1).seconds) for s in names[:2] * 5 + ["highs"]
            ]
            for cell, solver in zip(cells, names, strict=True):
                cell.append(min(seconds for own, seconds in turns if own == solver))
        print(f"| {name} | {' | '.join(map(listed, cells))} |", flush=True)


def portfolio(path: Path, seed: int, assets: int, held: int | None) -> Path:
    """Returns that three common factors drive, with a risk of its own for each asset."""
    dice = random.Random(seed)
    loads = [[dice.gauss(0.06, 0.04) for _ in range(3)] for _ in range(assets)]
    cov = [[round(sum(a * b for a, b in zip(one, other, strict=True)), 6) for other in loads] for one in loads]
    for i in range(assets):
        cov[i][i] = round(cov[i][i] + dice.uniform(0.005, 0.03), 6)
    text = (CHECKOUT / "tests/cases/finish/few-held.toml").read_text().replace("1..14", f"1..{assets}")
    means = [round(dice.uniform(0.03, 0.12), 4) for _ in range(assets)]
    tables = iter([means, cov])
    text = re.sub(r"values = \[.*\]", lambda _: f"values = {next(tables)}", text).replace("<= 3", f"<= {held}")
    path.write_text(text if held else re.sub(r"(?m)^(held|link|few) = .*\n", "", text))
    return path


def convex(binary: str, folder: Path) -> None:
    heading("Portfolio", "Seconds")
    for assets, held in [(100, None), (30, 5)]:
        paths = [portfolio(folder / f"portfolio-{seed}.toml", seed, assets, held) for seed in SEEDS]
        seconds = listed([time_inpa(binary, "solve", path, runs=3).seconds for path in paths])
        print(f"| {assets} assets{f', at most {held} held' if held else ''} | {seconds} |", flush=True)


def objectives(binary: str, folder: Path) -> None:
    heading("Objectives", *SHAPES)
    too_slow: set[str] = set()
    for count in (10, 15, 20, 30, 50, 100):
        dice = random.Random(count)

        def formula(low: int, high: int, dice: random.Random = dice) -> str:
            return " + ".join(f"({dice.randint(low, high)}) * x[{j}]" for j in range(1, 21))

        lines = ['[sets]\nJ = "1..20"\n[variables]\nx = { over = "J", max = 10 }\n[objectives]']
        lines += [f'o{k} = {{ maximize = "{formula(-5, 20)}" }}' for k in range(count)]
        lines += ["[constraints]", *(f'c{i} = "{formula(1, 9)} <= {dice.randint(150, 300)}"' for i in range(8))]
        path = folder / f"objectives-{count}.toml"
        path.write_text("\n".join(lines) + "\n")
        cells = []
        for shape in SHAPES:
            try:
                if shape not in too_slow:
                    timing = time_inpa(binary, "solve", path, "--shape", shape, runs=1, patience=PATIENCE)
            except subprocess.TimeoutExpired:
                too_slow.add(shape)
            cells.append(f"over {PATIENCE} s" if shape in too_slow else f"{timing.seconds:.2f} s")
        print(f"| {count} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parts = {part.__name__: part for part in (peer, solvers, convex, objectives)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--only", choices=parts)
    parser.add_argument("--keep", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for name in [options.only] if options.only else ["peer", "convex", "objectives"]:
            parts[name](options.binary, options.keep or Path(folder))


if __name__ == "__main__":
    main()
