"""Fixtures: the program, a project and the archive."""

import atexit
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

# KiCad must not touch the settings of whoever runs the tests. It looks them up on import.
_settings = tempfile.mkdtemp(prefix="netloom-tests-")
atexit.register(shutil.rmtree, _settings, ignore_errors=True)
os.environ["KICAD_CONFIG_HOME"] = _settings


@pytest.fixture(scope="session")
def netloom():
    path = Path(os.environ.get("NETLOOM") or ROOT / "target/debug/netloom").absolute()
    assert path.exists(), "run `cargo test` first, or set NETLOOM"
    return path


@pytest.fixture(autouse=True)
def use_netloom(netloom, monkeypatch):
    monkeypatch.setenv("NETLOOM", str(netloom))


@pytest.fixture
def project(tmp_path):
    import boards

    folder = tmp_path / "project"
    folder.mkdir()
    return boards.write_project(folder)


@pytest.fixture
def board(project):
    import pcbnew

    return pcbnew.LoadBoard(str(project))


@pytest.fixture
def script(tmp_path, monkeypatch):
    """Replaces the program with a shell script."""

    def install(body):
        path = tmp_path / "script"
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        monkeypatch.setenv("NETLOOM", str(path))
        return path

    return install


@pytest.fixture
def endless(script, netloom):
    """A fake program that logs one pass, waits for SIGTERM, and then runs the real one."""
    return script(
        f"""trap 'exec "{netloom}" "$@"' TERM
echo '   0.100 pass 7: 3 open, 2 conflicts, 1 vias, 99 expansions' >&2
while kill -0 $PPID; do sleep 0.05; done"""
    )


@pytest.fixture(scope="session")
def archive(netloom, tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "netloom.zip"
    command = [sys.executable, ROOT / "plugin/build", "--program", netloom, "-o", path]
    subprocess.run(command, check=True)
    return path
