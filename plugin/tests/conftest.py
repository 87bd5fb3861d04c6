"""Fixtures: the program, a project and the archives."""

import atexit
import functools
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import boards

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
    folder = tmp_path / "project"
    folder.mkdir()
    return boards.write_project(folder)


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
    """A fake program that logs one pass, and runs the real one when it is told to stop."""
    return script(
        f"""echo '   0.100 pass 7: 3 open, 2 conflicts, 1 vias, 99 expansions' >&2
cat >/dev/null
for word; do shift; [ "$word" = --stop-on-eof ] || set -- "$@" "$word"; done
exec "{netloom}" "$@\""""
    )


@pytest.fixture(scope="session")
def build(netloom, tmp_path_factory):
    """Builds the archive for these flags, once."""

    @functools.cache
    def archive(*flags):
        path = tmp_path_factory.mktemp("archive") / "netloom.zip"
        command = [sys.executable, ROOT / "plugin/build", *flags, "--program", netloom, "-o", path]
        subprocess.run(command, check=True)
        return path

    return archive
