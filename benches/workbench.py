"""Times the workbench as its user feels it, from a key to the bytes of the frame that answers it.

usage: python benches/workbench.py BINARY [FOLDER] [--only launch|keys|what-if|edits|editor]

FOLDER holds the problems that benches/problems.py writes; without it they are written afresh.
The window is 140×40. Needs `pip install pyte`.
"""

import argparse
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path

from terminal import Workbench, launch

from problems import write_all

LINEAR = ["transport", "suppliers", "inventory", "supply-chain", "zimmermann"] + [f"example-{n}" for n in range(1, 5)]
# Seconds from an answer to the next key.
PAUSE = 0.25
# Each setting's label in the what-if panel, and turns that stay within its range.
SETTINGS = {
    "η": "lllllhhhhhhhhhhlllll",
    "weight": "llllllllllhhhhhhhhhh",
    "s": "hhhhhhhhhhllllllllll",
    "t": "llllllllllhhhhhhhhhh",
    "shape": "llllllhhhhhh",
    "d": "llllllhhhhhhhhhhhhll",
}


def report(what: str, times: list[float]) -> None:
    print(f"| {what} | {statistics.median(times):.1f} ms | {max(times):.1f} ms | {len(times)} |", flush=True)


def first_frame(workbench: Workbench) -> float:
    return 1000 * (workbench.wait(lambda: "q quit" in workbench.row(-1)) - workbench.launched)


def launches(binary: str, folder: Path) -> None:
    for name, arguments in [("no argument", []), ("transport-90k", [folder / "transport-90k.toml"])]:
        times = []
        for _ in range(21):
            with launch(binary, *arguments) as workbench:
                times.append(first_frame(workbench))
        report(f"launch to first frame, {name}", times)


def keys(binary: str, folder: Path) -> None:
    times: list[float] = []
    while len(times) < 100:
        with launch(binary, folder / "transport-90k.toml") as workbench:
            first_frame(workbench)
            workbench.time("r\x1b[Z", lambda: workbench.has("┏ Editor"))
            line = 1
            while not workbench.has_answered():
                key, line = ("j", 2) if line == 1 else ("k", 1)
                times.append(workbench.time(key, partial(workbench.has, f" {line}:1 ")))
    report("key to frame while transport-90k solves", times)

    times = []
    for delay in [0.1, 0.2, 0.3, 0.4, 0.5]:
        with launch(binary, folder / "transport-90k.toml") as workbench:
            first_frame(workbench)
            workbench.time("r", lambda: workbench.has(" Solving"))
            time.sleep(delay)
            times.append(workbench.time("x", lambda: not workbench.is_working()))
    report("x to the end of that solve", times)

    with launch(binary, folder / "transport-90k.toml") as workbench:
        first_frame(workbench)
        workbench.time("r", workbench.has_answered)
        workbench.press("l")
        for name, key in [("right", "\x1b[C"), ("down", "j"), ("a page down", "\x1b[6~"), ("turned round", "A")]:
            count = 299 if name == "right" else 8 if "page" in name else 40
            report(f"its 300 × 300 matrix, {name}", [workbench.time(key, lambda: True) for _ in range(count)])
        workbench.press("#")
        report("a page down in its 90,000 variables", [workbench.time("\x1b[6~", lambda: True) for _ in range(21)])
        report("sorting them", [workbench.time(key, lambda: True) for key in "ooOOo"])
        workbench.press("/")
        report("filtering them", [workbench.time(key, lambda: True) for key in "x[12,"])


def turned(binary: str, path: Path, name: str, shape: str, pause: float) -> None:
    # Weights count under winpa.
    with launch(binary, path, "--method", "winpa" if name == "weight" else "inpa", "--shape", shape) as workbench:
        first_frame(workbench)
        workbench.time("w", workbench.has_answered)
        while not workbench.has(f"┃>{name} "):
            workbench.time("j", lambda: True)
        times = []
        for turn in SETTINGS[name]:
            time.sleep(pause)
            times.append(workbench.time(turn, workbench.has_answered))
    details = ("" if name == "shape" else f", {shape}") + ("" if pause else ", no pause")
    report(f"key to proven answer, {path.stem}, {name}{details}", times)


def what_if(binary: str, folder: Path) -> None:
    for shape in ["linear", "exponential", "hyperbolic"]:
        for name in SETTINGS:
            if {"d": "exponential", "shape": "linear"}.get(name, shape) == shape:
                turned(binary, folder / "transport-10k.toml", name, shape, PAUSE)
        # The workbench uses the pause between keys, so weights are also timed with none.
        turned(binary, folder / "transport-10k.toml", "weight", shape, 0)
        for pause in [PAUSE, 0]:
            turned(binary, folder / "transport-10k-soft.toml", "weight", shape, pause)


def edits(binary: str, _: Path) -> None:
    for name in LINEAR:
        times = []
        with launch(binary, name) as workbench:
            first_frame(workbench)
            workbench.time("r", workbench.has_answered)
            for _number in range(10):
                workbench.press("...")
                times += [workbench.time(key, workbench.has_answered) for key in "+u"]
                workbench.press("e")
                times += [workbench.time(key, workbench.has_answered) for key in "1\x7f"]
                workbench.press("\x1b")
        report(f"nudge or typed digit to answer, {name}", times)


def editor(binary: str, _: Path) -> None:
    line = "# forty-nine bytes of comment to fill up the text\n"
    problem = "[variables]\nx = { max = 1 }\n[objectives]\nf = { maximize = 'x' }\n"
    texts = {f"{lines:,} lines": line * lines + problem for lines in [1_000, 5_000, 19_000]}
    # Finding the data files takes a parse of the whole text, which a key must not wait for.
    rows = "".join(f"c{row} = 'x <= {row + 1}'\n" for row in range(5_000))
    data = "[parameters]\np = { over = '1..1', file = 'p.csv' }\n"
    texts["5,000 constraints and a data file"] = f"\n{data}{problem}[constraints]\n{rows}"
    for name, text in texts.items():
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "p.csv").write_text("i,p\n1,1\n")
            Path(folder, "p.toml").write_text(text)
            with launch(binary, Path(folder, "p.toml")) as workbench:
                first_frame(workbench)
                workbench.press("e# ")
                times = []
                for _key in range(21):
                    times.append(workbench.time("x", lambda: True))
                    workbench.press("")
        report(f"typed key to frame, {name}", times)


def main() -> None:
    parts = {"launch": launches, "keys": keys, "what-if": what_if, "edits": edits, "editor": editor}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--only", choices=parts)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if arguments.folder is None:
            write_all(Path(scratch))
        print("| Work | Median | Slowest | Samples |\n|---|---|---|---|")
        for name, part in parts.items():
            if arguments.only in (None, name):
                part(arguments.binary, (arguments.folder or Path(scratch)).resolve())


if __name__ == "__main__":
    main()
