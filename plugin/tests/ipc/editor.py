"""The real editor in a process of its own, and what a test does to it through the API."""

import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
import venv
from pathlib import Path

import kipy
import kipy.errors

import boards
from homes import Home

# Only a guard against waiting for ever.
TIMEOUT_SECONDS = 120


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        # KiCad refuses requests while it starts, loads or fills.
        with contextlib.suppress(kipy.errors.ApiError, kipy.errors.ConnectionError):
            if value := condition():
                return value
        time.sleep(0.05)
    raise TimeoutError


class Editor:
    def __init__(self, folder, archive):
        version = subprocess.check_output(["kicad-cli", "version"], text=True)
        self.major = int(version.split(".")[0])
        self.home = Home(folder, f"{self.major}.0", archive)
        self.socket = f"ipc://{folder}/kicad/api.sock"
        (folder / "project").mkdir()
        self.path = boards.write_project(folder / "project")
        self._clicks = folder / "click"
        _prepare_python(self.home.cache / "python-environments/netloom.kicad.router")
        shutil.copy(Path(__file__).with_name("toolbar_user.py"), self.home.plugins)
        environment = {**self.home.environment, "CLICK": str(self._clicks)}
        environment.pop("NETLOOM", None)
        command = ["pcbnew", self.path]
        self._process = subprocess.Popen(command, env=environment, start_new_session=True)

    def close(self):
        os.killpg(self._process.pid, signal.SIGKILL)
        self._process.wait()

    @property
    def api(self):
        return kipy.KiCad(self.socket, timeout_ms=50_000)

    @property
    def board(self):
        return self.api.get_board()

    def load(self, extra="", inner_layers=0):
        """Starts again with a new board, and with no file of netloom's beside it."""
        wait_for(lambda: self.board.get_pads())
        for file in self.path.parent.glob("*.netloom.*"):
            file.unlink()
        boards.write_project(self.path.parent, extra, inner_layers)
        self.board.revert()
        wait_for(lambda: self.board.get_pads())

    def text(self):
        return self.board.get_as_string()

    def is_filled(self):
        return any(self.board.get_zones()[0].filled_polygons.values())

    def routed_nets(self):
        return {item.net.name for item in [*self.board.get_tracks(), *self.board.get_vias()]}

    def undo(self, steps=1):
        for _ in range(steps):
            self.api.run_action("common.Interactive.undo")

    def click(self, tooltip):
        draft = self._clicks.with_suffix(".draft")
        draft.write_text(tooltip)
        draft.replace(self._clicks)


def _prepare_python(folder):
    """Gives KiCad an environment with this process's packages, so that it downloads nothing."""
    venv.create(folder, system_site_packages=True, symlinks=True)
    (folder / "pip.conf").write_text("[global]\nno-index = true\n")
    (packages,) = folder.glob("lib/*/site-packages")
    (packages / "tests.pth").write_text("\n".join(sys.path))
