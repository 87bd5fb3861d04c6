"""The archives for the Plugin and Content Manager."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import jsonschema
import pytest

SCHEMAS = Path("/usr/share/kicad/schemas")
BUILD = Path(__file__).parents[1] / "build"


@pytest.mark.parametrize(("flags", "runtime"), [([], None), (["--ipc"], "ipc")])
def test_the_metadata_fits_kicads_schema_and_the_program(build, netloom, flags, runtime):
    with zipfile.ZipFile(build(*flags)) as opened:
        metadata = json.loads(opened.read("metadata.json"))
    jsonschema.validate(metadata, json.loads((SCHEMAS / "pcm.v1.schema.json").read_bytes()))
    (version,) = metadata["versions"]
    printed = subprocess.check_output([netloom, "--version"], text=True)
    assert printed.split() == ["netloom", version["version"]]
    assert version["platforms"] == ["linux"]
    assert version.get("runtime") == runtime


def test_a_python_without_wx_gets_advice(build, tmp_path):
    with zipfile.ZipFile(build("--ipc")) as opened:
        script = opened.extract("plugins/route_all.py", tmp_path)
    # The flags hide all installed packages.
    command = [sys.executable, "-I", "-S", script]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert result.stderr.startswith("netloom needs wxPython")


def test_a_file_that_is_no_program_is_refused(tmp_path):
    output = tmp_path / "netloom.zip"
    command = [sys.executable, BUILD, "--program", __file__, "-o", output]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert "not a program" in result.stderr
    assert not output.exists()


def test_by_default_it_packs_what_cargo_builds(build, netloom, tmp_path):
    messages = [{"executable": None}, {"executable": str(netloom)}, {"success": True}]
    cargo = tmp_path / "cargo"
    cargo.write_text("\n".join(["#!/bin/sh", *(f"echo '{json.dumps(m)}'" for m in messages)]))
    cargo.chmod(0o755)
    output = tmp_path / "netloom.zip"
    environment = {**os.environ, "PATH": str(tmp_path)}
    subprocess.run([sys.executable, BUILD, "-o", output], env=environment, check=True)
    assert output.read_bytes() == build().read_bytes()
