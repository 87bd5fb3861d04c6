"""The archive, installed in the real editor on a virtual screen."""

import json
import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pcbnew
import pytest

# Only a guard against a window that waits for ever.
TIMEOUT_SECONDS = "180"


def install(archive, folder):
    """Installs as KiCad's plug-in manager does, which drops the files' permissions."""
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(folder / "unpacked")
    (folder / "plugins").mkdir()
    (folder / "unpacked/plugins").rename(folder / "plugins/netloom-kicad")


def skip_first_run_questions(folder):
    folder.mkdir(parents=True)
    (folder / "kicad_common.json").write_text("{}")
    (folder / "fp-lib-table").write_text("(fp_lib_table)")
    # Draw in software, since a missing OpenGL would bring up a question too.
    (folder / "pcbnew.json").write_text('{"graphics": {"canvas_type": 2}}')


@pytest.mark.usefixtures("endless")
def test_cancel_stop_route_and_undo(archive, project, tmp_path):
    version = pcbnew.GetMajorMinorVersion()
    skip_first_run_questions(tmp_path / "settings" / version)
    third_party = tmp_path / "data/kicad" / version / "3rdparty"
    install(archive, third_party)
    shutil.copy(Path(__file__).with_name("editor_user.py"), third_party / "plugins")
    environment = {
        **os.environ,
        "KICAD_CONFIG_HOME": str(tmp_path / "settings"),
        "XDG_DATA_HOME": str(tmp_path / "data"),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "GDK_BACKEND": "x11",
        "LC_ALL": "C.UTF-8",
        "SEEN": str(tmp_path / "seen.json"),
    }
    command = ["xvfb-run", "--auto-servernum", "timeout", TIMEOUT_SECONDS, "pcbnew", project]
    subprocess.run(command, env=environment, check=True)

    seen = json.loads((tmp_path / "seen.json").read_bytes())
    assert "error" not in seen, seen["error"]
    untouched = {"tracks": 0, "is_filled": False, "file": str(project)}
    assert seen["opened"] == seen["cancelled"] == seen["cancelled and undone"] == untouched
    assert any("pass 7: 3 open" in label for label in seen["progress"])
    for run in ("stopped", "routed"):
        assert seen[run]["tracks"] > 0
        assert seen[run]["is_filled"]
        assert seen[f"{run} says"].startswith("5 of 5 connections routed.")
        assert seen[f"{run} and undone"] == untouched
