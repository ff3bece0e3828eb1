"""Draws the real screen as the README's picture.

usage: python benches/picture.py BINARY > docs/workbench.svg

Needs `pip install pyte`.
"""

import sys
from html import escape
from itertools import groupby

from pyte.screens import Char
from terminal import Workbench, launch

COLUMNS, ROWS = 104, 30
WIDTH, HEIGHT, MARGIN = 9, 19, 10
BACKGROUND = "1c1c1c"
# The arms of each box-drawing character (left, right, up, down), which fonts would leave gaps between.
ARMS = {"─━": "lr", "│┃": "ud", "┌┏": "rd", "┐┓": "ld", "└┗": "ru", "┘┛": "lu"}
REACH = {"l": f"h{-WIDTH / 2}", "r": f"h{WIDTH / 2}", "u": f"v{-HEIGHT / 2}", "d": f"v{HEIGHT / 2}"}


def style(cell: Char) -> tuple[str, str, bool, bool]:
    return cell.fg, cell.bg, cell.bold, cell.italics


def shapes(workbench: Workbench) -> list[str]:
    drawn = []
    strokes: dict[tuple[str, int], str] = {}
    for row in range(ROWS):
        cells = [(MARGIN + column * WIDTH, workbench.screen.buffer[row][column]) for column in range(COLUMNS)]
        top = MARGIN + row * HEIGHT
        for (colour, background, bold, italic), group in groupby(cells, lambda placed: style(placed[1])):
            run, letters = list(group), []
            if background != BACKGROUND:
                drawn.append(
                    f'<path d="M{run[0][0]} {top}h{len(run) * WIDTH}v{HEIGHT}H{run[0][0]}" fill="#{background}"/>'
                )
            for left, cell in run:
                if pair := next((pair for pair in ARMS if cell.data in pair), None):
                    arms = "".join(f"M{left + WIDTH / 2} {top + HEIGHT / 2}{REACH[arm]}" for arm in ARMS[pair])
                    pen = colour, 1 + pair.index(cell.data)
                    strokes[pen] = strokes.get(pen, "") + arms
                elif cell.data != " ":
                    letters.append((left, cell.data))
            if letters:
                places, text = " ".join(str(left) for left, _ in letters), "".join(letter for _, letter in letters)
                font = ' font-weight="bold"' * bold + ' font-style="italic"' * italic
                drawn.append(f'<text x="{places}" y="{top + 14}" fill="#{colour}"{font}>{escape(text)}</text>')
    return drawn + [f'<path d="{d}" stroke="#{colour}" stroke-width="{w}"/>' for (colour, w), d in strokes.items()]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with launch(sys.argv[1], "transport", "--theme", "dark", columns=COLUMNS, rows=ROWS) as workbench:
        workbench.time("", lambda: workbench.has("q quit"))
        # Solve, turn the method, and bring the objectives back into the editor's view.
        for keys in ["w", "l", "\t", "\x06[objectives]\r", "\x1b", "k", "w"]:
            workbench.press(keys)
        width, height = COLUMNS * WIDTH + 2 * MARGIN, ROWS * HEIGHT + 2 * MARGIN
        print(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-size="15"', end=" ")
        print('font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" stroke-linecap="square">')
        print("<title>The inpa workbench, after a change of method in the what-if panel</title>")
        print(f'<rect width="{width}" height="{height}" rx="8" fill="#{BACKGROUND}"/>', *shapes(workbench), sep="\n")
        print("</svg>")


if __name__ == "__main__":
    main()
