"""The files beside a board."""

import errno
from pathlib import Path

import pytest

from netloom_kicad import files
from netloom_kicad.errors import PluginError


def test_a_result_shares_the_settings_of_its_input_unless_it_has_its_own(tmp_path):
    board = tmp_path / "a.b.routed.kicad_pcb"
    own, shared = tmp_path / "a.b.routed.netloom.toml", tmp_path / "a.b.netloom.toml"
    assert files.settings_file(board) == own
    shared.touch()
    assert files.settings_file(board) == shared
    own.touch()
    assert files.settings_file(board) == own


def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o640)
    link.symlink_to(target)
    files.write_whole(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def write_a_little(path, _content):
        path.write_text("ne")
        raise OSError(errno.ENOSPC, "No space left")

    path = tmp_path / "file"
    path.write_text("old")
    monkeypatch.setattr(Path, "write_bytes", write_a_little)
    with pytest.raises(PluginError, match="could not be written: No space left"):
        files.write_whole(path, b"new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
