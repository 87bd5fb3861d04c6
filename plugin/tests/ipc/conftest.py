"""One editor for all of these tests, with a new board for each."""

import tempfile
from pathlib import Path

import pytest
import wx

from editor import Editor


@pytest.fixture(scope="session")
def app():
    return wx.App()


@pytest.fixture(scope="session")
def running_editor(build, app):
    # pytest's folders have too long a path for a socket.
    with tempfile.TemporaryDirectory(prefix="kicad-") as folder:
        editor = Editor(Path(folder), build("--ipc"))
        yield editor
        editor.close()


@pytest.fixture
def editor(running_editor, monkeypatch, tmp_path):
    monkeypatch.setenv("KICAD_API_SOCKET", running_editor.socket)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    running_editor.load()
    return running_editor


@pytest.fixture(autouse=True)
def opened(monkeypatch):
    """The addresses that a browser was asked to open."""
    addresses = []
    monkeypatch.setattr("webbrowser.open", lambda address: addresses.append(address) or True)
    return addresses
