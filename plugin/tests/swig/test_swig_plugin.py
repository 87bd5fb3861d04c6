"""The archive, installed in the real editor."""

import json
import shutil
import subprocess
from pathlib import Path

import pcbnew
import pytest

import boards
from homes import Home

# Only a guard against a window that waits for ever.
TIMEOUT_SECONDS = 180


@pytest.mark.usefixtures("endless")
def test_cancel_stop_route_repair_and_undo(build, tmp_path):
    project = boards.write_project(tmp_path, boards.FAULTS + boards.GROUP)
    home = Home(tmp_path / "home", pcbnew.GetMajorMinorVersion(), build())
    shutil.copy(Path(__file__).with_name("editor_user.py"), home.plugins)
    environment = {**home.environment, "SEEN": str(tmp_path / "seen.json")}
    subprocess.run(["pcbnew", project], env=environment, check=True, timeout=TIMEOUT_SECONDS)

    seen = json.loads((tmp_path / "seen.json").read_bytes())
    assert "error" not in seen, seen["error"]
    untouched = seen["opened"]
    assert (len(untouched["tracks"]), untouched["is_filled"]) == (3, False)
    assert untouched["file"] == str(project)
    assert seen["cancelled"] == seen["cancelled and undone"] == untouched
    assert any("pass 7: 3 open" in label for label in seen["progress"])
    for run in ("stopped", "routed", "repaired"):
        assert len(seen[run]["tracks"]) > 3
        assert seen[run]["is_filled"]
        assert seen[f"{run} and undone"] == untouched
    assert seen["selected"] == 3
    # The group lists the faulty track until that is removed.
    assert [
        seen[f"{run} file"].count(untouched["tracks"][0]) for run in ("routed", "repaired")
    ] == [2, 0]
    assert set(seen["routed"]["tracks"]) > set(untouched["tracks"])
    assert set(seen["repaired"]["tracks"]).isdisjoint(untouched["tracks"])
    assert seen["repaired says"].startswith("5 of 5 connections routed. Removed 2 tracks and 1 via")
