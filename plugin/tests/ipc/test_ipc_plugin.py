"""The actions and their windows, with the real editor and the real program."""

import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import wx

import boards
from editor import wait_for
from netloom_kicad import ipc_plugin, settings_text
from netloom_kicad.ipc_board import IpcBoard
from user import choose, perform, press, text, window

SCHEMA = Path("/usr/share/kicad/schemas/api.v1.schema.json")
PASS = "pass 7: 3 open, 2 conflicts, 1 vias"


def pressing(button):
    press((yield from window("progress", PASS)), button)


def test_each_installed_button_has_its_files_and_its_action(editor):
    folder = editor.home.plugins / "netloom-kicad"
    plugin = json.loads((folder / "plugin.json").read_bytes())
    jsonschema.validate(plugin, json.loads(SCHEMA.read_bytes()))
    scripts = [folder / action["entrypoint"] for action in plugin["actions"]]
    assert {script.stem for script in scripts} == ipc_plugin.ACTIONS.keys()
    icons = [folder / icon for action in plugin["actions"] for icon in action["icons-light"]]
    assert all(file.exists() for file in scripts + icons)


def test_route_all_passes_kicads_check_and_two_undos_take_it_back(editor):
    before = editor.text()
    said = perform("route_all")
    assert said.startswith("5 of 5 connections routed. Added ")
    assert "undo twice" in said
    assert editor.is_filled()
    assert boards.rule_check(IpcBoard()) == []
    editor.undo(2)
    assert editor.text() == before


def test_a_run_with_nothing_to_do_only_fills_the_zones(editor):
    before = editor.text()
    perform("route_all")
    editor.undo()
    assert not editor.is_filled()
    assert perform("route_all").endswith("0 tracks and 0 vias.\nThe zones were filled again.")
    assert editor.is_filled()
    editor.undo(2)
    assert editor.text() == before


def test_route_selection_routes_only_its_net(editor):
    assert "Select pads" in perform("route_selection")
    assert editor.routed_nets() == set()
    pads = editor.board.get_pads()
    editor.board.add_to_selection(next(pad for pad in pads if pad.net.name == boards.NETS[2]))
    perform("route_selection")
    assert editor.routed_nets() == {boards.NETS[2]}


def test_repair_removes_the_faults_and_undo_brings_them_back(editor):
    editor.load(boards.FAULTS)
    before = editor.text()
    assert "Removed 2 tracks and 1 via." in perform("repair")
    assert boards.rule_check(IpcBoard()) == []
    editor.undo(2)
    assert editor.text() == before


@pytest.mark.usefixtures("endless")
def test_cancel_changes_nothing_and_stop_keeps_the_result(editor):
    before = editor.text()
    assert perform("route_all", pressing(wx.ID_CANCEL)) == ""
    assert editor.text() == before
    assert "connections routed" in perform("route_all", pressing(wx.ID_STOP))
    assert editor.routed_nets() == set(boards.NETS)


def test_a_failed_run_says_why_and_changes_nothing(editor):
    before = editor.text()
    editor.path.with_suffix(".netloom.toml").write_text("efort = 'high'")
    said = perform("route_all")
    assert said.startswith("The board was not changed.")
    assert "efort" in said
    assert editor.text() == before


@pytest.mark.usefixtures("endless")
@pytest.mark.parametrize("is_undone", [True, False])
def test_an_edit_during_the_run_holds_the_result_back(editor, is_undone):
    def user():
        progress = yield from window("progress", PASS)
        editor.board.remove_items(editor.board.get_footprints()[0])
        press(progress, wx.ID_STOP)
        question = yield from window("retry", "The board was edited")
        if is_undone:
            editor.undo()
        press(question, wx.ID_OK if is_undone else wx.ID_CANCEL)

    perform("route_all", user())
    assert editor.routed_nets() == (set(boards.NETS) if is_undone else set())


@pytest.mark.usefixtures("endless")
def test_a_second_click_does_not_route_twice(editor, tmp_path, monkeypatch):
    second = (
        "import wx; from netloom_kicad import actions, ipc_plugin; app = wx.App();"
        "actions.route = lambda *_: print('routed') or b''; ipc_plugin.perform('route_all')"
    )

    def click_again():
        folder = editor.home.plugins / "netloom-kicad"
        return subprocess.check_output([sys.executable, "-c", second], cwd=folder, timeout=60)

    monkeypatch.setenv("TMPDIR", str(tmp_path))

    def user():
        progress = yield from window("progress", PASS)
        assert click_again() == b""
        press(progress, wx.ID_CANCEL)

    assert perform("route_all", user()) == ""
    assert click_again() == b"routed\n"


def test_a_board_without_zones_needs_one_undo(editor):
    editor.board.remove_items(editor.board.get_zones())
    before = editor.text()
    assert "undo twice" not in perform("route_all")
    assert editor.routed_nets() == set(boards.NETS)
    editor.undo()
    assert editor.text() == before


def test_a_closed_editor_is_named(editor, monkeypatch):
    monkeypatch.setenv("KICAD_API_SOCKET", f"{editor.socket}.closed")
    assert "KiCad does not answer" in perform("route_all")


def test_the_review_page_is_the_last_runs_until_the_board_changes(editor, opened):
    page = editor.path.with_suffix(".netloom.html")
    perform("route_all")
    assert not page.exists()
    press(wx.FindWindowByName("netloom-result"), wx.ID_PREVIEW)
    of_the_run = page.read_bytes()
    page.unlink()
    assert perform("review") == ""
    assert page.read_bytes() == of_the_run
    editor.undo(2)
    assert perform("review") == ""
    assert page.read_bytes() != of_the_run
    assert b"my board v1.2" in page.read_bytes()
    assert opened == 3 * [page.as_uri()]


def test_the_dialog_saves_settings_that_the_next_run_obeys(editor):
    path, odd = editor.path.with_suffix(".netloom.toml"), boards.NETS[4]
    path.write_text(f"seed = 3  # mine\nsupplies = ['GND', '{odd}']\n", encoding="utf-8")

    def user():
        dialog = yield from window("settings")
        assert dialog.FindWindow(f"supplies {odd}").GetLabelText() == odd
        dialog.FindWindow("supplies GND").SetValue(False)
        choose(dialog, "effort", "Quick")
        choose(dialog, "pairs", "None")
        choose(dialog, "stitch", "A field, at this pitch:")
        dialog.FindWindow("width POWER").SetValue("wide")
        press(dialog, wx.ID_SAVE)
        assert "Nothing was saved." in text(dialog)
        dialog.FindWindow("width POWER").SetValue("0.8mm")
        press(dialog, wx.ID_SAVE)

    assert perform("settings", user()) == ""
    saved = path.read_text(encoding="utf-8")
    assert "seed = 3  # mine\n" in saved
    assert settings_text.options(saved) == {
        "seed": 3,
        "effort": "quick",
        "pairs": [],
        "supplies": [odd],
        "stitch": "2.5mm",
        "net": [{"match": ["POWER"], "width": "0.8mm"}],
    }
    perform("route_all")
    tracks = editor.board.get_tracks()
    assert {track.width for track in tracks if track.net.name == "POWER"} == {800_000}


def test_cancelling_the_dialog_writes_nothing(editor):
    def user():
        dialog = yield from window("settings")
        choose(dialog, "effort", "High")
        press(dialog, wx.ID_CANCEL)

    assert perform("settings", user()) == ""
    assert not editor.path.with_suffix(".netloom.toml").exists()


def test_a_click_in_the_toolbar_routes_the_board(editor):
    editor.click("netloom: Route all")
    wait_for(editor.is_filled)
    assert editor.routed_nets() == set(boards.NETS)
