"""Runs the workbench in a pseudo-terminal and reads its screen. Needs `pip install pyte`."""

import fcntl
import os
import pty
import select
import signal
import struct
import subprocess
import sys
import tempfile
import termios
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyte

PATIENCE = 300.0


class Workbench:
    def __init__(self, line: int, columns: int, rows: int, launched: float) -> None:
        self.line = line
        self.launched = launched
        self.screen = pyte.Screen(columns, rows)
        self.stream = pyte.ByteStream(self.screen)

    def row(self, number: int) -> str:
        cells = self.screen.buffer[number % self.screen.lines]
        return "".join(cells[column].data for column in range(self.screen.columns))

    def has(self, text: str) -> bool:
        return any(text in self.row(number) for number in range(self.screen.lines))

    def has_answered(self) -> bool:
        """Whether step 7 is proven for the present text, or a step has said why it cannot be."""
        return ("7 Solve ✓" in self.row(1) or "✗" in self.row(1)) and not self.is_working()

    def is_working(self) -> bool:
        return self.row(-2).startswith((" Solving", " Reading", " Stopping"))

    def read(self, seconds: float) -> float | None:
        """Takes in what comes within `seconds`, and gives the time at which its last byte came."""
        chunks, arrived = [], None
        while select.select([self.line], [], [], seconds if arrived is None else 0.001)[0]:
            chunks.append(os.read(self.line, 1 << 16))
            arrived = time.perf_counter()
        self.stream.feed(b"".join(chunks))
        return arrived

    def wait(self, done: Callable[[], bool]) -> float:
        """The time of the first output after which `done` holds."""
        while (arrived := self.read(PATIENCE)) is not None:
            if done():
                return arrived
        sys.exit("the workbench went quiet:\n" + "\n".join(self.screen.display))

    def time(self, keys: str, done: Callable[[], bool]) -> float:
        """Milliseconds from sending `keys` until the screen shows `done`."""
        self.read(0)
        sent = time.perf_counter()
        os.write(self.line, keys.encode())
        return 1000 * (self.wait(done) - sent)

    def press(self, keys: str) -> None:
        os.write(self.line, keys.encode())
        while self.read(0.08) is not None or self.is_working():
            pass


@contextmanager
def launch(binary: str, *arguments: str | Path, columns: int = 140, rows: int = 40) -> Iterator[Workbench]:
    line, far_end = pty.openpty()
    fcntl.ioctl(line, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
    command = [os.path.abspath(binary), *arguments]
    with tempfile.TemporaryDirectory() as home:
        environment = {"HOME": home, "LANG": "C.UTF-8"}
        launched = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=far_end, stdout=far_end, stderr=far_end, cwd=home, env=environment, start_new_session=True
        )
        os.close(far_end)
        try:
            yield Workbench(line, columns, rows, launched)
        finally:
            process.send_signal(signal.SIGKILL)
            process.wait()
            os.close(line)
