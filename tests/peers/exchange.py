"""Checks what `inpa convert` writes against HiGHS.

usage: python tests/peers/exchange.py BINARY FILE...

Each file goes to TOML and from there to LP, MPS and MOP. With several objectives, inpa must find the same
best and worst values in each. Then each objective alone is written as LP and as MPS, and HiGHS must find
its best value there. For a file with one objective, that value is the one HiGHS finds in the original.
"""

import json
import math
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

import highspy


def inpa(binary: str, *arguments: str | Path) -> str:
    return subprocess.run([binary, *arguments], check=True, capture_output=True, text=True).stdout


def optimum(path: Path) -> float:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 1e-9)
    solver.readModel(str(path))
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getInfo().objective_function_value if solved else math.nan


def bounds(binary: str, path: Path) -> list[float]:
    """Each objective's best and worst, as if it were minimized: MOP negates those of the other sense."""
    objectives = json.loads(inpa(binary, "solve", path, "--json"))["objectives"]
    return [o[end] * (1 if o["sense"] == "minimize" else -1) for o in objectives for end in ("best", "worst")]


def agree(ours: list[float], theirs: list[float]) -> bool:
    return all(math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6) for a, b in zip(ours, theirs, strict=True))


def faults(binary: str, original: Path, folder: Path) -> list[str]:
    converted, found = folder / "converted.toml", []
    inpa(binary, "convert", original, converted)
    objectives = tomllib.loads(converted.read_text())["objectives"]
    if len(objectives) == 1 and original.suffix != ".toml":
        best = [optimum(original)]
    else:
        known = bounds(binary, original)
        best = [b if "minimize" in o else -b for b, o in zip(known[::2], objectives.values(), strict=True)]
        for again in (folder / f"again.{extension}" for extension in ("toml", "lp", "mps", "mop")):
            inpa(binary, "convert", converted, again)
            if not agree(bounds(binary, again), known):
                found.append(f"other bounds as {again.suffix}")
    for name, value in zip(objectives, best, strict=True):
        without_others = [f'--set=objectives."{other}"=' for other in objectives if other != name]
        for alone in (folder / "alone.lp", folder / "alone.mps"):
            inpa(binary, "convert", converted, alone, *without_others)
            if not agree([theirs := optimum(alone)], [value]):
                found.append(f"HiGHS gives {name} {theirs} as {alone.suffix}, not {value}")
    return found


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    failed = 0
    for file in sys.argv[2:]:
        with tempfile.TemporaryDirectory() as scratch:
            if wrong := faults(sys.argv[1], Path(file), Path(scratch)):
                print(file, *wrong, sep="\n  ", flush=True)
                failed += 1
    print(f"{len(sys.argv) - 2 - failed} of {len(sys.argv) - 2} files survive")
    sys.exit(failed > 0)
