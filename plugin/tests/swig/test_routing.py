"""Boards in KiCad's memory, routed by the real program."""

import time

import pcbnew
import pytest

import boards
import probes
from netloom_kicad import routing
from netloom_kicad.errors import CancelledError, PluginError
from netloom_kicad.routing import Job
from netloom_kicad.swig_board import SwigBoard

# POWER is a supply, and would otherwise be wider than its rules ask.
NO_WIDE_SUPPLIES = "supplies = []\n"


def route(board, watch=lambda run: None, job=None):
    wrapped = SwigBoard(board)
    result = routing.route(wrapped, job or Job(wrapped.selected_nets()), watch)
    return routing.apply(wrapped, result)


def routed_nets(board):
    return {item.GetNetname() for item in board.GetTracks()}


def first_progress(run):
    while (progress := run.progress()) is None:
        assert run.is_running()
        time.sleep(0.01)
    return progress


def test_a_routed_board_passes_the_rule_check(board, tmp_path):
    assert "unconnected_items" in probes.rule_check(board, tmp_path)
    message = route(board)
    assert probes.rule_check(board, tmp_path) == []
    assert board.Zones()[0].CalculateFilledArea() > 0
    vias = [item for item in board.GetTracks() if item.GetClass() == "PCB_VIA"]
    assert {via.GetDrillValue() for via in vias} == {350_000}
    tracks = len(board.GetTracks()) - len(vias)
    assert message.headline.endswith(f"routed. Added {tracks} tracks and {len(vias)} vias.")
    assert message.details == ""


def test_a_second_run_adds_nothing(board):
    route(board)
    before = {item.m_Uuid.AsString() for item in board.GetTracks()}
    assert route(board).headline.endswith("Added 0 tracks and 0 vias.")
    assert {item.m_Uuid.AsString() for item in board.GetTracks()} == before


@pytest.mark.parametrize("net", boards.NETS)
def test_only_the_selected_net_is_routed(board, net):
    probes.pad(board, "J1", net).SetSelected()
    assert route(board).details == ""
    assert routed_nets(board) == {net}


def test_the_settings_file_beside_the_board_applies(board, project):
    project.with_suffix(".netloom.toml").write_text("[[net]]\nmatch = 'POWER'\nwidth = 0.44\n")
    route(board)
    assert probes.widths(board, "POWER") == {440_000}


def test_the_projects_rules_apply_even_if_unsaved(board, project):
    project.with_suffix(".netloom.toml").write_text(NO_WIDE_SUPPLIES)
    probes.default_class(board).SetTrackWidth(330_000)
    route(board)
    assert probes.widths(board, "POWER") == {boards.POWER_WIDTH}
    assert probes.widths(board, boards.NETS[2]) == {330_000}


def test_custom_rules_apply(board, project):
    project.with_suffix(".netloom.toml").write_text(NO_WIDE_SUPPLIES)
    project.with_suffix(".kicad_dru").write_text(
        """(version 1)
(rule wide (condition "A.NetName == 'POWER'") (constraint track_width (min 0.9mm)))"""
    )
    route(board)
    assert probes.widths(board, "POWER") == {900_000}


def test_an_open_connection_is_named_and_the_rest_is_kept(tmp_path):
    board = pcbnew.LoadBoard(str(boards.write_project(tmp_path, boards.WALL)))
    message = route(board)
    assert message.details.startswith("Open connections:\n• POWER: J")
    assert routed_nets(board) == set(boards.NETS) - {"POWER"}


def test_a_repair_leaves_no_fault(tmp_path):
    board = pcbnew.LoadBoard(str(boards.write_project(tmp_path, boards.FAULTS)))
    assert "Removed 2 tracks and 1 via." in route(board, job=Job(is_repair=True)).headline
    assert probes.rule_check(board, tmp_path) == []


def test_redo_replaces_the_tracks_of_the_selected_net(board, project):
    route(board)
    others = probes.widths(board, boards.NETS[2])
    project.with_suffix(".netloom.toml").write_text("redo = true\nwidth = 0.4\n")
    route(board, job=Job(["POWER"]))
    assert probes.widths(board, "POWER") == {400_000}
    assert probes.widths(board, boards.NETS[2]) == others


def test_the_real_program_hears_a_stop(board, script, netloom):
    script(f'cat >/dev/null; exec "{netloom}" "$@"')
    assert "a request to stop ended the run" in route(board, lambda run: run.stop()).details


def test_a_broken_link_to_the_settings_is_an_error(board, project):
    project.with_suffix(".netloom.toml").symlink_to("nowhere")
    with pytest.raises(PluginError, match=r"netloom\.toml"):
        route(board)


def test_the_programs_log_gives_progress(board):
    seen = []

    def watch(run):
        while run.is_running():
            time.sleep(0.01)
        seen.append(run.progress())

    route(board, watch)
    assert seen[0].startswith("pass ")


@pytest.mark.usefixtures("endless")
def test_cancelling_leaves_nothing_behind(board, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    runs = []

    def cancel(run):
        assert first_progress(run) == "pass 7: 3 open, 2 conflicts, 1 vias"
        runs.append(run)
        assert list(tmp_path.glob("netloom-*"))
        raise CancelledError

    with pytest.raises(CancelledError):
        route(board, cancel)
    assert not runs[0].is_running()
    assert not list(tmp_path.glob("netloom-*"))
    assert routed_nets(board) == set()
    assert board.Zones()[0].CalculateFilledArea() == 0


@pytest.mark.usefixtures("endless")
def test_stopping_keeps_the_result(board):
    def stop(run):
        first_progress(run)
        run.stop()

    route(board, stop)
    assert routed_nets(board) == set(boards.NETS)


def test_a_refusal_is_passed_on(board):
    with pytest.raises(PluginError, match=r"status 2\.\nerror: .*nowhere"):
        route(board, job=Job(["nowhere"]))


def test_a_crash_is_reported_without_the_log(board, script):
    script("echo '   0.100 grid of 5 nodes' >&2; echo 'out of memory' >&2; kill -9 $$")
    with pytest.raises(PluginError) as error:
        route(board)
    assert str(error.value) == "netloom ended with signal 9.\nout of memory"


def test_a_missing_program_is_named(board, monkeypatch):
    monkeypatch.setenv("NETLOOM", "/no/netloom")
    with pytest.raises(PluginError, match="/no/netloom could not be started"):
        route(board)
