"""Finds the netloom program, and runs it."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Callable

from .errors import PluginError

_BUNDLED = Path(__file__).with_name("bin") / ("netloom.exe" if os.name == "nt" else "netloom")
_TIME_STAMP = re.compile(r"\s*\d+\.\d{3} ")
_PASS = re.compile(r"^ *\d+\.\d{3} (pass \d+: \d+ open, \d+ conflicts, \d+ vias)", re.MULTILINE)


def find() -> Path:
    """The program that NETLOOM names, else the one in the package, else one on the PATH."""
    if named := os.environ.get("NETLOOM"):
        return Path(named).absolute()
    if _BUNDLED.exists():
        # KiCad drops the permissions when it unpacks an archive.
        if not os.access(_BUNDLED, os.X_OK):
            _BUNDLED.chmod(0o755)
        return _BUNDLED
    if installed := shutil.which("netloom"):
        return Path(installed)
    raise PluginError(f"The netloom program is neither at {_BUNDLED} nor on the PATH.")


def net_pattern(name: str) -> str:
    """A value of `--nets` that matches this net alone."""
    if "," not in name:
        return name
    # The option is split at commas, so a comma is written as "no other character".
    escaped = re.sub(r"[\\*?\[\]{}]", r"\\\g<0>", name)
    return escaped.replace(",", "[![:cntrl:] -+.-ÿ-]")


class Run:
    """One command of the program, which runs in `folder` without blocking the caller."""

    def __init__(self, folder: Path, arguments: Sequence[str]) -> None:
        program = find()
        # A file, unlike a pipe, needs no thread to keep it from filling up.
        self._log = folder / "log.txt"
        try:
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    [str(program), *arguments],
                    cwd=folder,
                    env={**os.environ, "NO_COLOR": "1"},
                    stdin=subprocess.PIPE,
                    stdout=subprocess.DEVNULL,
                    stderr=log,
                    creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
                )
        except OSError as error:
            raise PluginError(f"{program} could not be started: {error.strerror}") from error

    def is_running(self) -> bool:
        return self._process.poll() is None

    def progress(self) -> str | None:
        """The totals of the last finished pass, or None before the first."""
        passes: list[str] = _PASS.findall(self._logged())
        return passes[-1] if passes else None

    def stop(self) -> None:
        """Asks a `route --stop-on-eof` to write its best result so far."""
        assert self._process.stdin
        self._process.stdin.close()

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self.stop()

    def finish(self, result: Path) -> None:
        """Waits for the program. Raises its messages as an error if it did not write `result`."""
        status = self._process.wait()
        if status in (0, 1) and result.exists():
            return
        messages = [line for line in self._logged().splitlines() if not _TIME_STAMP.match(line)]
        ending = f"signal {-status}" if status < 0 else f"status {status}"
        raise PluginError("\n".join([f"netloom ended with {ending}.", *messages]))

    def _logged(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")


# Shows a run until it ends. Raises `CancelledError` if the user gives it up.
Watch = Callable[[Run], None]


def run(command: str, board: Path, options: Sequence[str], result: Path, watch: Watch) -> bytes:
    """Runs a command on `board`, in its folder, and returns the file `result` that it writes."""
    started = Run(board.parent, [command, *options, "--", board.name])
    try:
        watch(started)
        started.finish(result)
    finally:
        started.kill()
    return result.read_bytes()
